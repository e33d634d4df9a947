//! The attitude sensor and the gyro.

use std::f64::consts::TAU;

use nalgebra::{Quaternion, Vector4};

use super::{Noise, Source};
use crate::attitude::{Rotation, Vector};
use crate::quantity::choices;

choices! {
    pub enum NoiseKind {
        /// White, with a standard deviation on each component.
        Gaussian = "gaussian",
        /// Bounded in norm and in rate, as de Ruiter's theorems need.
        Smooth = "smooth",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sensors {
    pub noise: NoiseKind,
    pub quaternion_noise: f64,
    pub rate_noise: f64,
    /// The highest frequency in smooth noise, rad/s.
    pub noise_rate: f64,
    pub rate_bias: Vector,
}

/// The errors of the present step, which every craft in a scene shares.
pub struct SensorErrors {
    attitude_noise: Noise,
    rate_noise: Noise,
    attitude_waves: Waves,
    rate_waves: Waves,
    attitude: AttitudeError,
    rate: Vector,
}

enum AttitudeError {
    None,
    Added(Quaternion<f64>),
    Turned(Rotation),
}

impl SensorErrors {
    pub fn new(seed: u64) -> Self {
        Self {
            attitude_noise: Noise::new(seed, Source::Attitude),
            rate_noise: Noise::new(seed, Source::Rate),
            attitude_waves: Waves::new(Noise::new(seed, Source::SmoothAttitude)),
            rate_waves: Waves::new(Noise::new(seed, Source::SmoothRate)),
            attitude: AttitudeError::None,
            rate: Vector::zeros(),
        }
    }

    pub fn draw(&mut self, sensors: &Sensors, time: f64) {
        let phase = sensors.noise_rate * time;
        self.attitude = match sensors.noise {
            _ if sensors.quaternion_noise == 0.0 => AttitudeError::None,
            NoiseKind::Gaussian => {
                let draw = Vector4::from_fn(|_, _| self.attitude_noise.gaussian());
                AttitudeError::Added((sensors.quaternion_noise * draw).into())
            }
            NoiseKind::Smooth => {
                let v = sensors.quaternion_noise * self.attitude_waves.at(phase);
                let scalar = (1.0 - v.norm_squared()).max(0.0).sqrt();
                AttitudeError::Turned(Rotation::new_normalize(Quaternion::from_parts(scalar, v)))
            }
        };
        let draw = match sensors.noise {
            _ if sensors.rate_noise == 0.0 => Vector::zeros(),
            NoiseKind::Gaussian => Vector::from_fn(|_, _| self.rate_noise.gaussian()),
            NoiseKind::Smooth => self.rate_waves.at(phase),
        };
        self.rate = sensors.rate_bias + sensors.rate_noise * draw;
    }

    pub fn are_perfect(&self) -> bool {
        matches!(self.attitude, AttitudeError::None) && self.rate == Vector::zeros()
    }

    pub fn measure_attitude(&self, attitude: &Rotation) -> Rotation {
        match &self.attitude {
            AttitudeError::None => *attitude,
            AttitudeError::Added(error) => Rotation::new_normalize(attitude.quaternion() + error),
            AttitudeError::Turned(error) => attitude * error,
        }
    }

    pub fn measure_rate(&self, rate: &Vector) -> Vector {
        rate + self.rate
    }
}

/// The mean of unit vectors that each swing at no more than unit frequency: ‖v‖ ≤ 1 and ‖v′‖ ≤ 1.
struct Waves([Wave; 4]);

struct Wave {
    direction: Vector,
    frequency: f64,
    phase: f64,
}

impl Waves {
    fn new(mut noise: Noise) -> Self {
        Self(std::array::from_fn(|_| Wave {
            direction: noise.direction(),
            frequency: 0.1 + 0.9 * noise.fraction(),
            phase: TAU * noise.fraction(),
        }))
    }

    fn at(&self, phase: f64) -> Vector {
        let sum: Vector = self.0.iter().map(|wave| wave.direction * (wave.frequency * phase + wave.phase).sin()).sum();
        sum / self.0.len() as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn errors(noise: NoiseKind) -> Vec<(Vector, Vector)> {
        let sensors =
            Sensors { noise, quaternion_noise: 0.01, rate_noise: 0.002, noise_rate: 3.0, rate_bias: Vector::zeros() };
        let mut errors = SensorErrors::new(1);
        let draw = |step| {
            errors.draw(&sensors, f64::from(step) * 0.01);
            (errors.measure_attitude(&Rotation::identity()).imag(), errors.measure_rate(&Vector::zeros()))
        };
        (0..20_000).map(draw).collect()
    }

    #[test]
    fn gaussian_noise_has_the_stated_deviation_on_each_component() {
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
