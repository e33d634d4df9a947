//! Shows whichever dialog or prompt the lab has open, and takes dropped files.

use egui::{Context, Id, Modal, Ui};

use super::command_palette::CommandPalette;
use super::file_dialog::FileDialog;
use super::gallery::Gallery;
use super::sharing::Sharing;
use super::teaching::TeachingDialogs;
use super::{ambiguous_import, shortcuts};
use crate::app::lab::{Command, Dialog, Lab, Prompt, PromptAnswer};
use crate::host::lock_ignoring_poison;

#[derive(Default)]
pub struct Dialogs {
    gallery: Gallery,
    sharing: Sharing,
    palette: CommandPalette,
    file_dialog: FileDialog,
    teaching: TeachingDialogs,
}

impl Dialogs {
    pub fn show(&mut self, context: &Context, lab: &Lab) {
        let dropped = context.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        lab.send_if(
            !dropped.is_empty(),
            Command::OpenPaths(dropped.iter().map(|file| file.path().to_owned()).collect()),
        );
        self.gallery.show(context, lab);
        self.sharing.show(context, lab);
        self.palette.show(context, lab);
        self.teaching.show(context, lab);
        if let Some(text) = lock_ignoring_poison(&lab.to_copy).take() {
            context.copy_text(text);
        }
        self.file_dialog.show(context, lab);
        if lab.dialog == Some(Dialog::Help) {
            help(context, lab);
        }
        if let Some(prompt) = &lab.files.prompt {
            show_prompt(context, lab, prompt);
        }
    }
}

fn help(context: &Context, lab: &Lab) {
    let modal = Modal::new(Id::new("help")).show(context, |ui| {
        shortcuts::help(ui, lab);
        ui.add_space(6.0);
        ui.button("Close").clicked() || ui.input(|input| input.key_pressed(egui::Key::F1))
    });
    lab.send_if(modal.should_close() || modal.inner, Command::CloseDialog);
}

fn show_prompt(context: &Context, lab: &Lab, prompt: &Prompt) {
    let (text, yes, no) = match prompt {
        Prompt::AmbiguousImport(import) => {
            let modal =
                Modal::new(Id::new("ambiguous import")).show(context, |ui| ambiguous_import::show(ui, lab, import));
            return lab.send_if(modal.should_close(), Command::Answer(PromptAnswer::Cancel));
        }
        Prompt::SaveBeforeSwitching(_) => {
            (format!("“{}” has changes that are not saved.", lab.document.scene.title), "Save them", "Discard them")
        }
        Prompt::RecoverUnsavedWork(recoverable) => (
            format!("Slewlab closed with unsaved changes to “{}”.", recoverable.name()),
            "Restore them",
            "Discard them",
        ),
        Prompt::AbortWriteOnExit => {
            ("A clip or a run is still being written.".to_owned(), "Stop it and close", "Let it finish")
        }
        Prompt::OverwriteExternalEdit => (
            "The file has been edited elsewhere, and that edit has an error, so it was not loaded.".to_owned(),
            "Save under another name",
            "Overwrite that edit",
        ),
    };
    let modal = Modal::new(Id::new("question")).show(context, |ui| prompt_buttons(ui, &text, yes, no));
    if let Some(answer) = modal.inner.or(modal.should_close().then_some(PromptAnswer::Cancel)) {
        lab.send(Command::Answer(answer));
    }
}

fn prompt_buttons(ui: &mut Ui, text: &str, yes: &str, no: &str) -> Option<PromptAnswer> {
    ui.set_width((ui.ctx().content_rect().width() - 48.0).min(420.0));
    ui.label(text);
    ui.add_space(10.0);
    let buttons = [(yes, PromptAnswer::Yes), (no, PromptAnswer::No), ("Cancel", PromptAnswer::Cancel)];
    let clicked = ui.horizontal_wrapped(|ui| buttons.map(|(text, answer)| ui.button(text).clicked().then_some(answer)));
    clicked.inner.into_iter().flatten().next()
}
