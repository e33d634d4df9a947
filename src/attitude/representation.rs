//! Conversions between attitude representations, and angles that stay accurate near 0 and 180°.

use nalgebra::{Quaternion, Rotation3, Unit};

use super::{Matrix, Rotation, Vector};

/// How far from exact a quaternion or a matrix may be, since those that users write are rounded.
const ROUNDING_TOLERANCE: f64 = 0.02;

/// Why a quaternion or a matrix is not a rotation. Each message completes a sentence that starts with the value's
/// name.
#[derive(Debug, thiserror::Error)]
pub enum RotationError {
    #[error("is a quaternion of length {0}, and must be within 2 % of unit length")]
    Length(f64),
    #[error("is not a rotation matrix: its rows must be of unit length and at right angles")]
    NotOrthonormal,
    #[error("is a reflection, not a rotation: its determinant is −1")]
    Reflection,
}

/// Normalises a quaternion that a user or a file gave, if it is close enough to unit length.
pub fn from_rounded_quaternion(q: Quaternion<f64>) -> Result<Rotation, RotationError> {
    if (q.norm() - 1.0).abs() > ROUNDING_TOLERANCE + 1e-12 {
        let length = (q.norm() * 1e3).round() / 1e3;
        return Err(RotationError::Length(length));
    }
    Ok(Rotation::new_normalize(q))
}

/// The rotation nearest to a direction cosine matrix, which takes reference components to body ones: R(q)ᵀ.
pub fn from_dcm(dcm: &Matrix) -> Result<Rotation, RotationError> {
    if (dcm * dcm.transpose() - Matrix::identity()).amax() > 2.0 * ROUNDING_TOLERANCE {
        return Err(RotationError::NotOrthonormal);
    }
    if dcm.determinant() < 0.0 {
        return Err(RotationError::Reflection);
    }
    // Newton's iteration for the nearest rotation doubles the number of correct digits each time.
    let nearest = (0..5).fold(dcm.transpose(), |r, _| 0.5 * r * (3.0 * Matrix::identity() - r.transpose() * r));
    Ok(Rotation::from_rotation_matrix(&Rotation3::from_matrix_unchecked(nearest)))
}

/// Modified Rodrigues parameters: always the set with ‖σ‖ ≤ 1.
pub fn mrp(q: &Rotation) -> Vector {
    q.imag() / (q.w + 1f64.copysign(q.w))
}

pub fn from_mrp(sigma: &Vector) -> Rotation {
    Rotation::new_normalize(Quaternion::from_parts(1.0 - sigma.norm_squared(), 2.0 * sigma))
}

/// The Euler axis times the angle. The angle runs to 2π, so that q and −q differ.
pub fn rotation_vector(q: &Rotation) -> Vector {
    let sine = q.imag().norm();
    if sine == 0.0 {
        return Vector::zeros();
    }
    q.imag() * (2.0 * sine.atan2(q.w) / sine)
}

/// As `Rotation::from_scaled_axis`, but quicker for the small angles of noise and of a filter's corrections.
#[inline]
pub fn from_small_rotation_vector(vector: &Vector) -> Rotation {
    // x is the square of the half angle. Below this, the series are exact to rounding.
    let x = 0.25 * vector.norm_squared();
    if x > 1e-3 {
        return Rotation::from_scaled_axis(*vector);
    }
    let cosine = 1.0 + x * (-1.0 / 2.0 + x * (1.0 / 24.0 + x * (-1.0 / 720.0 + x * (1.0 / 40_320.0))));
    let sinc = 1.0 + x * (-1.0 / 6.0 + x * (1.0 / 120.0 + x * (-1.0 / 5040.0)));
    Rotation::new_unchecked(Quaternion::from_parts(cosine, 0.5 * sinc * vector))
}

/// The principal rotation angle: that of the shorter way round, in [0, π].
pub fn principal_angle(q: &Rotation) -> f64 {
    2.0 * q.imag().norm().atan2(q.w.abs())
}

/// The angle between two vectors, in [0, π].
pub fn angle_between(a: &Vector, b: &Vector) -> f64 {
    a.cross(b).norm().atan2(a.dot(b))
}

/// The shortest rotation from one direction to another. Between opposite directions it is an arbitrary 180°
/// rotation.
pub fn rotation_between(from: &Vector, to: &Vector) -> Rotation {
    Rotation::from_axis_angle(&axis_between(from, to), angle_between(from, to))
}

/// The rotation vector of [`rotation_between`].
pub fn rotation_vector_between(from: &Vector, to: &Vector) -> Vector {
    axis_between(from, to).into_inner() * angle_between(from, to)
}

fn axis_between(from: &Vector, to: &Vector) -> Unit<Vector> {
    Unit::try_new(from.cross(to), 1e-12)
        .unwrap_or_else(|| Unit::new_normalize(from.cross(&Vector::ith(from.iamin(), 1.0))))
}

/// The rotation about the same axis by half of the principal angle.
pub fn half_rotation(q: &Rotation) -> Rotation {
    Rotation::new_normalize(q.into_inner() * 1f64.copysign(q.w) + Quaternion::identity())
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn mrps_switch_to_the_short_set_past_180_degrees() {
        let q = Rotation::from_scaled_axis(Vector::z() * 1.5 * PI);
        assert!((mrp(&q) + Vector::z() * (PI / 8.0).tan()).norm() < 1e-15);
        assert!(principal_angle(&(from_mrp(&mrp(&q)).inverse() * q)) < 1e-15);
        assert!((rotation_vector(&q).z - 1.5 * PI).abs() < 1e-15);
    }

    #[test]
    fn the_series_for_a_small_rotation_is_exact_to_rounding() {
        for angle in [0.0, 1e-9, 1e-3, 0.063, 0.064, 2.0_f64] {
            let q = from_small_rotation_vector(&(Vector::y() * angle));
            assert!((q.w - (0.5 * angle).cos()).abs() < 3e-16 && (q.j - (0.5 * angle).sin()).abs() <= 3e-16 * angle);
        }
    }

    #[test]
    fn half_of_a_rotation_goes_the_shorter_way() {
        let axis = Vector::new(1.0, 2.0, -2.0) / 3.0;
        for (angle, half) in [(0.0, 0.0), (1e-9, 5e-10), (1.0, 0.5), (1.5 * PI, -0.25 * PI)] {
            let found = half_rotation(&Rotation::from_scaled_axis(axis * angle));
            assert!((rotation_vector(&found) - axis * half).norm() < 1e-15, "{angle}");
        }
    }

    #[test]
    fn opposite_directions_have_a_rotation_between_them() {
        let from = Vector::new(1.0, 2.0, -2.0) / 3.0;
        assert!((rotation_between(&from, &-from) * from + from).norm() < 1e-14);
    }
}
