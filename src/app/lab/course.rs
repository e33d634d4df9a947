//! Lesson state: the student's current step, and their saved progress in each lesson.

use std::sync::Arc;

use super::progress::StepWork;
use super::{Dialog, Lab, NextDocument, Work};
use crate::lesson::{AnswerMark, FormulaError, FormulaEvaluator, InvalidAnswer, Lesson, LessonStep, StepAnswer};

#[derive(Default)]
pub struct CourseState {
    pub session: Option<LessonSession>,
}

/// The lesson that the student is taking.
#[derive(Clone)]
pub struct LessonSession {
    pub lesson: Arc<Lesson>,
    /// Index of the current step.
    pub index: usize,
    /// Index of the chosen multiple-choice answer.
    pub answer: Option<usize>,
    pub numeric_answer: NumericAnswer,
    pub shows_hint: bool,
    /// Whether the full controls are shown in place of the lesson panel.
    pub is_exploring: bool,
    /// Whether the student had gone on to the step's goal when they last left it.
    pub(super) is_past_question: bool,
    /// In an assignment, the answer that this window last stored or read.
    pub(super) recorded: StepAnswer,
}

/// The student's answer to a step's numeric problem.
#[derive(Clone, Default)]
pub struct NumericAnswer {
    pub entry: String,
    pub outcome: Option<Attempt>,
}

/// The result of a student's attempt at a numeric problem. `measured` is the value from the simulation.
#[derive(Clone)]
pub enum Attempt {
    /// The answer could not be marked. Holds advice for the student.
    NotMarked(String),
    Marked {
        answer: f64,
        measured: f64,
        mark: AnswerMark,
    },
    GivenUp {
        measured: f64,
    },
}

impl NumericAnswer {
    /// Whether the student has answered correctly or given up.
    pub fn is_finished(&self) -> bool {
        matches!(self.outcome, Some(Attempt::Marked { mark: AnswerMark::Right, .. } | Attempt::GivenUp { .. }))
    }
}

impl LessonSession {
    pub fn step(&self) -> &LessonStep {
        &self.lesson.steps[self.index]
    }

    /// Whether the step has a question that is not yet marked. The run stays hidden until it is, unless a goal needs it.
    pub fn awaits_prediction(&self) -> bool {
        let is_over = match self.lesson.rules().instant_marking {
            true => self.answer.is_some() || self.numeric_answer.is_finished() || self.is_past_question,
            false => self.step().has_goal(),
        };
        self.step().has_question() && !is_over
    }
}

#[derive(Debug, thiserror::Error)]
enum MarkError {
    #[error(transparent)]
    InvalidAnswer(#[from] InvalidAnswer),
    #[error("The scene has been changed. Press Start over first.")]
    Changed,
    #[error("The simulation is still running.")]
    Running,
    #[error(transparent)]
    Formula(#[from] FormulaError),
}

impl Lab {
    pub fn is_done(&self, lesson: &Lesson, step: &LessonStep) -> bool {
        self.preferences.lessons.get(&lesson.id).is_some_and(|progress| progress.has_done(step))
    }

    pub fn begin_lesson(&mut self, lesson: Arc<Lesson>) {
        let step = self.step_to_resume(lesson);
        self.request_switch_to(step);
    }

    /// The step at which the lesson was left, or the first step if the lesson is finished.
    pub(super) fn step_to_resume(&mut self, lesson: Arc<Lesson>) -> NextDocument {
        self.sync_preferences();
        self.preferences.lessons.get_mut(&lesson.id).into_iter().for_each(|progress| progress.migrate_titles(&lesson));
        let unfinished = lesson.steps.iter().any(|step| !self.is_done(&lesson, step));
        let left_at = self.preferences.lessons.get(&lesson.id).filter(|_| unfinished || lesson.is_assignment());
        let index = left_at.and_then(|progress| lesson.steps.iter().position(|step| step.title == progress.at));
        NextDocument::Step(lesson, index.unwrap_or(0))
    }

    /// Sets up a lesson step whose scene is already open.
    pub(super) fn enter_step(&mut self, lesson: Arc<Lesson>, index: usize) {
        let session = LessonSession {
            lesson,
            index,
            answer: None,
            numeric_answer: NumericAnswer::default(),
            shows_hint: false,
            is_exploring: false,
            is_past_question: false,
            recorded: StepAnswer::default(),
        };
        let progress = self.preferences.lessons.entry(session.lesson.id.clone()).or_default();
        progress.at.clone_from(&session.step().title);
        let typed = progress.scripts.get(&progress.at).cloned();
        let step_work = progress.steps.get(&progress.at).cloned();
        self.select(session.step().selected);
        self.document.is_scratch = true;
        self.playback.future_hidden = session.awaits_prediction();
        self.playback.playing = !session.awaits_prediction();
        self.course = CourseState { session: Some(session) };
        if !step_work.is_some_and(|step_work| self.restore_step_work(step_work))
            && let Some(source) = typed
        {
            self.set_typed_script(source);
        }
        self.restore_answer();
    }

    /// Puts the student's earlier edits of the current step back. Returns whether they could be read.
    fn restore_step_work(&mut self, StepWork { original_text, answer, measured, mut work }: StepWork) -> bool {
        let file = self.document.file().clone();
        if original_text != file.text {
            let carried = || {
                let editor_of = |text: &String| file.with_text(text.clone()).editor().ok();
                let mut editor = file.editor().ok()?;
                editor.carry_over(&editor_of(&original_text)?, &editor_of(&work.text)?).ok()?;
                Some(editor.text())
            };
            let Some(text) = carried() else { return false };
            work.text = text;
        }
        let (Ok(work), Some(session)) = (work.read(&file), &mut self.course.session) else { return false };
        session.answer = answer.filter(|answer| *answer < session.step().answers.len());
        session.numeric_answer.outcome = measured.map(|measured| Attempt::GivenUp { measured });
        let awaits = session.awaits_prediction();
        self.restore_work(work);
        self.playback.playing = !awaits;
        true
    }

    /// Stores the edits of the current step with the lesson's progress.
    pub(super) fn store_step_work(&mut self, work: &Work) {
        let Some(session) = self.course.session.as_ref().filter(|_| self.document.is_scratch) else { return };
        let step = session.step();
        let progress = self.preferences.lessons.entry(session.lesson.id.clone()).or_default();
        if !self.document.is_edited() {
            progress.steps.remove(&step.title);
            progress.scripts.remove(&step.title);
            return;
        }
        let measured = match session.numeric_answer.outcome {
            Some(Attempt::Marked { measured, mark: AnswerMark::Right, .. } | Attempt::GivenUp { measured }) => {
                Some(measured)
            }
            _ => None,
        };
        let original_text = step.scene.file.text.clone();
        progress.steps.insert(
            step.title.clone(),
            StepWork { original_text, answer: session.answer, measured, work: work.to_stored() },
        );
    }

    /// Saves a typed script with the lesson's progress. Returns false if the script is not the current step's.
    pub(super) fn save_lesson_script(&mut self, source: &str) -> bool {
        let is_steps_script =
            |session: &&LessonSession| session.step().selected == self.selected && self.document.is_scratch;
        let Some(session) = self.course.session.as_ref().filter(is_steps_script) else { return false };
        let progress = self.preferences.lessons.entry(session.lesson.id.clone()).or_default();
        progress.scripts.insert(session.step().title.clone(), source.to_owned());
        true
    }

    /// Resets the current step. Undo restores the student's attempt.
    pub fn start_step_over(&mut self) {
        let Some(session) = &mut self.course.session else { return };
        session.answer = None;
        session.numeric_answer = NumericAnswer::default();
        session.shows_hint = false;
        session.is_past_question = false;
        let awaits = session.awaits_prediction();
        if let Some(progress) = self.preferences.lessons.get_mut(&session.lesson.id) {
            progress.scripts.remove(&session.step().title);
        }
        self.reset_all();
        self.playback.future_hidden = awaits;
        self.playback.playing = !awaits;
    }

    pub(super) fn go_to_step(&mut self, index: usize) {
        if let Some(session) = self.course.session.as_ref().filter(|session| index < session.lesson.steps.len()) {
            self.request_switch_to(NextDocument::Step(session.lesson.clone(), index));
        }
    }

    pub(super) fn type_answer(&mut self, entry: String) {
        if let Some(session) = &mut self.course.session {
            session.numeric_answer.entry = entry;
        }
    }

    /// Records the index of the chosen multiple-choice answer, and plays the run.
    pub fn submit_prediction(&mut self, answer: usize) {
        let Some(session) = self.course.session.as_mut().filter(|it| answer < it.step().answers.len()) else { return };
        session.answer = Some(answer);
        if session.lesson.rules().instant_marking {
            self.reveal_run();
            self.finish_step();
        }
    }

    fn reveal_run(&mut self) {
        self.playback.future_hidden = false;
        self.playback.restart();
    }

    /// Marks the numeric answer against the run on screen. A step that also has a goal is done only once the goal is
    /// met.
    pub fn check_numeric_answer(&mut self) {
        let Some(session) = &self.course.session else { return };
        let Some(problem) = &session.step().problem else { return };
        let marked = || -> Result<_, MarkError> {
            let answer = problem.parse_answer(&session.numeric_answer.entry)?;
            let run = &self.runs.shown;
            if self.document.file().text != session.step().scene.file.text {
                return Err(MarkError::Changed);
            } else if !run.is_complete || run.scene.file.text != self.document.file().text {
                return Err(MarkError::Running);
            }
            let measured =
                problem.measure(&FormulaEvaluator::of_run(&run.scene, run.history.clone(), run.guarantees.clone()))?;
            Ok(Attempt::Marked { answer, measured, mark: problem.mark(answer, measured) })
        };
        let attempt = marked().unwrap_or_else(|reason| Attempt::NotMarked(reason.to_string()));
        let is_done = session.step().scene.goals.is_empty();
        if self.record_attempt(attempt) && is_done {
            self.finish_step();
        }
    }

    /// Reveals the measured value after a wrong answer. The step does not count as done.
    pub fn give_up_numeric_problem(&mut self) {
        let outcome = self.course.session.as_ref().and_then(|session| session.numeric_answer.outcome.clone());
        if let Some(Attempt::Marked { measured, .. }) = outcome {
            self.record_attempt(Attempt::GivenUp { measured });
        }
    }

    /// Records an attempt, and returns whether it ends the problem.
    fn record_attempt(&mut self, attempt: Attempt) -> bool {
        let Some(session) = &mut self.course.session else { return false };
        session.numeric_answer.outcome = Some(attempt);
        let is_finished = session.numeric_answer.is_finished();
        if is_finished {
            self.reveal_run();
        }
        is_finished
    }

    /// Shows the full controls in place of the lesson panel, or returns to the lesson.
    pub fn set_exploring(&mut self, is_exploring: bool) {
        let Some(session) = &mut self.course.session else { return };
        session.is_exploring = is_exploring;
        self.document.is_scratch &= !is_exploring;
        self.mode = super::EditMode::FromStart;
    }

    /// Applies the step's solution as an edit, so that Undo restores the student's attempt.
    pub fn show_solution(&mut self) {
        let solution = self.course.session.as_ref().and_then(|session| session.step().solution.as_ref());
        if let Some(text) = solution.map(|solution| solution.file.text.clone()) {
            self.replace_whole_text(Ok(text));
        }
    }

    pub fn leave_lessons(&mut self) {
        // An assignment's edits are its answers. They are stored, so going back must not offer to discard them.
        if self.assignment_session().is_some() && !self.is_previewing() && self.document.draft.is_none() {
            self.autosave();
            self.document.mark_saved(self.document.scene.clone());
        }
        self.course = CourseState::default();
        self.playback.future_hidden = false;
        self.document.is_scratch = false;
    }

    /// Goes to the next step, or after the last to the list or to Hand in. A step with no question or goal is done once it is read.
    pub fn next_step(&mut self) {
        let Some(session) = self.course.session.clone() else { return };
        if !session.step().has_question() && session.step().scene.goals.is_empty() {
            self.finish_step();
        }
        if session.index + 1 < session.lesson.steps.len() {
            self.request_switch_to(NextDocument::Step(session.lesson, session.index + 1));
        } else if session.lesson.is_assignment() {
            self.show_dialog(Dialog::HandIn);
        } else if !self.is_previewing() {
            self.dialog = Some(Dialog::Lessons);
        }
    }

    /// Whether the scene has goals, and a complete run of its current text meets them all.
    pub fn meets_goals(&self) -> bool {
        let run = &self.runs.shown;
        let is_current = run.is_complete && run.scene.file.text == self.document.file().text;
        is_current && !run.scene.goals.is_empty() && run.scores.iter().all(|score| score.goals_met)
    }

    pub(super) fn finish_step_if_goals_met(&mut self) {
        if self.course.session.is_some() && !self.in_gesture && self.meets_goals() {
            self.finish_step();
        }
    }

    fn finish_step(&mut self) {
        if let Some(session) = &self.course.session {
            self.preferences
                .lessons
                .entry(session.lesson.id.clone())
                .or_default()
                .done
                .insert(session.step().title.clone());
        }
    }
}
