//! The cards, of which one at a time is shown above the plots.

mod attitude;
mod clip;
pub mod design;
mod equations;
mod guarantees;
mod script;
mod study;
mod text;

use egui::{ScrollArea, Ui};

pub use study::describe_run;

use super::dialogs::Dialogs;
use crate::app::lab::Lab;
use crate::scene::Card;

#[derive(Default)]
pub struct Cards {
    guarantees: guarantees::GuaranteesCard,
    attitude: attitude::AttitudeCard,

    clip: clip::ClipCard,
    study: study::StudyCard,
}

/// Whether the script editor is open. It replaces the Equations card for a scripted controller.
pub fn shows_script(lab: &Lab) -> bool {
    lab.view.settings.card == Card::Equations && lab.selected_controller().script().is_some()
}

impl Cards {
    /// Shows the current card, no taller than `max_height` points.
    pub fn show(&mut self, ui: &mut Ui, lab: &mut Lab, dialogs: &mut Dialogs, max_height: f32) {
        let card = lab.view.settings.card;
        if card == Card::Text {
            return text::show(ui, lab, max_height);
        }
        if shows_script(lab) {
            return script::show(ui, lab, max_height);
        }
        ScrollArea::vertical().id_salt(card).max_height(max_height).auto_shrink([false, true]).show(ui, |ui| {
            egui::Frame::new().inner_margin(4).show(ui, |ui| match card {
                Card::Equations => equations::show(ui, lab),
                Card::Guarantees => self.guarantees.show(ui, lab),
                Card::MonteCarlo => lab.editing_from_start(|lab| self.study.show(ui, lab)),
                Card::Design => lab.editing_from_start(|lab| design::show(ui, lab)),
                Card::Attitude => self.attitude.show(ui, lab),
                Card::Clip => lab.editing_from_start(|lab| self.clip.show(ui, lab, dialogs)),
                _ => self.about_card(ui, lab),
            });
        });
    }

    fn about_card(&mut self, ui: &mut Ui, lab: &Lab) {
        let scene = &lab.document.scene;
        ui.heading(&scene.title);
        if scene.description.is_empty() {
            ui.weak("This scene has no description. Write one under “Time and title”.");
        }
        crate::app::maths::markdown(ui, &scene.description);
    }
}
