//! A signal that a law or a device reports is declared once, as a [`Readout`]. It defines CSV columns and a plot.

use super::Unit;
use crate::attitude::{Matrix, inertia};

/// A logged output signal: its name, unit and columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Readout {
    /// The plot's name in a scene.
    pub key: &'static str,
    pub title: &'static str,
    pub unit: Unit,
    pub columns: &'static [&'static str],
    /// The label of a comparison curve that is plotted beside each column, such as "true".
    pub comparison_label: Option<&'static str>,
    pub help: &'static str,
    /// The columns repeat for each device of one kind, such as each reaction wheel. Only those aboard are used.
    pub is_per_device: bool,
}

impl Readout {
    /// The key of every readout that a script makes.
    pub const SCRIPTED: &str = "script";

    pub const fn new(
        key: &'static str,
        title: &'static str,
        unit: Unit,
        columns: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self { key, title, unit, columns, comparison_label: None, help, is_per_device: false }
    }

    /// Adds a comparison curve beside each column, such as the true value of an estimate.
    pub const fn compared_with(self, label: &'static str) -> Self {
        Self { comparison_label: Some(label), ..self }
    }

    pub const fn per_device(self) -> Self {
        Self { is_per_device: true, ..self }
    }

    /// The count of numbers in a row of history: the columns, followed by their comparison values.
    pub fn width(&self) -> usize {
        self.columns.len() * if self.comparison_label.is_some() { 2 } else { 1 }
    }
}

/// Appends readout values to the current row of history.
pub struct ReadoutWriter<'a>(pub &'a mut Vec<f64>);

impl ReadoutWriter<'_> {
    pub fn value(&mut self, value: f64) {
        self.0.push(value);
    }

    pub fn values<'v>(&mut self, values: impl IntoIterator<Item = &'v f64>) {
        self.0.extend(values);
    }

    /// Writes the six independent elements of the estimated inertia, and then of the true one.
    pub fn inertia(&mut self, estimate: &Matrix, truth: &Matrix) {
        self.values(&inertia::parameters(estimate));
        self.values(&inertia::parameters(truth));
    }
}
