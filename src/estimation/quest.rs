//! QUEST: the weighted least-squares attitude from vector observations (Shuster and Oh 1981).

use nalgebra::Quaternion;

use super::estimate::AttitudeSolution;
use super::{Estimate, Estimator, Measurements, triad};
use crate::attitude::{Matrix, Rotation, Vector};
use crate::plant::Sensors;
use crate::quantity::KeyReader;

#[derive(Debug)]
pub struct Quest;

impl Estimator for Quest {
    fn read(_: &mut impl KeyReader, _: &Sensors, _: f64) -> Self {
        Self
    }

    fn correct(&self, estimate: &mut Estimate, measurements: &Measurements) {
        if let Some(solution) = solve(measurements) {
            estimate.reset_attitude(&solution);
        }
    }
}

/// The QUEST attitude and its covariance, or `None` if the measurements do not determine the attitude.
pub fn solve(measurements: &Measurements) -> Option<AttitudeSolution> {
    // QUEST's Gibbs vector is infinite at 180°, so it solves only for the rotation from the TRIAD attitude.
    let triad_attitude = triad::solve(measurements)?.attitude;
    let max_variance = measurements.max_variance();
    let mut profile = Matrix::zeros();
    let mut z = Vector::zeros();
    let mut information = Matrix::zeros();
    let mut lambda = 0.0;
    for (vector, weight) in measurements.weighted_observations() {
        let rotated = triad_attitude * vector.body;
        profile += weight * vector.inertial * rotated.transpose();
        z += weight * rotated.cross(&vector.inertial);
        information += weight * vector.perpendicular_projection();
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
    let attitude = Rotation::new_normalize(Quaternion::from_parts(1.0, gibbs)) * triad_attitude;
    attitude
        .w
        .is_finite()
        .then_some(AttitudeSolution { attitude, covariance: max_variance * information.try_inverse()? })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plant::sensors::{Observation, SensorMeasurement, VectorObservation};
    use crate::plant::{Noise, NoiseSource};

    fn measurements_of(vectors: &[(Vector, Vector, f64)]) -> Measurements {
        let measurement = |(body, inertial, noise): &(Vector, Vector, f64)| {
            let observation =
                Observation::Direction(VectorObservation { body: body.normalize(), inertial: inertial.normalize() });
            Some(SensorMeasurement { observation, noise: *noise, period: 1.0, is_new: true })
        };
        Measurements(vectors.iter().map(measurement).collect())
    }

    #[test]
    fn matches_schaubs_published_example() {
        let vectors = [
            (Vector::new(0.8273, 0.5541, -0.0920), Vector::new(-0.1517, -0.9669, 0.2050), 0.01),
            (Vector::new(-0.8285, 0.5522, -0.0955), Vector::new(-0.8393, 0.4494, -0.3044), 0.01),
        ];
        let row = solve(&measurements_of(&vectors)).unwrap().attitude * Vector::x();
        let error = (row - Vector::new(0.415936, -0.854894, 0.310087)).amax();
        println!("off by {error:.1e}");
        assert!(error < 1e-6);
    }

    /// Markley's (1988) solution of Wahba's problem is U diag(1, 1, det U det V) Vᵀ.
    #[test]
    fn matches_the_svd_method_at_any_attitude_including_180_degrees() {
        let mut noise = Noise::new(1, NoiseSource::Study);
        for trial in 0..300 {
            let angle = std::f64::consts::PI * if trial % 2 == 0 { 1.0 } else { noise.unit_uniform() };
            let truth = Rotation::from_scaled_axis(noise.direction() * angle);
            let vector = |_| {
                let body = noise.direction();
                let sigma = 0.01 + 0.2 * noise.unit_uniform();
                (body, (truth * body + sigma * noise.gaussian_vector()).normalize(), sigma)
            };
            let vectors: Vec<_> = (0..3 + trial % 3).map(vector).collect();
            let profile: Matrix = vectors.iter().map(|(b, n, sigma)| n * b.transpose() / (sigma * sigma)).sum();
            let svd = profile.svd(true, true);
            let u = svd.u.unwrap();
            let vt = svd.v_t.unwrap();
            let best = u * Matrix::from_diagonal(&Vector::new(1.0, 1.0, (u * vt).determinant())) * vt;
            let found = solve(&measurements_of(&vectors)).unwrap().attitude.to_rotation_matrix().into_inner();
            assert!((found - best).amax() < 1e-9, "{trial}");
        }
    }
}
