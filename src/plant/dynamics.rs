//! The equations of motion, and their fixed-step RK4 integration.

use nalgebra::Quaternion;

use super::{ActuatorKind, Body, Disturbance, MassProperties, Orbit, gravity_gradient};
use crate::attitude::{Rotation, Vector, flushed};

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
    fn at(time: f64, mass: MassProperties, disturbances: &[Disturbance], orbit: Option<&Orbit>) -> Self {
        let mut conditions = Self { mass, ..Self::default() };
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
    #[inline]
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
    #[inline(always)]
    fn plus(&self, slope: &Self, time: f64) -> Self {
        Self { q: self.q + slope.q * time, omega: self.omega + slope.omega * time, h: self.h + slope.h * time }
    }
}

/// The conditions at the start, the middle and the end of one step.
#[derive(Clone, Debug)]
pub struct Stretch {
    conditions: [Conditions; 3],
    time: f64,
    /// Nothing in them ever changes.
    is_steady: bool,
    /// They are steady, and hold only an inertia and a torque.
    is_plain: bool,
}

impl Stretch {
    /// One that ends at `time`.
    pub fn new(time: f64, body: &Body, disturbances: &[Disturbance], orbit: Option<&Orbit>) -> Self {
        let conditions = Conditions::at(time, body.at(time), disturbances, orbit);
        let swings = disturbances.iter().any(|disturbance| matches!(disturbance, Disturbance::Sine { .. }));
        let is_steady = !swings && conditions.gravity.is_none() && !body.moves_between(time, f64::INFINITY);
        Self { conditions: [conditions; 3], time, is_steady, is_plain: is_steady && conditions.friction == 0.0 }
    }

    pub fn end(&self) -> &Conditions {
        &self.conditions[2]
    }

    /// To the next step, which has these times at its middle and its end.
    #[inline]
    pub fn advance(&mut self, times: [f64; 2], body: &Body, disturbances: &[Disturbance], orbit: Option<&Orbit>) {
        if self.is_steady {
            return;
        }
        let (start, moves) = (*self.end(), body.moves_between(self.time, times[1]));
        let [middle, end] =
            times.map(|time| Conditions::at(time, if moves { body.at(time) } else { start.mass }, disturbances, orbit));
        (self.conditions, self.time) = ([start, middle, end], times[1]);
    }

    /// One RK4 step. Both torques are held.
    #[inline]
    pub fn integrate(
        &self,
        state: &State,
        control: &Vector,
        random: &Vector,
        actuator: ActuatorKind,
        step: f64,
    ) -> State {
        match self.is_plain && actuator == ActuatorKind::Torque {
            true => self.runge_kutta::<true>(state, control, random, actuator, step),
            false => self.runge_kutta::<false>(state, control, random, actuator, step),
        }
    }

    /// With `PLAIN`, terms that are known to be zero are compiled out.
    #[inline(always)]
    fn runge_kutta<const PLAIN: bool>(
        &self,
        state: &State,
        control: &Vector,
        random: &Vector,
        actuator: ActuatorKind,
        step: f64,
    ) -> State {
        let [start, middle, end] = if PLAIN { [self.end(); 3] } else { self.conditions.each_ref() };
        let held = Held { control, applied: control + random, actuator };
        let point = Point { q: state.attitude.into_inner(), omega: state.rate, h: state.stored_momentum };
        let k1 = held.slope::<PLAIN>(&point, start);
        let k2 = held.slope::<PLAIN>(&point.plus(&k1, step / 2.0), middle);
        let k3 = held.slope::<PLAIN>(&point.plus(&k2, step / 2.0), middle);
        let k4 = held.slope::<PLAIN>(&point.plus(&k3, step), end);
        let next = point.plus(&k1.plus(&k2, 2.0).plus(&k3, 2.0).plus(&k4, 1.0), step / 6.0);
        State {
            attitude: Rotation::new_normalize(next.q.coords.map(flushed).into()),
            rate: next.omega.map(flushed),
            stored_momentum: if PLAIN { state.stored_momentum } else { next.h.map(flushed) },
        }
    }
}

/// What stays the same through a step.
struct Held<'a> {
    control: &'a Vector,
    /// With the random torque.
    applied: Vector,
    actuator: ActuatorKind,
}

impl Held<'_> {
    #[inline(always)]
    fn slope<const PLAIN: bool>(&self, Point { q, omega, h }: &Point, conditions: &Conditions) -> Point {
        let mass = &conditions.mass;
        // J ω̇ = u + T − ω×(Jω + h_p) − J̇ω − ḣ_p
        let net_torque = if PLAIN {
            self.applied + conditions.torque - omega.cross(&(mass.inertia * omega))
        } else {
            self.applied + conditions.disturbance(q, omega)
                - omega.cross(&mass.momentum(omega))
                - mass.inertia_rate * omega
                - mass.payload_momentum_rate
        };
        // q̇ = ½ q⊗(ω, 0)
        let [x, y, z]: [f64; 3] = (0.5 * omega).into();
        Point {
            q: Quaternion::new(
                -q.i * x - q.j * y - q.k * z,
                q.w * x + q.j * z - q.k * y,
                q.w * y - q.i * z + q.k * x,
                q.w * z + q.i * y - q.j * x,
            ),
            omega: mass.inverse * net_torque,
            h: match self.actuator {
                ActuatorKind::Momentum if !PLAIN => -omega.cross(h) - self.control,
                _ => Vector::zeros(),
            },
        }
    }
}
