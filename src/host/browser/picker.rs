//! File dialogs in a browser: the browser's own to open a file, and a prompt for the name of a download.

use std::path::{Path, PathBuf};
use std::task::Poll;

use egui::{Id, Key, Modal, TextEdit, Ui};

use super::page;

const MAX_NAME_LENGTH: usize = 180;

pub enum FilePicker {
    Opening,
    Naming { title: String, name: String },
}

impl FilePicker {
    /// Starts a dialog that chooses a file to open. With no `extensions`, any further files arrive as if dropped.
    pub fn to_open(_title: &str, _start_beside: Option<&Path>, extensions: Vec<&'static str>) -> Self {
        page::choose_files(extensions.is_empty());
        Self::Opening
    }

    /// Starts a dialog that chooses where to save a file, with `name` as the suggestion.
    pub fn to_save(title: &str, _start_beside: Option<&Path>, name: &str) -> Self {
        Self::Naming { title: title.to_owned(), name: name.to_owned() }
    }

    /// Draws the dialog. The result is the chosen path, or `None` if the dialog was cancelled.
    pub fn show(&mut self, context: &egui::Context) -> Poll<Option<PathBuf>> {
        let name = match self {
            // Esc ends the wait if the browser never reports back. A click must not: the second half of a double click
            // on a file can reach the page before the file does.
            Self::Opening => {
                page::take_chosen().or(context.input(|input| input.key_pressed(Key::Escape)).then(String::new))
            }
            Self::Naming { title, name } => {
                let modal = Modal::new(Id::new("name")).show(context, |ui| ask_name(ui, title, name));
                modal.inner.then(|| name.trim().to_owned()).or(modal.should_close().then(String::new))
            }
        };
        name.map_or(Poll::Pending, |name| Poll::Ready((!name.is_empty()).then(|| name.into())))
    }
}

impl Drop for FilePicker {
    fn drop(&mut self) {
        page::stop_choosing();
    }
}

/// Draws the prompt for a file name. Returns whether the user accepted it.
fn ask_name(ui: &mut Ui, title: &str, name: &mut String) -> bool {
    ui.set_width(300.0);
    ui.heading(title);
    let field = ui.add(TextEdit::singleline(name).char_limit(MAX_NAME_LENGTH).desired_width(f32::INFINITY));
    ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("File name"));
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) && !is_entered && !ui.input(|input| input.has_touch_screen()) {
        field.request_focus();
    }
    ui.add_space(6.0);
    let buttons = ui.horizontal(|ui| ["Download", "Cancel"].map(|text| ui.button(text).clicked()));
    let [is_accepted, is_cancelled] = buttons.inner;
    if is_cancelled {
        ui.close();
    }
    is_accepted || is_entered
}
