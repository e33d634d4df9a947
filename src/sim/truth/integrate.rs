//! The stage Integrate: one step of RK4 for every spacecraft, several at once in SIMD lanes where possible. Batching
//! changes no bit.

use bevy_ecs::prelude::*;

use super::{Replayed, TrueState};
use crate::devices::{IdealTorque, LumpedMomentum};
use crate::plant::{Hardware, IntegrationStep, LANES, RigidStep, State};
use crate::sim::clock::RunPhase;
use crate::sim::flight_software::TorqueSignals;
use crate::sim::run::{Run, Runs};
use crate::sim::spacecraft::Spacecraft;
use crate::sim::{Stop, stop};

/// How a spacecraft can be integrated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Integrator {
    /// Its only device is an ideal actuator, so it may take a [`RigidStep`].
    Rigid {
        stores_momentum: bool,
    },
    General,
}

impl Integrator {
    pub fn of(hardware: &Hardware) -> Self {
        match hardware.only_device() {
            Some(device) if device.get::<IdealTorque>().is_some() => Self::Rigid { stores_momentum: false },
            Some(device) if device.get::<LumpedMomentum>().is_some() => Self::Rigid { stores_momentum: true },
            _ => Self::General,
        }
    }
}

type Integrated<'a> = (&'a mut Spacecraft, &'a mut TrueState, &'a mut Hardware, &'a TorqueSignals, Has<Replayed>);

pub fn integrate(runs: ResMut<Runs>, mut fleet: Query<Integrated>) {
    let runs = &mut runs.into_inner().0[..];
    runs.iter_mut().for_each(begin_step);
    let mut batches = [LaneBatch::default(), LaneBatch::default()];
    for (spacecraft, truth, mut hardware, signals, is_replayed) in &mut fleet {
        let run = &mut runs[spacecraft.run];
        if spacecraft.stop.is_some() || run.clock.phase == RunPhase::Finished {
            continue;
        }
        let (spacecraft, truth) = (spacecraft.into_inner(), truth.into_inner());
        match truth.integrator {
            _ if is_replayed => run.clock.phase = RunPhase::Active,
            Integrator::Rigid { stores_momentum } if run.plant.step_conditions.allows_fast_path() => {
                batches[usize::from(stores_momentum)].add(
                    Pending { spacecraft, truth, signals },
                    stores_momentum,
                    runs,
                );
            }
            _ => Pending { spacecraft, truth, signals }.integrate_general(&mut hardware, run),
        }
    }
    batches[0].integrate(false, runs);
    batches[1].integrate(true, runs);
}

/// Advances the clock and the environment to the end of the step.
#[inline]
fn begin_step(run: &mut Run) {
    let clock = &mut run.clock;
    if clock.phase != RunPhase::Active || clock.is_last() {
        clock.phase = RunPhase::Finished;
        return;
    }
    clock.tick();
    clock.phase = RunPhase::Stepping;
    run.plant.step_conditions.advance(&clock.span, &run.setup.plant());
}

/// A spacecraft that has yet to take this step.
struct Pending<'a> {
    spacecraft: &'a mut Spacecraft,
    truth: &'a mut TrueState,
    signals: &'a TorqueSignals,
}

impl Pending<'_> {
    /// The general path, for any hardware and any disturbances.
    #[inline(never)]
    fn integrate_general(mut self, hardware: &mut Hardware, run: &mut Run) {
        let step = IntegrationStep {
            plant: run.setup.plant(),
            step_conditions: &run.plant.step_conditions,
            span: run.clock.span,
            random_torque: &run.plant.noise.random_torque,
        };
        let next = hardware.integrate(&step, &self.truth.body, &mut self.truth.devices);
        self.accept(&next, run);
    }

    #[inline(always)]
    fn rigid_step<'a>(&'a self, runs: &'a [Run]) -> RigidStep<'a> {
        let run = &runs[self.spacecraft.run];
        RigidStep {
            state: &self.truth.body,
            step_conditions: &run.plant.step_conditions,
            length: run.clock.span.length,
            torque: &self.truth.control_torque,
            random_torque: &run.plant.noise.random_torque,
        }
    }

    #[inline(always)]
    fn accept_rigid(&mut self, next: &State, stores_momentum: bool, runs: &mut [Run]) {
        if stores_momentum {
            self.truth.devices.copy_from_slice(next.stored_momentum.as_slice());
        }
        self.accept(next, &mut runs[self.spacecraft.run]);
    }

    /// Takes `next` as the new state, or stops the spacecraft if it has diverged.
    #[inline(always)]
    fn accept(&mut self, next: &State, run: &mut Run) {
        let torque = &self.truth.control_torque;
        match stop::diagnose(next, torque, self.signals.reversals, run.plant.mass(), run.clock.span.length) {
            Some(cause) => self.spacecraft.stop = Some(Stop { time: run.clock.time, cause }),
            None => {
                self.truth.body = *next;
                run.clock.phase = RunPhase::Active;
            }
        }
    }
}

/// The rigid spacecraft that are waiting to be integrated together.
#[derive(Default)]
struct LaneBatch<'a> {
    lanes: [Option<Pending<'a>>; LANES],
    count: usize,
}

impl<'a> LaneBatch<'a> {
    #[inline(always)]
    fn add(&mut self, pending: Pending<'a>, stores_momentum: bool, runs: &mut [Run]) {
        self.lanes[self.count] = Some(pending);
        self.count += 1;
        if self.count == LANES {
            self.integrate(stores_momentum, runs);
        }
    }

    /// Integrates and empties the batch.
    #[inline(always)]
    fn integrate(&mut self, stores_momentum: bool, runs: &mut [Run]) {
        match &mut self.lanes[..std::mem::take(&mut self.count)] {
            [] => {}
            [Some(only)] => integrate_alone(only, stores_momentum, runs),
            lanes => integrate_together(lanes, stores_momentum, runs),
        }
    }
}

#[inline(never)]
fn integrate_alone(pending: &mut Pending, stores_momentum: bool, runs: &mut [Run]) {
    let next = pending.rigid_step(runs).integrate(stores_momentum);
    pending.accept_rigid(&next, stores_momentum, runs);
}

/// Unused lanes repeat the first spacecraft.
#[inline(never)]
fn integrate_together(lanes: &mut [Option<Pending>], stores_momentum: bool, runs: &mut [Run]) {
    let Some(Some(first)) = lanes.first() else { return };
    let step = |lane: usize| lanes.get(lane).and_then(Option::as_ref).unwrap_or(first).rigid_step(runs);
    let next = RigidStep::integrate_lanes(&std::array::from_fn(step), stores_momentum);
    for (pending, next) in lanes.iter_mut().flatten().zip(&next) {
        pending.accept_rigid(next, stores_momentum, runs);
    }
}
