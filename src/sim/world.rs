//! What all craft in a run share.

use std::sync::Arc;

use bevy_ecs::prelude::*;

use crate::attitude::Vector;
use crate::plant::{Conditions, Disturbance, Noise, SensorErrors, Source};
use crate::scene::{Scene, Setup, Timing};

#[derive(Resource)]
pub struct Clock {
    pub timing: Timing,
    pub step: u64,
    pub time: f64,
    pub finished: bool,
    history_stride: u64,
}

impl Clock {
    pub fn is_last(&self) -> bool {
        self.step == self.timing.steps
    }

    pub fn keeps_row(&self) -> bool {
        self.step.is_multiple_of(self.history_stride) || self.is_last()
    }

    pub fn tick(&mut self) {
        self.finished = self.is_last();
        self.step += 1;
        self.time = self.timing.time(self.step);
    }
}

/// The setup in force, and the plant's conditions at the present step.
#[derive(Resource)]
pub struct Present {
    pub setup: Arc<Setup>,
    pub conditions: Conditions,
}

/// This step's noise. It is drawn whoever flies, so no controller changes another's run.
#[derive(Resource)]
pub struct Draws {
    pub sensors: SensorErrors,
    pub actuator_noise: Vector,
    pub random_torque: Vector,
    actuator: Noise,
    disturbance: Noise,
}

impl Draws {
    pub fn draw(&mut self, setup: &Setup, time: f64) {
        self.sensors.draw(&setup.sensors, time);
        let noise = setup.actuator.noise;
        self.actuator_noise = if noise > 0.0 { noise * self.actuator.uniform() } else { Vector::zeros() };
        self.random_torque = Vector::zeros();
        for disturbance in &setup.disturbances {
            if let Disturbance::Random { torque } = disturbance {
                self.random_torque += torque.component_mul(&self.disturbance.uniform());
            }
        }
    }
}

pub fn insert_resources(world: &mut World, scene: &Scene, history_stride: u64) {
    let (timing, seed) = (scene.timing, scene.timing.seed);
    world.insert_resource(Clock { timing, step: 0, time: 0.0, finished: false, history_stride });
    world.insert_resource(Present { setup: scene.setup.clone(), conditions: scene.setup.conditions(0.0) });
    world.insert_resource(Draws {
        sensors: SensorErrors::new(seed),
        actuator_noise: Vector::zeros(),
        random_torque: Vector::zeros(),
        actuator: Noise::new(seed, Source::Actuator),
        disturbance: Noise::new(seed, Source::Disturbance),
    });
}
