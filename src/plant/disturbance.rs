//! Torques that the law does not command. All are in body axes.

use crate::attitude::{Matrix, Vector};

#[derive(Clone, Debug, PartialEq)]
pub enum Disturbance {
    Constant {
        torque: Vector,
    },
    /// torque · sin(rate · t + phase)
    Sine {
        torque: Vector,
        rate: f64,
        phase: f64,
    },
    GravityGradient,
    /// −cω
    Friction {
        coefficient: f64,
    },
    /// Uniform within ±torque on each axis, drawn afresh each step.
    Random {
        torque: Vector,
    },
}

/// The sum of the constant torques.
pub fn constant_torque(disturbances: &[Disturbance]) -> Vector {
    let constant = |disturbance: &Disturbance| match disturbance {
        Disturbance::Constant { torque } => *torque,
        _ => Vector::zeros(),
    };
    disturbances.iter().map(constant).sum()
}

/// 3n² ẑ×Jẑ, with ẑ the nadir in body axes.
pub fn gravity_gradient(orbit_rate: f64, nadir: &Vector, inertia: &Matrix) -> Vector {
    3.0 * orbit_rate.powi(2) * nadir.cross(&(inertia * nadir))
}
