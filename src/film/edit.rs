//! Edits of a film's text that leave its comments as the user wrote them.

use std::path::Path;

use toml_edit::{ArrayOfTables, DocumentMut, InlineTable, Item, Table, TableLike, Value as Toml};

use super::{Film, FilmFile, SceneRecipe, keys};
use crate::host;
use crate::quantity::Key;
use crate::scene::{EditError, Editor, LinkError, LinkedFile, Scene, SceneError, builtin, linked_path};

#[derive(Debug, thiserror::Error)]
pub enum FilmEditError {
    #[error("the film has no `{0}`")]
    NoSuchTable(Key),
    #[error("it must be written as key=value")]
    NoValue,
    #[error("the film has no shots")]
    NoShots,
    #[error("{}", .0.explanation())]
    Invalid(#[from] SceneError),
    #[error(transparent)]
    Scene(#[from] EditError),
    #[error(transparent)]
    Link(#[from] LinkError),
}

/// A scene as it stands, in a form that does not depend on its own file or folder.
pub struct SceneSnapshot {
    /// The name of the built-in scene or the file that it began as.
    name: String,
    editor: Editor,
}

impl SceneSnapshot {
    /// `editor` holds the text of `scene`, with any changes to its view.
    pub fn new(scene: &Scene, mut editor: Editor) -> Result<Self, FilmEditError> {
        scene.embed_scripts(&mut editor)?;
        for link in scene.linked_files() {
            if editor.get(&link.key).is_some() {
                editor.overwrite(&link.key, &*host::files::absolute_path(&link.path).to_string_lossy())?;
            }
        }
        let name = Path::new(&scene.file.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self { name, editor })
    }
}

/// A film's TOML document, which is changed by dotted keys such as `shot.2.length`.
#[derive(Clone)]
pub struct FilmEditor {
    document: DocumentMut,
}

impl FilmEditor {
    pub fn new(file: &FilmFile) -> Result<Self, SceneError> {
        let mut document = file.document()?;
        for list in [keys::SHOTS, keys::SCENES] {
            if let Some(item) = document.get_mut(list).filter(|item| item.is_array()) {
                *item = std::mem::take(item).into_array_of_tables().map_or(Item::None, Item::from);
            }
        }
        Ok(Self { document })
    }

    pub fn text(&self) -> String {
        self.document.to_string()
    }

    /// The item at a dotted key. An entry of a list is named by its index.
    fn item(&mut self, key: &Key) -> Option<&mut Item> {
        key.split('.').filter(|part| !part.is_empty()).try_fold(self.document.as_item_mut(), |item, part| {
            match part.parse::<usize>() {
                Ok(index) => item.get_mut(index),
                Err(_) => item.as_table_like_mut()?.get_mut(part),
            }
        })
    }

    pub fn table(&mut self, key: &Key) -> Result<&mut dyn TableLike, FilmEditError> {
        if *key == keys::FILM_TABLE {
            self.document.entry(keys::FILM_TABLE).or_insert(toml_edit::table());
        }
        self.item(key).and_then(Item::as_table_like_mut).ok_or_else(|| FilmEditError::NoSuchTable(key.clone()))
    }

    pub fn set(&mut self, key: &Key, value: impl Into<Toml>) -> Result<(), FilmEditError> {
        let (table, mut value) = (self.table(&key.parent())?, value.into());
        value.decor_mut().clear();
        match table.get_mut(key.last()).and_then(Item::as_value_mut) {
            Some(old) => {
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            None => _ = table.insert(key.last(), value.into()),
        }
        Ok(())
    }

    /// Applies `key=value`, where a value that is not valid TOML is taken as a string.
    pub fn assign(&mut self, change: &str) -> Result<(), FilmEditError> {
        let (key, value) = change.split_once('=').ok_or(FilmEditError::NoValue)?;
        self.set(&key.trim().into(), value.trim().parse().unwrap_or_else(|_| Toml::from(value.trim())))
    }

    /// Removes a key, a table, or an entry of a shot's list.
    pub fn remove(&mut self, key: &Key) {
        match (self.item(&key.parent()), key.last().parse::<usize>()) {
            (Some(Item::ArrayOfTables(list)), Ok(index)) if index < list.len() => _ = list.remove(index),
            (Some(Item::Value(Toml::Array(list))), Ok(index)) if index < list.len() => _ = list.remove(index),
            (Some(parent), _) => _ = parent.as_table_like_mut().map(|table| table.remove(key.last())),
            (None, _) => {}
        }
    }

    /// Adds an entry to a list in a shot, such as its labels.
    pub fn push(&mut self, list: &Key, entry: InlineTable) -> Result<(), FilmEditError> {
        match self.item(list) {
            Some(Item::ArrayOfTables(entries)) => entries.push(entry.into_table()),
            Some(Item::Value(Toml::Array(entries))) => {
                entries.push(entry);
                entries.iter_mut().for_each(|entry| entry.decor_mut().set_prefix("\n    "));
                entries.set_trailing_comma(true);
                entries.set_trailing("\n");
            }
            _ => self.set(list, toml_edit::Array::from_iter([entry]))?,
        }
        Ok(())
    }

    fn list(&mut self, name: &str) -> &mut ArrayOfTables {
        let item = self.document.entry(name).or_insert(Item::None);
        if !item.is_array_of_tables() {
            *item = toml_edit::array();
        }
        item.as_array_of_tables_mut().expect("it has just been made one")
    }

    /// Takes a shot's keyframes out of it.
    pub fn take_keyframes(&mut self, shot: &Key) -> Vec<InlineTable> {
        let list = self.table(shot).ok().and_then(|shot| shot.remove(keys::KEYFRAMES)?.into_value().ok());
        let entries = list.iter().filter_map(Toml::as_array).flatten();
        entries.filter_map(|entry| entry.as_inline_table().cloned()).collect()
    }

    /// Adds an empty shot at the end, and returns its key.
    pub fn push_shot(&mut self) -> Key {
        let shots = self.list(keys::SHOTS);
        shots.push(Table::new());
        Key::from(keys::SHOTS).entry(shots.len() - 1)
    }

    /// Keeps the shots whose indices are in `order`, in that order. A shot that has inherited its scene keeps that
    /// scene. `film` is this text as it was read, and shots that were pushed since then name their own scenes.
    pub fn rearrange(&mut self, film: &Film, order: &[usize]) {
        let old: Vec<_> = self.list(keys::SHOTS).iter().cloned().collect();
        let recipe = |index: usize| film.shots.get(index).map(|shot| &shot.panes[0].recipe);
        let mut shots = ArrayOfTables::new();
        let mut previous = None;
        for &index in order.iter().filter(|index| **index < old.len()) {
            let mut shot = old[index].clone();
            let inherits_the_same = previous.is_some() && previous == index.checked_sub(1).and_then(recipe);
            if let Some(own) = recipe(index).filter(|_| !inherits_the_same && !shot.contains_key(keys::SCENE.key)) {
                write_recipe(&mut shot, own);
            }
            previous = recipe(index);
            shots.push(shot);
        }
        *self.list(keys::SHOTS) = shots;
        self.drop_unused_scenes();
        forget_positions(self.document.as_item_mut());
    }

    /// Has a shot name its own scene, so that a change to the shot before it does not reach it.
    pub fn detach(&mut self, film: &Film, index: usize) {
        if let Some((table, shot)) = self.list(keys::SHOTS).get_mut(index).zip(film.shots.get(index))
            && !table.contains_key(keys::SCENE.key)
        {
            write_recipe(table, &shot.panes[0].recipe);
        }
    }

    /// Writes the `scene` and `set` that give `snapshot` into `table`. It is told as changes to a built-in scene or to
    /// a `[[scene]]` if it can be, and otherwise becomes a new `[[scene]]`.
    pub fn write_scene(&mut self, table: &Key, snapshot: &SceneSnapshot) -> Result<(), FilmEditError> {
        let recipe = self.recipe_for(snapshot);
        self.table(table).map(|table| write_recipe(table, &recipe))
    }

    fn recipe_for(&mut self, SceneSnapshot { name, editor }: &SceneSnapshot) -> SceneRecipe {
        let stem = format!(
            "my-{}",
            name.replace(|c: char| c.is_control() || c == '=', "").chars().take(60).collect::<String>().trim()
        );
        let embedded = self.embedded();
        let related = embedded.iter().rev().filter(|(other, _)| other.starts_with(&stem)).take(1).cloned();
        let built_in = builtin::find(name).filter(|file| embedded.iter().all(|(other, _)| *other != file.name));
        let as_changes = |(name, text): (String, String)| {
            let base = crate::scene::SceneFile::unsaved(&name, &text).editor().ok()?;
            let changes = base.changes_to(editor)?.into_iter().map(|(key, value)| (key, value.to_string()));
            Some(SceneRecipe { name, changes: changes.collect() })
        };
        let mut bases = related.chain(built_in.map(|file| (file.name, file.text)));
        bases.find_map(as_changes).unwrap_or_else(|| self.embed(&stem, editor))
    }

    /// The name and the text of each `[[scene]]`.
    fn embedded(&self) -> Vec<(String, String)> {
        let tables = self.document.get(keys::SCENES).and_then(Item::as_array_of_tables).into_iter().flatten();
        let text = |table: &Table, key: &str| Some(table.get(key)?.as_str()?.to_owned());
        tables.filter_map(|table| text(table, keys::SCENE_NAME.key).zip(text(table, keys::SCENE_TEXT.key))).collect()
    }

    fn embed(&mut self, stem: &str, scene: &Editor) -> SceneRecipe {
        let (embedded, text) = (self.embedded(), scene.text());
        let name =
            embedded.iter().find(|(_, other)| *other == text).map(|(name, _)| name.clone()).unwrap_or_else(|| {
                let mut names = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
                let name = names.find(|name| embedded.iter().all(|(other, _)| other != name)).unwrap_or_default();
                self.list(keys::SCENES)
                    .push(Table::from_iter([(keys::SCENE_NAME.key, &name), (keys::SCENE_TEXT.key, &text)]));
                name
            });
        SceneRecipe { name, changes: Vec::new() }
    }

    /// Gives a shot, or with `side` 1 the view beside it, a `[[scene]]` that has this text.
    pub(super) fn embed_scene(&mut self, index: usize, side: usize, scene: &Editor) -> Result<(), FilmEditError> {
        let shot = Key::from(keys::SHOTS).entry(index);
        let table = if side == 0 { shot } else { shot.entry(keys::BESIDE) };
        // A view that only changes the camera must go on following the shot's scene.
        if side == 0 || [keys::SCENE.key, keys::SET].iter().any(|key| self.item(&table.entry(key)).is_some()) {
            let recipe = self.embed("scene", scene);
            write_recipe(self.table(&table)?, &recipe);
        }
        Ok(())
    }

    /// Each table that may name a scene: the shots, and the views beside them.
    fn pane_keys(&mut self) -> Vec<Key> {
        let shots = (0..self.list(keys::SHOTS).len()).map(|index| Key::from(keys::SHOTS).entry(index));
        shots.flat_map(|shot| [shot.entry(keys::BESIDE), shot]).collect()
    }

    fn text_at(&mut self, key: &Key) -> Option<String> {
        self.item(key)?.as_str().map(str::to_owned)
    }

    pub fn drop_unused_scenes(&mut self) {
        let used: Vec<_> =
            self.pane_keys().iter().filter_map(|pane| self.text_at(&pane.child_for(&keys::SCENE))).collect();
        let name = |table: &Table| table.get(keys::SCENE_NAME.key).and_then(Item::as_str).map(str::to_owned);
        self.list(keys::SCENES).retain(|table| name(table).is_some_and(|name| used.contains(&name)));
    }

    /// Rewrites the paths of the voice and of the scene files, for a copy of `film` that is saved at `destination`.
    pub fn rewrite_paths(&mut self, film: &Film, destination: &Path) -> Result<(), FilmEditError> {
        let embedded = self.embedded();
        let voice = Key::from(keys::FILM_TABLE).child_for(&keys::VOICE);
        for key in self.pane_keys().iter().map(|pane| pane.child_for(&keys::SCENE)).chain([voice]) {
            let Some(written) = self.text_at(&key) else { continue };
            let path = linked_path(&film.file.folder, &written);
            if host::is_file(&path) && embedded.iter().all(|(name, _)| *name != written) {
                self.set(&key, LinkedFile { key: key.to_string(), path }.relative_to(destination, &written))?;
            }
        }
        Ok(())
    }
}

fn write_recipe(table: &mut dyn TableLike, SceneRecipe { name, changes }: &SceneRecipe) {
    table.insert(keys::SCENE.key, toml_edit::value(name));
    let parsed = changes.iter().filter_map(|(key, value)| Some((&**key, value.parse::<Toml>().ok()?)));
    match InlineTable::from_iter(parsed) {
        set if set.is_empty() => table.remove(keys::SET),
        set => table.insert(keys::SET, toml_edit::value(set)),
    };
}

/// A parsed table remembers its line, and would be written there whatever its place in a list.
fn forget_positions(item: &mut Item) {
    let forget = |table: &mut Table| {
        table.set_position(None);
        table.iter_mut().for_each(|(_, inner)| forget_positions(inner));
    };
    match item {
        Item::Table(table) => forget(table),
        Item::ArrayOfTables(tables) => tables.iter_mut().for_each(forget),
        _ => {}
    }
}
