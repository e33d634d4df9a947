//! The files that a scene names: watching them, and saving with them.

use std::path::Path;

use super::Lab;
use crate::control::script::Origin;
use crate::exchange::PendingFile;
use crate::scene::{Controller, Editor};
use crate::text::Stamp;

impl Lab {
    pub(super) fn watch_links(&mut self) {
        let (old, mut changed) = (self.document.scene.clone(), None);
        for link in old.links() {
            let Some(stamp) = Stamp::of(&link.path) else { continue };
            if self.files.link_stamps.insert(link.path.clone(), stamp).is_some_and(|known| known != stamp) {
                changed = Some(link.path);
            }
        }
        let Some(path) = changed else { return };
        self.files.broken_link = self.document.refresh().err();
        if self.files.broken_link.is_none() {
            self.scene_changed(&old, true);
            self.tell(format!("Reloaded {}", path.display()));
            self.load_hull();
        }
    }

    /// The file that an edit typed here belongs in. A scene that came with both a file and a text keeps both, so
    /// that saving someone else's scene never writes their text into a file of their choosing.
    pub fn script_home<'a>(&self, controller: &'a Controller) -> Option<&'a Path> {
        let Origin::File(path) = &controller.script()?.origin else { return None };
        let opened = &self.document.opened.setup;
        let came_from_it = opened.controllers.iter().any(|first| {
            first.script().is_some_and(|program| program.origin == Origin::File(path.clone()))
                && !opened.setting(&format!("{}.source", first.table())).is_some_and(|source| source.is_stated)
        });
        let sharers = self.document.scene.links().iter().filter(|link| link.path == *path).count();
        (came_from_it && sharers == 1).then_some(path)
    }

    /// Writes edited scripts to their own files, and makes each path start from the scene's new home.
    pub(super) fn save_links(&self, editor: &mut Editor, home: &Path) -> Result<(), String> {
        let scene = &self.document.scene;
        let is_same_home = scene.file.path.as_deref() == Some(home);
        for controller in scene.setup.controllers.iter().filter(|_| is_same_home) {
            let key = format!("{}.source", controller.table());
            if let Some((path, program)) = self.script_home(controller).zip(controller.script())
                && editor.get(&key).is_some()
            {
                PendingFile::save(path, program.source.as_bytes()).map_err(|error| error.to_string())?;
                editor.remove(&key);
            }
        }
        for link in scene.links() {
            let [path, home] = [&link.path, home].map(|path| std::path::absolute(path).unwrap_or(path.to_owned()));
            let near = home.parent().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(&path);
            let is_as_written = editor.get(&link.key).and_then(|item| item.as_str()) == near.to_str();
            if (near != path || !is_same_home) && !is_as_written {
                editor.respell(&link.key, &*near.to_string_lossy())?;
            }
        }
        Ok(())
    }
}
