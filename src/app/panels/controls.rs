//! The column of controls: all of them, or only the scene's pinned sliders.

use egui::{Align, Button, Layout, Rect, Ui, UiBuilder, vec2};

use super::{controllers, events, lesson, main_controls, overlays, scene_sections, students_copy, tune_button};
use crate::app::lab::{Command, Lab};
use crate::app::widgets;

/// Returns whether the tabs of the edit mode are in sight.
pub fn show(ui: &mut Ui, lab: &Lab) -> bool {
    ui.set_width(ui.available_width());
    lesson::back_button(ui, lab);
    if students_copy::show(ui, lab) {
        return false;
    } else if lab.presenting {
        main_controls::pinned_sliders(ui, lab);
        tune_button::beside_sliders(ui, lab);
        return false;
    }
    if lab.can_show_pinned_only() && !lab.shows_pinned_only() {
        fewer_controls_button(ui, lab);
    }
    controllers::show(ui, lab);
    if lab.shows_pinned_only() {
        widgets::heading(ui, "Try changing");
        main_controls::pinned_sliders(ui, lab);
        tune_button::beside_sliders(ui, lab);
        all_controls_button(ui, lab);
        return false;
    }
    let has_tabs = !lab.document.scene.setup.only_replays();
    let middle_of_tabs = ui.cursor().top() + 0.5 * ui.spacing().interact_size.y;
    if has_tabs {
        events::mode_and_buttons(ui, lab);
    }
    main_controls::show(ui, lab);
    ui.add_space(8.0);
    scene_sections::show(ui, lab);
    widgets::collapsing(ui, "Show in the view", |ui| overlays::show(ui, lab));
    ui.add_space(8.0);
    has_tabs && ui.clip_rect().y_range().contains(middle_of_tabs)
}

pub fn all_controls_button(ui: &mut Ui, lab: &Lab) {
    ui.add_space(14.0);
    let button = ui.add_sized([ui.available_width(), 30.0], Button::new("All controls"));
    let help = "Every gain, the spacecraft, its environment and its hardware, and more plots.";
    lab.send_if(button.on_hover_text(help).clicked(), Command::ToggleAllControls);
}

/// The "Fewer controls" button. It shares the first heading's line, so it takes no room.
fn fewer_controls_button(ui: &mut Ui, lab: &Lab) {
    let line = Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), 22.0));
    let corner = UiBuilder::new().max_rect(line).layout(Layout::right_to_left(Align::Center));
    let button = widgets::text_button(&mut ui.new_child(corner), "Fewer controls");
    let help = "Only the sliders that this scene is about.";
    lab.send_if(button.on_hover_text(help).clicked(), Command::ToggleAllControls);
}
