//! The stage Estimate: attitude determination.

use bevy_ecs::prelude::*;

use crate::estimation::AttitudeDetermination;
use crate::plant::Navigation;
use crate::plant::sensors::SensorReadings;
use crate::sim::run::Runs;
use crate::sim::spacecraft::Spacecraft;

pub fn estimate(
    runs: Res<Runs>,
    mut fleet: Query<(&Spacecraft, &SensorReadings, &mut AttitudeDetermination, &mut Navigation)>,
) {
    for (spacecraft, readings, mut determination, mut navigation) in &mut fleet {
        let Some(run) = runs.of_running(spacecraft) else { continue };
        if let Some(config) = &run.controller(spacecraft).estimation {
            determination.update(config, &run.setup.sensors, run.clock.timing.step, readings, &mut navigation);
        }
    }
}
