//! The Text card: an editor for the scene's TOML. The scene is re-run as it is typed.

use egui::{Id, RichText, ScrollArea, Ui};

use crate::app::lab::{Command, Lab};
use crate::app::panels::command_button;
use crate::app::widgets::code_editor::{CodeEditor, Syntax};

pub const TOML: Syntax = Syntax { comment: "#", keywords: &[] };

pub fn show(ui: &mut Ui, lab: &Lab, height: f32) {
    let draft = lab.document.draft.as_ref();
    let text = draft.map_or(&lab.document.file().text, |draft| &draft.text);
    let line = draft.and_then(|draft| draft.error.line_in(&lab.document.file().name));
    let editor = CodeEditor {
        id: Id::new(("scene text", lab.document.id)),
        name: "Scene text",
        syntax: &TOML,
        wraps: true,
        marked_lines: line.as_slice(),
        mark_colour: lab.palette().danger,
    };
    let area = ScrollArea::vertical().id_salt(editor.id).max_height(height - 44.0).auto_shrink(false);
    if let Some(typed) = area.show(ui, |ui| editor.show(ui, text)).inner {
        lab.send(Command::TypeSceneText(typed));
    }
    let Some(draft) = draft else {
        ui.weak("The run updates as you type.");
        return;
    };
    ui.label(RichText::new(draft.error.to_string()).color(lab.palette().danger));
    command_button::button(ui, lab, Command::DiscardDraft);
}
