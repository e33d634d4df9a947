//! The folded sections, in which all the rest of a scene is edited.

use egui::Ui;
use toml_edit::Table;

use super::tables::{entries, keys, menu, removable, restructure, table};
use super::{devices, knowledge, reference, setting, surroundings};
use crate::app::lab::Lab;
use crate::attitude::inertia;
use crate::quantity::{Choice, Unit, significant};
use crate::scene::{DisturbanceKind, Model, Setup, Shape, Value};

pub fn show(ui: &mut Ui, lab: &mut Lab) {
    let setup = &*lab.edited_setup();
    ui.collapsing("Spacecraft", |ui| spacecraft(ui, lab, setup));
    ui.collapsing("Start", |ui| keys(ui, lab, setup, "spacecraft", &["relative_to", "attitude", "rate"]));
    ui.collapsing("Target and cones", |ui| target(ui, lab, setup));
    ui.collapsing("Orbit and Sun", |ui| surroundings::show(ui, lab, setup));
    ui.collapsing("All disturbances", |ui| disturbances(ui, lab, setup));
    ui.collapsing("Devices", |ui| devices::show(ui, lab, setup));
    ui.collapsing("Sensors and estimator", |ui| knowledge::show(ui, lab, setup));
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

fn spacecraft(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    ui.horizontal(|ui| {
        ui.label("Model")
            .on_hover_text("Drop a .glb, .gltf, .stl or .obj file on the window, or open one, to fly your own.");
        let (names, index) = match setup.model {
            Model::BuiltIn(shape) => (Shape::NAMES.to_vec(), shape.index()),
            Model::File(_) => ([Shape::NAMES, &["your own"]].concat(), Shape::NAMES.len()),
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

fn target(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    reference::show(ui, lab, setup, "reference", &setup.reference);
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
    let offered = DisturbanceKind::ALL.iter().map(|kind| (kind.name().to_owned(), *kind));
    if let Some(kind) = menu(ui, lab, "+ Add a disturbance", offered) {
        lab.edit(|editor, _| editor.add_disturbance(kind));
    }
}
