//! Text fields for formulas of time, and for naming a new constant.

use egui::Ui;

use crate::app::lab::{Command, EditMode, Lab, SceneEdit};
use crate::app::widgets::{self, icon_button};
use crate::quantity::KeySegment;
use crate::scene::{FormulaKey, Setting};

/// A text field for each component's formula.
pub fn show(ui: &mut Ui, lab: &Lab, setting: &Setting, texts: &[String]) -> Option<Vec<String>> {
    let tags = if setting.param == FormulaKey::Euler.param() { &["1", "2", "3"][..] } else { &["x", "y", "z", "w"] };
    let mut edited = texts.to_vec();
    for (text, tag) in edited.iter_mut().zip(tags) {
        if let Some(typed) = ui.push_id(tag, |ui| field(ui, tag, &format!("{} {tag}", setting.param.name), text)).inner
        {
            *text = typed;
        }
    }
    if lab.mode == EditMode::FromStart {
        ui.horizontal(|ui| new_constant(ui, lab, setting));
    }
    (edited != texts).then_some(edited)
}

/// A formula that the scene refuses stays in its field, so that it can be mended, above the one that is in force.
fn field(ui: &mut Ui, tag: &str, name: &str, text: &str) -> Option<String> {
    let id = ui.id().with("submitted");
    let submitted = ui.data(|data| data.get_temp::<[String; 2]>(id));
    let refused = submitted.filter(|[before, _]| before == text).map(|[_, typed]| typed);
    let row = ui.horizontal(|ui| {
        ui.weak(tag);
        ui.visuals_mut().override_text_color = refused.is_some().then(|| ui.visuals().error_fg_color);
        widgets::text_field(ui, name, refused.as_deref().unwrap_or(text), false)
    });
    let mut typed = row.inner;
    if refused.is_some() {
        ui.horizontal_wrapped(|ui| {
            if icon_button(ui, "×", false, &format!("Discard the refused {name}")).clicked() {
                typed = Some(text.to_owned());
            }
            if icon_button(ui, "↺", false, &format!("Try the refused {name} again")).clicked() {
                typed.clone_from(&refused);
            }
            ui.weak(format!("Refused. In force: {text}"));
        });
    }
    let pending = typed.clone().or(refused).filter(|typed| typed != text);
    widgets::store_temp(ui, id, pending.map(|typed| [text.to_owned(), typed]));
    typed
}

fn new_constant(ui: &mut Ui, lab: &Lab, setting: &Setting) {
    ui.weak("New constant").on_hover_text("Type `w = 0.05`. The formulas can then use w, and it gets a slider.");
    let typed = widgets::text_field(ui, &format!("new constant for {}", setting.param.name), "", false);
    let Some(typed) = typed.filter(|typed| !typed.trim().is_empty()) else { return };
    let (name, value) = typed.split_once('=').unwrap_or((&typed, "1"));
    let key = setting.table.child(KeySegment::Params).entry(name.trim());
    lab.send(Command::Edit(SceneEdit::Assign(key, value.to_owned())));
}
