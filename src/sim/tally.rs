//! Running figures over every step, so that they are exact however thinly the history is kept.

use super::Sample;
use crate::attitude::angle_between;
use crate::control::Goal;
use crate::scene::Setup;

/// Angles are in radians.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tally {
    /// `None` until the first step.
    pub first_error: Option<f64>,
    pub last_error: f64,
    /// `None` while the error is outside the pointing cone.
    pub inside_since: Option<f64>,
    /// max ‖u‖
    pub peak_torque: f64,
    pub peak_axis_torque: f64,
    /// max ‖ω‖
    pub peak_rate: f64,
    /// max ‖h‖
    pub peak_momentum: f64,
    /// ∫‖u‖ dt
    pub effort: f64,
    /// ∫‖δω‖ dt
    pub path: f64,
    /// How long the actuator could not give what the law asked for.
    pub saturated_time: f64,
    pub intrusions: Vec<Intrusion>,
}

/// A stay of the boresight in a keep-out cone.
#[derive(Clone, Debug, PartialEq)]
pub struct Intrusion {
    pub cone: usize,
    pub from: f64,
    pub to: f64,
}

fn scored_error(sample: &Sample, goal: Goal) -> f64 {
    match goal {
        Goal::Attitude => sample.error_angle(),
        Goal::Pointing => sample.pointing,
    }
}

impl Tally {
    /// `held_for` is how long the sample's torque lasts.
    pub(super) fn add(&mut self, sample: &Sample, saturated: bool, held_for: f64, setup: &Setup, goal: Goal) {
        let (error, torque) = (scored_error(sample, goal), sample.torque.norm());
        self.first_error.get_or_insert(error);
        self.last_error = error;
        self.inside_since = (error <= setup.cone).then(|| self.inside_since.unwrap_or(sample.time));
        self.peak_torque = self.peak_torque.max(torque);
        self.peak_axis_torque = self.peak_axis_torque.max(sample.torque.amax());
        self.peak_momentum = self.peak_momentum.max(sample.state.stored_momentum.norm());
        self.peak_rate = self.peak_rate.max(sample.state.rate.norm());
        self.effort += torque * held_for;
        self.path += sample.rate_error.norm() * held_for;
        self.saturated_time += if saturated { held_for } else { 0.0 };
        for (cone, keep_out) in setup.keep_outs.iter().enumerate() {
            if angle_between(&(sample.state.attitude * setup.boresight), &keep_out.direction) < keep_out.half_angle {
                self.intrude(cone, sample.time, held_for);
            }
        }
    }

    fn intrude(&mut self, cone: usize, time: f64, held_for: f64) {
        match self.intrusions.iter_mut().rfind(|stay| stay.cone == cone).filter(|stay| stay.to >= time * (1.0 - 1e-12))
        {
            Some(stay) => stay.to = time + held_for,
            None => self.intrusions.push(Intrusion { cone, from: time, to: time + held_for }),
        }
    }
}
