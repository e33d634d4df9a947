//! Text fields for formulas of time.

use egui::Ui;

use crate::app::widgets;
use crate::scene::{FormulaKey, Setting};

/// A text field for each component's formula.
pub fn show(ui: &mut Ui, setting: &Setting, texts: &[String]) -> Option<Vec<String>> {
    let tags = if setting.param == FormulaKey::Euler.param() { &["1", "2", "3"][..] } else { &["x", "y", "z", "w"] };
    let mut edited = texts.to_vec();
    for (text, tag) in edited.iter_mut().zip(tags) {
        ui.horizontal(|ui| {
            ui.weak(*tag);
            if let Some(typed) = field(ui, &format!("{} {tag}", setting.param.name), text) {
                *text = typed;
            }
        });
    }
    (edited != texts).then_some(edited)
}

/// A formula that the scene refuses stays in its field, in the colour of an error, so that it can be mended.
fn field(ui: &mut Ui, name: &str, text: &str) -> Option<String> {
    let id = ui.id().with((name, "submitted"));
    let submitted = ui.data(|data| data.get_temp::<[String; 2]>(id));
    let refused = submitted.filter(|[before, _]| before == text).map(|[_, typed]| typed);
    if refused.is_some() {
        ui.visuals_mut().override_text_color = Some(ui.visuals().error_fg_color);
    }
    let typed = widgets::text_field(ui, name, refused.as_deref().unwrap_or(text), false);
    let pending = typed.clone().or(refused).filter(|typed| typed != text);
    widgets::store_temp(ui, id, pending.map(|typed| [text.to_owned(), typed]));
    typed
}
