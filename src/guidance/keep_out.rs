//! Keep-out cones.

use crate::attitude::{Vector, angle_between};
use crate::plant::{Direction, Environment};

/// A cone that the boresight must not enter.
#[derive(Debug)]
pub struct KeepOut {
    pub name: String,
    /// The cone's axis.
    pub axis: Direction,
    /// The cone's half angle, rad.
    pub half_angle: f64,
}

impl KeepOut {
    /// Whether the boresight, given in inertial axes, is inside the cone.
    pub fn contains(&self, boresight: &Vector, environment: &Environment) -> bool {
        angle_between(boresight, &self.axis.unit_inertial(environment)) < self.half_angle
    }
}
