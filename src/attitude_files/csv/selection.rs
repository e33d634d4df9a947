//! The columns that the user chooses, by name or by number.

use super::header::Header;
use super::heading::ColumnHeading;
use super::layout::{self, ColumnRepresentation};
use super::split::MAX_COLUMNS;
use crate::attitude_files::{Ambiguity, AttitudeForm, FileError, ImportOptions, QuaternionOrder};
use crate::text::excerpt;

/// A message lists this many of a table's columns.
const MAX_LISTED: usize = 12;

/// The entries of `attitude_columns`.
fn entries(options: &ImportOptions) -> impl Iterator<Item = &str> {
    options.attitude_columns.split(',').map(str::trim).filter(|entry| !entry.is_empty())
}

/// Parses "3" or "2-10", which are inclusive and counted from 1, as a range of column indices from 0.
fn parse_column_range(entry: &str) -> Option<std::ops::Range<usize>> {
    let (first, last) = entry.split_once('-').unwrap_or((entry, entry));
    let [first, last] = [first, last].map(|number| number.trim().parse::<usize>().ok());
    Some(first?.checked_sub(1)?..last?).filter(|range| !range.is_empty() && range.end <= MAX_COLUMNS)
}

/// Whether any attitude column is chosen by name. If so, the header is the line that contains the chosen names.
pub fn has_names(options: &ImportOptions) -> bool {
    entries(options).any(|entry| entry.contains(char::is_alphabetic))
}

/// The text that selects each column: its name, or its number if the name is unusable.
pub fn column_selectors(header: &Header) -> Vec<String> {
    let name = |(column, name): (usize, &String)| {
        // The user must be able to type the name in a comma-separated list, exactly as a message shows it.
        let is_usable_as_selector = name.contains(char::is_alphabetic) && !name.contains(',') && excerpt(name) == *name;
        if is_usable_as_selector && !header.is_name_repeated(column) { name.clone() } else { (column + 1).to_string() }
    };
    header.names.iter().enumerate().map(name).collect()
}

/// Lists the columns for a message: "the columns are `t`, `x`, `y`".
pub fn describe_columns(names: &[String]) -> String {
    if names.iter().all(String::is_empty) {
        return format!("the columns have no names, and are numbered 1 to {}", names.len());
    }
    let listed: Vec<_> = names.iter().take(MAX_LISTED).map(|name| excerpt(name)).collect();
    let rest = if names.len() > MAX_LISTED { format!(" and {} more", names.len() - MAX_LISTED) } else { String::new() };
    format!("the columns are `{}`{rest}", listed.join("`, `"))
}

/// Finds the columns that an entry selects. The exact name wins, then a number, then the name in any case, and then the
/// name without its unit.
fn resolve(entry: &str, names: &[String], ambiguity: Ambiguity) -> Result<Vec<usize>, FileError> {
    let matching = |is_same: &dyn Fn(&str) -> bool| {
        Some((0..names.len()).filter(|column| is_same(&names[*column])).collect::<Vec<_>>())
            .filter(|found| !found.is_empty())
    };
    let exact = matching(&|name| name == entry);
    if let Some(range) = parse_column_range(entry).filter(|range| exact.is_none() && range.end <= names.len()) {
        return Ok(range.collect());
    }
    let lower = entry.to_lowercase();
    let found = exact.or_else(|| matching(&|name| name.to_lowercase() == lower)).or_else(|| {
        matching(&|name| name.split(['(', '[', '{']).next().is_some_and(|stem| stem.trim().to_lowercase() == lower))
    });
    let entry = excerpt(entry);
    let message = match found.as_deref() {
        Some([only]) => return Ok(vec![*only]),
        Some([first, second, ..]) => {
            format!("columns {} and {} are both called `{entry}`: give the number of one", first + 1, second + 1)
        }
        _ => format!("there is no column `{entry}`: {}", describe_columns(names)),
    };
    Err(FileError::needs_option(ambiguity, message))
}

/// The time column that the user chose, if any.
pub fn time_column(names: &[String], options: &ImportOptions) -> Result<Option<usize>, FileError> {
    let entry = options.time_column.trim();
    if entry.is_empty() {
        return Ok(None);
    }
    match resolve(entry, names, Ambiguity::TimeColumn)?[..] {
        [only] => Ok(Some(only)),
        _ => Err(FileError::needs_option(
            Ambiguity::TimeColumn,
            format!("the time is one column, and `{entry}` is several"),
        )),
    }
}

/// The attitude columns that the user chose, in the order given. Empty if there are none.
pub fn attitude_columns(names: &[String], options: &ImportOptions) -> Result<Vec<usize>, FileError> {
    let mut columns = Vec::new();
    for entry in entries(options) {
        for column in resolve(entry, names, Ambiguity::AttitudeColumns)? {
            if columns.contains(&column) {
                let message = format!("column {} is chosen twice for the attitude", column + 1);
                return Err(FileError::needs_option(Ambiguity::AttitudeColumns, message));
            }
            columns.push(column);
        }
    }
    Ok(columns)
}

/// The attitude representation in the chosen columns, and those columns in that representation's order.
pub fn detect_representation(
    columns: Vec<usize>,
    names_with_units: &[String],
    options: &ImportOptions,
) -> Result<(ColumnRepresentation, Vec<usize>), FileError> {
    let headings: Vec<_> = columns.iter().map(|column| ColumnHeading::new(&names_with_units[*column])).collect();
    let to_table_indices = |indices: Vec<usize>| indices.into_iter().map(|index| columns[index]).collect::<Vec<_>>();
    let angles = layout::find_euler_columns(&headings).map(to_table_indices);
    let is_mrp =
        headings.iter().all(|heading| layout::MRP_NAMES.iter().any(|word| heading.words.concat().contains(word)));
    let has_angle_unit = headings.iter().any(|heading| heading.angle_unit.is_some());
    Ok(match (columns.len(), options.attitude_form) {
        // A quaternion order that the user states applies to the columns as they are listed.
        (4, _) => match layout::quaternion(&headings).filter(|_| options.order == QuaternionOrder::Auto) {
            Some((form, indices)) if form == ColumnRepresentation::NamedScalarQuaternion || indices.is_sorted() => {
                (form, to_table_indices(indices))
            }
            _ => (ColumnRepresentation::UnknownOrderQuaternion, columns),
        },
        (9, _) => (ColumnRepresentation::Matrix, columns),
        (3, AttitudeForm::Mrp) => (ColumnRepresentation::Mrp, columns),
        (3, AttitudeForm::Auto) if angles.is_none() && !has_angle_unit && is_mrp => {
            (ColumnRepresentation::Mrp, columns)
        }
        (3, AttitudeForm::Auto) if angles.is_none() && !has_angle_unit => {
            return Err(FileError::needs_option(
                Ambiguity::AttitudeForm,
                "these three columns may be MRPs or Euler angles",
            ));
        }
        (3, _) => (ColumnRepresentation::EulerAngles, angles.unwrap_or(columns)),
        (count, _) => {
            let message = format!(
                "an attitude has 4 columns (a quaternion), 3 (MRPs or Euler angles) or 9 (a matrix), not {count}"
            );
            return Err(FileError::needs_option(Ambiguity::AttitudeColumns, message));
        }
    })
}
