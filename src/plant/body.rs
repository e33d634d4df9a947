//! Mass properties: a rigid main body, and the parts that every craft in a scene carries.

use super::device::{AnyDevice, Device};
use crate::attitude::{Matrix, Vector};

#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// With every device locked, and without any mass that travels.
    pub inertia: Matrix,
    pub parts: Vec<AnyDevice>,
}

/// The whole craft at one instant, in body axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct MassProperties {
    /// J
    pub inertia: Matrix,
    pub inverse: Matrix,
    pub moving: Option<MovingMass>,
    /// They stay as they are up to this time.
    pub steady_until: f64,
}

/// What a mass adds while it travels on the body.
#[derive(Clone, Copy, Debug, Default)]
pub struct MovingMass {
    /// J̇
    pub inertia_rate: Matrix,
    /// h_p
    pub momentum: Vector,
    /// ḣ_p
    pub momentum_rate: Vector,
    /// Of its motion against the body, J.
    pub energy: f64,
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

impl Body {
    /// The first of its kind.
    pub fn part<D: Device>(&self) -> Option<&D> {
        self.parts.iter().find_map(AnyDevice::get)
    }

    pub fn at(&self, time: f64) -> MassProperties {
        let mut mass = MassProperties { inertia: self.inertia, steady_until: f64::INFINITY, ..Default::default() };
        for part in &self.parts {
            part.carry(time, &mut mass);
        }
        mass.inverse = inverse(&mass.inertia);
        mass
    }
}

/// A singular inertia makes the state NaN, which stops the run with a message.
pub(super) fn inverse(inertia: &Matrix) -> Matrix {
    inertia.try_inverse().unwrap_or(Matrix::repeat(f64::NAN))
}

impl MassProperties {
    /// Jω + h_p
    #[inline]
    pub fn momentum(&self, rate: &Vector) -> Vector {
        self.inertia * rate + self.moving_momentum()
    }

    #[inline]
    pub fn moving_momentum(&self) -> Vector {
        self.moving.as_ref().map_or(Vector::zeros(), |moving| moving.momentum)
    }

    /// Kinetic, J.
    #[inline]
    pub fn energy(&self, rate: &Vector) -> f64 {
        let moving = self.moving.as_ref().map_or(0.0, |moving| rate.dot(&moving.momentum) + moving.energy);
        0.5 * rate.dot(&(self.inertia * rate)) + moving
    }
}
