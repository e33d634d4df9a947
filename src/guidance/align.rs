//! Two body axes, each pointed at something: the first exactly, and the second as nearly as can be.

use crate::attitude::{Frame, Moving, Rotation, Vector};
use crate::plant::{Environment, Sight};

/// Within this sine of the first direction, the second would whip the frame round. It is that of 2°.
const CLOSE: f64 = 0.0349;

#[derive(Clone, Debug, PartialEq)]
pub struct Align {
    pub sights: [Sight; 2],
    /// Of the body, in the frame whose x is the first axis, and whose xy plane holds the second.
    mounting: Rotation,
}

impl Align {
    /// The axes are unit vectors in body axes. `None` if they are parallel.
    pub fn new([first, second]: [Vector; 2], sights: [Sight; 2]) -> Option<Self> {
        let across = first.cross(&second).try_normalize(1e-6)?.cross(&first);
        let mounting = Frame::of_axes(Moving::still(first), Moving::still(across)).attitude.inverse();
        Some(Self { sights, mounting })
    }

    pub fn at(&self, around: &Environment) -> Frame {
        let [first, second] = self.sights.each_ref().map(|sight| sight.moving(around));
        let across = eased(second.across(&first), &first, around).unit();
        Frame::of_axes(first, across).then(&Frame::fixed(self.mounting))
    }
}

/// Pushed smoothly away from zero, so that the frame swings round at a finite rate as the directions pass each other.
fn eased(across: Moving, first: &Moving, around: &Environment) -> Moving {
    let closeness = Moving::still(1.0) - across.dot(&across) * CLOSE.powi(-2);
    if closeness.value <= 0.0 {
        return across;
    }
    // Most directions move in the orbit's plane, so its normal is the way round.
    let ways = around.place.iter().map(|place| place.orbit.normal()).chain([Vector::z()]);
    let way = { ways }.find(|way| way.dot(&first.value).abs() < 0.9).unwrap_or(Vector::x());
    let side = if way.dot(&across.value) < -1e-9 { -1.0 } else { 1.0 };
    across + Moving::still(way).across(first).unit() * (closeness * closeness * closeness) * (0.5 * CLOSE * side)
}
