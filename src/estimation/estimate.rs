//! The estimate of attitude and gyro bias, with its error covariance.
//! The covariance update holds for any gain, so every estimator can report its uncertainty.

use nalgebra::{Matrix6, Matrix6x3, SMatrix, Vector6};

use super::EstimatorConfig;
use crate::attitude::{Matrix, Rotation, Vector, from_small_rotation_vector, half_rotation};
use crate::plant::sensors::GyroNoise;

pub struct Estimate {
    /// Estimated attitude q̂.
    pub attitude: Rotation,
    /// Estimated gyro bias β̂ in body axes, rad/s.
    pub bias: Vector,
    /// Covariance P of the error state (θ, β − β̂), where q = exp(θ)⊗q̂. θ is in inertial axes, so that the
    /// measurement sensitivity does not depend on q̂.
    pub covariance: Matrix6<f64>,
}

/// The residual (innovation) of one measurement: z = Πθ + noise.
pub struct Residual {
    /// z, as a rotation vector in inertial axes, rad.
    pub rotation: Vector,
    /// Π, the projection on to the observable axes. A rotation about a measured direction is unobservable.
    pub projection: Matrix,
    /// Variance of the measurement noise about each observable axis, rad².
    pub variance: f64,
}

/// A single-frame attitude solution: one that is found from the current measurements alone.
pub struct AttitudeSolution {
    pub attitude: Rotation,
    /// Covariance of the attitude error θ in inertial axes, rad².
    pub covariance: Matrix,
}

/// S + LR. nalgebra's product is slow at these sizes.
#[inline(always)]
fn plus_product<const R: usize, const K: usize, const C: usize>(
    mut sum: SMatrix<f64, R, C>,
    left: &SMatrix<f64, R, K>,
    right: &SMatrix<f64, K, C>,
) -> SMatrix<f64, R, C> {
    for (column, factors) in sum.data.0.iter_mut().zip(&right.data.0) {
        for (part, factor) in left.data.0.iter().zip(factors) {
            column.iter_mut().zip(part).for_each(|(sum, entry)| *sum += entry * factor);
        }
    }
    sum
}

#[inline(always)]
pub(super) fn product<const R: usize, const K: usize, const C: usize>(
    left: &SMatrix<f64, R, K>,
    right: &SMatrix<f64, K, C>,
) -> SMatrix<f64, R, C> {
    plus_product(SMatrix::zeros(), left, right)
}

/// APAᵀ, for an A with blocks of zeros. `times_a_transposed` takes the halves of M = [M₁ M₂] to those of MAᵀ.
#[inline(always)]
fn congruence(
    p: &Matrix6<f64>,
    times_a_transposed: impl Fn([Matrix6x3<f64>; 2]) -> [Matrix6x3<f64>; 2],
) -> Matrix6<f64> {
    let transposed_times = |m: &Matrix6<f64>| {
        let [a, b, c, d, e, f] = m.transpose().data.0;
        let [left, right] = times_a_transposed([[a, b, c].into(), [d, e, f].into()]);
        let ([a, b, c], [d, e, f]) = (left.data.0, right.data.0);
        Matrix6::from([a, b, c, d, e, f])
    };
    transposed_times(&transposed_times(p))
}

impl Estimate {
    /// The estimate at t = 0: the true attitude with the configured error, and zero bias.
    pub fn initial(truth: &Rotation, config: &EstimatorConfig) -> Self {
        let sigmas = Vector6::from_fn(|row, _| if row < 3 { config.initial_sigma } else { config.initial_bias_sigma });
        Self {
            attitude: truth * config.initial_error,
            bias: Vector::zeros(),
            covariance: Matrix6::from_diagonal(&sigmas.component_mul(&sigmas)),
        }
    }

    /// Time update by the gyro's bias-corrected rotation over one step. The error obeys θ̇ = −R̂(β − β̂ + noise).
    pub fn propagate(&mut self, rotation: &Rotation, step: f64, GyroNoise { angle, bias }: GyroNoise) {
        let bias_coupling = -step * (self.attitude * half_rotation(rotation)).to_rotation_matrix().into_inner();
        let mut noise = Matrix6::identity() * bias * bias * step;
        let cross_covariance = 0.5 * bias * bias * step * bias_coupling;
        noise.fixed_view_mut::<3, 3>(0, 0).fill_diagonal(angle * angle * step + bias * bias * step.powi(3) / 3.0);
        noise.fixed_view_mut::<3, 3>(0, 3).copy_from(&cross_covariance);
        noise.fixed_view_mut::<3, 3>(3, 0).copy_from(&cross_covariance.transpose());
        // The transition matrix is [I B; 0 I], where B is the coupling.
        self.covariance =
            congruence(&self.covariance, |[m1, m2]| [plus_product(m1, &m2, &bias_coupling.transpose()), m2]) + noise;
        self.attitude = Rotation::new_normalize((self.attitude * rotation).into_inner());
    }

    /// Measurement update: x̂ ← x̂ + Kz and, in Joseph form, P ← (I − KH)P(I − KH)ᵀ + KRKᵀ.
    pub fn correct(&mut self, gain: &Matrix6x3<f64>, residual: &Residual) {
        let correction = product(gain, &residual.rotation);
        // I − KH = [L₁ 0; L₂ I].
        let l = Matrix6x3::identity() - product(gain, &residual.projection);
        let (l1_t, l2_t) = (l.fixed_rows::<3>(0).transpose(), l.fixed_rows::<3>(3).transpose());
        self.attitude = from_small_rotation_vector(&correction.xyz()) * self.attitude;
        self.bias += correction.fixed_rows::<3>(3);
        let k_r_kt = product(&product(gain, &(residual.variance * residual.projection)), &gain.transpose());
        let reduced = congruence(&self.covariance, |[m1, m2]| [product(&m1, &l1_t), product(&m1, &l2_t) + m2]);
        self.covariance = (reduced + k_r_kt).symmetric_part();
    }

    /// Replaces the attitude and its covariance with a single-frame solution. The bias estimate is kept.
    pub fn reset_attitude(&mut self, solution: &AttitudeSolution) {
        self.attitude = solution.attitude;
        self.covariance.fixed_rows_mut::<3>(0).fill(0.0);
        self.covariance.fixed_columns_mut::<3>(0).fill(0.0);
        self.covariance.fixed_view_mut::<3, 3>(0, 0).copy_from(&solution.covariance);
    }

    /// The covariance of the attitude error θ, in inertial axes, rad².
    pub fn attitude_covariance(&self) -> Matrix {
        self.covariance.fixed_view::<3, 3>(0, 0).into_owned()
    }

    /// Standard deviation of the attitude error about each body axis, rad.
    pub fn sigma(&self) -> Vector {
        let axes = self.attitude.to_rotation_matrix().into_inner();
        let products = product(&self.attitude_covariance(), &axes).component_mul(&axes);
        Vector::from_fn(|axis, _| (products[(0, axis)] + products[(1, axis)] + products[(2, axis)]).max(0.0).sqrt())
    }
}
