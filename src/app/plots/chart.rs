//! A plot's curves, decimated to screen resolution, with their legend and axes.

use std::ops::Range;

use egui::Color32;

use super::axis::Axis;
use super::bands::PercentileBand;
use super::builder::ChartBuilder;
use crate::app::lab::{Lab, StudyResults};
use crate::app::results::SceneResults;
use crate::app::results::curves::{self, Curve, CurveRole};
use crate::app::results::limit_lines::LimitLine;
use crate::app::theme::{ControllerSymbol, Palette};
use crate::quantity::{DisplayUnit, Unit};
use crate::scene::{Channel, DerivedPlot, Plot, PlotSubject};

/// The number of buckets in min-max decimation. Each keeps its extremes, so no spike is lost.
const BUCKETS: usize = 400;

/// A vertex of a plotted curve, with the scene time at which the curve reaches it, s.
#[derive(Clone, Copy)]
pub struct ChartPoint {
    pub time: f64,
    pub x: f64,
    /// The value, in the displayed unit.
    pub y: f64,
}

/// One polyline on a chart.
pub struct Series {
    pub name: String,
    pub colour: Color32,
    pub role: CurveRole,
    pub points: Vec<ChartPoint>,
    /// Whether the curve oscillates so densely that it is drawn thin, and never dashed.
    pub is_chattering: bool,
    /// Whether another controller's curve lies on top of this one, which is then drawn wider.
    pub is_covered: bool,
}

pub struct LegendEntry {
    pub kind: LegendKind,
    pub text: String,
    /// A controller's short name, used where its title does not fit.
    pub short_name: Option<String>,
    /// The controller's symbol, if the entry is for a controller.
    pub symbol: Option<ControllerSymbol>,
    pub colour: Color32,
}

/// What a legend entry stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum LegendKind {
    Controller,
    Component,
    /// The controller whose components are plotted.
    PlottedController,
    Dashed,
    /// The named baseline with this index.
    Baseline(usize),
    Dotted,
    Band,
    /// Text that stands for no curve.
    Remark,
}

impl LegendKind {
    pub fn entry(self, text: impl Into<String>, colour: Color32) -> LegendEntry {
        LegendEntry { kind: self, text: text.into(), short_name: None, symbol: None, colour }
    }
}

#[derive(Clone, Copy)]
pub struct Marker {
    pub at: [f64; 2],
    pub shape: MarkerKind,
    pub colour: Color32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum MarkerKind {
    Cross,
    Ring,
    Dot,
}

/// The axes of a plot that is not against time.
#[derive(Clone, Copy)]
pub struct XyAxes {
    /// The x and y axis labels of an exported figure.
    pub names: [&'static str; 2],
    /// Whether both axes have the same scale.
    pub is_square: bool,
}

/// The contents of one plot, ready to be drawn in the window or exported.
pub struct Chart {
    pub title: String,
    pub unit: Unit,
    /// In drawing order, back to front.
    pub series: Vec<Series>,
    /// Drawn behind the series.
    pub bands: Vec<PercentileBand>,
    /// The eclipse intervals to shade, s.
    pub eclipses: Vec<Range<f64>>,
    pub time_unit: DisplayUnit,
    pub legend: Vec<LegendEntry>,
    /// Drawn over the series.
    pub markers: Vec<Marker>,
    /// The axes' labels and aspect, or `None` for a plot against time.
    pub xy_axes: Option<XyAxes>,
    pub x: Axis,
    pub y: Axis,
}

/// What the window adds to a run's chart, or hides from it.
#[derive(Default)]
pub struct ChartExtras<'a> {
    /// The run from before the last edit, which is drawn dashed.
    pub earlier: Option<&'a SceneResults>,
    /// The named baselines, each of which has its own dash pattern.
    pub baselines: Vec<(&'a str, &'a SceneResults)>,
    /// A Monte Carlo study, which is drawn as percentile bands.
    pub results: Option<&'a StudyResults>,
    /// Nothing of the run after this time may show, even in a range or a legend.
    pub revealed_until: Option<f64>,
}

impl<'a> ChartExtras<'a> {
    pub fn on_screen(lab: &'a Lab) -> Self {
        Self {
            earlier: lab.runs.previous.as_ref(),
            baselines: lab.baselines.shown().collect(),
            results: lab.study_results().map(|results| &**results),
            revealed_until: lab.playback.autoscale_until(),
        }
    }
}

impl Chart {
    pub fn new(lab: &Lab, plot: Plot, time_range: &Range<f64>, palette: &Palette, extras: ChartExtras) -> Self {
        if let PlotSubject::Loop(plot) = plot.subject {
            return super::frequency_response::chart(lab, plot, palette);
        }
        ChartBuilder::new(lab, plot, time_range, palette, extras).chart()
    }

    pub fn is_time_series(&self) -> bool {
        self.xy_axes.is_none()
    }

    /// Dims every curve and legend entry that has another colour.
    pub fn fade_all_but(&mut self, kept: Color32) {
        let entries = self.legend.iter_mut().filter(|entry| entry.kind == LegendKind::Component);
        let colours = self.series.iter_mut().map(|series| &mut series.colour).chain(entries.map(|it| &mut it.colour));
        colours.filter(|colour| **colour != kept).for_each(|colour| *colour = colour.gamma_multiply(0.4));
    }

    /// A point of the curve of this colour, or else of the first curve, from 0 to 1 along each axis.
    pub fn fraction_at(&self, colour: Color32, time: f64, aspect: f32) -> Option<egui::Vec2> {
        let simulated = || self.series.iter().filter(|series| series.role == CurveRole::Simulated);
        let points = &simulated().find(|series| series.colour == colour).or(simulated().next())?.points;
        let next = points.partition_point(|point| point.time <= time);
        let (before, after) = (points.get(next.saturating_sub(1))?, points.get(next).or(points.last())?);
        let [x, y] = self.axes(aspect);
        let share =
            |axis: &Axis, value| (((axis.coordinate(value) - axis.range().start) / axis.span()) as f32).clamp(0.0, 1.0);
        let [from, to] = [before, after].map(|point| egui::vec2(share(&x, point.x), share(&y, point.y)));
        let fraction = if after.time > before.time { (time - before.time) / (after.time - before.time) } else { 0.0 };
        Some(from + fraction as f32 * (to - from)).filter(|point| point.is_finite())
    }

    /// The axes for a plot area whose width over height is `aspect`.
    pub fn axes(&self, aspect: f32) -> [Axis; 2] {
        match self.xy_axes.is_some_and(|xy_axes| xy_axes.is_square) {
            true => {
                [self.x.widened(self.y.span() * f64::from(aspect)), self.y.widened(self.x.span() / f64::from(aspect))]
            }
            false => [self.x.clone(), self.y.clone()],
        }
    }
}

pub(super) fn legend(
    curves: &[Curve],
    subject: PlotSubject,
    run: &SceneResults,
    palette: &Palette,
) -> Vec<LegendEntry> {
    let controllers = &run.scene.setup.controllers;
    let Some(last) = curves.last() else {
        let remark = match subject {
            _ if run.history.tracks.is_empty() => "",
            PlotSubject::Derived(DerivedPlot::Terms) => "This law's torque has no separate terms.",
            _ => "Nothing in this scene has this readout.",
        };
        return vec![LegendKind::Remark.entry(remark, palette.muted)];
    };
    let named = |kind: LegendKind, index: usize| LegendEntry {
        short_name: Some(controllers[index].name.clone()),
        symbol: Some(ControllerSymbol::of(&controllers[index])),
        ..kind.entry(&controllers[index].title, palette.controller(&controllers[index]))
    };
    let columns = curves::columns(subject, run);
    let simulated = curves.iter().filter(|curve| curve.role == CurveRole::Simulated);
    let mut legend: Vec<_> = match columns.len() {
        1 if matches!(subject, PlotSubject::Channel(Channel::Altitude | Channel::Sunlit)) => Vec::new(),
        1 => simulated.map(|curve| named(LegendKind::Controller, curve.controller)).collect(),
        7.. if !matches!(subject, PlotSubject::Readout(readout) if readout.is_per_device) => {
            (0..3).map(|row| LegendKind::Component.entry(format!("row {}", row + 1), palette.axes[row])).collect()
        }
        _ => simulated
            .map(|curve| LegendKind::Component.entry(curve.name.rsplit('_').next().unwrap_or_default(), curve.colour))
            .collect(),
    };
    if let CurveRole::Comparison(label) = last.role {
        legend.push(LegendKind::Dashed.entry(label, palette.muted));
    }
    let is_shared = matches!(subject, PlotSubject::Channel(Channel::Inertia | Channel::Payload));
    if columns.len() > 1 && controllers.len() > 1 && !is_shared {
        legend.insert(0, named(LegendKind::PlottedController, last.controller));
    }
    legend
}

/// Min-max decimation of the part of a curve in `window`, reading about `max_rows` rows at most.
pub(super) fn decimate(curve: &Curve, time_range: &Range<f64>, per_si: f64, max_rows: usize) -> Vec<ChartPoint> {
    let track = curve.track;
    let samples = &curve.track.samples;
    let first = track.row_at(time_range.start).unwrap_or(0);
    let end = track.row_at(time_range.end).map_or(0, |row| (row + 2).min(samples.len()));
    let point = |row: usize| {
        let time = samples[row].time;
        ChartPoint {
            time,
            x: curve.x_value.as_ref().map_or(time, |angle| angle(row).to_degrees()),
            y: (curve.value)(row) * per_si,
        }
    };
    let count = end.saturating_sub(first);
    let last = (count > 0).then(|| point(end - 1));
    if count <= 2 * BUCKETS || curve.x_value.is_some() && count <= 5 * BUCKETS {
        return (first..end).map(point).collect();
    }
    let width = count.div_ceil(BUCKETS);
    let stride = count.div_ceil(max_rows);
    let mut points = vec![point(first)];
    for start in (first + 1..end - 1).step_by(width) {
        let mut low = point(start);
        let mut high = point(start);
        for next in (start..(start + width).min(end - 1)).step_by(stride).skip(1).map(point) {
            low = if next.y < low.y { next } else { low };
            high = if next.y > high.y { next } else { high };
        }
        points.extend(if low.time < high.time { [low, high] } else { [high, low] });
    }
    points.extend(last);
    points.dedup_by_key(|point| point.time);
    points
}

/// Whether two curves differ everywhere by less than 1.5 % of the peak of `a`.
pub(super) fn coincide(a: &[ChartPoint], b: &[ChartPoint]) -> bool {
    let size = a.iter().map(|point| point.y.abs()).fold(0.0, f64::max);
    let is_near = |point: &ChartPoint| {
        b.get(b.partition_point(|other| other.time < point.time))
            .is_some_and(|other| (other.y - point.y).abs() < 0.015 * size)
    };
    a.iter().all(is_near)
}

/// Whether a curve oscillates so densely that dashes in it could not be seen.
pub(super) fn is_chattering(points: &[ChartPoint]) -> bool {
    let (low, high) = points
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| (low.min(point.y), high.max(point.y)));
    points.windows(2).map(|pair| (pair[1].y - pair[0].y).abs()).sum::<f64>() > 25.0 * (high - low)
}

pub(super) fn limit_line_series(limit_line: &LimitLine, time_range: &Range<f64>, per_si: f64) -> Vec<Series> {
    let side = |sign: f64| {
        let ends = limit_line.steps.iter().skip(1).map(|(time, _)| *time).chain([time_range.end]);
        let corners = limit_line.steps.iter().zip(ends).flat_map(|((from, value), to)| [(*from, value), (to, value)]);
        let point = |(time, value): (f64, &f64)| ChartPoint {
            time,
            x: time.clamp(time_range.start, time_range.end),
            y: sign * value * per_si,
        };
        Series {
            name: limit_line.name.to_owned(),
            colour: limit_line.colour,
            role: CurveRole::Limit,
            is_chattering: false,
            is_covered: false,
            points: corners.map(point).collect(),
        }
    };
    std::iter::once(1.0).chain(limit_line.is_two_sided.then_some(-1.0)).map(side).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::tests::simulated_lab;

    #[test]
    fn two_runs_that_differ_only_in_a_hidden_future_have_the_same_charts() {
        let charts = |kick: f64, revealed_until: Option<f64>| {
            let (mut lab, _folder) = simulated_lab("retriever");
            lab.edit(|editor, scene| editor.add_kick_event(scene, 400, crate::attitude::Vector::x() * kick));
            while lab.runs.is_running() {
                lab.runs.wait();
            }
            let plots = PlotSubject::all()
                .into_iter()
                .filter(|subject| matches!(subject, PlotSubject::Channel(_) | PlotSubject::Derived(_)))
                .flat_map(|subject| [false, true].map(|log| Plot { subject, log }));
            let shown = |plot| {
                let chart = Chart::new(
                    &lab,
                    plot,
                    &(0.0..80.0),
                    lab.palette(),
                    ChartExtras { revealed_until, ..ChartExtras::default() },
                );
                (chart.x.range(), chart.y.range(), chart.legend.into_iter().map(|entry| entry.text).collect::<Vec<_>>())
            };
            plots.map(shown).collect::<Vec<_>>()
        };
        for revealed_until in [0.0, 39.0] {
            assert_eq!(charts(1.0, Some(revealed_until)), charts(300.0, Some(revealed_until)));
        }
        assert_ne!(charts(1.0, None), charts(300.0, None));
    }
}
