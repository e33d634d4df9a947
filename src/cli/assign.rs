//! `slewlab assign`: writes each student's copy of an assignment, and the list of their links.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use clap::Args;
use miette::Severity;

use super::{CliError, Outcome, SceneArgs, classroom, output};
use crate::analysis::assignment::roster::{self, MAX_STUDENTS, Namesakes, Roster};
use crate::analysis::assignment::{Assignment, canonical_name};
use crate::export::links_csv::{Handout, Handouts};
use crate::export::{PendingFile, WriteError, check_not_input, distinct_stems};
use crate::host::files;
use crate::lesson::Lesson;
use crate::scene::{EditError, LinkError, Model, Scene, SceneFile, ShareLink};
use crate::text::{self, TextError};

/// The most rows or files that one note lists.
const MAX_LISTED: usize = 10;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    scene: SceneArgs,
    /// The roster: a name on each line, or a table from Canvas, Moodle, Blackboard or a spreadsheet
    students: PathBuf,
    /// Write DIR/links.csv, keeping the students who are already in it, and DIR/<student>.toml for each or the lesson's
    /// one file. Without it, a lesson's links are printed
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The address of your Slewlab site, for the links
    #[arg(long, value_name = "URL", default_value = "")]
    site: String,
    /// The roster's column of names, by heading or by number from 1. Repeat it to join columns [default: detected]
    #[arg(long, value_name = "COLUMN")]
    name_column: Vec<String>,
}

/// A student's file, before anything is written.
struct StudentCopy {
    path: PathBuf,
    text: String,
    /// Whether the file exists and has been edited: it is neither this text nor the one that was handed out.
    is_edited: bool,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    match (options.scene.lesson()?, &options.out) {
        (Some(lesson), out) => assign_lesson(&lesson, options, out.as_deref()),
        (None, Some(out)) => assign_scene(options, out),
        (None, None) => Err(CliError::Other("give --out, a folder for the students' copies of the scene".to_owned())),
    }
}

fn assign_lesson(lesson: &Lesson, options: &Options, out: Option<&Path>) -> Result<Outcome, CliError> {
    let class = classroom::read_class(&options.students, &options.name_column)?;
    let earlier = out.map(|folder| read_handouts(&folder.join("links.csv"))).transpose()?;
    let site = site_of(options, earlier.as_ref().map_or(&[], |earlier| &earlier.rows));
    let inputs = [lesson.named_files(), vec![options.scene.scene.clone(), options.students.clone()]].concat();
    classroom::assign(lesson, &class, &site, out.zip(earlier), &inputs)
}

/// The site that `--site` gives, or else the one in the earlier links.
fn site_of(options: &Options, earlier: &[Handout]) -> String {
    let mut sites = [&options.site].into_iter().chain(earlier.iter().map(|row| &row.link)).map(|link| page_of(link));
    sites.find(|site| !site.is_empty()).unwrap_or_default().to_owned()
}

fn assign_scene(options: &Options, out: &Path) -> Result<Outcome, CliError> {
    let assignment = Assignment::new(&options.scene.read()?)?;
    assignment.warnings().iter().for_each(|warning| output::print_diagnostic(warning, Severity::Warning));
    let links_path = out.join("links.csv");
    let inputs = [assignment.scene().input_paths(), vec![options.students.clone()]].concat();
    check_not_input(&links_path, &inputs)?;
    let mut handouts = read_handouts(&links_path)?;
    let earlier = handouts.rows.len();
    enrol(&mut handouts, &read_roster(options)?)?;
    let site = site_of(options, &handouts.rows);
    let mut copies = Vec::new();
    for row in &mut handouts.rows {
        let copy = prepare_copy(&assignment, row, out, &site)?;
        check_not_input(&copy.path, &inputs)?;
        copies.push(copy);
    }
    files::create_folder(out).map_err(|error| WriteError::new(out, error))?;
    let (edited, written): (Vec<_>, Vec<_>) = copies.into_iter().partition(|copy| copy.is_edited);
    written.iter().try_for_each(|copy| PendingFile::save(&copy.path, copy.text.as_bytes()))?;
    let added = handouts.rows.len() - earlier;
    let has_links = handouts.rows.iter().all(|row| !row.link.is_empty());
    PendingFile::save(&links_path, &handouts.write())?;

    let scene = assignment.scene();
    let edited: Vec<_> = edited.iter().map(|copy| copy.path.display().to_string()).collect();
    let notes = [
        (scene.varied.is_empty(), "the scene has no [[vary]], so all have the same numbers".to_owned()),
        (
            matches!(scene.setup.model, Model::File(_)),
            "the copies leave out the model file, which only changes the look".to_owned(),
        ),
        (
            !has_links,
            "there are no links, since a link cannot hold an attitude file or so large a scene: send the files"
                .to_owned(),
        ),
        (earlier > 0, format!("{} had {earlier} students, who are kept; {added} are new", links_path.display())),
        (
            !edited.is_empty(),
            format!(
                "edited copies are left as they are; delete one to have it written again: {}",
                format_list(&edited)
            ),
        ),
    ];
    notes.iter().filter(|(applies, _)| *applies).for_each(|(_, note)| output::eprint(&format!("note: {note}")));
    output::print(&format!("Wrote {} scenes, and {}", written.len(), links_path.display())).map(|()| Outcome::Success)
}

fn format_list(all: &[String]) -> String {
    let more = if all.len() > MAX_LISTED { format!(", and {} more", all.len() - MAX_LISTED) } else { String::new() };
    all[..all.len().min(MAX_LISTED)].join(", ") + more.as_str()
}

/// A link without its fragment.
fn page_of(link: &str) -> &str {
    link.split('#').next().unwrap_or_default()
}

fn read_roster(options: &Options) -> Result<Vec<String>, CliError> {
    let path = options.students.display();
    let fail = |reason: String| CliError::Other(format!("{path} {reason}"));
    let text = text::read(&options.students, roster::MAX_BYTES).map_err(|error| fail(error.to_string()))?;
    let Roster { names, origin, skipped, .. } =
        Roster::read(&text, &options.name_column, Namesakes::Refuse).map_err(|error| fail(error.to_string()))?;
    let first = text::excerpt(&names[0]);
    output::eprint(&format!(
        "{path}: {} students, such as `{first}`, named by {origin}; --name-column chooses another column",
        names.len()
    ));
    if !skipped.is_empty() {
        output::eprint(&format!("note: these rows name no student: {}", format_list(&skipped)));
    }
    Ok(names)
}

/// Reads the `links.csv` of an earlier `assign`, if there is one.
fn read_handouts(links_path: &Path) -> Result<Handouts, CliError> {
    let fail = |reason: String| {
        CliError::Other(format!("{} {reason}; move it, or choose another --out", links_path.display()))
    };
    match text::read_linked(links_path, Handouts::MAX_BYTES) {
        Ok(text) => Handouts::read(&text).ok_or_else(|| {
            fail("is not a list of `student`, `file`, `run` and `link`, so it cannot be added to".to_owned())
        }),
        Err(TextError::Missing) => Ok(Handouts::default()),
        Err(error) => Err(fail(error.to_string())),
    }
}

/// Adds the students who are new, and gives each a file name. A student who has a file keeps it.
fn enrol(handouts: &mut Handouts, names: &[String]) -> Result<(), CliError> {
    // One roster writes "Family, Given", and another "Given Family".
    let sorted = |name: &str| {
        canonical_name(name).replace(',', " ").split_whitespace().map(str::to_owned).collect::<BTreeSet<_>>()
    };
    let listed: HashSet<_> = names.iter().map(|name| canonical_name(name)).collect();
    let known: HashSet<_> = handouts.rows.iter().map(|row| canonical_name(&row.student)).collect();
    let unlisted = handouts.rows.iter().filter(|row| !listed.contains(&canonical_name(&row.student)));
    let reordered: HashMap<_, _> = unlisted.map(|row| (sorted(&row.student), row.student.clone())).collect();
    for name in names.iter().filter(|name| !known.contains(&canonical_name(name))) {
        match reordered.get(&sorted(name)) {
            Some(old) => {
                output::eprint(&format!("note: `{name}` is taken to be `{old}`; if they are two students, list both"))
            }
            None => handouts.rows.push(Handout::new(name)),
        }
    }
    if handouts.rows.len() > MAX_STUDENTS {
        return Err(CliError::Other(format!(
            "with those in links.csv, the class would have over {MAX_STUDENTS} students"
        )));
    }
    let wanted = handouts.rows.iter().map(|row| row.file.strip_suffix(".toml").unwrap_or(&row.student));
    let stems: Vec<_> = distinct_stems(wanted).collect();
    handouts.rows.iter_mut().zip(stems).for_each(|(row, stem)| row.file = format!("{stem}.toml"));
    Ok(())
}

/// Makes one student's copy in memory, and updates the row's run number and link.
fn prepare_copy(
    assignment: &Assignment,
    row: &mut Handout,
    folder: &Path,
    site: &str,
) -> Result<StudentCopy, CliError> {
    let fail = |reason: String| CliError::Other(format!("for `{}`: {reason}", text::excerpt(&row.student)));
    let issued_copy = ShareLink::parse(&row.link)
        .ok()
        .filter(|address| address.target.is_some())
        .and_then(|address| address.scene().ok());
    // A spreadsheet may have rounded the run number, so the seed in the link is checked too.
    let seed = issued_copy.as_ref().and_then(|file| file.editor().ok()?.get("time.seed")?.as_integer());
    let run = assignment
        .run_number_for(&row.student, |run| row.run == run.to_string() || seed == Some(assignment.seed_of(run)));
    let scene = assignment.copy_for(&row.student, run).map_err(|error| fail(error.to_string()))?;
    let link = match link_to(&scene, site) {
        Err(error) if !site.is_empty() => return Err(fail(format!("--site asks for links, but {error}"))),
        link => link.unwrap_or_default(),
    };
    let path = folder.join(&row.file);
    let mut editor = scene.file.editor()?;
    scene.rewrite_paths(&mut editor, &path)?;
    let text = editor.text();
    let is_edited = match text::read_linked(&path, SceneFile::MAX_BYTES) {
        Ok(old) => old != text && issued_copy.is_none_or(|file| file.text != old),
        Err(error) => !matches!(error, TextError::Missing),
    };
    row.run = run.to_string();
    row.link = link;
    Ok(StudentCopy { path, text, is_edited })
}

fn link_to(copy: &Scene, site: &str) -> Result<String, LinkError> {
    let editor = copy.file.editor().map_err(EditError::Scene)?;
    Ok(format!("{site}#{}", ShareLink::to(copy.to_link_target(editor)?)))
}
