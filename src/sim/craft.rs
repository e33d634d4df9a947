//! The components of one controller's craft.

use bevy_ecs::prelude::*;

use super::world::Run;
use super::{Stop, Track};
use crate::attitude::{Frame, Rotation, TrackingError, Vector};
use crate::control::{Command, Goal};
use crate::estimation::Navigator;
use crate::plant::{Hardware, Known, State};

#[derive(Component)]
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
    pub navigator: Option<Box<Navigator>>,
    /// Once set, no system touches this craft again.
    pub stop: Option<Stop>,
}

#[derive(Component, Default)]
pub struct Guidance {
    /// With the sign of quaternion that was chosen.
    pub reference: Frame,
    /// Of the true state.
    pub error: TrackingError,
    /// Whether the reference's quaternion is negated; `None` at the start and after the target jumps.
    pub negated: Option<bool>,
    /// Its place among the reference's modes.
    pub mode: usize,
}

impl Craft {
    #[inline]
    pub fn known(&self) -> Option<&Known> {
        self.navigator.as_ref().map(|navigator| &navigator.known)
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

#[derive(Component, Default)]
pub struct Torque {
    /// What the law last asked for.
    pub command: Command,
    /// What has come through its filters and its delay, if it has any.
    pub passed: Option<Vector>,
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

pub fn bundle(Run { setup, remembers, .. }: &Run, run: usize, index: usize) -> impl Bundle + use<> {
    let controller = &setup.controllers[index];
    let craft = Craft {
        run,
        index,
        goal: controller.about().goal,
        state: setup.first_state(controller),
        is_replayed: controller.replayed().is_some(),
        is_commanded: controller.commands(),
        hardware: setup.hardware(controller),
        navigator: remembers.then(Box::default),
        stop: None,
    };
    (craft, Guidance::default(), Torque::default(), Track::new(controller.about().readouts, setup.readings(controller)))
}
