//! Labels each curve with a name or a symbol, so that curves can be told apart without colour.

use egui::Color32;

use super::chart::{Chart, LegendKind, Point, Series};
use crate::app::flown::curves::CurveRole;
use crate::app::theme::Symbol;

/// More tags than this would hide the curves.
const MOST_TAGS: usize = 8;
/// The number of candidate positions along a curve.
const PLACES: usize = 14;

pub struct Tag {
    pub at: Point,
    pub content: TagContent,
    pub colour: Color32,
}

pub enum TagContent {
    Symbol(Symbol),
    Name(String),
}

/// Places each tag where its curve is farthest from the other curves and from the tags already placed.
pub fn of(chart: &Chart) -> Vec<Tag> {
    let is_curve = |series: &&Series| matches!(series.role, CurveRole::Simulated | CurveRole::Parametric);
    let curve = |colour: Color32| chart.series.iter().filter(is_curve).rfind(|series| series.colour == colour);
    let named = chart.legend.iter().filter(|entry| matches!(entry.key, LegendKind::Controller | LegendKind::Component));
    let named: Vec<_> = named.filter_map(|entry| Some((entry, curve(entry.colour)?))).collect();
    if !(2..=MOST_TAGS).contains(&named.len()) {
        return Vec::new();
    }
    let across = chart.x.range();
    let up = chart.y.range();
    let shares = |point: &Point| {
        let across = (chart.x.place(point.x) - across.start) / (across.end - across.start);
        [across, (chart.y.place(point.y) - up.start) / (up.end - up.start)]
    };
    // A tag is about a twelfth of a plot wide, and a sixth of it high.
    let distance = |a: [f64; 2], b: [f64; 2]| (4.0 * (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt();
    let sampled = |series: &Series| series.points.iter().step_by(series.points.len() / 100 + 1).map(shares).collect();
    let samples: Vec<Vec<_>> = named.iter().map(|(_, series)| sampled(series)).collect();
    let mut tags: Vec<Tag> = Vec::new();
    for (index, (entry, series)) in named.iter().enumerate() {
        // A long name needs more room across.
        let narrowness = 3.0 / entry.text.chars().count().clamp(3, 12) as f64;
        let narrowed = |[across, up]: [f64; 2]| [across * if entry.symbol.is_some() { 1.0 } else { narrowness }, up];
        let clearance = |point: &Point| {
            let place = shares(point);
            let others = samples[..index].iter().chain(&samples[index + 1..]).flatten();
            let from_curves = others.map(|other| distance(place, *other)).fold(0.15, f64::min);
            let from_tags =
                tags.iter().map(|tag| distance(narrowed(place), narrowed(shares(&tag.at)))).fold(0.2, f64::min);
            from_curves + 2.0 * from_tags
        };
        let places = series.points.iter().step_by(series.points.len() / PLACES + 1);
        let inside = places.filter(|point| shares(point).iter().all(|share| (0.04..0.96).contains(share)));
        // A tie goes to the earliest point, so that the tag appears early in a run whose future is hidden.
        let best = inside.map(|point| (clearance(point), *point)).reduce(|a, b| if b.0 > a.0 { b } else { a });
        let content = entry.symbol.map_or_else(|| TagContent::Name(entry.text.clone()), TagContent::Symbol);
        tags.extend(best.map(|(_, at)| Tag { at, content, colour: entry.colour }));
    }
    tags
}
