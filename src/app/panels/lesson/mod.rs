//! The lesson panel, which replaces the controls during a lesson.

mod number;
mod prediction;

use egui::{Align, Button, Layout, Panel, RichText, ScrollArea, Sense, Stroke, Ui, vec2};

use super::{goals, main_controls};
use crate::app::lab::{Command, Lab, LessonSession};
use crate::app::panels::command_button;
use crate::app::widgets::{self};
use crate::app::{maths, theme};

/// Panel height above which the sliders and goals get a fixed area below the text, in points.
const ROOM_FOR_TEXT_AND_TASK: f32 = 300.0;

pub fn show(ui: &mut Ui, lab: &Lab) {
    let palette = lab.palette();
    let Some(session) = lab.course.session.clone() else { return };
    Panel::top("lesson top").frame(palette.frame(14, 8)).show(ui, |ui| header(ui, lab, &session));
    Panel::bottom("lesson foot").frame(palette.frame(14, 8)).show(ui, |ui| footer(ui, lab, &session));
    let scene = &session.step().scene;
    let has_task = !session.awaits_prediction() && scene.view.pinned.len() + scene.goals.len() > 0;
    let task = |ui: &mut Ui, lab: &Lab| {
        ui.scope(|ui| goals::list(ui, lab));
        main_controls::pinned_sliders(ui, lab);
    };
    // The sliders and the goal stay visible however long the text is, unless that would leave no room for the text.
    let is_roomy = ui.available_height() > ROOM_FOR_TEXT_AND_TASK;
    if has_task && is_roomy {
        Panel::bottom(egui::Id::new(("lesson sliders", &session.lesson.id, session.index)))
            .frame(palette.frame(14, 6))
            .show(ui, |ui| task(ui, lab));
    }
    ScrollArea::vertical().id_salt((&session.lesson.id, session.index)).auto_shrink(false).show(ui, |ui| {
        palette.frame(14, 8).show(ui, |ui| {
            ui.set_width(ui.available_width());
            body(ui, lab, &session);
            if has_task && !is_roomy {
                ui.separator();
                task(ui, lab);
            }
        })
    });
}

/// The button that returns to the lesson, shown above the controls while the student is exploring.
pub fn back_button(ui: &mut Ui, lab: &Lab) {
    if lab.course.session.is_some() {
        ui.add_space(6.0);
        if ui.add_sized([ui.available_width(), 28.0], primary_button("← Back to the lesson", lab)).clicked() {
            lab.send(Command::SetExploring(false));
        }
    }
}

/// The button that the student is expected to press next.
fn primary_button<'a>(text: &str, lab: &Lab) -> Button<'a> {
    Button::new(RichText::new(text).font(theme::bold(theme::TEXT_SIZE)).color(lab.palette().panel))
        .fill(lab.palette().accent)
}

fn header(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let lesson = &session.lesson;
    let palette = lab.palette();
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 18.0), Layout::right_to_left(Align::Center), |ui| {
        command_button::icon(ui, lab, Command::LeaveLesson, "×");
        let title = egui::Label::new(RichText::new(&lesson.title).weak()).truncate();
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(title));
    });
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        let count = lesson.steps.len() as f32;
        let width = ((ui.available_width() + 3.0) / count - 3.0).max(0.0);
        for (index, step) in lesson.steps.iter().enumerate() {
            let (rect, response) = ui.allocate_exact_size(vec2(width, 14.0), Sense::click());
            let bar = rect.shrink2(vec2(0.0, 4.0));
            let is_done = lab.is_done(lesson, step);
            let outline = Stroke::new(if index == session.index { 1.5 } else { 0.0 }, palette.text);
            ui.painter().rect(
                bar,
                3.0,
                if is_done { palette.on_target } else { palette.button_fill },
                outline,
                egui::StrokeKind::Outside,
            );
            let name = format!("Step {}: {}{}", index + 1, step.title, if is_done { " (done)" } else { "" });
            if widgets::with_accessible_name(response, &name).on_hover_text(name).clicked() {
                lab.send(Command::GoToStep(index));
            }
        }
    });
}

fn body(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let step = session.step();
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, theme::regular(15.0));
    ui.heading(format!("{}. {}", session.index + 1, step.title));
    ui.add_space(2.0);
    maths::markdown(ui, &step.text.markdown);
    ui.add_space(6.0);
    if !step.answers.is_empty() {
        prediction::show(ui, lab, session);
    }
    if let Some(problem) = &step.problem {
        number::show(ui, lab, session, problem);
    }
    let has_goal = !step.scene.goals.is_empty();
    let is_met = lab.meets_goals() && !session.awaits_prediction();
    if is_met {
        scroll_to_new(ui, "goal", |ui| {
            ui.label(RichText::new("✓ Goal met.").font(theme::bold(theme::TEXT_SIZE)).color(lab.palette().on_target));
            maths::markdown(ui, &step.afterwards.markdown);
        });
    } else if !session.awaits_prediction() && (has_goal || step.problem.is_none()) {
        hint(ui, lab, session);
    }
    if !has_goal && !step.has_question() {
        maths::markdown(ui, &step.afterwards.markdown);
    }
}

/// Shows `contents`, and scrolls to them when they first appear, once no slider is being held.
fn scroll_to_new(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui)) {
    let id = ui.id().with(name);
    let frame = ui.ctx().cumulative_pass_nr();
    let response = ui.scope(contents).response;
    if ui.input(|input| input.pointer.any_down()) && ui.data(|data| data.get_temp::<u64>(id)).is_none() {
        return;
    }
    if ui.data(|data| data.get_temp::<u64>(id)).is_none_or(|last| last + 1 < frame) {
        ui.scroll_to_rect_animation(response.rect.expand(8.0), None, egui::style::ScrollAnimation::none());
    }
    widgets::store_temp(ui, id, Some(frame));
}

fn hint(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let step = session.step();
    if session.shows_hint || step.hint.is_empty() {
        scroll_to_new(ui, "hint", |ui| {
            maths::markdown(ui, &step.hint.markdown);
            if step.solution.is_some() && !session.awaits_prediction() {
                command_button::button(ui, lab, Command::ShowSolution);
            }
        });
    } else {
        command_button::button(ui, lab, Command::ShowHint);
    }
}

fn footer(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let step = session.step();
    let is_last = session.index + 1 == session.lesson.steps.len();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        if ui.add_enabled(session.index > 0, Button::new("Back")).clicked() {
            lab.send(Command::GoToStep(session.index - 1));
        }
        command_button::text(ui, lab, Command::StartStepOver, false);
        command_button::text(ui, lab, Command::SetExploring(true), false);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let is_open =
                session.awaits_prediction() || !step.scene.goals.is_empty() && !lab.is_done(&session.lesson, step);
            let button = match is_open {
                true => Button::new("Skip"),
                false => primary_button(if is_last { "Finish" } else { "Next" }, lab),
            };
            if ui.add(button.min_size(vec2(64.0, 24.0))).clicked() {
                lab.send(Command::NextStep);
            }
        });
    });
}
