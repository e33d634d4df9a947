//! Paths in a scene. They are written with `/`, and read with `\` too, so that a scene opens on any system.

use std::path::{Path, PathBuf};

use super::{EditError, Editor, Scene};
use crate::host::files;

/// The folder of a scene that came in a link. There is no such folder, so an untrusted scene can read no file.
pub const LINK_FOLDER: &str = "<link>";

/// A file that a scene names.
#[derive(Clone, Debug)]
pub struct LinkedFile {
    /// The dotted key that holds the path.
    pub key: String,
    pub path: PathBuf,
}

/// Resolves a path that is written in a file in `folder`.
pub fn linked_path(folder: &Path, written: &str) -> PathBuf {
    if folder.ends_with(LINK_FOLDER) {
        return folder.join(written.rsplit(['/', '\\', ':']).next().unwrap_or_default().replace("..", "_"));
    }
    let [as_written, with_slashes] = [written, &written.replace('\\', "/")].map(|name| folder.join(name));
    if files::exists(&as_written) || !files::exists(&with_slashes) { as_written } else { with_slashes }
}

/// The absolute path, with `..` and symlinked folders resolved. The file itself may be a symlink, or not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    let absolute = files::absolute_path(path);
    let real = || Some(files::canonical_path(absolute.parent()?).join(absolute.file_name()?));
    real().unwrap_or(absolute)
}

impl Scene {
    /// Rewrites the scene's paths for a copy that is saved at `destination`.
    pub(crate) fn rewrite_paths(&self, editor: &mut Editor, destination: &Path) -> Result<(), EditError> {
        for link in self.linked_files() {
            let written = editor.get(&link.key).and_then(|item| item.as_str()).unwrap_or_default();
            let relinked = link.relative_to(destination, written);
            if relinked != written {
                editor.overwrite(&link.key, relinked)?;
            }
        }
        Ok(())
    }
}

impl LinkedFile {
    /// The path as a scene at `destination` should write it. A relative path stays relative, and a path into the
    /// scene's own folder becomes relative.
    pub fn relative_to(&self, destination: &Path, written: &str) -> String {
        let target = real_path(&self.path);
        let destination = real_path(destination);
        let folder = destination.parent().unwrap_or(&destination);
        let was_relative = Path::new(written).is_relative();
        let with_slashes = written.replace('\\', "/");
        if was_relative && real_path(&folder.join(&with_slashes)) == target {
            return with_slashes;
        }
        let is_on_same_drive = target.components().next() == folder.components().next();
        let is_near = target.starts_with(folder) || was_relative && is_on_same_drive;
        match pathdiff::diff_paths(&target, folder).filter(|_| is_near) {
            Some(relative) => relative.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"),
            None if was_relative => files::absolute_path(&self.path).to_string_lossy().into_owned(),
            None => written.to_owned(),
        }
    }
}
