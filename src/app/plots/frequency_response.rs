//! Bode, Nichols and Nyquist plots of the selected controller's loop, with its smallest stability margins marked.

use std::f64::consts::TAU;

use egui::Color32;
use nalgebra::ComplexField;

use super::ExportError;
use super::axis::Axis;
use super::chart::{Chart, ChartPoint, LegendEntry, LegendKind, Marker, MarkerKind, Series, XyAxes};
use crate::analysis::linear::{AXES, AxisMargins, Complex, LoopAnalysis};
use crate::app::lab::Lab;
use crate::app::results::curves::{CurveRole, describe};
use crate::app::theme::{ControllerSymbol, Palette};
use crate::quantity::{Unit, format_significant};
use crate::scene::{LoopPlot, PlotSubject};

/// The gain axis spans this many dB on each side of 0 dB.
const GAIN_RANGE: f64 = 50.0;
const FREQUENCY: &str = "Frequency (rad/s)";
const GAIN: &str = "Loop gain (dB)";
const PHASE: &str = "Loop phase (deg)";

/// One axis's response at one frequency.
#[derive(Clone, Copy)]
struct ResponsePoint {
    frequency: f64,
    decibels: f64,
    /// The unwrapped phase.
    degrees: f64,
}

impl ResponsePoint {
    /// The point's x and y on `plot`.
    fn coordinates(self, plot: LoopPlot) -> [f64; 2] {
        match plot {
            LoopPlot::BodeGain => [self.frequency, self.decibels],
            LoopPlot::BodePhase => [self.frequency, self.degrees],
            LoopPlot::Nichols => [self.degrees, self.decibels],
            // A point far outside the view is pulled in radially.
            _ => {
                let size = 10f64.powf(self.decibels / 20.0).min(12.0);
                let angle = self.degrees.to_radians();
                [size * angle.cos(), size * angle.sin()]
            }
        }
    }

    /// The nearest odd multiple of 180°, at which the open-loop response is real and negative.
    fn critical_phase(self) -> f64 {
        180.0 + 360.0 * ((self.degrees - 180.0) / 360.0).round()
    }
}

/// One axis's frequency response. The phase is unwrapped, and shifted by whole turns to be near −150° at gain
/// crossover.
fn samples(analysis: &LoopAnalysis, axis: usize) -> Vec<ResponsePoint> {
    let mut last = 0.0;
    let mut all: Vec<_> = (analysis.responses.iter())
        .map(|response| {
            let gain: Complex = response.axes[axis];
            last = gain.argument() + TAU * ((last - gain.argument()) / TAU).round();
            ResponsePoint {
                frequency: response.frequency,
                decibels: 20.0 * gain.modulus().max(1e-15).log10(),
                degrees: last.to_degrees(),
            }
        })
        .collect();
    let first_crossover = all.iter().find(|sample| sample.decibels < 0.0).or(all.first());
    let turns = first_crossover.map_or(0.0, |sample| ((sample.degrees + 150.0) / 360.0).round());
    all.iter_mut().for_each(|sample| sample.degrees -= 360.0 * turns);
    all
}

fn interpolate(samples: &[ResponsePoint], frequency: f64) -> ResponsePoint {
    let after = samples.partition_point(|sample| sample.frequency < frequency).clamp(1, samples.len() - 1);
    let a = samples[after - 1];
    let b = samples[after];
    let fraction = (frequency - a.frequency) / (b.frequency - a.frequency);
    ResponsePoint {
        frequency,
        decibels: egui::lerp(a.decibels..=b.decibels, fraction),
        degrees: egui::lerp(a.degrees..=b.degrees, fraction),
    }
}

pub fn line_series(points: impl IntoIterator<Item = [f64; 2]>, colour: Color32, role: CurveRole) -> Series {
    let points = points.into_iter().map(|[x, y]| ChartPoint { time: 0.0, x, y }).collect();
    Series { name: String::new(), colour, role, points, is_chattering: false, is_covered: false }
}

/// The linear analysis of the selected controller's loop, or why there is none.
pub fn analysis(lab: &Lab) -> Result<&LoopAnalysis, ExportError> {
    let linear = lab.linear_analysis.shown.as_ref().ok_or(ExportError::Computing)?;
    linear.analysis.as_ref().map_err(|error| ExportError::NotLinear(error.clone()))
}

pub fn chart(lab: &Lab, plot: LoopPlot, palette: &Palette) -> Chart {
    let description = describe(PlotSubject::Loop(plot));
    let (units, names) = match plot {
        LoopPlot::BodeGain => (" (dB, against rad/s)", [FREQUENCY, GAIN]),
        LoopPlot::BodePhase => (" (deg, against rad/s)", [FREQUENCY, PHASE]),
        LoopPlot::Nichols => (" (dB, against deg)", [PHASE, GAIN]),
        LoopPlot::Nyquist => ("", ["Real part", "Imaginary part"]),
        LoopPlot::Poles => (" (1/s)", ["Real part (1/s)", "Imaginary part (rad/s)"]),
    };
    let mut chart = Chart {
        title: format!("{}{units}", description.title),
        unit: description.unit,
        series: Vec::new(),
        bands: Vec::new(),
        eclipses: Vec::new(),
        time_unit: Unit::SECOND.display_unit(),
        legend: Vec::new(),
        markers: Vec::new(),
        xy_axes: Some(XyAxes { names, is_square: plot == LoopPlot::Nyquist }),
        x: Axis::exact(-1.0..1.0, 1.0),
        y: Axis::exact(-1.0..1.0, 1.0),
    };
    let Some(linear) = &lab.linear_analysis.shown else { return chart };
    let controllers = &linear.scene.setup.controllers;
    let controller = &controllers[linear.controller];
    let colour = palette.controller(&controllers[linear.controller]);
    let entry = LegendEntry {
        symbol: Some(ControllerSymbol::of(controller)),
        ..LegendKind::PlottedController.entry(&controller.name, colour)
    };
    chart.legend.extend((controllers.len() > 1).then_some(entry));
    let remark = |chart: &mut Chart, text: &str| {
        // An entry never wraps, so a long remark is split into entries of four words.
        chart.legend.extend(
            text.split(' ')
                .collect::<Vec<_>>()
                .chunks(4)
                .map(|words| LegendKind::Remark.entry(words.join(" "), palette.muted)),
        );
    };
    match &linear.analysis {
        Err(error) => remark(&mut chart, &format!("No linear model: {error}")),
        Ok(analysis) if plot == LoopPlot::Poles => {
            super::poles::draw(&mut chart, analysis, lab.linear_analysis.locus.as_ref(), palette)
        }
        Ok(analysis) if analysis.responses.len() < 2 => remark(&mut chart, "There is no feedback."),
        Ok(analysis) => responses(&mut chart, analysis, plot, palette),
    }
    chart
}

fn responses(chart: &mut Chart, analysis: &LoopAnalysis, plot: LoopPlot, palette: &Palette) {
    let axes = [0, 1, 2].map(|axis| samples(analysis, axis));
    let in_range = || axes.iter().flatten().filter(|sample| sample.decibels.abs() < GAIN_RANGE);
    let lowest = in_range()
        .map(|sample| sample.frequency)
        .fold(f64::INFINITY, f64::min)
        .min(0.1 * axes[0][axes[0].len() - 1].frequency);
    // Whole decades and quarter turns, so that the axes hold still while a slider moves.
    let frequencies = Axis::log(10f64.powf(lowest.log10().round())..axes[0][axes[0].len() - 1].frequency);
    let (min_phase, max_phase) = in_range().fold((-200f64, -90f64), |(min_phase, max_phase), sample| {
        (min_phase.min(sample.degrees), max_phase.max(sample.degrees))
    });
    let phases =
        (90.0 * (min_phase / 90.0).floor()).max(-360.0) - 10.0..(90.0 * (max_phase / 90.0).ceil()).min(270.0) + 10.0;
    let gains = Axis::exact(-GAIN_RANGE..GAIN_RANGE, 1.0);
    let guide = |points: [[f64; 2]; 2]| line_series(points, palette.muted, CurveRole::Limit);
    let critical = |at| Marker { at, shape: MarkerKind::Cross, colour: palette.danger };
    (chart.x, chart.y) = match plot {
        LoopPlot::BodeGain => {
            chart.series.push(guide([[1e-12, 0.0], [1e12, 0.0]]));
            (frequencies, gains)
        }
        LoopPlot::BodePhase => {
            chart.series.extend([-180.0, 180.0].map(|phase| guide([[1e-12, phase], [1e12, phase]])));
            (frequencies, Axis::degrees(phases))
        }
        LoopPlot::Nichols => {
            chart.markers.extend([-180.0, 180.0].map(|phase| critical([phase, 0.0])));
            (Axis::degrees(phases), gains)
        }
        _ => {
            let circle = (0..=72).map(|step| TAU * f64::from(step) / 72.0).map(|angle| [angle.cos(), angle.sin()]);
            chart.series.push(line_series(circle, palette.muted, CurveRole::Limit));
            chart.markers.push(critical([-1.0, 0.0]));
            (Axis::exact(-2.0..1.2, 1.0), Axis::exact(-1.5..1.3, 1.0))
        }
    };
    for (axis, samples) in axes.iter().enumerate().rev() {
        chart.series.push(line_series(
            samples.iter().map(|sample| sample.coordinates(plot)),
            palette.axes[axis],
            CurveRole::Parametric,
        ));
    }
    chart.legend.extend(AXES.iter().zip(palette.axes).map(|(name, colour)| LegendKind::Component.entry(*name, colour)));
    if analysis.is_stable {
        mark_margins(chart, analysis, &axes, plot, palette);
    } else {
        chart.legend.push(LegendKind::Remark.entry("unstable", palette.danger));
    }
}

/// Marks each margin as a bar from the curve to the point of instability.
fn mark_margins(
    chart: &mut Chart,
    analysis: &LoopAnalysis,
    axes: &[Vec<ResponsePoint>; 3],
    plot: LoopPlot,
    palette: &Palette,
) {
    let smallest = |of: fn(&AxisMargins) -> Option<(f64, f64)>| {
        let each = analysis.axes.iter().enumerate().filter_map(|(axis, margins)| Some((axis, of(margins)?)));
        each.min_by(|a, b| a.1.0.total_cmp(&b.1.0)).map(|(axis, (margin, at))| (margin, interpolate(&axes[axis], at)))
    };
    let mut mark = |text: String, from: ResponsePoint, to: ResponsePoint| {
        let along = (0..=16).map(|step| f64::from(step) / 16.0).map(|fraction| ResponsePoint {
            decibels: egui::lerp(from.decibels..=to.decibels, fraction),
            degrees: egui::lerp(from.degrees..=to.degrees, fraction),
            ..from
        });
        chart.series.push(line_series(
            along.map(|sample| sample.coordinates(plot)),
            palette.text,
            CurveRole::Parametric,
        ));
        chart.markers.push(Marker { at: from.coordinates(plot), shape: MarkerKind::Ring, colour: palette.text });
        chart.legend.push(LegendKind::Remark.entry(text, palette.text));
    };
    let at = |sample: ResponsePoint| match plot {
        LoopPlot::BodeGain | LoopPlot::BodePhase => format!(" at {} rad/s", format_significant(sample.frequency, 3)),
        _ => String::new(),
    };
    if let Some((margin, from)) =
        smallest(|margins| margins.phase_margin_deg.zip(margins.crossover)).filter(|_| plot != LoopPlot::BodeGain)
    {
        mark(
            format!("phase margin {}°{}", format_significant(margin, 3), at(from)),
            from,
            ResponsePoint { degrees: from.critical_phase(), ..from },
        );
    }
    if let Some((margin, from)) =
        smallest(|margins| margins.gain_margin_db.zip(margins.phase_crossover)).filter(|_| plot != LoopPlot::BodePhase)
    {
        mark(
            format!("gain margin {}{}", Unit::DECIBEL.show(margin), at(from)),
            from,
            ResponsePoint { decibels: 0.0, ..from },
        );
    }
}

pub fn to_csv(lab: &Lab, plot: LoopPlot) -> Result<Vec<u8>, ExportError> {
    let analysis = analysis(lab)?;
    let mut text = String::new();
    if plot == LoopPlot::Poles {
        text += "real [1/s],imaginary [rad/s]\n";
        text.extend(analysis.poles.iter().map(|pole| format!("{:?},{:?}\n", pole.re, pole.im)));
    } else {
        text += "frequency [rad/s],x [dB],x [deg],y [dB],y [deg],z [dB],z [deg]\n";
        let axes = [0, 1, 2].map(|axis| samples(analysis, axis));
        for (row, response) in analysis.responses.iter().enumerate() {
            let cells =
                axes.each_ref().map(|samples| format!("{:?},{:?}", samples[row].decibels, samples[row].degrees));
            text += &format!("{:?},{}\n", response.frequency, cells.join(","));
        }
    }
    Ok(text.into_bytes())
}
