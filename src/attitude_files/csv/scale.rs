//! Detection of quaternions and matrices stored as fixed-point counts, as in raw telemetry.

use super::cells::Cells;
use super::layout::ColumnRepresentation;
use super::table::CsvTable;
use crate::attitude_files::FileError;
use crate::text::{self, DecimalMark};

/// The scale is the median norm of this many rows.
const SAMPLE_ROWS: usize = 200;
/// A smaller constant norm is more likely a wrong choice of columns than a fixed-point scale.
const MIN_SCALE: f64 = 90.0;
/// Most rows must be within this fraction of the scale.
const TOLERANCE: f64 = 0.02;

/// The count that stands for 1, or `None` if the attitudes are not in counts.
pub fn fixed_point_scale(table: &CsvTable, decimal: DecimalMark) -> Option<f64> {
    let unit_vectors = match table.layout.form {
        ColumnRepresentation::Mrp | ColumnRepresentation::EulerAngles => return None,
        ColumnRepresentation::Matrix => 3.0,
        _ => 1.0,
    };
    let mut lengths = Vec::new();
    // Errors are reported by the main pass. Here an error only ends the scan.
    _ = table.each_row(|_, cells| {
        let Ok(cells) = cells else { return Ok(()) };
        let cells = Cells::new(table, cells);
        let squares =
            table.layout.attitude.iter().map(|column| Some(text::parse_number(cells.get(*column), decimal)?.powi(2)));
        let length = squares.sum::<Option<f64>>().map(|sum| (sum / unit_vectors).sqrt());
        lengths.extend(length.filter(|length| length.is_normal()));
        if lengths.len() < SAMPLE_ROWS { Ok(()) } else { Err(FileError::new("")) }
    });
    lengths.sort_by(f64::total_cmp);
    let median = *lengths.get(lengths.len() / 2)?;
    let alike = lengths.iter().filter(|length| (*length / median - 1.0).abs() <= TOLERANCE).count();
    (median >= MIN_SCALE && alike > 1 && 2 * alike > lengths.len()).then_some(median)
}
