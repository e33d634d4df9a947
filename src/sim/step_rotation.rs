//! Interpolates the attitude within a step, so that the boresight cannot cross a keep-out cone undetected.

use crate::attitude::{Rotation, Vector, angle_between};
use crate::plant::State;

/// The most points that are tested within one step.
const MAX_POINTS: f64 = 1024.0;

/// One step's rotation, as a rotation vector that is quadratic in time: the motion under a constant torque.
pub struct StepRotation {
    start: Rotation,
    /// ωΔt at the start, in body axes.
    linear_term: Vector,
    /// The rotation vector of the whole step, in body axes.
    rotation: Vector,
}

impl StepRotation {
    pub fn new(from: &State, to: &State, step: f64) -> Self {
        Self {
            start: from.attitude,
            linear_term: from.rate * step,
            rotation: (from.attitude.inverse() * to.attitude).scaled_axis(),
        }
    }

    /// The fraction of the step at which a boresight that starts outside a cone enters it. `axis` is in inertial axes.
    pub fn crossing(&self, boresight: &Vector, axis: &Vector, half_angle: f64) -> Option<f64> {
        let axis = self.start.inverse_transform_vector(axis);
        let max_travel = self.linear_term.norm().max((2.0 * self.rotation - self.linear_term).norm());
        if !(0.0..max_travel).contains(&(angle_between(boresight, &axis) - half_angle)) {
            return None;
        }
        let points = (16.0 * max_travel / half_angle).ceil().clamp(2.0, MAX_POINTS);
        (1..points as u32).map(|point| f64::from(point) / points).find(|fraction| {
            let rotation = *fraction * self.linear_term + fraction * fraction * (self.rotation - self.linear_term);
            angle_between(&(Rotation::from_scaled_axis(rotation) * boresight), &axis) < half_angle
        })
    }
}
