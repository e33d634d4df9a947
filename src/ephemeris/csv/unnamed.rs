//! Rows with no header, or with one that names no attitude. Their quaternion is where four columns have unit length.

use super::header::{Header, Kind};
use super::layout::{Form, Layout};
use super::split::{cells_of, value};
use crate::ephemeris::TimeUnit;

/// Its length may be this far from 1.
const ROUNDING: f64 = 0.02;
/// So many rows show which columns hold a quaternion.
const SAMPLE_ROWS: usize = 200;

pub struct Unnamed {
    pub layout: Layout,
    /// If the columns are not the usual ones.
    pub note: Option<String>,
    /// The first column is taken for the time, though the header calls it something else.
    pub is_time_assumed: bool,
}

fn length(parts: &[f64]) -> f64 {
    parts.iter().map(|part| part * part).sum::<f64>().sqrt()
}

pub fn is_unit_length(parts: &[f64]) -> bool {
    (length(parts) - 1.0).abs() <= ROUNDING
}

/// The first rows that have `width` cells. A cell that is no number is NaN.
fn sample(text: &str, separator: u8, width: usize) -> Vec<Vec<f64>> {
    let rows = text.lines().take(SAMPLE_ROWS).map(|line| cells_of(line, separator)).filter(|row| row.len() == width);
    let mut rows: Vec<Vec<_>> =
        rows.map(|row| row.iter().map(|cell| value(cell).unwrap_or(f64::NAN)).collect()).collect();
    // The last may be cut off.
    rows.truncate(rows.len().saturating_sub(1).max(1));
    rows
}

/// `time` is the column that the user chose.
pub fn find(text: &str, header: &Header, time: Option<usize>) -> Option<Unnamed> {
    let width = header.names.len();
    if header.kind == Kind::Unrecognised && width != 5 {
        return None;
    }
    let rows = sample(text, header.separator, width);
    // A dropout says nothing either way.
    let candidates = |start: usize| rows.iter().map(move |row| &row[start..start + 4]).filter(|q| !length(q).is_nan());
    let fits = |start: &usize| candidates(*start).next().is_some() && candidates(*start).all(is_unit_length);
    let starts: Vec<_> = (0..=width.checked_sub(4)?).filter(fits).collect();
    // Bad rows are refused later, at their own lines.
    let mostly_fits = |start: usize| {
        let stated = candidates(start).filter(|q| length(q) > 0.0);
        2 * stated.clone().filter(|q| is_unit_length(q)).count() >= stated.count()
    };
    let start = match (width, &starts[..]) {
        // A time and a quaternion, perhaps with rates; or TUM's time, position and quaternion.
        (8, [.., 4]) if !starts.contains(&1) => 4,
        (5 | 8, _) if mostly_fits(1) => 1,
        (_, [only]) => *only,
        _ => return None,
    };
    let has_rates = width == 8 && start == 1;
    let attitude = || Some((Form::Unordered, (start..start + 4).collect()));
    let mut labels = header.labels();
    let as_named = Layout::new(&labels, attitude(), time)?;
    // Seconds are usual in the first column, unless its name gives another unit.
    let is_time_first = start > 0 && [5, 8].contains(&width) && time.is_none();
    let first = &as_named.headings[0];
    if is_time_first && !first.has_odd_time_unit && first.time_unit.is_none_or(|unit| unit == TimeUnit::Second) {
        labels[0] = "t".to_owned();
    }
    let mut layout = Layout::new(&labels, attitude(), time.or(is_time_first.then_some(0)))?;
    layout.rates = has_rates.then(|| vec![5, 6, 7]).filter(|rates| time.is_none_or(|time| !rates.contains(&time)));
    let is_usual = width <= 5 || has_rates && !starts.contains(&4);
    let note = format!("there is no header, and columns {} to {} are taken for the quaternion", start + 1, start + 4);
    let is_time_assumed = is_time_first && header.kind == Kind::Unrecognised && as_named.time != Some(0);
    Some(Unnamed { layout, note: (!is_usual).then_some(note), is_time_assumed })
}
