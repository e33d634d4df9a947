//! Integrates every spacecraft over one step, several at once in SIMD lanes where possible. Batching changes no bit.

use super::run::{Run, RunPhase};
use super::spacecraft::{HardwareKind, Spacecraft, with_hardware};
use super::{Stop, stop};
use crate::plant::{IntegrationStep, LANES, RigidStep, State};

/// Fleet indices of the spacecraft that are waiting to be integrated together.
#[derive(Default)]
struct LaneBatch {
    indices: [usize; LANES],
    count: usize,
}

#[inline(always)]
pub fn integrate(fleet: &mut [Spacecraft], runs: &mut [Run]) {
    let mut batches = [LaneBatch::default(), LaneBatch::default()];
    for index in 0..fleet.len() {
        let spacecraft = &mut fleet[index];
        let run = &mut runs[spacecraft.run];
        if spacecraft.stop.is_some() || run.clock.phase == RunPhase::Finished {
            continue;
        }
        if spacecraft.is_replayed {
            run.clock.phase = RunPhase::Active;
        } else if spacecraft.hardware_kind == HardwareKind::Other || !run.step_conditions.allows_fast_path() {
            spacecraft.integrate_general(run);
        } else {
            let stores_momentum = spacecraft.hardware_kind == HardwareKind::LumpedMomentum;
            batches[usize::from(stores_momentum)].add(index, stores_momentum, fleet, runs);
        }
    }
    for (batch, stores_momentum) in batches.iter_mut().zip([false, true]) {
        match batch.count {
            0 => {}
            1 => {
                let spacecraft = &mut fleet[batch.indices[0]];
                spacecraft.integrate_rigid(&mut runs[spacecraft.run], stores_momentum);
            }
            _ => batch.integrate(stores_momentum, fleet, runs),
        }
    }
}

impl LaneBatch {
    #[inline(always)]
    fn add(&mut self, index: usize, stores_momentum: bool, fleet: &mut [Spacecraft], runs: &mut [Run]) {
        self.indices[self.count] = index;
        self.count += 1;
        if self.count == LANES {
            self.integrate(stores_momentum, fleet, runs);
        }
    }

    /// Integrates and empties the batch. Unused lanes repeat the last spacecraft.
    #[inline(never)]
    fn integrate(&mut self, stores_momentum: bool, fleet: &mut [Spacecraft], runs: &mut [Run]) {
        let indices = &self.indices[..std::mem::take(&mut self.count)];
        let step = |lane: usize| {
            let spacecraft = &fleet[indices[lane.min(indices.len() - 1)]];
            spacecraft.rigid_step(&runs[spacecraft.run])
        };
        let next = RigidStep::integrate_lanes(&std::array::from_fn(step), stores_momentum);
        for (index, next) in indices.iter().zip(&next) {
            let spacecraft = &mut fleet[*index];
            spacecraft.accept_rigid_step(next, &mut runs[spacecraft.run], stores_momentum);
        }
    }
}

impl Spacecraft {
    #[inline(always)]
    fn rigid_step<'a>(&'a self, run: &'a Run) -> RigidStep<'a> {
        RigidStep {
            state: &self.state,
            step_conditions: &run.step_conditions,
            length: run.clock.span.length,
            torque: &self.torque.applied,
            random_torque: &run.noise.random_torque,
        }
    }

    /// The fast path, for a rigid body with an ideal actuator that has no batch to join.
    #[inline(never)]
    fn integrate_rigid(&mut self, run: &mut Run, stores_momentum: bool) {
        let next = self.rigid_step(run).integrate(stores_momentum);
        self.accept_rigid_step(&next, run, stores_momentum);
    }

    /// The general path, for any hardware and any disturbances.
    #[inline(never)]
    fn integrate_general(&mut self, run: &mut Run) {
        let random_torque = &run.noise.random_torque;
        let step = IntegrationStep {
            plant: run.setup.plant(),
            step_conditions: &run.step_conditions,
            span: run.clock.span,
            random_torque,
        };
        let next = with_hardware!(self, |hardware| hardware.integrate(&step, &self.state));
        self.accept_step(&next, run);
    }

    #[inline(always)]
    fn accept_rigid_step(&mut self, next: &State, run: &mut Run, stores_momentum: bool) {
        if stores_momentum {
            self.hardware.states_mut().copy_from_slice(next.stored_momentum.as_slice());
        }
        self.accept_step(next, run);
    }

    /// Takes `next` as the new state, or stops the spacecraft if it has diverged.
    #[inline(always)]
    fn accept_step(&mut self, next: &State, run: &mut Run) {
        match stop::diagnose(next, &self.torque, &run.conditions().mass, run.clock.span.length) {
            Some(cause) => self.stop = Some(Stop { time: run.clock.time, cause }),
            None => {
                self.state = *next;
                run.clock.phase = RunPhase::Active;
            }
        }
    }
}
