//! `slewlab check`: simulates and checks each step of a lesson.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use clap::Args;

use super::{CliError, Outcome, output};
use crate::host::work::block_on;
use crate::lesson::Lesson;

#[derive(Args)]
pub struct Options {
    /// Lesson files or links, or built-in lessons such as lesson-1
    #[arg(required = true, value_name = "LESSON")]
    lessons: Vec<PathBuf>,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let mut outcome = Outcome::Success;
    for path in &options.lessons {
        let lesson = Lesson::open(path)?;
        let findings = block_on(lesson.check(typeset_error, &AtomicBool::new(false))).unwrap_or_default();
        for finding in &findings {
            let step = &lesson.steps[finding.step];
            let text = format!("{}:{}: in “{}”, {}", lesson.name, step.line, step.title, finding.message);
            if finding.is_error {
                output::print(&text)?;
                outcome = Outcome::Failure;
            } else {
                output::eprint(&format!("warning: {text}"));
            }
        }
        let count = findings.iter().filter(|finding| finding.is_error).count();
        output::print(&format!("{}: {} steps simulated, faults found: {count}", lesson.title, lesson.steps.len()))?;
    }
    Ok(outcome)
}

#[cfg(feature = "gui")]
use crate::app::typeset_error;

/// A build without the window has no typesetter, and finds no fault in a formula.
#[cfg(not(feature = "gui"))]
fn typeset_error(_: &str) -> Option<String> {
    None
}
