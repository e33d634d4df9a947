//! File dialogs on the desktop, drawn by egui.

use std::path::{Path, PathBuf};
use std::task::Poll;

use egui_file_dialog::{DialogState, FileDialog, Filter};

use super::files;
use crate::host::has_extension;

pub struct FilePicker(FileDialog);

/// Creates a dialog that starts in the folder of the file `start_beside`.
fn dialog(title: &str, start_beside: Option<&Path>) -> FileDialog {
    let folder = start_beside
        .and_then(|path| Some(files::absolute_path(path).parent()?.to_owned()))
        .filter(|folder| folder.is_dir());
    FileDialog::new()
        .title(title)
        .initial_directory(folder.or(std::env::current_dir().ok()).unwrap_or_default())
        // A test must not click in a folder that is still being listed.
        .load_via_thread(!cfg!(test))
        .default_size([720.0, 380.0])
        .anchor(egui::Align2::CENTER_CENTER, [0.0, 0.0])
}

impl FilePicker {
    /// Starts a dialog that chooses a file to open. With no `extensions`, any file will do.
    pub fn to_open(title: &str, start_beside: Option<&Path>, extensions: Vec<&'static str>) -> Self {
        let is_supported = move |path: &Path| extensions.is_empty() || has_extension(path, &extensions);
        let filter = "Supported files";
        let mut dialog =
            dialog(title, start_beside).add_file_filter(filter, Filter::new(is_supported)).default_file_filter(filter);
        dialog.pick_file();
        Self(dialog)
    }

    /// Starts a dialog that chooses where to save a file, with `name` as the suggestion.
    pub fn to_save(title: &str, start_beside: Option<&Path>, name: &str) -> Self {
        let mut dialog = dialog(title, start_beside).default_file_name(name);
        dialog.save_file();
        Self(dialog)
    }

    /// Draws the dialog. The result is the chosen path, or `None` if the dialog was cancelled.
    pub fn show(&mut self, context: &egui::Context) -> Poll<Option<PathBuf>> {
        let picked = self.0.update(context).picked().map(Path::to_owned);
        if *self.0.state() == DialogState::Open { Poll::Pending } else { Poll::Ready(picked) }
    }
}
