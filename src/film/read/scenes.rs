//! Finds and reads the scenes that a film's shots name. Shots that name the same scene share it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use toml_edit::Item;

use super::keys;
use crate::film::{Film, SceneRecipe};
use crate::host;
use crate::quantity::Key;
use crate::scene::reading::Table;
use crate::scene::{Change, Diagnostic, Scene, SceneError, SceneFile, builtin, linked_path, spelling_hint};
use crate::text::excerpt;

/// The limit on the text of all of a film's distinct scenes together.
const MAX_TOTAL_BYTES: usize = 32 << 20;
/// The most keys that one shot's scene may have changed.
const MAX_CHANGES: usize = 256;

pub struct SceneLibrary<'a> {
    folder: &'a Path,
    /// The text of each `[[scene]]`, by name.
    embedded: HashMap<String, String>,
    /// The scenes that have been read, by name and text.
    known: HashMap<(String, String), Arc<Scene>>,
    bytes_read: usize,
}

impl<'a> SceneLibrary<'a> {
    pub fn new(tables: Vec<Table>, folder: &'a Path, earlier: Option<&Film>) -> Self {
        let mut embedded = HashMap::new();
        for mut table in tables {
            table.require(&keys::SCENE_NAME, "\"mine\"");
            table.require(&keys::SCENE_TEXT, "'''the text of a scene'''");
            let name = table.name(&keys::SCENE_NAME, "scene");
            if embedded.insert(name.clone(), table.text(&keys::SCENE_TEXT, "")).is_some() {
                table.error(&keys::SCENE_NAME, Diagnostic::new(format!("cannot be \"{name}\" a second time")));
            }
        }
        let panes = earlier.filter(|film| film.file.folder == folder).into_iter().flat_map(|film| &film.shots);
        let scenes = panes.flat_map(|shot| &shot.panes).flat_map(|pane| [&pane.scene, &pane.origin]);
        // A file that a scene names may have changed since.
        let known = scenes.filter(|scene| scene.linked_files().is_empty());
        let known = known.map(|scene| ((scene.file.name.clone(), scene.file.text.clone()), scene.clone())).collect();
        Self { folder, embedded, known, bytes_read: 0 }
    }

    /// Reads a table's `scene` and `set`, on top of the scene that it inherits. Returns them with the scene, first as
    /// named and then as changed.
    pub fn read(&mut self, table: &mut Table, inherited: &SceneRecipe) -> Option<(SceneRecipe, [Arc<Scene>; 2])> {
        let name = table.text(&keys::SCENE, &inherited.name);
        let changes = if table.has(&keys::SCENE) { Vec::new() } else { inherited.changes.clone() };
        let mut recipe = SceneRecipe { name, changes };
        let mut set = table.table(keys::SET);
        set.entries().into_iter().for_each(|(name, item)| add_changes(&name.into(), item, &mut recipe.changes));
        set.ignore_unknown_keys();
        let fail = |diagnostic| table.error(&keys::SCENE, diagnostic);
        let file = self.find(&recipe.name).map_err(fail).ok()?;
        let origin = self.parse(file, &[]).map_err(|error| fail(in_scene(&error))).ok()?;
        let at_set = |error: SceneError| {
            set.push_error(Diagnostic::new(format!("in `{}`, {error}", set.dotted_key)).at(set.toml_path.clone()))
        };
        let scene = self.parse(origin.file.clone(), &recipe.changes).map_err(at_set).ok()?;
        Some((recipe, [origin, scene]))
    }

    fn find(&self, name: &str) -> Result<SceneFile, Diagnostic> {
        let in_folder = |file: SceneFile| SceneFile { folder: self.folder.to_owned(), ..file };
        let path = linked_path(self.folder, name);
        if name.is_empty() {
            Err(Diagnostic::new("is missing").help(format!("add `scene = \"{}\"`, say", builtin::default_name())))
        } else if let Some(text) = self.embedded.get(name) {
            Ok(in_folder(SceneFile::unsaved(name, text)))
        } else if host::is_file(&path) {
            SceneFile::open(&path).map_err(|error| in_scene(&error))
        } else {
            builtin::find(name).map(in_folder).ok_or_else(|| {
                let names: Vec<_> = builtin::names().collect();
                let message = format!("is \"{}\", and there is no such file or built-in scene", excerpt(name));
                let hint = Some(spelling_hint(name, &names)).filter(|hint| hint.ends_with('?'));
                Diagnostic::new(message).help(hint.unwrap_or("keep a scene's file with the film".to_owned()))
            })
        }
    }

    fn parse(&mut self, file: SceneFile, changes: &[(Key, String)]) -> Result<Arc<Scene>, SceneError> {
        let refuse = |message: String| Err(Diagnostic::new(message).in_source(file.name.clone()));
        if changes.len() > MAX_CHANGES {
            return refuse(format!("a shot may change at most {MAX_CHANGES} keys"));
        }
        let change = |(key, value): &(Key, String)| Change {
            assignment: format!("{key}={value}"),
            source: excerpt(&format!("{key} = {value}")),
        };
        let changes: Vec<_> = changes.iter().map(change).collect();
        let text = if changes.is_empty() { file.text.clone() } else { file.apply(&changes)?.0.text() };
        let identity = (file.name.clone(), text);
        if let Some(scene) = self.known.get(&identity) {
            return Ok(scene.clone());
        }
        self.bytes_read += identity.1.len();
        if self.bytes_read > MAX_TOTAL_BYTES {
            return refuse(format!("a film's scenes may have at most {} MiB in all", MAX_TOTAL_BYTES >> 20));
        }
        let scene = Arc::new(Scene { warnings: Vec::new(), ..file.read_changed(&changes)? });
        self.known.insert(identity, scene.clone());
        Ok(scene)
    }
}

fn in_scene(error: &SceneError) -> Diagnostic {
    Diagnostic::new(format!("names a scene that cannot be read: {error}"))
}

/// Adds the keys under `item`. A table in braces is one value, and replaces the scene's table.
fn add_changes(key: &Key, item: &Item, changes: &mut Vec<(Key, String)>) {
    if let Some(table) = item.as_table_like().filter(|table| item.is_table() || table.is_dotted()) {
        table.iter().for_each(|(name, inner)| add_changes(&key.entry(name), inner, changes));
    } else if let Ok(mut value) = item.clone().into_value()
        && changes.len() <= MAX_CHANGES
    {
        value.decor_mut().clear();
        changes.retain(|(earlier, _)| earlier != key);
        changes.push((key.clone(), value.to_string()));
    }
}
