//! Exports a sampled loop's state-space matrices, for MATLAB and Python.

use std::path::Path;

use nalgebra::DMatrix;
use serde_json::{Map, Value};

use super::{PendingFile, WriteError};
use crate::analysis::linear::{SampledLoop, open_loop};
use crate::quantity::choices;

choices! {
    pub enum ModelFormat {
        Mat = "mat",
        Json = "json",
    }
}

/// The named matrices. The open loop is A, B, C and D; the plant is Ap to Dp; the controller with its filters is Ak to
/// Dk.
fn matrices(model: &SampledLoop) -> Vec<(String, DMatrix<f64>)> {
    let systems = [("", open_loop(model)), ("p", model.spacecraft.clone()), ("k", model.law.clone())];
    let named = systems.into_iter().flat_map(|(suffix, it)| {
        [("A", it.a), ("B", it.b), ("C", it.c), ("D", it.d)]
            .map(|(letter, matrix)| (format!("{letter}{suffix}"), matrix))
    });
    named.collect()
}

fn numbers(model: &SampledLoop) -> [(&'static str, f64); 2] {
    [("Ts", model.period), ("lag", model.delay_periods as f64)]
}

pub fn to_json(model: &SampledLoop) -> Value {
    let rows = |matrix: &DMatrix<f64>| matrix.row_iter().map(|row| row.iter().copied().collect::<Value>()).collect();
    let numbers = numbers(model).map(|(name, number)| (name.to_owned(), number.into()));
    let object: Map<_, _> =
        matrices(model).into_iter().map(|(name, matrix)| (name, rows(&matrix))).chain(numbers).collect();
    object.into()
}

pub fn save(model: &SampledLoop, format: ModelFormat, path: &Path) -> Result<(), WriteError> {
    let bytes = match format {
        ModelFormat::Mat => {
            let numbers = numbers(model).map(|(name, number)| mat_variable(name, &DMatrix::from_element(1, 1, number)));
            matrices(model).iter().map(|(name, matrix)| mat_variable(name, matrix)).chain(numbers).flatten().collect()
        }
        ModelFormat::Json => to_json(model).to_string().into_bytes(),
    };
    PendingFile::save(path, &bytes)
}

/// Encodes one variable of a level 4 MAT-file: its type (little-endian doubles), its shape, a flag that it is real, its
/// name, and its values by column.
fn mat_variable(name: &str, matrix: &DMatrix<f64>) -> Vec<u8> {
    let header = [0, matrix.nrows(), matrix.ncols(), 0, name.len() + 1].map(|count| (count as u32).to_le_bytes());
    let numbers = matrix.iter().flat_map(|number| number.to_le_bytes());
    header.into_iter().flatten().chain(name.bytes()).chain([0]).chain(numbers).collect()
}
