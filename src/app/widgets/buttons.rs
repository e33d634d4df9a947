//! Headings, icon buttons, tabs and pop-ups that many panels use.

use egui::accesskit::{HasPopup, Role};
use egui::style::StyleModifier;
use egui::{Button, CollapsingResponse, Color32, Popup, PopupCloseBehavior, Response, RichText, Sense, Ui, vec2};

use super::{annotate, with_accessible_name, with_help, with_role};
use crate::app::theme::{self, ControllerSymbol, Palette};
use crate::scene::Controller;

pub fn heading(ui: &mut Ui, text: &str) -> Response {
    ui.add_space(7.0);
    let capitals = RichText::new(text.to_uppercase()).font(theme::bold(theme::TEXT_SIZE)).extra_letter_spacing(0.4);
    with_role(ui.label(capitals.color(Palette::of(ui).muted)), Role::Heading, text)
}

/// The large heading of a dialog, a card or a lesson's step.
pub fn title(ui: &mut Ui, text: &str) -> Response {
    with_role(ui.heading(text), Role::Heading, text)
}

/// A section that can be folded away.
pub fn collapsing<R>(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui) -> R) -> CollapsingResponse<R> {
    let section = ui.collapsing(title, contents);
    annotate(&section.header_response, |node| node.set_expanded(section.body_response.is_some()));
    section
}

/// An icon button, highlighted if `is_active`. `name` is both its accessible name and its tooltip.
pub fn icon_button(ui: &mut Ui, glyph: &str, is_active: bool, name: &str) -> Response {
    let palette = Palette::of(ui);
    let font = theme::regular(15.0);
    let galley = ui.painter().layout_no_wrap(glyph.to_owned(), font, Color32::PLACEHOLDER);
    let (rect, response) = ui.allocate_exact_size(vec2((galley.size().x + 6.0).max(20.0), 20.0), Sense::click());
    if response.hovered() {
        ui.painter().rect_filled(rect, 4.0, palette.button_fill);
    }
    let colour = if is_active {
        palette.accent
    } else if response.hovered() {
        palette.text
    } else {
        palette.muted
    };
    ui.painter().galley(rect.center() - 0.5 * galley.size(), galley, colour);
    with_help(with_accessible_name(response, name), name)
}

/// A button with no frame.
pub fn text_button(ui: &mut Ui, text: &str) -> Response {
    let response = toggle_button(ui, text, false);
    annotate(&response, |node| node.clear_toggled());
    response
}

/// A text button that is highlighted while it is chosen.
pub fn toggle_button(ui: &mut Ui, text: &str, chosen: bool) -> Response {
    let colour = if chosen { Palette::of(ui).text } else { Palette::of(ui).muted };
    // With no frame at all, it would grow by its outline under the pointer.
    let resting = ui.visuals().widgets.inactive;
    if !chosen {
        let hidden = &mut ui.visuals_mut().widgets.inactive;
        (hidden.weak_bg_fill, hidden.bg_stroke.color) = (Color32::TRANSPARENT, Color32::TRANSPARENT);
    }
    let response = ui.add(Button::new(RichText::new(text).color(colour)).selected(chosen));
    ui.visuals_mut().widgets.inactive = resting;
    response
}

/// A check box that keeps its outline in a menu.
pub fn checkbox(ui: &mut Ui, mut is_checked: bool, label: &str) -> Response {
    let outline = egui::Stroke::new(1.0, Palette::of(ui).outline);
    let resting = std::mem::replace(&mut ui.visuals_mut().widgets.inactive.bg_stroke, outline);
    let response = ui.checkbox(&mut is_checked, label);
    ui.visuals_mut().widgets.inactive.bg_stroke = resting;
    response
}

/// A row of mutually exclusive tabs. Each option has a value, a label and a tooltip.
pub fn tabs<T: Copy + PartialEq>(ui: &mut Ui, chosen: T, options: &[(T, &str, &str)]) -> Option<T> {
    let mut clicked = None;
    for (option, text, help) in options {
        if with_help(toggle_button(ui, text, chosen == *option), help).clicked() {
            clicked = Some(*option);
        }
    }
    clicked.filter(|option| *option != chosen)
}

fn popup(opener: &Response, kind: HasPopup) -> Popup<'_> {
    annotate(opener, |node| {
        node.set_has_popup(kind);
        node.clear_toggled();
    });
    Popup::menu(opener)
}

/// A menu, which closes when an item is chosen.
pub fn menu(opener: &Response) -> Popup<'_> {
    popup(opener, HasPopup::Menu)
}

/// A menu that stays open while its options are changed.
pub fn options_menu(opener: &Response) -> Popup<'_> {
    popup(opener, HasPopup::Dialog).close_behavior(PopupCloseBehavior::CloseOnClickOutside)
}

/// A pop-up whose fields and buttons are styled as in a panel, and which stays open while they are used.
pub fn form_popup(opener: &Response) -> Popup<'_> {
    options_menu(opener).style(StyleModifier::default())
}

/// Draws a controller's symbol in its colour.
pub fn controller_symbol(ui: &mut Ui, controller: &Controller) {
    let (rect, _) = ui.allocate_exact_size(vec2(12.0, 16.0), Sense::hover());
    let colour = Palette::of(ui).controller(controller);
    ControllerSymbol::of(controller).paint(ui.painter(), rect.center(), 5.3, colour, egui::Stroke::NONE);
}
