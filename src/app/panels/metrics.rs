//! Controls for the scene's own metrics.

use egui::Ui;

use super::setting::{self, Detail};
use super::tables::{list_entry_keys, removable_heading};
use crate::app::lab::{Command, EditTime, Lab, SceneEdit};
use crate::app::widgets;
use crate::quantity::{Key, KeySegment, Unit};
use crate::scene::{Setting, Statistic, UserMetric, Value, columns};
use crate::sim;

pub fn show(ui: &mut Ui, lab: &Lab) {
    let scene = lab.document.scene.clone();
    for (metric, table) in scene.metrics.iter().zip(list_entry_keys(&scene.setup, Key::METRICS)) {
        ui.push_id(table, |ui| {
            removable_heading(ui, lab, &metric.name, table);
            scene.setup.settings_in(table).for_each(|each| control(ui, lab, metric, each));
        });
    }
    lab.send_if(ui.button("Add a metric").clicked(), Command::Edit(SceneEdit::AddMetric));
}

/// Shows nothing for a key that the metric's statistic does not read.
fn control(ui: &mut Ui, lab: &Lab, metric: &UserMetric, setting: &Setting) {
    let scene = &lab.document.scene;
    let is_threshold = setting.is(KeySegment::Above) || setting.is(KeySegment::Below);
    let is_read = match metric.statistic {
        Statistic::Percentile(_) => setting.is(KeySegment::Level),
        Statistic::TimeAbove(_) => setting.is(KeySegment::Above),
        Statistic::Settles(_) => setting.is(KeySegment::Below),
        _ => false,
    };
    match setting.value {
        _ if (is_threshold || setting.is(KeySegment::Level)) && !is_read => {}
        _ if setting.is(KeySegment::Of) => name_menu(ui, lab, setting, None, &column_names(lab)),
        _ if setting.is(KeySegment::Mode) => name_menu(ui, lab, setting, Some("any"), &scene.mode_names()),
        _ if setting.is(KeySegment::Controller) => {
            let names: Vec<_> = scene.setup.controllers.iter().map(|it| it.name.as_str()).collect();
            name_menu(ui, lab, setting, Some("all"), if names.len() > 1 { &names } else { &[] })
        }
        Value::Any if is_threshold => number_as_text(ui, lab, setting, (metric.unit, metric.per_si)),
        Value::Any => number_as_text(ui, lab, setting, metric.value_unit()),
        _ => setting::show(ui, lab, setting, Detail::Slider),
    }
}

/// The run's columns, with each vector's name before its components.
fn column_names(lab: &Lab) -> Vec<String> {
    let run = &lab.runs.shown;
    let mut names = Vec::new();
    for all in run.history.tracks.iter().map(|track| sim::columns::of_track(&run.scene, track)) {
        for column in all.iter().filter(|column| column.name != "t") {
            let vector = column.name.strip_suffix("_x").filter(|vector| columns::find(&all, vector).is_some());
            for name in vector.into_iter().chain([column.name.as_str()]) {
                if !names.iter().any(|known| known == name) {
                    names.push(name.to_owned());
                }
            }
        }
    }
    names
}

/// A menu for a key that is one of `names`, unless there is no choice. `if_absent` is the entry that removes the key.
fn name_menu(ui: &mut Ui, lab: &Lab, setting: &Setting, if_absent: Option<&str>, names: &[impl AsRef<str>]) {
    let Value::Text(stated) = &setting.value else { return };
    let mut entries: Vec<_> = if_absent.into_iter().chain(names.iter().map(AsRef::as_ref)).collect();
    let first_name = usize::from(if_absent.is_some());
    if !stated.is_empty() && !entries[first_name..].contains(&stated.as_str()) {
        entries.push(stated);
    }
    if entries.len() == first_name {
        return;
    }
    let now = entries[first_name..].iter().position(|name| name == stated).map_or(0, |at| first_name + at);
    let row = ui.horizontal(|ui| {
        ui.label(widgets::capitalised(setting.param.name)).on_hover_text(setting.param.help);
        setting::choice_menu(ui, setting.param.name, &entries, now)
    });
    let Some(chosen) = row.inner else { return };
    let value = if chosen < first_name { Value::Optional(None) } else { Value::Text(entries[chosen].to_owned()) };
    lab.send(Command::Set { setting: setting.clone(), value, at: EditTime::Start });
}

/// A threshold or a limit, typed as a scene has it. The label gives the unit of a bare number. Empty text removes it.
fn number_as_text(ui: &mut Ui, lab: &Lab, setting: &Setting, (unit, per_si): (Unit, f64)) {
    let key = setting.key();
    let written = setting.is_stated.then(|| lab.document.file().editor().ok()?.value(&key)).flatten();
    let text = written.map(|value| value.as_str().map_or_else(|| value.to_string().trim().to_owned(), str::to_owned));
    let name = widgets::capitalised(&setting.param.key.replace('_', " "));
    let label = match if per_si == 1.0 { unit.si_symbol() } else { "deg" } {
        "" => name,
        symbol => format!("{name} ({symbol})"),
    };
    let row = ui.push_id(&key, |ui| {
        ui.horizontal(|ui| {
            ui.label(label).on_hover_text(setting.param.help);
            widgets::text_field(ui, setting.param.key, &text.unwrap_or_default(), false)
        })
    });
    if let Some(typed) = row.inner.inner {
        lab.send(Command::Edit(if typed.trim().is_empty() {
            SceneEdit::Remove(key)
        } else {
            SceneEdit::Assign(key, typed)
        }));
    }
}
