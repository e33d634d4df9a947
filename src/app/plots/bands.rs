//! A study's runs on a plot: percentile bands, and the bound over the runs that it covers.

use egui::Color32;

use super::chart::{Point, Series};
use crate::app::flown::curves::{Curve, Role, describe};
use crate::app::lab::{Band, Findings};
use crate::app::theme::Palette;
use crate::scene::{StandardPlot, Subject};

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
