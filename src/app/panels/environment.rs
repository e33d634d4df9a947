//! Controls for the environment: the date, the orbit, the Sun and the targets.

use egui::Ui;

use super::tables::{removable_heading, show_keys, show_table, structural_edit_button};
use crate::app::lab::{Lab, SceneEdit};
use crate::quantity::{Key, KeySegment, Unit, format_significant};
use crate::scene::Setup;

pub fn show(ui: &mut Ui, lab: &Lab, setup: &Setup) {
    show_keys(ui, lab, setup, &[Key::EPOCH]);
    let Some(orbit) = setup.environment_model.orbit else {
        structural_edit_button(ui, lab, "Add an orbit", SceneEdit::AddOrbit);
        return show_table(ui, lab, setup, Key::SUN);
    };
    removable_heading(ui, lab, "orbit", Key::ORBIT);
    let [low, high] = [orbit.periapsis_altitude(), orbit.apoapsis_altitude()].map(|it| Unit::DISTANCE.show(it));
    let height = if low == high { low } else { format!("{low} to {high}") };
    ui.weak(format!("Altitude {height}, period {} min.", format_significant(orbit.period() / 60.0, 3)));
    show_table(ui, lab, setup, Key::ORBIT);
    show_table(ui, lab, setup, Key::SUN);
    for target in &setup.targets {
        let name = Key::TARGETS.entry(&target.name);
        removable_heading(ui, lab, &target.name, &name);
        show_table(ui, lab, setup, &name);
        show_table(ui, lab, setup, &name.child(KeySegment::Orbit));
    }
    structural_edit_button(ui, lab, "Add a target on the ground", SceneEdit::AddGroundTarget);
    structural_edit_button(ui, lab, "Add a target in orbit", SceneEdit::AddOrbitingTarget);
}
