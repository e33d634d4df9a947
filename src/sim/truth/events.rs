//! The stage Events: angular impulses (kicks), changes of the setup during a run, and attitudes replayed from a file.

use bevy_ecs::prelude::*;

use super::{Integrator, TrueState};
use crate::guidance::Modes;
use crate::plant::Hardware;
use crate::sim::flight_software::Guidance;
use crate::sim::metrics::PointingCone;
use crate::sim::run::Runs;
use crate::sim::spacecraft::Spacecraft;

/// Marks a spacecraft whose attitude comes from a file, and is not integrated.
#[derive(Component)]
pub struct Replayed;

pub fn apply_events(
    mut runs: ResMut<Runs>,
    mut fleet: Query<(&Spacecraft, &mut TrueState, &mut Hardware, &mut Guidance)>,
) {
    for (index, run) in runs.0.iter_mut().enumerate().filter(|(_, run)| run.is_running()) {
        while let Some(event) = run.pending_events.pop_front_if(|event| event.step <= run.clock.step) {
            let old = std::mem::replace(&mut run.setup, event.setup);
            let old_mass = *run.plant.mass();
            run.plant.step_conditions = run.setup.step_conditions(run.clock.time);
            run.pointing_cone = PointingCone::new(run.setup.pointing_cone);
            run.is_reference_stale = true;

            let (plant, mass) = (&run.plant, run.plant.mass());
            for (spacecraft, truth, mut hardware, mut guidance) in fleet.iter_mut().filter(|it| it.0.run == index) {
                let TrueState { body, devices, integrator, .. } = truth.into_inner();
                let old_hardware = std::mem::replace(&mut *hardware, run.setup.hardware(run.controller(spacecraft)));
                hardware.resume_from(&old_hardware);
                *integrator = Integrator::of(&hardware);
                if old.body != run.setup.body {
                    body.rate = hardware.change_mass_properties(&plant.truth_state(body), devices, &old_mass, mass);
                }
                body.rate = hardware.apply_impulse(&plant.truth_state(body), devices, mass, &event.kick);
                body.stored_momentum = hardware.stored_momentum(devices);

                let [before, after] = [&old, &run.setup].map(|setup| {
                    let controller = &setup.controllers[spacecraft.controller];
                    (setup.reference_of(controller), controller.shortest_path)
                });
                guidance.restart(before != after);
                let [old_names, new_names] = [before, after].map(|it| it.0.modes().into_iter().flat_map(Modes::names));
                if !old_names.eq(new_names) {
                    guidance.forget_modes();
                }
            }
        }
    }
}

pub fn replay_attitudes(runs: Res<Runs>, mut fleet: Query<(&Spacecraft, &mut TrueState), With<Replayed>>) {
    for (spacecraft, mut truth) in &mut fleet {
        let Some(run) = runs.of_running(spacecraft) else { continue };
        if let Some(frame) = run.controller(spacecraft).replayed().map(|file| file.at(run.clock.time)) {
            truth.body.attitude = frame.attitude;
            truth.body.rate = frame.rate;
        }
    }
}
