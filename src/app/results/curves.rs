//! The curves of each plot, as functions of a run.

use egui::Color32;

use super::SceneResults;
pub use super::subjects::{columns, describe, has_data, is_for_peaks};
use crate::app::theme::{self, Palette};
use crate::attitude::{Vector, rotation_vector};
use crate::control::{FUNNEL, Readout, Term};
use crate::estimation::{GYRO_BIAS, KNOWLEDGE_ERROR, KNOWLEDGE_ERROR_SIGMA, TRUE_GYRO_BIAS};
use crate::plant::TorqueSource;
use crate::quantity::Choice;
use crate::scene::{Channel, DerivedPlot, PlotSubject};
use crate::sim::columns::Signal;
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
        let scene = &*run.scene;
        match subject {
            PlotSubject::Derived(DerivedPlot::PhasePlane) => {
                let axis = initial_error_axis(track);
                let angle = move |row: usize| rotation_vector(&track.samples[row].error).dot(&axis);
                push(
                    CurveRole::Simulated,
                    Box::new(move |row| track.samples[row].rate_error.dot(&axis)),
                    Some(Box::new(angle) as RowValue),
                );
            }
            PlotSubject::Derived(DerivedPlot::Terms) if !track.uses_term(Term::ALL[column]) => {}
            PlotSubject::Derived(DerivedPlot::Terms) => {
                push(CurveRole::Simulated, Box::new(move |row| track.term(row, Term::ALL[column]).norm()), None);
            }
            PlotSubject::Derived(DerivedPlot::KnowledgeError) => {
                let Some(axes) = track.device_columns_of(&KNOWLEDGE_ERROR) else { return };
                let norm = move |row| Vector::from_column_slice(&track.device_values(row)[axes.clone()]).norm();
                push(CurveRole::Simulated, Box::new(norm), None);
            }
            PlotSubject::Channel(Channel::Altitude | Channel::Sunlit) if controller > 0 => {}
            PlotSubject::Channel(Channel::TorqueBudget) if !has_torque_source(run, TorqueSource::ALL[column]) => {}
            PlotSubject::Channel(Channel::Difference)
                if setup.first_replayed_file().is_some_and(|(index, _)| index == controller) => {}
            PlotSubject::Channel(Channel::Torque | Channel::TorqueNorm)
                if setup.controllers[controller].replayed().is_some() => {}
            PlotSubject::Channel(channel) => {
                let value = move |row: usize| channel.value(column, scene, &track.samples[row]);
                push(CurveRole::Simulated, Box::new(value), None);
                if let Some(funnel) = Signal::of_readout(track, &FUNNEL, 0).filter(|_| channel == Channel::Error) {
                    push(CurveRole::Comparison("funnel"), Box::new(move |row| funnel.at(scene, track, row)), None);
                }
            }
            PlotSubject::Loop(_) => {}
            PlotSubject::Readout(readout) => {
                let Some(signal) = Signal::of_readout(track, readout, column) else { return };
                push(CurveRole::Simulated, Box::new(move |row| signal.at(scene, track, row)), None);
                let Some((signal, label, factors)) = comparison(track, readout, column) else { return };
                for factor in factors {
                    let value = move |row| factor * signal.at(scene, track, row);
                    push(CurveRole::Comparison(label), Box::new(value), None);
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
                PlotSubject::Derived(DerivedPlot::Terms) => palette.terms[column],
                PlotSubject::Channel(Channel::TorqueBudget) => palette.disturbances[column],
                PlotSubject::Readout(readout) if readout.is_per_device => palette.series_colour(column),
                _ => column_colour(palette, column, columns.len()),
            };
            add(plotted_controller, column, name, colour);
        }
    }
    curves
}

/// The signal that one column of `readout` is compared with, its label, and the scale factor of each comparison curve.
fn comparison(track: &Track, readout: &Readout, column: usize) -> Option<(Signal, &'static str, &'static [f64])> {
    let (compared, index, label, factors): (_, _, _, &[f64]) = match readout {
        _ if readout == &KNOWLEDGE_ERROR => (&KNOWLEDGE_ERROR_SIGMA, column, "±3σ", &[3.0, -3.0]),
        _ if readout == &GYRO_BIAS => (&TRUE_GYRO_BIAS, column, "true", &[1.0]),
        _ => (readout, readout.columns.len() + column, readout.comparison_label?, &[1.0]),
    };
    Some((Signal::of_readout(track, compared, index)?, label, factors))
}

fn has_torque_source(run: &SceneResults, source: TorqueSource) -> bool {
    let mut setups = run.scene.setups();
    setups.any(|setup| setup.disturbances.iter().any(|disturbance| disturbance.source() == source))
}

fn column_colour(palette: &Palette, column: usize, count: usize) -> Color32 {
    match (count, column) {
        (4, 3) => palette.text,
        // The products of inertia belong to no one axis.
        (6, 3..) => palette.text.lerp_to_gamma(palette.panel, 0.18 * (column - 3) as f32),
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
