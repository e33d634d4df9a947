//! Rotating frames, and a body's tracking error relative to one.

use nalgebra::Quaternion;

use super::{Rotation, Vector, is_zero, mrp};

/// A frame's attitude in its parent, with its angular velocity and acceleration in its own axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub attitude: Rotation,
    pub rate: Vector,
    pub acceleration: Vector,
}

impl Frame {
    /// A frame that is at rest in its parent.
    pub fn fixed(attitude: Rotation) -> Self {
        Self { attitude, ..Self::default() }
    }

    /// The frame exp(ωt), which rotates at a constant rate.
    pub fn spinning(rate: Vector, time: f64) -> Self {
        Self { attitude: Rotation::from_scaled_axis(rate * time), rate, acceleration: Vector::zeros() }
    }

    /// The frame with the attitude q = p/‖p‖, from p, ṗ and p̈. Its rate is ω = 2 vec(p*⊗ṗ)/‖p‖².
    pub fn from_quaternion_path([p, p_rate, p_acceleration]: [Quaternion<f64>; 3]) -> Self {
        let rate = 2.0 * (p.conjugate() * p_rate).imag() / p.norm_squared();
        let acceleration = 2.0 * ((p.conjugate() * p_acceleration).imag() - rate * p.dot(&p_rate)) / p.norm_squared();
        Self { attitude: Rotation::new_normalize(p), rate, acceleration }
    }

    /// Composes two motions: `child` is relative to this frame, and the result is relative to this frame's parent.
    #[inline]
    pub fn compose(&self, child: &Self) -> Self {
        let parent_rate = child.attitude.inverse_transform_vector(&self.rate);
        Self {
            attitude: self.attitude * child.attitude,
            rate: parent_rate + child.rate,
            acceleration: child.attitude.inverse_transform_vector(&self.acceleration) - child.rate.cross(&parent_rate)
                + child.acceleration,
        }
    }
}

/// A body's error relative to a reference frame. All vectors are in body axes, and C takes reference components to
/// body components.
#[derive(Clone, Copy, Debug, Default)]
pub struct TrackingError {
    /// The error quaternion q_e = q_r⁻¹⊗q.
    pub attitude: Rotation,
    /// The rate error δω = ω − Cω_r.
    pub rate: Vector,
    /// The body's angular velocity ω.
    pub body_rate: Vector,
    /// The reference's angular velocity Cω_r.
    pub reference_rate: Vector,
    /// The reference's angular acceleration Cω̇_r.
    pub reference_acceleration: Vector,
}

impl TrackingError {
    #[inline(always)]
    pub fn new(attitude: &Rotation, rate: &Vector, reference: &Frame) -> Self {
        let error = reference.attitude.inverse() * attitude;
        let (reference_rate, reference_acceleration) = if is_zero(&reference.rate) && is_zero(&reference.acceleration) {
            Default::default()
        } else {
            (error.inverse_transform_vector(&reference.rate), error.inverse_transform_vector(&reference.acceleration))
        };
        Self { attitude: error, rate: rate - reference_rate, body_rate: *rate, reference_rate, reference_acceleration }
    }

    /// Whether the reference has any angular velocity or acceleration.
    #[inline]
    pub fn has_moving_reference(&self) -> bool {
        !is_zero(&self.reference_rate) || !is_zero(&self.reference_acceleration)
    }

    /// The vector part ε of the error quaternion.
    pub fn vector(&self) -> Vector {
        self.attitude.imag()
    }

    /// The scalar part η of the error quaternion.
    pub fn scalar(&self) -> f64 {
        self.attitude.w
    }

    /// The attitude error as modified Rodrigues parameters σ.
    pub fn mrp(&self) -> Vector {
        mrp(&self.attitude)
    }

    /// The rate of the error quaternion's vector part, ε̇ = ½(η δω + ε×δω).
    pub fn vector_rate(&self) -> Vector {
        0.5 * (self.scalar() * self.rate + self.vector().cross(&self.rate))
    }

    /// The time derivative of Cω_r in the body frame, a = Cω̇_r − δω×Cω_r.
    pub fn reference_rate_derivative(&self) -> Vector {
        self.reference_acceleration - self.rate.cross(&self.reference_rate)
    }
}
