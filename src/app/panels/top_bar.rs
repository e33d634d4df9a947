//! The top bar: the scene picker, the cards' tabs, and the menus.

use egui::{Align, Button, Layout, Popup, PopupCloseBehavior, RichText, Ui, vec2};

use super::dialogs::Dialogs;
use super::sharing::Sharing;
use crate::app::lab::{Graphics, Lab};
use crate::app::theme;
use crate::app::widgets::{self, icon_button, text_button};
use crate::attitude_files::Format;
use crate::quantity::Choice;
use crate::scene::{AttitudeFileRole, Card, builtin};

const CARDS: [(Card, &str, &str); 8] = [
    (Card::About, "About", "What this scene shows, and where its numbers come from."),
    (Card::Equations, "Equations", "The selected control law, term by term; or its script, to edit."),
    (
        Card::Design,
        "Design",
        "Margins and poles of the selected controller, its goals, and a search for gains that meet them.",
    ),
    (Card::Guarantees, "Guarantees", "The selected controller's guaranteed error bound, and its conditions."),
    (
        Card::MonteCarlo,
        "Monte Carlo",
        "Many runs, with other noise or with keys that vary: bands, a histogram and a heat map.",
    ),
    (Card::Attitude, "Attitude", "The attitude now, in every representation."),
    (Card::Text, "Text", "The scene as a file, to read or to edit."),
    (Card::Clip, "Clip", "What Record makes: its layout, size and speed, camera keyframes and captions."),
];
const MORE_WIDTH: f32 = 72.0;

pub fn show(ui: &mut Ui, lab: &mut Lab, dialogs: &mut Dialogs) {
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 28.0), Layout::right_to_left(Align::Center), |ui| {
        let width = ui.available_width();
        ui.spacing_mut().item_spacing.x = 2.0;
        actions(ui, lab, dialogs);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            if width > 1200.0 || lab.presenting {
                ui.label(RichText::new("Slewlab").font(theme::bold(19.0)));
                ui.add_space(12.0);
            }
            scene_picker(ui, lab, dialogs, (0.21 * width).min(320.0));
            ui.add_space(8.0);
            let lessons = text_button(ui, "Lessons", lab.course.is_lesson_list_open);
            lab.course.is_lesson_list_open ^=
                lessons.on_hover_text("A guided course, from quaternions to adaptive control.").clicked();
            cards(ui, lab);
        });
    });
}

/// The top bar of the phone layout.
pub fn show_compact(ui: &mut Ui, lab: &mut Lab, dialogs: &mut Dialogs, is_card_in_front: &mut bool) {
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 30.0), Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        Popup::menu(&icon_button(ui, "⋯", false, "Menu")).show(|ui| {
            let max_height = ui.ctx().content_rect().height() - 70.0;
            egui::ScrollArea::vertical().min_scrolled_height(max_height).max_height(max_height).show(ui, |ui| {
                compact_menu(ui, lab, dialogs, is_card_in_front);
            });
        });
        lab.course.is_lesson_list_open ^= text_button(ui, "Lessons", lab.course.is_lesson_list_open).clicked();
        if let Some((_, name, _)) = named_cards(lab).find(|(card, ..)| *card == lab.view.settings.card) {
            *is_card_in_front ^= text_button(ui, name, *is_card_in_front).clicked();
        }
        let width = ui.available_width().min(360.0) - 8.0;
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| scene_picker(ui, lab, dialogs, width));
    });
}

fn compact_menu(ui: &mut Ui, lab: &mut Lab, dialogs: &mut Dialogs, is_card_in_front: &mut bool) {
    if ui.button("Reset").clicked() {
        lab.reset_all();
    }
    if ui.button("Share").clicked() {
        dialogs.sharing.share(lab);
    }
    ui.checkbox(&mut lab.playback.future_hidden, "Hide future");
    ui.checkbox(&mut lab.preferences.light_theme, "Light theme");
    ui.separator();
    for (card, name, _) in named_cards(lab) {
        if ui.button(name).clicked() {
            lab.view.settings.card = card;
            *is_card_in_front = true;
        }
    }
    ui.separator();
    file_menu(ui, lab, dialogs);
}

fn named_cards(lab: &Lab) -> impl Iterator<Item = (Card, &'static str, &'static str)> + use<> {
    let is_script = lab.selected_controller().script().is_some();
    CARDS
        .into_iter()
        .map(move |(card, name, help)| (card, if is_script && card == Card::Equations { "Script" } else { name }, help))
}

/// The cards' tabs. Those that do not fit go in a menu.
fn cards(ui: &mut Ui, lab: &mut Lab) {
    let mut cards: Vec<_> =
        named_cards(lab).filter(|(card, ..)| !lab.presenting || ![Card::Text, Card::Clip].contains(card)).collect();
    let width = |name: &str| {
        ui.painter().layout_no_wrap(name.to_owned(), theme::regular(theme::TEXT_SIZE), lab.palette().text).size().x
            + 18.0
    };
    let ends: Vec<f32> = cards
        .iter()
        .scan(0.0, |end, (_, name, _)| {
            *end += width(name);
            Some(*end)
        })
        .collect();
    let room = ui.available_width() - if ends.iter().all(|end| *end < ui.available_width()) { 0.0 } else { MORE_WIDTH };
    let fitting = ends.partition_point(|end| *end < room);
    let folded = cards.split_off(if lab.shows_pinned_only() { fitting.min(1) } else { fitting });
    let shown = &mut lab.view.settings.card;
    let is_folded = folded.iter().any(|(card, ..)| card == shown);
    let mut tabs = |ui: &mut Ui, cards: &[(Card, &str, &str)]| {
        for (card, name, help) in cards {
            if text_button(ui, name, shown == card).on_hover_text(*help).clicked() {
                *shown = if shown == card { Card::None } else { *card };
            }
        }
    };
    tabs(ui, &cards);
    if !folded.is_empty() {
        Popup::menu(&text_button(ui, "More ▾", is_folded)).show(|ui| tabs(ui, &folded));
    }
}

fn scene_picker(ui: &mut Ui, lab: &Lab, dialogs: &mut Dialogs, width: f32) {
    let title = format!("{}{}", lab.document.scene.title, if lab.document.has_unsaved_work() { " •" } else { "" });
    let button = ui.add_sized(vec2(width, 28.0), Button::new(title).right_text("▾").truncate());
    let button = widgets::with_accessible_name(button, "Choose a scene").on_hover_text("The gallery of scenes.");
    dialogs.gallery.shows_scenes |= button.clicked();
}

/// The action buttons and menus, laid out from the right.
fn actions(ui: &mut Ui, lab: &mut Lab, dialogs: &mut Dialogs) {
    dialogs.is_help_open ^= icon_button(ui, "?", dialogs.is_help_open, "Help and shortcuts").clicked();
    let (text, help) = if lab.presenting {
        ("Leave", "Leaves Present mode (Esc).")
    } else {
        ("Present", "Full screen, large text, and only the pinned sliders (P).")
    };
    lab.presenting ^= text_button(ui, text, false).on_hover_text(help).clicked();
    if text_button(ui, "Share", false)
        .on_hover_text("Copies a link to this scene as it stands, and shows its QR code.")
        .clicked()
    {
        dialogs.sharing.share(lab);
    }
    if !lab.presenting {
        record_button(ui, lab);
    }
    Popup::menu(&text_button(ui, "Look", false))
        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
        .show(|ui| appearance_menu(ui, lab));
    if !lab.presenting {
        Popup::menu(&text_button(ui, "File", false)).show(|ui| file_menu(ui, lab, dialogs));
    }
    ui.add_space(8.0);
    if text_button(ui, "Reset", false)
        .on_hover_text("Puts the scene back as it was opened. Undo brings your changes back.")
        .clicked()
    {
        lab.reset_all();
    }
    if ui.add_enabled_ui(lab.document.can_redo(), |ui| icon_button(ui, "↷", false, "Redo")).inner.clicked() {
        lab.redo();
    }
    if ui.add_enabled_ui(lab.document.can_undo(), |ui| icon_button(ui, "↶", false, "Undo")).inner.clicked() {
        lab.undo();
    }
}

fn record_button(ui: &mut Ui, lab: &mut Lab) {
    if let Some(job) = &lab.recording {
        if text_button(ui, "■ Cancel", true).on_hover_text("Stops recording. No file is changed.").clicked() {
            job.progress.cancel();
        }
        return;
    }
    let dot = RichText::new("●").color(lab.palette().danger);
    let help = "Records this run as a video, as it looks now. The Clip card has the options.";
    if widgets::with_accessible_name(ui.add(Button::new((dot, "Record"))), "Record").on_hover_text(help).clicked() {
        lab.record_with_defaults();
    }
}

fn file_menu(ui: &mut Ui, lab: &mut Lab, dialogs: &mut Dialogs) {
    let item = |ui: &mut Ui, text: &str, keys: &str| {
        widgets::with_accessible_name(ui.add(Button::new(text).shortcut_text(keys)), text).clicked()
    };
    if item(ui, "New", "") {
        lab.open(builtin::blank());
    }
    if item(ui, "Open…", "Ctrl+O") {
        dialogs.pick_file_to_open(lab);
    }
    if item(ui, "Open a link…", "") {
        dialogs.sharing = Sharing::Pasting(String::new());
    }
    if item(ui, "Save", "Ctrl+S") {
        lab.save(None);
    }
    if item(ui, "Save as…", "Ctrl+Shift+S") {
        lab.save_as();
    }
    ui.separator();
    if item(ui, "Compare with an attitude file…", "") {
        dialogs.pick_attitude_file(lab, AttitudeFileRole::Compare);
    }
    if item(ui, "Track an attitude file…", "") {
        dialogs.pick_attitude_file(lab, AttitudeFileRole::Track);
    }
    ui.menu_button("Export the selected run", |ui| {
        for format in Format::ALL {
            if item(ui, &format!("{}…", format.title()), "") {
                dialogs.pick_run_export_path(lab, *format);
            }
        }
    });
    if !lab.preferences.recent.is_empty() {
        ui.separator();
        ui.weak("Recent");
    }
    for path in lab.preferences.recent.clone() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ui.button(name).on_hover_text(path.to_string_lossy()).clicked() {
            lab.open_path(&path);
        }
    }
}

fn appearance_menu(ui: &mut Ui, lab: &mut Lab) {
    let preferences = &mut lab.preferences;
    ui.checkbox(&mut preferences.light_theme, "Light theme, for bright rooms");
    ui.horizontal(|ui| {
        ui.label("Size");
        let scale = preferences.ui_scale();
        if icon_button(ui, "−", false, "Smaller").clicked() {
            preferences.set_ui_scale(scale - 0.1);
        }
        ui.label(format!("{:.0} %", 100.0 * scale));
        if icon_button(ui, "+", false, "Larger").clicked() {
            preferences.set_ui_scale(scale + 0.1);
        }
    });
    ui.horizontal(|ui| {
        ui.label("3D view");
        let qualities = [
            (Graphics::Automatic, "Automatic", "Full with a GPU, and otherwise Quick."),
            (Graphics::Full, "Full", "With shadows, clouds and city lights."),
            (Graphics::Quick, "Quick", "Simpler, for a slow machine or a battery."),
        ];
        widgets::tabs(ui, &mut preferences.graphics, &qualities);
    });
    ui.checkbox(&mut preferences.shows_all, "All the controls, in every scene");
}
