//! Controls for the environment: the orbit, the Sun and the targets.

use egui::Ui;

use super::tables::{removable, restructure, table};
use crate::app::lab::Lab;
use crate::quantity::{Key, KeySegment, Unit, significant};
use crate::scene::{Editor, Setup};

pub fn show(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    let Some(orbit) = setup.world.orbit else {
        restructure(ui, lab, "Add an orbit", Editor::add_orbit);
        return table(ui, lab, setup, Key::SUN);
    };
    removable(ui, lab, "orbit", Key::ORBIT);
    let highest = orbit.periapsis_altitude() + 2.0 * orbit.eccentricity * orbit.semi_major_axis();
    let [low, high] = [orbit.periapsis_altitude(), highest].map(|altitude| Unit::DISTANCE.show(altitude));
    let height = if low == high { low } else { format!("{low} to {high}") };
    ui.weak(format!("Altitude {height}, period {} min.", significant(orbit.period() / 60.0, 3)));
    table(ui, lab, setup, Key::ORBIT);
    table(ui, lab, setup, Key::SUN);
    for target in &setup.targets {
        let name = Key::TARGETS.entry(&target.name);
        removable(ui, lab, &target.name, &name);
        table(ui, lab, setup, &name);
        table(ui, lab, setup, &name.at(KeySegment::Orbit));
    }
    let duration = lab.document.scene.timing.duration();
    restructure(ui, lab, "Add a target on the ground", |editor| editor.add_ground_target(setup, duration));
    restructure(ui, lab, "Add a target in orbit", |editor| editor.add_orbiting_target(setup));
}
