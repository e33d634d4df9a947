//! What a device is told in flight, and what it answers.

use nalgebra::Quaternion;

use crate::attitude::{Rotation, Vector};
use crate::plant::{Orbit, SensorErrors, State};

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
    pub time: f64,
    /// Inside a step it is not of unit length.
    pub attitude: &'a Quaternion<f64>,
    pub rate: &'a Vector,
    pub orbit: Option<&'a Orbit>,
}

impl<'a> Now<'a> {
    #[inline]
    pub fn new(time: f64, state: &'a State, orbit: Option<&'a Orbit>) -> Self {
        Self { time, attitude: state.attitude.quaternion(), rate: &state.rate, orbit }
    }

    /// B, in body axes.
    pub fn field(&self) -> Vector {
        let field = self.orbit.map_or(Vector::zeros(), |orbit| orbit.field(self.time));
        Rotation::new_normalize(*self.attitude).inverse_transform_vector(&field)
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
    /// The actuator's own.
    pub noise: Vector,
    pub time: f64,
    pub period: f64,
    /// That of the rotors, which the actuator's is not among.
    pub bias_momentum: Vector,
    pub state: &'a State,
    pub sensors: &'a SensorErrors,
    pub orbit: Option<&'a Orbit>,
}

impl Order<'_> {
    pub fn noisy_torque(&self) -> Vector {
        self.torque + self.noise
    }

    /// As measured.
    pub fn attitude(&self) -> Rotation {
        self.sensors.measure_attitude(&self.state.attitude)
    }

    /// As measured.
    pub fn rate(&self) -> Vector {
        self.sensors.measure_rate(&self.state.rate)
    }

    /// ω×h, of all that is stored.
    pub fn gyroscopic_torque(&self) -> Vector {
        self.rate().cross(&(self.state.stored_momentum + self.bias_momentum))
    }

    /// B, in body axes.
    pub fn field(&self) -> Vector {
        Now::new(self.time, self.state, self.orbit).field()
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
