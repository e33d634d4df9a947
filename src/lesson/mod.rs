//! Lessons: Markdown with maths, and a scene for each step. `docs/teaching.md` describes the format.

pub mod builtin;
mod check;
mod error;
mod evaluator;
mod giveaways;
mod problem;
mod prose;
mod read;
mod sliders;
mod step_scene;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use problem::Problem;
pub use prose::Prose;

use crate::host::files;
use crate::scene::{Diagnostic, Scene, SceneError};
use crate::text;
#[cfg(feature = "gui")]
pub use {error::FormulaError, problem::InvalidAnswer};
#[cfg(feature = "gui")]
pub use {evaluator::FormulaEvaluator, problem::AnswerMark};

const MAX_BYTES: u64 = 1 << 20;

#[derive(Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Lesson {
    /// The key under which a student's progress is stored.
    pub id: String,
    /// The name that messages use for the lesson.
    pub name: String,
    pub title: String,
    pub summary: String,
    /// The steps, of which there is at least one.
    pub steps: Vec<LessonStep>,
}

#[derive(Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct LessonStep {
    pub title: String,
    /// Earlier titles of the step, under which students' progress may be stored.
    pub former_titles: Vec<String>,
    /// The line number of the step's heading.
    pub line: usize,
    pub text: Prose,
    /// The choices of a multiple-choice prediction.
    pub answers: Vec<Answer>,
    /// A numerical problem, which a step may have in place of a prediction.
    pub problem: Option<Problem>,
    pub hint: Prose,
    /// The text that is shown once the prediction is made, the number is found, or the goal is met.
    pub afterwards: Prose,
    /// The step's scene. Its pinned keys are the step's sliders, and its goals are the step's goals.
    pub scene: Scene,
    /// The scene with the step's solution applied, if the step has one.
    pub solution: Option<Scene>,
    /// The index of the controller that starts selected.
    pub selected: usize,
    /// Formulas that must be true of the run.
    checks: Vec<String>,
}

/// One choice of a multiple-choice prediction.
#[derive(Debug)]
pub struct Answer {
    pub text: Prose,
    pub explanation: Prose,
    pub is_right: bool,
}

impl Lesson {
    /// Whether `path` is a Markdown file, or the name of a built-in lesson such as `lesson-3`.
    pub fn is_lesson_path(path: &Path) -> bool {
        let is_markdown =
            |extension: &std::ffi::OsStr| ["md", "markdown"].iter().any(|it| extension.eq_ignore_ascii_case(it));
        path.extension().is_some_and(is_markdown) || builtin::find(path).is_some()
    }

    #[cfg(any(test, fuzzing))]
    pub fn parse(text: &str) -> Result<Self, SceneError> {
        read::lesson(String::new(), "lesson".to_owned(), text, Path::new(""))
    }

    /// Opens a file, or a built-in lesson such as `lesson-3`.
    pub fn open(path: &Path) -> Result<Self, SceneError> {
        if let Some(lesson) = builtin::find(path) {
            return lesson.read();
        }
        let name = path.display().to_string();
        let text =
            text::read(path, MAX_BYTES).map_err(|error| Diagnostic::new(error.to_string()).in_source(name.clone()))?;
        let id = files::canonical_path(path).display().to_string();
        read::lesson(id, name, &text, path.parent().unwrap_or(Path::new("")))
    }
}

impl LessonStep {
    /// Whether the step asks a question, so that the run's outcome is hidden until the student has answered.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn has_question(&self) -> bool {
        !self.answers.is_empty() || self.problem.is_some()
    }

    /// Every passage of the step: its text, hint, "Afterwards" text, answers and explanations.
    pub fn prose(&self) -> impl Iterator<Item = &Prose> {
        let answers = self.answers.iter().flat_map(|answer| [&answer.text, &answer.explanation]);
        [&self.text, &self.hint, &self.afterwards].into_iter().chain(answers)
    }
}
