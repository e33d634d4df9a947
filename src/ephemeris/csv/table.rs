//! Finds the table in a text: its separator, its header and its rows.

use super::heading::is_unit;
use super::layout::Layout;
use super::unnamed::{self, Unnamed};
use crate::ephemeris::omissions::{Damage, is_missing};
use crate::ephemeris::{FileError, Order};
use crate::text::{DecimalMark, excerpt, number};

/// The header is looked for among so many lines that are not empty.
const MOST_PREAMBLE: usize = 500;
const MOST_COLUMNS: usize = 2000;
const LONGEST_LINE: usize = 1 << 16;
/// A cell of more lines than this is a stray quotation mark that has swallowed rows.
const TALLEST_CELL: usize = 8;
/// So many rows show which columns hold a quaternion, where there is no header.
const SAMPLE_ROWS: usize = 200;
/// A space stands for any run of spaces and tabs.
const SEPARATORS: [u8; 5] = *b";,\t| ";

pub struct Table<'a> {
    pub layout: Layout,
    pub separator: u8,
    /// Of the header, or else of the first row.
    pub line: usize,
    /// By a line above the rows.
    pub stated_order: Order,
    /// Of how its columns were told apart.
    pub note: Option<String>,
    header: Vec<String>,
    rows: &'a str,
    first_row_line: usize,
}

/// A spreadsheet's error, such as `#N/A` or `#DIV/0!`, is a damaged cell and no comment.
fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    let word = text.split(|c: char| c.is_ascii() && SEPARATORS.contains(&(c as u8))).next().unwrap_or(text);
    let is_error = word.starts_with('#') && word.len() > 2 && word.ends_with(['!', '?']) && word == word.to_uppercase();
    text.starts_with(['#', '%', '/', '!']) && !is_error && !["#N/A", "#NV"].contains(&word)
}

/// Gives each row's cells, and how many lines come before it.
fn split(
    text: &str,
    separator: u8,
    mut take: impl FnMut(usize, &[&str]) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let mut lines = text.split_inclusive('\n').enumerate();
    let mut cells = Vec::new();
    let mut quoted = Quoted::new(separator);
    while let Some((index, line)) = lines.next() {
        cells.clear();
        if line.len() > LONGEST_LINE {
            return Err(FileError::new(format!("a row may have {LONGEST_LINE} characters")).at(index));
        } else if separator == b' ' {
            cells.extend(line.split_whitespace().map(|cell| cell.trim_matches('"')));
        } else if line.contains('"') && !is_comment(line) {
            let rest = lines.by_ref().map(|(_, line)| line);
            let unclosed = || FileError::damaged(Damage::Short, "a quotation mark here is never closed").at(index);
            take(index, &quoted.read(std::iter::once(line).chain(rest)).ok_or_else(unclosed)?)?;
            continue;
        } else {
            cells.extend(line.split(char::from(separator)).map(str::trim));
        }
        take(index, &cells)?;
    }
    Ok(())
}

/// Reads the rows that have quotation marks, which may hold separators and line ends.
struct Quoted {
    reader: csv_core::Reader,
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Quoted {
    fn new(separator: u8) -> Self {
        Self {
            reader: csv_core::ReaderBuilder::new().delimiter(separator).build(),
            text: vec![0; LONGEST_LINE],
            ends: vec![0; MOST_COLUMNS],
        }
    }

    fn read<'a>(&mut self, lines: impl Iterator<Item = &'a str>) -> Option<Vec<&str>> {
        let mut written = 0;
        let mut count = 0;
        let parts = lines.take(TALLEST_CELL).flat_map(|line| [line.trim_end_matches('\n'), "\n"]);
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

fn cells_of(line: &str, separator: u8) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    if separator != b' ' && !line.contains(char::from(separator)) {
        return found;
    }
    let parted = split(line, separator, |_, cells| {
        for cell in cells.iter().take(MOST_COLUMNS) {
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
    // A row with a stray quotation mark is still a row, and is refused when it is read.
    parted
        .map_or_else(|_| line.split(char::from(separator)).take(MOST_COLUMNS).map(str::to_owned).collect(), |()| found)
}

/// Its first line, and the next ones while a cell in quotation marks goes on.
fn first_row(text: &str) -> &str {
    let first = text.split_inclusive('\n').next().unwrap_or(text);
    let opens_cell = |(at, _): (usize, &str)| at == 0 || SEPARATORS.contains(&first.as_bytes()[at - 1]);
    if is_comment(first) || !first.match_indices('"').any(opens_cell) {
        return first;
    }
    let mut end = 0;
    let mut marks = 0;
    for line in text.split_inclusive('\n').take(TALLEST_CELL) {
        end += line.len();
        marks += line.matches('"').count();
        if marks % 2 == 0 {
            return &text[..end];
        }
    }
    first
}

/// Each with its line's number, and where it starts.
fn rows_of(text: &str) -> impl Iterator<Item = (usize, (usize, &str))> {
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

fn sample(text: &str, separator: u8, width: usize) -> Vec<Vec<f64>> {
    let rows = text.lines().take(SAMPLE_ROWS).map(|line| cells_of(line, separator)).filter(|row| row.len() == width);
    let value = |cell: &String| number(cell, DecimalMark::shown_by(cell).unwrap_or(DecimalMark::Point));
    let mut rows: Vec<Vec<_>> =
        rows.map(|row| row.iter().map(|cell| value(cell).unwrap_or(f64::NAN)).collect()).collect();
    // The last may be cut off.
    rows.truncate(rows.len().saturating_sub(1).max(1));
    rows
}

fn is_number(cell: &str) -> bool {
    number(cell, DecimalMark::Point).is_some() || is_missing(cell)
}

pub fn find(text: &str) -> Result<Table<'_>, FileError> {
    let lines = rows_of(text).filter(|(_, (_, line))| !line.trim_matches([' ', '\t', '\n', ',', ';']).is_empty());
    let (mut found, mut last_words): (Option<Table>, _) = (None, None);
    for (number, (start, line)) in lines.take(MOST_PREAMBLE) {
        let splits = || {
            SEPARATORS
                .into_iter()
                .map(|separator| (separator, cells_of(line.trim_start_matches(['#', '%', '/', '!', ' ']), separator)))
        };
        let table = |separator, header, layout| Table {
            layout,
            separator,
            line: number,
            stated_order: Order::Auto,
            note: None,
            header,
            rows: "",
            first_row_line: 0,
        };
        let with_rows = |table| Table {
            stated_order: stated_order(&text[..start]),
            rows: &text[start..],
            first_row_line: number,
            ..table
        };
        if let Some(table) = found.take_if(|table| !is_comment(line) && table.is_row(&cells_of(line, table.separator)))
        {
            return Ok(with_rows(table));
        }
        // A title may name an attitude too, so the last line that does is the header.
        if let Some(header) =
            splits().find_map(|(separator, cells)| Layout::of(&cells).map(|layout| table(separator, cells, layout)))
        {
            found = Some(header);
        } else if let Some(table) = &mut found {
            table.take_units(&cells_of(line.trim_start_matches(['#', '%', ' ']), table.separator));
        } else if let Some((separator, cells)) = splits()
            .find(|(_, cells)| cells.len() > 3 && cells[1..].iter().all(|cell| is_number(cell)))
            .filter(|_| !is_comment(line))
        {
            let has_header = last_words.is_some_and(|(_, words)| cells_of(words, separator).len() == cells.len());
            let unnamed = unnamed::find(&sample(&text[start..], separator, cells.len()), cells.len());
            let Some(Unnamed { layout, note }) = unnamed.filter(|_| !has_header || cells.len() == 5) else {
                return Err(no_attitude(last_words.filter(|_| has_header)));
            };
            return Ok(with_rows(Table { note, ..table(separator, vec![String::new(); cells.len()], layout) }));
        } else {
            last_words = Some((number, line));
        }
    }
    Err(match found {
        Some(table) => FileError::new("this header has no rows of numbers below it").at(table.line),
        None if text.trim().is_empty() => FileError::new("the file is empty"),
        None => no_attitude(None),
    })
}

fn stated_order(preamble: &str) -> Order {
    let letters: String = preamble.chars().take(LONGEST_LINE).filter(char::is_ascii_alphabetic).collect();
    match ["scalarfirst", "scalarlast"].map(|words| letters.to_lowercase().contains(words)) {
        [true, false] => Order::Wxyz,
        [false, true] => Order::Xyzw,
        _ => Order::Auto,
    }
}

fn no_attitude(header: Option<(usize, &str)>) -> FileError {
    let cure = "name the columns t, and qx, qy, qz, qw; or mrp1, mrp2, mrp3; or roll, pitch and yaw with their unit";
    match header {
        Some((line, words)) => {
            FileError::new(format!("the header `{}` names no attitude: {cure}", excerpt(words))).at(line)
        }
        None => FileError::new(format!("this is no AEM or STK file, and no header names an attitude: {cure}")),
    }
}

impl Table<'_> {
    pub fn name(&self, column: usize) -> String {
        excerpt(&self.header[column])
    }

    fn is_row(&self, cells: &[String]) -> bool {
        let own = self.layout.attitude.iter().filter_map(|at| cells.get(*at));
        // One whose attitude is empty or damaged must not be passed over as a title.
        let has_time = self.layout.time.and_then(|at| cells.get(at)).is_some_and(|time| is_number(time));
        own.filter(|cell| is_number(cell)).count() > 1 || has_time && cells.len() == self.header.len()
    }

    fn take_units(&mut self, units: &[String]) {
        if units.iter().any(|cell| is_unit(cell)) {
            let unit = |at: usize| units.get(at).map_or("", String::as_str);
            let named: Vec<_> =
                self.header.iter().enumerate().map(|(at, name)| format!("{name} (unit {})", unit(at))).collect();
            if let Some(layout) = Layout::of(&named) {
                self.layout = layout;
            }
        }
    }

    /// Leaves out empty rows, comments, and the header where it comes again.
    pub fn each_row(&self, mut take: impl FnMut(usize, &[&str]) -> Result<(), FileError>) -> Result<(), FileError> {
        let first = self.layout.attitude[0];
        let taken = split(self.rows, self.separator, |index, cells| {
            let is_header = cells.get(first).is_some_and(|cell| !cell.is_empty() && *cell == self.header[first]);
            if is_header || cells.iter().all(|cell| cell.is_empty()) || is_comment(cells[0]) {
                return Ok(());
            }
            take(self.first_row_line + index, cells).map_err(|error| error.at(index))
        });
        taken.map_err(|error| FileError { line: error.line.map(|index| self.first_row_line + index), ..error })
    }
}
