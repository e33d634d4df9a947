//! The sensors as a scene configures them, their errors, and their readings.
//!
//! Every spacecraft has a gyro and a generic quaternion sensor, which are perfect unless the scene gives them errors.
//! To add another kind of sensor, write one file, declare its module here, and add a line to the `sensors!` list.

mod errors;
mod flicker_noise;
mod gyro;
mod navigation;
mod sensor;
mod smooth_noise;
mod star_tracker;
mod suite;
mod vector_sensor;

use std::sync::Arc;

pub use errors::SensorErrors;
pub use gyro::{GyroErrors, GyroNoise};
pub use navigation::{Navigation, SensedState};
pub use sensor::{Observation, SampledSensor, Sensor, SensorInfo, SensorKeys, SensorMeasurement, VectorObservation};
pub use suite::{SensingInput, SensorReadings, SensorSuite};
pub use vector_sensor::MAX_VECTOR_SENSORS;

use super::Direction;
use crate::attitude::Vector;
use crate::quantity::{Choice, choices};
use sensor::root_sum_square;

macro_rules! sensors {
    ($($word:literal => $variant:ident($sensor:ty),)+) => {
        choices! {
            /// A kind of sampled sensor. Its name is also that of its table in `[sensors]`.
            pub enum SensorKind { $($variant = $word),+ }
        }

        impl SensorKind {
            pub fn info(self) -> &'static SensorInfo {
                match self { $(Self::$variant => &<$sensor>::INFO),+ }
            }

            pub fn read(self, keys: &mut impl SensorKeys) -> Arc<dyn Sensor> {
                match self { $(Self::$variant => Arc::new(<$sensor>::read(keys))),+ }
            }
        }
    };
}

sensors! {
    "star_tracker" => StarTracker(star_tracker::StarTracker),
    "vector" => Vector(vector_sensor::VectorSensor),
}

/// Estimators take the measurements in the order of their slots. The quaternion sensor's follows the star tracker's.
const QUATERNION_SENSOR_SLOT: usize = 1;

impl SensorKind {
    fn first_slot(self) -> usize {
        let before: usize = Self::ALL[..self.index()].iter().map(|kind| kind.info().max_count).sum();
        before + usize::from(before >= QUATERNION_SENSOR_SLOT)
    }
}

choices! {
    pub enum NoiseKind {
        /// White, with a standard deviation on each component.
        Gaussian = "gaussian",
        /// Bounded in norm and in rate, as de Ruiter's theorems assume (`docs/papers/`).
        Smooth = "smooth",
    }
}

/// The configuration of a scene's sensors.
#[derive(Clone, Debug)]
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
    pub gyro_errors: GyroErrors,
    /// Whether the gyro works. A failed gyro reads zero.
    pub is_gyro_working: bool,
    /// In the order of their slots.
    pub sampled: Vec<SampledSensor>,
}

impl Sensors {
    /// Whether the measurements follow from the true state and this step's errors alone.
    pub fn are_memoryless(&self) -> bool {
        self.has_simple_gyro() && self.sampled.is_empty()
    }

    /// Whether the gyro works, and has no errors but `rate_noise` and `rate_bias`.
    pub fn has_simple_gyro(&self) -> bool {
        (self.gyro_noise, self.gyro_errors) == Default::default() && self.is_gyro_working
    }

    /// The gyro's noise, with the per-step `rate_noise` converted to a density and included. `step` is in s.
    pub fn total_gyro_noise(&self, step: f64) -> GyroNoise {
        // A filter has no flicker model. It gets the rate random walk with the same Allan deviation at this time, s.
        const MATCHED_AT: f64 = 100.0;
        GyroNoise {
            angle: root_sum_square([self.gyro_noise.angle, self.rate_noise * step.sqrt()]),
            bias: root_sum_square([
                self.gyro_noise.bias,
                self.gyro_errors.bias_instability * (3.0 / MATCHED_AT).sqrt(),
            ]),
        }
    }

    /// The angle error σ of the quaternion sensor, which is twice its quaternion's, rad. `None` if it is perfect, and
    /// an estimator then does not read it.
    fn quaternion_sensor_noise(&self) -> Option<f64> {
        (self.quaternion_noise > 0.0).then_some(2.0 * self.quaternion_noise)
    }

    /// The noise σ (rad) and the stride (steps) of every sensor that an estimator reads, in the order of their slots.
    pub fn noises_and_strides(&self) -> impl Iterator<Item = (f64, u64)> {
        let (before, after) =
            self.sampled.split_at(self.sampled.partition_point(|it| it.slot() < QUATERNION_SENSOR_SLOT));
        let describe = |sensor: &SampledSensor| (sensor.model.noise(), sensor.stride);
        let quaternion_sensor = self.quaternion_sensor_noise().map(|noise| (noise, 1));
        before.iter().map(describe).chain(quaternion_sensor).chain(after.iter().map(describe))
    }

    /// The sensors that each measure one direction, with that direction.
    pub fn vector_sensors(&self) -> impl Iterator<Item = (&SampledSensor, &Direction)> {
        self.sampled.iter().filter_map(|sensor| Some((sensor, sensor.model.direction()?)))
    }

    fn slot_count(&self) -> usize {
        1 + self.sampled.last().map_or(0, SampledSensor::slot).max(QUATERNION_SENSOR_SLOT)
    }
}
