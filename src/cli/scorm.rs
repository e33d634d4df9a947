//! `slewlab scorm`: packages lessons, with the whole site, for a course site.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;

use super::{CliError, Outcome, output};
use crate::classroom::scorm;
use crate::export::{PendingFile, check_not_input};
use crate::host::work::block_on;
use crate::lesson::Lesson;

#[derive(Args)]
pub struct Options {
    /// Lesson files or links, or built-in lessons such as assignment-1
    #[arg(required = true, value_name = "LESSON")]
    lessons: Vec<PathBuf>,
    /// The folder of a built Slewlab site
    #[arg(long, value_name = "DIR")]
    site: PathBuf,
    /// Write the SCORM 1.2 package
    #[arg(long, short, value_name = "FILE.zip")]
    out: PathBuf,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let lessons = options.lessons.iter().map(|path| Lesson::open(path).map(Arc::new)).collect::<Result<Vec<_>, _>>()?;
    check_not_input(&options.out, &options.lessons)?;
    let package = block_on(scorm::package(&lessons, &options.site));
    PendingFile::save(&options.out, &package.map_err(|error| CliError::Other(error.to_string()))?)?;
    output::print(&format!("Wrote {}", options.out.display())).map(|()| Outcome::Success)
}
