//! The multiplicative extended Kalman filter, for attitude and gyro bias (Lefferts, Markley and Shuster 1982).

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

    /// Applies each new measurement in turn, with the Kalman gain K = PHᵀ(HPHᵀ + R)⁻¹.
    fn correct(&self, estimate: &mut Estimate, measurements: &Measurements) {
        if let Some(solution) =
            (estimate.sigma().max() > MAX_LINEAR_SIGMA).then(|| quest::solve(measurements)).flatten()
        {
            return estimate.reset_attitude(&solution);
        }
        for measurement in measurements.new_samples() {
            let mut residual = measurement.residual(&estimate.attitude);
            residual.variance *= self.noise_factor.powi(2);
            let h = residual.sensitivity();
            let hp = product(&h, &estimate.covariance);
            let innovation_covariance = product(&hp, &h.transpose()) + residual.variance * residual.projection;
            // For a vector measurement the matrix is singular along the measured direction. A term is added on that
            // axis to make it invertible, which does not change K.
            if let Some(cholesky) = (innovation_covariance
                + innovation_covariance.trace() * (Matrix::identity() - residual.projection))
                .cholesky()
            {
                estimate.correct(&cholesky.solve(&hp).transpose(), &residual);
            }
        }
    }
}
