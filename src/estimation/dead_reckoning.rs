//! Dead reckoning: propagation on the gyro alone, from the initial estimate.

use super::{Estimate, Estimator, Measurements};
use crate::plant::Sensors;
use crate::quantity::KeyReader;

#[derive(Debug)]
pub struct DeadReckoning;

impl Estimator for DeadReckoning {
    fn read(_: &mut impl KeyReader, _: &Sensors, _: f64) -> Self {
        Self
    }

    fn correct(&self, _: &mut Estimate, _: &Measurements) {}

    fn needs_measurements(&self) -> bool {
        false
    }
}
