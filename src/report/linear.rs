//! Closed-loop poles and stability margins as text and JSON, as `slewlab linear` prints them.

use serde::Serialize;

use super::table;
use crate::analysis::linear::{AXES, AxisMargins, Complex, LinearizeError, LoopAnalysis};
use crate::quantity::{Unit, format_significant};
use crate::scene::Controller;

/// How many non-zero poles the text lists. A conjugate pair counts once.
const POLES_SHOWN: usize = 12;

/// One controller's entry in `slewlab linear --json`.
#[derive(Serialize)]
pub struct Entry<'a> {
    name: &'a str,
    law: &'static str,
    stable: Option<bool>,
    poles: Vec<[f64; 2]>,
    axes: [AxisMargins; 3],
    delay_margin: Option<f64>,
    notes: &'a [String],
    /// Why the loop has no linear model.
    reason: Option<String>,
}

/// One controller's analysis, for JSON.
pub fn entry<'a>(controller: &'a Controller, outcome: &'a Result<LoopAnalysis, LinearizeError>) -> Entry<'a> {
    let analysis = outcome.as_ref().ok();
    Entry {
        name: &controller.name,
        law: controller.law_name(),
        stable: analysis.map(|it| it.is_stable),
        poles: analysis.iter().flat_map(|it| &it.poles).map(|pole| [pole.re, pole.im]).collect(),
        axes: analysis.map(|it| it.axes).unwrap_or_default(),
        delay_margin: analysis.and_then(|it| it.delay_margin),
        notes: analysis.map_or(&[], |it| &it.notes),
        reason: outcome.as_ref().err().map(LinearizeError::to_string),
    }
}

/// One controller's analysis, as text.
pub fn text(controller: &Controller, outcome: &Result<LoopAnalysis, LinearizeError>) -> String {
    let analysis = match outcome {
        Ok(analysis) => analysis,
        Err(error) => return format!("\n{}: No linear model holds, since {error}.\n", controller.name),
    };
    let mut text = format!("\n{}: {}.\n", controller.name, analysis.verdict());
    if !analysis.responses.is_empty() {
        let row = |first: &str, cells: [String; 4]| [format!("  {first}")].into_iter().chain(cells).collect::<Vec<_>>();
        let axes = AXES.iter().zip(&analysis.axes).map(|(name, axis)| row(name, axis.to_cells(analysis.is_stable)));
        text += &table(
            &[row("axis", AxisMargins::HEADINGS.map(str::to_owned))].into_iter().chain(axes).collect::<Vec<_>>(),
        );
    }
    if let Some(margin) = analysis.delay_margin {
        text += &format!("  On all axes at once, the delay may grow by {}.\n", Unit::SECOND.show(margin));
    }
    let poles: Vec<_> =
        analysis.poles.iter().filter(|pole| pole.im >= 0.0 && **pole != Complex::default()).map(pole_text).collect();
    if !poles.is_empty() {
        let more = if poles.len() > POLES_SHOWN { ", and faster ones" } else { "" };
        text += &format!("  Poles, 1/s: {}{more}\n", poles[..poles.len().min(POLES_SHOWN)].join(", "));
    }
    analysis.notes.iter().fold(text, |text, note| format!("{text}  {note}\n"))
}

fn pole_text(pole: &Complex) -> String {
    let real = format_significant(pole.re, 3);
    if pole.im == 0.0 { real } else { format!("{real} ± {}j", format_significant(pole.im, 3)) }
}
