//! The keys at which two scene texts differ, whatever their layout and comments.

use std::collections::{BTreeMap, BTreeSet};

use toml_edit::Item;

use super::Editor;
use crate::quantity::Key;
use crate::scene::key::{entries, entry_name};

impl Editor {
    /// The keys that have another value in `other`, or that only one of the two has. Controllers are matched by name.
    pub fn differences(&self, other: &Self) -> BTreeSet<Key> {
        let [own, others] = [self, other].map(|editor| {
            let mut values = BTreeMap::new();
            flatten(editor.root(), Key::ROOT, &mut values);
            values
        });
        own.keys().chain(others.keys()).filter(|key| own.get(*key) != others.get(*key)).cloned().collect()
    }

    /// The assignments that turn this text into `other`: of single keys if that is enough, and otherwise of whole
    /// top-level tables. `None` if something must be removed.
    pub fn changes_to(&self, other: &Self) -> Option<Vec<(Key, toml_edit::Value)>> {
        let assign = |keys: BTreeSet<Key>| {
            let mut changed = self.clone();
            let change = |key: Key| {
                let value = other.value(&key)?;
                changed.set(&key, value.clone()).ok().map(|_| (key, value))
            };
            let changes = keys.into_iter().map(change).collect::<Option<Vec<_>>>()?;
            changed.differences(other).is_empty().then_some(changes)
        };
        let keys = self.differences(other);
        let tables = keys.iter().map(|key| key.split('.').next().unwrap_or_default().into()).collect();
        // `differences` ignores the controllers' order, and the folder of an attitude file.
        let names = |editor: &Self| editor.entry_names(Key::CONTROLLERS);
        let is_comparable = names(other).starts_with(&names(self)) && other.attitude_file_tables().is_empty();
        is_comparable.then(|| assign(keys).or_else(|| assign(tables))).flatten()
    }
}

fn flatten(item: &Item, key: &Key, values: &mut BTreeMap<Key, String>) {
    if let Some(table) = item.as_table_like().filter(|table| !table.is_empty()) {
        let is_controller = key.parent() == *Key::CONTROLLERS;
        for (name, inner) in table.iter().filter(|(name, _)| !(is_controller && *name == "name")) {
            // A dot inside a quoted key is part of its name, except in an event's `set`, where it separates keys.
            let is_quoted = name.contains('.') && !key.split('.').any(|part| part == "set");
            flatten(inner, &key.entry(if is_quoted { format!("{name:?}") } else { name.to_owned() }), values);
        }
    } else if item.get(0).is_some() && entries(item).all(Item::is_table_like) {
        let mut taken = BTreeSet::new();
        for (index, entry) in entries(item).enumerate() {
            let name = entry_name(entry).filter(|name| key == Key::CONTROLLERS && taken.insert(name.clone()));
            flatten(entry, &key.entry(name.unwrap_or_else(|| index.to_string())), values);
        }
    } else if let Some(path) = item.as_str().filter(|_| key.last() == "path") {
        // A copy in another folder writes the path to the same file differently.
        values.insert(key.clone(), path.rsplit(['/', '\\']).next().unwrap_or(path).to_owned());
    } else {
        values.insert(key.clone(), canonical_text(item));
    }
}

/// One spelling for each value: `40` is `40.0`.
fn canonical_text(item: &Item) -> String {
    if let Some(table) = item.as_table_like() {
        format!("{:?}", table.iter().map(|(name, inner)| (name, canonical_text(inner))).collect::<BTreeMap<_, _>>())
    } else if item.is_array() {
        format!("[{}]", entries(item).map(canonical_text).collect::<Vec<_>>().join(", "))
    } else if let Some(number) = item.as_float().or(item.as_integer().map(|integer| integer as f64)) {
        number.to_string()
    } else {
        item.as_str().map_or_else(
            || item.as_bool().map_or_else(|| item.to_string(), |flag| flag.to_string()),
            |text| format!("{text:?}"),
        )
    }
}
