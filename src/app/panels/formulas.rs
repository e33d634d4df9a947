//! Controls for formulas of time, and for a reference that they state.

use egui::Ui;

use super::setting;
use super::tables::{FROM_START_ONLY, show_keys, show_table};
use crate::app::lab::{Command, EditMode, EditTime, Lab};
use crate::app::widgets;
use crate::quantity::{Choice, Key, KeySegment};
use crate::scene::{FormulaKey, Setting, Setup, Value};

/// The menu of what the formulas state, then the formulas and their constants. `key` holds the formulas now.
pub fn reference(ui: &mut Ui, lab: &Lab, setup: &Setup, key: &Key) {
    let table = key.parent();
    let now = FormulaKey::NAMES.iter().position(|name| *name == key.last()).unwrap_or_default();
    let names: Vec<_> = FormulaKey::ALL.iter().map(|option| option.param().name).collect();
    let row = ui.push_id(&table, |ui| {
        ui.horizontal(|ui| {
            ui.label("Formulas for").on_hover_text("The attitude, its rate and its acceleration follow from them.");
            let is_enabled = lab.mode == EditMode::FromStart;
            let menu = ui.add_enabled_ui(is_enabled, |ui| setting::choice_menu(ui, "formulas for", &names, now));
            menu.response.on_disabled_hover_text(FROM_START_ONLY);
            menu.inner
        })
    });
    if let Some(chosen) = row.inner.inner.map(|index| FormulaKey::ALL[index])
        && let Some(setting) = setup.setting(&table.child_for(chosen.param()))
    {
        let value = Value::Formulas(chosen.example(&setup.scales));
        lab.send(Command::Set { setting: setting.clone(), value, at: EditTime::Start });
    }
    show_keys(ui, lab, setup, &[key]);
    if FormulaKey::ALL[now] == FormulaKey::Euler {
        show_keys(ui, lab, setup, &[&table.child(KeySegment::Sequence)]);
    }
    show_table(ui, lab, setup, &table.child(KeySegment::Params));
    show_keys(ui, lab, setup, &[&table.child(KeySegment::RelativeTo), &table.child(KeySegment::Attitude)]);
}

/// A text field for each component's formula.
pub fn fields(ui: &mut Ui, setting: &Setting, texts: &[String]) -> Option<Vec<String>> {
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
    let typed = setting::text_field(ui, name, refused.as_deref().unwrap_or(text), false);
    let pending = typed.clone().or(refused).filter(|typed| typed != text);
    widgets::store_temp(ui, id, pending.map(|typed| [text.to_owned(), typed]));
    typed
}
