//! The lesson editor's state: its text, what `check` finds in it, and the preview of its steps.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::{Job, StepTemplate, templates};
use crate::app::lab::drafts::Drafts;
use crate::app::lab::{Lab, LabError, NextDocument};
use crate::app::maths::typeset_error;
use crate::host::has_extension;
use crate::lesson::{Bundle, Finding, Lesson, LessonSource, NewStep, pictures};
use crate::scene::SceneError;

/// The lesson's id and name while it is previewed.
const PREVIEW: &str = "preview";
/// How long typing must pause before the text is stored and parsed, s.
const PAUSE: f64 = 0.3;

/// Whether progress under this id is only the lecturer's, in a preview, and so is not stored.
pub fn is_preview_id(id: &str) -> bool {
    id.split(" for ").next() == Some(PREVIEW)
}

pub fn is_picture(path: &Path) -> bool {
    has_extension(path, &["png", "jpg", "jpeg"])
}

#[derive(Default)]
pub struct Authoring {
    pub is_open: bool,
    pub drafts: Drafts<Bundle>,
    /// The line of the editor's cursor, counted from 1.
    pub cursor_line: usize,
    /// Counts the times that the cursor was moved by anything but the user.
    pub cursor_jumps: u64,
    /// What `check` has found. `None` while it runs, or if the lesson has an error.
    pub findings: Option<Vec<Finding>>,
    parsed: Option<Result<Arc<Lesson>, SceneError>>,
    check: Option<Job<Vec<Finding>>>,
    /// The time since the last keystroke that is not yet stored, s.
    pause: Option<f64>,
}

impl Authoring {
    pub fn bundle(&self) -> Option<&Bundle> {
        self.drafts.current().map(|draft| &draft.content)
    }

    pub fn lesson(&self) -> Option<&Arc<Lesson>> {
        self.parsed.as_ref()?.as_ref().ok()
    }

    /// Why the text is not a lesson, with the line if that is known.
    pub fn error(&self) -> Option<(Option<usize>, String)> {
        let error = self.parsed.as_ref()?.as_ref().err()?;
        let is_own = error.to_string().starts_with(PREVIEW);
        Some((error.line_in(PREVIEW), if is_own { error.explanation() } else { error.to_string() }))
    }

    /// Whether text has been typed that is not yet stored.
    pub fn awaits_pause(&self) -> bool {
        self.pause.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.awaits_pause() || self.check.is_some()
    }

    fn step_at_cursor(&self) -> Option<NextDocument> {
        let lesson = self.lesson()?;
        let index = lesson.steps.iter().rposition(|step| step.line <= self.cursor_line).unwrap_or(0);
        Some(NextDocument::Step(lesson.clone(), index))
    }

    fn jump_to(&mut self, line: usize) {
        self.cursor_line = line;
        self.cursor_jumps += 1;
    }
}

pub(super) fn parse(bundle: &Bundle) -> Result<Arc<Lesson>, SceneError> {
    LessonSource { id: Some(PREVIEW.to_owned()), ..bundle.to_source(PREVIEW.to_owned()) }.read().map(Arc::new)
}

impl Lab {
    /// Whether the lesson on screen is the editor's.
    pub fn is_previewing(&self) -> bool {
        self.course.session.as_ref().is_some_and(|session| is_preview_id(&session.lesson.id))
    }

    pub(super) fn poll_authoring(&mut self, elapsed: f64) {
        let authoring = &mut self.teaching.authoring;
        if let Some(findings) = Job::take_result(&mut authoring.check, Duration::ZERO) {
            authoring.findings = Some(findings);
        }
        authoring.pause.iter_mut().for_each(|pause| *pause += elapsed);
        if authoring.pause.is_some_and(|pause| pause > PAUSE) {
            self.on_lesson_changed();
        }
    }

    /// Stores and parses what has just been typed, without waiting for a pause.
    pub(in crate::app::lab) fn finish_typing_lesson(&mut self) {
        if self.teaching.authoring.pause.is_some() {
            self.on_lesson_changed();
        }
    }

    /// Loads the stored drafts, and parses the latest.
    pub(super) fn load_drafts(&mut self) {
        self.finish_typing_lesson();
        self.teaching.authoring.drafts.load(&self.storage);
        if self.teaching.authoring.parsed.is_none() {
            self.on_lesson_changed();
        }
    }

    fn on_lesson_changed(&mut self) {
        let authoring = &mut self.teaching.authoring;
        (authoring.pause, authoring.findings) = (None, None);
        let Some(draft) = authoring.drafts.current_mut() else { return };
        let stored = draft.store(&self.storage);
        let parsed = parse(&draft.content);
        let check = |lesson: Arc<Lesson>| Job::start(async move |stop| lesson.check(typeset_error, &stop).await);
        authoring.check = parsed.clone().ok().map(check);
        authoring.parsed = Some(parsed);
        if self.is_previewing() {
            self.preview_unless_unsaved();
        }
        stored.err().into_iter().for_each(|error| self.notify_error(error));
    }

    fn preview_unless_unsaved(&mut self) {
        if !self.document.has_unsaved_work() {
            self.preview();
        }
    }

    /// Shows the step at the cursor, with no answer or edit from an earlier preview.
    pub(super) fn preview(&mut self) {
        let Some(step) = self.teaching.authoring.step_at_cursor() else { return };
        if self.is_previewing() && self.document.is_scratch {
            self.course.session = None;
            self.playback.future_hidden = false;
        }
        self.preferences.lessons.retain(|id, _| !is_preview_id(id));
        self.request_switch_to(step);
    }

    pub(super) fn move_lesson_cursor(&mut self, line: usize) {
        let authoring = &mut self.teaching.authoring;
        authoring.cursor_line = line;
        let Some(NextDocument::Step(_, index)) = authoring.step_at_cursor().filter(|_| authoring.pause.is_none())
        else {
            return;
        };
        if self.is_previewing() && !self.document.has_unsaved_work() {
            let is_elsewhere = self.course.session.as_ref().is_some_and(|session| session.index != index);
            is_elsewhere.then(|| self.go_to_step(index));
        }
    }

    pub(super) fn open_editor(&mut self) {
        self.load_drafts();
        match self.teaching.authoring.drafts.current() {
            Some(_) => self.show_draft(),
            None => self.add_draft(templates::empty_lesson()),
        }
    }

    pub(super) fn add_draft(&mut self, bundle: Bundle) {
        self.load_drafts();
        self.teaching.authoring.drafts.add(bundle);
        self.choose_draft(self.teaching.authoring.drafts.current);
    }

    pub(super) fn choose_draft(&mut self, index: usize) {
        self.finish_typing_lesson();
        let authoring = &mut self.teaching.authoring;
        if index < authoring.drafts.all.len() {
            authoring.drafts.current = index;
            authoring.jump_to(1);
            self.on_lesson_changed();
            self.show_draft();
        }
    }

    fn show_draft(&mut self) {
        (self.teaching.authoring.is_open, self.presenting, self.dialog) = (true, false, None);
        if self.teaching.authoring.lesson().is_none() && self.is_previewing() {
            self.leave_lessons();
        } else if !self.is_previewing() {
            self.preview_unless_unsaved();
        }
    }

    pub(super) fn delete_draft(&mut self) {
        self.finish_typing_lesson();
        let drafts = &mut self.teaching.authoring.drafts;
        drafts.current_mut().into_iter().for_each(|draft| draft.delete());
        match drafts.all.iter().rposition(|draft| !draft.is_deleted) {
            Some(index) => self.choose_draft(index),
            None => self.add_draft(templates::empty_lesson()),
        }
    }

    pub(super) fn copy_open_lesson(&mut self) {
        match self.course.session.as_ref().map(|session| session.lesson.to_bundle()) {
            Some(Ok(bundle)) => self.add_draft(bundle),
            Some(Err(error)) => self.notify_error(format!("Not copied: {error}.")),
            None => {}
        }
    }

    /// Copies a lesson's file into the editor. One with an error comes without the files that it names.
    pub(super) fn edit_lesson_file(&mut self, path: &Path) {
        let read = || -> Result<Bundle, LabError> {
            if has_extension(path, &[Bundle::EXTENSION]) {
                return Ok(Bundle::open(path)?);
            }
            let source = LessonSource::open(path)?;
            let text = source.text.clone();
            source.read().map_or(Ok(Bundle { text, ..Bundle::default() }), |lesson| Ok(lesson.to_bundle()?))
        };
        match read() {
            Ok(bundle) => self.add_draft(bundle),
            Err(error) => self.notify_error(format!("Not opened: {error}")),
        }
    }

    pub(super) fn type_lesson(&mut self, text: String) {
        let authoring = &mut self.teaching.authoring;
        let Some(draft) = authoring.drafts.current_mut() else { return };
        let bundle = Bundle { text, files: draft.content.files.clone() };
        let size = bundle.check_size();
        if size.is_ok() {
            draft.replace(bundle, authoring.pause.replace(0.0).is_some());
        }
        self.notify_if_failed("changed", size);
    }

    pub(super) fn change_lesson(&mut self, change: impl FnOnce(&mut Bundle)) {
        self.try_change_lesson(|bundle| {
            change(bundle);
            Ok(())
        });
    }

    /// Makes a change as one undo step, and returns whether it was made.
    fn try_change_lesson(&mut self, change: impl FnOnce(&mut Bundle) -> Result<(), LabError>) -> bool {
        let Some(draft) = self.teaching.authoring.drafts.current_mut() else { return false };
        let mut bundle = draft.content.clone();
        let result = change(&mut bundle).and_then(|()| Ok(bundle.check_size()?));
        if result.is_ok() {
            draft.replace(bundle, false);
            self.on_lesson_changed();
        }
        self.notify_if_failed("added", result)
    }

    pub(super) fn undo_in_lesson(&mut self, is_redo: bool) {
        self.teaching.authoring.drafts.current_mut().into_iter().for_each(|draft| draft.undo(is_redo));
        self.on_lesson_changed();
    }

    /// Puts the cursor in the last step, and returns that step.
    fn turn_to_last_step(&mut self) -> Option<NextDocument> {
        let authoring = &mut self.teaching.authoring;
        let lines = authoring.bundle()?.text.lines().zip(1..);
        authoring.jump_to(lines.filter(|(line, _)| line.starts_with("## ")).last()?.1);
        authoring.step_at_cursor()
    }

    pub(super) fn add_scene_as_step(&mut self) {
        let work = self.work();
        let add = |bundle: &mut Bundle| {
            let step = NewStep {
                scene: &work.scene,
                editor: work.to_editor()?,
                card: work.view.card,
                selected: work.selected,
            };
            Ok(step.append_to(bundle)?)
        };
        // The scene's edits are now in the lesson, so they need no saving.
        if let Some(step) = self.try_change_lesson(add).then(|| self.turn_to_last_step()).flatten() {
            self.switch_to(step);
        }
    }

    pub(super) fn add_template_step(&mut self, template: StepTemplate) {
        self.change_lesson(|bundle| {
            let (heading, body) = template.text().split_once('\n').unwrap_or_default();
            let count = bundle.text.lines().filter(|line| line.starts_with(heading)).count();
            let number = if count > 0 { format!(" {}", count + 1) } else { String::new() };
            bundle.text = format!("{}\n\n{heading}{number}\n{body}", bundle.text.trim_end());
        });
        self.turn_to_last_step();
        self.preview_unless_unsaved();
    }

    /// Attaches a file. A new picture is also put in the text, below the paragraph that has the cursor.
    pub(super) fn attach_file(&mut self, path: &Path) {
        let cursor_line = self.teaching.authoring.cursor_line;
        let mut attached = String::new();
        let attach = |bundle: &mut Bundle| {
            is_picture(path).then(|| pictures::read_file(path)).transpose().map_err(LabError::Picture)?;
            attached = bundle.attach(path)?;
            if is_picture(path) {
                bundle.show_picture(&attached, cursor_line);
            }
            Ok(())
        };
        if self.try_change_lesson(attach) {
            self.notify(match is_picture(path) {
                true => format!("Attached {attached}. Describe it between its [ ], for those who cannot see it."),
                false => format!("Attached {attached}. A step or a scene can now name it."),
            });
        }
    }
}
