//! Wahba's problem by the singular value decomposition (Markley 1988).

use nalgebra::Rotation3;

use super::estimate::AttitudeSolution;
use super::{Estimate, Estimator, Measurements};
use crate::attitude::{Matrix, Rotation, Vector};
use crate::plant::Sensors;
use crate::quantity::KeyReader;

/// The number of Jacobi sweeps over the three pairs of columns. Convergence is quadratic near the end.
const SWEEPS: usize = 8;

#[derive(Debug)]
pub struct Svd;

impl Estimator for Svd {
    fn read(_: &mut impl KeyReader, _: &Sensors, _: f64) -> Self {
        Self
    }

    fn correct(&self, estimate: &mut Estimate, measurements: &Measurements) {
        if let Some(solution) = solve(measurements) {
            estimate.reset_attitude(&solution);
        }
    }
}

/// B = U diag(s) Vᵀ, by rotating pairs of columns until they are orthogonal (Hestenes 1958). U and V are rotations,
/// which moves Markley's det U det V into the sign of s₃.
///
/// nalgebra's SVD forms BᵀB, in which rounding hides a coarse sensor beside a fine one.
fn decompose(profile: &Matrix) -> (Matrix, Vector, Matrix) {
    let mut us = *profile;
    let mut v = Matrix::identity();
    for _ in 0..SWEEPS {
        for (i, j, axis) in [(0, 1, Vector::z_axis()), (0, 2, -Vector::y_axis()), (1, 2, Vector::x_axis())] {
            let [a, b] = [i, j].map(|column| us.column(column));
            // Of the angles that make them orthogonal, this one leaves the longer column first.
            let angle = 0.5 * f64::atan2(2.0 * a.dot(&b), a.norm_squared() - b.norm_squared());
            let rotation = Rotation3::from_axis_angle(&axis, angle);
            us *= rotation;
            v *= rotation;
        }
    }
    // With two directions, the third column is zero.
    let [first, second] = [0, 1].map(|column| us.column(column).normalize());
    let u = Matrix::from_columns(&[first, second, first.cross(&second)]);
    (u, u.tr_mul(&us).diagonal(), v)
}

fn solve(measurements: &Measurements) -> Option<AttitudeSolution> {
    if measurements.outage().is_some() {
        return None;
    }
    // B = Σ w nbᵀ
    let profile = measurements
        .weighted_observations()
        .map(|(vector, weight)| weight * vector.inertial * vector.body.transpose())
        .sum();
    let (u, s, v) = decompose(&profile);
    // R = UVᵀ
    let attitude = Rotation::from_rotation_matrix(&Rotation3::from_matrix_unchecked(u * v.transpose()));
    // P = U diag(s₂ + s₃, s₃ + s₁, s₁ + s₂)⁻¹Uᵀ, for weights of 1/σ².
    let information = Vector::new(s.y + s.z, s.z + s.x, s.x + s.y) / measurements.max_variance();
    let covariance = u * Matrix::from_diagonal(&information.map(f64::recip)) * u.transpose();
    // With s₂ + s₃ = 0, the measurements contradict one another, and the optimal attitude is not unique.
    (information.x > 0.0).then_some(AttitudeSolution { attitude, covariance })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::attitude::principal_angle;
    use crate::estimation::quest;
    use crate::plant::sensors::{Observation, SensorMeasurement, VectorObservation};
    use crate::plant::{Noise, NoiseSource};

    /// Random attitudes, with one direction for each σ and noise of `noise_scale` times σ. Every other one is 180°.
    fn trials(sigmas: &[f64], noise_scale: f64) -> impl Iterator<Item = (Rotation, Measurements)> {
        let mut noise = Noise::new(1, NoiseSource::Study);
        let trial = move |trial: usize| {
            let angle = PI * if trial.is_multiple_of(2) { 1.0 } else { noise.unit_uniform() };
            let truth = Rotation::from_scaled_axis(noise.direction() * angle);
            let measurement = |sigma: &f64| {
                let inertial = noise.direction();
                let body = (truth.inverse() * inertial + noise_scale * sigma * noise.gaussian_vector()).normalize();
                Some(SensorMeasurement {
                    observation: Observation::Direction(VectorObservation { body, inertial }),
                    noise: *sigma,
                    period: 1.0,
                    is_new: true,
                })
            };
            (truth, Measurements(sigmas.iter().map(measurement).collect()))
        };
        (0..300).map(trial).filter(|(_, measurements)| measurements.outage().is_none())
    }

    #[test]
    fn matches_quest_on_noisy_directions() {
        for sigmas in [&[0.01, 0.02][..], &[0.01, 0.1, 0.03], &[0.2, 0.1, 0.05, 0.1, 0.02]] {
            for (_, measurements) in trials(sigmas, 1.0) {
                let [ours, theirs] = [solve, quest::solve].map(|solve| solve(&measurements).unwrap().attitude);
                assert!(principal_angle(&(ours.inverse() * theirs)) < 1e-9, "{sigmas:?}");
            }
        }
    }

    /// Fisher's information is Σ(I − nnᵀ)/σ².
    #[test]
    fn noise_free_covariance_is_the_inverse_of_the_fisher_information() {
        for sigmas in [&[0.01, 0.01][..], &[0.01, 0.02], &[0.01, 0.1, 0.03]] {
            for (_, measurements) in trials(sigmas, 0.0) {
                let information: Matrix = measurements
                    .all()
                    .map(|measurement| {
                        measurement.vector().unwrap().perpendicular_projection() / measurement.variance()
                    })
                    .sum();
                assert!((solve(&measurements).unwrap().covariance * information - Matrix::identity()).amax() < 1e-9);
            }
        }
    }

    /// The weights are 1e8 apart, so rounding may rotate the solution by 1e-8/sin² about the better direction.
    #[test]
    fn a_coarse_sensor_still_sets_the_roll_about_a_fine_one() {
        for (truth, measurements) in trials(&[1e-6, 1e-2], 0.0) {
            let [first, second] = [0, 1].map(|sensor| measurements.0[sensor].unwrap().vector().unwrap().inertial);
            let error = principal_angle(&(truth.inverse() * solve(&measurements).unwrap().attitude));
            assert!(error < 1e-6 / first.cross(&second).norm_squared(), "{error}");
        }
    }
}
