//! A lesson step's multiple-choice prediction: the answers, and feedback on the chosen one.

use egui::accesskit::Role;
use egui::{Color32, Frame, Id, Response, Sense, Stroke, Ui};

use super::{feedback, verdict};
use crate::app::lab::{Command, Lab, LessonSession};
use crate::app::{maths, widgets};

const GROUP_NAME: &str = "Your prediction";

pub fn show(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let step = session.step();
    let palette = lab.palette();
    let is_marked = session.lesson.rules().instant_marking;
    let Some(chosen) = session.answer.filter(|_| is_marked) else {
        ui.weak(match is_marked {
            true => "Make your prediction. Then the run plays.",
            false => "Choose one. You can change it until you hand in.",
        });
        ui.scope(|ui| {
            widgets::name_container(ui, Role::RadioGroup, GROUP_NAME);
            for index in 0..step.answers.len() {
                let outline = (session.answer == Some(index)).then_some(palette.accent);
                lab.send_if(radio(ui, lab, session, index, outline).clicked(), Command::Predict(index));
            }
        });
        return;
    };
    let chosen_card = |ui: &mut Ui, colour| {
        ui.scope(|ui| {
            widgets::name_container(ui, Role::RadioGroup, GROUP_NAME);
            radio(ui, lab, session, chosen, Some(colour));
        })
    };
    let right = step.answers.iter().position(|answer| answer.is_right).filter(|_| !step.answers[chosen].is_right);
    super::scroll_to_new(ui, "answer", |ui| {
        if let Some(right) = right {
            verdict(ui, "✗ Not this time. You chose:", palette.danger);
            widgets::announce(ui.ctx(), maths::markdown_in_words(&step.answers[chosen].text.markdown));
            chosen_card(ui, palette.danger);
            feedback(ui, lab, &step.answers[chosen].explanation.markdown);
            ui.add_space(4.0);
            verdict(ui, "The answer:", palette.on_target);
            card(lab, false, Some(palette.on_target)).show(ui, |ui| {
                ui.set_width(ui.available_width());
                feedback(ui, lab, &step.answers[right].text.markdown);
            });
        } else {
            verdict(ui, "✓ Right.", palette.on_target);
            chosen_card(ui, palette.on_target);
        }
        let afterwards = Some(&step.afterwards).filter(|_| step.scene.goals.is_empty());
        let explanation = &step.answers[right.unwrap_or(chosen)].explanation;
        for prose in [explanation].into_iter().chain(afterwards).filter(|it| !it.is_empty()) {
            feedback(ui, lab, &prose.markdown);
            ui.add_space(4.0);
        }
    });
}

fn card(lab: &Lab, is_hovered: bool, outline: Option<Color32>) -> Frame {
    let palette = lab.palette();
    let fill = if is_hovered { palette.hovered } else { palette.button_fill };
    Frame::new()
        .fill(fill)
        .corner_radius(6)
        .inner_margin(7)
        .stroke(Stroke::new(1.0, outline.unwrap_or(palette.outline)))
}

/// One answer. Its id is the same once it is chosen, so that it keeps the focus.
fn radio(ui: &mut Ui, lab: &Lab, session: &LessonSession, index: usize, outline: Option<Color32>) -> Response {
    let markdown = &session.step().answers[index].text.markdown;
    let id = Id::new(("answer", &session.lesson.id, session.index, index));
    let is_hovered = outline.is_none() && ui.ctx().read_response(id).is_some_and(|response| response.hovered());
    let shown = card(lab, is_hovered, outline).show(ui, |ui| {
        // The radio button's name has this text.
        widgets::annotate_container(ui, |node| node.set_hidden());
        ui.set_width(ui.available_width());
        // An unmarked choice is shown by more than the colour of its outline.
        if outline.is_some() && !session.lesson.rules().instant_marking {
            ui.colored_label(lab.palette().accent, "● Your choice");
        }
        super::prose::show(ui, lab, markdown);
    });
    let response = ui.interact(shown.response.rect, id, Sense::click());
    let name =
        if widgets::has_accessibility_tree(ui.ctx()) { maths::markdown_in_words(markdown) } else { String::new() };
    widgets::with_state(widgets::with_role(response, Role::RadioButton, &name), outline.is_some())
}
