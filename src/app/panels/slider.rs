//! The slider of a scene key, and the key's tooltip.

use egui::{Color32, RichText, Ui};

use crate::app::lab::Lab;
use crate::app::theme;
use crate::app::widgets::{self, capitalised};
use crate::scene::{Setting, Slider};

/// A slider's track. Returns the position, from 0 to 1, while the pointer holds it.
pub fn track(ui: &mut Ui, lab: &Lab, setting: &Setting, name: &str, slider: &mut Slider) -> Option<f64> {
    // The range must not move under the pointer.
    let id = ui.id().with(("scale", name));
    slider.scale = ui.data(|data| data.get_temp(id)).unwrap_or(slider.scale);
    let (response, held) =
        widgets::slider_track(ui, name, slider.scale.position(slider.number()), colour_of(lab, setting));
    widgets::store_temp(ui, id, held.map(|_| slider.scale));
    // In a lesson the tooltip would cover the goal.
    if !lab.shows_lesson() {
        response.on_hover_ui(|ui| help_tooltip(ui, setting));
    }
    held
}

fn colour_of(lab: &Lab, setting: &Setting) -> Color32 {
    let owner = lab.document.scene.setup.controllers.iter().find(|controller| controller.owns(&setting.table));
    owner.map_or(lab.palette().muted, |owner| lab.palette().controller(owner))
}

pub fn help_tooltip(ui: &mut Ui, setting: &Setting) {
    ui.label(RichText::new(capitalised(setting.param.name)).font(theme::bold(theme::TEXT_SIZE)));
    ui.label(setting.param.help);
    ui.label(RichText::new(&*setting.key()).monospace().weak());
}
