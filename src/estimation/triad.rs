//! TRIAD: the first direction is matched exactly, and the second only sets the roll about it (Black 1964).

use super::estimate::AttitudeSolution;
use super::{Estimate, Estimator, Measurements};
use crate::attitude::{Frame, Matrix, Rotation, Vector, WithDerivatives};
use crate::plant::Sensors;
use crate::plant::sensors::Observation;
use crate::quantity::KeyReader;

#[derive(Debug)]
pub struct Triad;

impl Estimator for Triad {
    fn read(_: &mut impl KeyReader, _: &Sensors, _: f64) -> Self {
        Self
    }

    fn correct(&self, estimate: &mut Estimate, measurements: &Measurements) {
        if let Some(solution) = solve(measurements) {
            estimate.reset_attitude(&solution);
        }
    }
}

/// The orthonormal triad along (v₁, v₁×v₂, v₁×(v₁×v₂)).
fn triad(first: Vector, second: Vector) -> Rotation {
    Frame::from_axes(WithDerivatives::constant(first), WithDerivatives::constant(first.cross(&second).normalize()))
        .attitude
}

/// The TRIAD attitude and its covariance, or `None` if the measurements do not determine the attitude.
pub fn solve(measurements: &Measurements) -> Option<AttitudeSolution> {
    let primary = measurements.all().next()?;
    let first = match primary.observation {
        Observation::Attitude(attitude) => {
            return Some(AttitudeSolution { attitude, covariance: primary.variance() * Matrix::identity() });
        }
        Observation::Direction(vector) => vector,
    };
    let (secondary, second) =
        measurements.secondary().and_then(|measurement| Some((measurement, measurement.vector()?)))?;
    // P = σ₁²I + ((σ₂² − σ₁²)n₁n₁ᵀ + σ₁²(n₁·n₂)(n₁n₂ᵀ + n₂n₁ᵀ))/‖n₁×n₂‖² (Shuster and Oh 1981)
    let n1 = first.inertial;
    let n2 = second.inertial;
    let v1 = primary.variance();
    let v2 = secondary.variance();
    let roll = (v2 - v1) * n1 * n1.transpose() + v1 * n1.dot(&n2) * (n1 * n2.transpose() + n2 * n1.transpose());
    Some(AttitudeSolution {
        attitude: triad(n1, n2) * triad(first.body, second.body).inverse(),
        covariance: v1 * Matrix::identity() + roll / n1.cross(&n2).norm_squared(),
    })
}
