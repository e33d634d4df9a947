//! The conditions of a theorem, each checked against the scene's numbers.

use serde::Serialize;

use crate::quantity::Unit;
use crate::sim::Track;

/// One condition of a theorem. It is also an entry of `conditions` in `slewlab bounds --json`.
#[derive(Clone, Debug, Serialize)]
pub struct Condition {
    pub name: String,
    pub holds: bool,
    /// The left side of the inequality, in SI units; `None` for a condition that is not an inequality.
    pub value: Option<f64>,
    /// The right side of the inequality, in SI units.
    pub limit: Option<f64>,
    /// The inequality as text, in display units.
    pub detail: String,
    /// What is wrong if the condition does not hold, and how to correct it.
    pub remedy: &'static str,
}

/// One side of an inequality: its symbols, and its value.
pub type Side<'a> = (&'a str, f64);

impl Condition {
    /// A condition that is true or false, with no inequality.
    pub fn boolean(name: &str, holds: bool, remedy: &'static str) -> Self {
        Self { name: name.to_owned(), holds, value: None, limit: None, detail: String::new(), remedy }
    }

    /// The condition `value` < `limit`.
    pub fn less_than(name: &str, value: Side, limit: Side, unit: Unit, remedy: &'static str) -> Self {
        Self::compare(name, value.1 < limit.1, [value, limit], ["<", "≥"], unit, remedy)
    }

    /// The condition `value` > `limit`.
    pub fn greater_than(name: &str, value: Side, limit: Side, unit: Unit, remedy: &'static str) -> Self {
        Self::compare(name, value.1 > limit.1, [value, limit], [">", "≤"], unit, remedy)
    }

    /// The condition `value` ≤ `limit`, with a tolerance for rounding.
    pub fn at_most(name: &str, value: Side, limit: Side, unit: Unit, remedy: &'static str) -> Self {
        Self::compare(name, value.1 <= limit.1 * (1.0 + 1e-9), [value, limit], ["≤", ">"], unit, remedy)
    }

    fn compare(
        name: &str,
        holds: bool,
        [value, limit]: [Side; 2],
        [met, missed]: [&str; 2],
        unit: Unit,
        remedy: &'static str,
    ) -> Self {
        let show = |(symbols, number): Side| {
            let number = if number.is_finite() { unit.show(number) } else { "∞".to_owned() };
            if symbols.is_empty() { number } else { format!("{symbols} = {number}") }
        };
        let detail = format!("{}  {}  {}", show(value), if holds { met } else { missed }, show(limit));
        Self { name: name.to_owned(), holds, value: Some(value.1), limit: Some(limit.1), detail, remedy }
    }
}

/// The conditions that every theorem assumes and only a simulation can check: no saturation and no divergence.
pub fn run_conditions(track: &Track) -> [Condition; 2] {
    let saturated = track.metrics.saturated_time;
    let detail =
        if saturated > 0.0 { format!("saturated for {}", Unit::SECOND.show(saturated)) } else { String::new() };
    let remedy = "the actuator saturates; raise its limits, or lower the gains";
    [
        Condition { detail, ..Condition::boolean("The actuator never saturates", saturated == 0.0, remedy) },
        Condition::boolean("The run does not diverge", track.stop.is_none(), "the run diverged"),
    ]
}
