//! Keeps the values that name a key or a list's entry in step with what they name.

use toml_edit::{Array, InlineTable, Item, Value as Toml};

use super::{EditError, Editor, replace};
use crate::quantity::{Param, Referent};
use crate::scene::key::{TomlPath, entries};
use crate::scene::table::index_of_name;
use crate::scene::{Shape, catalogue};

/// A key in the document whose value names something.
pub(super) struct Reference {
    pub table: TomlPath,
    pub param: &'static Param,
    /// Whether `table` is an entry of a list.
    is_in_entry: bool,
}

impl Reference {
    pub fn toml_path(&self) -> TomlPath {
        self.table.key(self.param.key)
    }
}

fn find_references(table: &Item, toml_path: &TomlPath, shape: &Shape, found: &mut Vec<Reference>) {
    for (key, item) in table.as_table_like().into_iter().flat_map(|table| table.iter()) {
        if let Some(param) = catalogue::referring_param(shape.name, key) {
            found.push(Reference { table: toml_path.clone(), param, is_in_entry: shape.is_list() });
        } else if let Some(inner) = shape.inner(key) {
            find_references(item, &toml_path.key(key), inner, found);
            for (index, entry) in entries(item).enumerate() {
                find_references(entry, &toml_path.key(key).entry(index), inner, found);
            }
        }
    }
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Editor {
    /// Every reference, last first, so that removing an entry leaves the paths of those that follow valid.
    pub(super) fn references(&self) -> impl Iterator<Item = Reference> + use<> {
        let mut found = Vec::new();
        find_references(self.root(), &TomlPath::default(), Shape::scene(), &mut found);
        found.into_iter().rev()
    }

    /// The references to the entry of a top-level list whose key is `table`, such as `target.relay`.
    pub(super) fn references_to_entry(&self, table: &str) -> Vec<Reference> {
        let (list, name) = table.split_once('.').unwrap_or_default();
        let names = self.entry_names(list);
        let is_its_name =
            |word: &str| word == name || index_of_name(word, &[name]).is_ok() && names.iter().all(|it| it != word);
        let names_it = |it: &Reference| {
            matches!(it.param.referent, Some(Referent::Entry(named)) if named == list)
                && it.toml_path().find(self.root()).and_then(Item::as_str).is_some_and(is_its_name)
        };
        self.references().filter(names_it).collect()
    }

    /// Sets the `name` of the entry whose key is `table`, and updates the values that name that entry.
    pub(super) fn set_entry_name(&mut self, table: &str, name: &str) -> Result<(), EditError> {
        for reference in self.references_to_entry(table) {
            self.item_or_insert(&reference.toml_path()).into_iter().for_each(|slot| replace(slot, name.into()));
        }
        self.set(&format!("{table}.name"), name).map(drop)
    }

    /// Renames each reference to a key, or drops it if `new_key` gives `None`.
    pub(super) fn rewrite_references(&mut self, new_key: impl Fn(&str) -> Option<String>) {
        self.rewrite_event_changes(|key, value| Some((new_key(key)?, value.clone())));
        for reference in self.references() {
            let is_lasting = match reference.param.referent {
                Some(Referent::Key) => false,
                Some(Referent::LastingKey) => true,
                _ => continue,
            };
            let new_key = |key: &str| new_key(key).or_else(|| is_lasting.then(|| key.to_owned()));
            let toml_path = &reference.toml_path();
            self.rewrite_key_list(toml_path, new_key);
            self.rewrite_key(toml_path, if reference.is_in_entry { &reference.table } else { toml_path }, new_key);
        }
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

#[cfg(test)]
mod tests {
    use super::Editor;
    use crate::scene::Scene;

    const SCENE: &str = "spacecraft.inertia = 10
        orbit = {}
        target = [{ name = 'site' }]
        keep_out = [{ name = 'glare', direction = 'Site' }]
        reference = { kind = 'modes', mode = [{ kind = 'align', primary.at = 'site', when.visible = 'site' }, {}] }
        controller = [{ law = 'pd' }, { law = 'pid' }]
        goal = [{ controller = 'PD', path = 1 }, { keep_out = 'glare' }]
        vary = [{ key = 'controller.pd.k1', kind = 'normal', sigma = 1 }, { key = 'controller.pd.k2', kind = 'normal', sigma = 1 }]
        view = { locus = 'controller.pd.k1', pinned = ['controller.pd.k1', 'time.step'] }
        tune.keys = ['controller.pd.k1']
        assignment.keys = ['controller.pd.k1']";

    fn edited(edit: impl FnOnce(&mut Editor, &Scene)) -> Scene {
        let scene = Scene::parse(SCENE).unwrap();
        let mut editor = scene.file.editor().unwrap();
        edit(&mut editor, &scene);
        Scene::parse(&editor.text()).unwrap()
    }

    #[test]
    fn whatever_names_an_entry_follows_it_when_it_is_renamed() {
        for (table, count) in [("target.site", 4), ("keep_out.glare", 2), ("controller.pd", 8)] {
            let scene = edited(|editor, scene| editor.rename_entry(&scene.setup, table, "renamed").unwrap());
            assert_eq!(scene.file.text.matches("renamed").count(), count, "{}", scene.file.text);
        }
    }

    #[test]
    fn whatever_names_a_controller_goes_with_it_except_a_graded_key() {
        let scene = edited(|editor, _| editor.remove_table("controller.pd"));
        assert_eq!(
            [scene.goals.len(), scene.varied.len(), scene.view.pinned.len(), scene.tune.keys.len()],
            [1, 0, 1, 0]
        );
        assert!(scene.view.locus.is_empty());
        assert_eq!(scene.assignment.keys, ["controller.pd.k1"]);
    }

    #[test]
    fn attitude_files_are_found_in_every_table_that_can_name_one() {
        let text = "reference.mode = [{}, { path = 'a' }]
            controller = [{ path = 'b', params.path = 'c' }, { reference.path = 'd' }]
            goal = [{ path = '1 deg' }]";
        let tables = Editor::new(text).unwrap().attitude_file_tables();
        assert_eq!(tables, ["controller.1.reference", "controller.0", "reference.mode.1"]);
    }
}
