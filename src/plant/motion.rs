//! A body's motion and one step of RK4, for one craft or for several in lanes.

use nalgebra::{Matrix3, Quaternion, Vector3};

use crate::attitude::{Real, flushed};

/// A state or its derivative, with room for N states of devices. Inside a step, q is not of unit length.
#[derive(Clone, Copy)]
pub struct Point<T, const N: usize> {
    pub q: Quaternion<T>,
    pub omega: Vector3<T>,
    pub states: [T; N],
}

/// Where in a step a slope is taken.
#[derive(Clone, Copy)]
pub enum Moment {
    Start,
    Middle,
    End,
}

impl<T: Real, const N: usize> Point<T, N> {
    #[inline(always)]
    fn plus(&self, slope: &Self, time: T) -> Self {
        let mut states = self.states;
        states.iter_mut().zip(&slope.states).for_each(|(state, rate)| *state += *rate * time);
        Self { q: self.q + slope.q * time, omega: self.omega + slope.omega * time, states }
    }

    #[inline(always)]
    pub fn runge_kutta(&self, step: T, slope: impl Fn(&Self, Moment) -> Self) -> Self {
        let [one, two, six] = [T::splat(1.0), T::splat(2.0), T::splat(6.0)];
        let k1 = slope(self, Moment::Start);
        let k2 = slope(&self.plus(&k1, step / two), Moment::Middle);
        let k3 = slope(&self.plus(&k2, step / two), Moment::Middle);
        let k4 = slope(&self.plus(&k3, step), Moment::End);
        self.plus(&k1.plus(&k2, two).plus(&k3, two).plus(&k4, one), step / six)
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
pub fn turning<T: Real>(q: &Quaternion<T>, omega: &Vector3<T>) -> Quaternion<T> {
    let [x, y, z]: [T; 3] = (omega * T::splat(0.5)).into();
    Quaternion::new(
        -q.i * x - q.j * y - q.k * z,
        q.w * x + q.j * z - q.k * y,
        q.w * y - q.i * z + q.k * x,
        q.w * z + q.i * y - q.j * x,
    )
}

/// ω×Jω
#[inline(always)]
pub fn gyroscopic<T: Real>(inertia: &Matrix3<T>, omega: &Vector3<T>) -> Vector3<T> {
    omega.cross(&times(inertia, omega))
}

/// nalgebra's own product is not always compiled in place.
#[inline(always)]
pub fn times<T: Real>(a: &Matrix3<T>, v: &Vector3<T>) -> Vector3<T> {
    Vector3::new(
        a.m11 * v.x + a.m12 * v.y + a.m13 * v.z,
        a.m21 * v.x + a.m22 * v.y + a.m23 * v.z,
        a.m31 * v.x + a.m32 * v.y + a.m33 * v.z,
    )
}

/// ḣ = −ω×h − u, for a store of momentum that puts u on the body.
#[inline(always)]
pub fn storing<T: Real>(omega: &Vector3<T>, h: &Vector3<T>, u: &Vector3<T>) -> Vector3<T> {
    -omega.cross(h) - u
}
