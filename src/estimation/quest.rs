//! QUEST: the attitude that fits every direction best, each weighted by its accuracy (Shuster and Oh 1981).

use nalgebra::Quaternion;

use super::belief::Solution;
use super::{Belief, Estimator, Fixes, triad};
use crate::attitude::{Matrix, Rotation, Vector};
use crate::plant::Sensors;
use crate::quantity::Keys;

#[derive(Debug)]
pub struct Quest;

impl Estimator for Quest {
    fn read(_: &mut impl Keys, _: &Sensors, _: f64) -> Self {
        Self
    }

    fn correct(&self, belief: &mut Belief, fixes: &Fixes) {
        if let Some(solution) = solve(fixes) {
            belief.restart(&solution);
        }
    }
}

pub fn solve(fixes: &Fixes) -> Option<Solution> {
    // Its Gibbs vector is infinite at 180°, so it finds only the turn from TRIAD's answer.
    let rough = triad::solve(fixes)?.attitude;
    let greatest = fixes.greatest_variance();
    let mut profile = Matrix::zeros();
    let mut z = Vector::zeros();
    let mut information = Matrix::zeros();
    let mut lambda = 0.0;
    for (pair, weight) in fixes.weighted() {
        let turned = rough * pair.body;
        profile += weight * pair.inertial * turned.transpose();
        z += weight * turned.cross(&pair.inertial);
        information += weight * pair.across();
        lambda += weight;
    }
    // g = ((λ + σ)I − S)⁻¹z, with λ by Newton's method on the characteristic equation, from Σw.
    let s = profile + profile.transpose();
    let sigma = profile.trace();
    let mut gibbs = Vector::zeros();
    for _ in 0..12 {
        let inverse = ((lambda + sigma) * Matrix::identity() - s).try_inverse()?;
        gibbs = inverse * z;
        let excess = lambda - sigma - z.dot(&gibbs);
        if excess < 1e-15 * lambda {
            break;
        }
        lambda -= excess / (excess * inverse.trace() + 1.0 + gibbs.norm_squared());
    }
    let attitude = Rotation::new_normalize(Quaternion::from_parts(1.0, gibbs)) * rough;
    attitude.w.is_finite().then_some(Solution { attitude, covariance: greatest * information.try_inverse()? })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimation::fixes::{Fix, Measured, Pair};
    use crate::plant::{Noise, Source};

    fn fixes(pairs: &[(Vector, Vector, f64)]) -> Fixes {
        let fix = |(body, inertial, noise): &(Vector, Vector, f64)| {
            let measured = Measured::Direction(Pair { body: body.normalize(), inertial: inertial.normalize() });
            Some(Fix { measured, noise: *noise, period: 1.0, is_new: true })
        };
        Fixes(pairs.iter().map(fix).collect())
    }

    #[test]
    fn it_gives_schaubs_published_answer() {
        let pairs = [
            (Vector::new(0.8273, 0.5541, -0.0920), Vector::new(-0.1517, -0.9669, 0.2050), 0.01),
            (Vector::new(-0.8285, 0.5522, -0.0955), Vector::new(-0.8393, 0.4494, -0.3044), 0.01),
        ];
        let row = solve(&fixes(&pairs)).unwrap().attitude * Vector::x();
        let miss = (row - Vector::new(0.415936, -0.854894, 0.310087)).amax();
        println!("off by {miss:.1e}");
        assert!(miss < 1e-6);
    }

    /// Markley's (1988) solution of Wahba's problem is U diag(1, 1, det U det V) Vᵀ.
    #[test]
    fn it_agrees_with_the_singular_value_method_at_any_attitude_and_half_turns_too() {
        let mut noise = Noise::new(1, Source::Study);
        for trial in 0..300 {
            let angle = std::f64::consts::PI * if trial % 2 == 0 { 1.0 } else { noise.fraction() };
            let truth = Rotation::from_scaled_axis(noise.direction() * angle);
            let pair = |_| {
                let body = noise.direction();
                let sigma = 0.01 + 0.2 * noise.fraction();
                (body, (truth * body + sigma * noise.gaussians()).normalize(), sigma)
            };
            let pairs: Vec<_> = (0..3 + trial % 3).map(pair).collect();
            let profile: Matrix = pairs.iter().map(|(b, n, sigma)| n * b.transpose() / (sigma * sigma)).sum();
            let svd = profile.svd(true, true);
            let u = svd.u.unwrap();
            let vt = svd.v_t.unwrap();
            let best = u * Matrix::from_diagonal(&Vector::new(1.0, 1.0, (u * vt).determinant())) * vt;
            let found = solve(&fixes(&pairs)).unwrap().attitude.to_rotation_matrix().into_inner();
            assert!((found - best).amax() < 1e-9, "{trial}");
        }
    }
}
