//! The lesson panel, which replaces the controls during a lesson.

mod assignment;
mod number;
mod prediction;
mod prose;

use egui::accesskit::Role;
use egui::{Align, Align2, Button, Layout, Panel, RichText, ScrollArea, Sense, Stroke, Ui, vec2};

pub use assignment::points_text;

use super::{goals, main_controls};
use crate::app::lab::{Command, Dialog, Lab, LessonSession};
use crate::app::panels::command_button;
use crate::app::widgets::{self, navigation};
use crate::app::{maths, theme};

/// The height that the text needs if the sliders and goals are to have a fixed area below it, in points.
const ROOM_FOR_TEXT: f32 = 200.0;
/// Roughly, in points.
const SLIDER_HEIGHT: f32 = 44.0;
const GOAL_HEIGHT: f32 = 24.0;

/// Where a step's goals and sliders go.
#[derive(Clone, Copy, PartialEq)]
pub enum TaskPlace {
    /// They stay visible however long the text is, unless that would leave no room for the text.
    InSightIfRoom,
    AfterText,
}

/// Returns the height at which nothing would need scrolling, in points.
pub fn show(ui: &mut Ui, lab: &Lab, task_place: TaskPlace) -> f32 {
    let palette = lab.palette();
    let Some(session) = lab.course.session.clone() else { return 0.0 };
    widgets::name_container(ui, Role::Region, "Lesson");
    let height = ui.available_height();
    Panel::top("lesson top").frame(palette.frame(14, 6)).show(ui, |ui| header(ui, lab, &session));
    if session.needs_name() {
        let form = |ui: &mut Ui| palette.frame(14, 8).show(ui, |ui| assignment::ask_name(ui, lab, &session));
        return height - ui.available_height()
            + ScrollArea::vertical().auto_shrink(false).show(ui, form).content_size.y;
    }
    Panel::bottom("lesson foot").frame(palette.frame(14, 6)).show(ui, |ui| footer(ui, lab, &session));
    let scene = &session.step().scene;
    let task_height = SLIDER_HEIGHT * scene.view.pinned.len() as f32 + GOAL_HEIGHT * scene.goals.len() as f32;
    let has_task = !session.awaits_prediction() && task_height > 0.0;
    let task = |ui: &mut Ui, lab: &Lab| {
        ui.scope(|ui| goals::list(ui, lab));
        main_controls::pinned_sliders(ui, lab);
    };
    let is_fixed = task_place == TaskPlace::InSightIfRoom && ui.available_height() - task_height > ROOM_FOR_TEXT;
    if has_task && is_fixed {
        Panel::bottom(egui::Id::new(("lesson sliders", &session.lesson.id, session.index)))
            .frame(palette.frame(14, 6))
            .show(ui, |ui| task(ui, lab));
    }
    let around_text = height - ui.available_height();
    let area = ScrollArea::vertical().id_salt((&session.lesson.id, session.index)).auto_shrink(false);
    let shown = area.show(ui, |ui| {
        let text = navigation::keyboard_scrolled(ui, "This step", |ui| {
            palette.frame(14, 8).show(ui, |ui| {
                ui.set_width(ui.available_width());
                ui.scope(|ui| body(ui, lab, &session));
                if has_task && !is_fixed {
                    ui.separator();
                    task(ui, lab);
                }
            })
        });
        navigation::scroll_when_unfocused(ui);
        // The preview follows the cursor in the editor, which must keep the focus.
        if is_new_step(ui, &session) && !lab.teaching.authoring.is_open {
            navigation::offer_focus(&text.response);
        }
        more_below(ui, lab, text.response.rect);
    });
    around_text + shown.content_size.y
}

fn is_new_step(ui: &Ui, session: &LessonSession) -> bool {
    let (id, step) = (egui::Id::new("lesson step"), egui::Id::new((&session.lesson.id, session.index)));
    let before = ui.data(|data| data.get_temp::<egui::Id>(id));
    ui.data_mut(|data| data.insert_temp(id, step));
    before != Some(step)
}

/// Shows that the text goes on below its panel, and scrolls on when it is tapped.
fn more_below(ui: &mut Ui, lab: &Lab, text: egui::Rect) {
    let visible = ui.clip_rect();
    if text.bottom() < visible.bottom() + 12.0 {
        return;
    }
    let palette = lab.palette();
    let strip = visible.with_min_y(visible.bottom() - 20.0);
    ui.painter().rect_filled(strip, 0.0, palette.panel);
    ui.painter().text(
        strip.center(),
        Align2::CENTER_CENTER,
        "▾ more below",
        theme::bold(theme::TEXT_SIZE),
        palette.accent,
    );
    if ui.interact(strip, ui.id().with("more below"), Sense::CLICK).clicked() {
        ui.scroll_with_delta(vec2(0.0, -0.7 * visible.height()));
    }
}

/// A verdict on the student's answer, which a screen reader also says.
fn verdict(ui: &mut Ui, text: &str, colour: egui::Color32) {
    widgets::announce(ui.ctx(), text.trim_start_matches(['✓', '✗', ' ']));
    ui.label(RichText::new(text).font(theme::bold(theme::TEXT_SIZE)).color(colour));
}

/// Text that has appeared in answer to the student, which a screen reader also says.
fn feedback(ui: &mut Ui, lab: &Lab, markdown: &str) {
    if widgets::has_accessibility_tree(ui.ctx()) && !markdown.is_empty() {
        widgets::announce(ui.ctx(), maths::markdown_in_words(markdown));
    }
    prose::show(ui, lab, markdown);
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
            // A finished step's bar is also thicker, for those who cannot tell the colours apart.
            let (fill, colour) =
                if is_done { (bar, palette.on_target) } else { (bar.shrink2(vec2(0.0, 2.0)), palette.outline) };
            ui.painter().rect_filled(fill, 3.0, colour);
            ui.painter().rect_stroke(bar, 3.0, outline, egui::StrokeKind::Outside);
            let name = format!("Step {}: {}{}", index + 1, step.title, if is_done { " (done)" } else { "" });
            let response = widgets::with_state(widgets::with_accessible_name(response, &name), index == session.index);
            if widgets::with_help(response, &name).clicked() {
                lab.send(Command::GoToStep(index));
            }
        }
    });
}

fn body(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let step = session.step();
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, theme::regular(15.0));
    let is_assignment = session.lesson.is_assignment();
    is_assignment.then(|| assignment::banner(ui, lab, session));
    widgets::title(ui, &format!("{}. {}", session.index + 1, step.title));
    is_assignment.then(|| assignment::what_counts(ui, session));
    ui.add_space(2.0);
    prose::show(ui, lab, &step.text.markdown);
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
            verdict(ui, "✓ Goal met.", lab.palette().on_target);
            if session.lesson.rules().instant_marking {
                feedback(ui, lab, &step.afterwards.markdown);
            }
        });
    } else if !session.awaits_prediction() && (has_goal || step.problem.is_none()) {
        hint(ui, lab, session);
    }
    if !has_goal && !step.has_question() {
        prose::show(ui, lab, &step.afterwards.markdown);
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
        ui.scroll_to_rect_animation(response.rect.expand2(vec2(0.0, 24.0)), None, egui::style::ScrollAnimation::none());
    }
    widgets::store_temp(ui, id, Some(frame));
}

fn hint(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let step = session.step();
    let rules = session.lesson.rules();
    if session.shows_hint || step.hint.is_empty() || !rules.hints {
        let contents = |ui: &mut Ui| {
            feedback(ui, lab, if rules.hints { &step.hint.markdown } else { "" });
            if rules.solutions && step.solution.is_some() && !session.awaits_prediction() {
                command_button::button(ui, lab, Command::ShowSolution);
            }
        };
        if session.shows_hint { scroll_to_new(ui, "hint", contents) } else { contents(ui) }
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
        command_button::text(ui, lab, Command::StartStepOver);
        let is_assignment = session.lesson.is_assignment();
        let hand_in = Command::ShowDialog(Dialog::HandIn);
        match (is_assignment, is_last) {
            (false, _) => _ = command_button::text(ui, lab, Command::SetExploring(true)),
            (true, false) => _ = command_button::text(ui, lab, hand_in),
            (true, true) => {}
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let is_kept = !session.lesson.rules().instant_marking && session.is_answered();
            let is_open =
                session.awaits_prediction() && !is_kept || step.has_goal() && !lab.is_done(&session.lesson, step);
            let button = match is_open {
                _ if is_assignment && is_last => primary_button("Hand in", lab),
                true => Button::new("Skip"),
                false => primary_button(if is_last { "Finish" } else { "Next" }, lab),
            };
            if ui.add(button.min_size(vec2(64.0, 24.0))).clicked() {
                lab.send(Command::NextStep);
            }
        });
    });
}
