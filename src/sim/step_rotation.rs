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

    /// The fraction of the step at which a boresight that starts outside a cone enters it, if it does.
    pub fn cone_entry_fraction(
        &self,
        boresight_body: &Vector,
        cone_axis_inertial: &Vector,
        half_angle: f64,
    ) -> Option<f64> {
        // The cone's axis, in the body axes at the start of the step.
        let cone_axis = self.start.inverse_transform_vector(cone_axis_inertial);
        let end_rate_times_step = 2.0 * self.rotation - self.linear_term;
        // The rate is linear in time, so its norm is largest at one end, which bounds the angle swept.
        let max_travel = self.linear_term.norm().max(end_rate_times_step.norm());
        if !(0.0..max_travel).contains(&(angle_between(boresight_body, &cone_axis) - half_angle)) {
            return None;
        }
        let points = (16.0 * max_travel / half_angle).ceil().clamp(2.0, MAX_POINTS);
        (1..points as u32).map(|point| f64::from(point) / points).find(|fraction| {
            let rotation = *fraction * self.linear_term + fraction * fraction * (self.rotation - self.linear_term);
            angle_between(&(Rotation::from_scaled_axis(rotation) * boresight_body), &cone_axis) < half_angle
        })
    }
}
