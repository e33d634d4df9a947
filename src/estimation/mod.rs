//! From sensors to what a law is told. A new estimator is one file and one line below.

mod belief;
mod complementary;
mod fixes;
mod gyro;
mod mekf;
mod navigator;
mod quest;
mod readouts;
mod svd;
mod triad;

use std::fmt::Debug;
use std::sync::Arc;

use belief::Belief;
pub use fixes::Coast;
use fixes::Fixes;
pub use navigator::{Navigator, Tick};
pub use readouts::{BIAS, KNOWLEDGE, KNOWLEDGE_SIGMA, SENSED, TRUE_BIAS, readings};

use crate::attitude::Rotation;
use crate::plant::Sensors;
use crate::plant::sensors::Walks;
use crate::quantity::{Keys, choices};

/// Between fixes, every one follows the gyro. They differ in what they make of a fix.
pub trait Estimator: Debug + Send + Sync {
    /// `step` is the scene's, s.
    fn read(keys: &mut impl Keys, sensors: &Sensors, step: f64) -> Self
    where
        Self: Sized;

    /// It is called when any of the fixes is new.
    fn correct(&self, belief: &mut Belief, fixes: &Fixes);

    /// What it takes the gyro's noise to be.
    fn assumed(&self, actual: Walks) -> Walks {
        actual
    }

    fn needs_fixes(&self) -> bool {
        true
    }
}

/// An estimator as a scene has it.
#[derive(Clone, Debug)]
pub struct Estimation {
    pub estimator: Arc<dyn Estimator>,
    /// Of the first estimate, in body axes.
    pub first_error: Rotation,
    /// About each axis, rad.
    pub first_sigma: f64,
    /// rad/s
    pub first_bias_sigma: f64,
}

macro_rules! estimators {
    ($($word:literal => $variant:ident($estimator:ty),)+) => {
        choices! { pub enum EstimatorKind { $($variant = $word),+ } }

        impl EstimatorKind {
            pub fn read(self, keys: &mut impl Keys, sensors: &Sensors, step: f64) -> Arc<dyn Estimator> {
                match self { $(Self::$variant => Arc::new(<$estimator>::read(keys, sensors, step))),+ }
            }
        }
    };
}

estimators! {
    "mekf" => Mekf(mekf::Mekf),
    "gyro" => Gyro(gyro::DeadReckoning),
    "triad" => Triad(triad::Triad),
    "quest" => Quest(quest::Quest),
    "complementary" => Complementary(complementary::Complementary),
    "svd" => Svd(svd::Svd),
}
