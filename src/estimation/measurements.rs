//! Each sensor's latest measurement, propagated on the gyro so that sensors with different periods can be combined.

use super::estimate::Residual;
use crate::attitude::{Matrix, Rotation, Vector, rotation_vector_between};
use crate::plant::sensors::{Observation, SensorMeasurement, SensorReadings, VectorObservation};

/// sin 1°. Two directions that are closer to parallel than this do not determine the attitude.
const MIN_SEPARATION_SINE: f64 = 0.017_45;
/// The variance given to a noise-free sensor, so that nothing is divided by zero, rad².
const MIN_VARIANCE: f64 = 1e-18;
/// Floor on a variance as a fraction of the largest. Below it, rounding would hide the least accurate sensor.
const MIN_VARIANCE_RATIO: f64 = 1e-8;

/// Why the measurements do not determine the full attitude, so that the estimator propagates on the gyro.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outage {
    NoMeasurement,
    OneDirection,
    ParallelDirections,
}

/// One slot for each sensor, which is empty while the sensor is occulted or has failed. Attitude sensors come first.
#[derive(Default)]
pub struct Measurements(pub Vec<Option<SensorMeasurement>>);

impl Outage {
    /// The cause, as a clause that completes "… propagates on the gyro alone, since".
    pub fn reason(self) -> &'static str {
        match self {
            Self::NoMeasurement => "no sensor has a measurement",
            Self::OneDirection => "only one direction is measured",
            Self::ParallelDirections => "the measured directions are parallel",
        }
    }
}

impl VectorObservation {
    /// I − nnᵀ, with n the direction in inertial axes.
    pub fn perpendicular_projection(&self) -> Matrix {
        Matrix::identity() - self.inertial * self.inertial.transpose()
    }

    fn is_not_parallel_to(&self, other: &Self) -> bool {
        let sine_squared = |a: &Vector, b: &Vector| a.cross(b).norm_squared();
        sine_squared(&self.body, &other.body).min(sine_squared(&self.inertial, &other.inertial))
            > MIN_SEPARATION_SINE.powi(2)
    }
}

impl SensorMeasurement {
    pub fn variance(&self) -> f64 {
        self.noise.powi(2).max(MIN_VARIANCE)
    }

    pub fn vector(&self) -> Option<VectorObservation> {
        if let Observation::Direction(vector) = self.observation { Some(vector) } else { None }
    }

    /// The equivalent vector observations, each with its variance. A full attitude counts as its three body axes,
    /// each with twice the variance.
    fn vectors(&self) -> impl Iterator<Item = (VectorObservation, f64)> {
        let axis = move |index: usize| match self.observation {
            Observation::Direction(vector) => (index == 0).then_some((vector, self.variance())),
            Observation::Attitude(attitude) => {
                let body = Vector::ith(index, 1.0);
                Some((VectorObservation { body, inertial: attitude * body }, 2.0 * self.variance()))
            }
        };
        (0..3).filter_map(axis)
    }

    /// The measurement's residual (innovation) from the estimated attitude.
    pub fn residual(&self, estimate: &Rotation) -> Residual {
        let (rotation, projection) = match self.observation {
            Observation::Attitude(attitude) => ((attitude * estimate.inverse()).scaled_axis(), Matrix::identity()),
            Observation::Direction(vector) => (
                rotation_vector_between(&(estimate * vector.body), &vector.inertial),
                vector.perpendicular_projection(),
            ),
        };
        Residual { rotation, projection, variance: self.variance() }
    }
}

impl Measurements {
    /// The latest measurement of each sensor that has one.
    pub fn all(&self) -> impl Iterator<Item = &SensorMeasurement> + Clone {
        self.0.iter().flatten()
    }

    /// The measurements that were taken in this step.
    pub fn new_samples(&self) -> impl Iterator<Item = &SensorMeasurement> {
        self.all().filter(|measurement| measurement.is_new)
    }

    pub fn max_variance(&self) -> f64 {
        self.all().map(SensorMeasurement::variance).fold(0.0, f64::max)
    }

    /// The terms of Wahba's problem. Each weight is the largest variance divided by that observation's variance.
    pub fn weighted_observations(&self) -> impl Iterator<Item = (VectorObservation, f64)> {
        let max_variance = self.max_variance();
        self.all()
            .flat_map(SensorMeasurement::vectors)
            .map(move |(vector, variance)| (vector, 1.0 / (variance / max_variance).max(MIN_VARIANCE_RATIO)))
    }

    /// TRIAD's secondary measurement: the first direction that is not parallel to the primary one.
    pub fn secondary(&self) -> Option<&SensorMeasurement> {
        let first = self.all().next()?.vector()?;
        self.all().find(|measurement| measurement.vector().is_some_and(|vector| vector.is_not_parallel_to(&first)))
    }

    /// `None` if the measurements determine the full attitude.
    pub fn outage(&self) -> Option<Outage> {
        match self.all().next() {
            None => Some(Outage::NoMeasurement),
            Some(first) if first.vector().is_none() || self.secondary().is_some() => None,
            Some(_) if self.all().count() == 1 => Some(Outage::OneDirection),
            Some(_) => Some(Outage::ParallelDirections),
        }
    }

    /// Takes each new reading, and drops the measurement of a sensor that has none.
    pub fn receive(&mut self, readings: &SensorReadings) {
        self.0.resize(readings.latest.len(), None);
        for (own, reading) in self.0.iter_mut().zip(&readings.latest) {
            if reading.is_none_or(|reading| reading.is_new) {
                *own = *reading;
            }
        }
    }

    /// Brings the measurements forward by the body's rotation since the last step, and marks them as old.
    pub fn propagate(&mut self, rotation: &Rotation) {
        for measurement in self.0.iter_mut().flatten() {
            measurement.is_new = false;
            match &mut measurement.observation {
                Observation::Attitude(attitude) => *attitude *= rotation,
                Observation::Direction(vector) => vector.body = rotation.inverse_transform_vector(&vector.body),
            }
        }
    }
}
