//! Smooth noise.

use std::f64::consts::TAU;

use crate::attitude::Vector;
use crate::plant::Noise;

/// The mean of unit vectors that each swing at no more than unit frequency: ‖v‖ ≤ 1 and ‖v′‖ ≤ 1.
pub struct Waves([Wave; 4]);

struct Wave {
    direction: Vector,
    frequency: f64,
    phase: f64,
}

impl Waves {
    pub fn new(mut noise: Noise) -> Self {
        Self(std::array::from_fn(|_| Wave {
            direction: noise.direction(),
            frequency: 0.1 + 0.9 * noise.fraction(),
            phase: TAU * noise.fraction(),
        }))
    }

    pub fn at(&self, phase: f64) -> Vector {
        let sum: Vector = self.0.iter().map(|wave| wave.direction * (wave.frequency * phase + wave.phase).sin()).sum();
        sum / self.0.len() as f64
    }
}
