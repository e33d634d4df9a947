//! Pointing modes: several references, of which a condition on the orbit selects one at a time.

use std::sync::Arc;

use super::Reference;
use crate::attitude::angle_between;
use crate::plant::{Environment, Target};
use crate::quantity::Key;

/// The modes in order of priority. The list is never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Modes(pub Vec<Mode>);

/// A pointing mode: a reference, and the condition under which it is used.
#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    pub name: String,
    /// The key of the mode's TOML table in the scene.
    pub table: Key,
    pub when: ModeCondition,
    pub reference: Reference,
}

/// The condition under which a mode is active.
#[derive(Clone, Debug, PartialEq)]
pub enum ModeCondition {
    Always,
    Sunlit,
    /// The spacecraft is over the planet's day side: r·ŝ > 0.
    DaySide,
    /// The spacecraft is within this angle of the target (rad), as seen from the planet's centre.
    Near(Arc<Target>, f64),
    /// There is a line of sight to the target.
    Visible(Arc<Target>),
}

impl ModeCondition {
    fn holds(&self, environment: &Environment) -> bool {
        let Some(orbit_state) = &environment.orbit_state else { return true };
        match self {
            Self::Always => true,
            Self::Sunlit => environment.is_sunlit(),
            Self::DaySide => orbit_state.nadir().dot(&environment.sun) < 0.0,
            Self::Near(target, within) => {
                angle_between(&-orbit_state.nadir(), &target.location.position(orbit_state).value) < *within
            }
            Self::Visible(target) => target.location.is_visible(orbit_state),
        }
    }
}

impl Modes {
    /// Index of the first mode whose condition holds, or else of the last mode.
    pub fn active_index(&self, environment: &Environment) -> usize {
        self.0.iter().position(|mode| mode.when.holds(environment)).unwrap_or(self.0.len() - 1)
    }
}
