//! Finds the table in a text: its separator, its header and its rows.

use super::heading::is_unit;
use super::layout::Layout;
use crate::ephemeris::{FileError, Order};
use crate::text::{DecimalMark, excerpt, number};

/// The header is looked for among so many lines that are not empty.
const MOST_PREAMBLE: usize = 500;
const MOST_COLUMNS: usize = 2000;
const LONGEST_LINE: usize = 1 << 16;
/// A space stands for any run of spaces and tabs.
const SEPARATORS: [u8; 5] = *b";,\t| ";

pub struct Table<'a> {
    pub layout: Layout,
    pub separator: u8,
    /// Of the header, or else of the first row.
    pub line: usize,
    /// By a line above the rows.
    pub stated_order: Order,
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
    let (mut lines, mut cells) = (text.split_inclusive('\n').enumerate(), Vec::new());
    let mut quoted = Quoted::new(separator);
    while let Some((index, line)) = lines.next() {
        cells.clear();
        if line.len() > LONGEST_LINE {
            return Err(FileError::new(format!("a row may have {LONGEST_LINE} characters")).at(index));
        } else if separator == b' ' {
            cells.extend(line.split_whitespace().map(|cell| cell.trim_matches('"')));
        } else if line.contains('"') && !is_comment(line) {
            let rest = lines.by_ref().map(|(_, line)| line);
            let unclosed = || FileError::new("a quotation mark here is never closed").at(index);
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
        let (mut written, mut count) = (0, 0);
        // A cell of more lines than this is a stray mark that has swallowed rows.
        for line in lines.take(8).flat_map(|line| [line.trim_end_matches('\n'), "\n"]).filter(|part| !part.is_empty()) {
            let (result, _, bytes, ends) =
                self.reader.read_record(line.as_bytes(), &mut self.text[written..], &mut self.ends[count..]);
            (written, count) = (written + bytes, count + ends);
            match result {
                csv_core::ReadRecordResult::InputEmpty => {}
                csv_core::ReadRecordResult::Record => {
                    let (text, starts) = (str::from_utf8(&self.text[..written]).ok()?, [0].iter().chain(&self.ends));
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
    // A line that cannot be split is no header, and has no cells.
    _ = split(line, separator, |_, cells| {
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
    found
}

fn is_number(cell: &str) -> bool {
    number(cell, DecimalMark::Point).is_some()
}

pub fn find(text: &str) -> Result<Table<'_>, FileError> {
    let starts =
        text.split_inclusive('\n').scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)));
    let lines = (1..).zip(starts).filter(|(_, (_, line))| !line.trim_matches([' ', '\t', '\n', ',', ';']).is_empty());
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
            match Layout::unnamed(cells.len()).filter(|_| !has_header || cells.len() == 5) {
                Some(layout) => return Ok(with_rows(table(separator, vec![String::new(); cells.len()], layout))),
                None => return Err(no_attitude(last_words.filter(|_| has_header))),
            }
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
        self.layout.attitude.iter().filter_map(|at| cells.get(*at)).filter(|cell| is_number(cell)).count() > 1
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
