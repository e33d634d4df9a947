//! The stage Sense: from the true state to what the flight software is told.

use bevy_ecs::prelude::*;

use super::TrueState;
use crate::plant::sensors::{SensingInput, SensorReadings, SensorSuite};
use crate::plant::{Hardware, Navigation};
use crate::sim::run::Runs;
use crate::sim::spacecraft::Spacecraft;

/// Marks a spacecraft whose law is given its actuators' state and geometry.
#[derive(Component)]
pub struct ReadsActuators;

/// Reads the sensors that every spacecraft has. With no errors given, it copies the truth.
pub fn sense(runs: Res<Runs>, mut fleet: Query<(&Spacecraft, &TrueState, &mut Navigation)>) {
    for (spacecraft, TrueState { body, .. }, navigation) in &mut fleet {
        let Some(run) = runs.of_running(spacecraft) else { continue };
        let navigation = navigation.into_inner();
        let errors = &run.plant.noise.sensors;
        if !spacecraft.has_estimator {
            navigation.attitude = errors.measure_attitude(&body.attitude);
        }
        navigation.rate = if errors.are_zero() { body.rate } else { errors.measure_rate(&body.rate) };
        navigation.stored_momentum = body.stored_momentum;
        if spacecraft.uses_field {
            // A perfect magnetometer, which one that the scene gives replaces.
            navigation.field = body.attitude.inverse_transform_vector(&run.environment().field_inertial());
        }
    }
}

/// Samples the gyro, the star tracker and the vector sensors.
pub fn sample_sensors(
    runs: Res<Runs>,
    mut fleet: Query<(&Spacecraft, &TrueState, &mut SensorSuite, &mut SensorReadings, &mut Navigation)>,
) {
    for (spacecraft, truth, mut suite, mut readings, mut navigation) in &mut fleet {
        let Some(run) = runs.of_running(spacecraft) else { continue };
        let input = SensingInput {
            step: run.clock.step,
            length: run.clock.timing.step,
            is_control_due: run.clock.is_due(run.controller(spacecraft).period_steps),
            has_estimator: spacecraft.has_estimator,
            state: &truth.body,
            environment: run.environment(),
            sensors: &run.setup.sensors,
            errors: &run.plant.noise.sensors,
        };
        suite.sample(&input, &mut readings, &mut navigation);
    }
}

/// Reads the wheels' tachometers and the gimbals' resolvers, which have no errors.
pub fn read_actuators(mut fleet: Query<(&TrueState, &Hardware, &mut Navigation), With<ReadsActuators>>) {
    for (truth, hardware, mut navigation) in &mut fleet {
        hardware.write_telemetry(&truth.devices, &mut navigation.actuators);
    }
}
