//! Pointing on the two-sphere (Ramp and Papadopoulos 2015).

mod two_sphere;

pub use two_sphere::{PointingError, TwoSphere};
