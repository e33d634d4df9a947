//! Films in the window: the storyboard, and the player.

mod fields;
mod forms;
pub mod player;
mod second_view;
pub mod storyboard;
mod strip;
mod transport;

use egui::Ui;

use super::command_button;
use crate::app::lab::{Command, Dialog, FilmCommand, FilmEdit, Lab};

fn edit(edit: FilmEdit) -> Command {
    Command::Film(FilmCommand::Edit(edit))
}

/// A film time as minutes and seconds.
pub fn clock(time: f64) -> String {
    format!("{}:{:02}", (time / 60.0) as u64, time as u64 % 60)
}

/// The commands that start on a film, as items of a menu.
pub fn menu(ui: &mut Ui, lab: &Lab) {
    command_button::menu_item(ui, lab, Command::ShowDialog(Dialog::Films));
    command_button::menu_item(ui, lab, Command::Film(FilmCommand::OpenStoryboard));
    command_button::menu_item(ui, lab, Command::Film(FilmCommand::StartDemonstration));
}
