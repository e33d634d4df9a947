//! Labels each curve with a name or a symbol, so that curves can be told apart without colour.

use egui::Color32;

use super::chart::{Chart, ChartPoint, LegendKind, Series};
use crate::app::results::curves::CurveRole;
use crate::app::theme::ControllerSymbol;

/// More tags than this would hide the curves.
const MAX_TAGS: usize = 8;
/// The number of candidate positions along a curve.
const CANDIDATE_COUNT: usize = 14;

/// A label that is drawn on a curve.
pub struct Tag {
    pub at: ChartPoint,
    pub content: TagContent,
    pub colour: Color32,
}

pub enum TagContent {
    Symbol(ControllerSymbol),
    Name(String),
}

/// Places each tag where its curve is farthest from the other curves and from the tags already placed.
pub fn place(chart: &Chart) -> Vec<Tag> {
    let is_curve = |series: &&Series| matches!(series.role, CurveRole::Simulated | CurveRole::Parametric);
    let curve = |colour: Color32| chart.series.iter().filter(is_curve).rfind(|series| series.colour == colour);
    let named =
        chart.legend.iter().filter(|entry| matches!(entry.kind, LegendKind::Controller | LegendKind::Component));
    let named: Vec<_> = named.filter_map(|entry| Some((entry, curve(entry.colour)?))).collect();
    if !(2..=MAX_TAGS).contains(&named.len()) {
        return Vec::new();
    }
    let x_range = chart.x.range();
    let y_range = chart.y.range();
    let normalised = |point: &ChartPoint| {
        let x = (chart.x.coordinate(point.x) - x_range.start) / (x_range.end - x_range.start);
        [x, (chart.y.coordinate(point.y) - y_range.start) / (y_range.end - y_range.start)]
    };
    // A tag is about a twelfth of a plot wide, and a sixth of it high.
    let distance = |a: [f64; 2], b: [f64; 2]| (4.0 * (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt();
    let sampled =
        |series: &Series| series.points.iter().step_by(series.points.len() / 100 + 1).map(normalised).collect();
    let samples: Vec<Vec<_>> = named.iter().map(|(_, series)| sampled(series)).collect();
    let mut tags: Vec<Tag> = Vec::new();
    for (index, (entry, series)) in named.iter().enumerate() {
        // A long name needs more horizontal room.
        let narrowness = 3.0 / entry.text.chars().count().clamp(3, 12) as f64;
        let narrowed = |[x, y]: [f64; 2]| [x * if entry.symbol.is_some() { 1.0 } else { narrowness }, y];
        let clearance = |point: &ChartPoint| {
            let position = normalised(point);
            let others = samples[..index].iter().chain(&samples[index + 1..]).flatten();
            let from_curves = others.map(|other| distance(position, *other)).fold(0.15, f64::min);
            let from_tags =
                tags.iter().map(|tag| distance(narrowed(position), narrowed(normalised(&tag.at)))).fold(0.2, f64::min);
            from_curves + 2.0 * from_tags
        };
        let candidates = series.points.iter().step_by(series.points.len() / CANDIDATE_COUNT + 1);
        let inside =
            candidates.filter(|point| normalised(point).iter().all(|fraction| (0.04..0.96).contains(fraction)));
        // A tie goes to the earliest point, so that the tag appears early in a run whose future is hidden.
        let best = inside.map(|point| (clearance(point), *point)).reduce(|a, b| if b.0 > a.0 { b } else { a });
        let content = entry.symbol.map_or_else(|| TagContent::Name(entry.text.clone()), TagContent::Symbol);
        tags.extend(best.map(|(_, at)| Tag { at, content, colour: entry.colour }));
    }
    tags
}
