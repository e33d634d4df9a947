//! The keyboard: it sends the commands whose shortcuts are pressed, and lists them in the help.

use egui::{Context, Ui};

use super::command_button::shortcut_text;
use crate::app::lab::{Command, Lab};
use crate::app::theme;
use crate::host::window;

/// Room for the help's margins and its Close button, in points.
const ROOM_AROUND_HELP: f32 = 90.0;

pub fn handle(context: &Context, lab: &Lab) {
    if context.input(|input| input.events.is_empty()) {
        return;
    }
    let is_typing = context.text_edit_focused() || egui::Popup::is_any_open(context);
    let commands = Command::standalone();
    let usable = commands.iter().filter(|command| !is_typing || command.works_while_typing());
    let mut bindings: Vec<_> =
        usable.flat_map(|command| command.info().shortcuts.iter().map(move |shortcut| (shortcut, command))).collect();
    // egui ignores an extra Shift, so bindings that require Shift are tried first.
    bindings.sort_by_key(|(shortcut, _)| !shortcut.modifiers.shift);
    for (shortcut, command) in bindings {
        let is_pressed = context.input(|input| input.key_pressed(shortcut.logical_key));
        // A disabled command leaves its key to the widgets, so that Page Down scrolls a lesson.
        if is_pressed && lab.availability(command).is_ok() {
            let presses =
                context.input_mut(|input| input.count_and_consume_key(shortcut.modifiers, shortcut.logical_key));
            (0..presses).for_each(|_| lab.send(command.clone()));
        }
    }
}

/// The help's contents, which scroll if the window is too small for them.
pub fn help(ui: &mut Ui) {
    let room = (ui.ctx().content_rect().height() - ROOM_AROUND_HELP).max(60.0);
    egui::ScrollArea::vertical().min_scrolled_height(room).max_height(room).show(ui, |ui| {
        keyboard_help(ui);
        ui.add_space(8.0);
        pointer_help(ui);
    });
}

fn keyboard_help(ui: &mut Ui) {
    ui.heading("Keyboard");
    let all = Command::standalone().into_iter().map(|command| command.info());
    let listed: Vec<_> =
        all.filter_map(|info| Some((shortcut_text(ui.ctx(), info.shortcuts.first()?), info.label))).collect();
    egui::Grid::new("keys").spacing([18.0, 3.0]).min_row_height(18.0).show(ui, |ui| {
        let half = listed.len().div_ceil(2);
        for row in 0..half {
            for (keys, label) in listed.iter().skip(row).step_by(half) {
                ui.label(egui::RichText::new(keys).font(theme::bold(theme::TEXT_SIZE)));
                ui.label(*label);
            }
            ui.end_row();
        }
    });
}

fn pointer_help(ui: &mut Ui) {
    ui.heading("Pointer");
    for line in [
        "In the view: drag to orbit, scroll to zoom, and drag the pointing cone's centre to move the target.",
        "On a plot: click to go to that time, and scroll with Ctrl to zoom.",
        "On a slider: click its number to type one, with a unit if you like. ⚑ keeps it in Present mode.",
        "Drop a scene, a lesson, a script or a 3D model on the window to open it.",
    ] {
        ui.label(line);
    }
    if let Some(site) = window::site() {
        let folder = site.rsplit_once('/').map_or(&*site, |(folder, _)| folder);
        ui.add_space(8.0);
        ui.add(
            egui::Hyperlink::from_label_and_url("The manual", format!("{folder}/manual/docs/index.html"))
                .open_in_new_tab(true),
        );
    }
}
