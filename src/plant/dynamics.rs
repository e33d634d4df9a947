//! The equations of motion, and their fixed-step RK4 integration.
//!
//! Each device has a momentum h relative to the body, with ḣ = f − Dω̇. Here f is the torque that drives it, and D is
//! the part of the inertia J that is free to move. With T the external torque, (J − ΣD) ω̇ = T − ω×(Jω + Σh) − Σf.

use super::body::inverse;
use super::device::{TimeSpan, Torques, TruthState};
use super::hardware::Devices;
use super::motion::{StateVector, StepPoint, mat_vec, omega_dot, q_dot};
use super::{Conditions, Plant, StepConditions};
use crate::attitude::{Matrix, Rotation, Vector};

/// The most attempts at one step. A step is repeated with a reduced command if it leaves a device beyond a limit.
const MAX_ATTEMPTS: usize = 12;

/// The true state of one spacecraft, without the states of its devices.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct State {
    /// The attitude q, which takes body components to inertial ones.
    pub attitude: Rotation,
    /// The angular velocity ω, in body axes, rad/s.
    pub rate: Vector,
    /// The momentum h stored in the actuator, in body axes, N m s.
    pub stored_momentum: Vector,
}

/// The inputs of one integration step, for any hardware and any disturbances.
pub struct IntegrationStep<'a> {
    pub plant: Plant<'a>,
    pub step_conditions: &'a StepConditions,
    pub span: TimeSpan,
    /// The random disturbance torque, held over the step, in body axes, N m.
    pub random_torque: &'a Vector,
}

/// The devices' summed inertia coupling ΣD, with a cache of the inverse of the free inertia J − ΣD. The free inertia is
/// what the body presents to a sudden torque, while its wheels and modes lag behind. J seldom changes.
#[derive(Clone, Copy)]
pub(super) struct InertiaCoupling {
    sum: Matrix,
    /// The J for which `free_inertia_inverse` was computed.
    inertia: Matrix,
    free_inertia_inverse: Matrix,
}

impl InertiaCoupling {
    /// Returns `None` if ΣD is zero.
    pub fn new(sum: Matrix) -> Option<Self> {
        let unknown = Matrix::repeat(f64::NAN);
        (sum != Matrix::zeros()).then_some(Self { sum, inertia: unknown, free_inertia_inverse: unknown })
    }

    /// (J − ΣD)⁻¹ for the given J.
    #[inline(always)]
    pub fn free_inertia_inverse(&mut self, inertia: &Matrix) -> Matrix {
        if *inertia != self.inertia {
            self.inertia = *inertia;
            self.free_inertia_inverse = inverse(&(inertia - self.sum));
        }
        self.free_inertia_inverse
    }
}

impl IntegrationStep<'_> {
    /// Integrates over the step, splitting it wherever a device switches on or off. Updates the devices' `states`
    /// in place; there must be at most N of them.
    #[inline(always)]
    pub(super) fn integrate<const N: usize>(
        &self,
        devices: &mut Devices,
        mut coupling: Option<&mut InertiaCoupling>,
        state: &State,
        states: &mut [f64],
    ) -> State {
        let mut point = StateVector { q: state.attitude.into_inner(), omega: state.rate, states: [0.0; N] };
        point.states[..states.len()].copy_from_slice(states);
        let mut from = self.span.start;
        let mut is_split = false;
        loop {
            let switch = devices.apply_switching(from).filter(|time| from < *time && *time < self.span.end);
            let mut substep;
            is_split |= switch.is_some();
            let (span, StepConditions { points: conditions, .. }) = if !is_split {
                (self.span, self.step_conditions)
            } else {
                let span = TimeSpan::between(from, switch.unwrap_or(self.span.end));
                substep = StepConditions::new(from, &self.plant, self.step_conditions.uses_field);
                substep.advance(&span, &self.plant);
                (span, &substep)
            };
            let mut free = conditions.each_ref().map(|at| &at.mass.inverse);
            let coupled;
            if let Some(coupling) = &mut coupling {
                let [start, middle, end] = conditions.each_ref().map(|at| &at.mass.inertia);
                coupled = [
                    coupling.free_inertia_inverse(start),
                    coupling.free_inertia_inverse(middle),
                    coupling.free_inertia_inverse(end),
                ];
                free = coupled.each_ref();
            }
            let before = point;
            for attempt in 1.. {
                point = before.runge_kutta(
                    span.length,
                    #[inline(always)]
                    |point, step_point: StepPoint| {
                        self.derivative(devices, point, &conditions[step_point as usize], free[step_point as usize])
                    },
                );
                if attempt == MAX_ATTEMPTS || !devices.enforce_limits(&point.states, &span) {
                    break;
                }
            }
            let Some(switch) = switch else { break };
            from = switch;
        }
        let end = point.normalized();
        states.copy_from_slice(&end.states[..states.len()]);
        State { attitude: Rotation::new_unchecked(end.q), rate: end.omega, ..*state }
    }

    /// The time derivative of the state vector. `free_inertia_inverse` is (J − ΣD)⁻¹.
    #[inline(always)]
    fn derivative<const N: usize>(
        &self,
        devices: &Devices,
        StateVector { q, omega, states }: &StateVector<N>,
        conditions: &Conditions,
        free_inertia_inverse: &Matrix,
    ) -> StateVector<N> {
        let attitude = &Rotation::new_normalize(*q);
        let truth = TruthState { attitude, rate: omega, environment: &conditions.environment };
        let mass = &conditions.mass;
        let mut torques = Torques { external: *self.random_torque, exchanged: Vector::zeros() };
        devices.add_torques(&truth, states, &mut torques);
        let external = torques.external + conditions.disturbance_torque(attitude, omega);
        let acceleration = match &mass.moving {
            None => {
                omega_dot(free_inertia_inverse, omega, &mat_vec(&mass.inertia, omega), &external, &[torques.exchanged])
            }
            Some(moving) => {
                let exchanged = [moving.inertia_rate * omega, moving.momentum_rate, torques.exchanged];
                omega_dot(free_inertia_inverse, omega, &mass.momentum(omega), &external, &exchanged)
            }
        };
        let mut rates = [0.0; N];
        devices.derivatives(&truth, states, &acceleration, &mut rates);
        StateVector { q: q_dot(q, omega), omega: acceleration, states: rates }
    }
}
