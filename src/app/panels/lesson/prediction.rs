//! A lesson step's multiple-choice prediction: the answers, and feedback on the chosen one.

use egui::{Frame, RichText, Sense, Stroke, Ui};

use crate::app::lab::{Command, Lab, LessonSession};
use crate::app::{maths, theme, widgets};
use crate::lesson::Answer;

pub fn show(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let step = session.step();
    let palette = lab.palette();
    let Some(chosen) = session.answer.map(|index| &step.answers[index]) else {
        ui.weak("Make your prediction. Then the run plays.");
        for (index, answer) in step.answers.iter().enumerate() {
            if card(ui, lab, answer, None).clicked() {
                lab.send(Command::Predict(index));
            }
        }
        return;
    };
    let verdict = |ui: &mut Ui, text: &str, colour| {
        ui.label(RichText::new(text).font(theme::bold(theme::TEXT_SIZE)).color(colour))
    };
    let right = step.answers.iter().find(|answer| answer.is_right).filter(|_| !chosen.is_right);
    super::scroll_to_new(ui, "answer", |ui| {
        if let Some(right) = right {
            verdict(ui, "✗ Not this time. You chose:", palette.danger);
            card(ui, lab, chosen, Some(palette.danger));
            maths::markdown(ui, &chosen.explanation.markdown);
            ui.add_space(4.0);
            verdict(ui, "The answer:", palette.on_target);
            card(ui, lab, right, Some(palette.on_target));
        } else {
            verdict(ui, "✓ Right.", palette.on_target);
            card(ui, lab, chosen, Some(palette.on_target));
        }
        let afterwards = Some(&step.afterwards).filter(|_| step.scene.goals.is_empty());
        for prose in [&right.unwrap_or(chosen).explanation].into_iter().chain(afterwards).filter(|it| !it.is_empty()) {
            maths::markdown(ui, &prose.markdown);
            ui.add_space(4.0);
        }
    });
}

/// One answer. It is clickable only while it has no outline.
fn card(ui: &mut Ui, lab: &Lab, answer: &Answer, outline: Option<egui::Color32>) -> egui::Response {
    let palette = lab.palette();
    let id = ui.id().with(&answer.text.markdown);
    let is_hovered = outline.is_none() && ui.ctx().read_response(id).is_some_and(|response| response.hovered());
    let frame = Frame::new()
        .fill(if is_hovered { palette.hovered } else { palette.button_fill })
        .corner_radius(6)
        .inner_margin(7);
    let shown = frame.stroke(outline.map_or(Stroke::NONE, |colour| Stroke::new(1.0, colour))).show(ui, |ui| {
        ui.set_width(ui.available_width());
        maths::markdown(ui, &answer.text.markdown);
    });
    let response =
        ui.interact(shown.response.rect, id, if outline.is_none() { Sense::click() } else { Sense::hover() });
    widgets::with_accessible_name(response, &format!("Answer: {}", answer.text.markdown))
}
