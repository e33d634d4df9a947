//! Controls for the actuator, momentum desaturation, and the other parts on board.

use egui::Ui;

use super::setting::{self, Detail};
use super::tables::{add_item_menu, removable_heading, show_table, structural_edit_button};
use crate::app::lab::{Command, Lab, SceneEdit};
use crate::app::widgets::{self, heading};
use crate::devices::{FlexibleMode, PartKind, UnloadingKind};
use crate::quantity::{Choice, Key, KeySegment, format_significant, round_significant};
use crate::scene::{Controller, Setting, Setup};

pub fn show(ui: &mut Ui, lab: &Lab, setup: &Setup) {
    let owners: Vec<_> =
        setup.controllers.iter().filter(|it| it.actuator.device.table != *Key::ACTUATOR).map(|it| &*it.title).collect();
    if !owners.is_empty() {
        ui.weak(format!("With its own actuator, under “More of this controller”: {}.", owners.join(", ")));
    }
    show_table(ui, lab, setup, Key::ACTUATOR);
    unloading(ui, lab, setup, Key::UNLOADING, setup.stores_momentum());
    for part in &setup.body.parts {
        let (name, index) = part.table.split_once('.').unwrap_or((&part.table, ""));
        let number = index.parse().map_or(String::new(), |index: usize| format!(" {}", index + 1));
        removable_heading(ui, lab, &format!("{}{number}", name.replace('_', " ")), &part.table);
        show_table(ui, lab, setup, &part.table);
    }
    let has_room =
        |kind: &&PartKind| kind.info().is_repeatable || setup.body.parts.iter().all(|part| &*part.table != kind.name());
    if let Some(kind) = add_item_menu(ui, lab, "+ Add a part", PartKind::ALL.iter().filter(has_room).map(with_label)) {
        lab.send(Command::Edit(SceneEdit::AddPart(kind)));
    }
}

fn with_label<Kind: Choice>(kind: &Kind) -> (String, Kind) {
    (kind.name().replace('_', " "), *kind)
}

fn unloading(ui: &mut Ui, lab: &Lab, setup: &Setup, name: &Key, stores_momentum: bool) {
    let title = if name == Key::UNLOADING { "momentum desaturation" } else { "its own desaturation" };
    if setup.settings_in(name).next().is_some() {
        removable_heading(ui, lab, title, name);
        show_table(ui, lab, setup, name);
    } else if stores_momentum
        && let Some(kind) = add_item_menu(ui, lab, &format!("+ Add {title}"), UnloadingKind::ALL.iter().map(with_label))
    {
        lab.send(Command::Edit(SceneEdit::AddTable(name.clone(), Some(kind.name()))));
    }
}

/// Controls for an actuator and desaturation that override the scene's for this controller, or buttons to add them.
pub fn controller_overrides(ui: &mut Ui, lab: &Lab, setup: &Setup, controller: &Controller) {
    let name = controller.table().child(KeySegment::Actuator);
    if controller.actuator.device.table == name {
        removable_heading(ui, lab, "its own actuator", &name);
        show_table(ui, lab, setup, &name);
    } else {
        structural_edit_button(ui, lab, "Give it its own actuator", SceneEdit::AddTable(name, Some("wheels")));
    }
    unloading(ui, lab, setup, &controller.table().child(KeySegment::Unloading), controller.stores_momentum());
}

/// Sliders for the pinned keys of the selected spacecraft's devices. They are shown at the top, with the gains.
pub fn pinned_sliders(ui: &mut Ui, lab: &Lab, setup: &Setup) {
    let devices = setup.devices(&setup.controllers[lab.selected_in(setup)]);
    let scene = lab.document.as_opened.clone();
    let is_pinned = |it: &&Setting| scene.view.pinned.contains(&it.key()) && !it.is(KeySegment::Noise);
    let pinned: Vec<_> = devices.flat_map(|device| setup.settings_in(&device.table)).filter(is_pinned).collect();
    let flexes = setup.body.part::<FlexibleMode>().is_some();
    if flexes || !pinned.is_empty() {
        heading(ui, "Hardware");
    }
    pinned.into_iter().for_each(|each| setting::show(ui, lab, each, Detail::Slider));
    if flexes {
        exaggeration(ui, lab);
    }
}

/// The slider that exaggerates flexing. It changes only the view, so it is not an edit.
fn exaggeration(ui: &mut Ui, lab: &Lab) {
    const MAX_EXAGGERATION: f64 = 1000.0;
    let times = lab.view.settings.exaggeration;
    let colour = lab.palette().muted;
    ui.label(format!("Deflection exaggerated {}×", format_significant(times, 2)));
    let range = widgets::RangeValue {
        name: "deflection exaggeration",
        value: times,
        position: times.log(MAX_EXAGGERATION).clamp(0.0, 1.0),
        value_at: &|position| round_significant(MAX_EXAGGERATION.powf(position), 2),
        unit: crate::quantity::DisplayUnit { symbol: "times", per_si: 1.0 },
    };
    if let (_, Some(times)) = range.slider(ui, colour) {
        lab.send(Command::SetExaggeration(times));
    }
}
