//! The control that the user has searched for, which stays above the other controls until it is put away.

use egui::{Align, Label, Layout, Panel, RichText, Ui, vec2};

use super::setting::{self, Detail};
use crate::app::lab::{Command, Lab};
use crate::app::widgets;
use crate::quantity::Key;
use crate::scene::Setting;

/// The setting that was searched for, if the scene still has it.
pub fn found(lab: &Lab) -> Option<Setting> {
    lab.view.revealed_key.as_ref().and_then(|key| lab.edited_setup().setting_or_stand_in(key))
}

pub fn show(ui: &mut Ui, lab: &Lab) {
    let Some(found) = found(lab) else { return };
    let frame = lab.palette().frame(14, 6).fill(lab.palette().inset_background);
    Panel::top("revealed").frame(frame).resizable(false).show(ui, |ui| {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 20.0), Layout::right_to_left(Align::Center), |ui| {
            let close = widgets::icon_button(ui, "×", false, "Put this control away");
            lab.send_if(close.clicked(), Command::RevealSetting(Key::ROOT.clone()));
            let key = Label::new(RichText::new(&*found.key()).weak()).truncate();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(key));
        });
        setting::show(ui, lab, &found, Detail::Slider);
    });
}
