//! Wahba's problem by the singular value decomposition (Markley 1988).

use nalgebra::Rotation3;

use super::belief::Solution;
use super::{Belief, Estimator, Fixes};
use crate::attitude::{Matrix, Rotation, Vector};
use crate::plant::Sensors;
use crate::quantity::Keys;

/// Over the three pairs of columns. Near the end, each doubles the digits.
const SWEEPS: usize = 8;

#[derive(Debug)]
pub struct Svd;

impl Estimator for Svd {
    fn read(_: &mut impl Keys, _: &Sensors, _: f64) -> Self {
        Self
    }

    fn correct(&self, belief: &mut Belief, fixes: &Fixes) {
        if let Some(solution) = solve(fixes) {
            belief.restart(&solution);
        }
    }
}

/// B = U diag(s) Vᵀ, by turning pairs of columns until they are orthogonal (Hestenes 1958). U and V are rotations,
/// which moves Markley's det U det V into the sign of s₃.
///
/// nalgebra's goes by way of BᵀB, and so loses a poor sensor beside a fine one to rounding.
fn decomposed(profile: &Matrix) -> (Matrix, Vector, Matrix) {
    let mut us = *profile;
    let mut v = Matrix::identity();
    for _ in 0..SWEEPS {
        for (i, j, axis) in [(0, 1, Vector::z_axis()), (0, 2, -Vector::y_axis()), (1, 2, Vector::x_axis())] {
            let [a, b] = [i, j].map(|column| us.column(column));
            // Of the angles that do it, this one leaves the longer column first.
            let angle = 0.5 * f64::atan2(2.0 * a.dot(&b), a.norm_squared() - b.norm_squared());
            let turn = Rotation3::from_axis_angle(&axis, angle);
            us *= turn;
            v *= turn;
        }
    }
    // With two directions, the third column is zero.
    let [first, second] = [0, 1].map(|column| us.column(column).normalize());
    let u = Matrix::from_columns(&[first, second, first.cross(&second)]);
    (u, u.tr_mul(&us).diagonal(), v)
}

fn solve(fixes: &Fixes) -> Option<Solution> {
    if fixes.lack().is_some() {
        return None;
    }
    // B = Σ w nbᵀ
    let profile = fixes.weighted().map(|(pair, weight)| weight * pair.inertial * pair.body.transpose()).sum();
    let (u, s, v) = decomposed(&profile);
    // R = UVᵀ
    let attitude = Rotation::from_rotation_matrix(&Rotation3::from_matrix_unchecked(u * v.transpose()));
    // P = U diag(s₂ + s₃, s₃ + s₁, s₁ + s₂)⁻¹Uᵀ, for weights of 1/σ².
    let information = Vector::new(s.y + s.z, s.z + s.x, s.x + s.y) / fixes.greatest_variance();
    let covariance = u * Matrix::from_diagonal(&information.map(f64::recip)) * u.transpose();
    // With s₂ + s₃ = 0, the readings contradict one another so that no one attitude is best.
    (information.x > 0.0).then_some(Solution { attitude, covariance })
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::attitude::principal_angle;
    use crate::estimation::fixes::{Fix, Measured, Pair};
    use crate::estimation::quest;
    use crate::plant::{Noise, Source};

    /// One direction for each σ, with this share of its noise. Every other trial is a half turn.
    fn trials(sigmas: &[f64], share: f64) -> impl Iterator<Item = (Rotation, Fixes)> {
        let mut noise = Noise::new(1, Source::Study);
        let trial = move |trial: usize| {
            let angle = PI * if trial.is_multiple_of(2) { 1.0 } else { noise.fraction() };
            let truth = Rotation::from_scaled_axis(noise.direction() * angle);
            let fix = |sigma: &f64| {
                let inertial = noise.direction();
                let body = (truth.inverse() * inertial + share * sigma * noise.gaussians()).normalize();
                Some(Fix {
                    measured: Measured::Direction(Pair { body, inertial }),
                    noise: *sigma,
                    period: 1.0,
                    is_new: true,
                })
            };
            (truth, Fixes(sigmas.iter().map(fix).collect()))
        };
        (0..300).map(trial).filter(|(_, fixes)| fixes.lack().is_none())
    }

    #[test]
    fn it_finds_quests_attitude_from_noisy_directions() {
        for sigmas in [&[0.01, 0.02][..], &[0.01, 0.1, 0.03], &[0.2, 0.1, 0.05, 0.1, 0.02]] {
            for (_, fixes) in trials(sigmas, 1.0) {
                let [ours, theirs] = [solve, quest::solve].map(|solve| solve(&fixes).unwrap().attitude);
                assert!(principal_angle(&(ours.inverse() * theirs)) < 1e-9, "{sigmas:?}");
            }
        }
    }

    /// Fisher's information is Σ(I − nnᵀ)/σ².
    #[test]
    fn with_no_noise_its_covariance_is_the_inverse_of_the_information() {
        for sigmas in [&[0.01, 0.01][..], &[0.01, 0.02], &[0.01, 0.1, 0.03]] {
            for (_, fixes) in trials(sigmas, 0.0) {
                let information: Matrix = fixes.all().map(|fix| fix.pair().unwrap().across() / fix.variance()).sum();
                assert!((solve(&fixes).unwrap().covariance * information - Matrix::identity()).amax() < 1e-9);
            }
        }
    }

    /// The weights are 1e8 apart, so rounding may turn it by 1e-8/sin² about the better direction.
    #[test]
    fn a_poor_sensor_still_sets_the_roll_about_a_fine_one() {
        for (truth, fixes) in trials(&[1e-6, 1e-2], 0.0) {
            let [first, second] = [0, 1].map(|sensor| fixes.0[sensor].unwrap().pair().unwrap().inertial);
            let miss = principal_angle(&(truth.inverse() * solve(&fixes).unwrap().attitude));
            assert!(miss < 1e-6 / first.cross(&second).norm_squared(), "{miss}");
        }
    }
}
