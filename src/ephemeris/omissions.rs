//! What a logger really leaves: rows with no attitude, and a last row that is cut off. They are left out, and told of.

use super::{Doubt, FileError, Hints};

/// A fault in one row, which need not spoil the rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Damage {
    Dropout,
    /// It has too few cells, which is forgiven in the last row alone.
    Short,
}

/// So many rows above the last show how its last number should look.
const WITNESSES: usize = 4;
/// A number with this many decimals was written in full, so its neighbours need not have just as many.
const FULL_PRECISION: usize = 12;

#[derive(Default)]
pub struct Omissions {
    last_line: usize,
    /// The text stops in the middle of a line.
    pub ends_abruptly: bool,
    ends_inside_number: bool,
    dropouts: usize,
    first_dropout: usize,
    is_cut_off: bool,
    pub skips_bad_rows: bool,
    bad_rows: usize,
    /// The fault of the earliest row that was skipped.
    first_fault: Option<FileError>,
}

/// As C, MATLAB, R, Python and databases write a missing number.
pub fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']);
    let spellings = ["nan", "nan(ind)", "1.#qnan", "1.#ind", "na", "n/a", "null", "none"];
    spellings.iter().any(|spelling| word.eq_ignore_ascii_case(spelling))
}

pub fn dropout() -> FileError {
    FileError::damaged(Damage::Dropout, "this row has no attitude")
}

/// How many characters follow the decimal mark of a row's last cell, if that is made as a number is.
fn last_decimals(row: &str) -> Option<usize> {
    let has_commas_between = !row.contains([';', '\t', '|']) && row.contains(',');
    let cell = row.trim_end().rsplit(|c| ";\t| ".contains(c) || c == ',' && has_commas_between).next()?;
    let is_numeric = !cell.is_empty() && cell.chars().all(|c| c.is_ascii_digit() || "+-.,eE".contains(c));
    is_numeric.then(|| cell.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len()))
}

/// Of 0.819152044, 0.81 still reads as a number, so only the rows above can show that digits are gone.
fn ends_inside_number(text: &str) -> bool {
    let mut rows = text.lines().rev();
    let Some(own) = rows.next().and_then(last_decimals) else { return false };
    let above: Vec<_> = rows.take(WITNESSES).map_while(last_decimals).collect();
    let (Some(least), Some(most)) = (above.iter().min(), above.iter().max()) else { return false };
    let lacks_digits = if *least >= FULL_PRECISION { own < FULL_PRECISION / 2 } else { least == most && own < *least };
    text.ends_with(['+', '-', 'e', 'E']) || above.len() > 1 && lacks_digits
}

impl Omissions {
    pub fn of(text: &str, hints: &Hints) -> Self {
        let ends_abruptly = !text.ends_with(char::is_whitespace);
        Self {
            last_line: text.trim_end().bytes().filter(|byte| *byte == b'\n').count() + 1,
            ends_abruptly,
            ends_inside_number: ends_abruptly && ends_inside_number(text),
            ..Self::with_whole_rows(hints)
        }
    }

    /// For a text that has lost its cut-off row already.
    pub fn with_whole_rows(hints: &Hints) -> Self {
        Self { skips_bad_rows: hints.skip_bad_rows, ..Self::default() }
    }

    pub fn is_last(&self, line: usize) -> bool {
        line == self.last_line
    }

    /// `None` for a row that is left out.
    pub fn sift<T>(&mut self, line: usize, row: Result<T, FileError>) -> Result<Option<T>, FileError> {
        let damage = row.as_ref().err().and_then(|error| error.damage);
        if self.is_last(line) && (self.ends_inside_number || damage == Some(Damage::Short)) {
            self.is_cut_off = true;
        } else if damage == Some(Damage::Dropout) {
            self.first_dropout = if self.dropouts == 0 { line } else { self.first_dropout };
            self.dropouts += 1;
        } else {
            return row.map(Some).or_else(|error| self.skip(line, error.in_one_row()).map(|()| None));
        }
        Ok(None)
    }

    /// Counts a bad row if those are to be skipped. Any other fault is given back.
    pub fn skip(&mut self, line: usize, fault: FileError) -> Result<(), FileError> {
        let fault = fault.at(line);
        if !self.skips_bad_rows || fault.doubt != Some(Doubt::BadRows) {
            return Err(fault);
        }
        self.bad_rows += 1;
        if self.first_fault.as_ref().is_none_or(|first| fault.line < first.line) {
            self.first_fault = Some(fault);
        }
        Ok(())
    }

    pub fn no_rows_left(&self) -> FileError {
        match &self.first_fault {
            Some(first) => {
                FileError { line: first.line, ..FileError::new(format!("every row is bad: {}", first.message)) }
            }
            None => FileError::new("the file has no whole rows of attitudes"),
        }
    }

    pub fn note_on_bad_rows(&self) -> Option<String> {
        let first = self.first_fault.as_ref()?;
        let line = first.line?;
        // What follows a colon is how to mend the row.
        let cause = first.message.rsplit_once(": ").map_or(first.message.as_str(), |(cause, _)| cause);
        Some(match self.bad_rows {
            1 => format!("1 bad row is skipped, on line {line}: {cause}"),
            count => format!("{count} bad rows are skipped; the first is on line {line}: {cause}"),
        })
    }

    pub fn notes(&self) -> impl Iterator<Item = String> + use<> {
        let dropouts = match (self.dropouts, self.first_dropout) {
            (0, _) => None,
            (1, line) => Some(format!("the row on line {line} has no attitude (a dropout), and is left out")),
            (count, line) => {
                Some(format!("{count} rows have no attitude (dropouts), and are left out; the first is on line {line}"))
            }
        };
        let cut = format!("the last row, on line {}, is cut off, and is left out", self.last_line);
        dropouts.into_iter().chain(self.is_cut_off.then_some(cut))
    }
}
