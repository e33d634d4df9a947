//! A law's readouts are declared once. Its CSV columns and its plots follow.

use crate::attitude::{Matrix, Vector, inertia};
use crate::quantity::Unit;

#[derive(Debug, PartialEq)]
pub struct Readout {
    /// The plot's name in a scene.
    pub key: &'static str,
    pub title: &'static str,
    pub unit: Unit,
    pub columns: &'static [&'static str],
    /// What each column is drawn against, such as "true".
    pub against: Option<&'static str>,
    pub help: &'static str,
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
        Self { key, title, unit, columns, against: None, help }
    }

    pub const fn against(self, what: &'static str) -> Self {
        Self { against: Some(what), ..self }
    }

    /// How many numbers it takes in a row of history: its columns, then what they are drawn against.
    pub fn width(&self) -> usize {
        self.columns.len() * if self.against.is_some() { 2 } else { 1 }
    }
}

pub const LYAPUNOV: Readout = Readout::new(
    "lyapunov",
    "Lyapunov function V",
    Unit::NONE,
    &["lyapunov"],
    "Each law's own V, from the true state and inertia. It never rises while the law's assumptions hold.",
);

pub const INERTIA: Readout = Readout::new(
    "inertia-estimates",
    "Inertia estimates",
    Unit::INERTIA,
    &["J11", "J22", "J33", "J12", "J13", "J23"],
    "The inertia that the law is using, in body axes, beside the true one.",
)
.against("true");

pub const SLIDING: Readout = Readout::new(
    "sliding",
    "Sliding variable s",
    Unit::PER_SECOND,
    &["s_x", "s_y", "s_z"],
    "A mix of rate error and attitude error. Once it is zero, the attitude error dies away by itself.",
);

/// One row of a law's readouts.
pub struct Report<'a>(pub &'a mut Vec<f64>);

impl Report<'_> {
    pub fn value(&mut self, value: f64) {
        self.0.push(value);
    }

    pub fn values<'v>(&mut self, values: impl IntoIterator<Item = &'v f64>) {
        self.0.extend(values);
    }

    /// Fills [`INERTIA`].
    pub fn inertia(&mut self, estimate: &Matrix, truth: &Matrix) {
        self.values(&inertia::parameters(estimate));
        self.values(&inertia::parameters(truth));
    }
}

/// The last value that a script gave one of its readouts.
pub struct Plotted {
    pub readout: &'static Readout,
    /// A readout of one column has only x.
    pub value: Vector,
}
