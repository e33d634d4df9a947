//! Defects that data loggers leave: rows with no attitude, and a truncated last row. They are skipped and reported.

use super::{Ambiguity, FileError, ImportOptions};

/// A defect of one row that does not invalidate the rest of the file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowDefect {
    /// The row has no attitude.
    Dropout,
    /// The row has too few cells, which is tolerated only in the last row.
    Short,
}

/// The number of preceding rows that the last row's final number is compared with, to detect truncation.
const COMPARISON_ROWS: usize = 4;
/// A number with this many decimals is at full precision, so the count may vary from row to row.
const FULL_PRECISION: usize = 12;

/// Decides which rows are skipped, and counts them for the warnings.
#[derive(Default)]
pub struct RowFilter {
    last_line: usize,
    /// Whether the text ends without a newline, in the middle of a line.
    pub ends_abruptly: bool,
    ends_inside_number: bool,
    dropout_count: usize,
    /// The line number of the first dropout.
    first_dropout: usize,
    is_truncated: bool,
    pub skips_bad_rows: bool,
    bad_rows: usize,
    /// The error of the earliest row that was skipped.
    first_error: Option<FileError>,
}

/// Whether a cell is a missing number, as C, MATLAB, R, Python and databases write one.
pub fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']);
    let spellings = ["nan", "nan(ind)", "1.#qnan", "1.#ind", "na", "n/a", "null", "none"];
    spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling))
}

/// The error for a dropout: a row whose attitude is missing.
pub fn dropout_error() -> FileError {
    FileError::with_defect(RowDefect::Dropout, "this row has no attitude")
}

/// The number of characters after the decimal mark in a row's last cell, if that cell looks numeric.
fn last_decimals(row: &str) -> Option<usize> {
    let has_commas_between = !row.contains([';', '\t', '|']) && row.contains(',');
    let cell = row.trim_end().rsplit(|c| ";\t| ".contains(c) || c == ',' && has_commas_between).next()?;
    let is_numeric = !cell.is_empty() && cell.chars().all(|c| c.is_ascii_digit() || "+-.,eE".contains(c));
    is_numeric.then(|| cell.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len()))
}

/// Whether the text's last number is truncated. 0.819152044 cut to 0.81 still parses, so only a comparison with the
/// preceding rows shows that digits are missing.
fn ends_inside_number(text: &str) -> bool {
    let mut rows = text.lines().rev();
    let Some(decimals) = rows.next().and_then(last_decimals) else { return false };
    let above: Vec<_> = rows.take(COMPARISON_ROWS).map_while(last_decimals).collect();
    let (Some(min), Some(max)) = (above.iter().min(), above.iter().max()) else { return false };
    let lacks_digits =
        if *min >= FULL_PRECISION { decimals < FULL_PRECISION / 2 } else { min == max && decimals < *min };
    text.ends_with(['+', '-', 'e', 'E']) || above.len() > 1 && lacks_digits
}

impl RowFilter {
    pub fn new(text: &str, options: &ImportOptions) -> Self {
        let ends_abruptly = !text.ends_with(char::is_whitespace);
        Self {
            last_line: text.trim_end().bytes().filter(|byte| *byte == b'\n').count() + 1,
            ends_abruptly,
            ends_inside_number: ends_abruptly && ends_inside_number(text),
            ..Self::without_truncation(options)
        }
    }

    /// For a text that cannot end in a truncated row, such as one converted from XML.
    pub fn without_truncation(options: &ImportOptions) -> Self {
        Self { skips_bad_rows: options.skip_bad_rows, ..Self::default() }
    }

    pub fn is_last(&self, line: usize) -> bool {
        line == self.last_line
    }

    /// Passes on a good row or a fatal error. Returns `None` for a row that is skipped.
    pub fn filter_row<T>(&mut self, line: usize, row: Result<T, FileError>) -> Result<Option<T>, FileError> {
        let defect = row.as_ref().err().and_then(|error| error.defect);
        if self.is_last(line) && (self.ends_inside_number || defect == Some(RowDefect::Short)) {
            self.is_truncated = true;
        } else if defect == Some(RowDefect::Dropout) {
            self.first_dropout = if self.dropout_count == 0 { line } else { self.first_dropout };
            self.dropout_count += 1;
        } else {
            return row.map(Some).or_else(|error| self.skip(line, error.skippable()).map(|()| None));
        }
        Ok(None)
    }

    /// Counts a bad row, if bad rows are to be skipped. Otherwise returns the error.
    pub fn skip(&mut self, line: usize, error: FileError) -> Result<(), FileError> {
        let error = error.at_line(line);
        if !self.skips_bad_rows || error.ambiguity != Some(Ambiguity::BadRows) {
            return Err(error);
        }
        self.bad_rows += 1;
        if self.first_error.as_ref().is_none_or(|first| error.line < first.line) {
            self.first_error = Some(error);
        }
        Ok(())
    }

    /// The error for a file in which every row was skipped.
    pub fn no_rows_left(&self) -> FileError {
        match &self.first_error {
            Some(first) => {
                FileError { line: first.line, ..FileError::new(format!("every row is bad: {}", first.message)) }
            }
            None => FileError::new("the file has no whole rows of attitudes"),
        }
    }

    pub fn note_on_bad_rows(&self) -> Option<String> {
        let first = self.first_error.as_ref()?;
        let line = first.line?;
        // The text after the last colon is advice on correcting the row.
        let cause = first.message.rsplit_once(": ").map_or(first.message.as_str(), |(cause, _)| cause);
        Some(match self.bad_rows {
            1 => format!("1 bad row is skipped, on line {line}: {cause}"),
            count => format!("{count} bad rows are skipped; the first is on line {line}: {cause}"),
        })
    }

    /// Warnings about the dropouts and a truncated last row.
    pub fn notes(&self) -> impl Iterator<Item = String> + use<> {
        let dropouts = match (self.dropout_count, self.first_dropout) {
            (0, _) => None,
            (1, line) => Some(format!("the row on line {line} has no attitude (a dropout), and is left out")),
            (count, line) => {
                Some(format!("{count} rows have no attitude (dropouts), and are left out; the first is on line {line}"))
            }
        };
        let cut = format!("the last row, on line {}, is cut off, and is left out", self.last_line);
        dropouts.into_iter().chain(self.is_truncated.then_some(cut))
    }
}
