//! The sensors' errors. Each has its own random stream, which advances even while its sensor is off.

use nalgebra::{Quaternion, Vector4};

use super::flicker_noise::FlickerNoise;
use super::smooth_noise::SmoothNoise;
use super::{GyroNoise, NoiseKind, Sensors};
use crate::attitude::{Rotation, Vector, is_zero};
use crate::plant::{Noise, NoiseSource};

/// The sensor errors of the current step, which every spacecraft in a scene shares.
pub struct SensorErrors {
    attitude_noise: Noise,
    rate_noise: Noise,
    smooth_attitude_noise: SmoothNoise,
    smooth_rate_noise: SmoothNoise,
    attitude: AttitudeError,
    /// The gyro's mean error over the step that starts now, rad/s.
    pub rate: Vector,
    /// The white-noise part of `rate`, which causes the angle random walk, rad/s.
    pub white_noise: Vector,
    /// The gyro's bias at the start of the step, rad/s.
    pub bias: Vector,
    /// The bias's accumulated random walk at the end of the step, rad/s.
    bias_drift: Vector,
    random_walk_noise: [Noise; 2],
    flicker: FlickerNoise,
    seed: u64,
    /// The error of each sampled sensor, by slot.
    sampled: Vec<Option<MeasurementError>>,
}

/// Three standard normal samples, drawn again for each of a sensor's measurements.
struct MeasurementError {
    noise: Noise,
    draw: Vector,
}

/// The error of the generic quaternion sensor.
enum AttitudeError {
    None,
    /// Added to the quaternion, which is then normalised.
    Added(Quaternion<f64>),
    /// A rotation in body axes.
    Rotated(Rotation),
}

impl SensorErrors {
    pub fn new(seed: u64) -> Self {
        Self {
            attitude_noise: Noise::new(seed, NoiseSource::Attitude),
            rate_noise: Noise::new(seed, NoiseSource::Rate),
            smooth_attitude_noise: SmoothNoise::new(Noise::new(seed, NoiseSource::SmoothAttitude)),
            smooth_rate_noise: SmoothNoise::new(Noise::new(seed, NoiseSource::SmoothRate)),
            attitude: AttitudeError::None,
            rate: Vector::zeros(),
            white_noise: Vector::zeros(),
            bias: Vector::zeros(),
            bias_drift: Vector::zeros(),
            random_walk_noise: [NoiseSource::AngleWalk, NoiseSource::BiasWalk].map(|source| Noise::new(seed, source)),
            flicker: FlickerNoise::new(Noise::new(seed, NoiseSource::BiasInstability)),
            seed,
            sampled: Vec::new(),
        }
    }

    /// Draws the errors that do not depend on earlier steps: the quaternion and rate noise, and the constant bias.
    pub fn draw(&mut self, sensors: &Sensors, time: f64) {
        let phase = sensors.noise_rate * time;
        self.attitude = match sensors.noise {
            _ if sensors.quaternion_noise == 0.0 => AttitudeError::None,
            NoiseKind::Gaussian => {
                let draw = Vector4::from_fn(|_, _| self.attitude_noise.gaussian());
                AttitudeError::Added((sensors.quaternion_noise * draw).into())
            }
            NoiseKind::Smooth => {
                let v = sensors.quaternion_noise * self.smooth_attitude_noise.at(phase);
                let scalar = (1.0 - v.norm_squared()).max(0.0).sqrt();
                AttitudeError::Rotated(Rotation::new_normalize(Quaternion::from_parts(scalar, v)))
            }
        };
        let draw = match sensors.noise {
            _ if sensors.rate_noise == 0.0 => Vector::zeros(),
            NoiseKind::Gaussian => self.rate_noise.gaussian_vector(),
            NoiseKind::Smooth => self.smooth_rate_noise.at(phase),
        };
        self.rate = sensors.rate_bias + sensors.rate_noise * draw;
        self.bias = sensors.rate_bias;
    }

    /// Adds the gyro's random walks and flicker noise, after [`Self::draw`]. `length` is the step's length, s.
    pub fn draw_gyro_drift(&mut self, sensors: &Sensors, length: f64) {
        // The mean over a step, which has the right variance for a step of any length (Markley and Crassidis 2014).
        let GyroNoise { angle, bias } = sensors.gyro_noise;
        let before = self.bias_drift;
        let [white_noise, walk] = self.random_walk_noise.each_mut().map(Noise::gaussian_vector);
        self.bias_drift += bias * length.sqrt() * walk;
        self.white_noise = (angle * angle / length + bias * bias * length / 12.0).sqrt() * white_noise;
        self.rate += 0.5 * (before + self.bias_drift) + self.white_noise;
        self.bias += before;
        if sensors.gyro_errors.bias_instability > 0.0 {
            let flicker = sensors.gyro_errors.bias_instability * self.flicker.advance(length);
            self.rate += flicker;
            self.bias += flicker;
        }
    }

    /// Draws the errors of the sampled sensors that are due in this step.
    pub fn draw_sampled(&mut self, sensors: &Sensors, step: u64) {
        self.sampled.resize_with(sensors.slot_count(), || None);
        for sensor in &sensors.sampled {
            let error = self.sampled[sensor.slot()].get_or_insert_with(|| MeasurementError {
                noise: Noise::with_index(self.seed, sensor.kind.info().noise_source, sensor.index),
                draw: Vector::zeros(),
            });
            if step.is_multiple_of(sensor.stride) {
                error.draw = error.noise.gaussian_vector();
            }
        }
    }

    /// The draw of the sampled sensor in this slot.
    pub(super) fn of_slot(&self, slot: usize) -> Vector {
        self.sampled[slot].as_ref().map_or(Vector::zeros(), |error| error.draw)
    }

    #[inline]
    pub fn are_zero(&self) -> bool {
        matches!(self.attitude, AttitudeError::None) && is_zero(&self.rate)
    }

    #[inline]
    pub fn measure_attitude(&self, attitude: &Rotation) -> Rotation {
        match &self.attitude {
            AttitudeError::None => *attitude,
            AttitudeError::Added(error) => Rotation::new_normalize(attitude.quaternion() + error),
            AttitudeError::Rotated(error) => attitude * error,
        }
    }

    pub fn measure_rate(&self, rate: &Vector) -> Vector {
        rate + self.rate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn errors(noise: NoiseKind) -> Vec<(Vector, Vector)> {
        let sensors = Sensors {
            noise,
            quaternion_noise: 0.01,
            rate_noise: 0.002,
            noise_rate: 3.0,
            rate_bias: Vector::zeros(),
            gyro_noise: GyroNoise::default(),
            gyro_errors: Default::default(),
            is_gyro_working: true,
            sampled: Vec::new(),
        };
        let mut errors = SensorErrors::new(1);
        let draw = |step| {
            errors.draw(&sensors, f64::from(step) * 0.01);
            (errors.measure_attitude(&Rotation::identity()).imag(), errors.measure_rate(&Vector::zeros()))
        };
        (0..20_000).map(draw).collect()
    }

    #[test]
    fn gaussian_noise_has_the_stated_standard_deviation_on_each_component() {
        let errors = errors(NoiseKind::Gaussian);
        let count = 3.0 * errors.len() as f64;
        let attitude = (errors.iter().map(|(v, _)| v.norm_squared()).sum::<f64>() / count).sqrt();
        let rate = (errors.iter().map(|(_, v)| v.norm_squared()).sum::<f64>() / count).sqrt();
        assert!((attitude / 0.01 - 1.0).abs() < 0.02 && (rate / 0.002 - 1.0).abs() < 0.02);
    }

    #[test]
    fn smooth_noise_keeps_within_its_bounds_on_size_and_rate() {
        let errors = errors(NoiseKind::Smooth);
        assert!(errors.iter().any(|(attitude, _)| attitude.norm() > 0.004));
        for pair in errors.windows(2) {
            assert!(pair[0].0.norm() <= 0.01 && pair[0].1.norm() <= 0.002);
            assert!((pair[1].0 - pair[0].0).norm() / 0.01 <= 0.01 * 3.0);
            assert!((pair[1].1 - pair[0].1).norm() / 0.01 <= 0.002 * 3.0);
        }
    }
}
