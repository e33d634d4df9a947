//! The curves of each plot, as functions of a run.

use egui::Color32;

use super::SceneResults;
use super::subjects::first_replayed_file;
pub use super::subjects::{columns, describe, has_data, is_for_peaks};
use crate::app::theme::{self, Palette};
use crate::attitude::{EulerSequence, Vector, inertia, principal_angle, rotation_vector};
use crate::control::{Readout, Term};
use crate::estimation::{GYRO_BIAS, KNOWLEDGE_ERROR, KNOWLEDGE_ERROR_SIGMA, TRUE_GYRO_BIAS};
use crate::plant::TorqueSource;
use crate::quantity::Choice;
use crate::scene::{PlotSubject, StandardPlot};
use crate::sim::{Sample, Track};

/// The most columns for which a Monte Carlo study keeps percentile bands. More bands would hide each other.
const MAX_COLUMNS: usize = 6;

/// What a curve represents, which decides how it is drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum CurveRole {
    Simulated,
    /// A curve to compare the simulated one with, such as the true value of an estimate. The string is its label.
    Comparison(&'static str),
    /// The curve from before the last edit.
    BeforeEdit,
    /// A curve of the named baseline with this index.
    Baseline(usize),
    /// A limit, an error bound or another guide line.
    Limit,
    /// Not plotted against time, so not split at the playhead.
    Parametric,
}

type RowValue<'a> = Box<dyn Fn(usize) -> f64 + 'a>;

/// One column of a plot for one controller, as a function of the row (sample index) of its time history.
pub struct Curve<'a> {
    pub name: String,
    pub colour: Color32,
    pub role: CurveRole,
    pub controller: usize,
    pub column: usize,
    pub track: &'a Track,
    /// The curve's value at a row of the track, in SI units.
    pub value: RowValue<'a>,
    /// The horizontal coordinate in a phase plane: the error angle, rad.
    pub x_value: Option<RowValue<'a>>,
}

/// The controller whose components are drawn: the selected one, if it has them.
pub fn plotted_controller(subject: PlotSubject, run: &SceneResults, selected: usize) -> Option<usize> {
    let has = |index: &usize| match (subject, run.history.tracks.get(*index)) {
        (PlotSubject::Readout(readout), Some(track)) => track.has_readout(readout),
        (_, track) => track.is_some(),
    };
    std::iter::once(selected).chain(0..run.history.tracks.len()).find(has)
}

/// The curves of a plot: one for each controller, or one for each component of a single controller.
pub fn curves<'a>(subject: PlotSubject, run: &'a SceneResults, selected: usize, palette: &Palette) -> Vec<Curve<'a>> {
    let columns = columns(subject, run);
    let setup = &run.scene.setup;
    let mut curves = Vec::new();
    let mut add = |controller: usize, column: usize, name: &str, colour: Color32| {
        let track = &run.history.tracks[controller];
        let mut push = |role, value, x_value| {
            curves.push(Curve { name: name.to_owned(), colour, role, controller, column, track, value, x_value })
        };
        match subject {
            PlotSubject::Standard(StandardPlot::PhasePlane) => {
                let axis = initial_error_axis(track);
                let angle = move |row: usize| rotation_vector(&track.samples[row].error).dot(&axis);
                push(
                    CurveRole::Simulated,
                    Box::new(move |row| track.samples[row].rate_error.dot(&axis)),
                    Some(Box::new(angle) as RowValue),
                );
            }
            PlotSubject::Standard(StandardPlot::Terms) if !track.uses_term(Term::ALL[column]) => {}
            PlotSubject::Standard(StandardPlot::KnowledgeError) if !track.has_readout(&KNOWLEDGE_ERROR) => {}
            PlotSubject::Standard(StandardPlot::Altitude) if controller > 0 => {}
            PlotSubject::Standard(StandardPlot::TorqueBudget) if !has_torque_source(run, TorqueSource::ALL[column]) => {
            }
            PlotSubject::Standard(StandardPlot::Difference)
                if first_replayed_file(setup).is_some_and(|(index, _)| index == controller) => {}
            PlotSubject::Standard(StandardPlot::Torque | StandardPlot::TorqueNorm)
                if setup.controllers[controller].replayed().is_some() => {}
            PlotSubject::Standard(plot) => push(
                CurveRole::Simulated,
                Box::new(move |row| standard_plot_value(plot, run, track, row, column)),
                None,
            ),
            PlotSubject::Loop(_) => {}
            PlotSubject::Readout(readout) => {
                if let Some(index) = track.device_columns_of(readout).and_then(|mut indices| indices.nth(column)) {
                    push(CurveRole::Simulated, Box::new(move |row| track.device_values(row)[index]), None);
                    let Some((comparison, label, factors)) = comparison_readout(readout) else { return };
                    for (index, factor) in track
                        .device_columns_of(comparison)
                        .iter()
                        .flat_map(|indices| factors.iter().map(|factor| (indices.start, *factor)))
                    {
                        push(
                            CurveRole::Comparison(label),
                            Box::new(move |row| factor * track.device_values(row)[index + column]),
                            None,
                        );
                    }
                    return;
                }
                let Some(offset) = track.law_column_of(readout) else { return };
                push(CurveRole::Simulated, Box::new(move |row| track.law_values(row)[offset + column]), None);
                if let Some(against) = readout.comparison_label {
                    push(
                        CurveRole::Comparison(against),
                        Box::new(move |row| track.law_values(row)[offset + columns.len() + column]),
                        None,
                    );
                }
            }
        }
    };
    if columns.len() == 1 {
        for (index, controller) in run.scene.setup.controllers.iter().enumerate().take(run.history.tracks.len()) {
            add(index, 0, &controller.title, palette.controller(controller));
        }
    } else if let Some(plotted_controller) = plotted_controller(subject, run, selected) {
        for (column, name) in columns.iter().enumerate() {
            let colour = match subject {
                PlotSubject::Standard(StandardPlot::Terms) => palette.terms[column],
                PlotSubject::Standard(StandardPlot::TorqueBudget) => palette.disturbances[column],
                PlotSubject::Readout(readout) if readout.is_per_device => palette.series_colour(column),
                _ => column_colour(palette, column, columns.len()),
            };
            add(plotted_controller, column, name, colour);
        }
    }
    curves
}

/// The readout that `readout` is compared with, its label, and the scale factor of each comparison curve.
fn comparison_readout(readout: &Readout) -> Option<(&'static Readout, &'static str, &'static [f64])> {
    match readout {
        _ if readout == &KNOWLEDGE_ERROR => Some((&KNOWLEDGE_ERROR_SIGMA, "±3σ", &[3.0, -3.0])),
        _ if readout == &GYRO_BIAS => Some((&TRUE_GYRO_BIAS, "true", &[1.0])),
        _ => None,
    }
}

fn has_torque_source(run: &SceneResults, source: TorqueSource) -> bool {
    let mut setups = run.scene.setups();
    setups.any(|setup| setup.disturbances.iter().any(|disturbance| disturbance.source() == source))
}

fn column_colour(palette: &Palette, column: usize, count: usize) -> Color32 {
    match (count, column) {
        (4, 3) => palette.text,
        // The products of inertia belong to no one axis.
        (6, 3..) => palette.text.lerp_to_gamma(palette.panel, 0.1 + 0.22 * (column - 3) as f32),
        // A matrix is coloured by row.
        (7.., _) => palette.axes[column * 3 / count],
        _ => palette.axes[column % 3],
    }
}

/// The eigenaxis of the first attitude error that is not zero.
fn initial_error_axis(track: &Track) -> Vector {
    let axis = |sample: &Sample| sample.error.imag().try_normalize(1e-6);
    track.samples.iter().find_map(axis).unwrap_or(Vector::x())
}

/// The value of one column of a standard plot at a row of the track, in SI units.
fn standard_plot_value(plot: StandardPlot, run: &SceneResults, track: &Track, row: usize, column: usize) -> f64 {
    let sample = &track.samples[row];
    let setup = || run.scene.setup_at(sample.time);
    let environment = || run.scene.setup.environment_model.at(sample.time);
    match plot {
        StandardPlot::RateNorm => sample.state.rate.norm(),
        StandardPlot::KnowledgeError => track.device_vector(&KNOWLEDGE_ERROR, 0, row).map_or(0.0, |error| error.norm()),
        StandardPlot::TorqueBudget => {
            setup().disturbance_magnitude(TorqueSource::ALL[column], sample.time, &sample.state)
        }
        StandardPlot::Field => sample.state.attitude.inverse_transform_vector(&environment().field_inertial())[column],
        StandardPlot::Altitude => environment().orbit_state.map_or(0.0, |orbit_state| orbit_state.altitude()),
        StandardPlot::Error => sample.error_angle(),
        StandardPlot::Pointing => sample.pointing,
        StandardPlot::Difference => first_replayed_file(setup()).map_or(0.0, |(_, file)| {
            principal_angle(&(file.at(sample.time).attitude.inverse() * sample.state.attitude))
        }),
        StandardPlot::Quaternion => sample.error.coords[column],
        StandardPlot::RateError | StandardPlot::PhasePlane => sample.rate_error[column],
        StandardPlot::Rate => sample.state.rate[column],
        StandardPlot::Angles => {
            let frame = environment().lvlh().attitude;
            EulerSequence::YAW_PITCH_ROLL.roll_pitch_yaw(&(frame.inverse() * sample.state.attitude))[column]
        }
        StandardPlot::Torque => sample.torque[column],
        StandardPlot::TorqueNorm => sample.torque.norm(),
        StandardPlot::Terms => track.term(row, Term::ALL[column]).norm(),
        StandardPlot::Momentum => sample.state.stored_momentum[column],
        StandardPlot::MomentumNorm => sample.state.stored_momentum.norm(),
        StandardPlot::Inertia => inertia::parameters(&setup().body.at(sample.time).inertia)[column],
        StandardPlot::Payload => setup().payload().map_or(0.0, |payload| payload.position(sample.time)[column]),
    }
}

/// Each curve's controller and column, with its values at these times; NaN once its run has stopped.
pub fn resample(
    subject: PlotSubject,
    run: &SceneResults,
    selected: usize,
    times: impl Iterator<Item = f64> + Clone,
) -> Vec<(usize, usize, Vec<f32>)> {
    if columns(subject, run).len() > MAX_COLUMNS || !subject.is_time_series() {
        return Vec::new();
    }
    let value = |curve: &Curve, time: f64| {
        let samples = &curve.track.samples;
        let row = curve.track.row_at(time)?;
        let Some(after) = samples.get(row + 1) else {
            return (time <= samples[row].time * (1.0 + 1e-9)).then(|| (curve.value)(row));
        };
        // Take the nearest row, since interpolation would understate chatter.
        Some((curve.value)(row + usize::from(after.time - time < time - samples[row].time)))
    };
    let curves =
        curves(subject, run, selected, &theme::DARK).into_iter().filter(|curve| curve.role == CurveRole::Simulated);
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
