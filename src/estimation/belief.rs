//! An estimate, with the covariance of its error. That is right for any gain, so every estimator can say how good it is.

use nalgebra::{Matrix3x6, Matrix6, Matrix6x3, Vector6};

use super::Estimation;
use crate::attitude::{Matrix, Rotation, Vector};
use crate::plant::sensors::Walks;

pub struct Belief {
    /// q̂
    pub attitude: Rotation,
    /// β̂, of the gyro.
    pub bias: Vector,
    /// P, of (θ, β − β̂), where q = exp(θ)⊗q̂. With θ in inertial axes, what a fix can see does not depend on q̂.
    pub covariance: Matrix6<f64>,
}

/// What one fix says of the error: z = Πθ + noise.
pub struct Residual {
    /// z
    pub turn: Vector,
    /// Π, which leaves out a turn about a measured direction.
    pub seen: Matrix,
    /// Of the noise about each axis that is seen, rad².
    pub variance: f64,
}

/// An attitude that is found from fixes alone.
pub struct Solution {
    pub attitude: Rotation,
    /// Of θ.
    pub covariance: Matrix,
}

impl Residual {
    /// H
    pub fn sensitivity(&self) -> Matrix3x6<f64> {
        self.seen * Matrix3x6::identity()
    }
}

/// APAᵀ. nalgebra's product is slow at this size.
fn transformed(a: &Matrix6<f64>, p: &Matrix6<f64>) -> Matrix6<f64> {
    let product = |left: &Matrix6<f64>, right: &Matrix6<f64>| {
        let mut columns = [[0.0; 6]; 6];
        for (column, factors) in columns.iter_mut().zip(&right.data.0) {
            for (part, factor) in left.data.0.iter().zip(factors) {
                column.iter_mut().zip(part).for_each(|(sum, entry)| *sum += entry * factor);
            }
        }
        Matrix6::from(columns)
    };
    product(&product(a, p), &a.transpose())
}

impl Belief {
    pub fn first(truth: &Rotation, told: &Estimation) -> Self {
        let sigmas = Vector6::from_fn(|row, _| if row < 3 { told.first_sigma } else { told.first_bias_sigma });
        Self {
            attitude: truth * told.first_error,
            bias: Vector::zeros(),
            covariance: Matrix6::from_diagonal(&sigmas.component_mul(&sigmas)),
        }
    }

    /// By the gyro's turn over one step, less its bias: θ̇ = −R̂(β − β̂ + noise).
    pub fn propagate(&mut self, turn: &Rotation, step: f64, Walks { angle, bias }: Walks) {
        let leak = -step * (self.attitude * turn.powf(0.5)).to_rotation_matrix().into_inner();
        let mut transition = Matrix6::identity();
        let mut noise = Matrix6::identity() * bias * bias * step;
        transition.fixed_view_mut::<3, 3>(0, 3).copy_from(&leak);
        let shared = 0.5 * bias * bias * step * leak;
        noise.fixed_view_mut::<3, 3>(0, 0).fill_diagonal(angle * angle * step + bias * bias * step.powi(3) / 3.0);
        noise.fixed_view_mut::<3, 3>(0, 3).copy_from(&shared);
        noise.fixed_view_mut::<3, 3>(3, 0).copy_from(&shared.transpose());
        self.covariance = transformed(&transition, &self.covariance) + noise;
        self.attitude = Rotation::new_normalize((self.attitude * turn).into_inner());
    }

    /// x̂ ← x̂ + Kz, and Joseph's P ← (I − KH)P(I − KH)ᵀ + KRKᵀ.
    pub fn correct(&mut self, gain: &Matrix6x3<f64>, residual: &Residual) {
        let change = gain * residual.turn;
        let kept = Matrix6::identity() - gain * residual.sensitivity();
        self.attitude = Rotation::from_scaled_axis(change.fixed_rows::<3>(0).into_owned()) * self.attitude;
        self.bias += change.fixed_rows::<3>(3);
        let added = gain * (residual.variance * residual.seen) * gain.transpose();
        self.covariance = (transformed(&kept, &self.covariance) + added).symmetric_part();
    }

    /// Forgets all that it knew of the attitude.
    pub fn restart(&mut self, solution: &Solution) {
        self.attitude = solution.attitude;
        self.covariance.fixed_rows_mut::<3>(0).fill(0.0);
        self.covariance.fixed_columns_mut::<3>(0).fill(0.0);
        self.covariance.fixed_view_mut::<3, 3>(0, 0).copy_from(&solution.covariance);
    }

    /// About each body axis, rad.
    pub fn sigma(&self) -> Vector {
        let axes = self.attitude.to_rotation_matrix().into_inner();
        (axes.transpose() * self.covariance.fixed_view::<3, 3>(0, 0) * axes).diagonal().map(|it| it.max(0.0).sqrt())
    }
}
