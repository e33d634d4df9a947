//! `slewlab grade`

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Failure, Outcome, SceneArgs, output};
use crate::analysis::assignment::{Assignment, Graded, Unfit, identity};
use crate::exchange::{PendingFile, spare_inputs, text_csv};
use crate::scene::{Address, LinkError, SceneFile};
use crate::text;

const MOST_SUBMISSIONS: usize = 10_000;
/// A course site gives each student a folder.
const DEEPEST: usize = 3;
/// Of one of a student's values, as the CSV shows it.
const LONGEST_CELL: usize = 2000;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// A folder of submissions, or one file: a .toml is a scene, and any other text is searched for links
    submissions: PathBuf,
    /// Write a row for each submission
    #[arg(long, value_name = "FILE.csv")]
    out: PathBuf,
}

#[derive(Debug, thiserror::Error)]
enum Ungraded {
    #[error("it {0}")]
    Unreadable(text::TextError),
    #[error("it is not a .toml file, and has no Slewlab link")]
    NoScene,
    #[error("its link is unfit: {0}")]
    Link(LinkError),
    #[error(transparent)]
    Unfit(Unfit),
}

struct Row {
    /// From the folder that was named.
    source: String,
    graded: Result<Graded, Ungraded>,
}

fn too_many() -> Failure {
    Failure::Other(format!("there may be at most {MOST_SUBMISSIONS} submissions"))
}

/// Hidden files and symbolic links are passed over.
fn gather(folder: &Path, depth: usize, found: &mut Vec<PathBuf>) -> Result<(), Failure> {
    let unreadable = |error| Failure::Other(format!("{} cannot be read: {error}", folder.display()));
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        match entry.file_type().map_err(unreadable)? {
            _ if entry.file_name().to_string_lossy().starts_with('.') => {}
            _ if found.len() == MOST_SUBMISSIONS => return Err(too_many()),
            kind if kind.is_dir() && depth < DEEPEST => gather(&entry.path(), depth + 1, found)?,
            kind if !kind.is_symlink() => found.push(entry.path()),
            _ => {}
        }
    }
    Ok(())
}

/// There is at least one, which may be the reason that there are none.
fn submissions_in(path: &Path, name: &str) -> Vec<Result<SceneFile, Ungraded>> {
    let text = match text::read_linked(path, SceneFile::MOST_BYTES) {
        Ok(text) => text,
        Err(error) => return vec![Err(Ungraded::Unreadable(error))],
    };
    // Notepad adds an ending of its own.
    if [".toml", ".toml.txt"].iter().any(|ending| name.to_lowercase().ends_with(ending)) {
        return vec![Ok(SceneFile::unsaved(name, &text))];
    }
    let words = text.split(|c: char| c.is_whitespace() || "\"'<>,()".contains(c));
    let mut links: Vec<_> =
        words.filter(|word| Address::is_in(word)).map(|link| link.trim_end_matches(['.', ';'])).collect();
    // A page has each link twice: as its address, and as its text.
    links.dedup();
    let scene = |link: &&str| Address::parse(link).and_then(|it| it.scene()).map_err(Ungraded::Link);
    match links.is_empty() {
        true => vec![Err(Ungraded::NoScene)],
        false => links.iter().take(MOST_SUBMISSIONS + 1).map(scene).collect(),
    }
}

pub fn run(options: &Options) -> Result<Outcome, Failure> {
    let assignment = Assignment::new(&options.scene.read()?)?;
    let root = &options.submissions;
    let mut paths = Vec::new();
    if root.is_file() {
        paths.push(root.clone());
    } else {
        gather(root, 0, &mut paths)?;
    }
    paths.sort();
    spare_inputs(&options.out, &[assignment.scene().inputs(), paths.clone()].concat())?;
    // So that a path that cannot be written is found before any flies.
    drop(PendingFile::new(&options.out)?);
    let mut rows = Vec::new();
    for path in &paths {
        let source = path.strip_prefix(root).ok().filter(|_| path != root).unwrap_or(path).display().to_string();
        let submissions = submissions_in(path, &source);
        if rows.len() + submissions.len() > MOST_SUBMISSIONS {
            return Err(too_many());
        }
        for submission in submissions {
            let graded = submission.and_then(|file| assignment.grade(&file).map_err(Ungraded::Unfit));
            rows.push(Row { source: source.clone(), graded });
        }
    }
    if rows.is_empty() {
        return Err(Failure::Other(format!("{} has no submissions", root.display())));
    }
    PendingFile::save(&options.out, &text_csv(table(&assignment, &rows)))?;
    let count = |result: &str| rows.iter().filter(|row| row.result() == result).count();
    let [met, missed, unread] = ["met", "missed", "error"].map(count);
    let summary = format!("{met} meet every goal, {missed} miss one or more, and {unread} cannot be flown");
    output::print(&format!("{summary}. Wrote {}", options.out.display())).map(|()| Outcome::Done)
}

impl Row {
    fn result(&self) -> &'static str {
        match &self.graded {
            Ok(graded) if graded.scores.iter().all(|score| score.goals_met) => "met",
            Ok(_) => "missed",
            Err(_) => "error",
        }
    }
}

fn table(assignment: &Assignment, rows: &[Row]) -> Vec<Vec<String>> {
    let all_graded = || rows.iter().flat_map(|row| &row.graded);
    let goal_names = |graded: &Graded| -> Vec<String> {
        let of_score =
            graded.scores.iter().map(|score| score.goals.iter().map(|it| format!("{} {}", score.name, it.goal)));
        of_score.flatten().collect()
    };
    let first = ["source", "student", "result", "goals_met", "goals", "note"].map(str::to_owned);
    let goals = all_graded().next().map(goal_names).unwrap_or_default();
    let heading = [&first[..], &goals, &assignment.scene().assignment.keys].concat();
    let mut counts = HashMap::<_, usize>::new();
    all_graded().for_each(|graded| *counts.entry(identity(&graded.student)).or_default() += 1);
    let cells = |row: &Row| {
        let mut cells = vec![row.source.clone(), String::new(), row.result().to_owned()];
        match &row.graded {
            Ok(graded) => {
                cells[1].clone_from(&graded.student);
                cells.extend(figures(graded, counts[&identity(&graded.student)]));
            }
            Err(reason) => cells.extend([String::new(), String::new(), reason.to_string()]),
        }
        cells.resize(heading.len(), String::new());
        cells.into_iter().map(|cell| cell.chars().take(LONGEST_CELL).collect()).collect()
    };
    [heading.clone()].into_iter().chain(rows.iter().map(cells)).collect()
}

/// The cells that follow `result`. `copies` is how many submissions name this student.
fn figures(graded: &Graded, copies: usize) -> Vec<String> {
    let verdicts: Vec<_> = graded.scores.iter().flat_map(|score| &score.goals).collect();
    let shared = (copies > 1 && !graded.student.is_empty()).then(|| format!("{copies} submissions name this student"));
    let stops =
        graded.scores.iter().filter_map(|score| Some(format!("`{}` stopped: {}", score.name, score.cause.as_ref()?)));
    let notes: Vec<_> = shared.into_iter().chain(stops).collect();
    let met = verdicts.iter().filter(|verdict| verdict.met).count();
    let found = verdicts.iter().map(|it| format!("{}: {}", if it.met { "met" } else { "missed" }, it.found));
    let values = graded.values.iter().map(|value| value.clone().unwrap_or_default());
    [met.to_string(), verdicts.len().to_string(), notes.join("; ")].into_iter().chain(found).chain(values).collect()
}
