//! Frames that turn, and a body's error against one.

use nalgebra::Quaternion;

use super::{Rotation, Vector, is_zero, mrp};

/// A frame's attitude in its parent, with its rate and acceleration in its own axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Frame {
    pub attitude: Rotation,
    pub rate: Vector,
    pub acceleration: Vector,
}

impl Frame {
    pub fn fixed(attitude: Rotation) -> Self {
        Self { attitude, ..Self::default() }
    }

    /// exp(ω t)
    pub fn spinning(rate: Vector, time: f64) -> Self {
        Self { attitude: Rotation::from_scaled_axis(rate * time), rate, acceleration: Vector::zeros() }
    }

    /// q = p/‖p‖, from p, ṗ and p̈: ω = 2 vec(p*⊗ṗ)/‖p‖².
    pub fn along([p, p_rate, p_acceleration]: [Quaternion<f64>; 3]) -> Self {
        let rate = 2.0 * (p.conjugate() * p_rate).imag() / p.norm_squared();
        let acceleration = 2.0 * ((p.conjugate() * p_acceleration).imag() - rate * p.dot(&p_rate)) / p.norm_squared();
        Self { attitude: Rotation::new_normalize(p), rate, acceleration }
    }

    /// The motion of `child`, which is given in this frame, in this frame's parent.
    #[inline]
    pub fn then(&self, child: &Self) -> Self {
        let carried = child.attitude.inverse_transform_vector(&self.rate);
        Self {
            attitude: self.attitude * child.attitude,
            rate: carried + child.rate,
            acceleration: child.attitude.inverse_transform_vector(&self.acceleration) - child.rate.cross(&carried)
                + child.acceleration,
        }
    }
}

/// A body against a reference frame. All vectors are in body axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct TrackingError {
    /// q_e = q_r⁻¹⊗q
    pub attitude: Rotation,
    /// δω = ω − Cω_r
    pub rate: Vector,
    /// ω
    pub body_rate: Vector,
    /// Cω_r
    pub reference_rate: Vector,
    /// Cω̇_r
    pub reference_acceleration: Vector,
}

impl TrackingError {
    #[inline(always)]
    pub fn new(attitude: &Rotation, rate: &Vector, reference: &Frame) -> Self {
        let error = reference.attitude.inverse() * attitude;
        if is_zero(&reference.rate) && is_zero(&reference.acceleration) {
            return Self { attitude: error, rate: *rate, body_rate: *rate, ..Self::default() };
        }
        let reference_rate = error.inverse_transform_vector(&reference.rate);
        Self {
            attitude: error,
            rate: rate - reference_rate,
            body_rate: *rate,
            reference_rate,
            reference_acceleration: error.inverse_transform_vector(&reference.acceleration),
        }
    }

    /// As [`Self::new`], against the same reference as before, which is at rest.
    #[inline(always)]
    pub fn renew(&mut self, attitude: &Rotation, rate: &Vector, reference: &Rotation) {
        self.attitude = reference.inverse() * attitude;
        self.rate = *rate;
        self.body_rate = *rate;
    }

    #[inline]
    pub fn has_moving_target(&self) -> bool {
        !is_zero(&self.reference_rate) || !is_zero(&self.reference_acceleration)
    }

    /// ε
    pub fn vector(&self) -> Vector {
        self.attitude.imag()
    }

    /// η
    pub fn scalar(&self) -> f64 {
        self.attitude.w
    }

    /// σ
    pub fn mrp(&self) -> Vector {
        mrp(&self.attitude)
    }

    /// ε̇ = ½(η δω + ε×δω)
    pub fn vector_rate(&self) -> Vector {
        0.5 * (self.scalar() * self.rate + self.vector().cross(&self.rate))
    }

    /// a = Cω̇_r − δω×Cω_r: the reference's acceleration as the body sees it.
    pub fn seen_acceleration(&self) -> Vector {
        self.reference_acceleration - self.rate.cross(&self.reference_rate)
    }
}
