//! The other runs on a plot: the one from before the last change, and the named baselines.

use super::builder::ChartBuilder;
use super::chart::{LegendEntry, LegendKind};
use crate::app::results::SceneResults;
use crate::app::results::curves::{self, Curve, CurveRole};
use crate::app::theme::Palette;

/// Each baseline's line: as the window's legend writes it, and as alternating lengths of dash and gap.
const BASELINE_PATTERNS: [(&str, &[f32]); 8] = [
    ("-·-", &[10.0, 3.0, 2.0, 3.0]),
    ("-··-", &[10.0, 3.0, 2.0, 3.0, 2.0, 3.0]),
    ("--·--", &[7.0, 2.5, 7.0, 2.5, 2.0, 2.5]),
    ("-···-", &[8.0, 2.5, 1.5, 2.5, 1.5, 2.5, 1.5, 2.5]),
    ("--··--", &[6.0, 2.0, 6.0, 2.0, 1.5, 2.0, 1.5, 2.0]),
    ("---·", &[5.0, 2.0, 5.0, 2.0, 5.0, 2.0, 1.5, 2.0]),
    ("·· ··", &[2.0, 2.0, 2.0, 8.0]),
    ("-- --", &[6.0, 2.0, 6.0, 9.0]),
];

pub fn baseline_pattern(index: usize) -> (&'static str, &'static [f32]) {
    BASELINE_PATTERNS[index % BASELINE_PATTERNS.len()]
}

/// Another run's curves on one plot.
pub struct ComparedRun<'a> {
    pub name: &'a str,
    pub role: CurveRole,
    pub run: &'a SceneResults,
    pub curves: Vec<Curve<'a>>,
}

impl ComparedRun<'_> {
    pub fn legend_entry(&self, palette: &Palette) -> LegendEntry {
        let kind =
            if let CurveRole::Baseline(index) = self.role { LegendKind::Baseline(index) } else { LegendKind::Dashed };
        kind.entry(self.name, palette.muted)
    }
}

impl<'a> ChartBuilder<'a> {
    /// The runs that are drawn beside the `current` curves.
    pub fn compared_runs(&self, current: &[Curve]) -> Vec<ComparedRun<'a>> {
        let baselines = self.extras.baselines.iter().enumerate().map(|(index, &(name, run))| ComparedRun {
            name,
            role: CurveRole::Baseline(index),
            run,
            curves: self.curves_of(run, current),
        });
        baselines.chain(self.previous_run(current)).filter(|compared| !compared.curves.is_empty()).collect()
    }

    /// The curves from before the last change, where they differ.
    fn previous_run(&self, current: &[Curve]) -> Option<ComparedRun<'a>> {
        // Where true values are dashed, earlier ones would be mistaken for them.
        let run = self.extras.earlier.filter(|_| current.iter().all(|curve| curve.role == CurveRole::Simulated))?;
        let mut curves = self.curves_of(run, current);
        curves.retain(|old| self.counterpart(run, old, current).is_some_and(|new| self.differ(old, new)));
        Some(ComparedRun { name: "before this change", role: CurveRole::BeforeEdit, run, curves })
    }

    /// Another run's simulated curves, in the colours of their counterparts.
    fn curves_of(&self, run: &'a SceneResults, current: &[Curve]) -> Vec<Curve<'a>> {
        if !curves::has_data(self.plot.subject, run) {
            return Vec::new();
        }
        let plotted = curves::plotted_controller(self.plot.subject, self.run, self.selected).unwrap_or(self.selected);
        let name = &self.run.scene.setup.controllers[plotted].name;
        let namesake = run.scene.setup.controllers.iter().position(|controller| controller.name == *name);
        let mut curves = curves::curves(self.plot.subject, run, namesake.unwrap_or(plotted), self.palette);
        curves.retain(|curve| curve.role == CurveRole::Simulated);
        for curve in &mut curves {
            curve.colour = self.counterpart(run, curve, current).map_or(curve.colour, |new| new.colour);
        }
        curves
    }

    /// The current curve with the same column and controller's name as `old`, which belongs to `run`.
    fn counterpart<'b, 'c>(&self, run: &SceneResults, old: &Curve, current: &'b [Curve<'c>]) -> Option<&'b Curve<'c>> {
        let name = &run.scene.setup.controllers[old.controller].name;
        let controllers = &self.run.scene.setup.controllers;
        current.iter().find(|new| new.column == old.column && controllers[new.controller].name == *name)
    }

    /// Whether two curves differ in what may be shown. A run's metrics would tell of its hidden future.
    fn differ(&self, old: &Curve, new: &Curve) -> bool {
        let Some(until) = self.extras.revealed_until else { return old.track.metrics != new.track.metrics };
        let point = |curve: &Curve, row: usize| [curve.track.samples[row].time, (curve.value)(row)].map(f64::to_bits);
        let last = old.track.row_at(until).min(new.track.row_at(until));
        last.is_some_and(|last| (0..=last).rev().any(|row| point(old, row) != point(new, row)))
    }
}
