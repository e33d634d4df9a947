//! A menu's item that opens another menu.

use egui::containers::menu::SubMenuButton;
use egui::{Button, Ui};

use crate::app::widgets;

/// As `Ui::menu_button`, whose arrow is missing from the window's fonts.
pub fn show(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui)) {
    let (button, _) = SubMenuButton::from_button(Button::new(label).right_text("▸")).ui(ui, contents);
    widgets::annotate(&button, |node| node.set_has_popup(egui::accesskit::HasPopup::Menu));
    widgets::with_accessible_name(button, label);
}
