//! Reads students' names from a roster: a plain list, or a table from Canvas, Moodle, Blackboard or a spreadsheet.

mod identity;

use std::collections::HashMap;

pub use identity::IdentityColumns;

use super::canonical_name;
use crate::text::excerpt;

pub const MAX_STUDENTS: usize = 5000;
/// The largest roster file. It is generous, since a gradebook has a column for every assignment of the course.
pub const MAX_BYTES: u64 = 16 << 20;
/// The header must be among this many rows from the top.
const MAX_TITLE_ROWS: usize = 20;
const DELIMITERS: [u8; 4] = *b"\t;,|";

// Known column headings, in the form that `normalize_heading` returns.
const GIVEN_NAME: [&str; 8] = ["firstname", "givenname", "forename", "first", "vorname", "prénom", "nombre", "nome"];
const FAMILY_NAME: [&str; 11] = [
    "lastname",
    "surname",
    "familyname",
    "last",
    "nachname",
    "nomdefamille",
    "apellidos",
    "cognome",
    "sobrenome",
    "nom",
    "name",
];
const FULL_NAME: [&str; 9] =
    ["student", "studentname", "fullname", "name", "names", "students", "nom", "nombre", "nome"];
const IDENTIFIER: [&str; 12] = [
    "username",
    "studentid",
    "studentnumber",
    "idnumber",
    "sisuserid",
    "sisloginid",
    "orgdefinedid",
    "id",
    "matrikelnummer",
    "emailaddress",
    "email",
    "emailadresse",
];

/// Labels that a gradebook puts in the name column of rows that are not students.
const NOT_STUDENTS: [&str; 8] =
    ["pointspossible", "manualposting", "muted", "overallaverage", "groupaverage", "average", "total", "sum"];

pub struct Roster {
    pub names: Vec<String>,
    /// The roster's own columns that say who each student is.
    pub identity: IdentityColumns,
    /// Where the names were taken from: "the column `Student`".
    pub origin: String,
    /// The rows that were skipped, each as its line number and its first characters.
    pub skipped: Vec<String>,
}

/// What becomes of students who have the same name.
#[derive(Clone, Copy, PartialEq)]
pub enum Namesakes {
    Refuse,
    /// Each has their identifier put after their name.
    TellApart,
}

/// Why a roster cannot be used. Each message continues a sentence that starts with the file's name.
#[derive(Debug, thiserror::Error)]
pub enum RosterError {
    #[error("must name from 1 to {MAX_STUDENTS} students, and names {0}")]
    Count(usize),
    #[error(
        "names `{name}` twice, on lines {first} and {second}, with names taken from {origin}; if they are two students, take their numbers with --name-column"
    )]
    DuplicateName { name: String, first: u64, second: u64, origin: String },
    #[error("has no column `{requested}`; give a heading or a number from 1. Its first row is `{row}`")]
    NoColumn { requested: String, row: String },
}

/// A row that is not blank.
pub struct Record {
    pub line: u64,
    pub cells: Vec<String>,
}

/// Delimited text, split into cells at one delimiter.
pub struct RosterTable {
    pub records: Vec<Record>,
    /// The index of the header row in `records`.
    pub header: Option<usize>,
}

fn normalize_heading(heading: &str) -> String {
    canonical_name(heading).chars().filter(|c| c.is_alphanumeric()).collect()
}

fn is_known_heading(heading: &str) -> bool {
    let heading = normalize_heading(heading);
    [&GIVEN_NAME[..], &FAMILY_NAME, &FULL_NAME, &IDENTIFIER].iter().any(|kind| kind.contains(&heading.as_str()))
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let all = reader.into_records().flatten().map(|record| {
        // A record's position is where the last one ended, which is before any blank lines.
        let (line, byte) = record.position().map_or((0, 0), |position| (position.line(), position.byte() as usize));
        let blank_lines = text.bytes().skip(byte).take_while(|byte| *byte == b'\n').count();
        Record { line: line + blank_lines as u64, cells: record.iter().map(str::to_owned).collect() }
    });
    let is_hint = |record: &Record| record.line == 1 && record.cells[0].starts_with("sep=");
    all.filter(move |record| !is_hint(record) && record.cells.iter().any(|cell| !canonical_name(cell).is_empty()))
}

impl RosterTable {
    /// Splits `text` at whichever delimiter gives the best header. `requested` lists headings that it is known to have.
    pub fn read(text: &str, requested: &[String]) -> Self {
        let is_heading = |cell: &&String| {
            is_known_heading(cell)
                || requested.iter().any(|it| it.parse::<usize>().is_err() && canonical_name(it) == canonical_name(cell))
        };
        let header = |delimiter: u8| {
            records(text, delimiter).take(MAX_TITLE_ROWS).enumerate().find_map(|(row, Record { cells, .. })| {
                let known = cells.iter().filter(is_heading).count();
                // "Last, Ann" is a name, whose comma has a space after it.
                let is_name = cells.len() == 2 && cells[1].starts_with(' ');
                (known > 1 || known == 1 && !is_name && (row == 0 || cells.len() == 1 || !requested.is_empty()))
                    .then_some((known, cells.len(), row))
            })
        };
        let found = DELIMITERS
            .into_iter()
            .rev()
            .filter_map(|delimiter| Some((header(delimiter)?, delimiter)))
            .max_by_key(|((known, columns, _), _)| (*known, *columns));
        // A name may hold a comma, so with no header only a tab, or the choice of a column, makes a table.
        let is_used = |delimiter: &u8| {
            (*delimiter == b'\t' || !requested.is_empty())
                && text.lines().any(|line| line.trim().as_bytes().contains(delimiter))
        };
        let delimiter = found.map(|(_, delimiter)| delimiter).or(DELIMITERS.into_iter().find(is_used));
        let records = match delimiter {
            Some(delimiter) => records(text, delimiter).collect(),
            None => (1..)
                .zip(text.lines())
                .filter(|(_, line)| !canonical_name(line).is_empty())
                .map(|(line, name)| Record { line, cells: vec![unquoted(name.trim())] })
                .collect(),
        };
        Self { records, header: found.map(|((.., row), _)| row) }
    }

    pub fn headings(&self) -> &[String] {
        self.header.map_or(&[], |row| &self.records[row].cells)
    }

    /// The records below the titles and the header.
    pub fn rows(&self) -> &[Record] {
        &self.records[self.titles().len() + usize::from(self.header.is_some())..]
    }

    /// The title rows above the header. With no header, they are the one-cell rows above a table whose other rows all
    /// have more cells.
    fn titles(&self) -> &[Record] {
        let has_one_cell = |record: &Record| record.cells.iter().skip(1).all(|cell| cell.trim().is_empty());
        let first_row = self.records.iter().position(|record| !has_one_cell(record));
        let is_table =
            |first: &usize| self.records.len() - first > 1 && !self.records[*first..].iter().any(has_one_cell);
        &self.records[..self.header.or(first_row.filter(is_table)).unwrap_or(0)]
    }

    fn is_plain_list(&self) -> bool {
        self.header.is_none() && self.records.iter().all(|record| record.cells.len() == 1)
    }

    /// The index of the column with the first of these normalised headings that the table has.
    pub fn column(&self, headings: &[&str]) -> Option<usize> {
        headings
            .iter()
            .find_map(|requested| self.headings().iter().position(|heading| normalize_heading(heading) == *requested))
    }

    fn chosen_column(&self, requested: &str) -> Result<usize, RosterError> {
        let first = self.records.get(self.titles().len()).map_or(&[][..], |record| &record.cells);
        let named = self.headings().iter().position(|heading| canonical_name(heading) == canonical_name(requested));
        let numbered = requested.parse::<usize>().ok().filter(|number| (1..=first.len()).contains(number));
        let row = || first.join(", ").chars().take(300).collect();
        named
            .or(numbered.map(|number| number - 1))
            .ok_or_else(|| RosterError::NoColumn { requested: excerpt(requested), row: row() })
    }

    /// The columns that make up a name, in order.
    fn name_columns(&self) -> Vec<usize> {
        let parts = self.column(&GIVEN_NAME).zip(self.column(&FAMILY_NAME)).map(|(given, family)| vec![given, family]);
        let single_column =
            [&FULL_NAME[..], &IDENTIFIER, &FAMILY_NAME, &GIVEN_NAME].into_iter().find_map(|kind| self.column(kind));
        let with_letters = || self.rows().first()?.cells.iter().position(|cell| cell.contains(char::is_alphabetic));
        parts.unwrap_or_else(|| vec![single_column.or_else(with_letters).unwrap_or(0)])
    }

    fn origin(&self, columns: &[usize]) -> String {
        let name = |column: &usize| {
            self.headings().get(*column).map_or((column + 1).to_string(), |heading| format!("`{}`", excerpt(heading)))
        };
        let names: Vec<_> = columns.iter().map(name).collect();
        match &names[..] {
            _ if self.is_plain_list() => "whole lines".to_owned(),
            [only] => format!("the column {only}"),
            _ => format!("the columns {}", names.join(" and ")),
        }
    }

    fn is_from_canvas(&self) -> bool {
        self.column(&["sisuserid", "sisloginid"]).is_some()
    }

    /// Whether a name is the lecturer's preview account, which Canvas and Blackboard list among the students.
    fn is_preview_account(&self, name: &str) -> bool {
        name.ends_with("previewuser") || self.is_from_canvas() && ["studenttest", "teststudent"].contains(&name)
    }
}

/// Removes the quotes that a spreadsheet puts around a name that holds a comma.
fn unquoted(line: &str) -> String {
    let inner = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner
        .filter(|inner| !inner.replace("\"\"", "").contains('"'))
        .map_or(line.to_owned(), |inner| inner.replace("\"\"", "\""))
}

impl Roster {
    /// Reads a roster. `requested` lists the headings or numbers of the columns that make up a name; if it is empty,
    /// the columns are detected.
    pub fn read(text: &str, requested: &[String], namesakes: Namesakes) -> Result<Self, RosterError> {
        let table = RosterTable::read(text, requested);
        let columns = match requested {
            [] => table.name_columns(),
            _ => requested.iter().map(|requested| table.chosen_column(requested)).collect::<Result<_, _>>()?,
        };
        let origin = table.origin(&columns);
        let describe = |record: &Record| format!("line {} (`{}`)", record.line, excerpt(&record.cells.join(" ")));
        let is_table = !table.is_plain_list();
        let mut skipped: Vec<_> = table.titles().iter().map(describe).collect();
        let default_columns = table.name_columns();
        let mut students = Vec::new();
        for record in table.rows() {
            let joined = |columns: &[usize]| {
                let parts: Vec<_> =
                    columns.iter().filter_map(|column| record.cells.get(*column)).map(|cell| cell.trim()).collect();
                parts.join(" ").trim().replace(['\n', '\t'], " ")
            };
            // Under a header of one cell, a comma is part of the name.
            let name =
                if table.headings().len() == 1 { record.cells.join(",").trim().to_owned() } else { joined(&columns) };
            let label = normalize_heading(&joined(&default_columns));
            let is_other = is_table
                && (NOT_STUDENTS.contains(&label.as_str())
                    || table.is_preview_account(&label)
                    || record.cells == table.headings());
            match is_other || canonical_name(&name).is_empty() {
                true => skipped.push(describe(record)),
                false => students.push((name, record)),
            }
        }
        if !(1..=MAX_STUDENTS).contains(&students.len()) {
            return Err(RosterError::Count(students.len()));
        }
        let identity = table.identity(&students);
        if namesakes == Namesakes::TellApart {
            identity::add_identifiers_to_namesakes(&mut students, &identity);
        }
        let mut lines = HashMap::new();
        for (name, Record { line, .. }) in &students {
            if let Some(first) = lines.insert(canonical_name(name), *line) {
                return Err(RosterError::DuplicateName { name: excerpt(name), first, second: *line, origin });
            }
        }
        Ok(Self { names: students.into_iter().map(|(name, _)| name).collect(), identity, origin, skipped })
    }
}
