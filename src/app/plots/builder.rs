//! Builds the chart of one plotted quantity from a run.

use std::ops::Range;

use super::axis::{self, Axis};
use super::bands::{self, PercentileBand};
use super::chart::{
    Chart, ChartExtras, ChartPoint, LegendEntry, LegendKind, Series, XyAxes, coincide, decimate, is_chattering, legend,
    limit_line_series,
};
use crate::app::results::SceneResults;
use crate::app::results::curves::{self, Curve, CurveRole, describe};
use crate::app::results::limit_lines::limit_lines;
use crate::app::theme::Palette;
use crate::quantity::Unit;
use crate::scene::{Plot, PlotSubject, StandardPlot};

/// While a run is still being simulated, a curve is built from about this many of its rows.
const DRAFT_ROWS: usize = 4000;

pub struct ChartBuilder<'a> {
    pub run: &'a SceneResults,
    pub plot: Plot,
    /// The index of the selected controller.
    pub selected: usize,
    /// The interval of scene time to plot, s.
    pub time_range: &'a Range<f64>,
    pub palette: &'a Palette,
    pub extras: ChartExtras<'a>,
}

impl ChartBuilder<'_> {
    pub fn chart(&self) -> Chart {
        let muted = self.palette.muted;
        let mut curves = curves::curves(self.plot.subject, self.run, self.selected, self.palette);
        let mut legend = legend(&curves, self.plot.subject, self.run, self.palette);
        // The selected controller, and the first columns, are drawn last.
        curves.sort_by_key(|curve| {
            (curve.role == CurveRole::Simulated, curve.controller == self.selected, std::cmp::Reverse(curve.column))
        });
        let mut series = self.earlier(&curves);
        legend.extend((!series.is_empty()).then(|| LegendKind::Dashed.entry("before this change", muted)));
        series.extend(self.simulated(&curves));
        let bands = self.bands(&curves);
        legend.extend((!bands.is_empty()).then(|| LegendKind::Band.entry("50 and 90 % of runs", muted)));
        let has_study_bound = self.add_study_bound(&mut series, &mut legend);
        let is_time_series = self.plot.subject.is_time_series();
        let has_eclipses = is_time_series && self.run.scene.setup.uses_sun();
        let xy_axes = XyAxes { names: ["Error angle (deg)", "Rate error (°/s)"], is_square: false };
        let mut chart = Chart {
            title: self.title(),
            unit: self.unit(),
            x: self.x_axis(&series),
            y: self.y_axis(&series, &bands),
            series,
            bands,
            eclipses: if has_eclipses { self.run.intervals().eclipses.clone() } else { Vec::new() },
            time_unit: self.run.scene.time_unit(),
            legend,
            markers: Vec::new(),
            xy_axes: (!is_time_series).then_some(xy_axes),
        };
        self.add_limit_lines(&mut chart, has_study_bound);
        if let Some(peak) = chart.y.off_scale {
            let peak = chart.unit.show(peak / chart.unit.display_unit().per_si);
            chart.legend.push(LegendKind::Remark.entry(format!("peak {peak} is off scale"), muted));
        }
        chart
    }

    fn unit(&self) -> Unit {
        describe(self.plot.subject).unit
    }

    fn title(&self) -> String {
        let title = describe(self.plot.subject).title;
        let is_quaternion = self.plot.subject == PlotSubject::Standard(StandardPlot::Quaternion);
        match self.unit().display_unit().symbol {
            _ if !self.plot.subject.is_time_series() => "Phase plane: δω (°/s) against angle (°)".to_owned(),
            "" if is_quaternion && self.run.scene.setup.only_replays() => "Quaternion".to_owned(),
            "" => title.to_owned(),
            "°" => format!("{title} (deg)"),
            symbol => format!("{title} ({symbol})"),
        }
    }

    fn series(&self, run: &SceneResults, curve: &Curve, role: CurveRole) -> Series {
        let known_until = self.extras.revealed_until.filter(|_| role != CurveRole::BeforeEdit).unwrap_or(f64::INFINITY);
        let span = self.time_range.start..self.time_range.end.min(known_until);
        let max_rows = if run.is_complete { usize::MAX } else { DRAFT_ROWS };
        let mut points = decimate(curve, &span, self.unit().display_unit().per_si, max_rows);
        // A script's plot has no value until its first call.
        points.retain(|point| !point.y.is_nan() && point.time <= known_until);
        let is_chattering = is_chattering(&points);
        Series { name: curve.name.clone(), colour: curve.colour, role, is_chattering, is_covered: false, points }
    }

    fn simulated(&self, curves: &[Curve]) -> Vec<Series> {
        let mut simulated: Vec<_> = curves.iter().map(|curve| self.series(self.run, curve, curve.role)).collect();
        let is_one_per_controller = curves::columns(self.plot.subject, self.run).len() == 1;
        if let Some((top, below)) = simulated.split_last_mut().filter(|_| is_one_per_controller) {
            below.iter_mut().for_each(|series| series.is_covered = coincide(&series.points, &top.points));
        }
        simulated
    }

    /// The curves from before the last change, where they differ.
    fn earlier(&self, curves: &[Curve]) -> Vec<Series> {
        // Where true values are dashed, earlier ones would be mistaken for them.
        let are_all_simulated = curves.iter().all(|curve| curve.role == CurveRole::Simulated);
        let Some(earlier) = self.extras.earlier.filter(|_| are_all_simulated) else { return Vec::new() };
        let name = |run: &SceneResults, curve: &Curve| run.scene.setup.controllers[curve.controller].name.clone();
        let changed = |old: Curve| {
            let new =
                curves.iter().find(|new| new.column == old.column && name(self.run, new) == name(earlier, &old))?;
            let series = || Series { colour: new.colour, ..self.series(earlier, &old, CurveRole::BeforeEdit) };
            (new.track.metrics != old.track.metrics).then(series)
        };
        let all = curves::curves(self.plot.subject, earlier, self.selected, self.palette);
        all.into_iter().filter_map(changed).filter(|series| !series.is_chattering).collect()
    }

    fn bands(&self, curves: &[Curve]) -> Vec<PercentileBand> {
        let Some(results) = self.extras.results else { return Vec::new() };
        let mut bands = bands::for_curves(results, self.plot.subject, curves);
        if let Some(revealed_until) = self.extras.revealed_until {
            bands.iter_mut().for_each(|band| band.end_at(revealed_until));
        }
        bands
    }

    /// Adds a Monte Carlo study's theoretical error bound, and the worst of the runs to which the bound applies.
    /// Returns whether there is such a bound.
    fn add_study_bound(&self, series: &mut Vec<Series>, legend: &mut Vec<LegendEntry>) -> bool {
        let study_bound =
            self.extras.results.and_then(|results| bands::study_bound(results, self.plot.subject, self.palette));
        let Some(([bound, mut worst], text)) = study_bound else { return false };
        worst
            .points
            .retain(|point| self.extras.revealed_until.is_none_or(|revealed_until| point.time <= revealed_until));
        series.splice(0..0, [bound, worst]);
        legend.push(LegendKind::Dotted.entry(text, self.palette.bound));
        legend.push(LegendKind::Dashed.entry("worst covered run", self.palette.bound));
        true
    }

    fn x_axis(&self, series: &[Series]) -> Axis {
        match self.plot.subject.is_time_series() {
            true => Axis::exact(self.time_range.clone(), self.run.scene.time_unit().per_si),
            false => axis::fit(&values(series, |point| point.x), false, false),
        }
    }

    fn y_axis(&self, series: &[Series], bands: &[PercentileBand]) -> Axis {
        let is_time_series = self.plot.subject.is_time_series();
        // Spikes are kept where they matter: a torque term may act only at the start, and a file's manoeuvre may be
        // brief.
        let cuts_spikes = is_time_series
            && self.extras.revealed_until.is_none()
            && !self.run.scene.setup.only_replays()
            && self.plot.subject != PlotSubject::Standard(StandardPlot::Terms);
        let mut heights = values(series, |point| point.y);
        for band in bands {
            heights.extend([0, 4].map(|edge| band.percentiles.iter().map(|percentiles| percentiles[edge]).collect()));
        }
        // Include zero, or the little that is revealed at first would be magnified.
        heights.extend(self.extras.revealed_until.filter(|_| !self.plot.log).map(|_| vec![0.0]));
        axis::fit(&heights, self.plot.log && is_time_series, cuts_spikes)
    }

    /// Adds the limits, cones and bounds. A study's bound replaces that of the single run.
    fn add_limit_lines(&self, chart: &mut Chart, has_study_bound: bool) {
        let per_si = chart.unit.display_unit().per_si;
        let all = limit_lines(self.plot.subject, self.run, self.selected, self.palette);
        for limit_line in all.into_iter().filter(|limit_line| !(has_study_bound && limit_line.always_shown)) {
            let value = limit_line.steps.last().map_or(0.0, |(_, value)| *value);
            let is_drawn = limit_line.always_shown || chart.y.can_show(value * per_si);
            if is_drawn {
                chart.y.include(value * per_si);
                chart.series.splice(0..0, limit_line_series(&limit_line, self.time_range, per_si));
            }
            if is_drawn || limit_line.colour == self.palette.danger {
                let kind = if is_drawn { LegendKind::Dotted } else { LegendKind::Remark };
                chart
                    .legend
                    .push(kind.entry(format!("{} {}", limit_line.name, chart.unit.show(value)), limit_line.colour));
            }
        }
    }
}

fn values(series: &[Series], of: fn(&ChartPoint) -> f64) -> Vec<Vec<f64>> {
    series.iter().map(|series| series.points.iter().map(of).collect()).collect()
}
