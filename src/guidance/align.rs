//! Two-axis (align and constrain) pointing: the primary body axis points exactly, and the secondary is a best fit.

use crate::attitude::{Frame, Rotation, Vector, WithDerivatives};
use crate::plant::{Direction, Environment};

/// sin 2°. When the two directions are closer to parallel than this, the exact frame would rotate too fast.
const MIN_SEPARATION_SINE: f64 = 0.0349;

#[derive(Clone, Debug, PartialEq)]
pub struct Align {
    /// The primary and secondary directions to point at.
    pub directions: [Direction; 2],
    /// The body's attitude in the frame whose x is the primary axis, and whose xy plane holds the secondary axis.
    mounting: Rotation,
}

impl Align {
    /// The axes are unit vectors in body axes. `None` if they are parallel.
    pub fn new([first, second]: [Vector; 2], directions: [Direction; 2]) -> Option<Self> {
        let across = first.cross(&second).try_normalize(1e-6)?.cross(&first);
        let mounting =
            Frame::from_axes(WithDerivatives::constant(first), WithDerivatives::constant(across)).attitude.inverse();
        Some(Self { directions, mounting })
    }

    pub fn at(&self, environment: &Environment) -> Frame {
        let [first, second] = self.directions.each_ref().map(|direction| direction.with_derivatives(environment));
        let across = regularized(second.perpendicular_to(&first), &first, environment).unit();
        Frame::from_axes(first, across).then(&Frame::fixed(self.mounting))
    }
}

/// Keeps `across`, the secondary direction's part perpendicular to the primary, smoothly away from zero.
/// The frame then rotates at a finite rate as the two directions pass each other.
fn regularized(across: WithDerivatives, first: &WithDerivatives, environment: &Environment) -> WithDerivatives {
    let closeness = WithDerivatives::constant(1.0) - across.dot(&across) * MIN_SEPARATION_SINE.powi(-2);
    if closeness.value <= 0.0 {
        return across;
    }
    // Most directions move in the orbit's plane, so the offset is along the orbit normal if possible.
    let candidates = environment.orbit_state.iter().map(|orbit_state| orbit_state.orbit.normal()).chain([Vector::z()]);
    let sideways = { candidates }.find(|sideways| sideways.dot(&first.value).abs() < 0.9).unwrap_or(Vector::x());
    let side = if sideways.dot(&across.value) < -1e-9 { -1.0 } else { 1.0 };
    across
        + WithDerivatives::constant(sideways).perpendicular_to(first).unit()
            * (closeness * closeness * closeness)
            * (0.5 * MIN_SEPARATION_SINE * side)
}
