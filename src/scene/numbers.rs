//! Parses numbers, vectors and matrices with units. Messages continue a sentence that starts with the key.

use toml_edit::Item;

use super::error::Diagnostic;
use super::key::entries;
use crate::attitude::{Matrix, Vector};
use crate::quantity::{Unit, split_number};

/// Products of a few numbers this large, or this small, still fit an f64.
const MAX_MAGNITUDE: f64 = 1e30;

/// Reads the numbers in a TOML item, and converts them to SI.
#[derive(Clone, Copy)]
pub struct NumberReader {
    unit: Unit,
    orbit_period: Option<f64>,
    /// The factor that converts a bare number to SI.
    factor: f64,
}

impl NumberReader {
    pub fn new(unit: Unit, orbit_period: Option<f64>) -> Self {
        Self { unit, orbit_period, factor: 1.0 }
    }

    /// A reader that takes bare numbers in the unit that `table` names, if it names one.
    pub fn in_unit_of(self, table: &Item) -> Result<Self, Diagnostic> {
        let Some(unit) = table.get("unit") else { return Ok(self) };
        let written = unit.as_str().ok_or_else(|| Diagnostic::new("needs its `unit` in quotes"))?;
        Ok(Self { factor: self.factor_from(written)?, ..self })
    }

    fn factor_from(self, written: &str) -> Result<f64, Diagnostic> {
        self.unit.factor_from(written, self.orbit_period).map_err(Diagnostic::new)
    }

    /// Unwraps `{ value = …, unit = "…" }`.
    fn split_unit(self, item: &Item) -> Result<(Self, &Item), Diagnostic> {
        let Some(table) = item.as_table_like() else { return Ok((self, item)) };
        let form = "write { value = …, unit = \"…\" }";
        if let Some((key, _)) = table.iter().find(|(key, _)| !["value", "unit"].contains(key)) {
            return Err(Diagnostic::new(format!("has the unknown key `{key}`")).help(form));
        }
        let value = table.get("value").ok_or_else(|| Diagnostic::new("has no `value`").help(form))?;
        Ok((self.in_unit_of(item)?, value))
    }

    pub fn number(self, item: &Item) -> Result<f64, Diagnostic> {
        let (numbers, item) = self.split_unit(item)?;
        let value = if let Some(clock) = item.as_str().filter(|it| self.unit == Unit::TIME_OF_DAY && it.contains(':')) {
            self.unit.read(clock, 1.0).map_err(Diagnostic::new)?
        } else if let Some(text) = item.as_str() {
            let (number, unit) =
                split_number(text).ok_or_else(|| Diagnostic::new(format!("must be a number, not \"{text}\"")))?;
            number * if unit.is_empty() { numbers.factor } else { numbers.factor_from(&unit)? }
        } else {
            let bare = item.as_float().or(item.as_integer().map(|integer| integer as f64));
            numbers.factor
                * bare.ok_or_else(|| Diagnostic::new(format!("must be a number, not {}", describe_type(item))))?
        };
        if !value.is_finite() {
            return Err(Diagnostic::new("must be a finite number"));
        }
        if value.abs() > MAX_MAGNITUDE {
            return Err(Diagnostic::new(format!("is too large: the limit is {MAX_MAGNITUDE:e}")));
        }
        Ok(if value.abs() < 1.0 / MAX_MAGNITUDE { 0.0 } else { value })
    }

    /// A list of `count` numbers, or one number for them all.
    pub fn list_or_repeated(self, item: &Item, count: usize) -> Result<Vec<f64>, Diagnostic> {
        let (numbers, item) = self.split_unit(item)?;
        match item.as_array().map(|list| list.len()) {
            None => Ok(vec![numbers.number(item)?; count]),
            Some(length) if length == count => entries(item).map(|entry| numbers.number(entry)).collect(),
            Some(_) => {
                Err(Diagnostic::new(format!("must be one number, or a list of {count}, not {}", describe_type(item))))
            }
        }
    }

    pub fn list<const N: usize>(self, item: &Item) -> Result<[f64; N], Diagnostic> {
        let (numbers, item) = self.split_unit(item)?;
        let wrong = || Diagnostic::new(format!("must be a list of {N} numbers, not {}", describe_type(item)));
        let list = entries(item).map(|entry| numbers.number(entry)).collect::<Result<Vec<_>, _>>()?;
        list.try_into().map_err(|_| wrong())
    }

    pub fn vector(self, item: &Item) -> Result<Vector, Diagnostic> {
        self.list(item).map(Vector::from)
    }

    /// One number for all three axes, or three.
    pub fn per_axis(self, item: &Item) -> Result<Vector, Diagnostic> {
        let (numbers, item) = self.split_unit(item)?;
        if item.is_array() { numbers.vector(item) } else { numbers.number(item).map(Vector::repeat) }
    }

    /// One number, three for the diagonal, or three rows.
    pub fn matrix(self, item: &Item) -> Result<Matrix, Diagnostic> {
        let (numbers, item) = self.split_unit(item)?;
        let forms = |diagnostic: Diagnostic| {
            diagnostic.help("a matrix is one number, three for the diagonal, or three rows of three")
        };
        if !item.get(0).is_some_and(Item::is_array) {
            return numbers.per_axis(item).map(|diagonal| Matrix::from_diagonal(&diagonal)).map_err(forms);
        }
        let rows = entries(item)
            .map(|row| Ok(numbers.vector(row)?.transpose()))
            .collect::<Result<Vec<_>, _>>()
            .map_err(forms)?;
        if rows.len() != 3 {
            return Err(forms(Diagnostic::new(format!("must have 3 rows, not {}", rows.len()))));
        }
        Ok(Matrix::from_rows(&rows))
    }

    pub fn symmetric(self, item: &Item) -> Result<Matrix, Diagnostic> {
        let matrix = self.matrix(item)?;
        let skew = matrix - matrix.transpose();
        if skew.amax() > 1e-9 * matrix.amax() {
            let (column, row) = skew.iamax_full();
            let row = row + 1;
            let column = column + 1;
            return Err(Diagnostic::new(format!(
                "must be symmetric, but row {row}, column {column} differs from row {column}, column {row}"
            )));
        }
        Ok(matrix.symmetric_part())
    }
}

pub fn describe_type(item: &Item) -> String {
    match item.as_array() {
        Some(list) => format!("a list of {}", list.len()),
        None if item.is_str() => "text".to_owned(),
        None if item.is_bool() => "true or false".to_owned(),
        None if item.is_table_like() => "a table".to_owned(),
        None if item.is_array_of_tables() => "a list of tables".to_owned(),
        None if item.is_datetime() => "a date".to_owned(),
        None => "a number".to_owned(),
    }
}

/// Advice on a bare body rate that is so high, for a spacecraft in orbit, that it was probably meant in degrees.
pub fn doubtful_rate(item: &Item) -> Option<Diagnostic> {
    probably_in_degrees(item, 0.2, Unit::RATE)
}

/// The same for a bare limit on an angle.
pub fn doubtful_angle(item: &Item) -> Option<Diagnostic> {
    probably_in_degrees(item, 0.5, Unit::ANGLE)
}

fn probably_in_degrees(item: &Item, least: f64, unit: Unit) -> Option<Diagnostic> {
    let bare = NumberReader::new(Unit::NONE, None).number(item).ok().filter(|bare| *bare >= least)?;
    let (radians, degrees) = (unit.0, unit.0.replace("rad", "deg"));
    let diagnostic = Diagnostic::new(format!("has no unit, so it is in {radians}, which makes it {}", unit.show(bare)));
    Some(diagnostic.help(format!("write \"{bare} {degrees}\" or \"{bare} {radians}\"")).mark_as_advice())
}
