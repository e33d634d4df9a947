//! The fast path for rigid spacecraft with ideal actuators, which integrates several at once in SIMD lanes.
//!
//! Most of the spacecraft in a Monte Carlo study are of this kind.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};
use nalgebra::SMatrix;

use super::motion::{StateVector, h_dot, mat_vec, omega_dot, q_dot};
use super::{State, StepConditions};
use crate::attitude::{Matrix, Rotation, Vector};

/// The number of spacecraft that are integrated at once.
pub const LANES: usize = 4;

/// The widest SIMD instruction set that this processor supports.
static SIMD_LEVEL: LazyLock<Level> = LazyLock::new(Level::new);

/// The inputs of one spacecraft's integration step on the fast path.
#[derive(Clone, Copy)]
pub struct RigidStep<'a> {
    pub state: &'a State,
    /// The conditions must [allow the fast path](StepConditions::allows_fast_path).
    pub step_conditions: &'a StepConditions,
    /// The step's length, s.
    pub length: f64,
    /// The actuator's torque u, in body axes, N m.
    pub torque: &'a Vector,
    /// The random disturbance torque, in body axes, N m.
    pub random_torque: &'a Vector,
}

impl RigidStep<'_> {
    /// The total torque T + u, with columns for the start, the middle and the end of the step.
    #[inline(always)]
    fn total_torque(&self) -> Matrix {
        let held = self.random_torque + self.torque;
        let [start, middle, end] = &self.step_conditions.points;
        [(held + start.torque).into(), (held + middle.torque).into(), (held + end.torque).into()].into()
    }

    /// Integrates one spacecraft. `stores_momentum` is true if u comes from a momentum-exchange actuator.
    #[inline(always)]
    pub fn integrate(&self, stores_momentum: bool) -> State {
        let [next] = if stores_momentum { integrate::<1, 3>(&[*self]) } else { integrate::<1, 0>(&[*self]) };
        next
    }

    /// Integrates a batch with the processor's widest SIMD instructions. No operation is fused or reordered, so the
    /// results are the same on every processor.
    #[inline(always)]
    pub fn integrate_lanes(steps: &[Self; LANES], stores_momentum: bool) -> [State; LANES] {
        match stores_momentum {
            true => dispatch!(*SIMD_LEVEL, _ => integrate::<LANES, 3>(steps)),
            false => dispatch!(*SIMD_LEVEL, _ => integrate::<LANES, 0>(steps)),
        }
    }
}

/// Integrates J ω̇ = T + u − ω×Jω in L lanes. N is 3 if the stored momentum is a state, and otherwise 0.
///
/// The compiler vectorises the loop over the lanes, so each lane's result is bit for bit what it would be alone.
#[inline(always)]
fn integrate<const L: usize, const N: usize>(steps: &[RigidStep; L]) -> [State; L] {
    let inertia = Lanes::gather(steps, |it| it.step_conditions.points[0].mass.inertia);
    let inverse = Lanes::gather(steps, |it| it.step_conditions.points[0].mass.inverse);
    let u = Lanes::gather(steps, |it| *it.torque);
    let total_torque = Lanes::gather(steps, RigidStep::total_torque);
    let length = steps.map(|it| it.length);
    let mut q = Lanes::gather(steps, |it| it.state.attitude.coords);
    let mut omega = Lanes::gather(steps, |it| it.state.rate);
    let mut h = Lanes::gather(steps, |it| it.state.stored_momentum);
    let stored = |states: &[f64; N]| Vector::from_fn(|axis, _| states.get(axis).copied().unwrap_or_default());
    for (lane, length) in length.into_iter().enumerate() {
        let states = std::array::from_fn(|axis| h.get(lane)[axis]);
        let start = StateVector::<N> { q: q.get(lane).into(), omega: omega.get(lane), states };
        let end = start.runge_kutta(
            length,
            #[inline(always)]
            |StateVector { q, omega, states }, step_point| {
                let torque = Vector::from(total_torque.get(lane).data.0[step_point as usize]);
                let momentum_rate = h_dot(omega, &stored(states), &u.get(lane));
                StateVector {
                    q: q_dot(q, omega),
                    omega: omega_dot(&inverse.get(lane), omega, &mat_vec(&inertia.get(lane), omega), &torque, &[]),
                    states: std::array::from_fn(|axis| momentum_rate[axis]),
                }
            },
        );
        let end = end.normalized();
        q.set(lane, end.q.coords);
        omega.set(lane, end.omega);
        h.set(lane, stored(&end.states));
    }
    let mut next = [State::default(); L];
    for (lane, state) in next.iter_mut().enumerate() {
        let attitude = Rotation::new_unchecked(q.get(lane).into());
        *state = State { attitude, rate: omega.get(lane), stored_momentum: h.get(lane) };
    }
    next
}

/// L matrices of R rows and C columns, with each entry's L values adjacent in memory.
struct Lanes<const L: usize, const R: usize, const C: usize>([[[f64; L]; R]; C]);

impl<const L: usize, const R: usize, const C: usize> Lanes<L, R, C> {
    #[inline(always)]
    fn gather<'a>(steps: &[RigidStep<'a>; L], part: impl Fn(&RigidStep<'a>) -> SMatrix<f64, R, C>) -> Self {
        let mut lanes = Self([[[0.0; L]; R]; C]);
        for (lane, step) in steps.iter().enumerate() {
            lanes.set(lane, part(step));
        }
        lanes
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> SMatrix<f64, R, C> {
        let mut matrix = [[0.0; R]; C];
        for (entry, lanes) in matrix.as_flattened_mut().iter_mut().zip(self.0.as_flattened()) {
            *entry = lanes[lane];
        }
        matrix.into()
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, matrix: SMatrix<f64, R, C>) {
        for (lanes, entry) in self.0.as_flattened_mut().iter_mut().zip(matrix.data.0.as_flattened()) {
            lanes[lane] = *entry;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plant::device::TimeSpan;
    use crate::plant::{Body, Disturbance, EnvironmentModel, Noise, NoiseSource, Plant};

    #[test]
    fn each_lane_matches_a_single_spacecraft_bit_for_bit_with_any_instructions() {
        let mut noise = Noise::new(1, NoiseSource::Study);
        let environment_model = EnvironmentModel { orbit: None, sun: Vector::x(), ephemeris: None };
        for _ in 0..200 {
            let spacecraft: [_; LANES] = std::array::from_fn(|_| {
                let shape = Matrix::from_fn(|_, _| noise.gaussian());
                let body = Body { inertia: shape * shape.transpose() + Matrix::identity(), parts: Vec::new() };
                let disturbances = &[Disturbance::Sine { torque: noise.gaussian_vector(), rate: 3.0, phase: 0.4 }];
                let plant = Plant { body: &body, disturbances, environment_model: &environment_model };
                let length = 0.1 * noise.unit_uniform();
                let mut step_conditions = StepConditions::new(0.0, &plant, false);
                step_conditions.advance(&TimeSpan::between(0.0, length), &plant);
                let attitude = Rotation::from_scaled_axis(noise.gaussian_vector());
                let state = State { attitude, rate: noise.gaussian_vector(), stored_momentum: noise.gaussian_vector() };
                (state, step_conditions, length, [noise.gaussian_vector(), noise.gaussian_vector()])
            });
            let steps = spacecraft.each_ref().map(|(state, step_conditions, length, [torque, random_torque])| {
                RigidStep { state, step_conditions, length: *length, torque, random_torque }
            });
            for stores_momentum in [false, true] {
                assert_eq!(
                    RigidStep::integrate_lanes(&steps, stores_momentum),
                    steps.map(|step| step.integrate(stores_momentum))
                );
            }
            // As on a processor with none of the wider instructions.
            assert_eq!(integrate::<LANES, 3>(&steps), steps.map(|step| step.integrate(true)));
        }
    }
}
