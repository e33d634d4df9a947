//! Jacobians by central differences.

use nalgebra::{DMatrix, DVector};

use super::LinearizeError;

/// The step, as a fraction of a variable's typical size. Rounding and truncation errors are then each about 1e-10.
const PERTURBATION: f64 = 1e-5;
/// A scaled derivative this close to 0 (or 1, on the diagonal) is made exact, so that uncoupled states stay so.
const ROUNDING: f64 = 1e-10;

/// A map from states and inputs to the next states and outputs.
pub trait Map: FnMut(&[f64]) -> Result<Vec<f64>, LinearizeError> {}
impl<F: FnMut(&[f64]) -> Result<Vec<f64>, LinearizeError>> Map for F {}

/// The point about which a map is linearised, and the typical size of each input and output.
pub struct BasePoint {
    pub at: Vec<f64>,
    pub sizes_in: Vec<f64>,
    pub sizes_out: Vec<f64>,
}

impl BasePoint {
    /// (f(x + step) − f(x − step))/2
    fn change(&self, map: &mut impl Map, step: &DVector<f64>) -> Result<DVector<f64>, LinearizeError> {
        let mut moved =
            |sign: f64| map((DVector::from_column_slice(&self.at) + sign * step).as_slice()).map(DVector::from_vec);
        let change = 0.5 * (moved(1.0)? - moved(-1.0)?);
        if change.iter().all(|each| each.abs() < 1e100) { Ok(change) } else { Err(LinearizeError::Numerical) }
    }

    pub fn jacobian(&self, map: &mut impl Map) -> Result<DMatrix<f64>, LinearizeError> {
        let mut jacobian = DMatrix::zeros(self.sizes_out.len(), self.at.len());
        for (column, size) in self.sizes_in.iter().enumerate() {
            let step = DVector::from_fn(self.at.len(), |row, _| if row == column { PERTURBATION * size } else { 0.0 });
            for (row, change) in self.change(map, &step)?.iter().enumerate() {
                let slope = change / (PERTURBATION * size);
                let is_near = |exact: &f64| ((slope - exact) * size / self.sizes_out[row]).abs() < ROUNDING;
                jacobian[(row, column)] = [0.0, f64::from(row == column)].into_iter().find(is_near).unwrap_or(slope);
            }
        }
        Ok(jacobian)
    }

    /// Whether the Jacobian predicts a smaller perturbation of all the inputs at once. At a discontinuity it does not.
    pub fn is_linear(&self, map: &mut impl Map, jacobian: &DMatrix<f64>) -> Result<bool, LinearizeError> {
        let small = PERTURBATION / 8.0;
        let step =
            DVector::from_fn(self.at.len(), |row, _| small * self.sizes_in[row] * (1.0 + 2.4 * row as f64).sin());
        let residual = self.change(map, &step)? - jacobian * &step;
        let bound = jacobian.abs() * step.abs();
        Ok((0..residual.len()).all(|row| residual[row].abs() <= 1e-3 * bound[row] + 1e-6 * small * self.sizes_out[row]))
    }
}
