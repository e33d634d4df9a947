//! `slewlab grade`: simulates students' submissions, and writes a table of grades.

use std::path::{Path, PathBuf};

use clap::Args;

use super::classroom::{self, GradeFiles};
use super::{CliError, Outcome, SceneArgs, output, uploads};
use crate::analysis::assignment::{Assignment, Upload};
use crate::export::links_csv::Handouts;
use crate::export::{PendingFile, check_not_input, grades_csv};
use crate::scene::real_path;
use crate::text;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// A folder or a zip archive of submissions, or one file. Each is a scene, or a text that is searched for links
    submissions: PathBuf,
    /// Write a row for each submission
    #[arg(long, value_name = "FILE.csv")]
    out: PathBuf,
    /// The links.csv that `assign` wrote or, for a lesson, the roster. Students who hand in nothing then get a row, and unknown names get a note
    #[arg(long, value_name = "FILE")]
    class: Option<PathBuf>,
    /// For a lesson, also write each student's points under the roster's own ids, for Canvas or Moodle to import
    #[arg(long, value_name = "FILE.csv")]
    gradebook: Option<PathBuf>,
    /// For a lesson, the roster's column of names, as it was given to `assign` [default: detected]
    #[arg(long, value_name = "COLUMN")]
    name_column: Vec<String>,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    let Some(lesson) = options.scene.lesson()? else { return grade_scenes(options) };
    let class = options.class.as_deref().map(|path| classroom::read_class(path, &options.name_column)).transpose()?;
    let mut inputs = lesson.named_files();
    inputs.extend([&options.scene.scene].into_iter().chain(&options.class).cloned());
    let out = GradeFiles { details: &options.out, for_import: options.gradebook.as_deref() };
    classroom::grade(lesson, class, &options.submissions, out, &inputs)
}

fn grade_scenes(options: &Options) -> Result<Outcome, CliError> {
    if options.gradebook.is_some() || !options.name_column.is_empty() {
        return Err(CliError::Other("--gradebook and --name-column are for a lesson, and this is a scene".to_owned()));
    }
    let assignment = Assignment::new(&options.scene.read()?)?;
    let class = options.class.as_deref().map(read_class).transpose()?;
    let assignment_files: Vec<_> =
        assignment.scene().input_paths().iter().chain(&options.class).map(|path| real_path(path)).collect();
    let is_submission = |(upload, path): &(Upload, PathBuf)| {
        let other = match &upload.text {
            Ok(text) if grades_csv::is_grades(text) => "a table of grades",
            _ if *path != options.submissions
                && assignment_files.contains(&real_path(path))
                && !upload.name.ends_with(".rhai") =>
            {
                "the assignment's own"
            }
            _ => return true,
        };
        output::eprint(&format!("note: {} is {other}, so it is not graded", upload.name));
        false
    };
    let (uploads, paths): (Vec<_>, Vec<_>) =
        uploads::read(&options.submissions)?.all.into_iter().filter(is_submission).unzip();
    if uploads.is_empty() {
        return Err(CliError::Other(format!("{} has no submissions", options.submissions.display())));
    }
    check_not_input(&options.out, &[assignment_files, paths].concat())?;
    // Finds an unwritable output path before anything is simulated.
    drop(PendingFile::new(&options.out)?);
    let rows = assignment.grade_all(uploads, class.as_deref())?;
    PendingFile::save(&options.out, &grades_csv::write(&assignment, &rows))?;
    let [met, missed, errors] =
        ["met", "missed", "error"].map(|result| rows.iter().filter(|row| row.result_label() == result).count());
    let noted = errors + rows.iter().flat_map(|row| &row.graded).filter(|graded| !graded.notes.is_empty()).count();
    if noted > 0 {
        output::eprint(&format!("note: rows with a note, which you should read: {noted}"));
    }
    let summary = format!("{met} meet every goal, {missed} miss one or more, and {errors} cannot be simulated");
    output::print(&format!("{summary}. Wrote {}", options.out.display())).map(|()| Outcome::Success)
}

/// Reads the students' names from a `links.csv`.
fn read_class(links_path: &Path) -> Result<Vec<String>, CliError> {
    let fail = |reason: String| CliError::Other(format!("{} {reason}", links_path.display()));
    let text = text::read(links_path, Handouts::MAX_BYTES).map_err(|error| fail(error.to_string()))?;
    let handouts = Handouts::read(&text).ok_or_else(|| fail("is not a links.csv from `slewlab assign`".to_owned()))?;
    Ok(handouts.rows.into_iter().map(|row| row.student).collect())
}
