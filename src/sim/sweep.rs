//! The attitude between two steps, so that the boresight cannot cross a keep-out cone unseen.

use crate::attitude::{Rotation, Vector, angle_between};
use crate::plant::State;

/// Of the points that are tested within one step.
const MAX_POINTS: f64 = 1024.0;

/// One step's turn, as a rotation vector that is quadratic in time: the motion under a constant torque.
pub struct Sweep {
    start: Rotation,
    /// ωΔt at the start, in body axes.
    coasting: Vector,
    /// The whole turn, in body axes.
    turn: Vector,
}

impl Sweep {
    pub fn new(from: &State, to: &State, step: f64) -> Self {
        Self {
            start: from.attitude,
            coasting: from.rate * step,
            turn: (from.attitude.inverse() * to.attitude).scaled_axis(),
        }
    }

    /// The share of the step at which a boresight that starts outside a cone enters it. `axis` is in inertial axes.
    pub fn crossing(&self, boresight: &Vector, axis: &Vector, half_angle: f64) -> Option<f64> {
        let axis = self.start.inverse_transform_vector(axis);
        let reach = self.coasting.norm().max((2.0 * self.turn - self.coasting).norm());
        if !(0.0..reach).contains(&(angle_between(boresight, &axis) - half_angle)) {
            return None;
        }
        let points = (16.0 * reach / half_angle).ceil().clamp(2.0, MAX_POINTS);
        (1..points as u32).map(|point| f64::from(point) / points).find(|share| {
            let turn = *share * self.coasting + share * share * (self.turn - self.coasting);
            angle_between(&(Rotation::from_scaled_axis(turn) * boresight), &axis) < half_angle
        })
    }
}
