//! Euler's equation as Y_f θ = u_f, in the six inertia parameters θ. A low-pass filter on both sides keeps gyro noise out of
//! the angular acceleration.

use nalgebra::Matrix3x6;

use super::LawInput;
use crate::attitude::{Vector, flush_to_zero, inertia};
use crate::quantity::{Param, Unit};

pub const FILTER_RATE: Param = Param::new(
    "filter_rate",
    "filter rate",
    "Corner frequency of the low-pass filter on the estimator's data. \
     Raise it to converge sooner, with more gyro noise.",
)
.symbol("σ")
.positive(Unit::PER_SECOND);

#[derive(Clone, Default)]
pub struct FilteredRegressor {
    /// Y_f
    pub regressor: Matrix3x6<f64>,
    /// u_f
    pub torque: Vector,
    last_rate: Option<Vector>,
}

impl FilteredRegressor {
    /// Takes in the last control period. Returns false at the first call, when there has been none.
    pub fn update(&mut self, filter_rate: f64, input: &LawInput) -> bool {
        let rate = input.error.body_rate;
        let Some(last_rate) = self.last_rate.replace(rate) else { return false };
        // Y = L(ω̇) + ω×L(ω), as its mean over the period.
        let regressor = inertia::product_regressor(&((rate - last_rate) / input.period))
            + 0.5 * (inertia::gyroscopic_regressor(&rate) + inertia::gyroscopic_regressor(&last_rate));
        let blend = -(-filter_rate * input.period).exp_m1();
        self.regressor.zip_apply(&regressor, |old, new| *old = flush_to_zero(*old + blend * (new - *old)));
        self.torque.zip_apply(&input.last_torque, |old, new| *old = flush_to_zero(*old + blend * (new - *old)));
        true
    }
}
