//! The few controls that come first: gains, inertia error and disturbances.

use egui::{RichText, Ui};

use super::setting::{self, Detail};
use crate::app::lab::Lab;
use crate::app::widgets::heading;
use crate::quantity::Unit;
use crate::scene::{Setting, Setup, Value};

/// A law with more gains than this shows its first three, and folds the rest.
const MOST_OPEN_GAINS: usize = 5;
/// A controller's keys that every law has.
const COMMON: [&str; 7] = ["law", "name", "title", "colour", "period", "assumed_inertia", "shortest_path"];

pub fn show(ui: &mut Ui, lab: &mut Lab) {
    let setup = lab.edited_setup();
    gains(ui, lab, &setup);
    if setup.only_replays() {
        return;
    }
    super::devices::foremost(ui, lab, &setup);
    super::knowledge::foremost(ui, lab, &setup);
    heading(ui, "Inertia error");
    by_key(ui, lab, &setup, "spacecraft.inertia_error");
    heading(ui, "Disturbances");
    if let Some(absent) = setup.absent_constant_torque() {
        setting::show(ui, lab, &absent, Detail::Slider);
    }
    let sizes =
        |it: &&Setting| it.table.starts_with("disturbance.") && ["torque", "coefficient"].contains(&it.param.key);
    for size in setup.settings.iter().filter(sizes) {
        setting::show(ui, lab, size, Detail::Slider);
    }
    let actuator = &setup.controllers[lab.selected_in(&setup)].actuator.device;
    by_key(ui, lab, &setup, &format!("{}.noise", actuator.table));
    by_key(ui, lab, &setup, "sensors.quaternion_noise");
}

fn by_key(ui: &mut Ui, lab: &mut Lab, setup: &Setup, key: &str) {
    if let Some(found) = setup.control(key) {
        setting::show(ui, lab, &found, Detail::Slider);
    }
}

fn gains(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    let controller = &setup.controllers[lab.selected_in(setup)];
    let (table, about) = (controller.table(), controller.about());
    let (is_script, params) = (controller.script().is_some(), format!("{table}.params"));
    let is_replay = controller.replayed().is_some();
    let own: Vec<_> = match is_script {
        true => setup.settings_in(&params).collect(),
        false => setup.settings_in(&table).filter(|setting| !COMMON.contains(&setting.param.key)).collect(),
    };
    heading(ui, if is_replay { "File" } else { "Gains" })
        .on_hover_text(format!("{}. {}\n{}", about.title, about.summary, about.paper));
    if own.is_empty() {
        ui.weak(about.summary);
    }
    let is_open = |index: usize, gain: &Setting| {
        let is_pinned = lab.document.opened.view.pinned.contains(&gain.key());
        let is_usual = match is_replay {
            true => ["start", "spacing"].contains(&gain.param.key) || gain.is_stated && gain.param.key != "path",
            false => own.len() <= MOST_OPEN_GAINS || index < 3,
        };
        let is_first = is_usual || is_pinned;
        is_script || lab.view.marked == Some(gain.key()) || is_first && !matches!(gain.value, Value::Matrix(_))
    };
    let open: Vec<_> = own.iter().enumerate().map(|(index, gain)| is_open(index, gain)).collect();
    for (gain, _) in own.iter().zip(&open).filter(|(_, open)| **open) {
        setting::show(ui, lab, gain, Detail::Slider);
    }
    ui.collapsing("More of this controller", |ui| {
        let folded = own.iter().zip(&open).filter(|(gain, open)| !**open || matches!(gain.value, Value::Symmetric(_)));
        let common = setup.settings_in(&table).filter(|setting| COMMON[4..].contains(&setting.param.key));
        for each in folded.map(|(gain, _)| *gain).chain(common) {
            setting::show(ui, lab, each, Detail::Full);
        }
        super::reference::of_controller(ui, lab, setup, controller);
        super::devices::of_controller(ui, lab, setup, controller);
        super::knowledge::of_controller(ui, lab, setup, controller);
    });
}

/// All that Present mode, or a step of a lesson, shows.
pub fn pinned(ui: &mut Ui, lab: &mut Lab) {
    let (setup, mut last_owner) = (lab.edited_setup(), None);
    let mut keys = lab.document.scene.view.pinned.clone();
    // A param that a student has just written needs its slider at once.
    let params = setup.settings.iter().filter(|setting| setting.param.unit == Unit::ANY).map(Setting::key);
    keys.extend(params.filter(|key| {
        lab.document.opened.setup.setting(key).is_none() && !lab.document.scene.view.pinned.contains(key)
    }));
    for key in keys {
        let owner = setup
            .controllers
            .iter()
            .position(|controller| key.rsplit_once('.').is_some_and(|(table, _)| controller.owns(table)));
        if last_owner.replace(owner) != Some(owner) && setup.controllers.len() > 1 {
            ui.add_space(if lab.presenting { 10.0 } else { 2.0 });
            match owner {
                Some(index) => ui.label(
                    RichText::new(&setup.controllers[index].title)
                        .color(lab.palette().controller(&setup.controllers[index])),
                ),
                None => ui.weak("Every craft"),
            };
        }
        by_key(ui, lab, &setup, &key);
    }
}
