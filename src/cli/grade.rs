//! `slewlab grade`

use std::path::{Path, PathBuf};

use clap::Args;

use super::uploads::Uploads;
use super::{Failure, Outcome, SceneArgs, output};
use crate::analysis::assignment::{Assignment, Upload};
use crate::exchange::links_csv::Handouts;
use crate::exchange::{PendingFile, grades_csv, spare_inputs};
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
    /// The links.csv that `assign` wrote. Students who hand in nothing then get a row, and other names a note
    #[arg(long, value_name = "links.csv")]
    class: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<Outcome, Failure> {
    let assignment = Assignment::new(&options.scene.read()?)?;
    let class = options.class.as_deref().map(class_in).transpose()?;
    let own_files: Vec<_> =
        assignment.scene().inputs().iter().chain(&options.class).map(|path| real_path(path)).collect();
    let is_submission = |(upload, path): &(Upload, PathBuf)| {
        let other = match &upload.text {
            Ok(text) if grades_csv::is_grades(text) => "a table of grades",
            _ if *path != options.submissions
                && own_files.contains(&real_path(path))
                && !upload.name.ends_with(".rhai") =>
            {
                "the assignment's own"
            }
            _ => return true,
        };
        output::tell(&format!("note: {} is {other}, so it is not graded", upload.name));
        false
    };
    let (uploads, paths): (Vec<_>, Vec<_>) =
        Uploads::read(&options.submissions)?.all.into_iter().filter(is_submission).unzip();
    if uploads.is_empty() {
        return Err(Failure::Other(format!("{} has no submissions", options.submissions.display())));
    }
    spare_inputs(&options.out, &[own_files, paths].concat())?;
    // So that a path that cannot be written is found before anything is run.
    drop(PendingFile::new(&options.out)?);
    let rows = assignment.grade_all(uploads, class.as_deref()).map_err(|error| Failure::Other(error.to_string()))?;
    PendingFile::save(&options.out, &grades_csv::write(&assignment, &rows))?;
    let [met, missed, errors] =
        ["met", "missed", "error"].map(|result| rows.iter().filter(|row| row.result() == result).count());
    let noted = errors + rows.iter().flat_map(|row| &row.graded).filter(|graded| !graded.notes.is_empty()).count();
    if noted > 0 {
        output::tell(&format!("note: rows with a note, which you should read: {noted}"));
    }
    let summary = format!("{met} meet every goal, {missed} miss one or more, and {errors} cannot be flown");
    output::print(&format!("{summary}. Wrote {}", options.out.display())).map(|()| Outcome::Done)
}

fn class_in(list: &Path) -> Result<Vec<String>, Failure> {
    let refuse = |reason: String| Failure::Other(format!("{} {reason}", list.display()));
    let text = text::read(list, Handouts::MAX_BYTES).map_err(|error| refuse(error.to_string()))?;
    let handouts =
        Handouts::read(&text).ok_or_else(|| refuse("is not a links.csv from `slewlab assign`".to_owned()))?;
    Ok(handouts.rows.into_iter().map(|row| row.student).collect())
}
