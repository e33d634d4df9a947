//! The course, with how much of each lesson is done.

use egui::{Atom, AtomExt, Button, RichText, ScrollArea, Ui, vec2};

use crate::app::lab::Lab;
use crate::app::panels::dialogs::Dialogs;
use crate::app::widgets;
use crate::lesson::{Lesson, builtin};

pub fn show(ui: &mut Ui, lab: &mut Lab, dialogs: &mut Dialogs) {
    ScrollArea::vertical().id_salt("lessons").auto_shrink(false).show(ui, |ui| {
        lab.palette().frame(14, 10).show(ui, |ui| {
            ui.heading("Lessons");
            ui.weak("From Euler's equations to adaptive control, in five to ten minutes each. Your progress is kept.");
            ui.add_space(4.0);
            lessons(ui, lab);
            ui.add_space(8.0);
            ui.horizontal(|ui| {
                if ui.button("Open a lesson file…").clicked() {
                    dialogs.open(lab);
                }
                if lab.course.taking.is_some() && ui.button("Leave the lessons").clicked() {
                    lab.playback.future_hidden = false;
                    (lab.course, lab.document.is_scratch) = Default::default();
                }
            });
        })
    });
}

fn lessons(ui: &mut Ui, lab: &mut Lab) {
    let done = |lab: &Lab, lesson: &Lesson| lesson.steps.iter().filter(|step| lab.is_done(lesson, step)).count();
    let next = builtin::course().iter().position(|lesson| done(lab, lesson) < lesson.steps.len());
    ui.spacing_mut().item_spacing.y = 2.0;
    for (index, lesson) in builtin::course().iter().enumerate() {
        let progress = match done(lab, lesson) {
            0 => RichText::new(""),
            all if all == lesson.steps.len() => RichText::new("✓").color(lab.palette().on_target),
            some => RichText::new(format!("{some}/{}", lesson.steps.len())).weak(),
        };
        let number = RichText::new(format!("{:\u{2007}>2}", index + 1)).weak();
        let button = Button::selectable(
            next == Some(index),
            (number, lesson.title.as_str().atom_shrink(true), Atom::grow(), progress),
        );
        let response = ui.add(button.truncate().min_size(vec2(ui.available_width(), 30.0)));
        if widgets::named(response, &lesson.title).on_hover_text(&lesson.summary).clicked() {
            lab.begin_lesson(lesson.clone());
        }
    }
}
