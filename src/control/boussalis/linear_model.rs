//! The attitude as 2-3-1 Euler angles from LVLH, and the dynamics linearised about LVLH (sections 2.1 to 2.3).

use std::f64::consts::{PI, TAU};

use crate::attitude::{EulerSequence, Matrix, Rotation, Vector};
use crate::control::Halt;
use crate::plant::{Environment, gravity_gradient};

/// Below this cosine of yaw (about 89°), the Euler angle rates are too near their singularity to use.
const MIN_YAW_COSINE: f64 = 0.02;

/// (roll, pitch, yaw) from LVLH, or from the inertial frame with no orbit.
/// Each angle is unwrapped by whole turns to lie nearest to `near`.
pub fn angles(attitude: &Rotation, environment: &Environment, near: &Vector) -> Vector {
    let local = environment
        .orbit_state
        .as_ref()
        .map_or(*attitude, |orbit_state| orbit_state.lvlh().attitude.inverse() * attitude);
    let angles = EulerSequence::PITCH_YAW_ROLL.roll_pitch_yaw(&local);
    angles.zip_map(near, |angle, near| angle - TAU * ((angle - near + PI) / TAU).floor())
}

/// The Euler angle rates x₂ = ẋ₁ (eq. 2.3), rad/s.
pub fn angle_rates(angles: &Vector, body_rate: &Vector, orbit_rate: f64) -> Vector {
    let (sx, cx) = angles.x.sin_cos();
    let (sz, cz) = angles.z.sin_cos();
    let kinematics = Matrix::new(cz, -cx * sz, sx * sz, 0.0, cx, -sx, 0.0, sx * cz, cx * cz);
    kinematics * body_rate / cz + Vector::y() * orbit_rate
}

/// Stops a law that is at the singularity, or will pass through it within a period.
pub fn check_yaw(angles: &Vector, rates: &Vector, period: f64) -> Result<(), Halt> {
    if angles.z.cos().min((angles.z + rates.z * period).cos()) < MIN_YAW_COSINE {
        return Err(Halt::Singular("yaw reached ±90°, where the 2-3-1 angles of this law are singular"));
    }
    Ok(())
}

/// J ẍ₁ + D ẋ₁ + K x₁ = u + T₀ (eq. 2.17)
pub struct LinearModel {
    pub damping: Matrix,
    pub stiffness: Matrix,
    pub bias: Vector,
}

impl LinearModel {
    pub fn new(j: &Matrix, orbit_rate: f64) -> Self {
        let omega = Vector::new(0.0, -orbit_rate, 0.0);
        let nadir = Vector::z();
        let omega_cross = omega.cross_matrix();
        let nadir_cross = nadir.cross_matrix();
        let w = (j * omega).cross_matrix() - omega_cross * j;
        let g1 = 3.0 * orbit_rate.powi(2) * (nadir_cross * j - (j * nadir).cross_matrix()) * nadir_cross;
        Self {
            damping: j * omega_cross - w,
            stiffness: -w * omega_cross - g1,
            bias: gravity_gradient(orbit_rate, &nadir, j) - omega.cross(&(j * omega)),
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Matrix6;

    use super::*;

    #[test]
    fn the_station_has_the_unstable_poles_of_the_prototype() {
        let j = Matrix::new(
            37_239_130.0,
            -287_740.0,
            -118_050.0,
            -287_740.0,
            8_159_920.0,
            177_070.0,
            -118_050.0,
            177_070.0,
            43_355_130.0,
        );
        let model = LinearModel::new(&j, 1.0);
        let inverse = j.try_inverse().unwrap();
        let mut a = Matrix6::zeros();
        a.fixed_view_mut::<3, 3>(0, 3).fill_with_identity();
        a.fixed_view_mut::<3, 3>(3, 0).copy_from(&(-inverse * model.stiffness));
        a.fixed_view_mut::<3, 3>(3, 3).copy_from(&(-inverse * model.damping));
        let poles = a.complex_eigenvalues();
        for (re, im) in [(1.50, 0.0), (1.05, 0.70), (1.05, -0.70)] {
            assert!(poles.iter().any(|pole| (pole.re - re).hypot(pole.im - im) < 0.01), "{poles}");
        }
    }
}
