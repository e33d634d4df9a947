//! Smooth noise, which is bounded in magnitude and in rate.

use std::f64::consts::TAU;

use crate::attitude::Vector;
use crate::plant::Noise;

/// The mean of four sinusoids along unit vectors, each of at most unit frequency, so that ‖v‖ ≤ 1 and ‖v′‖ ≤ 1.
pub struct SmoothNoise([Wave; 4]);

struct Wave {
    direction: Vector,
    frequency: f64,
    phase: f64,
}

impl SmoothNoise {
    pub fn new(mut noise: Noise) -> Self {
        Self(std::array::from_fn(|_| Wave {
            direction: noise.direction(),
            frequency: 0.1 + 0.9 * noise.unit_uniform(),
            phase: TAU * noise.unit_uniform(),
        }))
    }

    /// The noise at `phase`, which is the time multiplied by the highest frequency, rad.
    pub fn at(&self, phase: f64) -> Vector {
        let sum: Vector = self.0.iter().map(|wave| wave.direction * (wave.frequency * phase + wave.phase).sin()).sum();
        sum / self.0.len() as f64
    }
}
