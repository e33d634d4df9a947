//! The main controls: gains, inertia error and disturbances.

use egui::{RichText, Ui};
use toml_edit::InlineTable;

use super::setting::{self, Detail};
use super::tables;
use crate::app::lab::Lab;
use crate::app::widgets::heading;
use crate::control::FilterKind;
use crate::quantity::{Choice, Key, KeySegment, Unit};
use crate::scene::{Card, Controller, Setting, Setup, Value};

/// A law with more gains than this shows its first three, and folds the rest.
const MAX_OPEN_GAINS: usize = 5;

pub fn show(ui: &mut Ui, lab: &mut Lab) {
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
        it.table.is_in(Key::DISTURBANCES) && (it.is(KeySegment::Torque) || it.is(KeySegment::Coefficient))
    };
    for size in setup.settings.iter().filter(sizes) {
        setting::show(ui, lab, size, Detail::Slider);
    }
    let actuator = &setup.controllers[lab.selected_in(&setup)].actuator.device;
    slider_for_key(ui, lab, &setup, &actuator.table.child(KeySegment::Noise));
    slider_for_key(ui, lab, &setup, Key::ATTITUDE_NOISE);
}

fn slider_for_key(ui: &mut Ui, lab: &mut Lab, setup: &Setup, key: &Key) {
    if let Some(found) = setup.setting_or_stand_in(key) {
        setting::show(ui, lab, &found, Detail::Slider);
    }
}

fn gains(ui: &mut Ui, lab: &mut Lab, setup: &Setup) {
    let controller = &setup.controllers[lab.selected_in(setup)];
    let info = controller.info();
    let own = setup.gains_of(controller);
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
    tune_button(ui, lab);
    ui.collapsing("More of this controller", |ui| {
        let folded = own.iter().zip(&open).filter(|(gain, open)| !**open || matches!(gain.value, Value::Symmetric(_)));
        folded.for_each(|(gain, _)| setting::show(ui, lab, gain, Detail::Full));
        common_settings(ui, lab, setup, controller, !is_delay_open);
    });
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

fn common_settings(ui: &mut Ui, lab: &mut Lab, setup: &Setup, controller: &Controller, with_delay: bool) {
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

pub fn tune_button(ui: &mut Ui, lab: &mut Lab) {
    // The Design card has its own Tune button.
    if lab.view.settings.card != Card::Design && (lab.can_tune().is_ok() || lab.tuning.tries().is_some()) {
        ui.horizontal_wrapped(|ui| super::cards::design::tune_button(ui, lab));
    }
}

fn filters(ui: &mut Ui, lab: &mut Lab, setup: &Setup, controller: &Controller) {
    for (kind, _) in FilterKind::ALL.iter().zip(&controller.filters).filter(|(_, filter)| filter.is_some()) {
        let name = controller.table().entry(kind.name());
        tables::removable_heading(ui, lab, kind.title(), &name);
        tables::show_table(ui, lab, setup, &name);
    }
}

fn add_filter_buttons(ui: &mut Ui, lab: &mut Lab, controller: &Controller) {
    let absent = || {
        FilterKind::ALL.iter().zip(&controller.filters).filter(|(_, filter)| filter.is_none()).map(|(kind, _)| *kind)
    };
    let offered =
        [absent().find(|kind| *kind != FilterKind::LowPass), absent().find(|kind| *kind == FilterKind::LowPass)];
    for kind in offered.into_iter().flatten() {
        let name = controller.table().entry(kind.name());
        tables::structural_edit_button(ui, lab, &format!("Add a {}", kind.title()), |editor| {
            editor.set(&name, InlineTable::new())
        });
    }
}

/// The scene's pinned sliders, which are all the controls that Present mode or a lesson step shows.
pub fn pinned_sliders(ui: &mut Ui, lab: &mut Lab) {
    let setup = lab.edited_setup();
    let mut last_owner = None;
    let mut keys = lab.document.scene.view.pinned.clone();
    // Add sliders for script params that a student has just written, and for those of the selected script.
    let is_wanted = |param: &&Setting| {
        let is_new = lab.document.as_opened.setup.setting(&param.key()).is_none();
        is_new || lab.shows_pinned_only() && lab.selected_controller().owns(&param.table)
    };
    let params = setup.settings.iter().filter(|setting| setting.param.unit == Unit::ANY).filter(is_wanted);
    keys.extend(params.map(Setting::key).filter(|key| !lab.document.scene.view.pinned.contains(key)));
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
