//! Rows with no header. Their quaternion is where four columns together have unit length.

use super::layout::Layout;

/// Its length may be this far from 1.
const ROUNDING: f64 = 0.02;

pub struct Unnamed {
    pub layout: Layout,
    /// If the columns are not the usual ones.
    pub note: Option<String>,
}

fn is_unit_length(row: &[f64], start: usize) -> bool {
    let length = row[start..start + 4].iter().map(|part| part * part).sum::<f64>().sqrt();
    // A dropout says nothing either way.
    length.is_nan() || (length - 1.0).abs() <= ROUNDING
}

/// From the first rows, which all have `width` cells. A cell that is no number is NaN.
pub fn find(rows: &[Vec<f64>], width: usize) -> Option<Unnamed> {
    let fits = |start: &usize| {
        let has_numbers = rows.iter().any(|row| row[*start..start + 4].iter().all(|part| part.is_finite()));
        has_numbers && rows.iter().all(|row| is_unit_length(row, *start))
    };
    let starts: Vec<_> = (0..=width.checked_sub(4)?).filter(fits).collect();
    let start = match (width, &starts[..]) {
        // A time and a quaternion, perhaps with rates; or TUM's time, position and quaternion.
        (8, [.., 4]) if !starts.contains(&1) => 4,
        (5 | 8, _) => 1,
        (_, [only]) => *only,
        _ => return None,
    };
    let has_rates = width == 8 && start == 1;
    let name = |column: usize| match column.checked_sub(start) {
        Some(part @ 0..4) => ["a", "b", "c", "d"][part],
        Some(part) if has_rates => ["w_x", "w_y", "w_z"][part - 4],
        None if column == 0 && [5, 8].contains(&width) => "t",
        _ => "other",
    };
    let layout = Layout::of(&(0..width).map(|column| name(column).to_owned()).collect::<Vec<_>>())?;
    let is_usual = width <= 5 || has_rates && !starts.contains(&4);
    let note = format!("there is no header, and columns {} to {} are taken for the quaternion", start + 1, start + 4);
    Some(Unnamed { layout, note: (!is_usual).then_some(note) })
}
