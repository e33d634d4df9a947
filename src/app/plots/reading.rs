//! A chart in words and numbers: its description, and its values as a table.

use super::chart::{Chart, ChartPoint, LegendKind, MarkerKind, Series};
use crate::app::lab::Lab;
use crate::app::results::curves::CurveRole;
use crate::app::results::description;
use crate::quantity::format_significant;
use crate::scene::{Channel, LoopPlot, PlotSubject};

/// A description of more curves than this would not be listened to. The table has them all.
const MAX_DESCRIBED_CURVES: usize = 6;
const TABLE_INTERVALS: usize = 20;

/// A curve, as far as it is revealed and on the plot.
pub struct ReadCurve<'a> {
    pub name: &'a str,
    pub points: &'a [ChartPoint],
}

/// The curves of the run itself, in the legend's order. Limits, baselines and guides are left out.
pub fn curves<'a>(lab: &Lab, chart: &'a Chart) -> Vec<ReadCurve<'a>> {
    let legend_position = |series: &Series| {
        let is_curve = |kind| matches!(kind, LegendKind::Controller | LegendKind::Component);
        chart.legend.iter().position(|entry| entry.colour == series.colour && is_curve(entry.kind))
    };
    let is_own = |series: &&Series| {
        series.role == CurveRole::Simulated || series.role == CurveRole::Parametric && legend_position(series).is_some()
    };
    let mut own: Vec<_> = chart.series.iter().filter(is_own).collect();
    own.sort_by_key(|series| legend_position(series));
    let read = |series: &'a Series| {
        let entry = legend_position(series).map(|at| &chart.legend[at]);
        let entry = entry.filter(|entry| series.name.is_empty() || entry.kind == LegendKind::Controller);
        let known = series.points.partition_point(|point| point.time <= lab.playback.revealed_until());
        ReadCurve { name: entry.map_or(&series.name, |entry| &entry.text), points: &series.points[..known] }
    };
    own.into_iter().map(read).filter(|curve| !curve.points.is_empty()).collect()
}

fn number(value: f64) -> String {
    format_significant(value, 3)
}

fn value_text(chart: &Chart, point: &ChartPoint) -> String {
    chart.unit.show(point.y / chart.unit.display_unit().per_si)
}

fn poles(chart: &Chart) -> impl Iterator<Item = [f64; 2]> {
    chart.markers.iter().filter(|marker| marker.shape == MarkerKind::Cross).map(|marker| marker.at)
}

pub fn describe(lab: &Lab, subject: PlotSubject, chart: &Chart) -> String {
    let run = &lab.runs.shown;
    let curves = curves(lab, chart);
    let is_whole_run = !lab.playback.future_hidden && lab.view.time_window.is_none();
    let mut sentences: Vec<_> = if subject == PlotSubject::Channel(Channel::Error) && is_whole_run && run.is_complete {
        let controllers = run.scene.setup.controllers.iter().enumerate().take(MAX_DESCRIBED_CURVES);
        controllers
            .filter_map(|(at, it)| Some(format!("{}: {}", it.title, description::attitude_error(run, at)?)))
            .collect()
    } else if subject == PlotSubject::Loop(LoopPlot::Poles) {
        let slowest = poles(chart).max_by(|a, b| a[0].total_cmp(&b[0]));
        let count = poles(chart).count();
        let sentence =
            |[re, im]: [f64; 2]| format!("{count} poles. The rightmost is at {} ± {}j.", number(re), number(im.abs()));
        slowest.map(sentence).into_iter().collect()
    } else {
        curves.iter().take(MAX_DESCRIBED_CURVES).map(|curve| describe_curve(chart, curve)).collect()
    };
    let remarks = chart.legend.iter().filter(|entry| entry.kind == LegendKind::Remark && !entry.text.is_empty());
    sentences.extend(remarks.map(|entry| format!("{}.", entry.text.trim_end_matches('.'))));
    if lab.playback.future_hidden && chart.is_time_series() {
        sentences.push("The rest of the run is hidden.".to_owned());
    }
    sentences.join(" ")
}

fn describe_curve(chart: &Chart, ReadCurve { name, points }: &ReadCurve) -> String {
    let (first, last) = (&points[0], &points[points.len() - 1]);
    if let Some(axes) = chart.xy_axes {
        let place = |point: &ChartPoint| format!("({}, {})", number(point.x), number(point.y));
        return format!(
            "{name} runs from {} to {}, in {} and {}.",
            place(first),
            place(last),
            axes.names[0],
            axes.names[1]
        );
    }
    let [start, end] = [first, last].map(|point| value_text(chart, point));
    let by_value = |a: &&ChartPoint, b: &&ChartPoint| a.y.total_cmp(&b.y);
    let extremes = [("peaks at", points.iter().max_by(by_value)), ("dips to", points.iter().min_by(by_value))];
    let mut turns: Vec<_> = extremes.into_iter().filter_map(|(verb, point)| Some((verb, point?))).collect();
    turns.retain(|(_, point)| ![&start, &end].contains(&&value_text(chart, point)));
    turns.sort_by(|a, b| a.1.time.total_cmp(&b.1.time));
    let turn = |(verb, point): &(&str, &ChartPoint)| {
        format!(", {verb} {} at {}", value_text(chart, point), chart.time_unit.show(point.time))
    };
    match turns.iter().map(turn).collect::<String>() {
        turns if turns.is_empty() && start == end => format!("{name} stays at {start}."),
        turns => format!("{name} starts at {start}{turns}, and is {end} at {}.", chart.time_unit.show(last.time)),
    }
}

/// A curve's value at `time`, by linear interpolation, in the displayed unit.
pub fn value_at(points: &[ChartPoint], time: f64) -> Option<f64> {
    let index = points.partition_point(|point| point.time < time);
    let after = points.get(index)?;
    Some(match points[..index].last() {
        Some(before) => egui::lerp(before.y..=after.y, (time - before.time) / (after.time - before.time)),
        None => after.y,
    })
}

/// The chart's values as rows of text, of which the first has the headings.
pub fn table(lab: &Lab, subject: PlotSubject, chart: &Chart) -> Vec<Vec<String>> {
    let curves = curves(lab, chart);
    let Some(axes) = chart.xy_axes else { return time_table(lab, subject, chart) };
    let mut rows = vec![["Curve", axes.names[0], axes.names[1]].map(str::to_owned).to_vec()];
    if subject == PlotSubject::Loop(LoopPlot::Poles) {
        rows.extend((1..).zip(poles(chart)).map(|(at, [re, im])| vec![format!("pole {at}"), number(re), number(im)]));
    }
    for ReadCurve { name, points } in curves {
        let spread = points.iter().step_by(points.len().div_ceil(TABLE_INTERVALS));
        rows.extend(spread.map(|point| vec![name.to_owned(), number(point.x), number(point.y)]));
    }
    rows
}

/// The run's own samples are read, since a chart keeps only the extremes of each interval.
fn time_table(lab: &Lab, subject: PlotSubject, chart: &Chart) -> Vec<Vec<String>> {
    let run = &lab.runs.shown;
    let mut curves =
        crate::app::results::curves::curves(subject, run, lab.selected_in(&run.scene.setup), lab.palette());
    curves.retain(|curve| curve.role == CurveRole::Simulated);
    let window = super::time_window(lab);
    let until = lab.playback.revealed_until();
    let end = window.end.min(until).max(window.start);
    let count = if end > window.start { TABLE_INTERVALS } else { 0 };
    let row = |step: usize| {
        let time = if step == count { end } else { egui::lerp(window.start..=end, step as f64 / count as f64) };
        let values = curves.iter().map(|curve| super::cursors::value_at(curve, time, until));
        let cells = values.map(|value| value.map_or("-".to_owned(), |value| chart.unit.show(value)));
        std::iter::once(chart.time_unit.show(time)).chain(cells).collect()
    };
    let headings = std::iter::once("Time".to_owned()).chain(curves.iter().map(|curve| curve.name.clone()));
    std::iter::once(headings.collect()).chain((0..=count).map(row)).collect()
}
