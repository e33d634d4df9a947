//! A signal that a law or a device reports is declared once, as a [`Readout`]. Its CSV columns and its plots follow.

use super::Unit;
use crate::attitude::{Matrix, inertia};

#[derive(Debug, PartialEq)]
pub struct Readout {
    /// The plot's name in a scene.
    pub key: &'static str,
    pub title: &'static str,
    pub unit: Unit,
    pub columns: &'static [&'static str],
    /// The label of a comparison curve that is plotted beside each column, such as "true".
    pub against: Option<&'static str>,
    pub help: &'static str,
    /// There is one column for each of several like units, such as reaction wheels, up to the number aboard.
    pub is_numbered: bool,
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
        Self { key, title, unit, columns, against: None, help, is_numbered: false }
    }

    pub const fn against(self, what: &'static str) -> Self {
        Self { against: Some(what), ..self }
    }

    pub const fn numbered(self) -> Self {
        Self { is_numbered: true, ..self }
    }

    /// The count of numbers in a row of history: the columns, followed by their comparison values.
    pub fn width(&self) -> usize {
        self.columns.len() * if self.against.is_some() { 2 } else { 1 }
    }
}

/// Appends readout values to the current row of history.
pub struct Report<'a>(pub &'a mut Vec<f64>);

impl Report<'_> {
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
