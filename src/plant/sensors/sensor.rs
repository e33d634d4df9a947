//! The trait that every sampled sensor implements, and what a sensor measures.

use std::fmt::Debug;
use std::sync::Arc;

use crate::attitude::{Rotation, Vector};
use crate::plant::{Direction, Environment, NoiseSource, State};
use crate::quantity::{Key, KeyReader, Param};

/// A sensor that gives an estimator a measurement at regular intervals. Its period, its failure and its stream of
/// random numbers are the same for every kind, and are in [`SampledSensor`].
pub trait Sensor: Debug + Send + Sync {
    fn read(keys: &mut impl SensorKeys) -> Self
    where
        Self: Sized;

    /// The standard deviation σ of the error about each axis, rad.
    fn noise(&self) -> f64;

    /// One measurement, or `None` while the sensor is blind. `draw` is three standard normal samples.
    fn measure(&self, state: &State, environment: &Environment, draw: &Vector) -> Option<SensorOutput>;

    /// The cones about the sensor's boresight that decide when it is blind.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    fn cones(&self) -> Vec<SensorCone> {
        Vec::new()
    }

    /// The direction that the sensor measures, if it measures one and not the whole attitude.
    fn direction(&self) -> Option<&Direction> {
        None
    }
}

/// One measurement, as the sensor gives it.
pub struct SensorOutput {
    pub observation: Observation,
    /// The standard deviation of its noise about each axis, rad.
    pub noise: f64,
    /// The measured vector's length: the field's strength for a magnetometer, T.
    pub magnitude: f64,
}

/// A field of view, or the cone that a bright body must stay out of.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct SensorCone {
    pub name: &'static str,
    /// A unit vector in body axes.
    pub axis: Vector,
    pub half_angle: f64,
}

/// Rounds each component to a whole number of steps. A step of zero leaves it as it is.
pub fn quantised(vector: Vector, step: f64) -> Vector {
    if step > 0.0 { vector.map(|component| (component / step).round() * step) } else { vector }
}

/// The standard deviation of a sum of independent errors. `hypot` guards against overflow, and is much slower.
pub fn root_sum_square<const N: usize>(deviations: [f64; N]) -> f64 {
    deviations.iter().map(|it| it * it).sum::<f64>().sqrt()
}

/// The constant description of a kind of sensor.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct SensorInfo {
    /// The sensor's name as it is written within a sentence.
    pub title: &'static str,
    /// The most that a spacecraft may have. If it is above one, a scene gives them as a list.
    pub max_count: usize,
    pub noise_source: NoiseSource,
    /// The value of `noise` with which the window adds the sensor. `None` if it is added for a direction instead.
    pub example_noise: Option<&'static str>,
}

/// Reads a sensor's table in a scene.
pub trait SensorKeys {
    fn values(&mut self) -> &mut impl KeyReader;
    /// An inertial vector, or the name of a direction or of a target.
    fn direction(&mut self, param: &'static Param, default: Direction) -> Direction;
    /// A unit vector in body axes. The default is z.
    fn axis(&mut self, param: &'static Param) -> Vector;
    /// Whether the key is written with a unit of the param's dimension.
    fn has_unit_of(&self, param: &Param) -> bool;
    /// Reports an error in a key. The message continues a sentence that starts with the key.
    fn refuse(&self, param: &Param, message: &str);
}

/// A sensor aboard a spacecraft.
#[derive(Clone, Debug)]
pub struct SampledSensor {
    pub model: Arc<dyn Sensor>,
    pub kind: super::SensorKind,
    /// Its index among the sensors of its kind.
    pub index: usize,
    /// The key of the sensor's table in the scene.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub table: Key,
    /// The number of steps between measurements.
    pub stride: u64,
    /// False once the sensor has failed, after which it gives no measurements.
    pub is_working: bool,
}

impl SampledSensor {
    /// The sensor's place among the measurements, which no event changes.
    pub fn slot(&self) -> usize {
        self.kind.first_slot() + self.index
    }
}

/// The latest measurement of one attitude or vector sensor.
#[derive(Clone, Copy)]
pub struct SensorMeasurement {
    pub observation: Observation,
    /// Standard deviation of the noise about each axis, rad.
    pub noise: f64,
    /// The sensor's sample period, s.
    pub period: f64,
    /// The sensor was sampled in this step.
    pub is_new: bool,
}

/// What a sensor measures: the full attitude, as a star tracker does, or one direction.
#[derive(Clone, Copy)]
pub enum Observation {
    Attitude(Rotation),
    Direction(VectorObservation),
}

/// One unit vector, as measured in body axes and as modelled in inertial axes.
#[derive(Clone, Copy)]
pub struct VectorObservation {
    pub body: Vector,
    pub inertial: Vector,
}
