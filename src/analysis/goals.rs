//! Checks whether a run meets its scene's goals.

use serde::Serialize;

use super::guarantees::Guarantee;
use super::linear::Stability;
use crate::quantity::{Choice, Unit};
use crate::scene::{Metric, Requirement, Scene};
use crate::sim::Track;

/// One controller's result for one goal. It is also an entry of `goals` in `slewlab run --json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GoalResult {
    /// The scene key that states the goal.
    pub goal: &'static str,
    pub met: bool,
    /// The value achieved, in SI units or in a `[[metric]]`'s own; `None` for a keep-out cone, or for a metric that the run does not have.
    pub value: Option<f64>,
    pub limit: Option<f64>,
    /// The requirement as text, such as "settling time ≤ 30 s".
    pub asked: String,
    /// The result as text, such as "34.2 s".
    pub found: String,
    #[serde(skip)]
    metric_name: Option<String>,
}

impl GoalResult {
    /// The name of the goal's `[[metric]]`, or else its key.
    pub fn name(&self) -> &str {
        self.metric_name.as_deref().unwrap_or(self.goal)
    }
}

/// A controller's results that come from a theorem or from the linear model, and not from simulation.
#[derive(Clone, Copy, Default)]
pub struct AnalyticResults<'a> {
    pub guarantee: Option<&'a Guarantee>,
    pub stability: Option<&'a Stability>,
}

/// The value of one performance metric, in SI units. A run that diverged has none but its margins, and an unstable loop
/// has no margins.
pub fn metric(metric: Metric, track: &Track, AnalyticResults { guarantee, stability }: AnalyticResults) -> Option<f64> {
    let margins = stability.and_then(Stability::margins);
    let metrics = Some(&track.metrics).filter(|_| track.stop.is_none() || metric.is_margin())?;
    match metric {
        Metric::SettlingTime => metrics.settled_since,
        Metric::FinalError => Some(metrics.last_error()),
        Metric::AngleTurned => Some(metrics.error_path_length),
        Metric::PeakTorque => Some(metrics.peak_torque),
        Metric::ControlEffort => Some(metrics.effort),
        Metric::PeakMomentum => Some(metrics.peak_momentum),
        Metric::SaturatedTime => Some(metrics.saturated_time),
        Metric::GuaranteedError => Some(guarantee?.bound.as_ref()?.error_angle()),
        Metric::FinalRate => Some(metrics.last_rate()),
        Metric::KnowledgeError => metrics.knowledge.error(),
        Metric::PhaseMargin => Some(margins?.phase),
        Metric::GainMargin => Some(margins?.gain),
        Metric::DelayMargin => Some(margins?.delay),
    }
}

/// The value of the `[[metric]]` with this index. A run that stopped early has none.
pub fn user_metric(index: usize, track: &Track) -> Option<f64> {
    track.metrics.user_values.get(index).copied().flatten().filter(|_| track.stop.is_none())
}

/// Each controller's guarantee if a goal needs it, and otherwise none, since guarantees cost a run of their own.
pub fn guarantees_for_goals(scene: &Scene) -> Vec<Option<Guarantee>> {
    if has_guarantee_goal(scene) { Guarantee::all(scene) } else { Vec::new() }
}

/// Whether any goal limits the guaranteed bound on the attitude error.
pub fn has_guarantee_goal(scene: &Scene) -> bool {
    scene.goals.iter().any(|goal| matches!(goal.requirement, Requirement::AtMost(Metric::GuaranteedError, _)))
}

/// Each controller's stability margins if a goal needs them, and otherwise none, since they cost as much as a run.
pub fn stabilities_for_goals(scene: &Scene) -> Vec<Stability> {
    if scene.asks_for_margins() { Stability::all(scene) } else { Vec::new() }
}

/// Checks each goal that applies to the controller with this index.
pub fn evaluate(scene: &Scene, controller: usize, track: &Track, analytic: AnalyticResults) -> Vec<GoalResult> {
    let goals = scene.goals_of(controller);
    let result = |requirement| match requirement {
        Requirement::AtMost(goal_metric, limit) => {
            let value = metric(goal_metric, track, analytic);
            let param = goal_metric.param();
            let missing = match goal_metric {
                _ if track.stop.is_some() => "the run stopped",
                Metric::SettlingTime if track.metrics.passing_rate.is_some() => "only passes through the pointing cone",
                Metric::SettlingTime => "never settles",
                Metric::KnowledgeError => "no estimator",
                _ => "no guarantee",
            };
            let met = value.is_some_and(|value| value <= limit * (1.0 + 1e-9));
            let found = value.map_or(missing.to_owned(), |value| param.unit.show(value));
            // A near miss must not read as equal to its limit.
            let qualifier = if !met && found == param.unit.show(limit) { "just over " } else { "" };
            let asked = format!("{} ≤ {}", param.name, param.unit.show(limit));
            GoalResult {
                goal: goal_metric.name(),
                met,
                value,
                limit: Some(limit),
                asked,
                found: format!("{qualifier}{found}"),
                metric_name: None,
            }
        }
        Requirement::AtLeast(goal_metric, limit) => {
            let value = metric(goal_metric, track, analytic);
            let param = goal_metric.param();
            let met = value.is_some_and(|value| value >= limit);
            let found = match (value.map(|value| goal_metric.show(value)), analytic.stability) {
                (Some(found), _) if !met && found == param.unit.show(limit) => format!("just under {found}"),
                (Some(found), _) => found,
                (None, Some(Stability::Unknown(error))) => format!("no linear model: {error}"),
                (None, _) => "unstable".to_owned(),
            };
            let asked = format!("{} ≥ {}", param.name, param.unit.show(limit));
            GoalResult { goal: goal_metric.name(), met, value, limit: Some(limit), asked, found, metric_name: None }
        }
        Requirement::User(index, limit) => {
            let (metric, value) = (&scene.metrics[index], user_metric(index, track));
            let met = value.is_some_and(|value| limit.is_met_by(value));
            let found = match metric.show(value) {
                _ if track.stop.is_some() => "the run stopped".to_owned(),
                found if !met && found == metric.show(Some(limit.value())) => format!("just past {found}"),
                found => found,
            };
            GoalResult {
                goal: "metric",
                met,
                value,
                limit: Some(limit.value()),
                asked: metric.requirement_text(limit),
                found,
                metric_name: Some(metric.name.clone()),
            }
        }
        Requirement::KeepOut(cone) => {
            let entry = track.metrics.intrusions.iter().find(|intrusion| intrusion.cone == cone);
            let found = match entry {
                Some(intrusion) => format!("enters at {}", Unit::SECOND.show(intrusion.from)),
                None if track.stop.is_some() => "the run stopped".to_owned(),
                None => "clear".to_owned(),
            };
            let asked = format!("keep out of {}", scene.setup.keep_outs[cone].name);
            GoalResult {
                goal: "keep_out",
                met: entry.is_none() && track.stop.is_none(),
                value: None,
                limit: None,
                metric_name: None,
                asked,
                found,
            }
        }
    };
    goals.map(|goal| result(goal.requirement)).collect()
}
