//! A body's motion and one step of RK4. Nothing here branches, so it can be compiled for vector lanes.

use nalgebra::Quaternion;

use crate::attitude::{Matrix, Vector, flushed};

/// A state or its derivative, with room for N states of devices. Inside a step, q is not of unit length.
#[derive(Clone, Copy)]
pub struct Point<const N: usize> {
    pub q: Quaternion<f64>,
    pub omega: Vector,
    pub states: [f64; N],
}

/// Where in a step a slope is taken.
#[derive(Clone, Copy)]
pub enum Moment {
    Start,
    Middle,
    End,
}

impl<const N: usize> Point<N> {
    #[inline(always)]
    fn plus(&self, slope: &Self, time: f64) -> Self {
        let mut states = self.states;
        states.iter_mut().zip(&slope.states).for_each(|(state, rate)| *state += *rate * time);
        Self { q: self.q + slope.q * time, omega: self.omega + slope.omega * time, states }
    }

    #[inline(always)]
    pub fn runge_kutta(&self, step: f64, slope: impl Fn(&Self, Moment) -> Self) -> Self {
        let k1 = slope(self, Moment::Start);
        let k2 = slope(&self.plus(&k1, step / 2.0), Moment::Middle);
        let k3 = slope(&self.plus(&k2, step / 2.0), Moment::Middle);
        let k4 = slope(&self.plus(&k3, step), Moment::End);
        self.plus(&k1.plus(&k2, 2.0).plus(&k3, 2.0).plus(&k4, 1.0), step / 6.0)
    }

    /// At the end of a step.
    #[inline(always)]
    pub fn tidied(mut self) -> Self {
        self.q.coords.apply(|part| *part = flushed(*part));
        self.omega.apply(|part| *part = flushed(*part));
        self.states.iter_mut().for_each(|state| *state = flushed(*state));
        self.q.coords.unscale_mut(self.q.norm());
        self
    }
}

/// q̇ = ½ q⊗(ω, 0)
#[inline(always)]
pub fn turning(q: &Quaternion<f64>, omega: &Vector) -> Quaternion<f64> {
    let [x, y, z]: [f64; 3] = (0.5 * omega).into();
    Quaternion::new(
        -q.i * x - q.j * y - q.k * z,
        q.w * x + q.j * z - q.k * y,
        q.w * y - q.i * z + q.k * x,
        q.w * z + q.i * y - q.j * x,
    )
}

/// ω×Jω
#[inline(always)]
pub fn gyroscopic(inertia: &Matrix, omega: &Vector) -> Vector {
    omega.cross(&times(inertia, omega))
}

/// nalgebra's own product is not always compiled in place.
#[inline(always)]
pub fn times(a: &Matrix, v: &Vector) -> Vector {
    Vector::new(
        a.m11 * v.x + a.m12 * v.y + a.m13 * v.z,
        a.m21 * v.x + a.m22 * v.y + a.m23 * v.z,
        a.m31 * v.x + a.m32 * v.y + a.m33 * v.z,
    )
}

/// ḣ = −ω×h − u, for a store of momentum that puts u on the body.
#[inline(always)]
pub fn storing(omega: &Vector, h: &Vector, u: &Vector) -> Vector {
    -omega.cross(h) - u
}
