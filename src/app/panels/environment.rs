//! Controls for the environment: the orbit, the Sun and the targets.

use egui::Ui;

use super::tables::{removable_heading, show_table, structural_edit_button};
use crate::app::lab::Lab;
use crate::quantity::{Key, KeySegment, Unit, format_significant};
use crate::scene::{Editor, Setup};

pub fn show(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    let Some(orbit) = setup.environment_model.orbit else {
        structural_edit_button(ui, lab, "Add an orbit", Editor::add_orbit);
        return show_table(ui, lab, setup, Key::SUN);
    };
    removable_heading(ui, lab, "orbit", Key::ORBIT);
    let highest = orbit.periapsis_altitude() + 2.0 * orbit.eccentricity * orbit.semi_major_axis();
    let [low, high] = [orbit.periapsis_altitude(), highest].map(|altitude| Unit::DISTANCE.show(altitude));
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
    let duration = lab.document.scene.timing.duration();
    structural_edit_button(ui, lab, "Add a target on the ground", |editor| editor.add_ground_target(setup, duration));
    structural_edit_button(ui, lab, "Add a target in orbit", |editor| editor.add_orbiting_target(setup));
}
