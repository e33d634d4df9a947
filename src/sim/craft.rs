//! One controller's craft.

use super::output::Output;
use super::run::Run;
use super::{Stop, Track};
use crate::attitude::{Frame, Rotation, TrackingError, Vector};
use crate::control::{Command, Goal};
use crate::devices::{IdealTorque, LumpedMomentum};
use crate::estimation::Navigator;
use crate::plant::{Hardware, State};
use crate::scene::Scene;

/// Rows in all of a run's tracks. A history that outgrows its room is copied.
const MOST_RESERVED: u64 = 50_000;

pub struct Craft {
    /// Its place among the world's runs.
    pub run: usize,
    /// Its place among the scene's controllers.
    pub index: usize,
    pub goal: Goal,
    pub state: State,
    /// A file moves it, not the dynamics.
    pub is_replayed: bool,
    /// Otherwise its hardware is off.
    pub is_commanded: bool,
    pub hardware: Hardware,
    pub fit: Fit,
    pub navigator: Option<Box<Navigator>>,
    /// Once set, nothing touches this craft again.
    pub stop: Option<Stop>,
    pub guidance: Guidance,
    pub torque: Torque,
    pub output: Option<Box<Output>>,
    pub track: Track,
}

/// Whether its hardware is one of the two ideal actuators alone, which studies mostly fly.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    Torque,
    Store,
    Other,
}

/// The body is compiled for each [`Fit`].
macro_rules! with_hardware {
    ($craft:ident, |$it:ident| $body:expr) => {
        if $craft.fit == $crate::sim::craft::Fit::Torque
            && let Some($it) = &mut $craft.hardware.alone::<$crate::devices::IdealTorque, 0>()
        {
            $body
        } else if $craft.fit == $crate::sim::craft::Fit::Store
            && let Some($it) = &mut $craft.hardware.alone::<$crate::devices::LumpedMomentum, 3>()
        {
            $body
        } else {
            let $it = &mut $craft.hardware;
            $body
        }
    };
}

pub(super) use with_hardware;

#[derive(Default)]
pub struct Guidance {
    /// With the sign of quaternion that was chosen.
    pub reference: Frame,
    /// Of the true state.
    pub error: TrackingError,
    /// Whether the reference's quaternion is negated; `None` at the start and after the target jumps.
    pub negated: Option<bool>,
    /// Its place among the reference's modes.
    pub mode: usize,
    /// Until the next event the reference stays as it is, and the error is all there is to measure.
    pub is_settled: bool,
}

impl Craft {
    pub fn new(scene: &Scene, run: &Run, run_index: usize, index: usize) -> Self {
        let setup = &scene.setup;
        let controller = &setup.controllers[index];
        let hardware = setup.hardware(controller);
        let acts_at_once = scene.setups().all(|setup| setup.controllers[index].acts_at_once());
        let mut track = Track::new(controller.about().readouts, setup.readings(controller));
        track.reserve(run.clock.rows().min(MOST_RESERVED / setup.controllers.len() as u64) as usize);
        Self {
            run: run_index,
            index,
            goal: controller.about().goal,
            state: setup.first_state(controller),
            is_replayed: controller.replayed().is_some(),
            is_commanded: controller.commands(),
            fit: Fit::of(&hardware),
            hardware,
            navigator: run.remembers.then(Box::default),
            stop: None,
            guidance: Guidance::default(),
            torque: Torque::default(),
            output: (!acts_at_once).then(Box::default),
            track,
        }
    }

    #[inline]
    pub fn is_flying(&self, run: &Run) -> bool {
        self.stop.is_none() && run.is_flying()
    }
}

impl Fit {
    pub fn of(hardware: &Hardware) -> Self {
        if hardware.is_only::<IdealTorque>() {
            Self::Torque
        } else if hardware.is_only::<LumpedMomentum>() {
            Self::Store
        } else {
            Self::Other
        }
    }
}

impl Guidance {
    #[inline(always)]
    pub fn aim_at(&mut self, target: Frame, state: &State) {
        self.reference = target;
        if self.negated == Some(true) {
            self.reference.attitude = Rotation::new_unchecked(-target.attitude.into_inner());
        }
        self.error = TrackingError::new(&state.attitude, &state.rate, &self.reference);
    }
}

#[derive(Default)]
pub struct Torque {
    /// What the law last asked for.
    pub command: Command,
    /// What has come through its filters and its delay, if it has any.
    pub passed: Option<Command>,
    /// There is a new command in this step, so the hardware has yet to be told.
    pub is_new: bool,
    /// The sum, over the steps since then, of the command after limits.
    pub limited_sum: Vector,
    /// On the body.
    pub held: Vector,
    pub saturated: bool,
    /// How many commands running have each opposed the one before.
    pub reversals: u32,
}

impl Torque {
    #[inline(always)]
    pub fn take(&mut self, command: Command) {
        self.reversals = if command.torque.dot(&self.command.torque) < 0.0 { self.reversals + 1 } else { 0 };
        self.command = command;
        self.is_new = true;
        self.passed = None;
        self.limited_sum = Vector::zeros();
    }
}
