//! Turns the files that were handed in into one row of grades for each submission. Every file gets at least one row.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::grading::{GradeError, GradeResult, student_of};
use super::uploads::{MAX_SUBMISSIONS, Upload, UploadError};
use super::{Assignment, canonical_name, links};
use crate::analysis::study::stable_hash;
use crate::scene::{LinkError, SceneFile, ShareLink};
use crate::text::TextError;

/// One submission's row in the table of grades.
pub struct GradeRow {
    /// The name of the upload that holds the submission.
    pub source: String,
    /// The line of that file, if the submission is a link in it.
    pub line: Option<usize>,
    /// The start of the link's line, which in a course site's table names who handed it in.
    pub line_prefix: String,
    /// The name that the submission gives, if any.
    pub student: String,
    /// The submission's grade, or why it has none.
    pub graded: Result<GradeResult, SubmissionError>,
}

/// Why a submission has no grade.
#[derive(Debug, thiserror::Error)]
pub enum SubmissionError {
    #[error("it {0}")]
    Unreadable(TextError),
    #[error("it is not a scene, and has no Slewlab link")]
    NoScene,
    #[error("it is a script that no scene beside it names: the scene must be handed in too")]
    LoneScript,
    #[error("no submission names this student")]
    Absent,
    #[error("its link is not valid: {0}")]
    Link(#[from] LinkError),
    #[error(transparent)]
    Grade(#[from] GradeError),
}

/// One submission that was found in an upload, or the reason that none was.
enum Submission {
    Scene(String),
    Link(links::FoundLink),
    Invalid(SubmissionError),
}

fn has_extension(name: &str, extensions: &[&str]) -> bool {
    // Notepad appends `.txt` to the names that it saves.
    let name = name.to_lowercase();
    extensions.iter().any(|extension| name.trim_end_matches(".txt").ends_with(extension))
}

/// The submissions in one file. The list is never empty: a file with none gives `Submission::Invalid`.
fn submissions_in(name: &str, text: String) -> Vec<Submission> {
    let parsed = SceneFile::unsaved(name, &text).editor().ok();
    if parsed.is_some_and(|editor| ["controller", "assignment"].iter().any(|table| editor.get(table).is_some())) {
        return vec![Submission::Scene(text)];
    }
    let is_broken_scene =
        has_extension(name, &[".toml"]) && text.lines().any(|line| line.trim_start().starts_with("[[controller]]"));
    match links::find(name, &text, MAX_SUBMISSIONS + 1) {
        links if !links.is_empty() && !is_broken_scene => links.into_iter().map(Submission::Link).collect(),
        _ if is_broken_scene || has_extension(name, &[".toml"]) || text.trim().is_empty() => {
            vec![Submission::Scene(text)]
        }
        _ => vec![Submission::Invalid(SubmissionError::NoScene)],
    }
}

/// Finds the script that a scene's `script` key names: at that path from the scene, or else beside it, ignoring case.
/// Canvas puts all students' files in one folder and starts each name with `student_id_`, so such names match too.
fn script_beside<'a>(
    source: &str,
    script_path: &str,
    scripts: &'a BTreeMap<String, String>,
) -> Option<(&'a String, &'a String)> {
    let source = source.to_lowercase();
    let (folder, file_name) = source.split_at(source.rfind('/').map_or(0, |slash| slash + 1));
    let script_path = script_path.to_lowercase().replace('\\', "/");
    let file = script_path.rsplit('/').next()?;
    let student = file_name.match_indices('_').nth(1).map(|(at, _)| &file_name[..=at]);
    let find = |fits: &dyn Fn(&str) -> bool| {
        scripts
            .iter()
            .find(|(name, _)| name.to_lowercase().trim_end_matches(".txt").strip_prefix(folder).is_some_and(fits))
    };
    find(&|path| path == script_path.trim_start_matches("./"))
        .or_else(|| {
            find(&|path| {
                student.is_some_and(|student| path.starts_with(student)) && path.ends_with(&format!("_{file}"))
            })
        })
        .or_else(|| find(&|path| path == file))
}

impl Assignment {
    /// Grades every upload. The rows are sorted by upload name; students of `class` who submitted nothing come last.
    pub fn grade_all(&self, uploads: Vec<Upload>, class: Option<&[String]>) -> Result<Vec<GradeRow>, UploadError> {
        let mut scripts = BTreeMap::new();
        let mut all = Vec::new();
        for Upload { name, text } in uploads {
            match text {
                Ok(text) if has_extension(&name, &[".rhai"]) => drop(scripts.insert(name, text)),
                Ok(text) => {
                    all.extend(submissions_in(&name, text).into_iter().map(|submission| (name.clone(), submission)))
                }
                Err(error) => all.push((name, Submission::Invalid(SubmissionError::Unreadable(error)))),
            }
            if all.len() > MAX_SUBMISSIONS {
                return Err(UploadError::TooMany);
            }
        }
        let mut used = HashSet::new();
        let mut first_with_text = HashMap::new();
        let mut rows = Vec::new();
        for (source, submission) in all {
            let line = if let Submission::Link(link) = &submission { Some(link.line) } else { None };
            let line_prefix =
                if let Submission::Link(link) = &submission { link.line_prefix.clone() } else { String::new() };
            let mut find_script = |script_path: &str| {
                let (name, text) = script_beside(&source, script_path, &scripts)?;
                used.insert(name.clone());
                Some((name.clone(), text.clone()))
            };
            let mut student = String::new();
            let graded = submission.scene(&source).and_then(|file| {
                student = file.editor().as_ref().map(student_of).unwrap_or_default();
                let mut graded = self.grade(&file, &mut find_script)?;
                let location = line.map_or(source.clone(), |line| format!("{source}, line {line}"));
                let submitted_values = graded.values.iter().flatten().flat_map(|value| value.bytes());
                let first = first_with_text
                    .entry(stable_hash(file.text.trim().bytes().chain(submitted_values)))
                    .or_insert((rows.len(), location));
                graded.notes.extend((first.0 != rows.len()).then(|| format!("it is a copy of {}", first.1)));
                Ok(graded)
            });
            rows.push(GradeRow { source, line, line_prefix, student, graded });
        }
        let unused = scripts.into_keys().filter(|name| !used.contains(name));
        rows.extend(unused.map(|source| GradeRow { source, ..GradeRow::ungraded(SubmissionError::LoneScript) }));
        rows.sort_by(|a, b| a.source.split('/').cmp(b.source.split('/')));
        note_shared_names(&mut rows);
        if let Some(class) = class {
            compare_with_class(&mut rows, class);
        }
        Ok(rows)
    }
}

impl Submission {
    fn scene(self, source: &str) -> Result<SceneFile, SubmissionError> {
        match self {
            Self::Scene(text) => Ok(SceneFile::unsaved(source, &text)),
            Self::Link(link) => Ok(ShareLink::parse(&link.fragment)?.scene()?),
            Self::Invalid(reason) => Err(reason),
        }
    }
}

/// Adds a note to each submission whose student is also named by another submission.
fn note_shared_names(rows: &mut [GradeRow]) {
    let mut by_student = HashMap::<_, Vec<_>>::new();
    for GradeRow { student, graded, .. } in rows {
        by_student.entry(canonical_name(student)).or_default().push(graded);
    }
    for (_, all) in by_student.into_iter().filter(|(student, all)| !student.is_empty() && all.len() > 1) {
        let note = format!("{} submissions name this student", all.len());
        all.into_iter().flatten().for_each(|graded| graded.notes.insert(0, note.clone()));
    }
}

/// Notes each submission from a name that is not in `class`, and adds a row for each student who submitted nothing.
fn compare_with_class(rows: &mut Vec<GradeRow>, class: &[String]) {
    let enrolled: HashSet<_> = class.iter().map(|name| canonical_name(name)).collect();
    let named: HashSet<_> = rows.iter().map(|row| canonical_name(&row.student)).collect();
    for graded in
        rows.iter_mut().filter(|row| !enrolled.contains(&canonical_name(&row.student))).flat_map(|row| &mut row.graded)
    {
        graded.notes.insert(0, "no copy was handed out to this name".to_owned());
    }
    let absent = class.iter().filter(|name| !named.contains(&canonical_name(name)));
    rows.extend(absent.map(|name| GradeRow { student: name.clone(), ..GradeRow::ungraded(SubmissionError::Absent) }));
}

impl GradeRow {
    fn ungraded(reason: SubmissionError) -> Self {
        Self {
            source: String::new(),
            line: None,
            line_prefix: String::new(),
            student: String::new(),
            graded: Err(reason),
        }
    }

    /// The value of the `result` column of the grades.
    pub fn result_label(&self) -> &'static str {
        match &self.graded {
            Ok(graded) if graded.scores.iter().all(|score| score.goals_met) => "met",
            Ok(_) => "missed",
            Err(_) => "error",
        }
    }
}
