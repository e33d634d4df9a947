//! `slewlab assign` and `slewlab grade` for a lesson.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{CliError, Outcome, output, uploads};
use crate::classroom::{ClassList, Gradebook, GradingProgress, LessonHandout, Submission, format_points, grade_all};
use crate::export::links_csv::Handouts;
use crate::export::{PendingFile, WriteError, check_not_input, grades_csv};
use crate::host::files;
use crate::host::work::block_on;
use crate::lesson::Lesson;
use crate::scene::real_path;

pub fn read_class(path: &Path, name_columns: &[String]) -> Result<ClassList, CliError> {
    let class = ClassList::open(path, name_columns);
    let class = class.map_err(|error| CliError::Other(format!("{} {error}", path.display())))?;
    output::eprint(&format!("{}: {}; --name-column chooses another column", path.display(), class.describe()));
    Ok(class)
}

/// Prints the table of links or, given a folder, writes the table and the lesson's file there.
pub fn assign(
    lesson: &Lesson,
    class: &ClassList,
    site: &str,
    out: Option<(&Path, Handouts)>,
    inputs: &[PathBuf],
) -> Result<Outcome, CliError> {
    let handout = LessonHandout::new(lesson)?;
    class.roster.names.iter().try_for_each(|student| lesson.copy_for(student).map(drop))?;
    handout.notes(lesson).iter().for_each(|note| output::eprint(&format!("note: {note}")));
    let table = |earlier| handout.links_csv(site, class, earlier).map_err(|error| CliError::Other(error.to_string()));
    let Some((folder, earlier)) = out else {
        if handout.fragment.is_none() {
            return Err(CliError::Other("give --out, a folder for the lesson's file".to_owned()));
        }
        let table = table(Handouts::default())?;
        return output::print(String::from_utf8_lossy(&table).trim_start_matches('\u{feff}'))
            .map(|()| Outcome::Success);
    };
    let [links_path, lesson_path] = ["links.csv", &handout.file_name].map(|name| folder.join(name));
    check_not_input(&links_path, inputs)?;
    let table = table(earlier)?;
    files::create_folder(folder).map_err(|error| WriteError::new(folder, error))?;
    // The lesson may have been read from that very file.
    if check_not_input(&lesson_path, inputs).is_ok() {
        PendingFile::save(&lesson_path, handout.file_text.as_bytes())?;
    }
    PendingFile::save(&links_path, &table)?;
    output::print(&format!("Wrote {}, and {}", lesson_path.display(), links_path.display())).map(|()| Outcome::Success)
}

/// Where the grades are written.
pub struct GradeFiles<'a> {
    pub details: &'a Path,
    pub for_import: Option<&'a Path>,
}

pub fn grade(
    lesson: Lesson,
    class: Option<ClassList>,
    submissions: &Path,
    out: GradeFiles,
    inputs: &[PathBuf],
) -> Result<Outcome, CliError> {
    let own: Vec<_> = inputs.iter().map(|path| real_path(path)).collect();
    let mut uploads = uploads::read(submissions)?.all;
    uploads.retain(|(_, path)| path == submissions || !own.contains(&real_path(path)));
    // An earlier table of grades may be among the submissions, and is replaced.
    let is_earlier_import =
        |path: &PathBuf| path != submissions && out.for_import.is_some_and(|it| real_path(it) == real_path(path));
    uploads.retain(|(upload, path)| match &upload.text {
        Ok(text) => !(grades_csv::is_grades(text) || is_earlier_import(path) && !text.contains('#')),
        Err(_) => true,
    });
    let (uploads, paths): (Vec<_>, Vec<_>) = uploads.into_iter().unzip();
    if uploads.is_empty() {
        return Err(CliError::Other(format!("{} has no submissions", submissions.display())));
    }
    for path in [out.details].into_iter().chain(out.for_import) {
        check_not_input(path, &[inputs, &paths].concat())?;
        // Finds an unwritable path before anything is simulated.
        drop(PendingFile::new(path)?);
    }
    let submissions = block_on(Submission::find_all(uploads))?;
    let graded = block_on(grade_all(&lesson, &submissions, &GradingProgress::default()));
    let gradebook = Gradebook::new(Arc::new(lesson), class.map(Arc::new), graded);
    PendingFile::save(out.details, &gradebook.details_csv())?;
    out.for_import.map_or(Ok(()), |path| PendingFile::save(path, &gradebook.import_csv()))?;
    let noted = gradebook.rows.iter().filter(|row| !row.notes.is_empty()).count();
    if noted > 0 {
        output::eprint(&format!("note: rows with a note, which you should read: {noted}"));
    }
    for counts in gradebook.statistics() {
        let step = &gradebook.lesson.steps[counts.step];
        let (number, points) = (counts.step + 1, format_points(step.points));
        let outcomes = format!("{} right, {} wrong, {} unanswered", counts.right, counts.wrong, counts.unanswered);
        output::print(&format!("{number}. {} (worth {points}): {outcomes}", step.title))?;
    }
    output::print(&format!("{} Wrote {}", gradebook.summary(), out.details.display())).map(|()| Outcome::Success)
}
