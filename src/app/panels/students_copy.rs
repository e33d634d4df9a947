//! What goes above the controls in a student's copy of a scene: whose it is, what counts, and Hand in.

use egui::{RichText, Ui};

use super::command_button;
use super::setting::{self, Detail};
use crate::app::lab::{Command, Dialog, Lab};
use crate::app::{theme, widgets};
use crate::quantity::{Key, KeySegment};
use crate::scene::Card;

/// Returns whether these are all the controls that the student needs, since the others are locked.
pub fn show(ui: &mut Ui, lab: &Lab) -> bool {
    let Some(copy) = lab.students_copy() else { return false };
    ui.add_space(6.0);
    let whose = RichText::new(format!("The copy of {}", copy.assignment.student));
    ui.label(whose.font(theme::bold(theme::TEXT_SIZE)).color(lab.palette().accent));
    ui.label("Meet every goal by changing what counts, and then hand in.");
    ui.scope(|ui| super::goals::list(ui, lab));
    command_button::button(ui, lab, Command::ShowDialog(Dialog::HandIn));
    command_button::checkbox(ui, lab, Command::ToggleLock, !lab.document.is_unlocked);
    if lab.document.is_unlocked {
        return false;
    }
    widgets::heading(ui, "What counts");
    let setup = lab.edited_setup();
    for key in copy.assignment.keys.iter().map(|key| Key::from(key.as_str())) {
        match setup.controllers.iter().position(|controller| controller.table().child(KeySegment::Source) == key) {
            Some(index) if ui.button(format!("Edit the script of {}", setup.controllers[index].title)).clicked() => {
                lab.send(Command::SelectController(index));
                lab.send(Command::ShowCard(Card::Equations));
            }
            Some(_) => {}
            None => {
                let counted = setup.settings.iter().filter(|setting| setting.key() == key || setting.table == key);
                counted.for_each(|found| setting::show(ui, lab, found, Detail::Slider));
            }
        }
    }
    true
}
