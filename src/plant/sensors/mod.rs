//! The sensors as a scene has them, their errors, and what they tell a law.

mod errors;
mod senses;
mod waves;

pub use errors::SensorErrors;
pub use senses::{Known, Senses};

use super::Sight;
use crate::attitude::Vector;
use crate::quantity::choices;

pub const MOST_VECTORS: usize = 8;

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
    pub walks: Walks,
    /// Otherwise it reads zero.
    pub gyro_works: bool,
    pub star_tracker: Option<Sampled>,
    pub vectors: Vec<VectorSensor>,
}

/// A gyro's noise, as densities.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Walks {
    /// σ_v, rad/√s
    pub angle: f64,
    /// σ_u, rad/s^1.5
    pub bias: f64,
}

/// A sensor that is read now and then.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampled {
    /// σ about each axis, rad.
    pub noise: f64,
    /// It is read every this many steps.
    pub stride: u64,
    pub works: bool,
}

/// It measures one direction in body axes.
#[derive(Clone, Debug, PartialEq)]
pub struct VectorSensor {
    pub sight: Sight,
    pub sampled: Sampled,
}

impl Sensors {
    /// Whether all that a craft knows follows from its true state and this step's errors.
    pub fn are_memoryless(&self) -> bool {
        self.walks == Walks::default() && self.gyro_works && self.star_tracker.is_none() && self.vectors.is_empty()
    }

    /// With the noise that is drawn for each step counted as a density.
    pub fn all_walks(&self, step: f64) -> Walks {
        Walks { angle: self.walks.angle.hypot(self.rate_noise * step.sqrt()), ..self.walks }
    }

    /// The plain attitude sensor, if it has noise. A quaternion moves by half of an angle.
    pub fn plain(&self) -> Option<Sampled> {
        (self.quaternion_noise > 0.0).then_some(Sampled { noise: 2.0 * self.quaternion_noise, stride: 1, works: true })
    }

    /// Each that tells an estimator of the attitude.
    pub fn aids(&self) -> impl Iterator<Item = Sampled> {
        self.star_tracker.into_iter().chain(self.plain()).chain(self.vectors.iter().map(|sensor| sensor.sampled))
    }
}
