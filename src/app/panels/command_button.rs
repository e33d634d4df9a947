//! Buttons that take their label, tooltip, shortcut and enabled state from a command, and send it when clicked.

use egui::{Button, Context, Response, Ui};

use crate::app::lab::{Command, Lab, Shortcut};
use crate::app::widgets::{self, capitalised};

/// A shortcut as it is printed, such as "Ctrl+S".
pub fn shortcut_text(context: &Context, shortcut: &Shortcut) -> String {
    let is_mac = context.os().is_mac();
    let key = match shortcut.logical_key {
        egui::Key::ArrowLeft => "←",
        egui::Key::ArrowRight => "→",
        egui::Key::Escape => "Esc",
        egui::Key::PageUp => "Page Up",
        egui::Key::PageDown => "Page Down",
        key => key.symbol_or_name(),
    };
    let modifiers = egui::ModifierNames::NAMES.format(&shortcut.modifiers, is_mac);
    if modifiers.is_empty() { key.to_owned() } else { format!("{modifiers}+{key}") }
}

/// Shows any widget for `command`. `widget` is given the command's label.
pub fn custom(ui: &mut Ui, lab: &Lab, command: Command, widget: impl FnOnce(&mut Ui, &str) -> Response) -> Response {
    let info = command.info();
    let availability = lab.availability(&command);
    let response = ui.add_enabled_ui(availability.is_ok(), |ui| widget(ui, info.label)).inner;
    widgets::annotate(&response, |node| node.set_description(info.tooltip));
    let response = match availability {
        Ok(()) => response.on_hover_ui(|ui| {
            let shortcut = info.shortcuts.first().map(|it| format!(" ({})", shortcut_text(ui.ctx(), it)));
            ui.label(format!("{}{}", info.tooltip, shortcut.unwrap_or_default()));
        }),
        Err(reason) => response.on_disabled_hover_text(capitalised(&format!("{reason}."))),
    };
    lab.send_if(response.clicked(), command);
    response
}

pub fn button(ui: &mut Ui, lab: &Lab, command: Command) -> Response {
    custom(ui, lab, command, |ui, label| ui.button(label))
}

/// A button with no frame.
pub fn text(ui: &mut Ui, lab: &Lab, command: Command) -> Response {
    custom(ui, lab, command, widgets::text_button)
}

/// A button with no frame, which is highlighted while `is_on`.
pub fn toggle(ui: &mut Ui, lab: &Lab, command: Command, is_on: bool) -> Response {
    custom(ui, lab, command, |ui, label| widgets::toggle_button(ui, label, is_on))
}

pub fn icon(ui: &mut Ui, lab: &Lab, command: Command, icon: &str) -> Response {
    custom(ui, lab, command, |ui, label| widgets::icon_button(ui, icon, false, label))
}

pub fn checkbox(ui: &mut Ui, lab: &Lab, command: Command, is_on: bool) -> Response {
    custom(ui, lab, command, |ui, label| widgets::checkbox(ui, is_on, label))
}

/// A menu's item, with its shortcut at the right.
pub fn menu_item(ui: &mut Ui, lab: &Lab, command: Command) {
    let info = command.info();
    let shortcut = info.shortcuts.first().map(|it| shortcut_text(ui.ctx(), it)).unwrap_or_default();
    let button = ui.add_enabled(lab.availability(&command).is_ok(), Button::new(info.label).shortcut_text(shortcut));
    lab.send_if(widgets::with_accessible_name(button, info.label).clicked(), command);
}
