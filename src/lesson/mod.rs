//! Lessons: Markdown with maths, and a scene for each step. `docs/lessons.md` describes the format.

mod answers;
pub mod builtin;
mod bundle;
mod check;
mod error;
mod evaluator;
mod giveaways;
mod marking;
#[cfg(feature = "gui")]
mod new_step;
mod own_numbers;
pub mod pictures;
mod problem;
mod prose;
mod read;
mod rules;
mod sliders;
mod source;
mod step_scene;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

pub use answers::{HandIn, HandInError, StepAnswer};
pub use bundle::{Bundle, BundleError};
pub use marking::{Outcome, StepMark};
pub use problem::Problem;
pub use prose::Prose;
pub use rules::Rules;
pub use source::LessonSource;

use crate::scene::Scene;
#[cfg(feature = "gui")]
pub use {check::Finding, error::FormulaError, new_step::NewStep, problem::InvalidAnswer};
#[cfg(feature = "gui")]
pub use {evaluator::FormulaEvaluator, problem::AnswerMark};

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
    /// What the lesson's `toml assignment` block says, if it has one.
    pub stated_rules: Option<Rules>,
    /// The student whose copy this is. It is empty in the lecturer's own lesson.
    pub student: String,
    pub source: Arc<LessonSource>,
    /// A hash of the steps' text, which tells the versions of a lesson apart.
    version: u32,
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
    /// What the step is worth in an assignment. It is zero if the step has neither a question nor a goal.
    pub points: f64,
    /// Whether each student has numbers of their own in this step.
    pub is_varied: bool,
    /// Formulas that must be true of the run.
    checks: Vec<String>,
    /// The files that are read to make the step's scene, even for a controller that the step leaves out.
    scene_files: Vec<PathBuf>,
}

/// One choice of a multiple-choice prediction.
#[derive(Debug)]
pub struct Answer {
    pub text: Prose,
    pub explanation: Prose,
    pub is_right: bool,
}

impl Lesson {
    /// Whether the lesson is to be handed in.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn is_assignment(&self) -> bool {
        self.stated_rules.is_some() || !self.student.is_empty()
    }

    pub fn rules(&self) -> Rules {
        self.stated_rules.unwrap_or_default()
    }

    pub fn points(&self) -> f64 {
        self.steps.iter().map(|step| step.points).sum()
    }

    pub fn is_varied(&self) -> bool {
        self.steps.iter().any(|step| step.is_varied)
    }
}

impl LessonStep {
    /// Whether the step asks a question, so that the run's outcome is hidden until the student has answered.
    pub fn has_question(&self) -> bool {
        !self.answers.is_empty() || self.problem.is_some()
    }

    pub fn has_goal(&self) -> bool {
        !self.scene.goals.is_empty()
    }

    /// Every passage of the step: its text, hint, "Afterwards" text, answers and explanations.
    pub fn prose(&self) -> impl Iterator<Item = &Prose> {
        let answers = self.answers.iter().flat_map(|answer| [&answer.text, &answer.explanation]);
        [&self.text, &self.hint, &self.afterwards].into_iter().chain(answers)
    }
}
