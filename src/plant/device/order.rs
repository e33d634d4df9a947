//! What a device is told in flight, and what it answers.

use nalgebra::Quaternion;

use crate::attitude::{Rotation, Vector};
use crate::plant::{Environment, Senses, State};

/// One step, or a part of one, s.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    pub start: f64,
    pub end: f64,
    pub length: f64,
}

impl Span {
    pub fn between(start: f64, end: f64) -> Self {
        Self { start, end, length: end - start }
    }

    #[inline]
    pub fn middle(&self) -> f64 {
        self.start + 0.5 * self.length
    }
}

/// The true state at one instant.
pub struct Now<'a> {
    /// Inside a step it is not of unit length.
    pub attitude: &'a Quaternion<f64>,
    pub rate: &'a Vector,
    pub environment: &'a Environment,
}

impl<'a> Now<'a> {
    #[inline]
    pub fn new(state: &'a State, environment: &'a Environment) -> Self {
        Self { attitude: state.attitude.quaternion(), rate: &state.rate, environment }
    }

    /// B, in body axes.
    #[inline]
    pub fn field(&self) -> Vector {
        Rotation::new_normalize(*self.attitude).inverse_transform_vector(&self.environment.field())
    }
}

/// What the devices put into the body's equation.
pub struct Torques {
    /// T
    pub outside: Vector,
    /// Σ(ω×h + f)
    pub taken: Vector,
}

impl Torques {
    /// For a device that holds h, with ḣ = f − Dω̇.
    #[inline]
    pub fn exchange(&mut self, now: &Now, h: &Vector, f: &Vector) {
        self.taken += now.rate.cross(h) + f;
    }
}

/// What is asked for one control period, and what is known when it is asked.
pub struct Order<'a> {
    /// u, on the body.
    pub torque: Vector,
    /// The dipole behind that torque, if the law commands one, A m².
    pub dipole: Option<Vector>,
    /// The actuator's own.
    pub noise: Vector,
    pub time: f64,
    pub period: f64,
    /// That of the rotors, which the actuator's is not among.
    pub bias_momentum: Vector,
    /// h, held by the actuator.
    pub stored_momentum: Vector,
    pub senses: Senses<'a>,
}

impl Order<'_> {
    pub fn noisy_torque(&self) -> Vector {
        self.torque + self.noise
    }

    /// Asks for nothing, not even to cancel ω×h: in a tumble that torque, held for a period, would pump h up.
    pub fn rest(&mut self) {
        [self.torque, self.noise, self.bias_momentum, self.stored_momentum] = [Vector::zeros(); 4];
    }

    /// ω×h, of all that is stored.
    pub fn gyroscopic_torque(&self) -> Vector {
        self.senses.rate().cross(&(self.stored_momentum + self.bias_momentum))
    }
}

/// What an actuator gives over one step.
#[derive(Clone, Copy, Default)]
pub struct Delivery {
    /// On the body.
    pub torque: Vector,
    /// What the law may learn of that.
    pub known: Vector,
    /// A limit keeps it from what was asked.
    pub is_saturated: bool,
}

impl Delivery {
    pub fn measured(torque: Vector, is_saturated: bool) -> Self {
        Self { torque, known: torque, is_saturated }
    }
}

/// Divides them all by the one factor that brings the largest within the limit. Says whether it had to.
pub fn scale_to(limit: Option<f64>, values: &mut [f64]) -> bool {
    let largest = values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    let Some(limit) = limit.filter(|limit| largest > *limit) else { return false };
    values.iter_mut().for_each(|value| *value = *value / largest * limit);
    true
}
