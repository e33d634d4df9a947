//! Choosing a file: the browser's own dialog to open one, and a question for the name of a download.

use std::path::{Path, PathBuf};
use std::task::Poll;

use egui::{Id, Key, Modal, TextEdit, Ui};

use super::page;

const LONGEST_NAME: usize = 180;

pub enum Picker {
    Opening,
    Naming { title: String, name: String },
}

impl Picker {
    pub fn to_open(_title: &str, _near: Option<&Path>, _endings: Vec<&'static str>) -> Self {
        page::choose_files();
        Self::Opening
    }

    pub fn to_save(title: &str, _near: Option<&Path>, name: &str) -> Self {
        Self::Naming { title: title.to_owned(), name: name.to_owned() }
    }

    /// It is ready with `None` if it is cancelled.
    pub fn show(&mut self, context: &egui::Context) -> Poll<Option<PathBuf>> {
        let name = match self {
            // A browser that does not say when its dialog is cancelled must not leave the keys dead.
            Self::Opening => page::take_chosen().or(context.input(|it| it.pointer.any_pressed()).then(String::new)),
            Self::Naming { title, name } => {
                let modal = Modal::new(Id::new("name")).show(context, |ui| ask_name(ui, title, name));
                modal.inner.then(|| name.trim().to_owned()).or(modal.should_close().then(String::new))
            }
        };
        name.map_or(Poll::Pending, |name| Poll::Ready((!name.is_empty()).then(|| name.into())))
    }
}

impl Drop for Picker {
    fn drop(&mut self) {
        page::stop_choosing();
    }
}

/// Says whether it is accepted.
fn ask_name(ui: &mut Ui, title: &str, name: &mut String) -> bool {
    ui.set_width(300.0);
    ui.heading(title);
    let field = ui.add(TextEdit::singleline(name).char_limit(LONGEST_NAME).desired_width(f32::INFINITY));
    let is_entered = ui.input(|input| input.key_pressed(Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) && !is_entered {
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
