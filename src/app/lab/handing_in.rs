//! A lesson as a student's assignment: their own copy, the answers that are kept as they work, and handing those in.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::teaching::{Job, is_preview_id};
use super::{Lab, LabError, LessonSession, NextDocument};
use crate::classroom::format_points;
use crate::lesson::{HandIn, Lesson, StepAnswer, StepMark};
use crate::scene::ShareLink;

/// How long a frame waits for a student's copy, so that most open with no flicker.
const FRAME_WAIT: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct HandingIn {
    /// What the Hand in dialog shows.
    pub prepared: Option<PreparedHandIn>,
    /// The student's copy that was last opened.
    last_copy: Option<Arc<Lesson>>,
    marking: Option<Job<Vec<Option<StepMark>>>>,
    /// A student's copy whose text is being given their numbers, and the link that asked for it.
    copying: Option<Job<(Lesson, Option<ShareLink>)>>,
}

pub struct PreparedHandIn {
    pub lesson: Arc<Lesson>,
    pub link: Result<String, LabError>,
    /// What the grader will find. `None` while that is being computed.
    pub marks: Option<Vec<Option<StepMark>>>,
}

impl HandingIn {
    pub fn is_busy(&self) -> bool {
        self.marking.is_some() || self.copying.is_some()
    }

    pub(super) fn cancel_copy(&mut self) {
        self.copying = None;
    }
}

impl LessonSession {
    /// Whether the student must give their name before they can begin.
    pub fn needs_name(&self) -> bool {
        self.lesson.is_assignment() && self.lesson.student.is_empty() && !is_preview_id(&self.lesson.id)
    }

    /// Whether the run must stay hidden, since it would mark the step's question.
    pub fn withholds_run(&self) -> bool {
        !self.is_exploring && (self.needs_name() || !self.lesson.rules().instant_marking && self.awaits_prediction())
    }

    /// Whether the step's question has an answer that can be marked.
    pub fn is_answered(&self) -> bool {
        let is_number =
            self.step().problem.as_ref().is_some_and(|it| it.parse_answer(&self.numeric_answer.entry).is_ok());
        self.answer.is_some() || is_number
    }
}

impl Lab {
    /// The session of an assignment whose step is on screen, so that only its graded keys may change.
    pub(super) fn assignment_session(&self) -> Option<&LessonSession> {
        self.course.session.as_ref().filter(|session| session.lesson.is_assignment() && self.document.is_scratch)
    }

    /// The assignment that the student has left. It may have come from a course site, and be in no menu.
    pub fn left_assignment(&self) -> Option<&Arc<Lesson>> {
        let is_open = |copy: &Lesson| self.course.session.as_ref().is_some_and(|session| session.lesson.id == copy.id);
        self.handing_in.last_copy.as_ref().filter(|copy| !is_open(copy))
    }

    /// The names under which answers to this lesson are stored on this device.
    pub fn names_with_answers(&self, lesson: &Lesson) -> impl Iterator<Item = &str> {
        let prefix = format!("{} for ", lesson.id);
        let copies =
            self.preferences.lessons.iter().filter(move |(id, it)| id.starts_with(&prefix) && !it.answers.is_empty());
        copies.map(|(_, progress)| progress.student.as_str())
    }

    pub(super) fn set_student(&mut self, student: &str) {
        let Some(copy) = self.course.session.as_ref().map(|session| session.lesson.copy_for(student)) else { return };
        match copy {
            Ok(copy) => self.open_copy(copy, None),
            Err(error) => self.notify_error(error.explanation()),
        }
    }

    /// Opens a student's copy, once its text quotes their numbers.
    pub(super) fn open_copy(&mut self, copy: Lesson, link: Option<ShareLink>) {
        self.handing_in.copying =
            Some(Job::start(async move |stop| Some((copy.quote_own_numbers(&stop).await?, link))));
        self.poll_handing_in(FRAME_WAIT);
        if self.handing_in.copying.is_some() {
            self.notify("Making your copy of the lesson…");
        }
    }

    pub(super) fn poll_handing_in(&mut self, timeout: Duration) {
        if let Some((copy, link)) = Job::take_result(&mut self.handing_in.copying, timeout) {
            let copy = Arc::new(copy);
            self.handing_in.last_copy = Some(copy.clone()).filter(|copy| !is_preview_id(&copy.id));
            let step = self.step_to_resume(copy);
            self.request_switch_to(match link {
                Some(link) => NextDocument::FromLink(Box::new(step), link),
                None => step,
            });
        }
        if let Some(marks) = Job::take_result(&mut self.handing_in.marking, Duration::ZERO) {
            self.handing_in.prepared.iter_mut().for_each(|prepared| prepared.marks = Some(marks.clone()));
        }
        if self.course.session.as_ref().is_some_and(LessonSession::withholds_run) {
            self.seek(0.0);
            (self.playback.playing, self.playback.future_hidden) = (false, true);
        }
    }

    /// Stores the step's answer with the lesson's progress, if this window has changed it.
    pub(super) fn record_answer(&mut self) {
        let Some(session) = self.assignment_session() else { return };
        let (step, number) = (session.step(), session.numeric_answer.entry.trim().to_owned());
        let keys = if self.document.is_edited() { step.changed_keys(&self.document.scene) } else { Default::default() };
        let answer = StepAnswer { choice: session.answer, number, keys };
        let is_done = !session.lesson.rules().instant_marking && session.is_answered() && !step.has_goal();
        let Some(session) = self.course.session.as_mut().filter(|session| session.recorded != answer) else { return };
        session.recorded = answer.clone();
        let progress = self.preferences.lessons.entry(session.lesson.id.clone()).or_default();
        let title = session.step().title.clone();
        progress.student.clone_from(&session.lesson.student);
        progress.done.extend(is_done.then(|| title.clone()));
        match answer == StepAnswer::default() {
            true => progress.answers.remove(&title),
            false => progress.answers.insert(title, answer),
        };
    }

    /// Puts the stored answer back on screen. The step's own stored work, which has the view too, comes first.
    pub(super) fn restore_answer(&mut self) {
        let Some(session) = self.assignment_session() else { return };
        let step = session.step();
        let stored = self.preferences.lessons.get(&session.lesson.id).and_then(|it| it.answers.get(&step.title));
        let answer = stored.cloned().unwrap_or_default();
        let choice = answer.choice.filter(|choice| *choice < step.answers.len());
        let is_behind = step.changed_keys(&self.document.scene) != answer.keys;
        if let Some(scene) = step.scene_with(&answer.keys).ok().filter(|_| is_behind) {
            self.replace_whole_text(Ok(scene.file.text));
            self.in_gesture = false;
        }
        let Some(session) = &mut self.course.session else { return };
        session.answer = choice;
        session.numeric_answer.entry.clone_from(&answer.number);
        session.is_past_question = !answer.keys.is_empty();
        session.recorded = answer;
        self.playback.future_hidden = session.awaits_prediction();
        self.playback.playing = !session.awaits_prediction();
    }

    /// The answers to the open lesson, from this window and any other.
    pub(super) fn answers(&self) -> Option<HandIn> {
        let lesson = &self.course.session.as_ref()?.lesson;
        let answers = self.preferences.lessons.get(&lesson.id).map(|progress| progress.answers.clone());
        Some(HandIn::new(lesson, answers.unwrap_or_default()))
    }

    /// Whether there is something to hand in: a student's copy of a lesson or of a scene.
    pub(super) fn can_hand_in(&self) -> Result<(), LabError> {
        match &self.course.session {
            Some(session) if session.needs_name() => Err(LabError::Unavailable("your name is not given")),
            Some(session) if session.lesson.is_assignment() => Ok(()),
            None if self.students_copy().is_some() => Ok(()),
            _ => Err(LabError::Unavailable("no assignment is open")),
        }
    }

    /// Makes the link, and starts to mark what it holds as the grader will.
    pub(super) fn prepare_hand_in(&mut self) {
        self.autosave();
        (self.handing_in.prepared, self.handing_in.marking) = (None, None);
        let (Some(hand_in), Some(session)) = (self.answers(), &self.course.session) else { return };
        let lesson = session.lesson.clone();
        let site = self.site().unwrap_or_default();
        let link = hand_in.to_link().map(|link| format!("{site}#{link}")).map_err(LabError::from);
        self.handing_in.prepared = Some(PreparedHandIn { lesson: lesson.clone(), link, marks: None });
        self.handing_in.marking = Some(Job::start(async move |stop| lesson.mark(&hand_in, &stop).await));
    }

    /// Writes the link as a text file, for a course site that takes files.
    pub(super) fn save_hand_in(&mut self, path: &Path) {
        let Some(PreparedHandIn { lesson, link: Ok(link), .. }) = &self.handing_in.prepared else { return };
        let (title, student, points) = (&lesson.title, &lesson.student, format_points(lesson.points()));
        let text = format!("Answers to “{title}”, worth {points} points\nStudent: {student}\n\n{link}\n");
        self.write_file(path, text.as_bytes());
    }
}
