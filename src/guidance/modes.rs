//! Modes: several references, of which conditions on the orbit or on the measurements select one at a time.

use std::sync::Arc;

use super::Reference;
use crate::attitude::{Vector, angle_between};
use crate::plant::sensors::SensorReadings;
use crate::plant::{Environment, SensedState, Target};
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
    /// If given, the mode stays active once it is entered, until this holds.
    pub until: Option<ModeCondition>,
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
    Measured(MeasuredCondition),
}

/// A condition on what the flight software measures. It holds if all of its parts do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MeasuredCondition {
    /// What ‖ω‖ must be above, and what it must be below, rad/s.
    pub rate: [Option<f64>; 2],
    /// The same for the stored momentum ‖h‖, N m s.
    pub momentum: [Option<f64>; 2],
    /// The slot of a sensor that must have no measurement, and that of one that must have one.
    pub lost: Option<usize>,
    pub acquired: Option<usize>,
    /// The least time in the active mode, s.
    pub after: Option<f64>,
}

/// What a spacecraft knows when it chooses its mode.
pub struct ModeInput<'a> {
    pub sensed_state: SensedState<'a>,
    pub readings: Option<&'a SensorReadings>,
    pub time: f64,
}

/// One spacecraft's mode, and what it remembers in order to choose the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct ModeLogic {
    /// The active mode's index, and the time at which it was entered, s.
    active: Option<(usize, f64)>,
    /// A bit for each mode that was left on its `until`. It cannot be entered again until its `when` has ceased to hold.
    spent: u32,
}

impl MeasuredCondition {
    fn holds(&self, input: &ModeInput, time_in_mode: f64) -> bool {
        let is_within = |vector: Vector, [above, below]: [Option<f64>; 2]| {
            above.is_none_or(|above| vector.norm() > above) && below.is_none_or(|below| vector.norm() < below)
        };
        let has_measurement =
            |slot: usize| input.readings.and_then(|it| it.latest.get(slot)).is_some_and(Option::is_some);
        is_within(input.sensed_state.rate(), self.rate)
            && is_within(input.sensed_state.stored_momentum(), self.momentum)
            && !self.lost.is_some_and(has_measurement)
            && self.acquired.is_none_or(has_measurement)
            && self.after.is_none_or(|after| time_in_mode >= after * (1.0 - 1e-9))
    }
}

impl ModeCondition {
    /// Whether the condition holds, as far as the ephemeris tells. One on measurements is taken not to.
    fn holds_in(&self, environment: &Environment) -> bool {
        match (self, &environment.orbit_state) {
            (Self::Measured(_), _) => false,
            (Self::Always, _) | (_, None) => true,
            (Self::Sunlit, _) => environment.is_sunlit(),
            (Self::DaySide, Some(orbit_state)) => orbit_state.nadir().dot(&environment.sun) < 0.0,
            (Self::Near(target, within), Some(orbit_state)) => {
                angle_between(&-orbit_state.nadir(), &target.location.position(orbit_state).value) < *within
            }
            (Self::Visible(target), Some(orbit_state)) => target.location.is_visible(orbit_state),
        }
    }

    fn holds(&self, input: &ModeInput, time_in_mode: f64) -> bool {
        match self {
            Self::Measured(condition) => condition.holds(input, time_in_mode),
            _ => self.holds_in(input.sensed_state.environment),
        }
    }
}

impl Modes {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|mode| mode.name.as_str())
    }

    /// Whether the active mode depends on the spacecraft, and not only on the time.
    pub fn are_autonomous(&self) -> bool {
        self.0.iter().any(|mode| mode.until.is_some() || matches!(mode.when, ModeCondition::Measured(_)))
    }

    /// Index of the nominal mode: the first whose condition on the orbit holds and that has no `until`, or else the last.
    pub fn active_index(&self, environment: &Environment) -> usize {
        self.0
            .iter()
            .position(|mode| mode.until.is_none() && mode.when.holds_in(environment))
            .unwrap_or(self.0.len() - 1)
    }
}

impl ModeLogic {
    /// Chooses the mode for this step: the first that is entered or is not yet left, or else the last.
    pub fn update(&mut self, Modes(modes): &Modes, input: &ModeInput) -> usize {
        let time_in_mode = self.active.map_or(0.0, |(_, since)| input.time - since);
        let mut chosen = None;
        for (index, mode) in modes.iter().enumerate() {
            let (bit, is_active) = (1 << index, self.active.is_some_and(|(active, _)| active == index));
            let is_eligible = match mode.until.as_ref().filter(|_| is_active) {
                Some(until) if until.holds(input, time_in_mode) => {
                    if mode.when.holds(input, f64::INFINITY) {
                        self.spent |= bit;
                    }
                    false
                }
                Some(_) => true,
                None if chosen.is_some() && self.spent & bit == 0 => continue,
                // A mode that is entered after some time in another is not left because its own time starts from zero.
                None if mode.when.holds(input, if is_active { f64::INFINITY } else { time_in_mode }) => {
                    self.spent & bit == 0
                }
                None => {
                    self.spent &= !bit;
                    false
                }
            };
            chosen = chosen.or(is_eligible.then_some(index));
        }
        let chosen = chosen.unwrap_or(modes.len() - 1);
        self.active = self.active.filter(|(active, _)| *active == chosen).or(Some((chosen, input.time)));
        chosen
    }
}
