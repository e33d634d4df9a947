//! Draws the value of one `[[vary]]` entry for one run of a study.

use std::f64::consts::PI;

use toml_edit::{Array, InlineTable, Value};

use crate::attitude::{Matrix, Rotation, Vector, inertia};
use crate::plant::{Noise, NoiseSource};
use crate::quantity::round_significant;
use crate::scene::vary::{Distribution, NumericDistribution, ValueForm};

/// A drawn value, as a study's CSV records it. A number is in SI units.
#[derive(Clone, Debug, PartialEq)]
pub enum DrawnValue {
    Number(f64),
    Text(String),
}

/// The random stream of one varied key. Each key has its own, so adding a `[[vary]]` leaves the others' draws
/// unchanged.
pub struct Sampler(Noise);

fn list<'a>(values: impl IntoIterator<Item = &'a f64>) -> Value {
    values.into_iter().copied().collect::<Array>().into()
}

fn rows(matrix: &Matrix) -> Value {
    matrix.row_iter().map(|row| list(row.iter())).collect::<Array>().into()
}

/// The FNV-1a hash. The standard library's hash is not used, since it may change between versions.
pub fn stable_hash(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl Sampler {
    pub fn new(seed: u64, run: u64, key: &str) -> Self {
        let bytes = [seed, run].into_iter().flat_map(u64::to_le_bytes).chain(key.bytes());
        Self(Noise::new(stable_hash(bytes), NoiseSource::Study))
    }

    /// Draws a value for the scene's text, and appends its numbers to `cells`. `index` is the position on a grid or
    /// list.
    pub fn value(&mut self, distribution: &Distribution, index: u64, cells: &mut Vec<DrawnValue>) -> Value {
        let mut record = |values: &[f64]| cells.extend(values.iter().copied().map(DrawnValue::Number));
        match distribution {
            Distribution::Numeric(numbers, form) => {
                let mut drawn = self.numbers(numbers, index);
                drawn.x = if matches!(form, ValueForm::Integer) { drawn.x.round() } else { drawn.x };
                record(&drawn.as_slice()[..if matches!(form, ValueForm::Vector) { 3 } else { 1 }]);
                match form {
                    ValueForm::Number => drawn.x.into(),
                    ValueForm::Integer => (drawn.x as i64).into(),
                    ValueForm::NumberIn(unit, factor) => format!("{:e} {unit}", drawn.x / factor).into(),
                    ValueForm::Vector => list(&drawn),
                    ValueForm::Scaled(shape) => rows(&(shape * drawn.x)),
                    ValueForm::ScaledAxes(shape) => list(&(shape * drawn.x)),
                }
            }
            Distribution::List(values) => {
                let (value, size) = &values[index as usize];
                cells.push(size.map_or_else(
                    || DrawnValue::Text(value.as_str().map_or(value.to_string(), str::to_owned)),
                    DrawnValue::Number,
                ));
                value.clone()
            }
            Distribution::Attitude { nominal, within } => {
                let drawn = nominal * self.rotation(*within);
                record(drawn.coords.as_slice());
                InlineTable::from_iter([("xyzw", list(&drawn.coords))]).into()
            }
            Distribution::Inertia { nominal, spread, tilt } => {
                let drawn = self.inertia(nominal, *spread, *tilt);
                record(inertia::parameters(&drawn).as_slice());
                rows(&drawn)
            }
        }
    }

    fn numbers(&mut self, numbers: &NumericDistribution, index: u64) -> Vector {
        match numbers {
            NumericDistribution::Uniform { from, to } => {
                from.zip_map(to, |from, to| from + (to - from) * self.0.unit_uniform())
            }
            NumericDistribution::Normal { mean, sigma } => {
                mean.zip_map(sigma, |mean, sigma| mean + sigma * self.0.gaussian())
            }
            NumericDistribution::Grid { from, to, count, is_log } => from.zip_map(to, |from, to| {
                let fraction = index as f64 / (count - 1) as f64;
                let value =
                    if *is_log { from * (to / from).powf(fraction) } else { from * (1.0 - fraction) + to * fraction };
                // So that 0.3 is not 0.30000000000000004, and a grid through zero has zero.
                if !is_log && value.abs() < 1e-14 * (to - from).abs() { 0.0 } else { round_significant(value, 14) }
            }),
        }
    }

    /// A rotation of at most `within` rad, uniform over SO(3): the axis is uniform, and the angle's density is
    /// sin²(θ/2).
    fn rotation(&mut self, within: f64) -> Rotation {
        let density = |angle: f64| (0.5 * angle).sin().powi(2);
        loop {
            let angle = within.min(PI) * self.0.unit_uniform();
            if self.0.unit_uniform() * density(within) <= density(angle) {
                return Rotation::from_scaled_axis(self.0.direction() * angle);
            }
        }
    }

    /// Draws an inertia matrix J = tr(M)I − M near `nominal`, where M is the second moment of mass. M is dispersed
    /// instead of J, since any positive definite M gives a physical body. Its eigenvalues vary by up to the fraction
    /// `spread`, and its axes by up to `tilt`, rad.
    fn inertia(&mut self, nominal: &Matrix, spread: f64, tilt: f64) -> Matrix {
        let Some(mut moments) = inertia::principal_axes(&(Matrix::identity() * (0.5 * nominal.trace()) - nominal))
        else {
            return *nominal;
        };
        moments.eigenvalues.component_mul_assign(&(spread * self.0.uniform_vector()).add_scalar(1.0));
        moments.eigenvectors = self.rotation(tilt).to_rotation_matrix() * moments.eigenvectors;
        let second = moments.recompose().symmetric_part();
        Matrix::identity() * second.trace() - second
    }
}
