//! The columns of a roster that say who each student is, under which their grades go back to the course site.

use std::collections::HashMap;

use super::{IDENTIFIER, Record, RosterTable, canonical_name, is_known_heading, normalize_heading};

/// Columns that name nobody, but that Canvas expects to find before the grades.
const OTHER_IDENTITY: [&str; 3] = ["section", "integrationid", "rootaccount"];

pub struct IdentityColumns {
    pub headings: Vec<String>,
    /// For each of the roster's names, its cells.
    pub rows: Vec<Vec<String>>,
    /// The indices of the columns that hold a number, a user name or an email address.
    pub identifiers: Vec<usize>,
    pub is_from_canvas: bool,
}

impl RosterTable {
    /// The identifying cells of these students' records. A table with no such headings has only the students' names.
    pub(super) fn identity(&self, students: &[(String, &Record)]) -> IdentityColumns {
        let headings = self.headings();
        let is_one_of = |column: usize, kind: &[&str]| kind.contains(&normalize_heading(&headings[column]).as_str());
        let is_kept = |column: &usize| is_known_heading(&headings[*column]) || is_one_of(*column, &OTHER_IDENTITY);
        let kept: Vec<_> = (0..headings.len()).filter(is_kept).collect();
        let has_columns = !kept.is_empty() && headings.len() > 1;
        let cells = |(name, record): &(String, &Record)| match has_columns {
            true => kept.iter().map(|at| record.cells.get(*at).map_or("", |it| it.trim()).to_owned()).collect(),
            false => vec![name.clone()],
        };
        IdentityColumns {
            headings: match kept.is_empty() {
                true => vec!["Student".to_owned()],
                false => kept.iter().map(|column| headings[*column].clone()).collect(),
            },
            rows: students.iter().map(cells).collect(),
            identifiers: (0..kept.len()).filter(|at| is_one_of(kept[*at], &IDENTIFIER)).collect(),
            is_from_canvas: self.is_from_canvas(),
        }
    }
}

impl IdentityColumns {
    /// A student's numbers, user names and email addresses.
    pub fn identifiers_of(&self, student: usize) -> impl Iterator<Item = &str> {
        self.identifiers.iter().map(move |column| self.rows[student][*column].as_str()).filter(|cell| !cell.is_empty())
    }
}

pub(super) fn add_identifiers_to_namesakes(students: &mut [(String, &Record)], identity: &IdentityColumns) {
    let mut counts = HashMap::<_, usize>::new();
    students.iter().for_each(|(name, _)| *counts.entry(canonical_name(name)).or_default() += 1);
    for (index, (name, _)) in students.iter_mut().enumerate() {
        if let Some(identifier) = identity.identifiers_of(index).next().filter(|_| counts[&canonical_name(name)] > 1) {
            *name = format!("{name} {identifier}");
        }
    }
}
