//! The tracking operator, which gives a regulator the same error motion against any moving frame.

use nalgebra::Matrix3x6;

use crate::attitude::{Matrix, TrackingError, Vector, inertia};

/// L̄, for one reference frame at one error state. It shifts a torque by ω×Ĵω − δω×Ĵδω + Ĵa.
pub struct TrackingOperator {
    shift: Vector,
}

impl TrackingOperator {
    pub fn new(error: &TrackingError, inertia: &Matrix) -> Self {
        let gyroscopic = |v: &Vector| v.cross(&(inertia * v));
        Self {
            shift: gyroscopic(&error.body_rate) - gyroscopic(&error.rate) + inertia * error.reference_rate_derivative(),
        }
    }

    /// F = ω×L(ω) − δω×L(δω) + L(a), so that the shift is Fθ (eq. 24).
    pub fn regressor(error: &TrackingError) -> Matrix3x6<f64> {
        inertia::gyroscopic_regressor(&error.body_rate) - inertia::gyroscopic_regressor(&error.rate)
            + inertia::product_regressor(&error.reference_rate_derivative())
    }

    /// From a regulator's torque to the tracker's (eq. 7).
    pub fn apply(&self, regulator: &Vector) -> Vector {
        regulator + self.shift
    }
}

#[cfg_attr(not(test), expect(dead_code, reason = "no built-in law starts from a tracker"))]
impl TrackingOperator {
    /// From a tracker's torque back to the regulator's (eq. 11).
    pub fn inverse(&self) -> Self {
        Self { shift: -self.shift }
    }

    /// From a tracker of one frame to a tracker of another, at the same error state (eq. 13).
    pub fn between(from: &Self, to: &Self) -> Self {
        Self { shift: to.apply(&from.inverse().shift) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attitude::{Frame, Rotation};
    use crate::plant::{Noise, NoiseSource};

    /// δω̇ by Euler's equation, which knows nothing of the operator.
    fn error_acceleration(error: &TrackingError, inertia: &Matrix, torque: &Vector) -> Vector {
        let net = torque - error.body_rate.cross(&(inertia * error.body_rate));
        inertia.try_inverse().unwrap() * net - error.reference_rate_derivative()
    }

    #[test]
    fn any_torque_keeps_its_error_motion_to_from_and_between_frames() {
        let mut noise = Noise::new(1, NoiseSource::Disturbance);
        for _ in 0..200 {
            let root = Matrix::from_columns(&[noise.uniform_vector(), noise.uniform_vector(), noise.uniform_vector()]);
            let inertia = root * root.transpose() + Matrix::identity();
            let attitude = Rotation::from_scaled_axis(2.0 * noise.uniform_vector());
            let rate = noise.uniform_vector();
            let torque = noise.uniform_vector();
            let against = |frame: Frame| {
                let body = frame.compose(&Frame { attitude, rate, acceleration: Vector::zeros() });
                TrackingError::new(&body.attitude, &body.rate, &frame)
            };
            let mut moving = || Frame {
                attitude: Rotation::from_scaled_axis(noise.uniform_vector()),
                rate: noise.uniform_vector(),
                acceleration: noise.uniform_vector(),
            };
            let inertial = against(Frame::default());
            let first = against(moving());
            let second = against(moving());
            let to_first = TrackingOperator::new(&first, &inertia);
            let to_second = TrackingOperator::new(&second, &inertia);
            let same = |a: &TrackingError, b: &TrackingError, operator: &TrackingOperator| {
                let mapped = error_acceleration(b, &inertia, &operator.apply(&torque));
                (mapped - error_acceleration(a, &inertia, &torque)).norm() < 1e-12
            };
            assert!(same(&inertial, &first, &to_first));
            assert!(same(&first, &inertial, &to_first.inverse()));
            assert!(same(&first, &second, &TrackingOperator::between(&to_first, &to_second)));
            assert!((to_first.inverse().apply(&to_first.apply(&torque)) - torque).norm() < 1e-12);
        }
    }
}
