//! The main controls: gains, inertia error and disturbances.

use std::sync::Arc;

use egui::{Id, RichText, Ui};

use super::setting::{self, Detail};
use super::tables;
use crate::app::lab::{Lab, SceneEdit};
use crate::app::widgets;
use crate::app::widgets::heading;
use crate::control::FilterKind;
use crate::quantity::{Choice, Key, KeySegment, Unit};
use crate::scene::{Controller, Scene, Setting, Setup, Value};

/// A law with more gains than this shows its first three, and folds the rest.
const MAX_OPEN_GAINS: usize = 5;

pub fn show(ui: &mut Ui, lab: &Lab) {
    let setup = lab.edited_setup();
    gains(ui, lab, &setup);
    if setup.only_replays() {
        return;
    }
    super::devices::pinned_sliders(ui, lab, &setup);
    super::estimation::pinned_sliders(ui, lab, &setup);
    heading(ui, "Inertia error");
    slider_for_key(ui, lab, &setup, Key::INERTIA_ERROR);
    heading(ui, "Disturbances");
    if let Some(absent) = setup.absent_constant_torque() {
        setting::show(ui, lab, &absent, Detail::Slider);
    }
    let sizes = |it: &&Setting| {
        let is_size =
            it.is(KeySegment::Torque) || it.is(KeySegment::Coefficient) || it.table.ends_in(KeySegment::Params);
        it.table.is_in(Key::DISTURBANCES) && is_size && !matches!(it.value, Value::Formulas(_))
    };
    for size in setup.settings.iter().filter(sizes) {
        setting::show(ui, lab, size, Detail::Slider);
    }
    let actuator = &setup.controllers[lab.selected_in(&setup)].actuator.device;
    slider_for_key(ui, lab, &setup, &actuator.table.child(KeySegment::Noise));
    slider_for_key(ui, lab, &setup, Key::ATTITUDE_NOISE);
}

fn slider_for_key(ui: &mut Ui, lab: &Lab, setup: &Setup, key: &Key) {
    if let Some(found) = setup.setting_or_stand_in(key) {
        setting::show(ui, lab, &found, Detail::Slider);
    }
}

fn gains(ui: &mut Ui, lab: &Lab, setup: &Setup) {
    let controller = &setup.controllers[lab.selected_in(setup)];
    let info = controller.info();
    let unread = unread_params(ui, lab);
    let mut own = setup.gains_of(controller);
    own.retain(|gain| !unread.contains(&gain.key()));
    heading(ui, if controller.replayed().is_some() { "File" } else { "Gains" })
        .on_hover_text(format!("{}. {}\n{}", info.title, info.summary, info.paper));
    if own.is_empty() {
        ui.weak(info.summary);
    }
    let open: Vec<_> = (0..own.len()).map(|index| is_always_shown(lab, controller, &own, index)).collect();
    for (gain, _) in own.iter().zip(&open).filter(|(_, open)| **open) {
        setting::show(ui, lab, gain, Detail::Slider);
    }
    let delay = controller.table().child(KeySegment::Delay);
    let is_delay_open = controller.delay_steps > 0 || lab.document.as_opened.view.pinned.contains(&delay);
    if is_delay_open {
        slider_for_key(ui, lab, setup, &delay);
    }
    filters(ui, lab, setup, controller);
    super::tune_button::beside_sliders(ui, lab);
    widgets::collapsing(ui, "More of this controller", |ui| {
        let folded = own.iter().zip(&open).filter(|(gain, open)| !**open || matches!(gain.value, Value::Symmetric(_)));
        folded.for_each(|(gain, _)| setting::show(ui, lab, gain, Detail::Full));
        common_settings(ui, lab, setup, controller, !is_delay_open);
    });
}

/// The params that their scripts no longer read, which need no sliders. They are found once for each edit.
fn unread_params(ui: &Ui, lab: &Lab) -> Arc<[Key]> {
    let id = Id::new("unread params");
    let scene = &lab.document.scene;
    let cached = ui.data(|data| data.get_temp::<(Arc<Scene>, Arc<[Key]>)>(id));
    if let Some((_, keys)) = cached.filter(|(known, _)| Arc::ptr_eq(known, scene)) {
        return keys;
    }
    let mut keys = Vec::new();
    for controller in &scene.setup.controllers {
        let Some(program) = controller.script() else { continue };
        let params = scene.setup.gains_of(controller).into_iter();
        keys.extend(params.filter(|it| !program.may_read(it.param.key)).map(Setting::key));
    }
    let keys: Arc<[Key]> = keys.into();
    ui.data_mut(|data| data.insert_temp(id, (scene.clone(), keys.clone())));
    keys
}

/// The main gains of the selected controller, if it is a law that the scene's pins were not chosen for.
fn gains_of_added_law(lab: &Lab, setup: &Setup) -> Vec<Key> {
    let index = lab.selected_in(setup);
    let controller = &setup.controllers[index];
    let is_same = |other: &Controller| other.name == controller.name && other.info().title == controller.info().title;
    let is_new = !lab.document.as_opened.setup.controllers.iter().any(is_same);
    // Once the scene is saved, an added law is no longer new.
    let is_unpinned = index > 0 && !lab.document.scene.view.pinned.iter().any(|key| controller.owns(&key.parent()));
    if !lab.shows_pinned_only() || !(is_new || is_unpinned) {
        return Vec::new();
    }
    let gains = setup.gains_of(controller);
    (0..gains.len()).filter(|at| is_always_shown(lab, controller, &gains, *at)).map(|at| gains[at].key()).collect()
}

/// Whether this one of a controller's gains is shown without unfolding the rest.
fn is_always_shown(lab: &Lab, controller: &Controller, gains: &[&Setting], index: usize) -> bool {
    let gain = gains[index];
    let is_pinned = lab.document.as_opened.view.pinned.contains(&gain.key());
    let is_usual = match controller.replayed() {
        Some(_) => {
            gain.is(KeySegment::Start) || gain.is(KeySegment::Spacing) || gain.is_stated && !gain.is(KeySegment::Path)
        }
        None => gains.len() <= MAX_OPEN_GAINS || index < 3,
    };
    let is_first = (is_usual || is_pinned) && !matches!(gain.value, Value::Matrix(_));
    is_first || controller.script().is_some() || lab.view.highlighted_key == Some(gain.key())
}

fn common_settings(ui: &mut Ui, lab: &Lab, setup: &Setup, controller: &Controller, with_delay: bool) {
    let parts = [KeySegment::Period, KeySegment::Delay, KeySegment::AssumedInertia, KeySegment::ShortestPath];
    let is_wanted = |it: &&Setting| parts.iter().any(|part| it.is(*part)) && (with_delay || !it.is(KeySegment::Delay));
    for each in setup.settings_in(&controller.table()).filter(is_wanted) {
        setting::show(ui, lab, each, Detail::Full);
    }
    add_filter_buttons(ui, lab, controller);
    super::reference::controller_overrides(ui, lab, setup, controller);
    super::devices::controller_overrides(ui, lab, setup, controller);
    super::estimation::controller_overrides(ui, lab, setup, controller);
}

fn filters(ui: &mut Ui, lab: &Lab, setup: &Setup, controller: &Controller) {
    for (kind, _) in FilterKind::ALL.iter().zip(&controller.filters).filter(|(_, filter)| filter.is_some()) {
        let name = controller.table().entry(kind.name());
        tables::removable_heading(ui, lab, kind.title(), &name);
        tables::show_table(ui, lab, setup, &name);
    }
}

fn add_filter_buttons(ui: &mut Ui, lab: &Lab, controller: &Controller) {
    let absent = || {
        FilterKind::ALL.iter().zip(&controller.filters).filter(|(_, filter)| filter.is_none()).map(|(kind, _)| *kind)
    };
    let offered =
        [absent().find(|kind| *kind != FilterKind::LowPass), absent().find(|kind| *kind == FilterKind::LowPass)];
    for kind in offered.into_iter().flatten() {
        let name = controller.table().entry(kind.name());
        tables::structural_edit_button(ui, lab, &format!("Add a {}", kind.title()), SceneEdit::AddTable(name, None));
    }
}

/// The scene's pinned sliders, which are all the controls that Present mode or a lesson step shows.
pub fn pinned_sliders(ui: &mut Ui, lab: &Lab) {
    let setup = lab.edited_setup();
    let mut last_owner = None;
    let mut keys = lab.document.scene.view.pinned.clone();
    // Add sliders for script params that a student has just written, and for those of the selected script.
    let is_wanted = |param: &&Setting| {
        let is_new = lab.document.as_opened.setup.setting(&param.key()).is_none();
        is_new || lab.shows_pinned_only() && lab.selected_controller().owns(&param.table)
    };
    let params = setup.settings.iter().filter(|setting| setting.param.unit == Unit::ANY).filter(is_wanted);
    for key in params.map(Setting::key).chain(gains_of_added_law(lab, &setup)) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    let unread = unread_params(ui, lab);
    keys.retain(|key| !unread.contains(key));
    for key in keys {
        let owner = setup.controllers.iter().position(|controller| controller.owns(&key.parent()));
        if last_owner.replace(owner) != Some(owner) && setup.controllers.len() > 1 {
            ui.add_space(if lab.presenting { 10.0 } else { 2.0 });
            match owner {
                Some(index) => ui.label(
                    RichText::new(&setup.controllers[index].title)
                        .color(lab.palette().controller(&setup.controllers[index])),
                ),
                None => ui.weak("All spacecraft"),
            };
        }
        slider_for_key(ui, lab, &setup, &key);
    }
}
