//! Dead reckoning: the gyro alone, from a known start.

use super::{Belief, Estimator, Fixes};
use crate::plant::Sensors;
use crate::quantity::Keys;

#[derive(Debug)]
pub struct DeadReckoning;

impl Estimator for DeadReckoning {
    fn read(_: &mut impl Keys, _: &Sensors, _: f64) -> Self {
        Self
    }

    fn correct(&self, _: &mut Belief, _: &Fixes) {}

    fn needs_fixes(&self) -> bool {
        false
    }
}
