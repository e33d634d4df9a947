//! The multiplicative extended Kalman filter, for attitude and gyro bias (Lefferts, Markley and Shuster 1982).

use nalgebra::{Matrix6x3, Vector6};

use super::estimate::product;
use super::{Estimate, Estimator, Measurements, quest};
use crate::attitude::Matrix;
use crate::plant::Sensors;
use crate::plant::sensors::GyroNoise;
use crate::quantity::{KeyReader, Param, Unit};

/// Above this attitude σ the linearised update is unreliable, so the filter restarts from QUEST, rad.
const MAX_LINEAR_SIGMA: f64 = 0.2;

const ANGLE_WALK: Param = Param::new(
    "angle_random_walk",
    "assumed angle random walk",
    "The angle random walk that the filter assumes, in place of the gyro's true value. \
     Raise it to trust the attitude measurements more.",
)
.symbol("σ_v")
.non_negative(Unit::ANGLE_RANDOM_WALK);
const BIAS_WALK: Param = Param::new(
    "bias_random_walk",
    "assumed bias random walk",
    "The bias (rate) random walk that the filter assumes, in place of the gyro's true value. \
     Raise it to track a changing bias sooner.",
)
.symbol("σ_u")
.non_negative(Unit::RATE_RANDOM_WALK);
const NOISE_FACTOR: Param = Param::new(
    "noise_factor",
    "assumed sensor noise",
    "The sensor noise that the filter assumes, as a multiple of the true noise. \
     Lower it, and the errors exceed the filter's 3σ bounds.",
)
.positive(Unit::NONE);

#[derive(Debug)]
pub struct Mekf {
    angle_walk: Option<f64>,
    bias_walk: Option<f64>,
    noise_factor: f64,
}

impl Estimator for Mekf {
    fn read(keys: &mut impl KeyReader, sensors: &Sensors, _: f64) -> Self {
        Self {
            noise_factor: keys.number(&NOISE_FACTOR, 1.0),
            angle_walk: keys.optional(&ANGLE_WALK, sensors.gyro_noise.angle.max(1e-6)),
            bias_walk: keys.optional(&BIAS_WALK, sensors.gyro_noise.bias.max(1e-9)),
        }
    }

    fn assumed_gyro_noise(&self, actual: GyroNoise) -> GyroNoise {
        GyroNoise { angle: self.angle_walk.unwrap_or(actual.angle), bias: self.bias_walk.unwrap_or(actual.bias) }
    }

    /// Applies each new measurement in turn, with the Kalman gain K = PHᵀ(HPHᵀ + R)⁻¹, where H = [Π 0].
    fn correct(&self, estimate: &mut Estimate, measurements: &Measurements) {
        // The trace bounds every σ², and is quicker to find.
        let is_lost = estimate.attitude_covariance().trace() > MAX_LINEAR_SIGMA.powi(2)
            && estimate.sigma().max() > MAX_LINEAR_SIGMA;
        if let Some(solution) = is_lost.then(|| quest::solve(measurements)).flatten() {
            return estimate.reset_attitude(&solution);
        }
        for measurement in measurements.new_samples() {
            let mut residual = measurement.residual(&estimate.attitude);
            residual.variance *= self.noise_factor.powi(2);
            let projection = &residual.projection;
            let p_ht = product(&estimate.covariance.fixed_columns::<3>(0).into_owned(), projection);
            let innovation_covariance =
                product(projection, &p_ht.fixed_rows::<3>(0).into_owned()) + residual.variance * projection;
            // For a vector measurement the matrix is singular along the measured direction. A term is added on that
            // axis to make it invertible, which does not change K.
            let invertible = innovation_covariance + innovation_covariance.trace() * (Matrix::identity() - projection);
            if let Some(gain) = times_inverse(&p_ht, &invertible) {
                estimate.correct(&gain, &residual);
            }
        }
    }
}

/// BS⁻¹, by the factors S = LDLᵀ, or `None` unless S is positive definite. nalgebra's Cholesky is slow at this size.
fn times_inverse(b: &Matrix6x3<f64>, s: &Matrix) -> Option<Matrix6x3<f64>> {
    let (d1, l21, l31) = (s.m11, s.m21 / s.m11, s.m31 / s.m11);
    let d2 = s.m22 - l21 * s.m21;
    let l32 = (s.m32 - l31 * s.m21) / d2;
    let d3 = s.m33 - l31 * s.m31 - l32 * l32 * d2;
    let column = |index: usize| Vector6::from(b.data.0[index]);
    let y1 = column(0);
    let y2 = column(1) - l21 * y1;
    let x3 = (column(2) - l31 * y1 - l32 * y2) / d3;
    let x2 = y2 / d2 - l32 * x3;
    let x1 = y1 / d1 - l21 * x2 - l31 * x3;
    (d1 > 0.0 && d2 > 0.0 && d3 > 0.0).then(|| [x1.into(), x2.into(), x3.into()].into())
}
