//! Headings, icon buttons, tabs and pop-ups that many panels use.

use egui::style::StyleModifier;
use egui::{Button, Color32, Popup, PopupCloseBehavior, Response, RichText, Sense, Ui, WidgetInfo, WidgetType, vec2};

use crate::app::theme::{self, ControllerSymbol, Palette};
use crate::scene::Controller;

pub fn heading(ui: &mut Ui, text: &str) -> Response {
    ui.add_space(7.0);
    let text = RichText::new(text.to_uppercase()).font(theme::bold(theme::TEXT_SIZE)).extra_letter_spacing(0.4);
    ui.label(text.color(Palette::of(ui).muted.gamma_multiply(0.85)))
}

/// Gives a control with no text of its own a name, for screen readers and tests.
pub fn with_accessible_name(response: Response, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Button, response.enabled(), name));
    response
}

/// An icon button, highlighted if `is_active`. `name` is both its accessible name and its tooltip.
pub fn icon_button(ui: &mut Ui, glyph: &str, is_active: bool, name: &str) -> Response {
    let palette = Palette::of(ui);
    let font = theme::regular(15.0);
    let galley = ui.painter().layout_no_wrap(glyph.to_owned(), font, Color32::PLACEHOLDER);
    let (rect, response) = ui.allocate_exact_size(vec2((galley.size().x + 6.0).max(20.0), 20.0), Sense::click());
    if response.hovered() || response.has_focus() {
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
    with_accessible_name(response, name).on_hover_text(name)
}

/// A text button that is highlighted while it is chosen.
pub fn text_button(ui: &mut Ui, text: &str, chosen: bool) -> Response {
    let colour = if chosen { Palette::of(ui).text } else { Palette::of(ui).muted };
    ui.add(Button::selectable(chosen, RichText::new(text).color(colour)))
}

/// A row of mutually exclusive tabs. Each option has a value, a label and a tooltip.
pub fn tabs<T: Copy + PartialEq>(ui: &mut Ui, chosen: T, options: &[(T, &str, &str)]) -> Option<T> {
    let mut clicked = None;
    for (option, text, help) in options {
        if text_button(ui, text, chosen == *option).on_hover_text(*help).clicked() {
            clicked = Some(*option);
        }
    }
    clicked.filter(|option| *option != chosen)
}

/// A pop-up whose fields and buttons are styled as in a panel, and which stays open while they are used.
pub fn form_popup(opener: &Response) -> Popup<'_> {
    Popup::menu(opener).close_behavior(PopupCloseBehavior::CloseOnClickOutside).style(StyleModifier::default())
}

/// Draws a controller's symbol in its colour.
pub fn controller_symbol(ui: &mut Ui, controller: &Controller) {
    let (rect, _) = ui.allocate_exact_size(vec2(12.0, 16.0), Sense::hover());
    let colour = Palette::of(ui).controller(controller);
    ControllerSymbol::of(controller).paint(ui.painter(), rect.center(), 5.3, colour, egui::Stroke::NONE);
}
