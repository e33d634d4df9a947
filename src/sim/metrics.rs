//! Performance metrics, accumulated at every step so that they are exact however few rows the history keeps.

use std::ops::Range;

use super::clock::Clock;
use super::run::Run;
use super::step_rotation::StepRotation;
use crate::attitude::{Rotation, TrackingError, Vector, angle_between, principal_angle};
use crate::control::ControlObjective;
use crate::estimation::Outage;
use crate::plant::State;

/// One spacecraft's metrics so far, in SI units and radians.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RunMetrics {
    /// The error angle at t = 0; `None` until the first step.
    pub initial_error: Option<f64>,
    last_error: ScoredError,
    /// When the error last entered the pointing cone: the settling time. `None` while the error is outside.
    pub settled_since: Option<f64>,
    /// The error's rate at the last step outside the pointing cone, rad/s.
    entry_rate: f64,
    /// The error's rate at the end, if the run ends while the error is only passing through the cone, rad/s.
    pub passing_rate: Option<f64>,
    /// max ‖u‖
    pub peak_torque: f64,
    /// max |uᵢ| over the three body axes
    pub peak_axis_torque: f64,
    /// The largest torque of a reaction wheel's motor, over the steps that have a row.
    pub peak_motor_torque: f64,
    /// max ‖ω‖
    pub peak_rate: f64,
    /// max ‖h‖
    pub peak_momentum: f64,
    /// Control effort ∫‖u‖ dt, N m s.
    pub effort: f64,
    /// The angle travelled relative to the reference, ∫‖δω‖ dt.
    pub error_path_length: f64,
    /// Total time for which the actuator was saturated.
    pub saturated_time: f64,
    /// The keep-out cone violations.
    pub intrusions: Vec<Intrusion>,
    /// The state one step ago. It is kept only if there are keep-out cones.
    last_state: Option<State>,
    /// ‖ω‖² at the latest step.
    last_rate_squared: f64,
    pub knowledge: KnowledgeMetrics,
    /// The value of each of the scene's `[[metric]]`s so far.
    pub user_values: Vec<Option<f64>>,
    /// The time at which each mode was entered, with its index, or `None` from when the reference has no modes.
    mode_changes: Vec<(f64, Option<usize>)>,
}

/// Attitude knowledge error and measurement outages. It stays empty with no estimator.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct KnowledgeMetrics {
    /// Sum of the squared knowledge error over `count` steps of the run's second half, rad².
    sum_of_squares: f64,
    count: u64,
    /// Total time for which the estimator propagated on the gyro alone, s.
    pub coasting_time: f64,
    /// The earliest outages, up to a limit on their number.
    pub outages: Vec<OutageInterval>,
}

/// An interval in which the estimator propagated on the gyro alone.
#[derive(Clone, Debug, PartialEq)]
pub struct OutageInterval {
    pub cause: Outage,
    pub from: f64,
    pub to: f64,
}

impl KnowledgeMetrics {
    const MAX_OUTAGES: usize = 200;

    /// RMS knowledge error over the run's second half, which gives the estimator time to converge, rad.
    pub fn error(&self) -> Option<f64> {
        (self.count > 0).then(|| (self.sum_of_squares / self.count as f64).sqrt())
    }

    pub(super) fn add(&mut self, error: &Vector, outage: Option<Outage>, clock: &Clock) {
        if 2 * clock.step >= clock.timing.steps {
            self.sum_of_squares += error.norm_squared();
            self.count += 1;
        }
        let Some(cause) = outage.filter(|_| !clock.is_last()) else { return };
        let from = clock.time;
        let to = clock.timing.time(clock.step + 1);
        self.coasting_time += clock.timing.step;
        if let Some(last) = self.outages.last_mut().filter(|last| (last.cause, last.to) == (cause, from)) {
            last.to = to;
        } else if self.outages.len() < Self::MAX_OUTAGES {
            self.outages.push(OutageInterval { cause, from, to });
        }
    }
}

/// An interval that a guarded axis spent inside a keep-out cone.
#[derive(Clone, Debug, PartialEq)]
pub struct Intrusion {
    /// Index of the cone in the scene's keep-out cones.
    pub cone: usize,
    pub from: f64,
    pub to: f64,
}

/// The error that a law is scored on. An attitude error stays a quaternion, since its angle is slow to compute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ScoredError {
    Attitude(Rotation),
    Pointing(f64),
}

impl Default for ScoredError {
    fn default() -> Self {
        Self::Pointing(0.0)
    }
}

/// The pointing cone: the error within which a spacecraft counts as settled.
pub struct PointingCone {
    half_angle: f64,
    /// ‖ε‖² on the cone's edge.
    edge: f64,
}

impl PointingCone {
    pub fn new(half_angle: f64) -> Self {
        Self { half_angle, edge: (0.5 * half_angle).sin().powi(2) }
    }
}

impl ScoredError {
    fn angle(self) -> f64 {
        match self {
            Self::Attitude(error) => principal_angle(&error),
            Self::Pointing(angle) => angle,
        }
    }

    fn is_within(self, cone: &PointingCone) -> bool {
        let beyond = if let Self::Attitude(error) = self { error.imag().norm_squared() - cone.edge } else { 0.0 };
        if beyond.abs() > 1e-9 * cone.edge { beyond < 0.0 } else { self.angle() <= cone.half_angle }
    }
}

/// Raises `peak` to the vector's norm. The square root is taken only near a new peak.
fn update_peak(peak: &mut f64, vector: &Vector) {
    if vector.norm_squared() > 0.999 * *peak * *peak {
        *peak = peak.max(vector.norm());
    }
}

impl RunMetrics {
    /// A mode logic that chatters has only this many of its changes kept.
    const MAX_MODE_CHANGES: usize = 2000;

    pub(super) fn note_mode(&mut self, time: f64, mode: Option<usize>) {
        let is_new = self.mode_changes.last().is_none_or(|(_, last)| *last != mode);
        if is_new && self.mode_changes.len() < Self::MAX_MODE_CHANGES {
            self.mode_changes.push((time, mode));
        }
    }

    /// The interval and the index of each mode that the spacecraft was in, up to the time `end`.
    pub fn mode_intervals(&self, end: f64) -> impl Iterator<Item = (Range<f64>, usize)> {
        let last_end = (self.mode_changes.len() < Self::MAX_MODE_CHANGES).then_some(end);
        let ends = self.mode_changes.iter().skip(1).map(|(time, _)| *time).chain(last_end);
        let changes = self.mode_changes.iter().zip(ends).filter(move |((start, _), _)| *start <= end);
        changes.filter_map(move |((start, mode), until)| Some((*start..until.min(end), (*mode)?)))
    }

    /// The scored error angle at the latest step, rad.
    pub fn last_error(&self) -> f64 {
        self.last_error.angle()
    }

    /// The body rate ‖ω‖ at the latest step, rad/s.
    pub fn last_rate(&self) -> f64 {
        self.last_rate_squared.sqrt()
    }

    #[inline(always)]
    pub(super) fn update_error(
        &mut self,
        tracking: &TrackingError,
        run: &Run,
        objective: ControlObjective,
    ) -> ScoredError {
        let boresight = &run.setup.boresight;
        let error = match objective {
            ControlObjective::Pointing => {
                ScoredError::Pointing(angle_between(boresight, &(tracking.attitude * boresight)))
            }
            _ => ScoredError::Attitude(tracking.attitude),
        };
        self.initial_error.get_or_insert_with(|| error.angle());
        self.last_error = error;
        error
    }

    #[inline(always)]
    pub(super) fn add(
        &mut self,
        state: &State,
        tracking: &TrackingError,
        torque: &Vector,
        is_saturated: bool,
        run: &Run,
        objective: ControlObjective,
    ) {
        let time = run.clock.time;
        let boresight = &run.setup.boresight;
        let torque_norm = torque.norm();
        let held_for = if run.clock.is_last() { 0.0 } else { run.clock.timing.step };
        let error = self.update_error(tracking, run, objective);
        let rate_error = tracking.rate.norm();
        let error_rate =
            if objective == ControlObjective::Pointing { tracking.rate.cross(boresight).norm() } else { rate_error };
        self.last_rate_squared = state.rate.norm_squared();
        self.settled_since = error.is_within(&run.pointing_cone).then(|| self.settled_since.unwrap_or(time));
        match self.settled_since {
            None => self.entry_rate = error_rate,
            Some(since) if run.clock.is_last() && self.is_passing(time - since, error_rate, run) => {
                self.settled_since = None;
                self.passing_rate = Some(error_rate);
            }
            Some(_) => {}
        }
        if torque_norm > self.peak_axis_torque {
            self.peak_torque = self.peak_torque.max(torque_norm);
            self.peak_axis_torque = self.peak_axis_torque.max(torque.amax());
        }
        update_peak(&mut self.peak_momentum, &state.stored_momentum);
        update_peak(&mut self.peak_rate, &state.rate);
        self.effort += torque_norm * held_for;
        self.error_path_length += rate_error * held_for;
        self.saturated_time += if is_saturated { held_for } else { 0.0 };
        if !run.setup.keep_outs.is_empty() {
            self.check_keep_outs(state, run, held_for);
        }
    }

    /// Whether the error has only just entered the cone, quickly, and is not braking hard enough to stop inside it.
    fn is_passing(&self, dwell: f64, rate: f64, run: &Run) -> bool {
        let timing = &run.clock.timing;
        let width = 2.0 * run.pointing_cone.half_angle;
        let crossing_time = width / rate;
        let deceleration = (self.entry_rate - rate) / (dwell + timing.step);
        dwell < crossing_time && crossing_time < 0.1 * timing.duration() && rate * rate > 2.0 * deceleration * width
    }

    #[inline(never)]
    fn check_keep_outs(&mut self, state: &State, run: &Run, held_for: f64) {
        let clock = &run.clock;
        let step_rotation =
            self.last_state.replace(*state).map(|last| StepRotation::new(&last, state, clock.timing.step));
        for (cone, keep_out) in run.setup.keep_outs.iter().enumerate() {
            let axis = keep_out.axis.unit_inertial(run.environment());
            if keep_out.contains(&state.attitude, run.environment()) {
                self.add_intrusion(cone, clock.time, held_for);
            } else if let Some(fraction) = step_rotation
                .as_ref()
                .and_then(|it| it.cone_entry_fraction(&keep_out.body_axis, &axis, keep_out.half_angle))
            {
                let rest = (1.0 - fraction) * clock.timing.step;
                self.add_intrusion(cone, clock.time - rest, rest);
            }
        }
    }

    fn add_intrusion(&mut self, cone: usize, time: f64, held_for: f64) {
        match self
            .intrusions
            .iter_mut()
            .rfind(|intrusion| intrusion.cone == cone)
            .filter(|intrusion| intrusion.to >= time * (1.0 - 1e-12))
        {
            Some(intrusion) => intrusion.to = time + held_for,
            None => self.intrusions.push(Intrusion { cone, from: time, to: time + held_for }),
        }
    }
}
