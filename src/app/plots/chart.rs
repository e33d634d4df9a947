//! A plot's curves, thinned to what a screen can show, with their legend and their range.

use std::ops::Range;

use egui::Color32;

use super::axis::Axis;
use super::bands::Shading;
use super::drafting::Drafting;
use crate::app::flown::Run;
use crate::app::flown::curves::{self, Curve, Role};
use crate::app::flown::levels::Level;
use crate::app::lab::{Findings, Lab};
use crate::app::theme::{Palette, Symbol};
use crate::quantity::{Shown, Unit};
use crate::scene::{Plot, StandardPlot, Subject};

/// Each keeps its least and its greatest value, so no spike is lost.
const BUCKETS: usize = 400;

#[derive(Clone, Copy)]
pub struct Point {
    pub time: f64,
    pub x: f64,
    /// In the shown unit.
    pub y: f64,
}

pub struct Series {
    pub name: String,
    pub colour: Color32,
    pub role: Role,
    pub points: Vec<Point>,
    pub chatters: bool,
    /// Another controller's curve lies on it, so it is drawn wider.
    pub is_covered: bool,
}

/// One thing in a legend.
pub struct Entry {
    pub key: Key,
    pub text: String,
    /// A controller's name, for where its title has no room.
    pub brief: Option<String>,
    /// A controller's.
    pub symbol: Option<Symbol>,
    pub colour: Color32,
}

/// What an entry stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Key {
    Controller,
    Component,
    /// The controller whose components these are.
    Owner,
    Dashed,
    Dotted,
    Band,
    Remark,
}

impl Key {
    pub fn entry(self, text: impl Into<String>, colour: Color32) -> Entry {
        Entry { key: self, text: text.into(), brief: None, symbol: None, colour }
    }
}

#[derive(Clone, Copy)]
pub struct Marker {
    pub at: [f64; 2],
    pub shape: Shape,
    pub colour: Color32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Cross,
    Ring,
    Speck,
}

#[derive(Clone, Copy)]
pub struct Plane {
    /// Of its axes, for a figure.
    pub names: [&'static str; 2],
    /// A unit is as long across as it is up.
    pub is_square: bool,
}

pub struct Chart {
    pub title: String,
    pub unit: Unit,
    /// From the back to the front.
    pub series: Vec<Series>,
    /// Behind them all.
    pub shadings: Vec<Shading>,
    /// Those that are marked.
    pub eclipses: Vec<Range<f64>>,
    pub time_unit: Shown,
    pub legend: Vec<Entry>,
    /// Over them all.
    pub markers: Vec<Marker>,
    /// `None` if it is drawn against time.
    pub plane: Option<Plane>,
    pub x: Axis,
    pub y: Axis,
}

/// What the window adds to the run itself, or keeps back.
#[derive(Default)]
pub struct Beside<'a> {
    pub earlier: Option<&'a Run>,
    pub findings: Option<&'a Findings>,
    /// Nothing of the run after this time may show, even in a range or a legend.
    pub until: Option<f64>,
}

impl Chart {
    pub fn new(lab: &Lab, plot: Plot, window: &Range<f64>, palette: &Palette, beside: Beside) -> Self {
        if let Subject::Loop(plot) = plot.subject {
            return super::loops::chart(lab, plot, palette);
        }
        let run = &lab.flights.shown;
        let selected = lab.selected_in(&run.scene.setup);
        Drafting { run, plot, selected, window, palette, beside }.chart()
    }

    pub fn is_in_time(&self) -> bool {
        self.plane.is_none()
    }

    /// For an area of this width over its height.
    pub fn axes(&self, aspect: f32) -> [Axis; 2] {
        match self.plane.is_some_and(|plane| plane.is_square) {
            true => {
                [self.x.widened(self.y.span() * f64::from(aspect)), self.y.widened(self.x.span() / f64::from(aspect))]
            }
            false => [self.x.clone(), self.y.clone()],
        }
    }
}

pub(super) fn legend(curves: &[Curve], subject: Subject, run: &Run, palette: &Palette) -> Vec<Entry> {
    let controllers = &run.scene.setup.controllers;
    let Some(last) = curves.last() else {
        let lack = match subject {
            _ if run.history.tracks.is_empty() => "",
            Subject::Standard(StandardPlot::Terms) => "This law's torque is not split.",
            _ => "Nothing in this scene has this readout.",
        };
        return vec![Key::Remark.entry(lack, palette.muted)];
    };
    let named = |key: Key, index: usize| Entry {
        brief: Some(controllers[index].name.clone()),
        symbol: Some(Symbol::of(&controllers[index])),
        ..key.entry(&controllers[index].title, palette.controller(&controllers[index]))
    };
    let columns = curves::columns(subject, run);
    let flown = curves.iter().filter(|curve| curve.role == Role::Flown);
    let mut legend: Vec<_> = match columns.len() {
        1 if subject == Subject::Standard(StandardPlot::Altitude) => Vec::new(),
        1 => flown.map(|curve| named(Key::Controller, curve.controller)).collect(),
        7.. if !matches!(subject, Subject::Readout(readout) if readout.is_numbered) => {
            (0..3).map(|row| Key::Component.entry(format!("row {}", row + 1), palette.axes[row])).collect()
        }
        _ => flown
            .map(|curve| Key::Component.entry(curve.name.rsplit('_').next().unwrap_or_default(), curve.colour))
            .collect(),
    };
    if let Role::Against(what) = last.role {
        legend.push(Key::Dashed.entry(what, palette.muted));
    }
    let is_shared = matches!(subject, Subject::Standard(StandardPlot::Inertia | StandardPlot::Payload));
    if columns.len() > 1 && controllers.len() > 1 && !is_shared {
        legend.insert(0, named(Key::Owner, last.controller));
    }
    legend
}

pub(super) fn thin(curve: &Curve, window: &Range<f64>, per_si: f64, most_rows: usize) -> Vec<Point> {
    let track = curve.track;
    let samples = &curve.track.samples;
    let first = track.row_at(window.start).unwrap_or(0);
    let end = track.row_at(window.end).map_or(0, |row| (row + 2).min(samples.len()));
    let point = |row: usize| {
        let time = samples[row].time;
        Point {
            time,
            x: curve.across.as_ref().map_or(time, |angle| angle(row).to_degrees()),
            y: (curve.value)(row) * per_si,
        }
    };
    let count = end.saturating_sub(first);
    let last = (count > 0).then(|| point(end - 1));
    if count <= 2 * BUCKETS || curve.across.is_some() && count <= 5 * BUCKETS {
        return (first..end).map(point).collect();
    }
    let width = count.div_ceil(BUCKETS);
    let stride = count.div_ceil(most_rows);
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

pub(super) fn coincide(a: &[Point], b: &[Point]) -> bool {
    let size = a.iter().map(|point| point.y.abs()).fold(0.0, f64::max);
    let is_near = |point: &Point| {
        b.get(b.partition_point(|other| other.time < point.time))
            .is_some_and(|other| (other.y - point.y).abs() < 0.015 * size)
    };
    a.iter().all(is_near)
}

/// Dashes in a curve that fills its band cannot be seen.
pub(super) fn chatters(points: &[Point]) -> bool {
    let (low, high) = points
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), point| (low.min(point.y), high.max(point.y)));
    points.windows(2).map(|pair| (pair[1].y - pair[0].y).abs()).sum::<f64>() > 25.0 * (high - low)
}

pub(super) fn level_series(level: &Level, window: &Range<f64>, per_si: f64) -> Vec<Series> {
    let side = |sign: f64| {
        let ends = level.steps.iter().skip(1).map(|(time, _)| *time).chain([window.end]);
        let corners = level.steps.iter().zip(ends).flat_map(|((from, value), to)| [(*from, value), (to, value)]);
        let point = |(time, value): (f64, &f64)| Point {
            time,
            x: time.clamp(window.start, window.end),
            y: sign * value * per_si,
        };
        Series {
            name: level.name.to_owned(),
            colour: level.colour,
            role: Role::Limit,
            chatters: false,
            is_covered: false,
            points: corners.map(point).collect(),
        }
    };
    std::iter::once(1.0).chain(level.is_two_sided.then_some(-1.0)).map(side).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::tests::flown_lab;
    use crate::quantity::Choice;

    #[test]
    fn two_runs_that_differ_only_in_a_hidden_future_have_the_same_charts() {
        let charts = |kick: f64, until: Option<f64>| {
            let (mut lab, _folder) = flown_lab("retriever");
            lab.edit(|editor, scene| editor.kick_at(scene, 400, crate::attitude::Vector::x() * kick));
            while lab.flights.is_flying() {
                lab.flights.wait();
            }
            let plots = StandardPlot::ALL
                .iter()
                .flat_map(|plot| [false, true].map(|log| Plot { subject: Subject::Standard(*plot), log }));
            let shown = |plot| {
                let chart = Chart::new(&lab, plot, &(0.0..80.0), lab.palette(), Beside { until, ..Beside::default() });
                (chart.x.range(), chart.y.range(), chart.legend.into_iter().map(|entry| entry.text).collect::<Vec<_>>())
            };
            plots.map(shown).collect::<Vec<_>>()
        };
        for until in [0.0, 39.0] {
            assert_eq!(charts(1.0, Some(until)), charts(300.0, Some(until)));
        }
        assert_ne!(charts(1.0, None), charts(300.0, None));
    }
}
