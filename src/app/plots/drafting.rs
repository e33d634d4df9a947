//! Making the chart of one subject of a run.

use std::ops::Range;

use super::axis::{self, Axis};
use super::bands::{self, Shading};
use super::chart::{Beside, Chart, Entry, Key, Plane, Point, Series, chatters, coincide, legend, level_series, thin};
use crate::app::flown::Run;
use crate::app::flown::curves::{self, Curve, Role, describe};
use crate::app::flown::levels::levels;
use crate::app::theme::Palette;
use crate::quantity::Unit;
use crate::scene::{Plot, StandardPlot, Subject};

/// While a run is still arriving, a curve is made from about this many of its rows.
const DRAFT_ROWS: usize = 4000;

pub struct Drafting<'a> {
    pub run: &'a Run,
    pub plot: Plot,
    pub selected: usize,
    pub window: &'a Range<f64>,
    pub palette: &'a Palette,
    pub beside: Beside<'a>,
}

impl Drafting<'_> {
    pub fn chart(&self) -> Chart {
        let muted = self.palette.muted;
        let mut curves = curves::curves(self.plot.subject, self.run, self.selected, self.palette);
        let mut legend = legend(&curves, self.plot.subject, self.run, self.palette);
        // The selected controller, and the first columns, are drawn last.
        curves.sort_by_key(|curve| {
            (curve.role == Role::Flown, curve.controller == self.selected, std::cmp::Reverse(curve.column))
        });
        let mut series = self.earlier(&curves);
        legend.extend((!series.is_empty()).then(|| Key::Dashed.entry("before this change", muted)));
        series.extend(self.flown(&curves));
        let shadings = self.shadings(&curves);
        legend.extend((!shadings.is_empty()).then(|| Key::Band.entry("50 and 90 % of runs", muted)));
        let has_cover = self.add_cover(&mut series, &mut legend);
        let is_in_time = self.plot.subject.is_in_time();
        let has_eclipses = is_in_time && self.run.scene.setup.minds_the_sun();
        let plane = Plane { names: ["Error angle (deg)", "Rate error (°/s)"], is_square: false };
        let mut chart = Chart {
            title: self.title(),
            unit: self.unit(),
            x: self.across(&series),
            y: self.up(&series, &shadings),
            series,
            shadings,
            eclipses: if has_eclipses { self.run.phases().eclipses.clone() } else { Vec::new() },
            time_unit: self.run.scene.time_unit(),
            legend,
            markers: Vec::new(),
            plane: (!is_in_time).then_some(plane),
        };
        self.add_levels(&mut chart, has_cover);
        if let Some(peak) = chart.y.off_scale {
            let peak = chart.unit.show(peak / chart.unit.shown().per_si);
            chart.legend.push(Key::Remark.entry(format!("peak {peak} is off scale"), muted));
        }
        chart
    }

    fn unit(&self) -> Unit {
        describe(self.plot.subject).unit
    }

    fn title(&self) -> String {
        let title = describe(self.plot.subject).title;
        let is_quaternion = self.plot.subject == Subject::Standard(StandardPlot::Quaternion);
        match self.unit().shown().symbol {
            _ if !self.plot.subject.is_in_time() => "Phase plane: δω (°/s) against angle (°)".to_owned(),
            "" if is_quaternion && self.run.scene.setup.only_replays() => "Quaternion".to_owned(),
            "" => title.to_owned(),
            "°" => format!("{title} (deg)"),
            symbol => format!("{title} ({symbol})"),
        }
    }

    fn series(&self, run: &Run, curve: &Curve, role: Role) -> Series {
        let known = self.beside.until.filter(|_| role != Role::Earlier).unwrap_or(f64::INFINITY);
        let span = self.window.start..self.window.end.min(known);
        let most_rows = if run.is_complete { usize::MAX } else { DRAFT_ROWS };
        let mut points = thin(curve, &span, self.unit().shown().per_si, most_rows);
        // A script's plot has no value until its first call.
        points.retain(|point| !point.y.is_nan() && point.time <= known);
        let chatters = chatters(&points);
        Series { name: curve.name.clone(), colour: curve.colour, role, chatters, is_covered: false, points }
    }

    fn flown(&self, curves: &[Curve]) -> Vec<Series> {
        let mut flown: Vec<_> = curves.iter().map(|curve| self.series(self.run, curve, curve.role)).collect();
        let is_one_each = curves::columns(self.plot.subject, self.run).len() == 1;
        if let Some((top, below)) = flown.split_last_mut().filter(|_| is_one_each) {
            below.iter_mut().for_each(|series| series.is_covered = coincide(&series.points, &top.points));
        }
        flown
    }

    /// The curves from before the last change, where they differ.
    fn earlier(&self, curves: &[Curve]) -> Vec<Series> {
        // Where true values are dashed, earlier ones would be mistaken for them.
        let are_all_flown = curves.iter().all(|curve| curve.role == Role::Flown);
        let Some(earlier) = self.beside.earlier.filter(|_| are_all_flown) else { return Vec::new() };
        let name = |run: &Run, curve: &Curve| run.scene.setup.controllers[curve.controller].name.clone();
        let changed = |old: Curve| {
            let new =
                curves.iter().find(|new| new.column == old.column && name(self.run, new) == name(earlier, &old))?;
            let series = || Series { colour: new.colour, ..self.series(earlier, &old, Role::Earlier) };
            (new.track.tally != old.track.tally).then(series)
        };
        let all = curves::curves(self.plot.subject, earlier, self.selected, self.palette);
        all.into_iter().filter_map(changed).filter(|series| !series.chatters).collect()
    }

    fn shadings(&self, curves: &[Curve]) -> Vec<Shading> {
        let Some(findings) = self.beside.findings else { return Vec::new() };
        let mut shadings = bands::shadings(findings, self.plot.subject, curves);
        if let Some(until) = self.beside.until {
            shadings.iter_mut().for_each(|shading| shading.end_at(until));
        }
        shadings
    }

    /// A study's guarantee, and the worst run that it covers. Says whether there is one.
    fn add_cover(&self, series: &mut Vec<Series>, legend: &mut Vec<Entry>) -> bool {
        let cover = self.beside.findings.and_then(|findings| bands::cover(findings, self.plot.subject, self.palette));
        let Some(([bound, mut worst], text)) = cover else { return false };
        worst.points.retain(|point| self.beside.until.is_none_or(|until| point.time <= until));
        series.splice(0..0, [bound, worst]);
        legend.push(Key::Dotted.entry(text, self.palette.bound));
        legend.push(Key::Dashed.entry("the worst of them", self.palette.bound));
        true
    }

    fn across(&self, series: &[Series]) -> Axis {
        match self.plot.subject.is_in_time() {
            true => Axis::exact(self.window.clone(), self.run.scene.time_unit().per_si),
            false => axis::fit(&values(series, |point| point.x), false, false),
        }
    }

    fn up(&self, series: &[Series], shadings: &[Shading]) -> Axis {
        let is_in_time = self.plot.subject.is_in_time();
        // A term's first peak is often its whole work, and a file's may be its whole maneuver.
        let cuts_spikes = is_in_time
            && self.beside.until.is_none()
            && !self.run.scene.setup.only_replays()
            && self.plot.subject != Subject::Standard(StandardPlot::Terms);
        let mut heights = values(series, |point| point.y);
        for shading in shadings {
            heights.extend([0, 4].map(|edge| shading.percentiles.iter().map(|it| it[edge]).collect()));
        }
        // The little that is known at first would otherwise be magnified.
        heights.extend(self.beside.until.filter(|_| !self.plot.log).map(|_| vec![0.0]));
        axis::fit(&heights, self.plot.log && is_in_time, cuts_spikes)
    }

    /// Limits, cones and bounds. A study's cover takes the place of the one run's bound.
    fn add_levels(&self, chart: &mut Chart, has_cover: bool) {
        let per_si = chart.unit.shown().per_si;
        let all = levels(self.plot.subject, self.run, self.selected, self.palette);
        for level in all.into_iter().filter(|level| !(has_cover && level.always_shown)) {
            let value = level.steps.last().map_or(0.0, |(_, value)| *value);
            let is_drawn = level.always_shown || chart.y.can_show(value * per_si);
            if is_drawn {
                chart.y.include(value * per_si);
                chart.series.splice(0..0, level_series(&level, self.window, per_si));
            }
            if is_drawn || level.colour == self.palette.danger {
                let key = if is_drawn { Key::Dotted } else { Key::Remark };
                chart.legend.push(key.entry(format!("{} {}", level.name, chart.unit.show(value)), level.colour));
            }
        }
    }
}

fn values(series: &[Series], of: fn(&Point) -> f64) -> Vec<Vec<f64>> {
    series.iter().map(|series| series.points.iter().map(of).collect()).collect()
}
