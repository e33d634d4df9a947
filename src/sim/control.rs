//! The thin system round each law. It is registered only if the scene uses that law.

use std::collections::HashSet;

use bevy_ecs::prelude::*;

use super::craft::{Craft, Guidance, Torque};
use super::stop::Cause;
use super::world::{Clock, Draws, Present};
use super::{Stage, Stop, Track};
use crate::attitude::{TrackingError, Vector};
use crate::control::{Command, Input, Law, LawKind, LawVisitor, Truth};
use crate::scene::Setup;

/// `None` until the law has seen its first measurement.
#[derive(Component)]
struct LawState<L: Law>(Option<L::State>);

pub fn install(world: &mut World, schedule: &mut Schedule, setup: &Setup, craft: &[Entity]) {
    struct Installer<'a> {
        craft: EntityWorldMut<'a>,
        /// `None` if the law's system is already there.
        schedule: Option<&'a mut Schedule>,
    }

    impl LawVisitor for Installer<'_> {
        fn visit<L: Law>(mut self, _: &L) {
            self.craft.insert(LawState::<L>(None));
            if let Some(schedule) = self.schedule {
                // A craft has one law, so no two of these systems meet.
                schedule.add_systems(run_law::<L>.in_set(Stage::Control).ambiguous_with(Stage::Control));
            }
        }
    }

    let mut installed = HashSet::new();
    for (controller, entity) in setup.controllers.iter().zip(craft) {
        let is_new = installed.insert(controller.law.kind());
        controller
            .law
            .visit(Installer { craft: world.entity_mut(*entity), schedule: is_new.then_some(&mut *schedule) });
    }
}

fn run_law<L: Law>(
    clock: Res<Clock>,
    present: Res<Present>,
    draws: Res<Draws>,
    mut fleet: Query<(&mut LawState<L>, &mut Craft, &Guidance, &mut Torque, &mut Track)>,
) {
    let (setup, mass) = (&*present.setup, &present.conditions.mass);
    for (mut law_state, mut craft, guidance, mut torque, mut track) in &mut fleet {
        let controller = &setup.controllers[craft.index];
        let Some(law) = controller.law.get::<L>().filter(|_| craft.stop.is_none()) else { continue };
        let due = clock.step.is_multiple_of(controller.stride);
        let present_inertia = setup.told(&mass.inertia);
        let input = due.then(|| {
            let attitude = draws.sensors.measure_attitude(&craft.state.attitude);
            Input {
                time: clock.time,
                period: clock.timing.time(controller.stride),
                attitude,
                error: TrackingError::new(
                    &attitude,
                    &draws.sensors.measure_rate(&craft.state.rate),
                    &guidance.reference,
                ),
                reference: &guidance.reference,
                inertia: &controller.assumed_inertia,
                present_inertia: &present_inertia,
                last_torque: torque.limited_sum / controller.stride as f64,
                boresight: &setup.boresight,
                orbit: setup.orbit.as_ref(),
            }
        });
        if let Some(input) = &input {
            law.observe(law_state.0.get_or_insert_with(|| law.start(input)), input);
        }
        let Some(state) = &mut law_state.0 else { continue };
        if clock.keeps_row() {
            let truth = Truth {
                time: clock.time,
                attitude: craft.state.attitude,
                error: &guidance.error,
                inertia: &mass.inertia,
                inverse_inertia: &mass.inverse,
                assumed_inertia: &controller.assumed_inertia,
                disturbances: &setup.disturbances,
                boresight: &setup.boresight,
                orbit: setup.orbit.as_ref(),
            };
            law.report(state, &truth, &mut track.next_readouts());
        }
        let answer = input.as_ref().map(|input| law.torque(state, input));
        track.add_plotted(L::plotted(state), clock.keeps_row());
        let Some(answer) = answer else { continue };
        let command = answer.unwrap_or_else(|halt| {
            craft.stop = Some(Stop { time: clock.time, cause: Cause::Halted(halt) });
            Command::default()
        });
        *torque = Torque {
            command,
            noise: if controller.law.kind() == LawKind::Free { Vector::zeros() } else { draws.actuator_noise },
            reversals: if command.torque.dot(&torque.command.torque) < 0.0 { torque.reversals + 1 } else { 0 },
            ..Torque::default()
        };
    }
}
