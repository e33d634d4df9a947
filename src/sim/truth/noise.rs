//! Draws each step's noise. All the spacecraft of a run share it, so no controller changes another's run.

use bevy_ecs::prelude::*;

use crate::attitude::Vector;
use crate::plant::{Disturbance, Noise, NoiseSource, SensorErrors};
use crate::scene::Setup;
use crate::sim::run::Runs;

pub(super) struct NoiseSamples {
    pub sensors: SensorErrors,
    /// Uniform within ±1 on each axis, before scaling by the actuator's noise level.
    pub actuator_noise: Vector,
    pub random_torque: Vector,
    actuator: Noise,
    disturbance: Noise,
}

pub fn draw_noise(mut runs: ResMut<Runs>) {
    for run in runs.0.iter_mut().filter(|run| run.plant.is_noisy && run.is_running()) {
        let (noise, clock) = (&mut run.plant.noise, &run.clock);
        noise.draw(&run.setup, clock.time);
        if run.plant.has_gyro_drift {
            noise.sensors.draw_gyro_drift(&run.setup.sensors, clock.timing.step);
        }
        if run.plant.has_sensor_suites {
            noise.sensors.draw_sampled(&run.setup.sensors, clock.step);
        }
    }
}

impl NoiseSamples {
    pub fn new(seed: u64) -> Self {
        Self {
            sensors: SensorErrors::new(seed),
            actuator_noise: Vector::zeros(),
            random_torque: Vector::zeros(),
            actuator: Noise::new(seed, NoiseSource::Actuator),
            disturbance: Noise::new(seed, NoiseSource::Disturbance),
        }
    }

    pub fn are_needed(setup: &Setup) -> bool {
        let sensors = &setup.sensors;
        let sizes = [sensors.quaternion_noise, sensors.rate_noise, sensors.rate_bias.norm()];
        sizes != [0.0; 3]
            || has_noisy_actuator(setup)
            || setup.disturbances.iter().any(|it| matches!(it, Disturbance::Random { .. }))
    }

    fn draw(&mut self, setup: &Setup, time: f64) {
        self.sensors.draw(&setup.sensors, time);
        self.actuator_noise = if has_noisy_actuator(setup) { self.actuator.uniform_vector() } else { Vector::zeros() };
        self.random_torque = Vector::zeros();
        for disturbance in &setup.disturbances {
            if let Disturbance::Random { torque } = disturbance {
                self.random_torque += torque.component_mul(&self.disturbance.uniform_vector());
            }
        }
    }
}

fn has_noisy_actuator(setup: &Setup) -> bool {
    setup.controllers.iter().any(|controller| controller.actuator.noise > 0.0)
}
