//! The scoreboard's figures.

use serde::Serialize;

use super::goals::{self, Theory, Verdict};
use super::guarantees::Guarantee;
use super::linear::Standing;
use crate::control::{Goal, LawKind};
use crate::quantity::{Choice, Shown, Unit};
use crate::scene::{Controller, Figure, Scene};
use crate::sim::{History, Stop, Track};

/// How one controller did. The fields are those of `slewlab run --json`, in SI unless named otherwise.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    pub name: String,
    pub law: &'static str,
    pub status: Status,
    /// From when the error stays inside the pointing cone; `None` if it ends outside, or is only passing through.
    pub settling_time: Option<f64>,
    /// NaN if the run stopped before its end, which is null in JSON.
    pub final_error_deg: f64,
    /// max ‖u‖
    pub peak_torque: f64,
    /// max ‖h‖
    pub peak_momentum: f64,
    /// ∫‖u‖ dt
    pub control_effort: f64,
    /// ∫‖δω‖ dt: the angle turned against the reference.
    pub path_deg: f64,
    /// The error at the start, which is the shortest path there is.
    pub first_error_deg: f64,
    /// The largest torque on one axis.
    pub peak_axis_torque: f64,
    /// How long the actuator could not give what the law asked for.
    pub saturated_time: f64,
    /// Whether the errors are the boresight's alone, for a law that leaves the roll free.
    pub scored_by_pointing: bool,
    /// The names of the keep-out cones that the boresight entered.
    pub keep_outs_entered: Vec<String>,
    pub diverged_at: Option<f64>,
    /// The likely cause of the divergence, and its cure.
    pub cause: Option<String>,
    /// Whether it meets every goal that the scene sets it.
    pub goals_met: bool,
    pub(crate) goals: Vec<Verdict>,
    /// ‖ω‖ at the end, °/s; NaN if the run stopped.
    pub final_rate_deg: f64,
    /// The root mean square of the estimate's error, over the run's second half; `None` with no estimator, or if the run stopped.
    pub knowledge_error_deg: Option<f64>,
    /// How long the estimator's sensors did not give it the whole attitude.
    pub coasting_time: f64,
    /// The error when the run stopped; `None` if it reached its end.
    pub error_at_stop_deg: Option<f64>,
    #[serde(skip)]
    pub(crate) only_detumbles: bool,
    #[serde(skip)]
    stop_verb: Option<&'static str>,
    #[serde(skip)]
    figures: [Option<f64>; Figure::ALL.len()],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    Ok,
    Diverged,
}

/// A figure that both lack is equal, though it is NaN.
impl PartialEq for Score {
    fn eq(&self, other: &Self) -> bool {
        self.figures == other.figures && serde_json::to_value(self).ok() == serde_json::to_value(other).ok()
    }
}

impl Score {
    pub(crate) fn of_run(scene: &Scene, history: &History) -> Vec<Self> {
        Self::all(scene, history, &goals::guarantees_needed(scene), &goals::standings_needed(scene))
    }

    /// `guarantees` and `standings` may be empty, unless a goal asks for one.
    pub(crate) fn all(
        scene: &Scene,
        history: &History,
        guarantees: &[Option<Guarantee>],
        standings: &[Standing],
    ) -> Vec<Self> {
        let score = |(index, (controller, track))| {
            let guarantee = guarantees.get(index).and_then(|guarantee: &Option<_>| guarantee.as_ref());
            let theory = Theory { guarantee, standing: standings.get(index) };
            let figures = std::array::from_fn(|at| goals::figure(Figure::ALL[at], track, theory));
            Self { figures, ..Self::of(scene, controller, track, goals::judge(scene, index, track, theory)) }
        };
        scene.setup.controllers.iter().zip(&history.tracks).enumerate().map(score).collect()
    }

    /// In SI. A run that diverged has none.
    pub(crate) fn figure(&self, figure: Figure) -> Option<f64> {
        self.figures[figure.index()]
    }

    /// A figure in words, unless the craft only follows a file.
    pub(crate) fn of_actuator(&self, unit: Unit, figure: f64) -> String {
        if self.law == LawKind::Replay.name() { "unknown".to_owned() } else { unit.show(figure) }
    }

    /// The final error in words.
    pub(crate) fn final_error(&self) -> String {
        let degrees = |angle: f64| Unit::ANGLE.show(angle.to_radians());
        self.error_at_stop_deg
            .map_or_else(|| degrees(self.final_error_deg), |error| format!("{} at the stop", degrees(error)))
    }

    /// The final rate in words.
    pub(crate) fn final_rate(&self) -> String {
        if self.diverged_at.is_some() {
            "stopped".to_owned()
        } else {
            Unit::RATE.show(self.final_rate_deg.to_radians())
        }
    }

    /// The knowledge error in words.
    pub(crate) fn knowledge(&self) -> String {
        let lacking = if self.diverged_at.is_some() { "stopped" } else { "no estimator" };
        self.knowledge_error_deg.map_or(lacking.to_owned(), |error| Unit::ANGLE.show(error.to_radians()))
    }

    /// The settling time in words.
    pub(crate) fn settling(&self, unit: Shown) -> String {
        match (self.stop_verb.zip(self.diverged_at), self.settling_time) {
            (Some((verb, time)), _) => format!("{verb} at {}", unit.show(time)),
            _ if self.only_detumbles => "has no target".to_owned(),
            (None, Some(time)) => unit.show(time),
            (None, None) => "never".to_owned(),
        }
    }

    fn of(scene: &Scene, controller: &Controller, track: &Track, goals: Vec<Verdict>) -> Self {
        let tally = &track.tally;
        let stop = track.stop.as_ref();
        let keep_outs = scene.setup.keep_outs.iter().enumerate();
        let entered = keep_outs.filter(|(cone, _)| tally.intrusions.iter().any(|stay| stay.cone == *cone));
        let at_end = |figure: f64| if stop.is_some() { f64::NAN } else { figure };
        Self {
            name: controller.name.clone(),
            law: controller.law_name(),
            status: if stop.is_some() { Status::Diverged } else { Status::Ok },
            settling_time: tally.inside_since.filter(|_| stop.is_none()),
            final_error_deg: at_end(tally.last_error().to_degrees()),
            peak_torque: tally.peak_torque,
            peak_momentum: tally.peak_momentum,
            control_effort: tally.effort,
            path_deg: tally.path.to_degrees(),
            first_error_deg: tally.first_error.unwrap_or_default().to_degrees(),
            peak_axis_torque: tally.peak_axis_torque,
            saturated_time: tally.saturated_time,
            scored_by_pointing: controller.about().goal == Goal::Pointing,
            keep_outs_entered: entered.map(|(_, keep_out)| keep_out.name.clone()).collect(),
            diverged_at: stop.map(|stop| stop.time),
            cause: stop.map(|stop| stop.cause.to_string()),
            goals_met: goals.iter().all(|verdict| verdict.met),
            goals,
            final_rate_deg: at_end(tally.last_rate().to_degrees()),
            knowledge_error_deg: tally.knowledge.error().filter(|_| stop.is_none()).map(f64::to_degrees),
            coasting_time: tally.knowledge.coasting_time,
            error_at_stop_deg: stop.map(|_| tally.last_error().to_degrees()),
            only_detumbles: controller.about().goal == Goal::Rest,
            stop_verb: stop.map(Stop::verb),
            figures: Default::default(),
        }
    }
}
