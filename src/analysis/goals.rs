//! Whether a run meets its scene's goals.

use serde::Serialize;

use super::guarantees::Guarantee;
use super::linear::Standing;
use crate::quantity::{Choice, Unit};
use crate::scene::{Demand, Figure, Scene};
use crate::sim::Track;

/// One controller against one goal. It is also an entry of `goals` in `slewlab run --json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Verdict {
    /// The key that states it.
    pub goal: &'static str,
    pub met: bool,
    /// In SI; `None` for a keep-out cone, or a figure that the run does not have.
    pub value: Option<f64>,
    pub limit: Option<f64>,
    /// "settling time ≤ 30 s"
    pub asked: String,
    /// "34.2 s"
    pub found: String,
}

/// What is known of a controller without flying it.
#[derive(Clone, Copy, Default)]
pub struct Theory<'a> {
    pub guarantee: Option<&'a Guarantee>,
    pub standing: Option<&'a Standing>,
}

/// In SI. A run that diverged has no figures, and an unstable loop no margins.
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

/// Guarantees cost a run of their own, so they are found only for a scene that asks.
pub fn guarantees_needed(scene: &Scene) -> Vec<Option<Guarantee>> {
    if need_guarantees(scene) { Guarantee::all(scene) } else { Vec::new() }
}

pub fn need_guarantees(scene: &Scene) -> bool {
    scene.goals.iter().any(|goal| matches!(goal.demand, Demand::AtMost(Figure::GuaranteedError, _)))
}

/// Margins cost as much as a run, so they too are found only for a scene that asks.
pub fn standings_needed(scene: &Scene) -> Vec<Standing> {
    if scene.asks_for_margins() { Standing::all(scene) } else { Vec::new() }
}

pub fn judge(scene: &Scene, controller: usize, track: &Track, theory: Theory) -> Vec<Verdict> {
    let own = scene.goals_of(controller);
    let verdict = |demand| match demand {
        Demand::AtMost(wanted, limit) => {
            let value = figure(wanted, track, theory);
            let param = wanted.param();
            let lacking = match wanted {
                _ if track.stop.is_some() => "the run stopped",
                Figure::SettlingTime if track.tally.passing_rate.is_some() => "only passes through the pointing cone",
                Figure::SettlingTime => "never settles",
                Figure::KnowledgeError => "no estimator",
                _ => "no guarantee",
            };
            let met = value.is_some_and(|value| value <= limit * (1.0 + 1e-9));
            let found = value.map_or(lacking.to_owned(), |value| param.unit.show(value));
            // A near miss must not read as equal to its limit.
            let hair = if !met && found == param.unit.show(limit) { "just over " } else { "" };
            let asked = format!("{} ≤ {}", param.name, param.unit.show(limit));
            Verdict { goal: wanted.name(), met, value, limit: Some(limit), asked, found: format!("{hair}{found}") }
        }
        Demand::AtLeast(wanted, limit) => {
            let value = figure(wanted, track, theory);
            let param = wanted.param();
            let met = value.is_some_and(|value| value >= limit);
            let found = match (value.map(|value| wanted.show(value)), theory.standing) {
                (Some(found), _) if !met && found == param.unit.show(limit) => format!("just under {found}"),
                (Some(found), _) => found,
                (None, Some(Standing::Unknown(obstacle))) => format!("no linear model: {obstacle}"),
                (None, _) => "unstable".to_owned(),
            };
            let asked = format!("{} ≥ {}", param.name, param.unit.show(limit));
            Verdict { goal: wanted.name(), met, value, limit: Some(limit), asked, found }
        }
        Demand::KeepOut(cone) => {
            let entry = track.tally.intrusions.iter().find(|stay| stay.cone == cone);
            let found = match entry {
                Some(stay) => format!("enters at {}", Unit::SECOND.show(stay.from)),
                None if track.stop.is_some() => "the run stopped".to_owned(),
                None => "clear".to_owned(),
            };
            let asked = format!("keep out of {}", scene.setup.keep_outs[cone].name);
            Verdict {
                goal: "keep_out",
                met: entry.is_none() && track.stop.is_none(),
                value: None,
                limit: None,
                asked,
                found,
            }
        }
    };
    own.map(|goal| verdict(goal.demand)).collect()
}
