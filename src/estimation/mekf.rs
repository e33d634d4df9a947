//! The multiplicative extended Kalman filter, for the attitude and the gyro's bias (Lefferts, Markley and Shuster 1982).

use super::{Belief, Estimator, Fixes, quest};
use crate::attitude::Matrix;
use crate::plant::Sensors;
use crate::plant::sensors::Walks;
use crate::quantity::{Keys, Param, Unit};

/// With a σ above this, a linear update cannot be trusted, rad.
const LOST: f64 = 0.2;

const ANGLE_WALK: Param = Param::new(
    "angle_random_walk",
    "assumed angle random walk",
    "What the filter is told, in place of the gyro's own figure. Raise it to trust the fixes more.",
)
.symbol("σ_v")
.non_negative(Unit::ANGLE_WALK);
const BIAS_WALK: Param = Param::new(
    "bias_random_walk",
    "assumed bias random walk",
    "What the filter is told, in place of the gyro's own figure. Raise it to follow a changing bias sooner.",
)
.symbol("σ_u")
.non_negative(Unit::BIAS_WALK);
const NOISE_FACTOR: Param = Param::new(
    "noise_factor",
    "assumed sensor noise",
    "The filter is told this times each sensor's noise. Lower it, and its errors leave its own 3σ.",
)
.positive(Unit::NONE);

#[derive(Debug)]
pub struct Mekf {
    angle_walk: Option<f64>,
    bias_walk: Option<f64>,
    noise_factor: f64,
}

impl Estimator for Mekf {
    fn read(keys: &mut impl Keys, sensors: &Sensors, _: f64) -> Self {
        Self {
            noise_factor: keys.number(&NOISE_FACTOR, 1.0),
            angle_walk: keys.optional(&ANGLE_WALK, sensors.walks.angle.max(1e-6)),
            bias_walk: keys.optional(&BIAS_WALK, sensors.walks.bias.max(1e-9)),
        }
    }

    fn assumed(&self, actual: Walks) -> Walks {
        Walks { angle: self.angle_walk.unwrap_or(actual.angle), bias: self.bias_walk.unwrap_or(actual.bias) }
    }

    /// K = PHᵀ(HPHᵀ + R)⁻¹
    fn correct(&self, belief: &mut Belief, fixes: &Fixes) {
        if let Some(solution) = (belief.sigma().max() > LOST).then(|| quest::solve(fixes)).flatten() {
            return belief.restart(&solution);
        }
        for fix in fixes.fresh() {
            let mut residual = fix.against(&belief.attitude);
            residual.variance *= self.noise_factor.powi(2);
            let h = residual.sensitivity();
            let spread = h * belief.covariance * h.transpose() + residual.variance * residual.seen;
            // What a direction cannot see is filled in, so that there is an inverse. It adds nothing to K.
            if let Some(whole) = (spread + spread.trace() * (Matrix::identity() - residual.seen)).cholesky() {
                belief.correct(&whole.solve(&(h * belief.covariance)).transpose(), &residual);
            }
        }
    }
}
