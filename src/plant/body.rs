//! Mass properties: a rigid main body, and a payload that may travel on it.

use crate::attitude::{Matrix, Vector};

#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// Of the main body alone.
    pub inertia: Matrix,
    pub payload: Option<Payload>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Payload {
    /// β = m_s m_p/(m_s + m_p), kg
    pub reduced_mass: f64,
    pub inertia: Matrix,
    pub from: Vector,
    pub to: Vector,
    pub start: f64,
    pub duration: f64,
}

/// The whole craft at one instant, in body axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct MassProperties {
    /// J
    pub inertia: Matrix,
    pub inverse: Matrix,
    /// J̇
    pub inertia_rate: Matrix,
    /// h_p = β s×ṡ
    pub payload_momentum: Vector,
    /// ḣ_p
    pub payload_momentum_rate: Vector,
}

/// A move from 0 to 1 that starts and ends with no rate or acceleration.
pub struct Progress {
    pub value: f64,
    pub rate: f64,
    pub acceleration: f64,
}

/// 10x³ − 15x⁴ + 6x⁵ with x = elapsed/duration, and its derivatives in time.
pub fn smooth_step(elapsed: f64, duration: f64) -> Progress {
    let x = (elapsed / duration).clamp(0.0, 1.0);
    Progress {
        value: x.powi(3) * (10.0 - 15.0 * x + 6.0 * x * x),
        rate: 30.0 * (x * (1.0 - x)).powi(2) / duration,
        acceleration: 60.0 * x * (1.0 - x) * (1.0 - 2.0 * x) / duration / duration,
    }
}

impl Payload {
    /// s, from the main body's centre of mass.
    pub fn position(&self, time: f64) -> Vector {
        self.from.lerp(&self.to, smooth_step(time - self.start, self.duration).value)
    }
}

impl Body {
    pub fn moves_between(&self, from: f64, to: f64) -> bool {
        self.payload.as_ref().is_some_and(|it| it.from != it.to && to > it.start && from - it.start < it.duration)
    }

    pub fn at(&self, time: f64) -> MassProperties {
        let mut mass = MassProperties { inertia: self.inertia, ..MassProperties::default() };
        if let Some(payload) = &self.payload {
            let progress = smooth_step(time - payload.start, payload.duration);
            let (travel, beta) = (payload.to - payload.from, payload.reduced_mass);
            let s = payload.position(time).cross_matrix();
            let s_rate = (travel * progress.rate).cross_matrix();
            // J = J_s + J_p − β s×s×
            mass.inertia += payload.inertia - beta * s * s;
            mass.inertia_rate = -beta * (s_rate * s + s * s_rate);
            mass.payload_momentum = beta * progress.rate * (s * travel);
            mass.payload_momentum_rate = beta * progress.acceleration * (s * travel);
        }
        // A singular inertia makes the state NaN, which stops the run with a message.
        mass.inverse = mass.inertia.try_inverse().unwrap_or(Matrix::repeat(f64::NAN));
        mass
    }
}

impl MassProperties {
    /// Jω + h_p
    pub fn momentum(&self, rate: &Vector) -> Vector {
        self.inertia * rate + self.payload_momentum
    }

    pub fn rate_for(&self, momentum: &Vector) -> Vector {
        self.inverse * (momentum - self.payload_momentum)
    }
}
