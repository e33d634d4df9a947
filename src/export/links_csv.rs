//! Reads and writes `links.csv`, which records the copy of an assignment that each student was given.

use super::spreadsheet_safe_csv::spreadsheet_safe_csv;
use crate::analysis::assignment::roster::RosterTable;
use crate::text::unescape_formula;

const COLUMNS: [&str; 4] = ["student", "file", "run", "link"];

/// The contents of a `links.csv`.
#[derive(Default)]
pub struct Handouts {
    pub rows: Vec<Handout>,
    /// The headings of columns that the lecturer has added.
    added_columns: Vec<String>,
}

/// One student's row of `links.csv`.
#[derive(Default)]
pub struct Handout {
    pub student: String,
    pub file: String,
    pub run: String,
    /// The link to the student's copy. It is empty for a scene that a link cannot hold.
    pub link: String,
    added_cells: Vec<String>,
}

impl Handout {
    pub fn new(student: &str) -> Self {
        Self { student: student.to_owned(), ..Self::default() }
    }
}

impl Handouts {
    pub const MAX_BYTES: u64 = 512 << 20;

    /// Returns `None` unless the text has the four columns. A spreadsheet may have added others, or reordered them.
    pub fn read(text: &str) -> Option<Self> {
        let table = RosterTable::read(text, &COLUMNS.map(str::to_owned));
        let [student, file, run, link] = COLUMNS.map(|heading| table.column(&[heading]));
        let required = [student?, file?, run?, link?];
        let added = |cells: &[String]| {
            let others = cells.iter().enumerate().filter(|(column, _)| !required.contains(column));
            others.map(|(_, cell)| unescape_formula(cell)).collect()
        };
        let rows = table.rows().iter().map(|record| {
            let [student, file, run, link] =
                required.map(|column| record.cells.get(column).map(|cell| unescape_formula(cell)).unwrap_or_default());
            Handout { student, file, run, link, added_cells: added(&record.cells) }
        });
        let rows: Vec<_> = rows.collect();
        rows.iter()
            .all(|row| !row.student.trim().is_empty())
            .then(|| Self { rows, added_columns: added(table.headings()) })
    }

    /// Sets a row's cell in a column other than the four, which is added if it is new.
    pub fn set_cell(&mut self, row: usize, heading: &str, text: &str) {
        let column = self.added_columns.iter().position(|known| known == heading).unwrap_or_else(|| {
            self.added_columns.push(heading.to_owned());
            self.added_columns.len() - 1
        });
        let cells = &mut self.rows[row].added_cells;
        cells.resize(cells.len().max(column + 1), String::new());
        text.clone_into(&mut cells[column]);
    }

    pub fn write(self) -> Vec<u8> {
        let width = COLUMNS.len() + self.added_columns.len();
        let header = COLUMNS.map(str::to_owned).into_iter().chain(self.added_columns).collect();
        let rows = self.rows.into_iter().map(|Handout { student, file, run, link, added_cells }| {
            let mut cells: Vec<_> = [student, file, run, link].into_iter().chain(added_cells).collect();
            cells.resize(width.max(cells.len()), String::new());
            cells
        });
        spreadsheet_safe_csv([header].into_iter().chain(rows).collect())
    }
}
