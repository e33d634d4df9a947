//! A lesson step's numeric problem: the answer field, and the feedback.

use egui::{Key, RichText, TextEdit, Ui};

use super::{feedback, verdict};
use crate::app::lab::{Attempt, Command, Lab, LessonSession};
use crate::app::panels::command_button;
use crate::app::{theme, widgets};
use crate::lesson::{AnswerMark, Problem};

pub fn show(ui: &mut Ui, lab: &Lab, session: &LessonSession, problem: &Problem) {
    if !session.lesson.rules().instant_marking {
        entry(ui, lab, problem);
        let entry = &session.numeric_answer.entry;
        match problem.parse_answer(entry) {
            _ if entry.is_empty() => ui.weak(format!("Within {:.0} % will do.", 100.0 * problem.relative_tolerance)),
            Ok(number) => {
                widgets::announce(ui.ctx(), "Your answer is kept.");
                ui.weak(format!("Your answer, {}, is kept. It is marked after you hand in.", problem.show(number)))
            }
            Err(advice) => ui.colored_label(lab.palette().danger, advice.to_string()),
        };
        return super::hint(ui, lab, session);
    } else if session.numeric_answer.is_finished() {
        super::scroll_to_new(ui, "number", |ui| result(ui, lab, session, problem));
        return;
    }
    entry(ui, lab, problem);
    match &session.numeric_answer.outcome {
        Some(Attempt::NotMarked(advice)) => {
            super::scroll_to_new(ui, "unread", |ui| verdict(ui, advice, lab.palette().danger))
        }
        Some(Attempt::Marked { answer, mark, .. }) => super::scroll_to_new(ui, "missed", |ui| {
            let direction = if *mark == AnswerMark::TooHigh { "high" } else { "low" };
            verdict(ui, &format!("✗ {} is too {direction}.", problem.show(*answer)), lab.palette().danger);
            if session.lesson.rules().solutions {
                command_button::button(ui, lab, Command::ShowAnswer);
            }
        }),
        _ => _ = ui.weak(format!("Within {:.0} % will do. Then the run plays.", 100.0 * problem.relative_tolerance)),
    }
    super::hint(ui, lab, session);
}

fn entry(ui: &mut Ui, lab: &Lab, problem: &Problem) {
    let Some(session) = &lab.course.session else { return };
    let mut entry = session.numeric_answer.entry.clone();
    ui.label(RichText::new(&problem.name).font(theme::bold(theme::TEXT_SIZE)));
    let is_submitted = ui.horizontal_wrapped(|ui| {
        let field = TextEdit::singleline(&mut entry).char_limit(Problem::MAX_ENTRY_LENGTH);
        let field = widgets::with_accessible_name(ui.add(field.desired_width(96.0).margin(5)), "Your number");
        widgets::annotate(&field, |node| node.set_description(format!("{} {}", problem.name, problem.unit)));
        ui.label(&problem.unit);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        session.lesson.rules().instant_marking && (ui.button("Check").clicked() || is_entered)
    });
    lab.send_if(entry != session.numeric_answer.entry, Command::TypeAnswer(entry));
    lab.send_if(is_submitted.inner, Command::CheckAnswer);
}

fn result(ui: &mut Ui, lab: &Lab, session: &LessonSession, problem: &Problem) {
    match session.numeric_answer.outcome {
        Some(Attempt::Marked { measured, .. }) => {
            verdict(ui, &format!("✓ Right. The run gives {}.", problem.show(measured)), lab.palette().on_target);
        }
        Some(Attempt::GivenUp { measured }) => {
            verdict(ui, &format!("The run gives {}.", problem.show(measured)), lab.palette().text);
            if !lab.is_done(&session.lesson, session.step()) && session.step().scene.goals.is_empty() {
                ui.weak("This step is not marked as done. To finish it, press Start over and answer again.");
            }
        }
        _ => {}
    }
    if session.step().scene.goals.is_empty() {
        feedback(ui, lab, &session.step().afterwards.markdown);
    }
}
