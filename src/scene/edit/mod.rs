//! Edits of a scene's text that leave its comments, order and units as the user wrote them.

#[cfg(feature = "gui")]
mod baseline;
#[cfg(feature = "gui")]
mod carry;
#[cfg(feature = "gui")]
mod clip;
mod differences;
mod error;
mod events;
mod formatting;
#[cfg(feature = "gui")]
mod hardware;
mod lists;
#[cfg(feature = "gui")]
mod metrics;
mod pointing;
mod references;
mod script;

use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, TomlError, Value as Toml};

pub use error::EditError;

use super::attitudes::CONVENTIONS;
use super::key::{self, PathSegment, TomlPath};
use super::shape::is_user_table;
use super::syntax::{Alias, canonicalize_keys, restore_aliases};
use super::{FormulaKey, Setting, Value};
use crate::quantity::Choice;

/// A scene's TOML document, which is read and changed by dotted keys.
#[derive(Clone)]
pub struct Editor {
    /// The document, with every key in its canonical spelling.
    document: DocumentMut,
    /// The aliases that the text used, such as `raan`, which [`Self::text`] writes back.
    aliases: Vec<Alias>,
}

impl Editor {
    pub(super) fn new(text: &str) -> Result<Self, TomlError> {
        let mut document: DocumentMut = text.parse()?;
        let aliases = canonicalize_keys(document.as_item_mut(), "");
        Ok(Self { document, aliases })
    }

    pub(super) fn root(&self) -> &Item {
        self.document.as_item()
    }

    pub fn text(&self) -> String {
        if self.aliases.is_empty() {
            return self.document.to_string();
        }
        let mut document = self.document.clone();
        restore_aliases(document.as_item_mut(), &self.aliases);
        document.to_string()
    }

    pub fn get(&self, key: &str) -> Option<&Item> {
        key::resolve(self.root(), key).ok()?.0.find(self.root())
    }

    /// A key's value without the comments and spaces around it. A table becomes an inline one.
    pub fn value(&self, key: &str) -> Option<Toml> {
        let mut value = self.get(key)?.clone().into_value().ok()?;
        value.decor_mut().clear();
        Some(value)
    }

    /// Applies `key=value`, where a value that is not valid TOML is taken as a string: `time.duration=2 min`.
    pub fn assign(&mut self, change: &str) -> Result<TomlPath, EditError> {
        let (key, value) = change.split_once('=').ok_or(EditError::NoValue)?;
        let unbracketed_list = || format!("[{value}]").parse().ok().filter(|_| value.contains(','));
        self.set(key, value.trim().parse().ok().or_else(unbracketed_list).unwrap_or_else(|| Toml::from(value.trim())))
    }

    /// Sets a dotted key, and returns its path in the document.
    pub fn set(&mut self, key: &str, value: impl Into<Toml>) -> Result<TomlPath, EditError> {
        let (toml_path, new_disturbance) = key::resolve(self.root(), key)?;
        if let Some(kind) = new_disturbance {
            self.push("disturbance", Table::from_iter([("kind", kind.name())]))?;
        }
        self.remove_conflicting(&toml_path);
        self.overwrite(key, value)
    }

    /// Writes a value without removing the keys that conflict with it, as [`Self::set`] would.
    pub fn overwrite(&mut self, key: &str, value: impl Into<Toml>) -> Result<TomlPath, EditError> {
        let (toml_path, _) = key::resolve(self.root(), key)?;
        let slot = self.item_or_insert(&toml_path).ok_or_else(|| EditError::InsideAValue(key.to_owned()))?;
        replace(slot, value.into());
        // The value may be a table, whose keys are canonicalised as a file's are.
        if !toml_path.0.iter().any(|segment| is_user_table(segment.name())) {
            canonicalize_keys(slot, toml_path.0.last().map_or("", PathSegment::name));
        }
        Ok(toml_path)
    }

    /// Writes an SI value in the unit and the form that the file has it in.
    pub fn write(&mut self, setting: &Setting, value: &Value) -> Result<(), EditError> {
        let key = setting.key();
        match formatting::to_toml(value, setting.param.unit, self.get(&key)) {
            Some(formatted) => self.set(&key, formatted).map(drop),
            None => {
                self.remove(&key);
                Ok(())
            }
        }
    }

    /// Restores a key to its value in `original`, or removes it if `original` lacks it.
    pub fn restore(&mut self, key: &str, original: &Self) -> Result<(), EditError> {
        match original.get(key).and_then(|item| item.clone().into_value().ok()) {
            Some(value) => self.set(key, value).map(drop),
            None => {
                self.remove(key);
                Ok(())
            }
        }
    }

    /// As [`Self::restore`], and also restores the keys of the orbit that this one has displaced.
    #[cfg(feature = "gui")]
    pub fn restore_with_displaced(&mut self, key: &str, original: &Self) -> Result<(), EditError> {
        self.restore(key, original)?;
        let displaced = key.strip_prefix("orbit.").filter(|_| original.get(key).is_none()).map(conflicting_orbit_keys);
        for other in displaced.into_iter().flatten().map(|other| format!("orbit.{other}")) {
            original.value(&other).map(|value| self.overwrite(&other, value)).transpose()?;
        }
        Ok(())
    }

    /// Removes a key, a table, or an entry of a list.
    pub fn remove(&mut self, key: &str) {
        if let Ok((toml_path, None)) = key::resolve(self.root(), key) {
            self.remove_at(&toml_path);
        }
    }

    /// Removes all of a table's keys but these.
    pub fn keep_only(&mut self, table: &str, kept: &[&str]) {
        let keys = self.get(table).and_then(Item::as_table_like).into_iter().flat_map(|table| table.iter());
        let unwanted: Vec<_> =
            keys.filter(|(key, _)| !kept.contains(key)).map(|(key, _)| format!("{table}.{key}")).collect();
        for key in unwanted {
            self.remove(&key);
        }
    }

    fn remove_at(&mut self, toml_path: &TomlPath) {
        let Some((last, parents)) = toml_path.0.split_last().filter(|_| toml_path.find(self.root()).is_some()) else {
            return;
        };
        match (self.item_or_insert(&TomlPath(parents.to_vec())), last) {
            (Some(Item::ArrayOfTables(list)), PathSegment::Entry(index)) => drop(list.remove(*index)),
            (Some(Item::Value(Toml::Array(list))), PathSegment::Entry(index)) => drop(list.remove(*index)),
            (Some(parent), PathSegment::Key(key)) => drop(parent.as_table_like_mut().map(|table| table.remove(key))),
            _ => {}
        }
    }

    /// Removes the keys that state the same thing as this one in another way, such as `altitude` for an orbit's `rate`.
    fn remove_conflicting(&mut self, toml_path: &TomlPath) {
        if let [table @ .., PathSegment::Key(key)] = &toml_path.0[..]
            && key == "script"
            && table.len() == 2
        {
            self.remove_at(&TomlPath(table.to_vec()).key("source"));
        }
        if let [table @ .., PathSegment::Key(key)] = &toml_path.0[..]
            && FormulaKey::NAMES.contains(&key.as_str())
            && let table = TomlPath(table.to_vec())
            && let Some(kind) = table.key("kind").find(self.root()).and_then(Item::as_str)
            && key::normalize_name(kind) == "formula"
        {
            let sequence = (key != "euler").then_some(&"sequence");
            for other in FormulaKey::NAMES.iter().filter(|other| **other != key.as_str()).chain(sequence) {
                self.remove_at(&table.key(other));
            }
        }
        for (depth, pair) in toml_path.0.windows(2).enumerate() {
            let [PathSegment::Key(table), PathSegment::Key(key)] = pair else { continue };
            let conflicting = match (table.as_str(), key.as_str()) {
                ("orbit", key) => conflicting_orbit_keys(key),
                ("attitude", "axis") => CONVENTIONS.to_vec(),
                ("attitude", key) if CONVENTIONS.contains(&key) => [&CONVENTIONS[..], &["angle", "unit"]].concat(),
                _ => continue,
            };
            for other in conflicting.into_iter().filter(|other| other != key) {
                let removed = TomlPath(toml_path.0[..=depth].to_vec()).key(other);
                // These two leave the other keys with no value at all, so nothing may go on naming them.
                if ["tle", "ltan"].contains(&key.as_str()) {
                    let gone = removed.to_key();
                    self.rewrite_references(|named| (gone != named).then(|| named.to_owned()));
                }
                self.remove_at(&removed);
            }
        }
    }

    /// The item at a path, creating any missing tables on the way.
    fn item_or_insert(&mut self, toml_path: &TomlPath) -> Option<&mut Item> {
        let mut item = self.document.as_item_mut();
        for (depth, segment) in toml_path.0.iter().enumerate() {
            if item.is_none() {
                *item = if depth == 1 { toml_edit::table() } else { InlineTable::new().into() };
            }
            item = match segment {
                PathSegment::Key(key) => item.get_mut(key)?,
                PathSegment::Entry(index) => item.get_mut(index)?,
            };
        }
        Some(item)
    }

    /// Adds an entry to a list of tables, and returns its index.
    pub fn push(&mut self, list: &str, entry: Table) -> Result<usize, EditError> {
        let (toml_path, _) = key::resolve(self.root(), list)?;
        // An inline table cannot hold entries with headings of their own.
        let parent = TomlPath(toml_path.0[..toml_path.0.len() - 1].to_vec());
        let has_headings = parent.find(self.root()).map_or(parent.0.len() == 1, Item::is_table);
        match self.item_or_insert(&toml_path) {
            Some(slot @ Item::None) if has_headings => *slot = ArrayOfTables::from_iter([entry]).into(),
            Some(slot @ Item::None) => *slot = toml_edit::Array::from_iter([entry.into_inline_table()]).into(),
            Some(Item::ArrayOfTables(list)) => list.push(entry),
            Some(Item::Value(Toml::Array(list))) => list.push(entry.into_inline_table()),
            _ => return Err(EditError::NotAList(list.to_owned())),
        }
        Ok(self.count(list) - 1)
    }

    fn count(&self, list: &str) -> usize {
        self.get(list).map_or(0, |list| key::entries(list).count())
    }
}

/// The keys of an orbit that state, in another way, what this one does.
fn conflicting_orbit_keys(key: &str) -> Vec<&'static str> {
    match key {
        "rate" | "altitude" | "semi_major_axis" => vec!["rate", "altitude", "semi_major_axis"],
        "ltan" => vec!["inclination", "node"],
        "tle" => [&super::params::ELEMENTS.map(|param| param.key)[..], &["body", "longitude", "j2", "ltan"]].concat(),
        _ => Vec::new(),
    }
}

/// Replaces an item. Keeps the comment that follows the old value, or the heading that the old table had.
fn replace(slot: &mut Item, mut value: Toml) {
    value.decor_mut().clear();
    match (&mut *slot, value) {
        (Item::Table(old), Toml::InlineTable(new)) => {
            old.clear();
            old.set_implicit(false);
            old.extend(new);
        }
        (old, mut new) => {
            if let Some(old) = old.as_value() {
                *new.decor_mut() = old.decor().clone();
            }
            *slot = new.into();
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::attitude::Vector;
    use crate::scene::{Scene, Value};

    #[test]
    fn a_value_is_written_in_the_unit_that_it_had() {
        let text = "[spacecraft]
            inertia = 10
            rate = { value = [1, 0, 0], unit = \"rpm\" }
            [orbit]
            altitude = \"400 km\" # As the station.
            [[controller]]
            law = \"pd\"\n";
        let scene = Scene::parse(text).unwrap();
        let mut editor = scene.file.editor().unwrap();
        let one_rev_per_second = Value::Vector(Vector::y() * std::f64::consts::TAU);
        for (key, value) in [("spacecraft.rate", one_rev_per_second), ("orbit.altitude", Value::Number(550e3))] {
            editor.write(scene.setup.settings.iter().find(|it| it.key() == key).unwrap(), &value).unwrap();
        }
        assert_eq!(editor.text(), text.replace("[1, 0, 0]", "[0, 60, 0]").replace("400 km", "550 km"));
    }

    #[test]
    fn an_edit_keeps_the_standard_name_of_an_orbital_element() {
        let text = "[spacecraft]
            inertia = 10
            [orbit]
            # Sun-synchronous.
            raan = \"30 deg\" # At dawn.
            anomaly = 1
            [[controller]]
            law = \"pd\"\n";
        let scene = Scene::parse(text).unwrap();
        let mut editor = scene.file.editor().unwrap();
        editor.write(scene.setup.setting("orbit.raan").unwrap(), &Value::Number(45f64.to_radians())).unwrap();
        assert_eq!(editor.text(), text.replace("30 deg", "45 deg"));
    }
}
