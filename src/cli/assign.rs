//! `slewlab assign`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Failure, Outcome, SceneArgs, output};
use crate::analysis::assignment::{Assignment, identity};
use crate::exchange::{PendingFile, WriteError, distinct_stems, spare_inputs, text_csv};
use crate::host::files;
use crate::scene::{Address, Scene, Target};
use crate::text;

const MOST_STUDENTS: usize = 5000;
const MOST_BYTES: u64 = 1 << 20;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// A text file with each student's name or number on a line
    students: PathBuf,
    /// Write DIR/<student>.toml for each, and DIR/links.csv
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The address of your Slewlab site, for the links
    #[arg(long, value_name = "URL", default_value = "")]
    site: String,
}

fn students(path: &Path) -> Result<Vec<String>, Failure> {
    let refuse = |reason: String| Failure::Other(format!("{} {reason}", path.display()));
    let text = text::read(path, MOST_BYTES).map_err(|error| refuse(error.to_string()))?;
    let names: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).map(str::to_owned).collect();
    if !(1..=MOST_STUDENTS).contains(&names.len()) {
        return Err(refuse(format!("must name from 1 to {MOST_STUDENTS} students, one to a line")));
    }
    let mut seen = HashSet::new();
    match names.iter().find(|name| !seen.insert(identity(name))) {
        Some(twice) => Err(refuse(format!("names `{}` twice", text::excerpt(twice)))),
        None => Ok(names),
    }
}

pub fn run(options: &Options) -> Result<Outcome, Failure> {
    let assignment = Assignment::new(&options.scene.read()?)?;
    let students = students(&options.students)?;
    let copy = |student: &String| {
        assignment
            .copy_for(student)
            .map_err(|unfit| Failure::Other(format!("for `{}`: {unfit}", text::excerpt(student))))
    };
    let copies: Vec<_> = students.iter().map(copy).collect::<Result<_, _>>()?;
    files::make_folder(&options.out).map_err(|error| WriteError::new(&options.out, error))?;
    let inputs = [assignment.scene().inputs(), vec![options.students.clone()]].concat();
    let mut rows = vec![["student", "file", "run", "link"].map(str::to_owned).to_vec()];
    let stems = distinct_stems(students.iter().map(String::as_str));
    for ((student, copy), stem) in students.iter().zip(&copies).zip(stems) {
        let name = format!("{stem}.toml");
        save(copy, &options.out.join(&name), &inputs)?;
        rows.push(vec![student.clone(), name, assignment.run_of(student).to_string(), link(copy, &options.site)]);
    }
    let list = options.out.join("links.csv");
    spare_inputs(&list, &inputs)?;
    PendingFile::save(&list, &text_csv(rows))?;
    if assignment.scene().varied.is_empty() {
        output::tell("note: the scene has no [[vary]], so all have the same numbers");
    }
    output::print(&format!("Wrote {} scenes, and {}", copies.len(), list.display())).map(|()| Outcome::Done)
}

fn save(copy: &Scene, path: &Path, inputs: &[PathBuf]) -> Result<(), Failure> {
    spare_inputs(path, inputs)?;
    // So that it opens on another machine, it holds its scripts if it can.
    let text = match copy.as_target(copy.file.editor()?) {
        Ok(Target::Text(text)) => text,
        _ => {
            let mut editor = copy.file.editor()?;
            copy.relink(&mut editor, path)?;
            editor.text()
        }
    };
    Ok(PendingFile::save(path, text.as_bytes())?)
}

/// Empty for a scene that a link cannot hold.
fn link(copy: &Scene, site: &str) -> String {
    let target = copy.file.editor().ok().and_then(|editor| copy.as_target(editor).ok());
    let page = site.split('#').next().unwrap_or_default();
    target.map(|target| format!("{page}#{}", Address::to(target))).unwrap_or_default()
}
