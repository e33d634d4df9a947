//! The list of the scene's goals, each marked as met or not.

use egui::{Layout, Rect, RichText, Ui, UiBuilder, vec2};

use super::floating::floating_panel_style;
use crate::app::lab::Lab;
use crate::app::theme::Palette;
use crate::app::widgets::capitalised;

const MAX_SHOWN: usize = 8;
const WARNING_WIDTH: f32 = 360.0;
/// In a view that is lower than this, in points, the goals take one line.
const ROOM_FOR_LIST: f32 = 280.0;

pub fn status_mark(met: bool, palette: &Palette) -> RichText {
    if met { RichText::new("✓").color(palette.on_target) } else { RichText::new("✗").color(palette.danger) }
}

/// Whether goals may be marked as met or missed: the run's end is known, and grading would find the same.
pub fn are_results_shown(lab: &Lab) -> bool {
    is_end_known(lab) && lab.assignment_warning().is_none()
}

/// Whether the run is complete, and its end is not hidden by "Hide future".
fn is_end_known(lab: &Lab) -> bool {
    lab.runs.shown.is_complete && lab.playback.revealed_until() >= lab.runs.shown.scene.timing.duration()
}

/// The controller whose goals are shown: the selected one, or else the first that has any.
fn owner(lab: &Lab) -> Option<usize> {
    let run = &lab.runs.shown;
    let mut owners = std::iter::once(lab.selected_in(&run.scene.setup)).chain(0..run.scores.len());
    owners.find(|at| run.scores.get(*at).is_some_and(|score| !score.goals.is_empty()))
}

/// One line that counts the goals.
fn summary(ui: &mut Ui, lab: &Lab) {
    let Some(verdicts) = owner(lab).map(|owner| &lab.runs.shown.scores[owner].goals) else { return };
    let (met, count) = (verdicts.iter().filter(|verdict| verdict.met).count(), verdicts.len());
    ui.horizontal(|ui| match are_results_shown(lab) {
        true => {
            ui.label(status_mark(met == count, lab.palette()));
            ui.label(format!("Goals: {met} of {count} met"))
        }
        false => ui.label(format!("Goals: {count}")),
    });
}

pub fn list(ui: &mut Ui, lab: &Lab) {
    let run = &lab.runs.shown;
    let palette = lab.palette();
    if let Some(warning) = lab.assignment_warning() {
        ui.scope(|ui| {
            ui.set_max_width(ui.available_width().min(WARNING_WIDTH));
            ui.add(egui::Label::new(RichText::new(warning).color(palette.accent)).wrap());
        });
    }
    let Some(owner) = owner(lab) else { return };
    ui.spacing_mut().item_spacing.y = 1.0;
    if run.scores.len() > 1 {
        ui.label(
            RichText::new(format!("Goals for {}", run.scene.setup.controllers[owner].title))
                .color(palette.controller(&run.scene.setup.controllers[owner])),
        );
    }
    let mut verdicts: Vec<_> = run.scores[owner].goals.iter().collect();
    if verdicts.len() > MAX_SHOWN && is_end_known(lab) {
        verdicts.sort_by_key(|verdict| verdict.met);
    }
    for verdict in verdicts.into_iter().take(MAX_SHOWN) {
        ui.horizontal_wrapped(|ui| {
            let (mark, found) = match are_results_shown(lab) {
                true => (
                    status_mark(verdict.met, palette),
                    format!("{}: {}", if verdict.met { "met" } else { "not met" }, verdict.found),
                ),
                false if is_end_known(lab) => (RichText::new("?"), verdict.found.to_string()),
                false => (RichText::new("?"), String::new()),
            };
            ui.add_sized([14.0, 18.0], egui::Label::new(mark));
            ui.label(capitalised(&verdict.asked));
            ui.weak(found);
        });
    }
}

/// Draws the goals at the left of `view`, under `widget_above`. Returns the area that they cover.
pub fn show_over_view(ui: &mut Ui, lab: &Lab, view: Rect, widget_above: Rect) -> Option<Rect> {
    let is_in_lesson = lab.course.session.as_ref().is_some_and(|session| !session.is_exploring);
    if lab.runs.shown.scene.goals.is_empty() && lab.assignment_warning().is_none() || is_in_lesson {
        return None;
    }
    let bounds = view.shrink2(vec2(9.0, 0.0)).with_min_y(widget_above.bottom() + 8.0);
    let mut ui = ui.new_child(UiBuilder::new().max_rect(bounds).layout(Layout::top_down(egui::Align::Min)));
    let contents = if view.height() < ROOM_FOR_LIST && lab.assignment_warning().is_none() { summary } else { list };
    Some(floating_panel_style(lab).inner_margin(7).show(&mut ui, |ui| contents(ui, lab)).response.rect)
}
