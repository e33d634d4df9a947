//! What a lecturer can do: the commands of the lesson editor, and of the dialogs that hand out and grade.

use super::{Packaged, StepTemplate};
use crate::app::lab::error::require;
use crate::app::lab::{Dialog, Lab, LabError};
use crate::host::site;
use crate::lesson::builtin::BuiltInLesson;
use crate::lesson::{Bundle, Rules};

#[derive(Clone)]
#[cfg_attr(test, derive(strum::EnumDiscriminants), strum_discriminants(name(TeachKind), derive(strum::EnumIter)))]
pub enum Teach {
    OpenEditor,
    CloseEditor,
    NewLesson,
    /// Copies the lesson that is being taken.
    CopyOpenLesson,
    CopyBuiltIn(&'static BuiltInLesson),
    /// Turns to the draft with this index.
    ChooseDraft(usize),
    DeleteDraft,
    Type(String),
    /// Reports the line of the editor's cursor, which the preview follows.
    MoveCursor(usize),
    Preview,
    AddSceneAsStep,
    AddStep(StepTemplate),
    SetRules(Rules),
    RemoveFile(String),
    Undo,
    Redo,

    StopGrading,
    ResumeGrading,
    ClearSubmissions,
    /// Opens a step as the student in this row of the gradebook left it.
    OpenRun {
        row: usize,
        step: usize,
    },
    TogglePackaged(Packaged),
}

/// A file that a lecturer opens or writes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TeachingFile {
    OpenLesson,
    Attachment,
    /// The flag is true if the roster is for grading, and not for handing out.
    Roster(bool),
    Submissions,
    /// The `index.html` of a built site.
    Site,
    Markdown,
    /// The editor's lesson with its files, whether or not it has an error.
    Bundle,
    Handout,
    Links,
    Details,
    Gradebook,
    Package,
}

impl TeachingFile {
    /// The dialog that asks for this file, and comes back once it is chosen.
    pub fn dialog(self) -> Option<Dialog> {
        match self {
            Self::OpenLesson | Self::Attachment | Self::Markdown | Self::Bundle => None,
            Self::Roster(false) | Self::Site | Self::Handout | Self::Links | Self::Package => Some(Dialog::HandOut),
            Self::Roster(true) | Self::Submissions | Self::Details | Self::Gradebook => Some(Dialog::Grade),
        }
    }

    /// The end of the file's name and its extension, if the file is written.
    pub fn ending(self) -> Option<(&'static str, &'static str)> {
        match self {
            Self::OpenLesson | Self::Attachment | Self::Roster(_) | Self::Submissions | Self::Site => None,
            Self::Markdown => Some(("", "md")),
            Self::Bundle | Self::Handout => Some(("", Bundle::EXTENSION)),
            Self::Links => Some((" links", "csv")),
            Self::Details => Some((" grades", "csv")),
            Self::Gradebook => Some((" gradebook", "csv")),
            Self::Package => Some((" SCORM", "zip")),
        }
    }

    /// The label and the tooltip.
    #[rustfmt::skip]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::OpenLesson => ("Edit a lesson file…", "Copies a Markdown or .lesson file into the editor."),
            Self::Attachment => ("Attach a file…", "Adds a picture, a scene, a script or an attitude file to the lesson."),
            Self::Roster(_) => ("Choose the roster…", "A name on each line, or a table from Canvas, Moodle, Blackboard or a spreadsheet."),
            Self::Submissions => ("Add submissions…", "A course site's zip or CSV of submissions, or students' files."),
            Self::Site => ("Choose the site…", "The index.html of a built Slewlab site, which goes into the package."),
            Self::Markdown => ("Save as Markdown…", "Saves the lesson's text."),
            Self::Bundle => ("Save as one file…", "Saves the lesson with its attached files."),
            Self::Handout => ("Save the lesson's file…", "One file for the whole class. Each student opens it, and types their name."),
            Self::Links => ("Save the students' links…", "A CSV with each student's own link, for a mail merge."),
            Self::Details => ("Export every answer…", "A CSV with a row for each submission: its answers, points and notes."),
            Self::Gradebook => ("Export for Canvas or Moodle…", "A CSV of each student's points, under the roster's own ids."),
            Self::Package => ("Export a SCORM package…", "A zip with the lessons and the whole lab, to upload to a course site."),
        }
    }
}

impl Teach {
    /// The label and the tooltip.
    #[rustfmt::skip]
    pub fn words(&self) -> (&'static str, &'static str) {
        match self {
            Self::OpenEditor => ("Write a lesson", "Opens the lesson editor, with the lesson that you last wrote."),
            Self::CloseEditor => ("Close the editor", "Your lesson is kept."),
            Self::NewLesson => ("New lesson", "Starts another lesson. The others stay under My lessons."),
            Self::CopyOpenLesson => ("Edit a copy of this lesson", "Copies the open lesson into the editor."),
            Self::CopyBuiltIn(_) => ("Copy a built-in lesson", "Copies it into the editor."),
            Self::ChooseDraft(_) => ("Choose one of my lessons", "Shows it in the editor."),
            Self::DeleteDraft => ("Delete this lesson", "It stays under My lessons until Slewlab is closed."),
            Self::Type(_) => ("Lesson text", "The step beside it updates as you type."),
            Self::MoveCursor(_) => ("Move the cursor", "Shows the step that the cursor is in."),
            Self::Preview => ("Preview", "Shows the step that the cursor is in, as a student sees it."),
            Self::AddSceneAsStep => ("Add this as a step", "Adds a step with the scene, the view and the sliders as they are now."),
            Self::AddStep(template) => (template.label(), "Adds a worked example of such a step, to change."),
            Self::SetRules(_) => ("Set the rules", "Writes the lesson's toml assignment block."),
            Self::RemoveFile(_) => ("Remove an attached file", "Undo in the editor brings it back."),
            Self::Undo => ("Undo in the lesson", "Takes back the last change to the lesson."),
            Self::Redo => ("Redo in the lesson", "Makes the change again."),
            Self::StopGrading => ("Stop grading", "Keeps the grades so far."),
            Self::ResumeGrading => ("Grade the rest", "Goes on from where the grading stopped."),
            Self::ClearSubmissions => ("Clear the submissions", "Empties the table. No file is changed."),
            Self::OpenRun { .. } => ("Open a student's run", "Opens the step with this student's numbers and sliders."),
            Self::TogglePackaged(_) => ("Include in the package", "Adds another lesson to the SCORM package."),
        }
    }
}

impl Lab {
    pub(in crate::app::lab) fn can_teach(&self, command: &Teach) -> Result<(), LabError> {
        let authoring = &self.teaching.authoring;
        match command {
            Teach::CopyOpenLesson => {
                let lesson = self.course.session.as_ref().map(|session| &session.lesson);
                require(lesson.is_some(), "no lesson is open")?;
                require(lesson.is_some_and(|lesson| lesson.student.is_empty()), "this is a student's copy")
            }
            Teach::Preview => require(authoring.lesson().is_some(), "the lesson has an error"),
            Teach::AddSceneAsStep => require(authoring.is_open, "the lesson editor is closed"),
            Teach::Undo => require(authoring.drafts.can_undo(), "there is nothing to undo"),
            Teach::Redo => require(authoring.drafts.can_redo(), "there is nothing to redo"),
            _ => Ok(()),
        }
    }

    pub(in crate::app::lab) fn can_use_teaching_file(&self, file: TeachingFile) -> Result<(), LabError> {
        let classroom = &self.teaching.classroom;
        match file {
            TeachingFile::Markdown => require(
                self.teaching.authoring.bundle().is_some_and(|bundle| bundle.files.is_empty()),
                "the lesson has attached files, so save it as one file",
            ),
            TeachingFile::Links => {
                require(classroom.class.is_some(), "no roster is chosen")?;
                require(self.site().is_some(), "the site's address is not given")
            }
            TeachingFile::Details | TeachingFile::Gradebook => {
                require(classroom.gradebook.is_some(), "nothing is graded")?;
                require(classroom.progress().is_none() && classroom.ungraded() == 0, "the grading is not finished")
            }
            TeachingFile::Package => {
                require(site::IS_OWN || self.teaching.packaging.site.is_some(), "no site is chosen")?;
                require(!self.teaching.packaging.is_running(), "a package is being written")
            }
            _ => Ok(()),
        }
    }

    pub(in crate::app::lab) fn teach(&mut self, command: Teach) {
        match command {
            Teach::OpenEditor => self.open_editor(),
            Teach::CloseEditor => self.teaching.authoring.is_open = false,
            Teach::NewLesson => self.add_draft(super::templates::empty_lesson()),
            Teach::CopyOpenLesson => self.copy_open_lesson(),
            Teach::CopyBuiltIn(lesson) => self.add_draft(Bundle { text: lesson.source().text, ..Bundle::default() }),
            Teach::ChooseDraft(index) => self.choose_draft(index),
            Teach::DeleteDraft => self.delete_draft(),
            Teach::Type(text) => self.type_lesson(text),
            Teach::MoveCursor(line) => self.move_lesson_cursor(line),
            Teach::Preview => self.preview(),
            Teach::AddSceneAsStep => self.add_scene_as_step(),
            Teach::AddStep(template) => self.add_template_step(template),
            Teach::SetRules(rules) => self.change_lesson(|bundle| bundle.text = rules.written_in(&bundle.text)),
            Teach::RemoveFile(name) => self.change_lesson(|bundle| _ = bundle.files.remove(&name)),
            Teach::Undo => self.undo_in_lesson(false),
            Teach::Redo => self.undo_in_lesson(true),
            Teach::StopGrading => self.teaching.classroom.stop(),
            Teach::ResumeGrading => self.add_submissions(Vec::new()),
            Teach::ClearSubmissions => self.teaching.classroom.clear_submissions(),
            Teach::OpenRun { row, step } => self.open_students_run(row, step),
            Teach::TogglePackaged(lesson) => self.teaching.packaging.toggle(lesson),
        }
    }
}
