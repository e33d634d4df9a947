//! What an assignment adds to the lesson panel: whose copy it is, what a step is worth, and what counts in it.

use egui::{Key, RichText, TextEdit, Ui};

use super::prose;
use crate::analysis::assignment::student::MAX_NAME_LENGTH;
use crate::app::lab::{Command, Lab, LessonSession};
use crate::app::panels::command_button;
use crate::app::{theme, widgets};
use crate::classroom::format_points;

/// Such as "1 point" or "2.5 points".
pub fn points_text(points: f64) -> String {
    format!("{} point{}", format_points(points), if points == 1.0 { "" } else { "s" })
}

/// Asks a student who has the whole class's link or file for their name.
pub fn ask_name(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    widgets::title(ui, &session.lesson.title);
    prose::show(ui, lab, &session.lesson.summary);
    ui.add_space(6.0);
    for name in lab.names_with_answers(&session.lesson) {
        lab.send_if(ui.button(format!("Go on as {name}")).clicked(), Command::SetStudent(name.to_owned()));
    }
    ui.label("Type your name as it is on the class list, or your student number. Your numbers depend on it, so type the same each time.");
    name_field(ui, lab, "Your name");
}

fn name_field(ui: &mut Ui, lab: &Lab, label: &str) {
    let id = egui::Id::new("student's name");
    let mut name: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    ui.horizontal(|ui| {
        let field = TextEdit::singleline(&mut name).char_limit(MAX_NAME_LENGTH).hint_text(label).margin(5);
        let field = widgets::with_accessible_name(ui.add(field.desired_width(ui.available_width() - 72.0)), label);
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        ui.add_enabled_ui(!name.trim().is_empty(), |ui| {
            command_button::button(ui, lab, Command::SetStudent(name.clone()))
        });
        lab.send_if(is_entered && !name.trim().is_empty(), Command::SetStudent(name.clone()));
    });
    ui.data_mut(|data| data.insert_temp(id, name));
}

/// Goes above a step's title.
pub fn banner(ui: &mut Ui, lab: &Lab, session: &LessonSession) {
    let lesson = &session.lesson;
    if lesson.student.is_empty() {
        ui.weak(match lesson.is_varied() {
            true => "These are your own numbers. To see a student's:",
            false => "To try it as a student:",
        });
        name_field(ui, lab, "A student's name");
    } else {
        let whose = format!("The copy of {}", lesson.student);
        ui.label(RichText::new(whose).font(theme::bold(theme::TEXT_SIZE)).color(lab.palette().accent));
    }
    if session.index == 0 {
        prose::show(ui, lab, &lesson.summary);
        ui.weak(format!(
            "{} in all. Your answers are kept as you go, but are not sent: press Hand in when you have finished.",
            points_text(lesson.points())
        ));
    }
    ui.separator();
}

/// Goes below a step's title.
pub fn what_counts(ui: &mut Ui, session: &LessonSession) {
    let step = session.step();
    let design = if step.graded_script().is_some() { "script and sliders" } else { "sliders" };
    let counts = match (step.has_question(), step.has_goal()) {
        _ if step.points == 0.0 => return drop(ui.weak("This step is not graded.")),
        (true, true) => format!("half for your answer, and half if your {design} meet the goals"),
        (true, false) => "for your answer".to_owned(),
        (false, _) => format!("if your {design} meet every goal. Nothing else can be changed"),
    };
    ui.weak(format!("{}, {counts}.", points_text(step.points)));
}
