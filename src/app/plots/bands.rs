//! A Monte Carlo study on a plot: percentile bands, and the theoretical error bound with the worst run under it.

use egui::Color32;

use super::chart::{ChartPoint, Series};
use crate::app::lab::{StudyBand, StudyResults};
use crate::app::results::curves::{Curve, CurveRole, describe};
use crate::app::theme::Palette;
use crate::scene::{Channel, PlotSubject};

/// The percentiles of one curve over a study's runs, in the displayed unit.
pub struct PercentileBand {
    pub colour: Color32,
    pub times: Vec<f64>,
    /// The 5th, 25th, 50th, 75th and 95th percentiles at each time.
    pub percentiles: Vec<[f64; 5]>,
}

impl PercentileBand {
    pub fn end_at(&mut self, time: f64) {
        self.times.retain(|sample_time| *sample_time <= time);
        self.percentiles.truncate(self.times.len());
    }
}

/// A band for each of `curves` that the study sampled.
pub fn for_curves(results: &StudyResults, subject: PlotSubject, curves: &[Curve]) -> Vec<PercentileBand> {
    let per_si = describe(subject).unit.display_unit().per_si;
    let to_band = |curve: &Curve| {
        let is_for_curve = |band: &&StudyBand| {
            (band.subject, band.controller, band.column) == (subject, curve.controller, curve.column)
        };
        let band = results.bands.iter().find(is_for_curve).filter(|_| curve.role == CurveRole::Simulated)?;
        let percentiles = band.percentiles.iter().map(|values| values.map(|value| value * per_si)).collect();
        Some(PercentileBand {
            colour: curve.colour,
            times: results.times[..band.percentiles.len()].into(),
            percentiles,
        })
    };
    curves.iter().filter_map(to_band).collect()
}

/// The theoretical error bound, the worst of the runs to which it applies, and the bound's legend text.
pub fn study_bound(results: &StudyResults, subject: PlotSubject, palette: &Palette) -> Option<([Series; 2], String)> {
    let coverage = results.coverage.as_ref().filter(|_| subject == PlotSubject::Channel(Channel::Error))?;
    let series = |name: &str, role, angles: &mut dyn Iterator<Item = f64>| Series {
        name: name.to_owned(),
        colour: palette.bound,
        role,
        points: results
            .times
            .iter()
            .zip(angles)
            .map(|(time, angle)| ChartPoint { time: *time, x: *time, y: angle.to_degrees() })
            .collect(),
        is_chattering: false,
        is_covered: false,
    };
    let both = [
        series("bound", CurveRole::Limit, &mut std::iter::repeat(coverage.cone)),
        series("worst covered run", CurveRole::Comparison("worst"), &mut coverage.max_errors.iter().copied()),
    ];
    Some((both, format!("bound {}, for {} runs", crate::quantity::Unit::ANGLE.show(coverage.cone), coverage.runs)))
}
