//! Mass properties: a rigid main body, and the parts (flexible modes, a payload and so on) that it carries.

use super::device::{AnyDevice, Device};
use crate::attitude::{Matrix, Vector};

/// The spacecraft's structure, without its actuator.
#[derive(Clone, Debug, PartialEq)]
pub struct Body {
    /// The inertia matrix with every device locked and without any moving mass, in body axes, kg m².
    pub inertia: Matrix,
    /// Rotors, flexible modes and the other parts of the internal dynamics.
    pub parts: Vec<Box<AnyDevice>>,
}

/// The mass properties of the whole spacecraft at one instant, in body axes.
#[derive(Clone, Copy, Debug, Default)]
pub struct MassProperties {
    /// The inertia matrix J, kg m².
    pub inertia: Matrix,
    /// The inverse inertia J⁻¹.
    pub inverse: Matrix,
    /// The terms of a mass that is moving relative to the body, or `None` if none is.
    pub moving: Option<MovingMass>,
    /// The mass properties stay constant up to this time, s.
    pub constant_until: f64,
}

/// The terms that a mass adds to the equations of motion while it moves relative to the body.
#[derive(Clone, Copy, Debug, Default)]
pub struct MovingMass {
    /// The rate of change of the inertia matrix J̇, kg m²/s.
    pub inertia_rate: Matrix,
    /// The mass's angular momentum h_p relative to the body, N m s.
    pub momentum: Vector,
    /// The rate of change of that momentum ḣ_p, N m.
    pub momentum_rate: Vector,
    /// The kinetic energy of the mass's motion relative to the body, J.
    pub energy: f64,
}

/// The value of [`smooth_step`] at one time. It rises from 0 to 1, with zero rate and acceleration at both ends.
pub struct SmoothStep {
    pub value: f64,
    pub rate: f64,
    pub acceleration: f64,
}

/// The minimum-jerk profile 10x³ − 15x⁴ + 6x⁵ with x = elapsed/duration, and its time derivatives.
pub fn smooth_step(elapsed: f64, duration: f64) -> SmoothStep {
    let x = (elapsed / duration).clamp(0.0, 1.0);
    SmoothStep {
        value: x.powi(3) * (10.0 - 15.0 * x + 6.0 * x * x),
        rate: 30.0 * (x * (1.0 - x)).powi(2) / duration,
        acceleration: 60.0 * x * (1.0 - x) * (1.0 - 2.0 * x) / duration / duration,
    }
}

impl Body {
    /// The first part of type `D`.
    pub fn part<D: Device>(&self) -> Option<&D> {
        self.parts.iter().find_map(|part| part.get())
    }

    /// The mass properties at `time`.
    pub fn at(&self, time: f64) -> MassProperties {
        let mut mass = MassProperties { inertia: self.inertia, constant_until: f64::INFINITY, ..Default::default() };
        for part in &self.parts {
            part.add_mass_properties(time, &mut mass);
        }
        mass.inverse = inverse(&mass.inertia);
        mass
    }
}

/// The inverse inertia J⁻¹. A singular inertia gives NaN, which reaches the state and stops the run with a message.
pub(super) fn inverse(inertia: &Matrix) -> Matrix {
    inertia.try_inverse().unwrap_or(Matrix::repeat(f64::NAN))
}

impl MassProperties {
    /// The angular momentum Jω + h_p, without that of the devices, N m s.
    #[inline]
    pub fn momentum(&self, rate: &Vector) -> Vector {
        self.inertia * rate + self.moving_momentum()
    }

    /// The angular momentum h_p of the moving mass, or zero if none moves, N m s.
    #[inline]
    pub fn moving_momentum(&self) -> Vector {
        self.moving.as_ref().map_or(Vector::zeros(), |moving| moving.momentum)
    }

    /// The kinetic energy, without that of the devices, J.
    #[inline]
    pub fn energy(&self, rate: &Vector) -> f64 {
        let moving = self.moving.as_ref().map_or(0.0, |moving| rate.dot(&moving.momentum) + moving.energy);
        0.5 * rate.dot(&(self.inertia * rate)) + moving
    }
}
