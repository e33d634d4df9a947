//! Tables with no header, or with one that names no attitude. The quaternion is the four columns that have unit norm.

use super::header::{Header, HeaderKind};
use super::layout::{ColumnRepresentation, Layout};
use super::split::{cell_number, split_line};
use crate::attitude_files::TimeUnit;

/// A quaternion's norm may differ from 1 by this much.
const NORM_TOLERANCE: f64 = 0.02;
/// This many rows are examined to find the quaternion.
const SAMPLE_ROWS: usize = 200;

/// The layout that was inferred from a table's numbers.
pub struct InferredLayout {
    pub layout: Layout,
    /// A warning, if the columns are not in a conventional order.
    pub note: Option<String>,
    /// Whether the first column is assumed to be the time, though the header calls it something else.
    pub is_time_assumed: bool,
}

fn length(parts: &[f64]) -> f64 {
    parts.iter().map(|part| part * part).sum::<f64>().sqrt()
}

pub fn is_unit_length(parts: &[f64]) -> bool {
    (length(parts) - 1.0).abs() <= NORM_TOLERANCE
}

/// The first rows that have `width` cells, as numbers. A cell that is not a number is NaN.
fn sample(text: &str, separator: u8, width: usize) -> Vec<Vec<f64>> {
    let rows = text.lines().take(SAMPLE_ROWS).map(|line| split_line(line, separator)).filter(|row| row.len() == width);
    let mut rows: Vec<Vec<_>> =
        rows.map(|row| row.iter().map(|cell| cell_number(cell).unwrap_or(f64::NAN)).collect()).collect();
    // The last row may be truncated.
    rows.truncate(rows.len().saturating_sub(1).max(1));
    rows
}

/// Infers the layout from the first rows. `time` is the time column, if the user chose one.
pub fn infer_layout(text: &str, header: &Header, time: Option<usize>) -> Option<InferredLayout> {
    let width = header.names.len();
    if header.kind == HeaderKind::Unrecognised && width != 5 {
        return None;
    }
    let rows = sample(text, header.separator, width);
    // A dropout is no evidence either way.
    let candidates = |start: usize| rows.iter().map(move |row| &row[start..start + 4]).filter(|q| !length(q).is_nan());
    let fits = |start: &usize| candidates(*start).next().is_some() && candidates(*start).all(is_unit_length);
    let starts: Vec<_> = (0..=width.checked_sub(4)?).filter(fits).collect();
    // Bad rows are rejected later, with their own line numbers.
    let mostly_fits = |start: usize| {
        let stated = candidates(start).filter(|q| length(q) > 0.0);
        2 * stated.clone().filter(|q| is_unit_length(q)).count() >= stated.count()
    };
    let start = match (width, &starts[..]) {
        // Either a time and a quaternion, perhaps with rates, or the TUM format's time, position and quaternion.
        (8, [.., 4]) if !starts.contains(&1) => 4,
        (5 | 8, _) if mostly_fits(1) => 1,
        (_, [only]) => *only,
        _ => return None,
    };
    let has_rates = width == 8 && start == 1;
    let attitude = || Some((ColumnRepresentation::UnknownOrderQuaternion, (start..start + 4).collect()));
    let mut names_with_units = header.names_with_units();
    let as_named = Layout::new(&names_with_units, attitude(), time)?;
    // Seconds are usual in the first column, unless its name gives another unit.
    let is_time_first = start > 0 && [5, 8].contains(&width) && time.is_none();
    let first = &as_named.headings[0];
    if is_time_first && !first.has_unsupported_time_unit && first.time_unit.is_none_or(|unit| unit == TimeUnit::Second)
    {
        names_with_units[0] = "t".to_owned();
    }
    let mut layout = Layout::new(&names_with_units, attitude(), time.or(is_time_first.then_some(0)))?;
    layout.rates = has_rates.then(|| vec![5, 6, 7]).filter(|rates| time.is_none_or(|time| !rates.contains(&time)));
    let is_usual = width <= 5 || has_rates && !starts.contains(&4);
    let note = format!("there is no header, and columns {} to {} are taken for the quaternion", start + 1, start + 4);
    let is_time_assumed = is_time_first && header.kind == HeaderKind::Unrecognised && as_named.time != Some(0);
    Some(InferredLayout { layout, note: (!is_usual).then_some(note), is_time_assumed })
}
