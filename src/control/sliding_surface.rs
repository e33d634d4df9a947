//! The sliding surface s = δω + αε = 0, on which the attitude error decays whatever the inertia is.

use crate::attitude::{TrackingError, Vector};
use crate::quantity::{Param, Unit};

pub const ALPHA: Param = Param::new(
    "alpha",
    "surface slope",
    "Slope of the sliding surface, which sets how fast the error decays on it. Raise it to slew faster.",
)
.symbol("α")
.positive(Unit::PER_SECOND);

pub const SURFACE: &str = r"`s` = `\delta\omega` + `\alpha``\varepsilon`";

/// s = δω + αε
pub fn sliding_variable(alpha: f64, error: &TrackingError) -> Vector {
    error.rate + alpha * error.vector()
}
