//! Rotations, their representations and moving frames. `docs/conventions.md` has the notation.

mod derivatives;
mod euler;
mod frame;
pub mod inertia;
mod representation;

pub use derivatives::WithDerivatives;
pub use euler::EulerSequence;
pub use frame::{Frame, TrackingError};
pub use representation::{
    RotationError, angle_between, from_dcm, from_mrp, from_rounded_quaternion, from_small_rotation_vector,
    half_rotation, mrp, principal_angle, rotation_between, rotation_vector, rotation_vector_between,
};

pub type Vector = nalgebra::Vector3<f64>;
pub type Matrix = nalgebra::Matrix3<f64>;
/// A Hamilton quaternion that takes body components to those of the parent frame.
pub type Rotation = nalgebra::UnitQuaternion<f64>;

/// Replaces a negligibly small value by zero. A run that converges exactly would otherwise decay into subnormal
/// numbers, which are many times slower.
#[inline(always)]
pub fn flush_to_zero(value: f64) -> f64 {
    if value.abs() < 1e-70 { 0.0 } else { value }
}

/// The same test as `== Vector::zeros()`, with one branch in place of six.
#[inline(always)]
pub fn is_zero(v: &Vector) -> bool {
    (v.x.to_bits() | v.y.to_bits() | v.z.to_bits()) << 1 == 0
}
