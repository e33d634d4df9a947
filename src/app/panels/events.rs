//! Controls for events: the edit mode, kicks and captures, and the form that edits an event.

use egui::Ui;

use super::setting::{self, Detail};
use crate::app::lab::{Command, EditMode, EditTime, Lab, SceneEdit};
use crate::app::widgets::{self, NumberFields};
use crate::attitude::Vector;
use crate::quantity::{Key, KeySegment, Unit, round_significant};
use crate::scene::{CapturedMass, Event, Scene, Value};

pub fn mode_and_buttons(ui: &mut Ui, lab: &Lab) {
    ui.add_space(2.0);
    egui::Frame::new().fill(lab.palette().inset_background).corner_radius(6).inner_margin(2).show(ui, |ui| {
        ui.set_width(ui.available_width());
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.spacing_mut().button_padding.x = (ui.available_width() - 238.0) / 4.0;
            let modes = [
                (
                    EditMode::FromStart,
                    "Re-run from start",
                    "A change re-runs the whole scene. The previous curves stay, dashed.",
                ),
                (
                    EditMode::FromNow,
                    "Change from now",
                    "A change is an event at the playhead: the past stays, and the future is re-run.",
                ),
            ];
            if let Some(mode) = widgets::tabs(ui, lab.mode, &modes) {
                lab.send(Command::SetEditMode(mode));
            }
        });
    });
    ui.horizontal(|ui| {
        super::command_button::button(ui, lab, Command::Kick);
        let capture = ui
            .button("Capture a load…")
            .on_hover_text("The true inertia jumps at the playhead. The assumed inertia does not.");
        widgets::form_popup(&capture).width(250.0).show(|ui| capture_form(ui, lab));
    });
}

fn capture_form(ui: &mut Ui, lab: &Lab) {
    let setup = lab.document.scene.setup.clone();
    let id = egui::Id::new(("load", setup.scales.inertia.to_bits()));
    let mut load = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| {
        // The default load roughly doubles the inertia.
        let mass = round_significant(setup.setting(Key::MASS).map_or(1.0, |mass| 0.5 * mass.typical), 1);
        let radius_of_gyration = (setup.scales.inertia / mass).sqrt();
        CapturedMass {
            mass,
            position: Vector::new(0.9, 0.6, 0.4).map(|fraction| round_significant(fraction * radius_of_gyration, 2)),
        }
    });
    ui.set_width(250.0);
    let mass = ui.horizontal(|ui| {
        ui.label("Mass");
        NumberFields { name: "load mass", unit: Unit::KILOGRAM, drag_scale: load.mass.max(1e-3) }.scalar(ui, load.mass)
    });
    ui.label("Position, in body axes (m)");
    let position = NumberFields { name: "load position", unit: Unit::METRE, drag_scale: load.position.norm().max(0.1) }
        .vector(ui, &load.position);
    load.mass = lab.valid_entry(mass.inner).map_or(load.mass, |mass| mass.max(0.0));
    load.position = lab.valid_entry(position).unwrap_or(load.position);
    ui.data_mut(|data| data.insert_temp(id, load));
    if ui.button("Capture it now").clicked() {
        lab.send(Command::Edit(SceneEdit::CaptureLoad(load)));
        ui.close();
    }
}

/// Describes an event, with a line for each change.
pub fn describe(event: &Event) -> Vec<String> {
    let change = |key: &Key| {
        let Some(setting) = event.setup.setting(key) else {
            return format!("the {} changes", key.to_words());
        };
        let owner = event.setup.controllers.iter().find(|controller| controller.table() == setting.table);
        let name =
            format!("the {}{}", setting.param.name, owner.map_or(String::new(), |it| format!(" of {}", it.title)));
        match (&setting.value, setting.scalar_value()) {
            (Value::PerAxis(axes), _) => {
                let [x, y, z] = [axes.x, axes.y, axes.z].map(|gain| setting.param.unit.show(gain));
                format!("{name} becomes {x}, {y} and {z}")
            }
            (_, Some(size)) => format!("{name} becomes {}", setting.param.unit.show(size)),
            (Value::Flags(working), _) => failures(working),
            (Value::Flag(is_on), _) => {
                format!("{} is switched {}", key.to_words(), if *is_on { "on" } else { "off" })
            }
            _ => format!("{name} changes"),
        }
    };
    let kick = (event.kick != Vector::zeros()).then(|| format!("a kick of {}", Unit::MOMENTUM.show(event.kick.norm())));
    let load = event.capture.map(|load| format!("a load of {} is captured", Unit::KILOGRAM.show(load.mass)));
    event.keys.iter().map(change).chain(kick).chain(load).collect()
}

/// Says which reaction wheels have failed, numbered from 1.
fn failures(working: &[bool]) -> String {
    let failed: Vec<_> =
        (1..).zip(working).filter(|(_, works)| !**works).map(|(number, _)| number.to_string()).collect();
    match &failed[..] {
        [] => "all reaction wheels work".to_owned(),
        [one] => format!("reaction wheel {one} fails"),
        _ => format!("reaction wheels {} fail", failed.join(", ")),
    }
}

/// The pop-up form that edits or deletes an event.
pub fn edit_form(ui: &mut Ui, lab: &Lab, scene: &Scene, event: &Event) {
    ui.set_width(270.0);
    for line in describe(event) {
        ui.label(crate::app::widgets::capitalised(&line));
    }
    let table = Key::EVENTS.entry(event.entry);
    let capture = table.child(KeySegment::Capture);
    let own = scene.setup.settings_in(&table).chain(scene.setup.settings_in(&capture)).filter(|own| own.is_stated);
    own.for_each(|own| setting::show(ui, lab, own, Detail::Full));
    for changed in event.keys.iter().filter_map(|key| event.setup.setting(key)) {
        setting::show_at(ui, lab, changed, Detail::Full, EditTime::Step(event.step));
    }
    if ui.button("Delete this event").clicked() {
        lab.send(Command::Edit(SceneEdit::Remove(table.clone())));
        ui.close();
    }
}
