//! A table in a text: its header, what its columns mean, and its rows.

use super::header::{self, Header, HeaderKind};
use super::layout::{ColumnRepresentation, Layout};
use super::split::{MAX_LINE_LENGTH, is_comment, split};
use super::{selection, unnamed};
use crate::attitude_files::{Ambiguity, FileError, ImportOptions, QuaternionOrder};
use crate::text::excerpt;

const USUAL_NAMES: &str = "t, and qx, qy, qz, qw; or mrp1, mrp2, mrp3; or roll, pitch and yaw with their unit";

pub struct CsvTable<'a> {
    pub header: Header,
    pub layout: Layout,
    /// The quaternion order that a line above the rows states.
    pub stated_order: QuaternionOrder,
    /// A warning about how the columns were identified.
    pub note: Option<String>,
    /// Whether the first column is assumed to be the time, with nothing to confirm it.
    pub is_time_assumed: bool,
    rows: &'a str,
}

/// Finds the table in a text, and identifies its columns.
pub fn find<'a>(text: &'a str, options: &ImportOptions) -> Result<CsvTable<'a>, FileError> {
    let has_chosen = |cells: &[String]| {
        let columns = selection::attitude_columns(cells, options).ok()?;
        let attitude = selection::detect_representation(columns.clone(), cells, options)
            .unwrap_or((ColumnRepresentation::UnknownOrderQuaternion, columns));
        Layout::new(cells, Some(attitude), None)
    };
    let named = if selection::has_names(options) { header::find_by(text, &has_chosen)? } else { None };
    let header = if named.is_some() { named } else { header::find(text)? };
    let header = header.ok_or_else(|| match text.trim() {
        "" => FileError::new("the file is empty"),
        _ => FileError::new(format!(
            "this is not an AEM or STK file, and no header names an attitude: name the columns {USUAL_NAMES}"
        )),
    })?;
    let line = header.line;
    CsvTable::new(text, header, options).map_err(|error| error.at_line(line))
}

fn stated_order(preamble: &str) -> QuaternionOrder {
    let letters: String = preamble.chars().take(MAX_LINE_LENGTH).filter(char::is_ascii_alphabetic).collect();
    match ["scalarfirst", "scalarlast"].map(|words| letters.to_lowercase().contains(words)) {
        [true, false] => QuaternionOrder::Wxyz,
        [false, true] => QuaternionOrder::Xyzw,
        _ => QuaternionOrder::Auto,
    }
}

fn no_attitude(header: &Header) -> FileError {
    let fault =
        if header.kind == HeaderKind::Absent { "no header names an attitude" } else { "the header names no attitude" };
    let message = format!("{fault}: {}. The usual names are {USUAL_NAMES}", selection::describe_columns(&header.names));
    FileError::needs_option(Ambiguity::AttitudeColumns, message)
}

impl<'a> CsvTable<'a> {
    fn new(text: &'a str, header: Header, options: &ImportOptions) -> Result<Self, FileError> {
        let (preamble, rows) = text.split_at(header.rows_start);
        let names_with_units = header.names_with_units();
        let time = selection::time_column(&header.names, options)?;
        let chosen = selection::attitude_columns(&header.names, options)?;
        // A line that says "scalar first" describes the file's column order, not the order that the user chose.
        let stated_order = if chosen.is_sorted() { stated_order(preamble) } else { QuaternionOrder::Auto };
        let (mut note, mut is_time_assumed) = (None, false);
        let layout = if !chosen.is_empty() {
            Layout::new(
                &names_with_units,
                Some(selection::detect_representation(chosen, &names_with_units, options)?),
                time,
            )
        } else if header.kind == HeaderKind::Recognised {
            Layout::new(&names_with_units, None, time).or_else(|| Layout::new(&header.names, None, time))
        } else {
            unnamed::infer_layout(rows, &header, time).map(|found| {
                (note, is_time_assumed) = (found.note, found.is_time_assumed);
                found.layout
            })
        };
        let layout = layout.ok_or_else(|| no_attitude(&header))?;
        if let Some(column) = time.filter(|time| layout.attitude.contains(time)) {
            let message = format!("column {} holds a part of the attitude, so it cannot be the time", column + 1);
            return Err(FileError::needs_option(Ambiguity::TimeColumn, message));
        }
        is_time_assumed |= layout.time.is_none();
        Ok(Self { header, layout, stated_order, note, is_time_assumed, rows })
    }

    /// A column's name for messages, or "column N" if it has none.
    pub fn name(&self, column: usize) -> String {
        match self.header.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => excerpt(name),
        }
    }

    /// The named columns that give neither the time, the attitude nor the rates.
    pub fn unused_columns(&self, options: &ImportOptions) -> Vec<String> {
        let layout = &self.layout;
        let mut used = layout.attitude.clone();
        used.extend(layout.rates.iter().flatten().chain(&layout.segment));
        if options.sample_period == 0.0 {
            used.push(layout.time.unwrap_or(0));
            used.extend(layout.calendar.iter().flatten().chain(&layout.date).chain(&layout.nanoseconds));
        }
        let named = (0..self.header.names.len()).filter(|column| !self.header.names[*column].is_empty());
        named.filter(|column| !used.contains(column)).map(|column| self.name(column)).collect()
    }

    /// Calls `visit` with each row's line number, and with its cells or the reason that it cannot be split. Skips empty
    /// rows, comments and repeats of the header.
    pub fn each_row(
        &self,
        mut visit: impl FnMut(usize, Result<&[&str], FileError>) -> Result<(), FileError>,
    ) -> Result<(), FileError> {
        let first = self.layout.attitude[0];
        let is_ignored = |cells: &&[&str]| {
            let is_header =
                cells.get(first).is_some_and(|cell| !cell.is_empty() && *cell == self.header.raw_cells[first]);
            is_header || cells.iter().all(|cell| cell.is_empty()) || is_comment(cells[0])
        };
        split(self.rows, self.header.separator, |index, cells| {
            let line = self.header.first_row_line + index;
            if cells.as_ref().is_ok_and(is_ignored) {
                Ok(())
            } else {
                visit(line, cells).map_err(|error| error.at_line(line))
            }
        })
    }
}
