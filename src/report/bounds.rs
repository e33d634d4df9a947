//! Guaranteed error bounds as text and JSON, as `slewlab bounds` prints them.

use std::collections::BTreeMap;

use serde::Serialize;

use super::table;
use crate::analysis::guarantees::{Condition, DesignError, GainDesign, Guarantee, Theorem, error_angle_of};
use crate::quantity::{Unit, UnitError, format_significant};
use crate::scene::{Controller, Scene};

/// Why a text is not a pointing requirement.
#[derive(Debug, thiserror::Error)]
pub enum RequirementError {
    #[error("it {0}")]
    Unit(#[from] UnitError),
    #[error("it needs its unit, such as \"{0} deg\"")]
    NoUnit(String),
    #[error("it must be greater than zero")]
    NotPositive,
}

/// Gains were asked for, but no controller has a bound to design them to.
#[derive(Debug, thiserror::Error)]
#[error("--require needs a `bounded-tracking` or `bounded-adaptive` controller")]
pub struct NoDesignableLaw;

/// Reads a pointing requirement, such as "0.5 deg", as an angle in rad.
pub fn parse_requirement(text: &str) -> Result<f64, RequirementError> {
    if text.trim().parse::<f64>().is_ok() {
        return Err(RequirementError::NoUnit(text.to_owned()));
    }
    let angle = Unit::ANGLE.read(text, 1.0)?;
    if angle > 0.0 { Ok(angle) } else { Err(RequirementError::NotPositive) }
}

/// One controller's guarantee, and the gains designed for it if there is a requirement.
pub struct BoundsReport<'a> {
    controller: &'a Controller,
    guarantee: Option<Guarantee>,
    design: Option<Result<GainDesign, DesignError>>,
}

/// One report for each controller. With `require`, an error angle in rad, it also designs gains that guarantee that
/// angle.
pub fn for_controllers(
    scene: &Scene,
    guarantees: Vec<Option<Guarantee>>,
    require: Option<f64>,
) -> Result<Vec<BoundsReport<'_>>, NoDesignableLaw> {
    let report = |(index, guarantee): (usize, Option<Guarantee>)| {
        let designable = guarantee.as_ref().is_some_and(|guarantee| guarantee.theorem != Theorem::Envelope);
        let design = require.filter(|_| designable).map(|cone| GainDesign::find(scene, index, cone));
        BoundsReport { controller: &scene.setup.controllers[index], guarantee, design }
    };
    let reports: Vec<_> = guarantees.into_iter().enumerate().map(report).collect();
    if require.is_some() && reports.iter().all(|report| report.design.is_none()) {
        return Err(NoDesignableLaw);
    }
    Ok(reports)
}

impl BoundsReport<'_> {
    /// Whether gains were sought for a requirement, and none meet it.
    pub fn misses_requirement(&self) -> bool {
        matches!(self.design, Some(Err(_)))
    }

    fn verdict(&self) -> String {
        let none = "No guarantee: only `bounded-tracking`, `bounded-adaptive` and `two-sphere` have a bound.";
        self.guarantee.as_ref().map_or(none.to_owned(), Guarantee::verdict)
    }

    pub fn text(&self) -> String {
        let name = &self.controller.name;
        let Some(guarantee) = &self.guarantee else { return format!("{name}\n  {}\n", self.verdict()) };
        let row = |condition: &Condition| {
            let mark = if condition.holds { "  met" } else { "  NOT MET" };
            [mark.to_owned(), condition.name.clone(), condition.detail.clone()]
        };
        let conditions = table(&guarantee.conditions.iter().map(row).collect::<Vec<_>>());
        let mut text = format!("{name}: {}\n  {}\n\n{conditions}", guarantee.theorem.title(), self.verdict());
        if let Some(bound) = guarantee.bound.as_ref().filter(|bound| bound.iterates.len() > 1) {
            let mut iterates: Vec<_> =
                bound.iterates.iter().map(|sine| Unit::ANGLE.show(error_angle_of(*sine))).collect();
            iterates.dedup();
            if iterates.len() > 8 {
                iterates.splice(6..iterates.len() - 1, ["…".to_owned()]);
            }
            text += &format!("\n  Round by round: {}\n", iterates.join(" → "));
        }
        match &self.design {
            Some(Ok(design)) => {
                let change =
                    |(key, value)| format!(" --set \"controller.{name}.{key}={}\"", format_significant(value, 6));
                let changes: String = design.changes().map(change).collect();
                text += &format!("\n  For a guaranteed {}:{changes}\n", Unit::ANGLE.show(design.cone_deg.to_radians()));
            }
            Some(Err(reason)) => text += &format!("\n  The requirement cannot be met: {reason}.\n"),
            None => {}
        }
        text
    }
}

/// One controller's entry in `slewlab bounds --json`.
#[derive(Serialize)]
pub struct Json<'a> {
    name: &'a str,
    law: &'static str,
    holds: bool,
    verdict: String,
    conditions: &'a [Condition],
    q_bounds: &'a [f64],
    q_bound: Option<f64>,
    cone_deg: Option<f64>,
    rate_bound: Option<f64>,
    least_dead_zone: Option<f64>,
    assumed: BTreeMap<&'static str, f64>,
    design: Option<&'a GainDesign>,
    design_failure: Option<String>,
}

impl<'a> From<&'a BoundsReport<'a>> for Json<'a> {
    fn from(report: &'a BoundsReport) -> Self {
        let guarantee = report.guarantee.as_ref();
        let bound = guarantee.and_then(|guarantee| guarantee.bound.as_ref());
        let assumed = guarantee.into_iter().flat_map(|guarantee| &guarantee.assumed);
        Self {
            name: &report.controller.name,
            law: report.controller.law_name(),
            holds: bound.is_some(),
            verdict: report.verdict(),
            conditions: guarantee.map_or(&[], |guarantee| &guarantee.conditions),
            q_bounds: bound.map_or(&[], |bound| &bound.iterates),
            q_bound: bound.map(|bound| bound.half_angle_sine()),
            cone_deg: bound.map(|bound| bound.error_angle().to_degrees()),
            rate_bound: bound.map(|bound| bound.rate),
            least_dead_zone: guarantee.and_then(|guarantee| guarantee.least_dead_zone),
            assumed: assumed.map(|assumed| (assumed.param.key, assumed.value)).collect(),
            design: report.design.as_ref().and_then(|design| design.as_ref().ok()),
            design_failure: report.design.as_ref().and_then(|design| design.as_ref().err()).map(DesignError::to_string),
        }
    }
}
