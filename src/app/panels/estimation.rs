//! Controls for attitude determination: sensors and estimators.

use egui::{Align, Ui};

use super::setting::{self, Detail};
use super::tables::{add_item_menu, removable_heading, show_table, structural_edit_button};
use crate::app::lab::{Command, Lab, SceneEdit};
use crate::app::widgets::heading;
use crate::plant::Direction;
use crate::plant::sensors::SensorKind;
use crate::quantity::{Choice, Key, KeySegment};
use crate::scene::{Controller, Setting, Setup};

pub fn show(ui: &mut Ui, lab: &Lab, setup: &Setup) {
    estimator(ui, lab, setup, Key::ESTIMATOR, "estimator", "Add an estimator");
    // A new sensor takes its place in the order of kinds, which may be far from the button that added it.
    let id = ui.id().with("sensors before one was added");
    let earlier: Option<Vec<Key>> = ui.data(|data| data.get_temp(id));
    for sensor in &setup.sensors.sampled {
        if earlier.as_ref().is_some_and(|tables| !tables.contains(&sensor.table)) {
            ui.scroll_to_cursor(Some(Align::TOP));
            ui.data_mut(|data| data.remove::<Vec<Key>>(id));
        }
        let title = title(sensor.kind, sensor.model.direction());
        ui.push_id(&sensor.table, |ui| removable_heading(ui, lab, &title, &sensor.table));
        if sensor.model.direction().is_none() && sensor.model.cones().is_empty() {
            ui.weak("The Sun, the Earth and the Moon blind it only once it has their exclusion angles.");
        }
        show_table(ui, lab, setup, &sensor.table);
    }
    let offered = addable_sensors(setup).map(|(kind, direction)| (title(kind, direction.as_ref()), (kind, direction)));
    if let Some((kind, direction)) = add_item_menu(ui, lab, "+ Add a sensor", offered) {
        let tables: Vec<_> = setup.sensors.sampled.iter().map(|sensor| sensor.table.clone()).collect();
        ui.data_mut(|data| data.insert_temp(id, tables));
        lab.send(Command::Edit(SceneEdit::AddSensor(kind, direction)));
    }
    ui.add_space(4.0);
    ui.strong("Gyro and attitude sensor");
    show_table(ui, lab, setup, Key::SENSORS);
}

/// Each kind of sensor that there is room for. One that measures a direction is listed for every direction.
fn addable_sensors(setup: &Setup) -> impl Iterator<Item = (SensorKind, Option<Direction>)> {
    let has_room = |kind: &SensorKind| {
        setup.sensors.sampled.iter().filter(|sensor| sensor.kind == *kind).count() < kind.info().max_count
    };
    SensorKind::ALL.iter().copied().filter(has_room).flat_map(|kind| {
        let needs_direction = kind.info().example_noise.is_none();
        let directions = if needs_direction { setup.directions().map(Some).collect() } else { vec![None] };
        directions.into_iter().map(move |direction| (kind, direction))
    })
}

fn title(kind: SensorKind, direction: Option<&Direction>) -> String {
    match direction {
        None => kind.info().title.to_owned(),
        Some(direction) if *direction == Direction::FIELD => "magnetometer".to_owned(),
        Some(Direction::Inertial(_)) => "star sensor".to_owned(),
        Some(direction) => format!("{} sensor", direction.name()),
    }
}

fn estimator(ui: &mut Ui, lab: &Lab, setup: &Setup, name: &Key, title: &str, add_label: &str) {
    if setup.settings_in(name).next().is_some() {
        removable_heading(ui, lab, title, name);
        show_table(ui, lab, setup, name);
    } else {
        structural_edit_button(ui, lab, add_label, SceneEdit::AddTable(name.clone(), Some("mekf")));
    }
}

/// Controls for an estimator that overrides the scene's for this controller, or a button to add one.
pub fn controller_overrides(ui: &mut Ui, lab: &Lab, setup: &Setup, controller: &Controller) {
    let name = controller.table().child(KeySegment::Estimator);
    estimator(ui, lab, setup, &name, "its own estimator", "Give it its own estimator");
}

/// Sliders for the pinned keys of the orbit, targets, sensors and estimator. They are shown at the top, with the gains.
pub fn pinned_sliders(ui: &mut Ui, lab: &Lab, setup: &Setup) {
    let opened = lab.document.as_opened.clone();
    let own = setup.controllers[lab.selected_in(setup)].table().child(KeySegment::Estimator);
    for (title, tables) in
        [("Orbit", &[Key::ORBIT, Key::TARGETS][..]), ("Attitude determination", &[Key::SENSORS, Key::ESTIMATOR, &own])]
    {
        let is_in =
            |it: &&Setting| tables.iter().any(|table| it.table.is_in(table)) && it.key() != *Key::ATTITUDE_NOISE;
        let pinned: Vec<_> = opened.view.pinned.iter().filter_map(|key| setup.setting(key)).filter(is_in).collect();
        if !pinned.is_empty() {
            heading(ui, title);
        }
        pinned.into_iter().for_each(|each| setting::show(ui, lab, each, Detail::Slider));
    }
}
