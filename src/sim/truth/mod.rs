//! The truth model: the stages Events, Sense, Actuate, Record and Integrate. The fields that hold the true state, the
//! noise and the history are private to this module, which is what keeps them from the flight software.

mod actuate;
mod events;
mod integrate;
mod noise;
mod output;
mod record;
mod sense;

use bevy_ecs::prelude::*;

pub use actuate::actuate;
pub use events::{Replayed, apply_events, replay_attitudes};
pub use integrate::integrate;
pub use noise::draw_noise;
pub use output::{OutputStage, filter_and_delay};
pub use record::{HasModes, Recording, record, record_knowledge, record_modes};
pub use sense::{ReadsActuators, read_actuators, sample_sensors, sense};

use crate::attitude::{Frame, TrackingError, Vector};
use crate::plant::device::TruthState;
use crate::plant::{Environment, Hardware, MassProperties, State, StepConditions};
use crate::scene::Scene;
use integrate::Integrator;
use noise::NoiseSamples;

/// One spacecraft's true state.
#[derive(Component)]
pub struct TrueState {
    body: State,
    /// The states of all the devices, in the devices' order.
    devices: Vec<f64>,
    /// The control torque on the body over this step, in body axes, N m.
    control_torque: Vector,
    integrator: Integrator,
}

impl TrueState {
    pub fn new(body: State, hardware: &Hardware) -> Self {
        let integrator = Integrator::of(hardware);
        Self { body, devices: hardware.initial_states(), control_torque: Vector::zeros(), integrator }
    }

    #[inline(always)]
    fn error_from(&self, reference: &Frame) -> TrackingError {
        TrackingError::new(&self.body.attitude, &self.body.rate, reference)
    }

    /// The true tracking error, by which another program scores a loop that it closes. It is no input to a law.
    #[cfg(feature = "bindings")]
    pub fn error_for_scoring(&self, reference: &Frame) -> TrackingError {
        self.error_from(reference)
    }
}

/// The part of the truth that all the spacecraft of one run share.
pub struct SharedPlant {
    /// The plant's conditions over the last step, which ends now.
    step_conditions: StepConditions,
    noise: NoiseSamples,
    is_noisy: bool,
    has_sensor_suites: bool,
    /// The gyro may drift at some time, so its random streams advance throughout.
    has_gyro_drift: bool,
}

impl SharedPlant {
    pub fn new(scene: &Scene) -> Self {
        let has_sensor_suites = scene.setups().any(|setup| setup.has_estimator() || !setup.sensors.are_memoryless());
        Self {
            step_conditions: scene.setup.step_conditions(0.0),
            noise: NoiseSamples::new(scene.timing.seed),
            is_noisy: has_sensor_suites || scene.setups().any(|setup| NoiseSamples::are_needed(setup)),
            has_sensor_suites,
            has_gyro_drift: scene.setups().any(|setup| !setup.sensors.has_simple_gyro()),
        }
    }

    pub fn is_noisy(&self) -> bool {
        self.is_noisy
    }

    /// Whether the run has an estimator or a sensor with memory at some time.
    pub fn has_sensor_suites(&self) -> bool {
        self.has_sensor_suites
    }

    /// The environment now. It is also the flight software's ephemeris.
    #[inline]
    pub fn environment(&self) -> &Environment {
        &self.step_conditions.end().environment
    }

    fn mass(&self) -> &MassProperties {
        &self.step_conditions.end().mass
    }

    #[inline]
    fn truth_state<'a>(&'a self, state: &'a State) -> TruthState<'a> {
        TruthState::new(state, self.environment())
    }
}
