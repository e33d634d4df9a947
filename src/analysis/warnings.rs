//! Warnings that only a finished run can give.

use crate::control::ControlObjective;
use crate::guidance::Plan;
use crate::quantity::{Key, Unit, format_significant};
use crate::scene::{Controller, Scene, Setting, Timing};
use crate::sim::{History, Track};

/// A run that does not settle gets a warning if a long control period has reduced the bandwidth of its default gains by
/// more than this factor.
const NOTABLE_SLOWING: f64 = 2.0;
/// The value of ω_n t by which a critically damped loop has settled from any slew, rad.
const SETTLING_PHASE: f64 = 12.0;

/// The warnings for every controller, as whole sentences.
pub fn of_run<'a>(scene: &'a Scene, history: &'a History) -> impl Iterator<Item = String> + 'a {
    let runs = scene.setup.controllers.iter().zip(&history.tracks);
    runs.flat_map(|(controller, track)| {
        of_track(scene, controller, track).into_iter().map(|warning| format!("`{}` {warning}", controller.name))
    })
}

/// The warnings for one controller. Each ends a sentence that starts with the controller's name.
pub fn of_track(scene: &Scene, controller: &Controller, track: &Track) -> Vec<String> {
    if track.stop.is_some() {
        return Vec::new();
    }
    let all = [
        step_too_long(scene, controller, track),
        ends_before_its_plan(scene, controller),
        passes_through_cone(controller, track),
        slow_default_gains(scene, controller, track),
        saturates_shared_magnetorquers(scene, controller, track),
    ];
    all.into_iter().flatten().collect()
}

/// Warns if the spacecraft rotates too far in one integration step.
fn step_too_long(scene: &Scene, controller: &Controller, track: &Track) -> Option<String> {
    let step = scene.timing.step;
    let setup = &scene.setup;
    let step_angle = track.metrics.peak_rate * step;
    // A scene whose initial rate is this high has been warned of already.
    let is_new = setup.initial_state(controller).rate.norm() * step <= Timing::MAX_ROTATION_PER_STEP;
    let consequence = match setup.keep_outs.iter().find(|cone| step_angle > cone.half_angle && cone.half_angle > 0.0) {
        Some(cone) => format!("so its path past the keep-out cone `{}` is only interpolated", cone.name),
        None if step_angle > Timing::MAX_ROTATION_PER_STEP && is_new && controller.replayed().is_none() => {
            "so its run is inexact".into()
        }
        None => return None,
    };
    Some(format!("turns by up to {} in one step, {consequence}: shorten `time.step`", Unit::ANGLE.show(step_angle)))
}

/// Magnetorquers give no torque about the field, so a loop that is much faster than the orbit tumbles.
fn saturates_shared_magnetorquers(scene: &Scene, controller: &Controller, track: &Track) -> Option<String> {
    let share = track.metrics.saturated_time / scene.timing.duration();
    if !scene.setup.device_context(controller).is_control_shared {
        return None;
    }
    // With gains of its own, a spacecraft may be saturated for a while only because it detumbles.
    let has_own_gains = scene.setup.gains_of(controller).iter().any(|gain| gain.is_stated);
    let tolerated_share = if has_own_gains { 0.5 } else { 0.0 };
    (share > tolerated_share && track.metrics.settled_since.is_none()).then(|| {
        format!(
            "is saturated for {} of the run, and never settles. Magnetorquers that share control need far lower gains \
             than the defaults: start from those of the scene `design-review`",
            Unit::FRACTION.show(share)
        )
    })
}

fn ends_before_its_plan(scene: &Scene, controller: &Controller) -> Option<String> {
    let plan = scene.last_setup().reference_of(controller).plan();
    let planned = Unit::SECOND.show(plan.map(Plan::duration).filter(|time| *time > scene.timing.duration())?);
    Some(format!("has a planned slew of {planned}, which outlasts the run: lengthen `time.duration`"))
}

/// Whether the controller steers towards a reference attitude, as opposed to only detumbling or doing nothing.
fn has_reference_attitude(controller: &Controller) -> bool {
    controller.commands_actuators() && controller.info().objective != ControlObjective::Detumble
}

/// Warns if the run ends inside the pointing cone only because it is passing through.
fn passes_through_cone(controller: &Controller, track: &Track) -> Option<String> {
    let rate = Unit::RATE.show(track.metrics.passing_rate.filter(|_| has_reference_attitude(controller))?);
    Some(format!("ends inside the pointing cone, but is crossing it at {rate}, so it has not settled"))
}

/// Warns if the default gains are too slow to settle. They are reduced until the loop is stable about the minor axis,
/// which leaves a slender spacecraft sluggish.
fn slow_default_gains(scene: &Scene, controller: &Controller, track: &Track) -> Option<String> {
    let setup = &scene.setup;
    if track.metrics.settled_since.is_some() || !has_reference_attitude(controller) || controller.is_user_defined() {
        return None;
    }
    let bandwidth = controller.scales.bandwidth;
    let requested_bandwidth = setup.setting(Key::BANDWIDTH)?.scalar_value()?;
    let gains = setup.gains_of(controller);
    let is_cause = requested_bandwidth > NOTABLE_SLOWING * bandwidth
        && bandwidth * scene.timing.duration() < SETTLING_PHASE
        && track.metrics.saturated_time == 0.0;
    if !is_cause || gains.iter().any(|gain| gain.is_stated && gain.scalar_value().is_some()) {
        return None;
    }
    let describe = |gain: &&Setting| {
        let size = gain.scalar_value().filter(|size| *size > 0.0)?;
        Some(format!("`{}` = {}", gain.param.key, gain.param.unit.show(size)))
    };
    Some(format!(
        "never settles on its default gains ({}), which are slowed from {} to {} rad/s to be stable about the minor \
         axis at a control period of {}: shorten the period or `time.step`, lengthen `time.duration`, or state the \
         gains",
        gains.iter().filter_map(describe).collect::<Vec<_>>().join(", "),
        format_significant(requested_bandwidth, 2),
        format_significant(bandwidth, 2),
        Unit::SECOND.show(controller.scales.period)
    ))
}
