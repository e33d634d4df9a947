//! The parameters that a Monte Carlo study or a sweep varies from run to run.

use crate::attitude::{Matrix, Rotation, Vector};
use crate::quantity::{Key, Unit};

/// One `[[vary]]` entry: a key, and the distribution of its values.
#[derive(Clone, Debug)]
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
    /// A grid of any values, each with its size in SI if it is a number.
    List(Vec<(toml_edit::Value, Option<f64>)>),
    /// Uniform over the attitudes that are at most `within` radians from `about`.
    Attitude {
        about: Rotation,
        within: f64,
    },
    /// Inertias near `about`: each principal moment is within the fraction `spread`, and the axes within `tilt`, rad.
    Inertia {
        about: Matrix,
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
    Whole,
    /// For a key inside another, whose bare numbers need not be SI: the unit, and its size.
    NumberIn(String, f64),
    Vector,
    /// The number is the mean of the diagonal, and this is the matrix whose mean is 1.
    Scaled(Matrix),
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
        let endings: &[&str] = match self.distribution {
            Distribution::Numeric(_, ValueForm::Vector) => &["_x", "_y", "_z"],
            Distribution::Attitude { .. } => &["_x", "_y", "_z", "_w"],
            Distribution::Inertia { .. } => &["_11", "_22", "_33", "_12", "_13", "_23"],
            _ => &[""],
        };
        endings.iter().map(|ending| format!("{}{ending}", self.key)).collect()
    }
}
