//! The inputs that a device is given during a run, and the outputs that it returns.

use super::DirectCommand;
use crate::attitude::{Rotation, Vector};
use crate::plant::{Environment, SensedState, State};

/// The time interval of one step, or of a part of one, s.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimeSpan {
    pub start: f64,
    pub end: f64,
    pub length: f64,
}

impl TimeSpan {
    pub fn between(start: f64, end: f64) -> Self {
        Self { start, end, length: end - start }
    }

    #[inline]
    pub fn middle(&self) -> f64 {
        self.start + 0.5 * self.length
    }
}

/// The true state at one instant.
pub struct TruthState<'a> {
    pub attitude: &'a Rotation,
    /// The angular velocity ω, in body axes, rad/s.
    pub rate: &'a Vector,
    pub environment: &'a Environment,
}

impl<'a> TruthState<'a> {
    #[inline]
    pub fn new(state: &'a State, environment: &'a Environment) -> Self {
        Self { attitude: &state.attitude, rate: &state.rate, environment }
    }

    /// The true magnetic field B, in body axes, T.
    #[inline]
    pub fn field_body(&self) -> Vector {
        self.attitude.inverse_transform_vector(&self.environment.field_inertial())
    }
}

/// The terms that the devices add to the body's equation of motion, in body axes, N m.
pub struct Torques {
    /// The external torque T.
    pub external: Vector,
    /// Σ(ω×h + f): the rate at which the devices take angular momentum from the body.
    pub exchanged: Vector,
}

impl Torques {
    /// Adds the terms of a device that has the momentum h, with ḣ = f − Dω̇.
    #[inline]
    pub fn exchange(&mut self, truth: &TruthState, h: &Vector, f: &Vector) {
        self.exchanged += truth.rate.cross(h) + f;
    }
}

/// The command for one control period, with what the flight software knows at its start. Vectors are in body axes.
pub struct ActuatorCommand<'a> {
    /// The commanded torque u on the body, N m.
    pub torque: Vector,
    /// The magnetic dipole that is meant to give the torque, if the control law commands one, A m².
    pub dipole: Option<Vector>,
    /// The actuator's torque noise, N m.
    pub noise: Vector,
    /// The time at which the control period starts, s.
    pub time: f64,
    /// The control period, s.
    pub period: f64,
    /// The momentum of the constant-speed rotors, without the actuator's, N m s.
    pub bias_momentum: Vector,
    /// Whether the actuator may cancel ω×h, if it is set to.
    pub is_compensated: bool,
    /// What a user's law commands of single devices. Its lists have been checked against them.
    pub direct: Option<&'a DirectCommand>,
    pub sensed_state: SensedState<'a>,
}

impl<'a> ActuatorCommand<'a> {
    /// A command of a torque alone, with no noise.
    #[inline]
    pub fn new(torque: Vector, time: f64, period: f64, sensed_state: SensedState<'a>) -> Self {
        let [noise, bias_momentum] = [Vector::zeros(); 2];
        Self {
            torque,
            dipole: None,
            noise,
            time,
            period,
            bias_momentum,
            is_compensated: true,
            direct: None,
            sensed_state,
        }
    }

    /// The commanded torque plus the actuator's noise, N m.
    pub fn noisy_torque(&self) -> Vector {
        self.torque + self.noise
    }

    pub fn direct_dipole(&self) -> Option<Vector> {
        self.direct?.dipole
    }

    /// Zeroes the command, including the compensation of ω×h. In a tumble that compensation, held constant for a
    /// control period, would make the stored momentum grow.
    pub fn set_idle(&mut self) {
        [self.torque, self.noise] = [Vector::zeros(); 2];
        self.is_compensated = false;
        self.direct = None;
    }

    /// The gyroscopic torque ω×h of all the stored momentum, from the measured rate; zero if it is not to be cancelled.
    pub fn gyroscopic_torque(&self) -> Vector {
        let momentum = self.sensed_state.stored_momentum() + self.bias_momentum;
        if self.is_compensated { self.sensed_state.rate().cross(&momentum) } else { Vector::zeros() }
    }
}

/// An actuator's output over one step.
#[derive(Clone, Copy, Default)]
pub struct ActuatorOutput {
    /// The torque on the body, in body axes, N m.
    pub torque: Vector,
    /// The torque that is reported back to the control law, N m. For an ideal actuator it excludes the noise.
    pub known_torque: Vector,
    /// A limit keeps the actuator from giving the commanded torque.
    pub is_saturated: bool,
}

impl ActuatorOutput {
    /// An output whose torque the control law knows exactly.
    pub fn exactly_known(torque: Vector, is_saturated: bool) -> Self {
        Self { torque, known_torque: torque, is_saturated }
    }
}

/// Scales all the values by one factor, so that the largest is within the limit. Returns whether that was needed.
pub fn scale_to_limit(limit: Option<f64>, values: &mut [f64]) -> bool {
    let largest = values.iter().fold(0.0, |max: f64, value| max.max(value.abs()));
    let Some(limit) = limit.filter(|limit| largest > *limit) else { return false };
    values.iter_mut().for_each(|value| *value = *value / largest * limit);
    true
}
