//! Kicks, and changes of the setup in flight.

use bevy_ecs::prelude::*;

use super::craft::{Craft, Guidance};
use super::world::Runs;

pub fn apply(mut runs: ResMut<Runs>, mut fleet: Query<(&mut Craft, &mut Guidance)>) {
    for (index, run) in runs.0.iter_mut().enumerate() {
        while let Some(event) = run.pending.pop_front_if(|event| event.step <= run.clock.step) {
            let (old, before) = (run.setup.clone(), run.conditions().mass);
            run.take_setup(event.setup);
            let after = &run.conditions().mass;
            for (mut craft, mut guidance) in fleet.iter_mut().filter(|(craft, _)| craft.run == index) {
                // An inertia that jumps conserves angular momentum.
                if old.body != run.setup.body {
                    craft.state.rate = after.rate_for(&before.momentum(&craft.state.rate));
                }
                craft.state.rate += after.inverse * event.kick;
                let [old, new] = [&old, &run.setup].map(|setup| {
                    let controller = &setup.controllers[craft.index];
                    (setup.reference_of(controller), controller.shortest_path)
                });
                if old != new {
                    guidance.negated = None;
                }
            }
        }
    }
}
