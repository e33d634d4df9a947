//! `slewlab check`: simulates and checks each step of a lesson.

use std::path::PathBuf;

use clap::Args;

use super::{CliError, Outcome, output};
use crate::lesson::{Lesson, LessonStep, Prose};

#[derive(Args)]
pub struct Options {
    /// Lesson files, or built-in lessons such as lesson-1
    #[arg(required = true, value_name = "LESSON")]
    lessons: Vec<PathBuf>,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let mut outcome = Outcome::Success;
    for path in &options.lessons {
        let lesson = Lesson::open(path)?;
        let mut count = 0;
        for step in &lesson.steps {
            for fault in step.errors().into_iter().chain(bad_formulas(step)) {
                output::print(&format!("{}:{}: in “{}”, {fault}", lesson.name, step.line, step.title))?;
                count += 1;
                outcome = Outcome::Failure;
            }
        }
        for (step, warning) in lesson.warnings() {
            output::eprint(&format!("warning: {}:{}: in “{}”, {warning}", lesson.name, step.line, step.title));
        }
        output::print(&format!("{}: {} steps simulated, faults found: {count}", lesson.title, lesson.steps.len()))?;
    }
    Ok(outcome)
}

/// A message for each formula of a step that cannot be typeset. A build without the window has no typesetter, and finds
/// none.
fn bad_formulas(step: &LessonStep) -> impl Iterator<Item = String> {
    #[cfg(feature = "gui")]
    let fault = |tex: String| {
        crate::app::check_formula(&tex).err().map(|reason| format!("${tex}$ cannot be typeset: {reason}"))
    };
    #[cfg(not(feature = "gui"))]
    let fault = |_| None;
    step.prose().flat_map(Prose::tex_snippets).filter_map(fault)
}
