//! Overshoot, rise time and steady-state error of a slew. The error angle is never negative, so they are measured on
//! the signed rotation about the initial error's eigenaxis.

use std::f64::consts::{PI, TAU};

use crate::attitude::principal_angle;
use crate::control::ControlObjective;
use crate::scene::Scene;
use crate::sim::{Sample, Track};

/// A smaller initial error is no step, rad.
const MIN_STEP: f64 = 1e-6;
/// The motion is a slew about the eigenaxis while it strays from it by less than this fraction of the step.
const MAX_OFF_AXIS: f64 = 0.5;
/// The steady state is judged over this last fraction of the time.
const STEADY_FRACTION: f64 = 1.0 / 3.0;
/// A change of less than this fraction of the step counts as none.
const NEGLIGIBLE: f64 = 0.002;

/// Each figure is absent if the run does not determine it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StepResponse {
    /// The greatest rotation past the reference, as a fraction of the initial error.
    pub overshoot: Option<f64>,
    /// The time from 10 % to 90 % of the way to the reference, s.
    pub rise_time: Option<f64>,
    /// The error that remains, rad. It is negative if the body rests past the reference.
    pub steady_state_error: Option<f64>,
}

/// The attitude error at one time, split into rotations about the eigenaxis and away from it, rad.
struct AxisError {
    time: f64,
    about: f64,
    off: f64,
}

impl StepResponse {
    /// Measures a controller's response to its initial error. The response ends at `until`, s, at the first event, or
    /// where the reference jumps, whichever is first.
    pub fn of(scene: &Scene, controller: usize, track: &Track, until: f64) -> Self {
        let objective = scene.setup.controllers.get(controller).map(|controller| controller.info().objective);
        if !matches!(objective, Some(ControlObjective::Attitude)) {
            return Self::default();
        }
        let first_event = scene.events_reached().iter().map(|event| event.step).find(|step| *step > 0);
        let event_time = first_event.map_or(f64::INFINITY, |step| scene.timing.time(step));
        let count = track.samples.partition_point(|sample| sample.time <= until && sample.time < event_time);
        let [short, long] = [false, true].map(|is_long_way| Self::measure(&track.samples[..count], is_long_way));
        // A law that unwinds goes the long way round to the same reference.
        let unwinds = short.is_none_or(|short| short.rise_time.is_none());
        long.filter(|long| unwinds && long.rise_time.is_some()).or(short).unwrap_or_default()
    }

    fn measure(samples: &[Sample], is_long_way: bool) -> Option<Self> {
        let angle = Some(samples.first()?.error_angle()).filter(|angle| *angle > MIN_STEP)?;
        let step = if is_long_way { TAU - angle } else { angle };
        let jump = samples.windows(2).position(|pair| is_jump(&pair[0], &pair[1], step));
        let errors = axis_errors(&samples[..jump.map_or(samples.len(), |row| row + 1)], step);
        if errors.iter().any(|error| error.off > MAX_OFF_AXIS * step) {
            return None;
        }
        let steady_state_error = steady_state(&errors, step);
        let lowest = errors.iter().map(|error| error.about).fold(step, f64::min);
        let has_turned_back = lowest < 0.0 && errors.last()?.about > lowest;
        // A body that spins on through the reference has not overshot it.
        let has_peak = (has_turned_back || steady_state_error.is_some()) && lowest > -PI;
        let [start, end] = [0.9, 0.1].map(|fraction| first_crossing(&errors, fraction * step));
        Some(Self {
            overshoot: has_peak.then(|| if lowest < 0.0 { -lowest / step } else { 0.0 }),
            rise_time: start.zip(end).map(|(start, end)| end - start),
            steady_state_error,
        })
    }
}

/// Whether the error changes between two samples by much more than the rate error accounts for.
fn is_jump(before: &Sample, after: &Sample, step: f64) -> bool {
    let reach = before.rate_error.norm().max(after.rate_error.norm()) * (after.time - before.time);
    principal_angle(&(before.error.inverse() * after.error)) > 2.0 * reach + 0.05 * step
}

/// The swing-twist decomposition of each error. The twist starts at `step`, rad, and is unwrapped.
fn axis_errors(samples: &[Sample], step: f64) -> Vec<AxisError> {
    let first = samples[0].error;
    let axis = first.imag().normalize() * first.w.signum() * (PI - step).signum();
    let mut about = step;
    let split = |sample: &Sample| {
        let (sine, cosine) = (sample.error.imag().dot(&axis), sample.error.w);
        let twist = 2.0 * sine.atan2(cosine);
        about = twist + TAU * ((about - twist) / TAU).round();
        let off = 2.0 * (sample.error.imag() - sine * axis).norm().atan2(sine.hypot(cosine));
        AxisError { time: sample.time, about, off }
    };
    samples.iter().map(split).collect()
}

/// When the error first falls to `level`, s.
fn first_crossing(errors: &[AxisError], level: f64) -> Option<f64> {
    let pair = errors.windows(2).find(|pair| pair[1].about <= level)?;
    let fraction = (pair[0].about - level) / (pair[0].about - pair[1].about);
    Some(pair[0].time + fraction * (pair[1].time - pair[0].time))
}

/// The final error, if the body has come to rest most of the way to the reference, with its error about the eigenaxis.
fn steady_state(errors: &[AxisError], step: f64) -> Option<f64> {
    let last = errors.last()?;
    let tail = &errors[errors.partition_point(|error| error.time < (1.0 - STEADY_FRACTION) * last.time)..];
    let tolerance = (0.05 * last.about.abs()).clamp(NEGLIGIBLE * step, 0.01 * step);
    let is_steady = tail.len() > 2 && tail.iter().all(|error| (error.about - last.about).abs() <= tolerance);
    let is_about_axis = tail.iter().all(|error| error.off <= last.about.abs().max(NEGLIGIBLE * step));
    (is_steady && is_about_axis && last.about.abs() < 0.5 * step).then_some(last.about)
}
