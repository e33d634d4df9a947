//! The scene's text, which flies again as it is typed.

use egui::{RichText, ScrollArea, TextEdit, Ui};

use crate::app::lab::Lab;

#[derive(Default)]
pub struct Text {
    /// What has been typed, while it is not a good scene.
    draft: Option<Draft>,
}

struct Draft {
    text: String,
    mistake: String,
    /// The good text that it was typed over.
    base: String,
}

impl Text {
    pub fn show(&mut self, ui: &mut Ui, lab: &mut Lab, height: f32) {
        let good = lab.document.file().text.clone();
        self.draft.take_if(|draft| draft.base != good);
        let mut text = self.draft.as_ref().map_or(good.clone(), |draft| draft.text.clone());
        let area = ScrollArea::vertical().id_salt("text").max_height(height - 44.0).auto_shrink(false);
        let field =
            area.show(ui, |ui| ui.add(TextEdit::multiline(&mut text).code_editor().desired_width(f32::INFINITY))).inner;
        if field.changed() {
            self.draft = lab.replace_text(text.clone()).err().map(|error| Draft {
                text,
                mistake: error.to_string(),
                base: good,
            });
        }
        match &self.draft {
            Some(draft) => ui.label(RichText::new(&draft.mistake).color(lab.palette().danger)),
            None => ui.weak("The run follows as you type."),
        };
    }
}
