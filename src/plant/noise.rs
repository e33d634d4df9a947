//! Seeded noise. Each source has its own stream, so changing one never changes another.

use rand::{RngExt, SeedableRng};
use rand_distr::{StandardNormal, UnitSphere};
use rand_pcg::Pcg64;

use crate::attitude::Vector;

#[derive(Clone, Copy)]
pub enum Source {
    Attitude = 1,
    Rate,
    SmoothAttitude,
    SmoothRate,
    Actuator,
    Disturbance,
    Study,
}

pub struct Noise(Pcg64);

impl Noise {
    pub fn new(seed: u64, source: Source) -> Self {
        let scene = Pcg64::seed_from_u64(seed).random::<u64>();
        Self(Pcg64::seed_from_u64(scene ^ source as u64))
    }

    pub fn gaussian(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// In [0, 1).
    pub fn fraction(&mut self) -> f64 {
        self.0.random()
    }

    /// Each component uniform in [−1, 1).
    pub fn uniform(&mut self) -> Vector {
        Vector::from_fn(|_, _| 2.0 * self.fraction() - 1.0)
    }

    pub fn direction(&mut self) -> Vector {
        Vector::from(self.0.sample::<[f64; 3], _>(UnitSphere))
    }
}
