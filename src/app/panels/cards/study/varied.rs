//! The list of the scene's `[[vary]]` tables, and a menu of common ones to add.

use egui::Ui;
use toml_edit::{Table, Value as Toml};

use crate::app::lab::{Command, Lab, SceneEdit};
use crate::app::widgets::capitalised;
use crate::app::widgets::{self, icon_button};
use crate::quantity::{Key, KeySegment, Unit, round_significant};
use crate::scene::vary::{Distribution, NumericDistribution, Vary};
use crate::scene::{Scene, Setting};

pub fn name(scene: &Scene, vary: &Vary) -> String {
    scene.setup.setting(&vary.key).map_or(vary.key.to_string(), |setting| setting.param.name.to_owned())
}

fn describe(vary: &Vary) -> String {
    let show = |axes: &crate::attitude::Vector| vary.unit.show(axes[axes.iamax()]);
    match &vary.distribution {
        Distribution::Numeric(NumericDistribution::Uniform { from, to }, _) => {
            format!("from {} to {}", show(from), show(to))
        }
        Distribution::Numeric(NumericDistribution::Normal { mean, sigma }, _) => {
            format!("{}, σ {}", show(mean), show(sigma))
        }
        Distribution::Numeric(NumericDistribution::Grid { from, to, count, .. }, _) => {
            format!("{count} from {} to {}", show(from), show(to))
        }
        Distribution::List(values) => format!("{} values", values.len()),
        Distribution::Attitude { within, .. } if *within >= std::f64::consts::PI => "any".to_owned(),
        Distribution::Attitude { within, .. } => format!("within {}", Unit::ANGLE.show(*within)),
        Distribution::Inertia { spread, .. } => format!("within {}", Unit::FRACTION.show(*spread)),
    }
}

pub fn list(ui: &mut Ui, lab: &Lab) {
    let scene = lab.document.scene.clone();
    if scene.varied.is_empty() {
        ui.weak("Only the noise changes from run to run.");
    }
    for vary in &scene.varied {
        ui.horizontal(|ui| {
            let name = name(&scene, vary);
            if icon_button(ui, "×", false, &format!("Stop varying {name}")).clicked() {
                lab.send(Command::Edit(SceneEdit::Remove(Key::VARIED.entry(vary.entry))));
            }
            ui.label(capitalised(&name))
                .on_hover_text(format!("{}\nThe Text card has its [[vary]] table, to edit.", vary.key));
            ui.add(egui::Label::new(egui::RichText::new(describe(vary)).weak()).truncate());
        });
    }
}

pub fn menu(ui: &mut Ui, lab: &Lab) {
    let scene = lab.document.scene.clone();
    let controller = &scene.setup.controllers[lab.selected_in(&scene.setup)];
    let offer = |ui: &mut Ui, text: &str, key: &Key, rest: &[(&str, Toml)]| {
        let is_new = scene.varied.iter().all(|vary| vary.key != *key);
        if is_new && widgets::with_accessible_name(ui.button(text), &format!("Vary {text}")).clicked() {
            let table: Table = [("key", key.to_string().into())].iter().chain(rest).cloned().collect();
            lab.send(Command::Edit(SceneEdit::AddVariation(table)));
        }
    };
    let uniform = |from: Toml, to: Toml| [("kind", "uniform".into()), ("from", from), ("to", to)];
    let torque = round_significant(scene.setup.scales.disturbance_torque(), 1);
    let axes = |size: f64| Toml::from(toml_edit::Array::from_iter([size; 3]));
    ui.weak("At random");
    offer(ui, "Initial attitude", Key::INITIAL_ATTITUDE, &[("kind", "attitude".into())]);
    offer(ui, "True inertia", Key::INERTIA, &[("kind", "inertia".into()), ("spread", "30 %".into())]);
    offer(ui, "Inertia error", Key::INERTIA_ERROR, &uniform("-50 %".into(), "50 %".into()));
    offer(ui, "Disturbance torque", Key::CONSTANT_TORQUE, &uniform(axes(-torque), axes(torque)));
    ui.weak("Sweep a gain or a device; two make a map");
    // An ideal actuator has nothing to size.
    let devices = scene.setup.devices(controller).filter(|device| device.info().violated_assumption.is_some());
    let is_of_device = |it: &Setting| it.is_stated && devices.clone().any(|device| device.table == it.table);
    let is_of_law =
        |it: &Setting| [controller.table(), controller.table().child(KeySegment::Params)].contains(&it.table);
    let is_gain = |it: &&Setting| {
        is_of_device(it) || is_of_law(it) && !it.is(KeySegment::Period) && !it.is(KeySegment::AssumedInertia)
    };
    for gain in scene.setup.settings.iter().filter(is_gain) {
        let Some(size) = gain.scalar_value().map(|size| if size == 0.0 { gain.typical } else { size }) else {
            continue;
        };
        let [from, to] = [size / 4.0, size * 4.0].map(|end| Toml::from(round_significant(end, 3)));
        let grid = [("kind", "grid".into()), ("from", from), ("to", to), ("count", 13.into()), ("log", true.into())];
        offer(ui, &capitalised(gain.param.name), &gain.key(), &grid);
    }
}
