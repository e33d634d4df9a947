//! The Tune button, which becomes the progress of the search while that runs.

use egui::{Button, ProgressBar, RichText, Ui};

use super::command_button;
use crate::analysis::tuning::DEFAULT_TRIES;
use crate::app::lab::{Command, Lab};
use crate::app::theme;
use crate::scene::Card;

pub fn show(ui: &mut Ui, lab: &Lab) {
    let Some(tries) = lab.tuning.tries() else {
        let palette = lab.palette();
        command_button::custom(ui, lab, Command::Tune, |ui, label| {
            let label = RichText::new(label).font(theme::bold(theme::TEXT_SIZE)).color(palette.panel);
            ui.add(Button::new(label).fill(palette.accent))
        });
        ui.weak("the gains, to meet the goals");
        return;
    };
    command_button::button(ui, lab, Command::StopTuning);
    ui.add(ProgressBar::new(tries as f32 / DEFAULT_TRIES as f32).desired_width(110.0).text(format!("{tries} tries")));
}

/// Shows the button where tuning is possible, unless the Design card is showing its own.
pub fn beside_sliders(ui: &mut Ui, lab: &Lab) {
    if lab.view.settings.card != Card::Design && (lab.can_tune().is_ok() || lab.tuning.tries().is_some()) {
        ui.horizontal_wrapped(|ui| show(ui, lab));
    }
}
