//! A study's runs on a plot: percentile bands, and the bound over the runs that it covers.

use egui::Color32;

use super::chart::{Point, Series};
use super::curves::{self, Curve, Role, describe};
use crate::app::lab::{Band, Findings, Run};
use crate::app::theme::{self, Palette};
use crate::scene::{StandardPlot, Subject};

/// More bands than this would hide each other.
const MOST_COLUMNS: usize = 6;

/// In the shown unit.
pub struct Shading {
    pub colour: Color32,
    pub times: Vec<f64>,
    /// The 5th, 25th, 50th, 75th and 95th.
    pub percentiles: Vec<[f64; 5]>,
}

impl Shading {
    pub fn end_at(&mut self, time: f64) {
        self.times.retain(|own| *own <= time);
        self.percentiles.truncate(self.times.len());
    }
}

/// Each curve's controller and column, with its values at these times; NaN once its run has stopped.
pub fn sampled(
    subject: Subject,
    run: &Run,
    selected: usize,
    times: impl Iterator<Item = f64> + Clone,
) -> Vec<(usize, usize, Vec<f32>)> {
    if describe(subject).columns.len() > MOST_COLUMNS || subject == Subject::Standard(StandardPlot::Phase) {
        return Vec::new();
    }
    let value = |curve: &Curve, time: f64| {
        let (samples, row) = (&curve.track.samples, curve.track.row_at(time)?);
        let Some(after) = samples.get(row + 1) else {
            return (time <= samples[row].time * (1.0 + 1e-9)).then(|| (curve.value)(row));
        };
        // The nearer row, since a mean of two would understate chatter.
        Some((curve.value)(row + usize::from(after.time - time < time - samples[row].time)))
    };
    let curves =
        curves::curves(subject, run, selected, &theme::DARK).into_iter().filter(|curve| curve.role == Role::Flown);
    curves
        .map(|curve| {
            (
                curve.controller,
                curve.column,
                times.clone().map(|time| value(&curve, time).unwrap_or(f64::NAN) as f32).collect(),
            )
        })
        .collect()
}

/// One for each of the curves that the study has.
pub fn shadings(findings: &Findings, subject: Subject, curves: &[Curve]) -> Vec<Shading> {
    let per_si = describe(subject).unit.shown().per_si;
    let shading = |curve: &Curve| {
        let is_its =
            |band: &&Band| (band.subject, band.controller, band.column) == (subject, curve.controller, curve.column);
        let band = findings.bands.iter().find(is_its).filter(|_| curve.role == Role::Flown)?;
        let percentiles = band.percentiles.iter().map(|values| values.map(|value| value * per_si)).collect();
        Some(Shading { colour: curve.colour, times: findings.times[..band.percentiles.len()].into(), percentiles })
    };
    curves.iter().filter_map(shading).collect()
}

/// The worst of the covered runs, and the bound that covers them, with its legend.
pub fn cover(findings: &Findings, subject: Subject, palette: &Palette) -> Option<([Series; 2], String)> {
    let cover = findings.cover.as_ref().filter(|_| subject == Subject::Standard(StandardPlot::Error))?;
    let series = |name: &str, role, angles: &mut dyn Iterator<Item = f64>| Series {
        name: name.to_owned(),
        colour: palette.bound,
        role,
        points: findings
            .times
            .iter()
            .zip(angles)
            .map(|(time, angle)| Point { time: *time, x: *time, y: angle.to_degrees() })
            .collect(),
        chatters: false,
        is_covered: false,
    };
    let both = [
        series("bound", Role::Limit, &mut std::iter::repeat(cover.cone)),
        series("worst covered run", Role::Against("worst"), &mut cover.worst.iter().copied()),
    ];
    Some((both, format!("bound {}, for {} runs", crate::quantity::Unit::ANGLE.show(cover.cone), cover.runs)))
}
