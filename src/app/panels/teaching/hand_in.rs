//! The Hand in dialog: what the grader will find, and the link or file to send.

use egui::{RichText, Ui};

use crate::app::lab::{Command, Dialog, FilePurpose, Lab, PreparedHandIn};
use crate::app::panels::lesson::points_text;
use crate::app::panels::{command_button, goals, sharing};
use crate::app::theme;
use crate::app::widgets::{self, capitalised};
use crate::classroom::format_points;
use crate::lesson::{Lesson, Outcome, StepMark};

const HOW_TO_SEND: &str = "Nothing is sent from here. Paste this link into your course site, or upload the file.";

pub fn show(ui: &mut Ui, lab: &Lab) {
    let Some(PreparedHandIn { lesson, link, marks }) = &lab.handing_in.prepared else { return scene_copy(ui, lab) };
    if !lesson.student.is_empty() {
        ui.label(format!("The answers of {} to “{}”.", lesson.student, lesson.title));
    }
    let Some(marks) = marks else { return drop(ui.weak("Running your answers…")) };
    results(ui, lab, lesson, marks);
    ui.separator();
    let link = match link {
        _ if lesson.student.is_empty() => {
            return drop(ui.weak("A student gets a link here. To try that, give a name in the step."));
        }
        Ok(link) => link,
        Err(error) => {
            return drop(
                ui.colored_label(lab.palette().danger, format!("There is no link: {error}. Shorten your scripts.")),
            );
        }
    };
    match lab.course_site() {
        Some(site) if site.has_score => {
            widgets::announce(ui.ctx(), "The course site has your score.");
            ui.colored_label(lab.palette().on_target, "✓ The course site has your score.");
        }
        Some(_) => _ = command_button::button(ui, lab, Command::SendScore),
        None => {
            ui.label(HOW_TO_SEND);
            sharing::link_to_copy(ui, "Your answers' link", link);
        }
    }
    command_button::button(ui, lab, Command::ShowDialog(Dialog::PickFile(FilePurpose::HandIn)));
}

/// Without instant marking, it says only which steps are answered.
fn results(ui: &mut Ui, lab: &Lab, lesson: &Lesson, marks: &[Option<StepMark>]) {
    let (palette, is_marked) = (lab.palette(), lesson.rules().instant_marking);
    for (index, (step, mark)) in lesson.steps.iter().zip(marks).enumerate() {
        let Some(mark) = mark else { continue };
        let (colour, result) = match mark.outcome {
            Outcome::Unanswered => (palette.danger, format!("Not answered: {}.", mark.detail)),
            _ if !is_marked && mark.is_partly_unanswered => (palette.danger, "Only partly answered.".to_owned()),
            _ if !is_marked => (palette.text, "Answered.".to_owned()),
            outcome => (
                if outcome == Outcome::Right { palette.on_target } else { palette.danger },
                format!(
                    "{} of {}. {}.",
                    format_points(mark.earned),
                    points_text(step.points),
                    capitalised(&mark.detail)
                ),
            ),
        };
        ui.add_space(2.0);
        if ui
            .add(egui::Button::new(format!("{}. {}", index + 1, step.title)).wrap())
            .on_hover_text("Goes to this step.")
            .clicked()
        {
            lab.send(Command::CloseDialog);
            lab.send(Command::GoToStep(index));
        }
        ui.colored_label(colour, result);
    }
    let total = match is_marked {
        true => format!(
            "The grader will find {} of {}.",
            format_points(StepMark::total(marks)),
            points_text(lesson.points())
        ),
        false => "Your lecturer has turned instant marking off, so the points are not shown.".to_owned(),
    };
    ui.add_space(4.0);
    widgets::announce(ui.ctx(), &total);
    ui.label(RichText::new(total).font(theme::bold(theme::TEXT_SIZE)));
}

/// A student's copy of a scene is handed in as the scene itself.
fn scene_copy(ui: &mut Ui, lab: &Lab) {
    let Some(copy) = lab.students_copy() else { return };
    ui.label(format!("The work of {} on “{}”.", copy.assignment.student, copy.title));
    ui.scope(|ui| goals::list(ui, lab));
    ui.separator();
    ui.label(HOW_TO_SEND);
    // Making the link reads the scene again, so it is kept until the scene changes.
    let (id, text) = (egui::Id::new("scene's link"), &lab.document.file().text);
    let known = ui.data(|data| data.get_temp::<(String, Option<String>)>(id)).filter(|(known, _)| known == text);
    let (_, link) = known.unwrap_or_else(|| {
        let link = lab.share_link().ok().map(|link| format!("{}#{link}", lab.site().unwrap_or_default()));
        ui.data_mut(|data| data.insert_temp(id, (text.clone(), link.clone())));
        (text.clone(), link)
    });
    match link {
        Some(link) => sharing::link_to_copy(ui, "Your work's link", &link),
        None => _ = ui.weak("A link cannot hold this scene, so send its file."),
    }
    command_button::button(ui, lab, Command::SaveAs);
}
