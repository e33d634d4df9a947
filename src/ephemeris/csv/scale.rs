//! Quaternions and matrices in fixed-point counts, as raw telemetry has them.

use super::cells::Cells;
use super::layout::Form;
use super::table::Table;
use crate::ephemeris::FileError;
use crate::text::{self, DecimalMark};

/// The scale is the median length of this many rows.
const SAMPLE_ROWS: usize = 200;
/// A smaller constant length is more likely a mistake in the columns than a count.
const MIN_SCALE: f64 = 90.0;
/// Most rows must be within this fraction of the scale.
const TOLERANCE: f64 = 0.02;

/// The count that stands for 1, or `None` if the attitudes are not in counts.
pub fn find(table: &Table, decimal: DecimalMark) -> Option<f64> {
    let unit_vectors = match table.layout.form {
        Form::Mrp | Form::Angles => return None,
        Form::Matrix => 3.0,
        _ => 1.0,
    };
    let mut lengths = Vec::new();
    // Mistakes are left for the reading proper. Here an error only ends the walk.
    _ = table.each_row(|_, cells| {
        let Ok(cells) = cells else { return Ok(()) };
        let cells = Cells::new(table, cells);
        let squares = table.layout.attitude.iter().map(|at| Some(text::number(cells.get(*at), decimal)?.powi(2)));
        let length = squares.sum::<Option<f64>>().map(|sum| (sum / unit_vectors).sqrt());
        lengths.extend(length.filter(|length| length.is_normal()));
        if lengths.len() < SAMPLE_ROWS { Ok(()) } else { Err(FileError::new("")) }
    });
    lengths.sort_by(f64::total_cmp);
    let median = *lengths.get(lengths.len() / 2)?;
    let alike = lengths.iter().filter(|length| (*length / median - 1.0).abs() <= TOLERANCE).count();
    (median >= MIN_SCALE && alike > 1 && 2 * alike > lengths.len()).then_some(median)
}
