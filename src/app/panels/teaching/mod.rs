//! Assignments in the window: the lecturer's editor and dialogs, and the student's Hand in.

pub mod editor;
mod grades;
mod hand_in;
mod hand_out;

use egui::accesskit::Role;
use egui::{Context, Id, Modal, ScrollArea, Ui};

use super::{command_button, submenu};
use crate::app::lab::{Command, Dialog, FilePurpose, Lab, Teach, TeachingFile};
use crate::app::widgets::{self, navigation};
use crate::lesson::builtin::{self, BuiltInLesson};

/// Room for a dialog's title, margins and Close button, in points.
const ROOM_AROUND_CONTENTS: f32 = 130.0;

#[derive(Default)]
pub struct TeachingDialogs {
    grades: grades::GradesView,
}

impl TeachingDialogs {
    pub fn show(&mut self, context: &Context, lab: &Lab) {
        let title = |verb: &str| format!("{verb} “{}”", lab.teaching.classroom.lesson().map_or("", |it| &it.title));
        match lab.dialog {
            Some(Dialog::HandIn) => dialog(context, lab, "Hand in", 520.0, |ui| hand_in::show(ui, lab)),
            Some(Dialog::HandOut) => dialog(context, lab, &title("Hand out"), 620.0, |ui| hand_out::show(ui, lab)),
            Some(Dialog::Grade) => dialog(context, lab, &title("Grade"), 1100.0, |ui| self.grades.show(ui, lab)),
            _ => {}
        }
    }
}

/// A dialog whose contents scroll. It repeats the lab's notice, which it would otherwise cover.
fn dialog(context: &Context, lab: &Lab, title: &str, max_width: f32, contents: impl FnOnce(&mut Ui)) {
    let modal = Modal::new(Id::new(("teaching", title))).show(context, |ui| {
        widgets::name_container(ui, Role::Dialog, title);
        let room = ui.ctx().content_rect().size();
        ui.set_width((room.x - 48.0).clamp(120.0, max_width));
        widgets::with_role(
            ui.add(egui::Label::new(egui::RichText::new(title).heading()).truncate()),
            Role::Heading,
            title,
        );
        let height = (room.y - ROOM_AROUND_CONTENTS).max(60.0);
        ScrollArea::vertical().min_scrolled_height(height).max_height(height).auto_shrink([false, true]).show(
            ui,
            |ui| {
                // The margin keeps the focus ring off the text.
                navigation::keyboard_scrolled(ui, "Contents", |ui| {
                    egui::Frame::new().inner_margin(8).show(ui, contents)
                });
            },
        );
        ui.add_space(6.0);
        let foot = ui.horizontal_wrapped(|ui| {
            let is_closed = ui.button("Close").clicked();
            if let Some(notice) = &lab.notice {
                let colour = if notice.is_error { lab.palette().danger } else { lab.palette().text };
                ui.colored_label(colour, notice.text.replace('`', ""));
            }
            is_closed
        });
        foot.inner
    });
    lab.send_if(modal.should_close() || modal.inner, Command::CloseDialog);
}

fn pick(file: TeachingFile) -> Command {
    Command::ShowDialog(Dialog::PickFile(FilePurpose::Teaching(file)))
}

/// The roster's button, and what was read from the roster.
fn roster(ui: &mut Ui, lab: &Lab, is_for_grading: bool) {
    ui.horizontal_wrapped(|ui| {
        command_button::button(ui, lab, pick(TeachingFile::Roster(is_for_grading)));
        match &lab.teaching.classroom.class {
            Some(class) => ui.label(format!("{}.", class.describe().replace('`', ""))),
            None => ui.weak("Or drop it here: a list of names, or your course site's gradebook as CSV."),
        };
    });
}

/// The lecturer's commands, as items of a menu.
pub fn menu(ui: &mut Ui, lab: &Lab) {
    command_button::menu_item(ui, lab, Command::Teach(Teach::OpenEditor));
    command_button::menu_item(ui, lab, Command::Teach(Teach::CopyOpenLesson));
    built_in_menu(ui, lab, "Copy a ready assignment", builtin::ASSIGNMENTS);
    for dialog in [Dialog::HandOut, Dialog::Grade] {
        command_button::menu_item(ui, lab, Command::ShowDialog(dialog));
    }
}

fn built_in_menu(ui: &mut Ui, lab: &Lab, label: &str, lessons: &'static [BuiltInLesson]) {
    submenu::show(ui, label, |ui| {
        ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 60.0).show(ui, |ui| {
            for lesson in lessons {
                lab.send_if(ui.button(lesson.title()).clicked(), Command::Teach(Teach::CopyBuiltIn(lesson)));
            }
        });
    });
}
