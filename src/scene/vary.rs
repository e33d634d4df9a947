//! The parameters that a Monte Carlo study or a sweep varies from run to run.

use crate::attitude::{Matrix, Rotation, Vector};
use crate::quantity::{Key, Unit};

/// One `[[vary]]` entry: a key, and the distribution of its values.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Vary {
    /// Index among the file's `[[vary]]` entries.
    pub entry: usize,
    pub key: Key,
    pub unit: Unit,
    pub distribution: Distribution,
}

#[derive(Clone, Debug)]
pub enum Distribution {
    Numeric(NumericDistribution, ValueForm),
    /// A grid of any values, each with its SI value if it is a number.
    List(Vec<(toml_edit::Value, Option<f64>)>),
    /// Uniform over the attitudes that are at most `within` radians from `nominal`.
    Attitude {
        nominal: Rotation,
        within: f64,
    },
    /// Inertias near `nominal`: each principal moment is within the fraction `spread`, and the axes within `tilt`, rad.
    Inertia {
        nominal: Matrix,
        spread: f64,
        tilt: f64,
    },
}

/// How numbers are drawn, in SI units. One number fills all three components.
#[derive(Clone, Debug)]
pub enum NumericDistribution {
    Uniform { from: Vector, to: Vector },
    Normal { mean: Vector, sigma: Vector },
    Grid { from: Vector, to: Vector, count: u64, is_log: bool },
}

/// How drawn numbers become the key's value.
#[derive(Clone, Debug)]
pub enum ValueForm {
    Number,
    Integer,
    /// A number with this unit and its factor to SI. It is for a key that is part of another key's value, such as one
    /// Euler angle, where a bare number need not be SI.
    NumberIn(String, f64),
    Vector,
    /// The drawn number multiplies this matrix, whose diagonal has a mean of 1.
    Scaled(Matrix),
    /// The drawn number multiplies these gains for each axis, whose mean is 1.
    ScaledAxes(Vector),
}

impl Vary {
    /// The number of values, for a grid.
    pub fn count(&self) -> Option<u64> {
        match &self.distribution {
            Distribution::Numeric(NumericDistribution::Grid { count, .. }, _) => Some(*count),
            Distribution::List(values) => Some(values.len() as u64),
            _ => None,
        }
    }

    /// The names of this key's columns in a study's output.
    pub fn columns(&self) -> Vec<String> {
        let suffixes: &[&str] = match self.distribution {
            Distribution::Numeric(_, ValueForm::Vector) => &["_x", "_y", "_z"],
            Distribution::Attitude { .. } => &["_x", "_y", "_z", "_w"],
            Distribution::Inertia { .. } => &["_11", "_22", "_33", "_12", "_13", "_23"],
            _ => &[""],
        };
        suffixes.iter().map(|suffix| format!("{}{suffix}", self.key)).collect()
    }
}
