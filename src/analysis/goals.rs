//! Checks whether a run meets its scene's goals.

use serde::Serialize;

use super::guarantees::Guarantee;
use super::linear::Standing;
use crate::quantity::{Choice, Unit};
use crate::scene::{Demand, Figure, Scene};
use crate::sim::Track;

/// One controller's result for one goal. It is also an entry of `goals` in `slewlab run --json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GoalResult {
    /// The scene key that states the goal.
    pub goal: &'static str,
    pub met: bool,
    /// The value achieved, in SI units; `None` for a keep-out cone, or for a metric that the run does not have.
    pub value: Option<f64>,
    pub limit: Option<f64>,
    /// The requirement as text, such as "settling time ≤ 30 s".
    pub asked: String,
    /// The result as text, such as "34.2 s".
    pub found: String,
}

/// The results for a controller that come from analysis, not from the run's metrics.
#[derive(Clone, Copy, Default)]
pub struct Theory<'a> {
    pub guarantee: Option<&'a Guarantee>,
    pub standing: Option<&'a Standing>,
}

/// The value of one performance metric, in SI units. A run that diverged has none but its margins, and an unstable loop
/// has no margins.
pub fn figure(figure: Figure, track: &Track, Theory { guarantee, standing }: Theory) -> Option<f64> {
    let margins = standing.and_then(Standing::margins);
    let tally = Some(&track.tally).filter(|_| track.stop.is_none() || figure.is_margin())?;
    match figure {
        Figure::SettlingTime => tally.inside_since,
        Figure::FinalError => Some(tally.last_error()),
        Figure::Path => Some(tally.path),
        Figure::PeakTorque => Some(tally.peak_torque),
        Figure::ControlEffort => Some(tally.effort),
        Figure::PeakMomentum => Some(tally.peak_momentum),
        Figure::SaturatedTime => Some(tally.saturated_time),
        Figure::GuaranteedError => Some(guarantee?.bound.as_ref()?.cone()),
        Figure::FinalRate => Some(tally.last_rate()),
        Figure::KnowledgeError => tally.knowledge.error(),
        Figure::PhaseMargin => Some(margins?.phase),
        Figure::GainMargin => Some(margins?.gain),
        Figure::DelayMargin => Some(margins?.delay),
    }
}

/// Each controller's guarantee if a goal needs it, and otherwise none, since guarantees cost a run of their own.
pub fn guarantees_for_goals(scene: &Scene) -> Vec<Option<Guarantee>> {
    if has_guarantee_goal(scene) { Guarantee::all(scene) } else { Vec::new() }
}

pub fn has_guarantee_goal(scene: &Scene) -> bool {
    scene.goals.iter().any(|goal| matches!(goal.demand, Demand::AtMost(Figure::GuaranteedError, _)))
}

/// Each controller's stability margins if a goal needs them, and otherwise none, since they cost as much as a run.
pub fn standings_needed(scene: &Scene) -> Vec<Standing> {
    if scene.asks_for_margins() { Standing::all(scene) } else { Vec::new() }
}

/// Checks each goal that applies to the controller with this index.
pub fn evaluate(scene: &Scene, controller: usize, track: &Track, theory: Theory) -> Vec<GoalResult> {
    let goals = scene.goals_of(controller);
    let result = |demand| match demand {
        Demand::AtMost(wanted, limit) => {
            let value = figure(wanted, track, theory);
            let param = wanted.param();
            let missing = match wanted {
                _ if track.stop.is_some() => "the run stopped",
                Figure::SettlingTime if track.tally.passing_rate.is_some() => "only passes through the pointing cone",
                Figure::SettlingTime => "never settles",
                Figure::KnowledgeError => "no estimator",
                _ => "no guarantee",
            };
            let met = value.is_some_and(|value| value <= limit * (1.0 + 1e-9));
            let found = value.map_or(missing.to_owned(), |value| param.unit.show(value));
            // A near miss must not read as equal to its limit.
            let qualifier = if !met && found == param.unit.show(limit) { "just over " } else { "" };
            let asked = format!("{} ≤ {}", param.name, param.unit.show(limit));
            GoalResult { goal: wanted.name(), met, value, limit: Some(limit), asked, found: format!("{qualifier}{found}") }
        }
        Demand::AtLeast(wanted, limit) => {
            let value = figure(wanted, track, theory);
            let param = wanted.param();
            let met = value.is_some_and(|value| value >= limit);
            let found = match (value.map(|value| wanted.show(value)), theory.standing) {
                (Some(found), _) if !met && found == param.unit.show(limit) => format!("just under {found}"),
                (Some(found), _) => found,
                (None, Some(Standing::Unknown(error))) => format!("no linear model: {error}"),
                (None, _) => "unstable".to_owned(),
            };
            let asked = format!("{} ≥ {}", param.name, param.unit.show(limit));
            GoalResult { goal: wanted.name(), met, value, limit: Some(limit), asked, found }
        }
        Demand::KeepOut(cone) => {
            let entry = track.tally.intrusions.iter().find(|intrusion| intrusion.cone == cone);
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
                asked,
                found,
            }
        }
    };
    goals.map(|goal| result(goal.demand)).collect()
}
