//! Splits a table's text into rows and cells.

use crate::attitude_files::FileError;
use crate::attitude_files::row_filter::{RowDefect, is_missing};
use crate::text::{DecimalMark, parse_number};

pub const MAX_COLUMNS: usize = 2000;
pub const MAX_LINE_LENGTH: usize = 1 << 16;
/// A cell of more lines than this is taken for a stray quotation mark that has swallowed rows.
const MAX_CELL_LINES: usize = 8;
/// The cell separators that are tried. A space stands for any run of spaces and tabs.
pub const SEPARATORS: [u8; 5] = *b";,\t| ";

/// Parses a cell as a number, with either decimal mark.
pub fn cell_number(cell: &str) -> Option<f64> {
    parse_number(cell, DecimalMark::used_in(cell).unwrap_or(DecimalMark::Point))
}

pub fn is_number(cell: &str) -> bool {
    parse_number(cell, DecimalMark::Point).is_some() || is_missing(cell)
}

/// Whether a line is a comment. A spreadsheet error, such as `#N/A` or `#DIV/0!`, is a damaged cell, not a comment.
pub fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    let word = text.split(|c: char| c.is_ascii() && SEPARATORS.contains(&(c as u8))).next().unwrap_or(text);
    let is_error = word.starts_with('#') && word.len() > 2 && word.ends_with(['!', '?']) && word == word.to_uppercase();
    text.starts_with(['#', '%', '/', '!']) && !is_error && !["#N/A", "#NV"].contains(&word)
}

/// Calls `visit` with each row's line index, and with its cells or the reason that it cannot be split.
pub fn split(
    text: &str,
    separator: u8,
    mut visit: impl FnMut(usize, Result<&[&str], FileError>) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let mut lines = text.split_inclusive('\n').enumerate();
    let mut cells = Vec::new();
    let mut quoted = QuotedRowReader::new(separator);
    while let Some((index, line)) = lines.next() {
        cells.clear();
        if line.len() > MAX_LINE_LENGTH {
            visit(index, Err(FileError::new(format!("a row may have {MAX_LINE_LENGTH} characters"))))?;
            continue;
        } else if separator == b' ' {
            cells.extend(line.split_whitespace().map(|cell| cell.trim_matches('"')));
        } else if line.contains('"') && !is_comment(line) {
            let mut ahead = lines.clone();
            let rest = ahead.by_ref().map(|(_, line)| line);
            if let Some(cells) = quoted.read(std::iter::once(line).chain(rest)) {
                visit(index, Ok(&cells))?;
                lines = ahead;
            } else {
                visit(index, Err(FileError::with_defect(RowDefect::Short, "a quotation mark here is never closed")))?;
                quoted.reader.reset();
            }
            continue;
        } else {
            cells.extend(line.split(char::from(separator)).map(str::trim));
        }
        visit(index, Ok(&cells))?;
    }
    Ok(())
}

/// Reads the rows that have quotation marks, which may hold separators and line ends.
struct QuotedRowReader {
    reader: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl QuotedRowReader {
    fn new(separator: u8) -> Self {
        Self {
            reader: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            text: vec![0; MAX_LINE_LENGTH],
            ends: vec![0; MAX_COLUMNS],
        }
    }

    fn read<'a>(&mut self, lines: impl Iterator<Item = &'a str>) -> Option<Vec<&str>> {
        let mut written = 0;
        let mut count = 0;
        let parts = lines.take(MAX_CELL_LINES).flat_map(|line| [line.trim_end_matches('\n'), "\n"]);
        for line in parts.filter(|part| !part.is_empty()) {
            let (result, _, bytes, ends) =
                self.reader.read_record(line.as_bytes(), &mut self.text[written..], &mut self.ends[count..]);
            written += bytes;
            count += ends;
            match result {
                csv_core::ReadRecordResult::InputEmpty => {}
                csv_core::ReadRecordResult::Record => {
                    let text = str::from_utf8(&self.text[..written]).ok()?;
                    let starts = [0].iter().chain(&self.ends);
                    return starts
                        .zip(&self.ends[..count])
                        .map(|(start, end)| Some(text.get(*start..*end)?.trim().trim_matches('"')))
                        .collect();
                }
                _ => return None,
            }
        }
        None
    }
}

/// Splits one line into cells. If spaces are the separator, a unit in brackets stays with the name before it.
pub fn split_line(line: &str, separator: u8) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    if separator != b' ' && !line.contains(char::from(separator)) {
        return found;
    }
    let result = split(line, separator, |_, cells| {
        for cell in cells?.iter().take(MAX_COLUMNS) {
            match found.last_mut() {
                Some(name)
                    if separator == b' '
                        && cell.starts_with(['(', '['])
                        && !line.trim_start().starts_with(['(', '[']) =>
                {
                    *name += *cell
                }
                _ => found.push((*cell).to_owned()),
            }
        }
        Ok(())
    });
    // A row with a stray quotation mark is still a row, and is rejected when it is read.
    result.map_or_else(|_| line.split(char::from(separator)).take(MAX_COLUMNS).map(str::to_owned).collect(), |()| found)
}

/// The text's first row: its first line, and any further lines that a quoted cell spans.
fn first_row(text: &str) -> &str {
    let first = text.split_inclusive('\n').next().unwrap_or(text);
    let opens_cell = |(offset, _): (usize, &str)| offset == 0 || SEPARATORS.contains(&first.as_bytes()[offset - 1]);
    if is_comment(first) || !first.match_indices('"').any(opens_cell) {
        return first;
    }
    let mut end = 0;
    let mut marks = 0;
    for line in text.split_inclusive('\n').take(MAX_CELL_LINES) {
        end += line.len();
        marks += line.matches('"').count();
        if marks % 2 == 0 {
            return &text[..end];
        }
    }
    first
}

/// Each row's line number, byte offset and text.
pub fn rows_with_positions(text: &str) -> impl Iterator<Item = (usize, (usize, &str))> {
    let mut line = 1;
    let mut start = 0;
    std::iter::from_fn(move || {
        let row = Some(first_row(&text[start..])).filter(|row| !row.is_empty())?;
        let found = (line, (start, row));
        line += row.matches('\n').count();
        start += row.len();
        Some(found)
    })
}
