//! Keeps the places that name a key in step with it: events, `[[vary]]`, the view, `[tune]` and `[assignment]`.

use toml_edit::{Array, InlineTable, Item, Value as Toml};

use super::{Editor, replace};
use crate::scene::key::TomlPath;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Editor {
    /// Renames each reference to a key, or drops it if `new_key` gives `None`.
    pub(super) fn rewrite_references(&mut self, new_key: impl Fn(&str) -> Option<String>) {
        self.rewrite_event_changes(|key, value| Some((new_key(key)?, value.clone())));
        let root = TomlPath::default();
        for entry in (0..self.count("vary")).rev() {
            let table = root.key("vary").entry(entry);
            self.rewrite_key(&table.key("key"), &table, &new_key);
        }
        let locus = root.key("view").key("locus");
        self.rewrite_key(&locus, &locus, &new_key);
        self.rewrite_key_list(&root.key("view").key("pinned"), &new_key);
        self.rewrite_key_list(&root.key("tune").key("keys"), &new_key);
        // A graded key is never dropped, since the student may put its controller back.
        self.rewrite_key_list(&root.key("assignment").key("keys"), |key| new_key(key).or_else(|| Some(key.to_owned())));
    }

    /// Replaces each key and value that an event sets, or drops them if `rewrite` gives `None`. An event that is left
    /// empty is removed.
    pub(super) fn rewrite_event_changes(&mut self, rewrite: impl Fn(&str, &Toml) -> Option<(String, Toml)>) {
        for entry in (0..self.count("event")).rev() {
            let toml_path = TomlPath::default().key("event").entry(entry);
            let Some(set) = toml_path.key("set").find(self.root()).and_then(Item::as_table_like) else { continue };
            let join = |path: Vec<&toml_edit::Key>| path.iter().map(|key| key.get()).collect::<Vec<_>>().join(".");
            let old: Vec<_> = set.get_values().into_iter().map(|(path, value)| (join(path), value.clone())).collect();
            let new: Vec<_> = old.iter().filter_map(|(key, value)| rewrite(key, value)).collect();
            let as_text = |(key, value): &(String, Toml)| (key.clone(), value.to_string());
            if old.iter().map(as_text).eq(new.iter().map(as_text)) {
                continue;
            }
            let mut new: InlineTable = new.into_iter().collect();
            new.fmt();
            if new.is_empty() && ["kick", "capture"].iter().all(|key| toml_path.key(key).find(self.root()).is_none()) {
                self.remove_at(&toml_path);
            } else if let Some(slot) = self.item_or_insert(&toml_path.key("set")) {
                replace(slot, new.into());
            }
        }
    }

    /// Renames the key that the string at `toml_path` names. If the key has gone, `owner` is removed.
    fn rewrite_key(&mut self, toml_path: &TomlPath, owner: &TomlPath, new_key: impl Fn(&str) -> Option<String>) {
        let Some(old) = toml_path.find(self.root()).and_then(Item::as_str).map(str::to_owned) else { return };
        let Some(new) = new_key(&old) else { return self.remove_at(owner) };
        if let Some(slot) = self.item_or_insert(toml_path).filter(|_| new != old) {
            replace(slot, new.into());
        }
    }

    fn rewrite_key_list(&mut self, toml_path: &TomlPath, new_key: impl Fn(&str) -> Option<String>) {
        let Some(list) = toml_path.find(self.root()).and_then(Item::as_array) else { return };
        let old: Vec<_> = list.iter().filter_map(Toml::as_str).map(str::to_owned).collect();
        let new: Vec<_> = old.iter().filter_map(|key| new_key(key)).collect();
        if let Some(slot) = self.item_or_insert(toml_path).filter(|_| new != old) {
            replace(slot, new.into_iter().collect::<Array>().into());
        }
    }
}
