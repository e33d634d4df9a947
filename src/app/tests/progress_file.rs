//! Exporting and importing a student's progress.

use std::fs;

use super::harness::TestWindow;
use crate::app::lab::{Command, FilePurpose};
use crate::lesson::builtin;

/// A window in a step with a slider, which has been moved by `key`.
fn student(key: egui::Key) -> TestWindow {
    let mut window = TestWindow::open("flip");
    window.send(Command::OpenLink("#lesson=lesson-15".to_owned()));
    window.send(Command::GoToStep(3));
    window.tab_to("rotor momentum");
    window.keys(&[key]);
    window
}

#[test]
fn progress_and_work_move_to_another_device_and_never_replace_work_there() {
    let mut first = student(egui::Key::PageUp);
    let edited = first.text();
    let other_lesson = builtin::course().iter().rfind(|lesson| !lesson.steps[0].answers.is_empty()).unwrap();
    first.send(Command::BeginLesson(other_lesson.clone()));
    first.send(Command::Predict(0));
    let path = first.path("mine.progress");
    first.send(Command::UsePath(FilePurpose::ExportProgress, path.clone()));

    let mut unedited = student(egui::Key::Escape);
    assert_ne!(unedited.text(), edited);
    unedited.drop_file(&path);
    assert!(unedited.lab().is_done(other_lesson, &other_lesson.steps[0]) && unedited.text() == edited);

    let mut busy = student(egui::Key::PageDown);
    let own = busy.text();
    busy.drop_file(&path);
    assert!(
        busy.lab().is_done(other_lesson, &other_lesson.steps[0]) && busy.text() == own && busy.shows_text("is kept: 1")
    );
}

#[test]
fn a_file_that_is_not_progress_is_refused_by_name_and_changes_nothing() {
    let mut window = student(egui::Key::PageUp);
    let before = window.lab().preferences.clone();
    let path = window.path("bad.progress");
    let oversized = "#".repeat(5 << 20);
    for (text, cause) in
        [("", "not a file of Slewlab's progress"), ("format = 2\n[lessons]", "later version"), (&oversized, "4 MiB")]
    {
        fs::write(&path, text).unwrap();
        window.drop_file(&path);
        assert!(window.shows_text(cause) && window.shows_text("bad.progress"), "{cause}");
        assert_eq!(window.lab().preferences, before);
    }
}
