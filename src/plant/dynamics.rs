//! The equations of motion, and their fixed-step RK4 integration.
//!
//! Each device has a momentum h against the body, with ḣ = f − Dω̇, and (J − ΣD) ω̇ = T − ω×(Jω + Σh) − Σf.

use super::body::inverse;
use super::device::{Device, Now, Span, Torques};
use super::motion::{Moment, Point, gyroscopic, times, turning};
use super::{Conditions, Plant, Stretch};
use crate::attitude::{Matrix, Rotation, Vector};

/// How often a step is flown while a device finds that it has passed a limit.
const MOST_ATTEMPTS: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    /// q, from body to inertial components.
    pub attitude: Rotation,
    /// ω, in body axes.
    pub rate: Vector,
    /// h, held by the actuator, in body axes.
    pub stored_momentum: Vector,
}

pub struct Step<'a> {
    pub plant: Plant<'a>,
    pub stretch: &'a Stretch,
    pub span: Span,
    /// The random torque, which is held.
    pub random: &'a Vector,
}

/// What the integrator asks of one [`Device`], or of all of a craft's together.
pub(super) trait Internals {
    fn act(&self, now: &Now, states: &[f64], torques: &mut Torques);
    fn rates(&self, now: &Now, states: &[f64], acceleration: &Vector, rates: &mut [f64]);
    fn switch(&mut self, time: f64) -> Option<f64>;
    fn correct(&mut self, states: &[f64], span: &Span) -> bool;
}

impl<D: Device> Internals for D {
    #[inline(always)]
    fn act(&self, now: &Now, states: &[f64], torques: &mut Torques) {
        Device::act(self, now, states, torques);
    }

    #[inline(always)]
    fn rates(&self, now: &Now, states: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        Device::rates(self, now, states, acceleration, rates);
    }

    #[inline(always)]
    fn switch(&mut self, time: f64) -> Option<f64> {
        Device::switch(self, time)
    }

    #[inline(always)]
    fn correct(&mut self, states: &[f64], span: &Span) -> bool {
        Device::correct(self, states, span)
    }
}

/// ΣD of the devices, with the last (J − ΣD)⁻¹ that was asked for. J seldom changes.
#[derive(Clone, Copy)]
pub(super) struct Coupling {
    sum: Matrix,
    inertia: Matrix,
    free_inverse: Matrix,
}

impl Coupling {
    /// `None` if it is zero.
    pub fn new(sum: Matrix) -> Option<Self> {
        let unknown = Matrix::repeat(f64::NAN);
        (sum != Matrix::zeros()).then_some(Self { sum, inertia: unknown, free_inverse: unknown })
    }

    #[inline]
    pub fn free_inverse(&mut self, inertia: &Matrix) -> Matrix {
        if *inertia != self.inertia {
            self.inertia = *inertia;
            self.free_inverse = inverse(&(inertia - self.sum));
        }
        self.free_inverse
    }
}

impl Step<'_> {
    /// The step is split wherever a device switches.
    #[inline(always)]
    pub(super) fn fly<const N: usize>(
        &self,
        internals: &mut impl Internals,
        mut coupling: Option<&mut Coupling>,
        state: &State,
        states: &mut [f64],
    ) -> State {
        let mut point = Point { q: state.attitude.into_inner(), omega: state.rate, states: [0.0; N] };
        point.states[..states.len()].copy_from_slice(states);
        let mut from = self.span.start;
        let mut is_split = false;
        loop {
            let switch = internals.switch(from).filter(|time| from < *time && *time < self.span.end);
            let mut part;
            is_split |= switch.is_some();
            let (span, Stretch { moments: conditions, .. }) = if !is_split {
                (self.span, self.stretch)
            } else {
                let span = Span::between(from, switch.unwrap_or(self.span.end));
                part = Stretch::new(from, &self.plant);
                part.advance(&span, &self.plant);
                (span, &part)
            };
            let free = coupling.as_mut().map(|it| conditions.each_ref().map(|at| it.free_inverse(&at.mass.inertia)));
            let before = point;
            for attempt in 1.. {
                point = before.runge_kutta(
                    span.length,
                    #[inline(always)]
                    |point, moment: Moment| {
                        let at = &conditions[moment as usize];
                        let free_inverse = free.as_ref().map_or(&at.mass.inverse, |free| &free[moment as usize]);
                        self.slope(internals, point, at, free_inverse)
                    },
                );
                if attempt == MOST_ATTEMPTS || !internals.correct(&point.states, &span) {
                    break;
                }
            }
            let Some(switch) = switch else { break };
            from = switch;
        }
        let end = point.tidied();
        states.copy_from_slice(&end.states[..states.len()]);
        State { attitude: Rotation::new_unchecked(end.q), rate: end.omega, ..*state }
    }

    /// `free_inverse` is (J − ΣD)⁻¹.
    #[inline(always)]
    fn slope<const N: usize>(
        &self,
        internals: &impl Internals,
        Point { q, omega, states }: &Point<N>,
        conditions: &Conditions,
        free_inverse: &Matrix,
    ) -> Point<N> {
        let now = Now { attitude: q, rate: omega, environment: &conditions.environment };
        let mass = &conditions.mass;
        let mut torques = Torques { outside: *self.random, taken: Vector::zeros() };
        internals.act(&now, states, &mut torques);
        let outside = torques.outside + conditions.disturbance(q, omega);
        let net_torque = match &mass.moving {
            None => outside - gyroscopic(&mass.inertia, omega),
            Some(moving) => {
                outside - omega.cross(&mass.momentum(omega)) - moving.inertia_rate * omega - moving.momentum_rate
            }
        };
        let acceleration = times(free_inverse, &(net_torque - torques.taken));
        let mut rates = [0.0; N];
        internals.rates(&now, states, &acceleration, &mut rates);
        Point { q: turning(q, omega), omega: acceleration, states: rates }
    }
}
