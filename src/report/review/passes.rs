//! A design review's tables of eclipses and of ground passes.

use std::ops::Range;

use super::html::{Html, duration_text, table, text};
use crate::analysis::orbit_events;
use crate::plant::TargetLocation;
use crate::quantity::Unit;
use crate::scene::Scene;

/// The most passes that are listed for one target.
const MAX_PASSES: usize = 60;

pub fn passes_and_eclipses(scene: &Scene, eclipses: &[Range<f64>]) -> Html {
    let model = &scene.setup.environment_model;
    let length = |span: &Range<f64>| span.end - span.start;
    let summary = |name: String, spans: &[Range<f64>]| {
        let share = spans.iter().map(length).sum::<f64>() / scene.timing.duration() + 0.0;
        let longest = spans.iter().map(length).fold(0.0, f64::max);
        [name, spans.len().to_string(), duration_text(longest), Unit::FRACTION.show(share)].map(text).to_vec()
    };
    let targets: Vec<_> =
        scene.setup.targets.iter().map(|target| (target, orbit_events::passes(scene, target))).collect();
    let rows = targets.iter().map(|(target, passes)| summary(format!("passes of {}", target.name), passes));
    let mut html = text("Passes and eclipses").within("h2");
    html.push(table(
        &["Event", "Count", "Longest", "Share of the run"],
        [summary("eclipses".to_owned(), eclipses)].into_iter().chain(rows),
    ));
    for (target, passes) in
        targets.iter().filter(|(it, passes)| matches!(it.location, TargetLocation::Ground { .. }) && !passes.is_empty())
    {
        let row = |span: &Range<f64>| {
            let times = (0..=200).map(|sample| span.start + length(span) * f64::from(sample) / 200.0);
            let highest =
                times.filter_map(|time| target.location.elevation(&model.at(time).orbit_state?)).fold(0.0, f64::max);
            let start = model.date().map_or_else(|| duration_text(span.start), |date| date.text(span.start));
            [start, duration_text(length(span)), Unit::ANGLE.show(highest)].map(text).to_vec()
        };
        let count =
            if passes.len() > MAX_PASSES { format!("The first {MAX_PASSES} passes") } else { "Passes".to_owned() };
        html.push(text(format!("{count} of {}", target.name)).within("h3"));
        html.push(table(&["Start", "Duration", "Highest elevation"], passes.iter().take(MAX_PASSES).map(row)));
    }
    html
}
