//! Rigid-body kinematics and one step of RK4. Nothing here branches, so it can be vectorised.

use nalgebra::Quaternion;

use crate::attitude::{Matrix, Vector, flush_to_zero};

/// A state vector or its derivative, with room for N device states. Within a step, q is not of unit length.
#[derive(Clone, Copy)]
pub struct StateVector<const N: usize> {
    pub q: Quaternion<f64>,
    pub omega: Vector,
    pub states: [f64; N],
}

/// The point of a step at which a derivative is evaluated.
#[derive(Clone, Copy)]
pub enum StepPoint {
    Start,
    Middle,
    End,
}

impl<const N: usize> StateVector<N> {
    /// The Euler step self + derivative · time.
    #[inline(always)]
    fn plus(&self, derivative: &Self, time: f64) -> Self {
        let mut states = self.states;
        states.iter_mut().zip(&derivative.states).for_each(|(state, rate)| *state += *rate * time);
        Self { q: self.q + derivative.q * time, omega: self.omega + derivative.omega * time, states }
    }

    /// One step of the classical fourth-order Runge-Kutta method.
    #[inline(always)]
    pub fn runge_kutta(&self, step: f64, derivative: impl Fn(&Self, StepPoint) -> Self) -> Self {
        let k1 = derivative(self, StepPoint::Start);
        let k2 = derivative(&self.plus(&k1, step / 2.0), StepPoint::Middle);
        let k3 = derivative(&self.plus(&k2, step / 2.0), StepPoint::Middle);
        let k4 = derivative(&self.plus(&k3, step), StepPoint::End);
        self.plus(&k1.plus(&k2, 2.0).plus(&k3, 2.0).plus(&k4, 1.0), step / 6.0)
    }

    /// Flushes negligible values to zero and normalises q, at the end of a step.
    #[inline(always)]
    pub fn normalized(mut self) -> Self {
        self.q.coords.apply(|part| *part = flush_to_zero(*part));
        self.omega.apply(|part| *part = flush_to_zero(*part));
        self.states.iter_mut().for_each(|state| *state = flush_to_zero(*state));
        self.q.coords.unscale_mut(self.q.norm());
        self
    }
}

/// The quaternion kinematics q̇ = ½ q⊗(ω, 0).
#[inline(always)]
pub fn q_dot(q: &Quaternion<f64>, omega: &Vector) -> Quaternion<f64> {
    let [x, y, z]: [f64; 3] = (0.5 * omega).into();
    Quaternion::new(
        -q.i * x - q.j * y - q.k * z,
        q.w * x + q.j * z - q.k * y,
        q.w * y - q.i * z + q.k * x,
        q.w * z + q.i * y - q.j * x,
    )
}

/// Euler's equations, ω̇ = J⁻¹(T − ω×H − Σf). H is the body's angular momentum, and each f is a rate at which something
/// aboard takes angular momentum from the body.
#[inline(always)]
pub fn omega_dot(inverse: &Matrix, omega: &Vector, momentum: &Vector, torque: &Vector, exchanged: &[Vector]) -> Vector {
    mat_vec(inverse, &exchanged.iter().fold(torque - omega.cross(momentum), |net, rate| net - rate))
}

/// The matrix-vector product, written out because nalgebra's is not always inlined.
#[inline(always)]
pub fn mat_vec(a: &Matrix, v: &Vector) -> Vector {
    Vector::new(
        a.m11 * v.x + a.m12 * v.y + a.m13 * v.z,
        a.m21 * v.x + a.m22 * v.y + a.m23 * v.z,
        a.m31 * v.x + a.m32 * v.y + a.m33 * v.z,
    )
}

/// ḣ = −ω×h − u, for a momentum-exchange actuator that applies the torque u to the body.
#[inline(always)]
pub fn h_dot(omega: &Vector, h: &Vector, u: &Vector) -> Vector {
    -omega.cross(h) - u
}
