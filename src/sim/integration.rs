//! Integrates every spacecraft over one step, several at once in SIMD lanes where possible. Batching changes no bit.

use super::craft::{Craft, HardwareKind, with_hardware};
use super::run::{RunPhase, Run};
use super::{Stop, stop};
use crate::plant::{LANES, PlainStep, State, Step};

/// Fleet indices of the spacecraft that are waiting to be integrated together.
#[derive(Default)]
struct LaneBatch {
    indices: [usize; LANES],
    count: usize,
}

#[inline(always)]
pub fn integrate(fleet: &mut [Craft], runs: &mut [Run]) {
    let mut batches = [LaneBatch::default(), LaneBatch::default()];
    for index in 0..fleet.len() {
        let craft = &mut fleet[index];
        let run = &mut runs[craft.run];
        if craft.stop.is_some() || run.clock.phase == RunPhase::Finished {
            continue;
        }
        if craft.is_replayed {
            run.clock.phase = RunPhase::Active;
        } else if craft.hardware_kind == HardwareKind::Other || !run.step_conditions.is_plain() {
            craft.integrate_general(run);
        } else {
            let stores_momentum = craft.hardware_kind == HardwareKind::LumpedMomentum;
            batches[usize::from(stores_momentum)].join(index, stores_momentum, fleet, runs);
        }
    }
    for (batch, stores_momentum) in batches.iter_mut().zip([false, true]) {
        match batch.count {
            0 => {}
            1 => {
                let craft = &mut fleet[batch.indices[0]];
                craft.integrate_plain(&mut runs[craft.run], stores_momentum);
            }
            _ => batch.integrate(stores_momentum, fleet, runs),
        }
    }
}

impl LaneBatch {
    #[inline(always)]
    fn join(&mut self, index: usize, stores_momentum: bool, fleet: &mut [Craft], runs: &mut [Run]) {
        self.indices[self.count] = index;
        self.count += 1;
        if self.count == LANES {
            self.integrate(stores_momentum, fleet, runs);
        }
    }

    /// Integrates and empties the batch. Unused lanes repeat the last spacecraft.
    #[inline(never)]
    fn integrate(&mut self, stores_momentum: bool, fleet: &mut [Craft], runs: &mut [Run]) {
        let indices = &self.indices[..std::mem::take(&mut self.count)];
        let step = |lane: usize| {
            let craft = &fleet[indices[lane.min(indices.len() - 1)]];
            craft.plain_step(&runs[craft.run])
        };
        let next = PlainStep::fly_together(&std::array::from_fn(step), stores_momentum);
        for (index, next) in indices.iter().zip(&next) {
            let craft = &mut fleet[*index];
            craft.accept_plain_step(next, &mut runs[craft.run], stores_momentum);
        }
    }
}

impl Craft {
    #[inline(always)]
    fn plain_step<'a>(&'a self, run: &'a Run) -> PlainStep<'a> {
        PlainStep {
            state: &self.state,
            stretch: &run.step_conditions,
            length: run.clock.span.length,
            torque: &self.torque.applied,
            random: &run.noise.random_torque,
        }
    }

    /// The fast path, for a rigid body with an ideal actuator that has no batch to join.
    #[inline(never)]
    fn integrate_plain(&mut self, run: &mut Run, stores_momentum: bool) {
        let next = self.plain_step(run).fly(stores_momentum);
        self.accept_plain_step(&next, run, stores_momentum);
    }

    /// The general path, for any hardware and any disturbances.
    #[inline(never)]
    fn integrate_general(&mut self, run: &mut Run) {
        let random = &run.noise.random_torque;
        let step = Step { plant: run.setup.plant(), stretch: &run.step_conditions, span: run.clock.span, random };
        let next = with_hardware!(self, |hardware| hardware.fly(&step, &self.state));
        self.accept_step(&next, run);
    }

    #[inline(always)]
    fn accept_plain_step(&mut self, next: &State, run: &mut Run, stores_momentum: bool) {
        if stores_momentum {
            self.hardware.states().copy_from_slice(next.stored_momentum.as_slice());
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
