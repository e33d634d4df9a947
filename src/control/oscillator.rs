//! The damped oscillator ẍ + cẋ + kx = 0, which several laws take as their ideal error motion.

use crate::attitude::Vector;

/// The oscillator's quadratic Lyapunov function, given by the symmetric P with
/// AᵀP + PA = −w·diag(k, 1), for A = [[0, 1], [−k, −c]].
pub struct OscillatorLyapunov {
    p11: f64,
    p12: f64,
    p22: f64,
}

impl OscillatorLyapunov {
    pub fn new(c: f64, k: f64, weight: f64) -> Self {
        let p12 = weight / 2.0;
        let p22 = weight / c;
        Self { p11: k * p22 + c * p12, p12, p22 }
    }

    /// P₁₁xᵀx + 2P₁₂xᵀẋ + P₂₂ẋᵀẋ
    pub fn value(&self, x: &Vector, rate: &Vector) -> f64 {
        self.p11 * x.norm_squared() + 2.0 * self.p12 * x.dot(rate) + self.p22 * rate.norm_squared()
    }

    /// P₁₂x + P₂₂ẋ: half the gradient in ẋ.
    pub fn half_gradient(&self, x: &Vector, rate: &Vector) -> Vector {
        self.p12 * x + self.p22 * rate
    }
}
