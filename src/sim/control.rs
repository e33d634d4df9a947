//! The Bevy system that calls each control law. A law's system is registered only if the scene uses that law.

use std::collections::HashSet;

use bevy_ecs::prelude::*;

use super::fleet::Fleet;
use super::run::Run;
use super::spacecraft::Spacecraft;
use super::stop::StopCause;
use super::{Laws, Stop};
use crate::attitude::{Rotation, TrackingError};
use crate::control::{Law, LawInput, LawVisitor, TorqueCommand, Truth};
use crate::scene::Controller;

/// The running state of one spacecraft's control law.
#[derive(Component)]
struct LawInstance<L: Law> {
    /// Index of the spacecraft in the fleet.
    spacecraft: usize,
    /// `None` until the law has seen its first measurement.
    state: Option<L::State>,
}

/// Spawns an entity for each controller, and adds one system for each kind of law.
pub fn install(world: &mut World, schedule: &mut Schedule, fleet: &Fleet) {
    struct Installer<'a> {
        world: &'a mut World,
        spacecraft: usize,
        /// `None` if the law's system is already there.
        schedule: Option<&'a mut Schedule>,
    }

    impl LawVisitor for Installer<'_> {
        fn visit<L: Law>(self, _: &L) {
            self.world.spawn(LawInstance::<L> { spacecraft: self.spacecraft, state: None });
            if let Some(schedule) = self.schedule {
                // A spacecraft has one law, so no two of these systems touch the same data.
                schedule.add_systems(run_law::<L>.in_set(Laws).ambiguous_with(Laws));
            }
        }
    }

    let mut installed = HashSet::new();
    for (index, spacecraft) in fleet.spacecraft.iter().enumerate() {
        let law = &fleet.runs[spacecraft.run].setup.controllers[spacecraft.index].law;
        let is_new = installed.insert(law.kind());
        law.visit(Installer { world, spacecraft: index, schedule: is_new.then_some(&mut *schedule) });
    }
}

fn run_law<L: Law>(fleet: ResMut<Fleet>, mut instances: Query<&mut LawInstance<L>>) {
    let Fleet { runs, spacecraft } = fleet.into_inner();
    for instance in instances.contiguous_iter_mut().expect("law instances are stored in tables").flatten() {
        let spacecraft = &mut spacecraft[instance.spacecraft];
        let run = &runs[spacecraft.run];
        let controller = &run.setup.controllers[spacecraft.index];
        let Some(law) = controller.law.get::<L>().filter(|_| spacecraft.is_running(run)) else { continue };
        if run.clock.is_due(controller.period_steps) {
            command(law, &mut instance.state, spacecraft, run, controller);
        } else if let Some(state) = instance.state.as_ref().filter(|_| run.clock.records_row()) {
            let truth = truth(spacecraft.state.attitude, &spacecraft.guidance.error, run, controller);
            law.report(state, &truth, &mut spacecraft.track.law_writer());
            spacecraft.track.add_plotted(L::plotted(state), true);
        }
    }
}

/// Runs the law for one control period, and latches its torque command.
#[inline(always)]
fn command<L: Law>(
    law: &L,
    state: &mut Option<L::State>,
    spacecraft: &mut Spacecraft,
    run: &Run,
    controller: &Controller,
) {
    let clock = &run.clock;
    let sensed_state = run.sensed_state(
        &spacecraft.state,
        spacecraft.determination.as_ref().map(|determination| &determination.solution),
    );
    let attitude = sensed_state.attitude();
    let measured;
    let error = if sensed_state.is_exact() {
        &spacecraft.guidance.error
    } else {
        measured = TrackingError::new(&attitude, &sensed_state.rate(), &spacecraft.guidance.reference);
        &measured
    };
    let limited = spacecraft.torque.limited_sum;
    let input = LawInput {
        time: clock.time,
        period: clock.period(controller.period_steps),
        attitude,
        error,
        reference: &spacecraft.guidance.reference,
        assumed_inertia: &controller.assumed_inertia,
        scheduled_inertia: &|| run.setup.with_inertia_error(&run.conditions().mass.inertia),
        last_torque: if controller.period_steps == 1 { limited } else { limited / controller.period_steps as f64 },
        was_saturated: spacecraft.torque.saturated,
        boresight: &run.setup.boresight,
        sensed_state,
    };
    let state = state.get_or_insert_with(|| law.start(&input));
    law.observe(state, &input);
    if clock.records_row() {
        let truth = truth(spacecraft.state.attitude, &spacecraft.guidance.error, run, controller);
        law.report(state, &truth, &mut spacecraft.track.law_writer());
    }
    match law.torque(state, &input) {
        Ok(command) => spacecraft.torque.latch(command),
        Err(halt) => {
            spacecraft.stop = Some(Stop { time: clock.time, cause: StopCause::Halted(halt) });
            spacecraft.torque.latch(TorqueCommand::default());
        }
    }
    if let plotted @ [_, ..] = L::plotted(state) {
        spacecraft.track.add_plotted(plotted, clock.records_row());
    }
}

fn truth<'a>(attitude: Rotation, error: &'a TrackingError, run: &'a Run, controller: &'a Controller) -> Truth<'a> {
    let mass = &run.conditions().mass;
    Truth {
        attitude,
        error,
        inertia: &mass.inertia,
        inverse_inertia: &mass.inverse,
        assumed_inertia: &controller.assumed_inertia,
        disturbances: &run.setup.disturbances,
        boresight: &run.setup.boresight,
        environment: run.environment(),
    }
}
