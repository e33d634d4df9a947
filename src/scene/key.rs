//! Keys as `--set` and events write them ("controller.rls.alpha"), and the paths in the TOML document that they name.

use toml_edit::Item;

use super::shape::{self, Shape};
use super::syntax::canonical_key;
use super::{DisturbanceKind, EditError};
use crate::quantity::{Choice, Key};

/// One segment of a path: a table's key, or an index into a list.
#[derive(Clone, Debug, PartialEq)]
pub enum PathSegment {
    Key(String),
    Entry(usize),
}

/// The path from the root of a TOML document to an item.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TomlPath(pub Vec<PathSegment>);

impl TomlPath {
    pub fn key(&self, key: &str) -> Self {
        self.then(PathSegment::Key(key.to_owned()))
    }

    pub fn entry(&self, index: usize) -> Self {
        self.then(PathSegment::Entry(index))
    }

    fn then(&self, segment: PathSegment) -> Self {
        Self(self.0.iter().cloned().chain([segment]).collect())
    }

    /// The dotted key of this path, with entries given by their indices.
    pub fn to_key(&self) -> Key {
        self.0.iter().fold(Key::ROOT.clone(), |key, segment| match segment {
            PathSegment::Key(name) => key.entry(name),
            PathSegment::Entry(index) => key.entry(index),
        })
    }

    /// Whether one of the two paths lies inside the other.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a == b)
    }

    pub fn find<'a>(&self, root: &'a Item) -> Option<&'a Item> {
        self.0.iter().try_fold(root, |item, segment| segment.find(item))
    }
}

impl PathSegment {
    /// The key, or "" for an index.
    pub fn name(&self) -> &str {
        match self {
            Self::Key(key) => key,
            Self::Entry(_) => "",
        }
    }

    /// This segment as the user spelt it in `item`, a table named `table_name` whose keys are not yet canonical.
    pub fn as_written_in(&self, item: &Item, table_name: &str) -> Self {
        let (Self::Key(plain), None) = (self, self.find(item)) else { return self.clone() };
        let mut keys = item.as_table_like().into_iter().flat_map(|table| table.iter());
        keys.find(|(key, _)| canonical_key(table_name, key) == *plain)
            .map_or(self.clone(), |(key, _)| Self::Key(key.to_owned()))
    }

    pub fn find<'a>(&self, item: &'a Item) -> Option<&'a Item> {
        match self {
            Self::Key(key) => item.get(key),
            Self::Entry(index) => item.get(index),
        }
    }
}

const MAX_DEPTH: usize = 12;

pub fn entries(list: &Item) -> impl Iterator<Item = &Item> {
    (0..).map_while(|index: usize| list.get(index))
}

/// The name by which keys address a list entry: its `name`, or else its `law`, its `kind` or its `at` direction.
pub fn entry_name(entry: &Item) -> Option<String> {
    let text = |key| entry.get(key)?.as_str();
    // An event's `at` is a time.
    let direction = || text("at").filter(|word: &&str| word.starts_with(char::is_alphabetic));
    text("name").map(str::to_owned).or_else(|| text("law").or(text("kind")).or_else(direction).map(normalize_name))
}

/// Normalises a choice, so that spellings that differ in case, spaces or underscores compare equal.
pub fn normalize_name(word: &str) -> String {
    word.trim().to_lowercase().replace(['_', ' '], "-")
}

/// The path that a key names. If the key names a kind of disturbance that the scene lacks, the path is one
/// past the end of the list, and that kind is returned too.
pub fn resolve(root: &Item, key: &str) -> Result<(TomlPath, Option<DisturbanceKind>), EditError> {
    walk(root, key, &mut |_| {})
}

/// A key in its canonical spelling: `Controller.PD.max-torque` is `controller.pd.max_torque`.
pub fn canonicalize(root: &Item, key: &str) -> Option<Key> {
    let mut parts = Vec::new();
    walk(root, key, &mut |part| parts.push(part.to_owned())).ok()?;
    Some(parts.join(".").into())
}

/// As [`resolve`], and passes each part of the key to `visit` in its canonical spelling.
fn walk(root: &Item, key: &str, visit: &mut dyn FnMut(&str)) -> Result<(TomlPath, Option<DisturbanceKind>), EditError> {
    let mut toml_path = TomlPath::default();
    let mut rest = key.trim();
    let mut new_kind = None;
    loop {
        let (head, tail) = split(rest);
        if head.is_empty() || toml_path.0.len() > MAX_DEPTH {
            return Err(EditError::NotAKey(key.to_owned()));
        }
        let table_name = toml_path.0.last().map_or("", PathSegment::name);
        let is_user_table = shape::is_user_table(table_name);
        let head = &*if is_user_table { head.to_owned() } else { canonical_key(table_name, head) };
        toml_path = toml_path.key(head);
        visit(head);
        let Some(tail) = tail else { return Ok((toml_path, new_kind)) };
        rest = tail;
        if is_user_table || !Shape::scene().find(head).is_some_and(Shape::is_list) {
            continue;
        }
        let names: Vec<_> = toml_path.find(root).into_iter().flat_map(entries).map(entry_name).collect();
        // An entry's name may contain dots, so the longest matching name is taken.
        let named = |is_same: fn(&str, &str) -> bool| {
            let fits =
                |(index, name): (usize, &Option<String>)| Some((index, after_name(rest, name.as_deref()?, is_same)?));
            names.iter().enumerate().filter_map(fits).min_by_key(|(_, tail)| tail.map_or(0, str::len))
        };
        let (word, tail) = split(rest);
        let numbered = word.parse().ok().filter(|index| *index < names.len());
        let (index, tail) = match (named(str::eq).or_else(|| named(str::eq_ignore_ascii_case)), numbered) {
            (Some(found), _) => {
                visit(names[found.0].as_deref().unwrap_or_default());
                found
            }
            (None, Some(index)) => {
                visit(word);
                (index, tail)
            }
            (None, None) => {
                new_kind = DisturbanceKind::ALL
                    .iter()
                    .copied()
                    .find(|kind| head == "disturbance" && kind.name() == normalize_name(word));
                if new_kind.is_none() {
                    return Err(no_such_entry(head, word, &names));
                }
                visit(&normalize_name(word));
                (names.len(), tail)
            }
        };
        toml_path = toml_path.entry(index);
        let Some(tail) = tail else { return Ok((toml_path, new_kind)) };
        rest = tail;
    }
}

fn split(key: &str) -> (&str, Option<&str>) {
    key.split_once('.').map_or((key, None), |(head, tail)| (head, Some(tail)))
}

/// What follows `name` in `key`, if the key starts with that whole name.
fn after_name<'a>(key: &'a str, name: &str, is_same: fn(&str, &str) -> bool) -> Option<Option<&'a str>> {
    let (_, rest) = key.split_at_checked(name.len()).filter(|(start, _)| is_same(start, name))?;
    if rest.is_empty() { Some(None) } else { rest.strip_prefix('.').map(Some) }
}

fn no_such_entry(list: &str, wanted: &str, names: &[Option<String>]) -> EditError {
    let known = names.iter().enumerate().map(|(index, name)| name.clone().unwrap_or(index.to_string()));
    EditError::NoSuchEntry { list: list.to_owned(), wanted: wanted.to_owned(), known: known.collect() }
}
