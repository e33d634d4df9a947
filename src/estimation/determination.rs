//! Runs one spacecraft's estimator on its sensors' readings.

use bevy_ecs::component::Component;

use super::{Estimate, EstimatorConfig, Measurements, Outage};
use crate::attitude::{Rotation, Vector};
use crate::plant::sensors::SensorReadings;
use crate::plant::{Navigation, Sensors};
use crate::quantity::ReadoutWriter;

/// One spacecraft's attitude determination: its estimate, and the measurements brought forward to now.
#[derive(Component, Default)]
pub struct AttitudeDetermination {
    /// Why the estimator is propagating on the gyro alone, or `None` while it has enough measurements.
    pub outage: Option<Outage>,
    /// `None` before the first step.
    estimate: Option<Estimate>,
    measurements: Measurements,
}

impl AttitudeDetermination {
    /// Runs one step of `length` seconds: propagates the estimate, and applies the measurement update.
    ///
    /// `navigation` comes with the last attitude, which at first is the scene's initial one, and the gyro's rate. It
    /// leaves with the estimates of both.
    pub fn update(
        &mut self,
        config: &EstimatorConfig,
        sensors: &Sensors,
        length: f64,
        readings: &SensorReadings,
        navigation: &mut Navigation,
    ) {
        if let Some(estimate) = &mut self.estimate {
            let rotation = readings.gyro.corrected(&estimate.bias, length);
            estimate.propagate(
                &rotation,
                length,
                config.estimator.assumed_gyro_noise(sensors.total_gyro_noise(length)),
            );
            self.measurements.propagate(&rotation);
        }
        self.measurements.receive(readings);
        let estimate = self.estimate.get_or_insert_with(|| Estimate::initial(&navigation.attitude, config));
        if self.measurements.new_samples().next().is_some() {
            config.estimator.correct(estimate, &self.measurements);
        }
        self.outage = self.measurements.outage().filter(|_| config.estimator.needs_measurements());
        // q and −q are one attitude. The solution keeps its previous sign, so that the error quaternion does not jump.
        let sign = estimate.attitude.dot(&navigation.attitude).signum();
        navigation.attitude = Rotation::new_unchecked(estimate.attitude.into_inner() * sign);
        navigation.rate -= estimate.bias;
    }

    /// The knowledge error: the rotation vector from the true attitude to the estimate, in body axes, rad.
    pub fn knowledge_error(&self, truth: &Rotation) -> Option<Vector> {
        Some((truth.inverse() * self.estimate.as_ref()?.attitude).scaled_axis())
    }

    /// Writes the estimator's columns of [`super::readout_columns`].
    pub fn report(&self, truth: &Rotation, true_bias: &Vector, out: &mut ReadoutWriter) {
        if let Some((estimate, error)) = self.estimate.as_ref().zip(self.knowledge_error(truth)) {
            out.values([error, estimate.sigma(), estimate.bias, *true_bias].iter().flatten());
        }
    }
}
