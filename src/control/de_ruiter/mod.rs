//! Tracking with guaranteed bounds on the error (de Ruiter 2013). `analysis::guarantees` computes the bounds.

mod bounded_adaptive;
mod bounded_tracking;

pub use bounded_adaptive::{BoundedAdaptive, ModelParameters};
pub use bounded_tracking::BoundedTracking;

use super::TypicalScales;
use crate::attitude::{Matrix, TrackingError, Vector};
use crate::quantity::{KeyReader, Param, Unit};

const PAPER: &str = "de Ruiter (2013)";

const LAMBDA: Param = Param::new(
    "lambda",
    "surface slope",
    "Slope of the sliding surface, which sets how fast the attitude error decays once s is small. \
     Raise it to slew faster; the bound then needs a larger K.",
)
.symbol("Λ")
.positive(Unit::PER_SECOND);

const SURFACE: &str = r"`s` = `\delta\omega` + `\Lambda``\varepsilon`";

/// The filtered error that both laws drive towards zero.
#[derive(Clone, Debug, PartialEq)]
pub struct SlidingSurface {
    pub lambda: Matrix,
}

impl SlidingSurface {
    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self { lambda: keys.symmetric(&LAMBDA, Matrix::from_diagonal_element(1.5 * scales.bandwidth)) }
    }

    /// s = δω + Λε
    fn sliding_variable(&self, error: &TrackingError) -> Vector {
        error.rate + self.lambda * error.vector()
    }
}
