//! The keyboard: it sends the commands whose shortcuts are pressed, and lists them in the help.

use egui::{Context, Key, Ui};

use super::command_button::{self, shortcut_text};
use crate::app::lab::{Command, Lab, Shortcut};
use crate::app::theme;
use crate::app::widgets::{self, navigation};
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
    bindings.retain(|(shortcut, _)| is_offered(lab, shortcut) && !is_for_focused_widget(context, shortcut));
    bindings.retain(|(shortcut, _)| !is_typing || !types_character(shortcut));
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

/// Whether a shortcut is on. Those that are a single character can be turned off, since speech input types them by accident.
fn is_offered(lab: &Lab, shortcut: &Shortcut) -> bool {
    lab.preferences.has_character_shortcuts || !types_character(shortcut)
}

fn types_character(shortcut: &Shortcut) -> bool {
    let key = shortcut.logical_key;
    !shortcut.modifiers.command && key.symbol_or_name().chars().count() == 1 && !navigation::is_navigation_key(key)
}

/// Space presses the focused button, and the navigation keys move the focused slider, view or text.
fn is_for_focused_widget(context: &Context, shortcut: &Shortcut) -> bool {
    let is_claimed = navigation::are_navigation_keys_claimed(context);
    match shortcut.logical_key {
        Key::Space => {
            let focused = context.memory(|memory| memory.focused()).and_then(|id| context.read_response(id));
            focused.is_some_and(|widget| widget.sense.senses_click() && !widget.sense.senses_drag())
        }
        key => is_claimed && shortcut.modifiers.is_none() && navigation::is_navigation_key(key),
    }
}

/// The help's contents, which scroll if the window is too small for them.
pub fn help(ui: &mut Ui, lab: &Lab) {
    ui.set_max_width(ui.available_width().max(700.0).min(ui.ctx().content_rect().width() - 48.0));
    let room = (ui.ctx().content_rect().height() - ROOM_AROUND_HELP).max(60.0);
    egui::ScrollArea::vertical().min_scrolled_height(room).max_height(room).show(ui, |ui| {
        navigation::keyboard_scrolled(ui, "Help", |ui| {
            keyboard_help(ui, lab);
            ui.add_space(8.0);
            pointer_help(ui);
        });
    });
}

fn keyboard_help(ui: &mut Ui, lab: &Lab) {
    widgets::title(ui, "Keyboard");
    ui.label(
        "Tab moves the focus, and Esc puts it away. The arrows, Page Up, Page Down, Home and End move whatever has it: a \
         slider, the camera, the target, an event, a plot's playhead or a text. Enter on a plot gives its table.",
    );
    command_button::checkbox(ui, lab, Command::ToggleCharacterShortcuts, lab.preferences.has_character_shortcuts);
    let all = Command::standalone().into_iter().map(|command| command.info());
    let listed: Vec<_> = all
        .filter_map(|info| {
            Some((shortcut_text(ui.ctx(), info.shortcuts.iter().find(|it| is_offered(lab, it))?), info.label))
        })
        .collect();
    egui::Grid::new("keys").spacing([18.0, 3.0]).min_row_height(18.0).show(ui, |ui| {
        let half = if ui.ctx().content_rect().width() < 600.0 { listed.len() } else { listed.len().div_ceil(2) };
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
    widgets::title(ui, "Pointer");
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
