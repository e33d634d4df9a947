//! References that take turns.

use std::sync::Arc;

use super::Reference;
use crate::attitude::angle_between;
use crate::plant::{Environment, Target};
use crate::quantity::Key;

/// It is never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Modes(pub Vec<Mode>);

#[derive(Clone, Debug, PartialEq)]
pub struct Mode {
    pub name: String,
    /// As `--set` names it.
    pub table: Key,
    pub when: When,
    pub reference: Reference,
}

#[derive(Clone, Debug, PartialEq)]
pub enum When {
    Always,
    Sunlit,
    /// r·ŝ > 0
    DaySide,
    /// Within this angle, as seen from the planet's centre.
    Near(Arc<Target>, f64),
    Visible(Arc<Target>),
}

impl When {
    fn holds(&self, around: &Environment) -> bool {
        let Some(place) = &around.place else { return true };
        match self {
            Self::Always => true,
            Self::Sunlit => around.is_sunlit(),
            Self::DaySide => place.nadir().dot(&around.sun) < 0.0,
            Self::Near(target, within) => angle_between(&-place.nadir(), &target.site.position(place).value) < *within,
            Self::Visible(target) => target.site.is_visible(place),
        }
    }
}

impl Modes {
    /// The first that holds, or else the last.
    pub fn flown(&self, around: &Environment) -> usize {
        self.0.iter().position(|mode| mode.when.holds(around)).unwrap_or(self.0.len() - 1)
    }
}
