//! The sensors as a scene configures them, their errors, and the measurements that a control law receives.

mod errors;
mod sensed_state;
mod smooth_noise;

pub use errors::SensorErrors;
pub use sensed_state::{DeterminationSolution, SensedState};

use super::Direction;
use crate::attitude::Vector;
use crate::quantity::choices;

pub const MAX_VECTOR_SENSORS: usize = 8;

choices! {
    pub enum NoiseKind {
        /// White, with a standard deviation on each component.
        Gaussian = "gaussian",
        /// Bounded in norm and in rate, as de Ruiter's theorems assume (`docs/papers/`).
        Smooth = "smooth",
    }
}

/// The configuration of a scene's sensors.
#[derive(Clone, Debug, PartialEq)]
pub struct Sensors {
    /// The kind of `quaternion_noise` and `rate_noise`.
    pub noise: NoiseKind,
    /// The noise on the measured quaternion: a standard deviation if Gaussian, and a bound if smooth.
    pub quaternion_noise: f64,
    /// The noise on the measured rate, rad/s: a standard deviation if Gaussian, and a bound if smooth.
    pub rate_noise: f64,
    /// The highest frequency in smooth noise, rad/s.
    pub noise_rate: f64,
    /// The gyro's constant bias, in body axes, rad/s.
    pub rate_bias: Vector,
    pub gyro_noise: GyroNoise,
    /// Whether the gyro works. A failed gyro reads zero.
    pub is_gyro_working: bool,
    pub star_tracker: Option<SampledSensor>,
    /// The vector sensors.
    pub vectors: Vec<VectorSensor>,
}

/// A gyro's noise, as spectral densities.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GyroNoise {
    /// The angle random walk σ_v, rad/√s.
    pub angle: f64,
    /// The rate (bias) random walk σ_u, rad/s^1.5.
    pub bias: f64,
}

/// A sensor that gives a measurement at regular intervals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampledSensor {
    /// The standard deviation σ of the error about each axis, rad.
    pub noise: f64,
    /// The number of steps between measurements.
    pub stride: u64,
    /// False once the sensor has failed, after which it gives no measurements.
    pub is_working: bool,
}

/// A sensor that measures one direction in body axes, such as a Sun sensor or a magnetometer.
#[derive(Clone, Debug, PartialEq)]
pub struct VectorSensor {
    pub direction: Direction,
    pub sampled: SampledSensor,
}

impl Sensors {
    /// Whether the measurements follow from the true state and this step's errors alone.
    pub fn are_memoryless(&self) -> bool {
        self.gyro_noise == GyroNoise::default()
            && self.is_gyro_working
            && self.star_tracker.is_none()
            && self.vectors.is_empty()
    }

    /// The gyro's noise, with the per-step `rate_noise` converted to a density and included. `step` is in s.
    pub fn total_gyro_noise(&self, step: f64) -> GyroNoise {
        GyroNoise { angle: self.gyro_noise.angle.hypot(self.rate_noise * step.sqrt()), ..self.gyro_noise }
    }

    /// The generic attitude sensor, which measures the true quaternion plus `quaternion_noise` at every step. `None` if
    /// that noise is zero. Its angle error is twice the quaternion's error.
    pub fn attitude_sensor(&self) -> Option<SampledSensor> {
        (self.quaternion_noise > 0.0).then_some(SampledSensor {
            noise: 2.0 * self.quaternion_noise,
            stride: 1,
            is_working: true,
        })
    }

    /// Every sensor that gives an estimator a measurement of the attitude.
    pub fn aiding_sensors(&self) -> impl Iterator<Item = SampledSensor> {
        self.star_tracker
            .into_iter()
            .chain(self.attitude_sensor())
            .chain(self.vectors.iter().map(|sensor| sensor.sampled))
    }
}
