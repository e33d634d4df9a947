//! The Hand out dialog: a link for each student, one link or file for all, or a SCORM package.

use egui::Ui;

use super::{pick, roster};
use crate::app::lab::{Command, Lab, Packaged, Teach, TeachingFile};
use crate::app::panels::lesson::points_text;
use crate::app::panels::{command_button, sharing};
use crate::app::widgets::{self, capitalised, heading};
use crate::host::site;
use crate::lesson::builtin;

pub fn show(ui: &mut Ui, lab: &Lab) {
    let Some((lesson, handout)) = &lab.teaching.classroom.lesson else { return };
    let handout = match handout {
        Ok(handout) => handout,
        Err(error) => {
            return drop(ui.colored_label(lab.palette().danger, format!("It cannot be handed out: {error}.")));
        }
    };
    ui.label(format!("{}. {}", points_text(lesson.points()), lesson.rules().describe()));
    let authoring = &lab.teaching.authoring;
    let is_edited = authoring.lesson().is_some_and(|own| own.source.text == lesson.source.text);
    if is_edited && authoring.findings.iter().flatten().any(|finding| finding.is_error) {
        ui.colored_label(lab.palette().danger, "The editor lists errors in this lesson. Mend them first.");
    }
    for note in handout.notes(lesson) {
        ui.colored_label(lab.palette().accent, capitalised(&format!("{}.", note.replace('`', ""))));
    }
    if let Some(fragment) = &handout.fragment {
        sharing::site_field(ui, lab);
        heading(ui, "A link for each student");
        roster(ui, lab, false);
        command_button::button(ui, lab, pick(TeachingFile::Links));
        heading(ui, "One link for the class");
        ui.weak(match lesson.stated_rules {
            Some(_) => "Each student types their name, which gives them their numbers.",
            None => "It is for practice. To have it handed in, make it an assignment under Rules in the editor.",
        });
        if let Some(site) = lab.site() {
            sharing::link_to_copy(ui, "The class's link", &format!("{site}#{fragment}"));
        }
    }
    heading(ui, "One file");
    command_button::button(ui, lab, pick(TeachingFile::Handout));
    heading(ui, "Inside your course site");
    package(ui, lab);
}

fn package(ui: &mut Ui, lab: &Lab) {
    let packaging = &lab.teaching.packaging;
    ui.weak("A SCORM 1.2 package needs no other host. It takes each student's id for their numbers, and reports their score.");
    widgets::collapsing(ui, "Other lessons in the same package", |ui| {
        let own = lab.teaching.classroom.lesson().map(|lesson| &lesson.source.text);
        let drafts = lab.teaching.authoring.drafts.all.iter().enumerate();
        let drafts = drafts.filter(|(_, draft)| !draft.is_deleted && Some(&draft.content.text) != own);
        let drafts = drafts.map(|(index, draft)| (Packaged::Draft(index), format!("My lesson: {}", draft.title())));
        let built_in = builtin::ASSIGNMENTS.iter().chain(builtin::ALL);
        for (lesson, title) in drafts.chain(built_in.map(|it| (Packaged::BuiltIn(it.name()), it.title().to_owned()))) {
            let is_clicked = widgets::checkbox(ui, packaging.others.contains(&lesson), &title).clicked();
            lab.send_if(is_clicked, Command::Teach(Teach::TogglePackaged(lesson)));
        }
    });
    ui.horizontal_wrapped(|ui| {
        if !site::IS_OWN {
            command_button::button(ui, lab, pick(TeachingFile::Site));
        }
        command_button::button(ui, lab, pick(TeachingFile::Package));
        if packaging.is_running() {
            ui.label("Packing the lab…");
        } else if !site::IS_OWN && packaging.site.is_none() {
            ui.weak("The desktop app needs a built copy of the site. In a browser, this step is not needed.");
        }
    });
}
