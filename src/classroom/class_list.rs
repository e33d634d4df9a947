//! A roster, and the ways of finding a student in it.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::analysis::assignment::canonical_name;
use crate::analysis::assignment::roster::{self, Namesakes, Roster, RosterError};
use crate::analysis::assignment::student::{BadName, validate_name};
use crate::text::{self, TextError, excerpt, unescape_formula};

/// A shorter name or identifier would be found in a file's name by chance.
const MIN_TELLING_LENGTH: usize = 5;

pub struct ClassList {
    pub roster: Roster,
    /// The index of the student with each canonical name or identifier; `None` if it is more than one student's.
    exact: HashMap<String, Option<usize>>,
    /// The same for the words of a name, whatever their order and accents.
    by_words: HashMap<BTreeSet<String>, Option<usize>>,
    /// For each student, the ways in which a course site may write them in a file's name.
    spellings: Vec<Vec<String>>,
}

/// Each message continues a sentence that starts with the file's name.
#[derive(Debug, thiserror::Error)]
pub enum ClassListError {
    #[error(transparent)]
    Text(#[from] TextError),
    #[error(transparent)]
    Roster(#[from] RosterError),
    #[error("names `{0}`, but {1}")]
    Name(String, BadName),
}

/// The words of a text, in lower case and without accents.
fn words(text: &str) -> Vec<String> {
    let plain: String = canonical_name(text).nfd().filter(|c| !is_combining_mark(*c)).collect();
    plain.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn index_by<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = (K, usize)>) -> HashMap<K, Option<usize>> {
    let mut index = HashMap::new();
    for (key, student) in keys {
        index.entry(key).or_insert(Some(student)).take_if(|known| *known != student);
    }
    index
}

impl ClassList {
    /// `name_columns` are the headings or numbers of the columns that make up a name. With none, they are detected.
    pub fn open(path: &Path, name_columns: &[String]) -> Result<Self, ClassListError> {
        Self::read(&text::read(path, roster::MAX_BYTES)?, name_columns)
    }

    pub fn read(text: &str, name_columns: &[String]) -> Result<Self, ClassListError> {
        let mut roster = Roster::read(text, name_columns, Namesakes::TellApart)?;
        // The roster may be a table that Slewlab wrote.
        let cells = roster.names.iter_mut().chain(roster.identity.rows.iter_mut().flatten());
        cells.for_each(|cell| *cell = unescape_formula(cell));
        for name in &roster.names {
            validate_name(name).map_err(|error| ClassListError::Name(excerpt(name), error))?;
        }
        let students = || roster.names.iter().enumerate();
        let identifiers = students().flat_map(|(at, _)| roster.identity.identifiers_of(at).map(move |it| (it, at)));
        let mut exact = index_by(identifiers.map(|(identifier, at)| (canonical_name(identifier), at)));
        exact.extend(students().map(|(at, name)| (canonical_name(name), Some(at))));
        let by_words = index_by(students().map(|(at, name)| (words(name).into_iter().collect(), at)));
        let spellings_of = |(at, name): (usize, &String)| {
            let words = words(name);
            let rotations = (0..words.len()).map(|first| [&words[first..], &words[..first]].concat().concat());
            let identifiers = roster.identity.identifiers_of(at).map(|identifier| self::words(identifier).concat());
            rotations.chain(identifiers).filter(|it| it.chars().count() >= MIN_TELLING_LENGTH).collect()
        };
        let spellings = students().map(spellings_of).collect();
        Ok(Self { roster, exact, by_words, spellings })
    }

    /// The student whom a submission names, by their name in any order or by an identifier.
    pub fn find(&self, name: &str) -> Option<usize> {
        let by_words = || self.by_words.get(&words(name).into_iter().collect());
        *self.exact.get(&canonical_name(name)).or_else(by_words)?
    }

    /// Who handed a submission in, if `origin`, which is its file's name or its row, names someone other than `student`.
    pub fn other_uploader(&self, origin: &str, student: Option<usize>) -> Option<usize> {
        let origin = words(origin).concat();
        let is_named = |student: &usize| self.spellings[*student].iter().any(|spelling| origin.contains(spelling));
        if student.as_ref().is_some_and(is_named) { None } else { (0..self.spellings.len()).find(is_named) }
    }

    /// What was read, in a sentence with no full stop.
    pub fn describe(&self) -> String {
        let Roster { names, origin, .. } = &self.roster;
        format!("{} students, such as `{}`, named by {origin}", names.len(), excerpt(&names[0]))
    }
}
