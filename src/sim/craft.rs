//! The components of one controller's craft.

use bevy_ecs::prelude::*;

use super::{Stop, Track};
use crate::attitude::{Frame, TrackingError, Vector};
use crate::control::{Command, Goal};
use crate::plant::State;
use crate::scene::Setup;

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
}

#[derive(Component, Default)]
pub struct Torque {
    /// What the law last asked for.
    pub command: Command,
    /// The noise that was drawn when it did.
    pub noise: Vector,
    /// The sum, over the steps since then, of the command after limits.
    pub limited_sum: Vector,
    /// On the body.
    pub held: Vector,
    pub saturated: bool,
    /// How many commands running have each opposed the one before.
    pub reversals: u32,
}

pub fn bundle(setup: &Setup, run: usize, index: usize) -> impl Bundle {
    let controller = &setup.controllers[index];
    let craft = Craft {
        run,
        index,
        goal: controller.about().goal,
        state: setup.first_state(controller),
        is_replayed: controller.replayed().is_some(),
        stop: None,
    };
    (craft, Guidance::default(), Torque::default(), Track::new(controller.about().readouts))
}
