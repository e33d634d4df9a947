//! The equations of motion, and their fixed-step RK4 integration.

use nalgebra::Quaternion;

use super::{ActuatorKind, Body, Disturbance, MassProperties, Orbit, gravity_gradient};
use crate::attitude::{Rotation, Vector};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    /// q, from body to inertial components.
    pub attitude: Rotation,
    /// ω, in body axes.
    pub rate: Vector,
    /// h, held by a momentum actuator, in body axes.
    pub stored_momentum: Vector,
}

/// All in the equations that depends on time alone, so that craft flying side by side share it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conditions {
    pub mass: MassProperties,
    /// The constant and sine torques.
    torque: Vector,
    friction: f64,
    gravity: Option<Gravity>,
}

#[derive(Clone, Copy, Debug)]
struct Gravity {
    orbit_rate: f64,
    /// In inertial axes.
    nadir: Vector,
}

impl Conditions {
    pub fn at(time: f64, body: &Body, disturbances: &[Disturbance], orbit: Option<&Orbit>) -> Self {
        let mut conditions = Self { mass: body.at(time), ..Self::default() };
        for disturbance in disturbances {
            match *disturbance {
                Disturbance::Constant { torque } => conditions.torque += torque,
                Disturbance::Sine { torque, rate, phase } => conditions.torque += torque * (rate * time + phase).sin(),
                Disturbance::Friction { coefficient } => conditions.friction += coefficient,
                Disturbance::GravityGradient => {
                    conditions.gravity =
                        orbit.map(|orbit| Gravity { orbit_rate: orbit.rate, nadir: orbit.nadir(time) });
                }
                Disturbance::Random { .. } => {}
            }
        }
        conditions
    }

    /// T, but for the random part.
    pub fn disturbance(&self, attitude: &Quaternion<f64>, rate: &Vector) -> Vector {
        let gravity = self.gravity.map_or(Vector::zeros(), |gravity| {
            let nadir = Rotation::new_normalize(*attitude).inverse_transform_vector(&gravity.nadir);
            gravity_gradient(gravity.orbit_rate, &nadir, &self.mass.inertia)
        });
        self.torque + gravity - self.friction * rate
    }
}

/// A state or its derivative; inside a step, q is not of unit length.
#[derive(Clone, Copy)]
struct Point {
    q: Quaternion<f64>,
    omega: Vector,
    h: Vector,
}

impl Point {
    fn plus(&self, slope: &Self, time: f64) -> Self {
        Self { q: self.q + slope.q * time, omega: self.omega + slope.omega * time, h: self.h + slope.h * time }
    }
}

/// One RK4 step, through the conditions at its start, middle and end. Both torques are held.
pub fn integrate(
    state: &State,
    control: &Vector,
    random_torque: &Vector,
    actuator: ActuatorKind,
    [start, middle, end]: &[Conditions; 3],
    step: f64,
) -> State {
    let slope = |Point { q, omega, h }: Point, conditions: &Conditions| {
        let mass = &conditions.mass;
        // J ω̇ = u + T − ω×(Jω + h_p) − J̇ω − ḣ_p
        let net_torque = control + random_torque + conditions.disturbance(&q, &omega)
            - omega.cross(&mass.momentum(&omega))
            - mass.inertia_rate * omega
            - mass.payload_momentum_rate;
        Point {
            q: q * Quaternion::from_imag(0.5 * omega),
            omega: mass.inverse * net_torque,
            h: match actuator {
                ActuatorKind::Torque => Vector::zeros(),
                ActuatorKind::Momentum => -omega.cross(&h) - control,
            },
        }
    };
    let point = Point { q: state.attitude.into_inner(), omega: state.rate, h: state.stored_momentum };
    let k1 = slope(point, start);
    let k2 = slope(point.plus(&k1, step / 2.0), middle);
    let k3 = slope(point.plus(&k2, step / 2.0), middle);
    let k4 = slope(point.plus(&k3, step), end);
    let next = point.plus(&k1.plus(&k2, 2.0).plus(&k3, 2.0).plus(&k4, 1.0), step / 6.0);
    State { attitude: Rotation::new_normalize(next.q), rate: next.omega, stored_momentum: next.h }
}
