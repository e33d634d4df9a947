//! From the files that were handed in to a row for each submission. Nothing that was handed in goes without a row.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::grading::{GradeError, Graded, student_of};
use super::{Assignment, identity, links};
use crate::analysis::study::lasting_hash;
use crate::scene::{Address, LinkError, SceneFile};
use crate::text::TextError;

pub const MAX_SUBMISSIONS: usize = 10_000;

/// A file that was handed in.
pub struct Upload {
    /// Its path from the folder or the archive that holds them all, with `/` between the parts.
    pub name: String,
    pub text: Result<String, TextError>,
}

pub struct Row {
    /// The name of its upload.
    pub source: String,
    /// The line of that file, if the submission is a link in it.
    pub line: Option<usize>,
    /// The start of that line, which in a course site's table names who handed it in.
    pub context: String,
    /// The name that the submission gives, if any.
    pub student: String,
    pub graded: Result<Graded, SubmissionError>,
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
    #[error("its link is unfit: {0}")]
    Link(#[from] LinkError),
    #[error(transparent)]
    Grade(#[from] GradeError),
}

#[derive(Debug, thiserror::Error)]
#[error("there may be at most {MAX_SUBMISSIONS} submissions")]
pub struct TooManySubmissions;

enum Work {
    Scene(String),
    Link(links::FoundLink),
    Nothing(SubmissionError),
}

fn ends_in(name: &str, endings: &[&str]) -> bool {
    // Notepad adds an ending of its own.
    let name = name.to_lowercase();
    endings.iter().any(|ending| name.trim_end_matches(".txt").ends_with(ending))
}

/// There is at least one, which may be the reason that there are none.
fn work_in(name: &str, text: String) -> Vec<Work> {
    let parsed = SceneFile::unsaved(name, &text).editor().ok();
    if parsed.is_some_and(|editor| ["controller", "assignment"].iter().any(|table| editor.get(table).is_some())) {
        return vec![Work::Scene(text)];
    }
    let is_broken_scene = text.lines().any(|line| line.trim_start().starts_with("[[controller]]"));
    match links::find(name, &text, MAX_SUBMISSIONS + 1) {
        links if !links.is_empty() && !(is_broken_scene && ends_in(name, &[".toml"])) => {
            links.into_iter().map(Work::Link).collect()
        }
        _ if is_broken_scene || ends_in(name, &[".toml"]) || text.trim().is_empty() => vec![Work::Scene(text)],
        _ => vec![Work::Nothing(SubmissionError::NoScene)],
    }
}

/// The script that a scene's `script` names: at that path from the scene, or else beside it, in any case. Canvas puts
/// every student's files in one folder, and starts each name with `student_id_`, so such a name fits too.
fn script_beside<'a>(
    source: &str,
    written: &str,
    scripts: &'a BTreeMap<String, String>,
) -> Option<(&'a String, &'a String)> {
    let source = source.to_lowercase();
    let (folder, own_name) = source.split_at(source.rfind('/').map_or(0, |slash| slash + 1));
    let written = written.to_lowercase().replace('\\', "/");
    let file = written.rsplit('/').next()?;
    let student = own_name.match_indices('_').nth(1).map(|(at, _)| &own_name[..=at]);
    let find = |fits: &dyn Fn(&str) -> bool| {
        scripts
            .iter()
            .find(|(name, _)| name.to_lowercase().trim_end_matches(".txt").strip_prefix(folder).is_some_and(fits))
    };
    find(&|path| path == written.trim_start_matches("./"))
        .or_else(|| {
            find(&|path| {
                student.is_some_and(|student| path.starts_with(student)) && path.ends_with(&format!("_{file}"))
            })
        })
        .or_else(|| find(&|path| path == file))
}

impl Assignment {
    /// The rows are in the order of the uploads' names. Those of `class` whom no submission names come last.
    pub fn grade_all(&self, uploads: Vec<Upload>, class: Option<&[String]>) -> Result<Vec<Row>, TooManySubmissions> {
        let mut scripts = BTreeMap::new();
        let mut all = Vec::new();
        for Upload { name, text } in uploads {
            match text {
                Ok(text) if ends_in(&name, &[".rhai"]) => drop(scripts.insert(name, text)),
                Ok(text) => all.extend(work_in(&name, text).into_iter().map(|work| (name.clone(), work))),
                Err(error) => all.push((name, Work::Nothing(SubmissionError::Unreadable(error)))),
            }
            if all.len() > MAX_SUBMISSIONS {
                return Err(TooManySubmissions);
            }
        }
        let mut used = HashSet::new();
        let mut first_with_text = HashMap::new();
        let mut rows = Vec::new();
        for (source, work) in all {
            let line = if let Work::Link(link) = &work { Some(link.line) } else { None };
            let context = if let Work::Link(link) = &work { link.context.clone() } else { String::new() };
            let mut beside = |written: &str| {
                let (name, text) = script_beside(&source, written, &scripts)?;
                used.insert(name.clone());
                Some((name.clone(), text.clone()))
            };
            let mut student = String::new();
            let graded = work.scene(&source).and_then(|file| {
                student = file.editor().as_ref().map(student_of).unwrap_or_default();
                let mut graded = self.grade(&file, &mut beside)?;
                let place = line.map_or(source.clone(), |line| format!("{source}, line {line}"));
                let work = graded.values.iter().flatten().flat_map(|value| value.bytes());
                let first = first_with_text
                    .entry(lasting_hash(file.text.trim().bytes().chain(work)))
                    .or_insert((rows.len(), place));
                graded.notes.extend((first.0 != rows.len()).then(|| format!("it is a copy of {}", first.1)));
                Ok(graded)
            });
            rows.push(Row { source, line, context, student, graded });
        }
        let unused = scripts.into_keys().filter(|name| !used.contains(name));
        rows.extend(unused.map(|source| Row { source, ..Row::ungraded(SubmissionError::LoneScript) }));
        rows.sort_by(|a, b| a.source.split('/').cmp(b.source.split('/')));
        note_shared_names(&mut rows);
        if let Some(class) = class {
            compare_with_class(&mut rows, class);
        }
        Ok(rows)
    }
}

impl Work {
    fn scene(self, source: &str) -> Result<SceneFile, SubmissionError> {
        match self {
            Self::Scene(text) => Ok(SceneFile::unsaved(source, &text)),
            Self::Link(link) => Ok(Address::parse(&link.fragment)?.scene()?),
            Self::Nothing(reason) => Err(reason),
        }
    }
}

fn note_shared_names(rows: &mut [Row]) {
    let mut by_student = HashMap::<_, Vec<_>>::new();
    for Row { student, graded, .. } in rows {
        by_student.entry(identity(student)).or_default().push(graded);
    }
    for (_, all) in by_student.into_iter().filter(|(student, all)| !student.is_empty() && all.len() > 1) {
        let note = format!("{} submissions name this student", all.len());
        all.into_iter().flatten().for_each(|graded| graded.notes.insert(0, note.clone()));
    }
}

fn compare_with_class(rows: &mut Vec<Row>, class: &[String]) {
    let enrolled: HashSet<_> = class.iter().map(|name| identity(name)).collect();
    let named: HashSet<_> = rows.iter().map(|row| identity(&row.student)).collect();
    for graded in
        rows.iter_mut().filter(|row| !enrolled.contains(&identity(&row.student))).flat_map(|row| &mut row.graded)
    {
        graded.notes.insert(0, "no copy was handed out to this name".to_owned());
    }
    let absent = class.iter().filter(|name| !named.contains(&identity(name)));
    rows.extend(absent.map(|name| Row { student: name.clone(), ..Row::ungraded(SubmissionError::Absent) }));
}

impl Row {
    fn ungraded(reason: SubmissionError) -> Self {
        Self { source: String::new(), line: None, context: String::new(), student: String::new(), graded: Err(reason) }
    }

    /// As the grades' `result` column has it.
    pub fn result(&self) -> &'static str {
        match &self.graded {
            Ok(graded) if graded.scores.iter().all(|score| score.goals_met) => "met",
            Ok(_) => "missed",
            Err(_) => "error",
        }
    }
}
