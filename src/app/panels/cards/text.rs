//! The Text card: an editor for the scene's TOML. The scene is re-run as it is typed.

use egui::{RichText, ScrollArea, TextEdit, Ui};

use crate::app::lab::Lab;

pub fn show(ui: &mut Ui, lab: &mut Lab, height: f32) {
    let mut text = lab.document.draft.as_ref().map_or(&lab.document.file().text, |draft| &draft.text).clone();
    let area = ScrollArea::vertical().id_salt("text").max_height(height - 44.0).auto_shrink(false);
    let editor = TextEdit::multiline(&mut text).code_editor().desired_width(f32::INFINITY);
    let response = area.show(ui, |ui| ui.add(editor)).inner;
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Scene text"));
    if response.changed() {
        lab.set_typed_text(text);
    }
    let Some(draft) = &lab.document.draft else {
        ui.weak("The run updates as you type.");
        return;
    };
    ui.label(RichText::new(draft.error.to_string()).color(lab.palette().danger));
    if ui.button("Discard this edit").clicked() {
        lab.document.draft = None;
    }
}
