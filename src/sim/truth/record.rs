//! The stage Record: the history's rows, and the metrics of every step.

use bevy_ecs::prelude::*;
use bevy_ecs::query::QueryData;

use super::TrueState;
use crate::attitude::angle_between;
use crate::control::{ControlObjective, TorqueCommand, Truth};
use crate::estimation::AttitudeDetermination;
use crate::plant::Hardware;
use crate::plant::sensors::SensorReadings;
use crate::scene::{Controller, Scene};
use crate::sim::clock::Clock;
use crate::sim::flight_software::{Guidance, LawSnapshot, TorqueSignals};
use crate::sim::run::{Run, Runs};
use crate::sim::spacecraft::Spacecraft;
use crate::sim::stop::StopCause;
use crate::sim::user_metrics::UserMetrics;
use crate::sim::{Sample, Stop, Track};

/// Limit on the rows reserved in advance, over all of a run's tracks. A longer history reallocates as it grows.
const MAX_RESERVED_ROWS: u64 = 50_000;

/// One spacecraft's history since it was last taken.
#[derive(Component)]
pub struct Recording {
    track: Track,
    objective: ControlObjective,
    user_metrics: Option<Box<UserMetrics>>,
}

impl Recording {
    pub fn new(scene: &Scene, controller: &Controller, clock: &Clock) -> Self {
        let setup = &scene.setup;
        let mut track = Track::new(controller.info().readouts, setup.readout_columns(controller));
        track.reserve(clock.rows().min(MAX_RESERVED_ROWS / setup.controllers.len() as u64) as usize);
        Self { track, objective: controller.info().objective, user_metrics: UserMetrics::of(scene) }
    }

    pub fn take(&mut self, stop: Option<Stop>) -> Track {
        self.track.metrics.user_values = self.user_metrics.as_ref().map(|it| it.values()).unwrap_or_default();
        self.track.take(stop)
    }
}

/// Accumulates the estimator's knowledge error and its outages.
pub fn record_knowledge(
    runs: Res<Runs>,
    mut fleet: Query<(&Spacecraft, &TrueState, &AttitudeDetermination, &mut Recording)>,
) {
    for (spacecraft, truth, determination, mut recording) in &mut fleet {
        let Some(run) = runs.of_actuated(spacecraft) else { continue };
        if let Some(error) = determination.knowledge_error(&truth.body.attitude) {
            recording.track.metrics.knowledge.add(&error, determination.outage, &run.clock);
        }
    }
}

/// Marks a spacecraft whose reference has modes at some time.
#[derive(Component)]
pub struct HasModes;

pub fn record_modes(runs: Res<Runs>, mut fleet: Query<(&Spacecraft, &Guidance, &mut Recording), With<HasModes>>) {
    for (spacecraft, guidance, mut recording) in &mut fleet {
        let Some(run) = runs.of_actuated(spacecraft) else { continue };
        let mode = run.setup.reference_of(run.controller(spacecraft)).modes().map(|_| guidance.mode);
        recording.track.metrics.note_mode(run.clock.time, mode);
    }
}

/// The components that add their readouts to a row.
#[derive(QueryData)]
pub struct Reporters {
    law: &'static LawSnapshot,
    hardware: &'static Hardware,
    determination: Option<&'static AttitudeDetermination>,
    readings: Option<&'static SensorReadings>,
}

type Recorded<'a> = (&'a mut Spacecraft, &'a TrueState, &'a Guidance, &'a TorqueSignals, Reporters, &'a mut Recording);

/// Records the state at t and the torque held from t. Stops a spacecraft if a number is not finite.
pub fn record(runs: Res<Runs>, mut fleet: Query<Recorded>) {
    for (mut spacecraft, truth, guidance, signals, reporters, recording) in &mut fleet {
        let Some(run) = runs.of_actuated(&spacecraft) else { continue };
        let Recording { track, objective, user_metrics } = recording.into_inner();
        let command = &signals.command;
        let is_direct_finite = command.direct.as_ref().is_none_or(|direct| direct.is_finite());
        let mut is_finite =
            is_direct_finite && (command.torque.norm_squared() + truth.body.rate.norm_squared()).is_finite();
        track.add_plotted(&reporters.law.plotted, false);
        if is_finite && run.clock.makes_row() {
            let is_recorded = record_row(track, run, run.controller(&spacecraft), truth, guidance, command, &reporters);
            if let Some(user_metrics) = user_metrics.as_mut().filter(|_| is_recorded) {
                user_metrics.add(track, &run.clock, &guidance.mode_name);
            }
            if is_recorded && !run.clock.records_row() {
                track.pop();
            }
            // A law that has just halted may have no finite readouts, and has named the cause itself.
            is_finite = is_recorded || spacecraft.stop.is_some();
        }
        let error = truth.error_from(guidance.scored_reference());
        if is_finite {
            track.metrics.add(&truth.body, &error, &truth.control_torque, signals.saturated, run, *objective);
            continue;
        }
        let is_nan = run.controller(&spacecraft).is_user_defined()
            && !(is_direct_finite && command.torque.iter().all(|part| part.is_finite()));
        let cause = if is_nan { StopCause::NotANumber } else { StopCause::Overflow };
        spacecraft.stop = Some(Stop { time: run.clock.time, cause });
        track.metrics.update_error(&error, run, *objective);
    }
}

/// Appends a row to the history. Returns false, and appends none, if a readout is not finite.
#[inline(never)]
fn record_row(
    track: &mut Track,
    run: &Run,
    controller: &Controller,
    state: &TrueState,
    guidance: &Guidance,
    command: &TorqueCommand,
    reporters: &ReportersItem,
) -> bool {
    let TrueState { body, devices, control_torque, .. } = state;
    let error = &state.error_from(&guidance.reference);
    let (setup, mass) = (&run.setup, run.plant.mass());
    let truth = Truth {
        attitude: body.attitude,
        error,
        inertia: &mass.inertia,
        inverse_inertia: &mass.inverse,
        assumed_inertia: &controller.assumed_inertia,
        disturbances: &setup.disturbances,
        boresight: &setup.boresight,
        keep_outs: &setup.keep_outs,
        environment: run.environment(),
    };
    reporters.law.report(&controller.law, &truth, &mut track.law_writer());
    track.add_plotted(&reporters.law.plotted, true);
    let out = &mut track.device_writer();
    reporters.hardware.report(body, devices, mass, out);
    if let Some(determination) = reporters.determination {
        determination.report(&body.attitude, &run.plant.noise.sensors.bias, out);
    }
    if let Some(readings) = reporters.readings {
        readings.directions(&setup.sensors).for_each(|(_, measured_body)| out.values(&measured_body));
    }
    if !track.readouts_are_finite() {
        track.discard_unfinished_row();
        return false;
    }
    let sample = Sample {
        time: run.clock.time,
        state: *body,
        error: error.attitude,
        rate_error: error.rate,
        pointing: angle_between(&setup.boresight, &(error.attitude * setup.boresight)),
        torque: *control_torque,
        mode: guidance.mode,
    };
    track.push(sample, command);
    track.metrics.peak_motor_torque = track.metrics.peak_motor_torque.max(reporters.hardware.motor_torque());
    true
}
