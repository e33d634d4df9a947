//! Attitude determination: from sensor measurements to the attitude and rate that a control law receives.
//!
//! To add an estimator, write one file, declare its module here, and add a line to the `estimators!` list.

mod complementary;
mod dead_reckoning;
mod determination;
mod estimate;
mod measurements;
mod mekf;
mod quest;
mod readouts;
mod svd;
mod triad;

use std::fmt::Debug;
use std::sync::Arc;

pub use determination::AttitudeDetermination;
use estimate::Estimate;
use measurements::Measurements;
pub use measurements::Outage;
pub use readouts::{GYRO_BIAS, KNOWLEDGE_ERROR, KNOWLEDGE_ERROR_SIGMA, readout_columns};
#[cfg(feature = "gui")]
pub use readouts::{MEASURED_DIRECTIONS, TRUE_GYRO_BIAS};

use crate::attitude::Rotation;
use crate::plant::Sensors;
use crate::plant::sensors::GyroNoise;
use crate::quantity::{KeyReader, choices};

/// An attitude estimator. All of them propagate on the gyro, and they differ only in the measurement update.
pub trait Estimator: Debug + Send + Sync {
    /// Reads the estimator's keys. `step` is the simulation step, s.
    fn read(keys: &mut impl KeyReader, sensors: &Sensors, step: f64) -> Self
    where
        Self: Sized;

    /// The measurement update. It is called in each step in which at least one measurement is new.
    fn correct(&self, estimate: &mut Estimate, measurements: &Measurements);

    /// The gyro noise that the estimator assumes, given the actual noise.
    fn assumed_gyro_noise(&self, actual: GyroNoise) -> GyroNoise {
        actual
    }

    /// Whether the estimator uses measurements, so that a lack of them is reported as an [`Outage`].
    fn needs_measurements(&self) -> bool {
        true
    }
}

/// An estimator with its initial conditions, as a scene configures it.
#[derive(Clone, Debug)]
pub struct EstimatorConfig {
    pub estimator: Arc<dyn Estimator>,
    /// The rotation from the true attitude to the initial estimate, in body axes.
    pub initial_error: Rotation,
    /// Initial standard deviation of the attitude error about each axis, rad.
    pub initial_sigma: f64,
    /// Initial standard deviation of the gyro bias error on each axis, rad/s.
    pub initial_bias_sigma: f64,
}

macro_rules! estimators {
    ($($word:literal => $variant:ident($estimator:ty),)+) => {
        choices! { pub enum EstimatorKind { $($variant = $word),+ } }

        impl EstimatorKind {
            pub fn read(self, keys: &mut impl KeyReader, sensors: &Sensors, step: f64) -> Arc<dyn Estimator> {
                match self { $(Self::$variant => Arc::new(<$estimator>::read(keys, sensors, step))),+ }
            }
        }
    };
}

estimators! {
    "mekf" => Mekf(mekf::Mekf),
    "gyro" => Gyro(dead_reckoning::DeadReckoning),
    "triad" => Triad(triad::Triad),
    "quest" => Quest(quest::Quest),
    "complementary" => Complementary(complementary::Complementary),
    "svd" => Svd(svd::Svd),
}
