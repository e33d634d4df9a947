//! Finds a table's header and its first row, below any title or preamble.

use super::heading::{ColumnHeading, is_unit};
use super::layout::{ColumnRepresentation, Layout};
use super::split::{SEPARATORS, cell_number, is_comment, is_number, rows_with_positions, split_line};
use super::unnamed;
use crate::attitude_files::FileError;

/// The header is sought among this many non-empty lines.
const MAX_PREAMBLE: usize = 500;
/// A row of numbers belongs to the preamble only if a header follows within this many lines.
const MAX_LINES_TO_HEADER: usize = 20;
/// More rows of numbers than this are data, whatever follows them.
const MAX_PREAMBLE_ROWS: usize = 3;

/// Returns the layout that a line's cells describe, if they are the header that is sought.
type Recogniser<'a> = &'a dyn Fn(&[String]) -> Option<Layout>;

/// What is known of a table's header.
#[derive(Clone, Copy, PartialEq)]
pub enum HeaderKind {
    /// The header names an attitude, or the columns that the user chose.
    Recognised,
    /// There is a header, but it names no attitude.
    Unrecognised,
    /// There is no header, or only a comment.
    Absent,
}

pub struct Header {
    pub kind: HeaderKind,
    pub separator: u8,
    /// The line number of the header, or of the first row if there is no header.
    pub line: usize,
    /// Each column's name, or an empty string if it has none. A two-row header is joined.
    pub names: Vec<String>,
    /// The cells of a row of units, if there is one.
    pub units: Vec<String>,
    /// The cells of the header line as written, used to recognise a repeat of it among the rows.
    pub raw_cells: Vec<String>,
    /// The first row's offset in the text, in bytes.
    pub rows_start: usize,
    pub first_row_line: usize,
    /// The line of the first row of numbers that stands above the header.
    pub numbers_above: Option<usize>,
}

#[derive(Clone, Copy)]
struct TextLine<'a> {
    number: usize,
    start: usize,
    text: &'a str,
}

impl TextLine<'_> {
    /// The line's cells, without any leading comment mark.
    fn cells(self, separator: u8) -> Vec<String> {
        split_line(self.text.trim_start_matches(['#', '%', '/', '!', ' ']), separator)
    }

    /// The line's cells under each possible separator.
    fn splits(self) -> impl Iterator<Item = (u8, Vec<String>)> {
        SEPARATORS.into_iter().map(move |separator| (separator, self.cells(separator)))
    }

    /// The line's separator and cells, if it is a time followed by at least three numbers.
    fn as_numbers(self) -> Option<(u8, Vec<String>)> {
        let is_row = |cells: &[String]| cells.len() > 3 && cells[1..].iter().all(|cell| is_number(cell));
        self.splits().find(|(_, cells)| is_row(cells)).filter(|_| !is_comment(self.text))
    }

    /// The line's cell count, if enough of its cells are numbers to hold an attitude.
    fn data_width(self, separator: u8) -> Option<usize> {
        let cells = self.cells(separator);
        (!is_comment(self.text) && cells.iter().filter(|cell| is_number(cell)).count() >= 3).then_some(cells.len())
    }

    /// The line's cells, if they could be the names of `width` columns.
    fn as_names(self, separator: u8, width: usize) -> Option<Vec<String>> {
        Some(self.cells(separator)).filter(|cells| cells.len() == width && !cells.iter().any(|cell| is_number(cell)))
    }
}

fn lines(text: &str) -> Vec<TextLine<'_>> {
    let all = rows_with_positions(text).map(|(number, (start, text))| TextLine { number, start, text });
    all.filter(|line| !line.text.trim_matches([' ', '\t', '\n', ',', ';']).is_empty()).take(MAX_PREAMBLE).collect()
}

/// The header that names an attitude, or else whatever stands above the rows of numbers. `None` if there is no table.
pub fn find(text: &str) -> Result<Option<Header>, FileError> {
    let lines = lines(text);
    Ok(search(&lines, &Layout::of, true)?.or_else(|| mixed_rows_header(&lines)))
}

/// The header that `recognise` accepts.
pub fn find_by(text: &str, recognise: Recogniser) -> Result<Option<Header>, FileError> {
    search(&lines(text), recognise, false)
}

/// Whether most of the text is rows of one width, which a scene or a lesson never is.
pub fn is_tabular(text: &str) -> bool {
    mixed_rows_header(&lines(text)).is_some()
}

/// Finds the last header line that `recognise` accepts before the first data row. With `accepts_headerless`, rows of
/// numbers under no such header also count as a table.
fn search(lines: &[TextLine], recognise: Recogniser, accepts_headerless: bool) -> Result<Option<Header>, FileError> {
    let mut found: Option<(Header, Layout)> = None;
    let mut text_lines: Vec<TextLine> = Vec::new();
    let mut numbers_above = None;
    for (index, line) in lines.iter().copied().enumerate() {
        let starts_rows = |(header, layout): &mut (Header, Layout)| {
            !is_comment(line.text) && header.is_row(layout, &split_line(line.text, header.separator))
        };
        if let Some((header, _)) = found.take_if(starts_rows) {
            return Ok(Some(Header { rows_start: line.start, first_row_line: line.number, numbers_above, ..header }));
        }
        let above = text_lines.last().copied().filter(|above| above.number == lines[index - 1].number);
        // A title may name an attitude too, so the last line that does is the header.
        if let Some(header) = one_row_header(line, above, recognise) {
            found = Some(header);
        } else if let Some((header, _)) = &mut found {
            header.set_units_if_any(split_line(line.text.trim_start_matches(['#', '%', ' ']), header.separator));
        } else if let Some((separator, cells)) = line.as_numbers() {
            if accepts_headerless && !is_preamble(&cells, text_lines.last(), &lines[index + 1..]) {
                return Ok(Some(Header {
                    numbers_above,
                    ..Header::from_lines_above(line, separator, cells.len(), &text_lines)
                }));
            }
            numbers_above = numbers_above.or(Some(line.number));
        } else {
            found = above.and_then(|above| two_row_header(line, above, recognise));
            text_lines.push(line);
        }
    }
    let no_rows =
        |(header, _): (Header, _)| FileError::new("this header has no rows of numbers below it").at_line(header.line);
    found.map(no_rows).map_or(Ok(None), Err)
}

/// Reads a line as a one-row header. A row of group names above it may add the time's name and the angles' unit, or
/// distinguish repeated names.
fn one_row_header(line: TextLine, above: Option<TextLine>, recognise: Recogniser) -> Option<(Header, Layout)> {
    let (mut header, layout) = line
        .splits()
        .find_map(|(separator, cells)| recognise(&cells).map(|layout| (Header::new(line, separator, cells), layout)))?;
    let Some((above, groups)) = above.and_then(|above| Some((above, header.group_names(above)?))) else {
        return Some((header, layout));
    };
    if layout.attitude.iter().any(|column| header.is_name_repeated(*column))
        && let Some(joined) = two_row_header(line, above, recognise)
    {
        return Some(joined);
    }
    let first = layout.attitude.iter().copied().min().unwrap_or(0);
    let lacks_unit = layout.form == ColumnRepresentation::EulerAngles
        && layout.attitude.iter().all(|column| layout.headings[*column].angle_unit.is_none());
    if lacks_unit && ColumnHeading::new(&groups[first]).angle_unit.is_some() {
        let unit =
            |column: usize| if layout.attitude.contains(&column) { groups[first].clone() } else { String::new() };
        header.units = (0..groups.len()).map(unit).collect();
    }
    for (column, name) in header.names.iter_mut().enumerate().filter(|_| layout.time.is_none()) {
        if (name.is_empty() || is_unit(name)) && !layout.attitude.contains(&column) {
            *name = joined(&groups[column], name);
        }
    }
    let layout = recognise(&header.names).unwrap_or(layout);
    Some((header, layout))
}

/// Reads a two-row header: names such as `x`, `y` and `z` under a group name such as `MRP`, which is how a spreadsheet
/// saves merged cells.
fn two_row_header(line: TextLine, above: TextLine, recognise: Recogniser) -> Option<(Header, Layout)> {
    line.splits().filter(|(_, cells)| !cells.iter().any(|cell| is_number(cell))).find_map(|(separator, cells)| {
        let mut header = Header::new(line, separator, cells);
        header.join(&header.group_names(above)?);
        recognise(&header.names).map(|layout| (header, layout))
    })
}

/// Joins a group's name to a column's: "Angle (deg)" and "x" give "Angle x (deg)".
fn joined(group: &str, name: &str) -> String {
    let (stem, unit) = group.split_at(group.find(['(', '[', '{']).unwrap_or(group.len()));
    let unit = if name.contains(['(', '[', '{']) { "" } else { unit };
    [stem.trim(), name, unit].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Whether a row of numbers, such as each channel's sample count, is part of the preamble above the table's header.
fn is_preamble(cells: &[String], last_text_line: Option<&TextLine>, below: &[TextLine]) -> bool {
    let values: Vec<_> = cells.iter().map(|cell| cell_number(cell).unwrap_or(f64::NAN)).collect();
    let may_be_attitude = values.windows(4).any(unnamed::is_unit_length);
    let mut rows = 1;
    for (index, line) in below.iter().take(MAX_LINES_TO_HEADER).enumerate() {
        rows += usize::from(line.as_numbers().is_some());
        if rows > MAX_PREAMBLE_ROWS || last_text_line.is_some_and(|above| above.text.trim() == line.text.trim()) {
            return false;
        }
        let mut next = below[index + 1..].iter().take(3);
        let names_attitude = line.splits().any(|(separator, cells)| {
            Layout::of(&cells).is_some() && next.clone().any(|row| row.data_width(separator).is_some())
        });
        let first_row = next.next().and_then(|row| row.as_numbers());
        let names_columns = first_row.is_some_and(|(separator, row)| line.as_names(separator, row.len()).is_some());
        let is_header =
            if may_be_attitude { names_attitude && !is_comment(line.text) } else { names_attitude || names_columns };
        if is_header {
            return true;
        }
    }
    false
}

/// Finds a table with no recognised header, whose rows may mix text and numbers.
fn mixed_rows_header(lines: &[TextLine]) -> Option<Header> {
    SEPARATORS.into_iter().find_map(|separator| {
        let widths: Vec<_> = lines.iter().map(|line| line.data_width(separator)).collect();
        let count = |width: &Option<usize>| widths.iter().filter(|other| *other == width).count();
        let usual_width = *widths.iter().filter(|width| width.is_some()).max_by_key(|width| count(width))?;
        let first = widths.iter().position(|width| *width == usual_width)?;
        let is_majority = count(&usual_width) > 1
            && 2 * count(&usual_width) > lines.iter().filter(|line| !is_comment(line.text)).count();
        is_majority.then_some(Header::from_lines_above(lines[first], separator, usual_width?, &lines[..first]))
    })
}

impl Header {
    fn new(line: TextLine, separator: u8, cells: Vec<String>) -> Self {
        Self {
            kind: HeaderKind::Recognised,
            separator,
            line: line.number,
            names: cells.clone(),
            units: Vec::new(),
            raw_cells: cells,
            rows_start: line.start,
            first_row_line: line.number,
            numbers_above: None,
        }
    }

    /// Makes a header from the lines of text above the first row, when they name no attitude.
    fn from_lines_above(row: TextLine, separator: u8, width: usize, text_lines: &[TextLine]) -> Self {
        let mut header = Self { kind: HeaderKind::Absent, ..Self::new(row, separator, vec![String::new(); width]) };
        let Some((last, earlier)) = text_lines.split_last() else { return header };
        if split_line(last.text, separator).len() == width {
            header.kind = HeaderKind::Unrecognised;
            header.line = last.number;
        }
        let Some(names) = last.as_names(separator, width) else { return header };
        header.raw_cells.clone_from(&names);
        header.names = names;
        let Some(upper) = earlier.last() else { return header };
        let unit_count =
            header.names.iter().filter(|name| is_unit(name) || !name.contains(char::is_alphabetic)).count();
        let upper_names = upper.as_names(separator, width).filter(|names| !names.contains(&String::new()));
        if let Some(names) = upper_names.filter(|_| 2 * unit_count > width) {
            header.units = std::mem::replace(&mut header.names, names);
        } else if let Some(groups) = header.group_names(*upper)
            && (0..width).any(|column| header.names[column].is_empty() || header.is_name_repeated(column))
        {
            header.join(&groups);
        }
        header
    }

    /// One cell for each column, if the line could be the upper row of this header. A title fills its first cell alone.
    fn group_names(&self, above: TextLine) -> Option<Vec<String>> {
        let groups = above.as_names(self.separator, self.names.len()).filter(|_| self.separator != b' ')?;
        groups.iter().skip(1).any(|group| !group.is_empty()).then_some(groups)
    }

    /// Prefixes each name with its group's. A group's name applies to the columns to its right, up to the next group.
    fn join(&mut self, groups: &[String]) {
        let mut current = "";
        for (name, group) in self.names.iter_mut().zip(groups) {
            current = if group.is_empty() && !name.is_empty() { current } else { group };
            *name = joined(current, name);
        }
    }

    /// Whether another column has the same name as this one.
    pub fn is_name_repeated(&self, column: usize) -> bool {
        self.names.iter().filter(|name| **name == self.names[column]).count() > 1
    }

    /// Whether these cells are a data row of the table, and not more of its preamble.
    fn is_row(&self, layout: &Layout, cells: &[String]) -> bool {
        let attitude_cells = layout.attitude.iter().filter_map(|column| cells.get(*column));
        // A row whose attitude is empty or damaged must not be skipped as a title.
        let has_time = layout.time.and_then(|column| cells.get(column)).is_some_and(|time| is_number(time));
        attitude_cells.filter(|cell| is_number(cell)).count() > 1 || has_time && cells.len() == self.names.len()
    }

    fn set_units_if_any(&mut self, cells: Vec<String>) {
        if cells.iter().any(|cell| is_unit(cell)) {
            self.units = cells;
        }
    }

    /// Each column's name, with its unit from a row of units.
    pub fn names_with_units(&self) -> Vec<String> {
        let label = |(column, name): (usize, &String)| match self.units.get(column) {
            Some(unit) => format!("{name} (unit {unit})"),
            None => name.clone(),
        };
        self.names.iter().enumerate().map(label).collect()
    }
}
