//! Runs one spacecraft's sensors and estimator: truth → sensors → estimator → the control law's input.

use super::measurements::{Observation, SensorMeasurement, VectorObservation};
use super::{Estimate, EstimatorConfig, Measurements, Outage};
use crate::attitude::{Rotation, Vector};
use crate::plant::sensors::SampledSensor;
use crate::plant::{DeterminationSolution, Direction, Environment, SensorErrors, Sensors, State};
use crate::quantity::ReadoutWriter;

/// The star tracker and the generic attitude sensor (`quaternion_noise`) take the first two measurement slots.
const ATTITUDE_SENSOR_COUNT: usize = 2;

/// The inputs of attitude determination for one simulation step.
pub struct DeterminationInput<'a> {
    /// The step's index, counted from zero.
    pub step: u64,
    /// The length of a step, s.
    pub length: f64,
    /// The control law runs in this step.
    pub is_due: bool,
    /// The true state.
    pub state: &'a State,
    pub environment: &'a Environment,
    pub sensors: &'a Sensors,
    pub errors: &'a SensorErrors,
    /// The estimator, or `None` if the control law receives the raw measurements.
    pub estimation: Option<&'a EstimatorConfig>,
}

/// One spacecraft's attitude determination: its sensors' latest measurements, and its estimator's state.
#[derive(Default)]
pub struct AttitudeDetermination {
    /// The attitude, rate and magnetic field that the control law receives.
    pub solution: DeterminationSolution,
    /// Why the estimator is propagating on the gyro alone, or `None` while it has enough measurements.
    pub outage: Option<Outage>,
    estimate: Option<Estimate>,
    measurements: Measurements,
    /// Each vector sensor's latest measurement in body axes, or zero if it has none.
    directions_body: Vec<Vector>,
    /// ‖B‖ when the field was last measured, T.
    field_strength: f64,
    gyro: Gyro,
}

/// A rate-integrating gyro. It measures the rotation over each step, so a long step adds no error.
#[derive(Default)]
struct Gyro {
    /// The true attitude one step ago, and the rate error since then. `None` if the gyro had failed.
    last: Option<(Rotation, Vector)>,
    /// The sum of the white noise since the control law last ran, and the number of steps in that sum.
    white_noise: (Vector, f64),
    true_bias: Vector,
}

impl Gyro {
    /// The measured rotation over the step that has just ended, corrected for the estimated `bias`.
    fn rotation(&self, now: &Rotation, bias: &Vector, step: f64) -> Rotation {
        let Some((before, error)) = self.last else { return Rotation::from_scaled_axis(-bias * step) };
        let half = Rotation::from_scaled_axis(0.5 * (before.inverse() * now).scaled_axis());
        half * Rotation::from_scaled_axis((error - bias) * step) * half
    }

    /// The measured rate in body axes, rad/s. The white noise is averaged over the control period, so that its size
    /// does not depend on the step.
    fn read(&mut self, input: &DeterminationInput) -> Vector {
        let errors = input.errors;
        let is_working = input.sensors.is_gyro_working;
        let sum = self.white_noise.0 + errors.white_noise;
        let count = self.white_noise.1 + 1.0;
        self.white_noise = if input.is_due { Default::default() } else { (sum, count) };
        self.last = is_working.then_some((input.state.attitude, errors.rate));
        self.true_bias = errors.bias;
        if is_working {
            errors.measure_rate(&input.state.rate) - errors.white_noise + sum / count
        } else {
            Vector::zeros()
        }
    }
}

impl AttitudeDetermination {
    /// Runs one step: propagates the estimate, samples the sensors that are due, and applies the measurement update.
    pub fn update(&mut self, input: &DeterminationInput) {
        let truth = &input.state.attitude;
        if let Some((estimate, config)) = self.estimate.as_mut().zip(input.estimation) {
            let rotation = self.gyro.rotation(truth, &estimate.bias, input.length);
            estimate.propagate(
                &rotation,
                input.length,
                config.estimator.assumed_gyro_noise(input.sensors.total_gyro_noise(input.length)),
            );
            self.measurements.propagate(&rotation);
        }
        self.sample(input);
        let last = if self.estimate.is_some() { self.solution.attitude } else { *truth };
        self.solution.attitude = input.errors.measure_attitude(truth);
        self.solution.rate = self.gyro.read(input);
        let Some(config) = input.estimation else { return };
        let estimate = self.estimate.get_or_insert_with(|| Estimate::initial(truth, config));
        if self.measurements.new_samples().next().is_some() {
            config.estimator.correct(estimate, &self.measurements);
        }
        self.outage = self.measurements.outage().filter(|_| config.estimator.needs_measurements());
        // q and −q are one attitude. The solution keeps its previous sign, so that the error quaternion does not jump.
        self.solution.attitude =
            Rotation::new_unchecked(estimate.attitude.into_inner() * estimate.attitude.dot(&last).signum());
        self.solution.rate -= estimate.bias;
    }

    /// Takes a new measurement from each sensor that is due.
    fn sample(&mut self, input: &DeterminationInput) {
        let truth = &input.state.attitude;
        let sensors = input.sensors;
        let errors = input.errors;
        self.measurements.0.resize(ATTITUDE_SENSOR_COUNT + sensors.vectors.len(), None);
        self.directions_body.resize(sensors.vectors.len(), Vector::zeros());
        let mut update_slot =
            |slot: usize, sensor: Option<SampledSensor>, measure: &mut dyn FnMut() -> Option<Observation>| {
                let measurement = &mut self.measurements.0[slot];
                match sensor.filter(|sensor| sensor.is_working) {
                    Some(SampledSensor { noise, stride, .. }) if input.step.is_multiple_of(stride) => {
                        *measurement = measure().map(|observation| SensorMeasurement {
                            observation,
                            noise,
                            period: stride as f64 * input.length,
                            is_new: true,
                        });
                    }
                    Some(_) => {}
                    None => *measurement = None,
                }
                measurement.is_some()
            };
        update_slot(0, sensors.star_tracker, &mut || Some(Observation::Attitude(truth * errors.star_tracker.rotation)));
        update_slot(1, sensors.attitude_sensor(), &mut || Some(Observation::Attitude(errors.measure_attitude(truth))));
        let vector_sensors = sensors.vectors.iter().zip(&errors.vectors).zip(&mut self.directions_body);
        for (index, ((sensor, error), measured_body)) in vector_sensors.enumerate() {
            let has_measurement = update_slot(ATTITUDE_SENSOR_COUNT + index, Some(sensor.sampled), &mut || {
                let inertial = sensor.direction.unit_inertial(input.environment);
                *measured_body = error.rotation * truth.inverse_transform_vector(&inertial);
                if sensor.direction == Direction::FIELD {
                    self.field_strength = input.environment.field_inertial().norm();
                }
                (!sensor.direction.is_occulted(input.environment))
                    .then_some(Observation::Direction(VectorObservation { body: *measured_body, inertial }))
            });
            *measured_body *= f64::from(has_measurement);
        }
        let magnetometers = sensors
            .vectors
            .iter()
            .zip(&self.directions_body)
            .filter(|(sensor, _)| sensor.direction == Direction::FIELD);
        let first_nonzero = |first: Vector, next: Vector| if first == Vector::zeros() { next } else { first };
        self.solution.field =
            magnetometers.map(|(_, measured_body)| measured_body * self.field_strength).reduce(first_nonzero);
    }

    /// The knowledge error: the rotation vector from the true attitude to the estimate, in body axes, rad.
    pub fn knowledge_error(&self, truth: &Rotation) -> Option<Vector> {
        Some((truth.inverse() * self.estimate.as_ref()?.attitude).scaled_axis())
    }

    /// Writes the current values of the columns that [`super::readout_columns`] lists.
    pub fn report(&self, truth: &Rotation, out: &mut ReadoutWriter) {
        if let Some((estimate, error)) = self.estimate.as_ref().zip(self.knowledge_error(truth)) {
            out.values([error, estimate.sigma(), estimate.bias, self.gyro.true_bias].iter().flatten());
        }
        out.values(self.directions_body.iter().flatten());
    }
}
