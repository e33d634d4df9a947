//! Controls for a reference that is stated as formulas of time.

use egui::Ui;

use super::setting;
use super::tables::{FROM_START_ONLY, show_keys, show_table};
use crate::app::lab::{Command, EditMode, EditTime, Lab};
use crate::quantity::{Choice, Key, KeySegment};
use crate::scene::{FormulaKey, Setup, Value};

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
