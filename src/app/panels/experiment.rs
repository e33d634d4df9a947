//! The folded sections, in which all the rest of a scene is edited.

use egui::{RichText, Ui};
use toml_edit::{InlineTable, Table};

use super::setting::{self, Detail, capitalised};
use crate::app::lab::{EditMode, Lab, Question};
use crate::app::widgets::{self, icon};
use crate::attitude::inertia;
use crate::quantity::{Choice, Unit, round_significant, significant};
use crate::scene::{Controller, DisturbanceKind, Editor, Model, Setting, Setup, Shape, Value};

const FROM_START_ONLY: &str = "This would change the past. Choose “Re-fly from start” first.";

/// The references whose `attitude` means the same.
const FROM_INERTIAL: [&str; 4] = ["fixed", "spin", "coning", "waypoints"];

pub fn show(ui: &mut Ui, lab: &mut Lab) {
    let setup = &*lab.edited_setup();
    ui.collapsing("Spacecraft", |ui| spacecraft(ui, lab, setup));
    ui.collapsing("Start", |ui| keys(ui, lab, setup, "spacecraft", &["relative_to", "attitude", "rate"]));
    ui.collapsing("Target and cones", |ui| target(ui, lab, setup));
    ui.collapsing("Orbit and payload", |ui| orbit_and_payload(ui, lab, setup));
    ui.collapsing("All disturbances", |ui| disturbances(ui, lab, setup));
    ui.collapsing("Sensors and actuator", |ui| ["sensors", "actuator"].map(|name| table(ui, lab, setup, name)));
    ui.collapsing("Stated bounds", |ui| {
        ui.weak("What de Ruiter's theorems may assume. One that is not given is derived from the scene.");
        table(ui, lab, setup, "bounds");
    });
    ui.collapsing("Time and title", |ui| {
        table(ui, lab, setup, "time");
        let first = lab.document.scene.setup.clone();
        keys(ui, lab, &first, "", &["title", "question", "description"]);
    });
}

pub fn keys(ui: &mut Ui, lab: &mut Lab, setup: &Setup, table: &str, wanted: &[&str]) {
    for each in setup.settings_in(table).filter(|each| wanted.contains(&each.param.key)) {
        setting::show(ui, lab, each, Detail::Full);
    }
}

fn table(ui: &mut Ui, lab: &mut Lab, setup: &Setup, name: &str) {
    for each in setup.settings_in(name) {
        match each.param.key {
            "kind" if name.starts_with("disturbance.") => {}
            "kind" => kind(ui, lab, each),
            // Events find an entry by its name.
            "name" if name.starts_with("disturbance.") => {}
            _ => setting::show(ui, lab, each, Detail::Full),
        }
    }
}

/// Another kind takes other keys.
fn kind(ui: &mut Ui, lab: &mut Lab, kind: &Setting) {
    let Value::Choice { names, index } = kind.value else { return };
    let (table, is_actuator) = (&kind.table, kind.table == "actuator");
    let from_now = lab.mode == EditMode::FromNow;
    let chosen = ui.push_id(table, |ui| {
        let row = ui.horizontal(|ui| {
            ui.label(capitalised(kind.param.name)).on_hover_text(kind.param.help);
            ui.add_enabled_ui(lab.can_change(&kind.key()), |ui| setting::choice(ui, kind.param.name, names, index))
                .inner
        });
        row.inner
    });
    let (Some(chosen), step) = (chosen.inner.map(|index| names[index]), lab.step_now()) else { return };
    if chosen == "file" {
        return lab.files.question = Some(Question::WhichFile);
    }
    lab.edit(|editor, scene| match from_now {
        true => editor.set_at(scene, step, table, InlineTable::from_iter([("kind", chosen)]).into()),
        false if is_actuator => editor.switch_kind(table, chosen, &["max_torque", "noise"]),
        false if [chosen, names[index]].iter().all(|kind| FROM_INERTIAL.contains(kind)) => {
            editor.switch_kind(table, chosen, &["attitude"])
        }
        false => editor.switch_kind(table, chosen, &[]),
    });
}

/// A button for a change to the shape of the scene.
fn restructure<T>(ui: &mut Ui, lab: &mut Lab, text: &str, change: impl FnOnce(&mut Editor) -> Result<T, String>) {
    if ui
        .add_enabled(lab.mode == EditMode::FromStart, egui::Button::new(text))
        .on_disabled_hover_text(FROM_START_ONLY)
        .clicked()
    {
        lab.edit(|editor, _| change(editor));
    }
}

/// A table under a title, with a button that removes it.
fn removable(ui: &mut Ui, lab: &mut Lab, title: &str, name: &str) {
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        ui.label(RichText::new(capitalised(title)).strong());
        let remove =
            ui.add_enabled_ui(lab.mode == EditMode::FromStart, |ui| icon(ui, "×", false, &format!("Remove {title}")));
        if remove.inner.on_disabled_hover_text(FROM_START_ONLY).clicked() {
            lab.remove(name);
        }
    });
}

/// The tables of a list, in order.
fn entries<'a>(setup: &'a Setup, list: &str) -> Vec<&'a str> {
    let in_list = |table: &&str| table.strip_prefix(list).is_some_and(|rest| rest.starts_with('.'));
    let mut tables: Vec<_> = setup.settings.iter().map(|setting| setting.table.as_str()).filter(in_list).collect();
    tables.dedup();
    tables
}

fn spacecraft(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    ui.horizontal(|ui| {
        ui.label("Model").on_hover_text("Drop a .glb file on the window, or open one, to fly your own.");
        let (names, index) = match setup.model {
            Model::BuiltIn(shape) => (Shape::NAMES.to_vec(), shape.index()),
            Model::File(_) => ([Shape::NAMES, &["your .glb"]].concat(), Shape::NAMES.len()),
        };
        if let Some(chosen) = setting::choice(ui, "model", &names, index) {
            lab.edit(|editor, _| editor.set("spacecraft.model", names[chosen]));
        }
    });
    keys(ui, lab, setup, "spacecraft", &["inertia"]);
    principal_axes(ui, setup);
    keys(ui, lab, setup, "spacecraft", &["assumed_inertia", "inertia_error", "mass", "boresight", "bandwidth"]);
}

fn principal_axes(ui: &mut Ui, setup: &Setup) {
    let Some(principal) = inertia::principal_axes(&setup.body.inertia) else { return };
    let mut order = [0, 1, 2];
    order.sort_by(|a, b| principal.eigenvalues[*a].total_cmp(&principal.eigenvalues[*b]));
    ui.weak("Principal moments and axes");
    egui::Grid::new("principal").spacing([8.0, 0.0]).show(ui, |ui| {
        for index in order {
            let axis = principal.eigenvectors.column(index);
            let [x, y, z]: [f64; 3] =
                (axis * axis[axis.iamax()].signum()).map(|part| (part * 100.0).round() / 100.0 + 0.0).into();
            ui.label(significant(principal.eigenvalues[index], 4));
            ui.weak(format!("({x:.2}, {y:.2}, {z:.2})"));
            ui.end_row();
        }
    });
}

fn reference(ui: &mut Ui, lab: &mut Lab, setup: &Setup, name: &str) {
    table(ui, lab, setup, name);
    let list = format!("{name}.waypoint");
    for (index, stop) in entries(setup, &list).into_iter().enumerate() {
        removable(ui, lab, &format!("waypoint {}", index + 1), stop);
        table(ui, lab, setup, stop);
    }
    let kind = setup.setting(&format!("{name}.kind")).map(|kind| &kind.value);
    if matches!(kind, Some(Value::Choice { names, index }) if names[*index] == "waypoints") {
        // Each new one is a quarter turn on from the last.
        let yaw = (entries(setup, &list).len() as i64 + 1) % 4 * 90;
        let euler = InlineTable::from_iter([
            ("sequence", toml_edit::Value::from("321")),
            ("yaw", yaw.into()),
            ("unit", "deg".into()),
        ]);
        let stop = Table::from_iter([("attitude", InlineTable::from_iter([("euler", euler)]))]);
        restructure(ui, lab, "Add a waypoint", |editor| editor.push(&list, stop));
    }
}

pub fn own_reference(ui: &mut Ui, lab: &mut Lab, setup: &Setup, controller: &Controller) {
    let name = format!("{}.reference", controller.table());
    if controller.reference.is_some() {
        removable(ui, lab, "its own reference", &name);
        reference(ui, lab, setup, &name);
    } else {
        restructure(ui, lab, "Give it its own reference", |editor| editor.set(&format!("{name}.kind"), "fixed"));
    }
}

fn target(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    reference(ui, lab, setup, "reference");
    if let crate::guidance::Reference::Lvlh { offset, .. } = &setup.reference
        && setup.setting("reference.attitude").is_none()
    {
        ui.weak(format!(
            "Gravity gradient balances the constant torque at a pitch of {}.",
            Unit::ANGLE.show(offset.scaled_axis().y)
        ));
    }
    table(ui, lab, setup, "pointing");
    for (cone, name) in setup.keep_outs.iter().zip(entries(setup, "keep_out")) {
        removable(ui, lab, &cone.name, name);
        table(ui, lab, setup, name);
    }
    restructure(ui, lab, "Add a keep-out cone", |editor| {
        let direction = toml_edit::Array::from_iter([0, 1, 0]);
        editor.push(
            "keep_out",
            Table::from_iter([
                ("name", toml_edit::Value::from(editor.unused_name("keep_out", "Sun"))),
                ("direction", direction.into()),
            ]),
        )
    });
}

fn orbit_and_payload(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    if setup.orbit.is_some() {
        removable(ui, lab, "orbit", "orbit");
        table(ui, lab, setup, "orbit");
    } else {
        restructure(ui, lab, "Add an orbit", |editor| editor.set("orbit.altitude", "400 km"));
    }
    if setup.body.payload.is_some() {
        removable(ui, lab, "payload", "payload");
        return table(ui, lab, setup, "payload");
    }
    let Some(mass) = setup.setting("spacecraft.mass") else { return };
    restructure(ui, lab, "Add a moving payload", |editor| {
        let craft =
            if let Value::Optional(Some(given)) = mass.value { given } else { round_significant(mass.typical, 2) };
        editor.write(mass, &Value::Optional(Some(craft)))?;
        editor.set("payload.mass", round_significant(0.1 * craft, 2))?;
        let reach = round_significant(2.0 * (setup.sizing.inertia / craft).sqrt(), 2);
        editor.set("payload.to", toml_edit::Array::from_iter([0.0, reach, 0.0]))
    });
}

fn disturbances(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    for name in entries(setup, "disturbance") {
        let title = match setup.setting(&format!("{name}.kind")).map(|kind| &kind.value) {
            Some(Value::Choice { names, index }) if name["disturbance.".len()..].parse::<usize>().is_ok() => {
                names[*index]
            }
            _ => &name["disturbance.".len()..],
        };
        ui.push_id(name, |ui| removable(ui, lab, title, name));
        table(ui, lab, setup, name);
    }
    let add = ui.add_enabled_ui(lab.mode == EditMode::FromStart, |ui| widgets::tab(ui, "+ Add a disturbance", false));
    egui::Popup::menu(&add.inner.on_disabled_hover_text(FROM_START_ONLY)).show(|ui| {
        for kind in DisturbanceKind::ALL {
            if ui.button(kind.name()).clicked() {
                lab.edit(|editor, _| editor.add_disturbance(*kind));
            }
        }
    });
}
