//! The files that a scene refers to: reloading them when they change, and saving scripts to them.

use std::path::Path;

use super::{Lab, LabError};
use crate::control::script::ScriptOrigin;
use crate::export::PendingFile;
use crate::host::files;
use crate::quantity::KeySegment;
use crate::scene::{Controller, Editor, real_path};

impl Lab {
    pub(super) fn reload_changed_references(&mut self) {
        let file = self.document.file().clone();
        let mut changed = None;
        for link in self.document.scene.linked_files() {
            let Some(stamp) = files::stamp(&link.path) else { continue };
            if self.files.referenced_file_stamps.insert(link.path.clone(), stamp).is_some_and(|known| known != stamp) {
                changed = Some(link.path);
            }
        }
        let Some(path) = changed else { return };
        // The scene read here is only held to keep its files cached while the current text is parsed again.
        self.read_in_background(
            &path.clone(),
            move || file.read(),
            move |lab, held| {
                let old = lab.document.scene.clone();
                lab.files.referenced_file_error = held.and_then(|_held| lab.document.refresh()).err();
                if lab.files.referenced_file_error.is_none() {
                    lab.on_scene_changed(&old, true);
                    lab.notify(format!("Reloaded {}", path.display()));
                    lab.load_hull();
                }
            },
        );
    }

    /// The file that edits to a controller's script are saved to, if any. There is none if the scene was opened with
    /// both a path and inline source: otherwise, saving a stranger's scene could write their text to a file of their
    /// choosing. There is also none if the scene refers to that file more than once.
    pub fn script_path<'a>(&self, controller: &'a Controller) -> Option<&'a Path> {
        let ScriptOrigin::File(path) = &controller.script()?.origin else { return None };
        let opened = &self.document.as_opened.setup;
        let was_loaded_from_file = opened.controllers.iter().any(|first| {
            first.script().is_some_and(|program| program.origin == ScriptOrigin::File(path.clone()))
                && !opened.setting(&first.table().child(KeySegment::Source)).is_some_and(|source| source.is_stated)
        });
        let reference_count = self.document.scene.linked_files().iter().filter(|link| link.path == *path).count();
        (was_loaded_from_file && reference_count == 1).then_some(path)
    }

    /// Writes edited scripts to their files, and makes each path relative to the scene's new location, `scene_path`.
    pub(super) fn save_referenced_files(&self, editor: &mut Editor, scene_path: &Path) -> Result<(), LabError> {
        let scene = &self.document.scene;
        let is_same_path = scene.file.path.as_deref().is_some_and(|old| real_path(old) == real_path(scene_path));
        for controller in scene.setup.controllers.iter().filter(|_| is_same_path) {
            let key = controller.table().child(KeySegment::Source);
            if let Some((path, program)) = self.script_path(controller).zip(controller.script())
                && editor.get(&key).is_some()
            {
                PendingFile::save(path, program.source.as_bytes())?;
                editor.remove(&key);
            }
        }
        Ok(scene.rewrite_paths(editor, scene_path)?)
    }
}
