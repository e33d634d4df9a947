//! The slider of a scene key, and the key's tooltip.

use egui::{Color32, RichText, Ui};

use crate::app::lab::Lab;
use crate::app::theme;
use crate::app::widgets::{self, RangeValue, capitalised};
use crate::scene::{Controller, Setting, Slider};

/// A slider's track. Returns its number while it is being moved.
pub fn track(ui: &mut Ui, lab: &Lab, setting: &Setting, name: &str, slider: &mut Slider) -> Option<f64> {
    // The range must not move under the pointer.
    let id = ui.id().with(("scale", name));
    slider.scale = ui.data(|data| data.get_temp(id)).unwrap_or(slider.scale);
    let range = RangeValue {
        name,
        value: slider.number(),
        position: slider.scale.position(slider.number()),
        value_at: &|position| slider.number_at(position),
        unit: setting.param.unit.display_unit(),
    };
    let (response, moved) = range.slider(ui, colour_of(lab, setting));
    widgets::store_temp(ui, id, moved.map(|_| slider.scale));
    widgets::annotate(&response, |node| {
        let owner = owner_of(lab, setting).filter(|_| lab.document.scene.setup.controllers.len() > 1);
        let owner = owner.map(|owner| format!("Of {}. ", owner.title));
        node.set_description(owner.unwrap_or_default() + setting.param.help);
    });
    // In a lesson the tooltip would cover the goal.
    if !lab.shows_lesson() {
        response.on_hover_ui(|ui| help_tooltip(ui, setting));
    }
    moved.map(|number| slider.snapped(number))
}

fn owner_of<'a>(lab: &'a Lab, setting: &Setting) -> Option<&'a Controller> {
    lab.document.scene.setup.controllers.iter().find(|controller| controller.owns(&setting.table))
}

fn colour_of(lab: &Lab, setting: &Setting) -> Color32 {
    owner_of(lab, setting).map_or(lab.palette().muted, |owner| lab.palette().controller(owner))
}

pub fn help_tooltip(ui: &mut Ui, setting: &Setting) {
    ui.label(RichText::new(capitalised(setting.param.name)).font(theme::bold(theme::TEXT_SIZE)));
    ui.label(setting.param.help);
    ui.label(RichText::new(&*setting.key()).monospace().weak());
}
