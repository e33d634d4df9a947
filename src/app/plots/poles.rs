//! The pole map, drawn over the root locus of a slider.

use nalgebra::ComplexField;

use super::axis::Axis;
use super::chart::{Chart, LegendKind, Marker, MarkerKind};
use super::frequency_response::line_series;
use crate::analysis::linear::{Complex, LoopAnalysis};
use crate::app::lab::Locus;
use crate::app::results::curves::CurveRole;
use crate::app::theme::Palette;

/// A pole that decays this many times faster than the crossover frequency is not dominant, so the axes may leave it
/// out.
const FAST_POLE_RATIO: f64 = 3.0;

/// Rounds up to 1, 2, 5, 10…, so that the axes hold still while a slider moves.
fn round_up(size: f64) -> f64 {
    let decade = 10f64.powf(size.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * decade)
        .into_iter()
        .find(|candidate| *candidate >= size)
        .unwrap_or(10.0 * decade)
}

pub fn draw(chart: &mut Chart, analysis: &LoopAnalysis, locus: Option<&Locus>, palette: &Palette) {
    let crossover = analysis.axes.iter().filter_map(|axis| axis.crossover).reduce(f64::max).unwrap_or(f64::INFINITY);
    // A delay adds many poles. They are the fastest, and are not used to fit the axes.
    let model_order = analysis.model.spacecraft.states() + analysis.model.law.states();
    let is_dominant = |(rank, pole): &(usize, &Complex)| {
        *rank < model_order && pole.re > -FAST_POLE_RATIO * crossover || analysis.is_unstable_pole(pole)
    };
    let dominant: Vec<_> = analysis.poles.iter().enumerate().filter(is_dominant).map(|(_, pole)| *pole).collect();
    let largest = |part: fn(&Complex) -> f64| dominant.iter().map(part).fold(0.0, f64::max);
    let size = Some(largest(|pole| pole.modulus())).filter(|size| *size > 0.0).unwrap_or(1.0);
    let left = round_up(1.05 * largest(|pole| -pole.re).max(0.1 * size));
    let right = round_up(1.05 * largest(|pole| pole.re).max(0.18 * left));
    let height = round_up(1.1 * largest(|pole| pole.im).max(0.4 * left));
    chart.x = Axis::exact(-1.04 * left..1.04 * right, 1.0);
    chart.y = Axis::exact(-1.06 * height..1.06 * height, 1.0);
    let x_range = chart.x.range();
    let y_range = chart.y.range();
    let is_in_view = |pole: &&Complex| x_range.contains(&pole.re) && y_range.contains(&pole.im);
    chart.series.push(line_series([[0.0, y_range.start], [0.0, y_range.end]], palette.danger, CurveRole::Limit));
    if let Some(Locus { title, poles }) = locus {
        for (index, locus_poles) in poles.iter().enumerate() {
            let colour = palette.shadow.lerp_to_gamma(palette.on_target, index as f32 / poles.len() as f32);
            chart.markers.extend(locus_poles.iter().filter(is_in_view).map(|pole| Marker {
                at: [pole.re, pole.im],
                shape: MarkerKind::Dot,
                colour,
            }));
        }
        chart.legend.push(LegendKind::Dotted.entry(title, palette.on_target));
    }
    let cross = |pole: &Complex| {
        let colour = if analysis.is_unstable_pole(pole) { palette.danger } else { palette.text };
        Marker { at: [pole.re, pole.im], shape: MarkerKind::Cross, colour }
    };
    chart.markers.extend(analysis.poles.iter().filter(is_in_view).map(cross));
    let off_scale_count = analysis.poles.len() - analysis.poles.iter().filter(is_in_view).count();
    chart.legend.extend((!analysis.is_stable).then(|| LegendKind::Remark.entry("unstable", palette.danger)));
    chart.legend.extend(
        (off_scale_count > 0)
            .then(|| LegendKind::Remark.entry(format!("{off_scale_count} more off scale"), palette.muted)),
    );
}
