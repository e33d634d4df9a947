//! The controls for a whole table of a scene, and for adding and removing one.

use egui::{RichText, Ui};
use toml_edit::InlineTable;

use super::setting::{self, Detail, capitalised};
use crate::app::lab::{EditMode, Lab, Prompt};
use crate::app::widgets::{self, icon_button};
use crate::devices::ActuatorKind;
use crate::quantity::{Choice, Key, KeySegment};
use crate::scene::{ESTIMATOR_KEYS, EditError, Editor, Setting, Setup, Value};

pub const FROM_START_ONLY: &str = "This would change the past. Choose “Re-run from start” first.";

/// Kinds of reference whose `attitude` is relative to the inertial frame, so that switching among them keeps it.
const INERTIAL_REFERENCE_KINDS: [&str; 4] = ["fixed", "spin", "coning", "waypoints"];

/// Shows the control for each key in `wanted` that `setup` has.
pub fn show_keys(ui: &mut Ui, lab: &mut Lab, setup: &Setup, wanted: &[&Key]) {
    for each in wanted.iter().filter_map(|key| setup.setting(key)) {
        setting::show(ui, lab, each, Detail::Full);
    }
}

/// Shows the controls for the keys of the scene's TOML table `name`.
pub fn show_table(ui: &mut Ui, lab: &mut Lab, setup: &Setup, name: &Key) {
    let is_disturbance = name.is_in(Key::DISTURBANCES);
    // Events find these entries by their names.
    let keeps_name = is_disturbance || name.is_in(Key::SENSORS);
    for each in setup.settings_in(name) {
        match each {
            _ if each.is(KeySegment::Kind) && is_disturbance => {}
            _ if each.is(KeySegment::Kind) => kind(ui, lab, each),
            _ if each.is(KeySegment::Name) && keeps_name || each.is(KeySegment::When) => {}
            _ => setting::show(ui, lab, each, Detail::Full),
        }
    }
}

/// The menu for a table's `kind`. Switching rewrites the table, since each kind takes different keys.
fn kind(ui: &mut Ui, lab: &mut Lab, kind: &Setting) {
    let Value::Choice { names, index } = kind.value else { return };
    let table = &kind.table;
    let is_actuator = table.ends_in(KeySegment::Actuator);
    let from_now = lab.mode == EditMode::FromNow;
    let chosen = ui.push_id(table, |ui| {
        let row = ui.horizontal(|ui| {
            ui.label(capitalised(kind.param.name)).on_hover_text(kind.param.help);
            ui.add_enabled_ui(lab.can_change(&kind.key()), |ui| setting::choice_menu(ui, kind.param.name, names, index))
                .inner
        });
        row.inner
    });
    let Some(new) = chosen.inner else { return };
    let chosen = names[new];
    let step = lab.step_at_playhead();
    if chosen == "file" {
        return lab.files.prompt = Some(Prompt::ChooseAttitudeFile);
    }
    lab.edit(|editor, scene| match from_now {
        true => editor.set_in_event(scene, step, table, InlineTable::from_iter([("kind", chosen)]).into()),
        false if is_actuator => {
            editor.switch_actuator(&scene.setup, table, ActuatorKind::ALL[index], ActuatorKind::ALL[new])
        }
        false if table.ends_in(KeySegment::Estimator) => editor.switch_kind(table, chosen, &ESTIMATOR_KEYS),
        false => {
            let keeps_attitude = [chosen, names[index]].iter().all(|kind| INERTIAL_REFERENCE_KINDS.contains(kind));
            let kept =
                [KeySegment::Name, KeySegment::When].into_iter().chain(keeps_attitude.then_some(KeySegment::Attitude));
            let kept: Vec<_> = kept.map(KeySegment::name).collect();
            editor.switch_kind(table, chosen, &kept)?;
            if chosen == "modes" { editor.add_first_modes(&scene.setup, table) } else { Ok(()) }
        }
    });
}

/// A menu of things to add, each with its name.
pub fn add_item_menu<T>(ui: &mut Ui, lab: &Lab, text: &str, offered: impl Iterator<Item = (String, T)>) -> Option<T> {
    let add = ui.add_enabled_ui(lab.mode == EditMode::FromStart, |ui| widgets::text_button(ui, text, false));
    let offer =
        |ui: &mut Ui| offered.fold(None, |chosen, (name, it)| ui.button(name).clicked().then_some(it).or(chosen));
    egui::Popup::menu(&add.inner.on_disabled_hover_text(FROM_START_ONLY)).show(offer)?.inner
}

/// A button for a change to the scene's structure, which cannot be an event.
pub fn structural_edit_button<T>(
    ui: &mut Ui,
    lab: &mut Lab,
    text: &str,
    change: impl FnOnce(&mut Editor) -> Result<T, EditError>,
) {
    if ui
        .add_enabled(lab.mode == EditMode::FromStart, egui::Button::new(text))
        .on_disabled_hover_text(FROM_START_ONLY)
        .clicked()
    {
        lab.edit(|editor, _| change(editor));
    }
}

/// A table's heading, with a button that removes the table.
pub fn removable_heading(ui: &mut Ui, lab: &mut Lab, title: &str, name: &Key) {
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new(capitalised(title)).strong());
        let remove = ui.add_enabled_ui(lab.mode == EditMode::FromStart, |ui| {
            icon_button(ui, "×", false, &format!("Remove {title}"))
        });
        if remove.inner.on_disabled_hover_text(FROM_START_ONLY).clicked() {
            lab.remove(name);
        }
    });
}

/// The key of each table in the array of tables `list`, in order.
pub fn list_entry_keys<'a>(setup: &'a Setup, list: &Key) -> Vec<&'a Key> {
    let all = setup.settings.iter().map(|setting| &setting.table);
    let mut tables: Vec<_> = all.filter(|table| table.relative_to(list).is_some()).collect();
    tables.dedup();
    tables
}
