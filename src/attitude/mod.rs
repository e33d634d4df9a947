//! Rotations, their representations and moving frames. `docs/conventions.md` has the notation.

mod euler;
mod frame;
pub mod inertia;
mod representation;

pub use euler::EulerSequence;
pub use frame::{Frame, TrackingError};
pub use representation::{angle_between, from_mrp, mrp, principal_angle, rotation_vector, turn_between};

pub type Vector = nalgebra::Vector3<f64>;
pub type Matrix = nalgebra::Matrix3<f64>;
/// A Hamilton quaternion that turns body components into those of the parent frame.
pub type Rotation = nalgebra::UnitQuaternion<f64>;
