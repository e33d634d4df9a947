//! Kicks, and changes of the setup in flight.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;

use super::craft::{Craft, Guidance};
use super::world::{Clock, Present};
use crate::scene::{Event, Scene};

#[derive(Resource)]
pub struct Pending(VecDeque<Event>);

impl Pending {
    pub fn new(scene: &Scene) -> Self {
        Self(scene.events.iter().cloned().collect())
    }
}

pub fn apply(
    clock: Res<Clock>,
    mut pending: ResMut<Pending>,
    mut present: ResMut<Present>,
    mut fleet: Query<(&mut Craft, &mut Guidance)>,
) {
    while let Some(event) = pending.0.pop_front_if(|event| event.step <= clock.step) {
        let next = Present { conditions: event.setup.conditions(clock.time), setup: event.setup };
        let (before, after) = (&present.conditions.mass, &next.conditions.mass);
        for (mut craft, mut guidance) in &mut fleet {
            // An inertia that jumps conserves angular momentum.
            if present.setup.body != next.setup.body {
                craft.state.rate = after.rate_for(&before.momentum(&craft.state.rate));
            }
            craft.state.rate += after.inverse * event.kick;
            let [old, new] = [&present.setup, &next.setup].map(|setup| {
                let controller = &setup.controllers[craft.index];
                (setup.reference_of(controller), controller.shortest_path)
            });
            if old != new {
                guidance.negated = None;
            }
        }
        *present = next;
    }
}
