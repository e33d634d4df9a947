//! One thing that a theorem needs, with its numbers.

use serde::Serialize;

use crate::quantity::Unit;
use crate::sim::Track;

#[derive(Clone, Debug, Serialize)]
pub struct Condition {
    pub name: String,
    pub holds: bool,
    /// The two sides of an inequality, in SI.
    pub value: Option<f64>,
    pub limit: Option<f64>,
    /// The inequality, with its numbers in the units that the app shows.
    pub detail: String,
    /// What is wrong if it does not hold, and what to do.
    pub remedy: &'static str,
}

/// One side of an inequality: its symbols, and its value.
pub type Side<'a> = (&'a str, f64);

impl Condition {
    pub fn fact(name: &str, holds: bool, remedy: &'static str) -> Self {
        Self { name: name.to_owned(), holds, value: None, limit: None, detail: String::new(), remedy }
    }

    pub fn below(name: &str, value: Side, limit: Side, unit: Unit, remedy: &'static str) -> Self {
        Self::compare(name, value.1 < limit.1, [value, limit], ["<", "≥"], unit, remedy)
    }

    pub fn above(name: &str, value: Side, limit: Side, unit: Unit, remedy: &'static str) -> Self {
        Self::compare(name, value.1 > limit.1, [value, limit], [">", "≤"], unit, remedy)
    }

    /// Equality holds, to rounding.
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

/// What every theorem takes for granted, and only flying can tell.
pub fn of_the_run(track: &Track) -> [Condition; 2] {
    let saturated = track.tally.saturated_time;
    let detail =
        if saturated > 0.0 { format!("saturated for {}", Unit::SECOND.show(saturated)) } else { String::new() };
    let remedy = "the actuator saturates; raise its limits, or lower the gains";
    [
        Condition { detail, ..Condition::fact("The actuator never saturates", saturated == 0.0, remedy) },
        Condition::fact("The run does not diverge", track.stop.is_none(), "the run diverged"),
    ]
}
