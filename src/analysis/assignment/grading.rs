//! Grading one submission. Its grade is what `slewlab run` says of it, or else a note says why not.
//!
//! The submission is never read as a scene, so it cannot name a file. The keys that count are copied from it into
//! the student's own copy, and that is run.

use toml_edit::Item;

use super::{Assignment, CopyError, identity};
use crate::analysis::{Score, coasting, warnings};
use crate::control::script::examples;
use crate::quantity::{Key, Part};
use crate::scene::{Controller, EditError, Editor, Scene, SceneError, SceneFile, fold};
use crate::sim::{self, History};
use crate::text::excerpt;

/// Of the keys that one note lists.
const MAX_KEYS_NOTED: usize = 8;

pub struct Graded {
    /// For each of the keys that count, as it was run. `None` is its default.
    pub values: Vec<Option<String>>,
    pub scores: Vec<Score>,
    /// Whatever was not taken as it was submitted, and what `slewlab run` would warn of.
    pub notes: Vec<String>,
}

/// Why a submitted scene has no grade.
#[derive(Debug, thiserror::Error)]
pub enum GradeError {
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Copy(#[from] CopyError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error("it is empty")]
    Empty,
    #[error("it names no student: it must be the copy that was given out, with its `assignment.student`")]
    NoStudent,
    #[error("it has none of the keys that count: {0}")]
    NoWork(String),
    #[error("its script is the file `{0}`, which was not handed in beside it")]
    NoScript(String),
    #[error("`{key}` cannot be taken from it: {reason}")]
    Key { key: String, reason: EditError },
}

/// Finds a script that was handed in with the submission, by the path that the scene has. Gives its name and its text.
pub type Beside<'a> = dyn FnMut(&str) -> Option<(String, String)> + 'a;

/// A submission on its way into the student's copy.
struct Merge<'a> {
    /// The student's copy, as it was handed out.
    given: &'a Scene,
    submitted: Editor,
    /// The copy, with the work that has been taken so far.
    merged: Editor,
    notes: Vec<String>,
}

impl Assignment {
    pub(super) fn grade(&self, submission: &SceneFile, beside: &mut Beside) -> Result<Graded, GradeError> {
        if submission.text.trim().is_empty() {
            return Err(GradeError::Empty);
        }
        let submitted = submission.editor()?;
        let student = student_of(&submitted);
        let mut notes = Vec::new();
        let given = self.handed_out(&student, &submitted, &mut notes)?;
        let mut merge = Merge { given: &given, submitted, merged: given.file.editor()?, notes };
        let keys = &self.scene().assignment.keys;
        merge.follow_renames()?;
        merge.resolve_scripts(keys, beside)?;
        merge.take(keys)?;
        merge.note_other_changes();
        let Merge { merged, mut notes, .. } = merge;
        let values = keys.iter().map(|key| spelt(&merged, key)).collect();
        let scene = given.read_edited(merged).map_err(|mistake| mistake.in_source(submission.name.clone()))?;
        let history = sim::fly(&scene, scene.timing.steps);
        notes.extend(remarks(&scene, &history));
        Ok(Graded { values, scores: Score::of_run(&scene, &history), notes })
    }

    fn handed_out(&self, student: &str, submitted: &Editor, notes: &mut Vec<String>) -> Result<Scene, GradeError> {
        if !identity(student).is_empty() {
            let seed = submitted.get("time.seed").and_then(Item::as_integer);
            let run = self.run_of(student, |run| seed == Some(self.seed_of(run)));
            if run != self.run_of(student, |_| false) {
                notes.push(format!("its name has irregular spaces or accents, and keeps the numbers of run {run}: check that in links.csv"));
            }
            return Ok(self.copy_for(student, run)?);
        }
        if !self.scene().varied.is_empty() {
            return Err(GradeError::NoStudent);
        }
        let mut editor = self.scene().file.editor()?;
        self.scene().embed_files(&mut editor)?;
        Ok(self.scene().file.with_text(editor.text()).read()?)
    }
}

impl Merge<'_> {
    /// The law of one of the submission's controllers.
    fn law_of(&self, controller: &str) -> Option<String> {
        self.submitted.get(&format!("controller.{controller}.law")).and_then(Item::as_str).map(fold)
    }

    /// A controller that the submission lacks is taken to be the first of its other controllers that has the same law.
    fn follow_renames(&mut self) -> Result<(), EditError> {
        let controllers = &self.given.setup.controllers;
        let names = self.submitted.entry_names(Key::CONTROLLERS);
        // No scene has more, and each look-up takes time in proportion to their number.
        let mut others: Vec<_> =
            names.iter().filter(|name| controllers.iter().all(|own| own.name != **name)).take(64).collect();
        for own in controllers.iter().filter(|own| !names.contains(&own.name)) {
            let has_law = |name: &&String| self.law_of(name).as_deref() == Some(own.law_name());
            if let Some(name) = others.iter().position(has_law).map(|at| others.remove(at)) {
                self.submitted.rename_controller_named(name, &own.name)?;
                self.notes.push(format!("its controller `{}` is taken to be `{}`", excerpt(name), own.name));
            }
        }
        Ok(())
    }

    /// Where a `source` counts, turns the submission's `script` into the text that it names.
    fn resolve_scripts(&mut self, keys: &[String], beside: &mut Beside) -> Result<(), GradeError> {
        for table in self.given.setup.controllers.iter().map(|controller| controller.table()) {
            let [source, script] = [Part::Source, Part::Script].map(|part| table.at(part));
            if !keys.iter().any(|key| source == key.as_str()) {
                continue;
            }
            let named = |editor: &Editor| editor.get(&script).and_then(Item::as_str).map(str::to_owned);
            match (self.submitted.get(&source), named(&self.submitted)) {
                (Some(_), _) => {}
                (None, None) => continue,
                (None, Some(name)) => {
                    if let Some((file, text)) = beside(&name) {
                        self.notes.push(format!("its script is the file `{file}`, which was handed in with it"));
                        self.submitted.set(&source, text)?;
                    } else if named(&self.merged).as_ref() == Some(&name) && self.merged.get(&source).is_none() {
                        continue;
                    } else {
                        let example = examples::ALL.iter().find(|example| example.name == name);
                        self.submitted
                            .set(&source, example.ok_or_else(|| GradeError::NoScript(excerpt(&name)))?.source)?;
                    }
                }
            }
            self.submitted.remove(&script);
            self.merged.remove(&script);
        }
        Ok(())
    }

    /// A key that the submission lacks keeps the value that was handed out, since its default may be a good answer.
    fn take(&mut self, keys: &[String]) -> Result<(), GradeError> {
        let (stated, lacking): (Vec<_>, Vec<_>) = keys.iter().partition(|key| self.submitted.get(key).is_some());
        let removed: Vec<_> = lacking.into_iter().filter(|key| self.merged.get(key).is_some()).collect();
        let has_controller = self.given.setup.controllers.iter().any(|own| self.submitted.get(&own.table()).is_some());
        if stated.is_empty() && (!removed.is_empty() || !has_controller) {
            let has_law = |own: &&Controller| self.law_of(&own.name).as_deref() == Some(own.law_name());
            let changed = self.given.setup.controllers.iter().find(|own| !has_law(own));
            let hint =
                changed.map(|own| format!(", and no controller `{}` with the law `{}`", own.name, own.law_name()));
            return Err(GradeError::NoWork(listed(keys) + hint.unwrap_or_default().as_str()));
        }
        for key in stated {
            self.merged.restore(key, &self.submitted).map_err(|reason| GradeError::Key { key: key.clone(), reason })?;
        }
        if !removed.is_empty() {
            self.notes.push(format!("it lacks {}, so what was handed out is used", listed(&removed)));
        }
        for key in removed {
            // They have been noted. One whose table is missing too is noted again, with that table's other keys.
            _ = self.submitted.restore(key, &self.merged);
        }
        Ok(())
    }

    /// How the scene is shown is the student's own affair, unless that would stop `slewlab run`.
    fn note_other_changes(&mut self) {
        let controllers = self.given.setup.controllers.iter().map(|controller| controller.table());
        let display: Vec<Key> = (["title", "question", "description", "view", "clip"].map(Key::from).into_iter())
            .chain(controllers.flat_map(|table| ["title", "colour"].map(|key| table.entry(key))))
            .collect();
        let differences = self.merged.differences(&self.submitted);
        let is_display = |key: &Key| display.iter().any(|table| key.is_in(table));
        let is_readable = || {
            let mut shown = self.merged.clone();
            display.iter().all(|key| shown.restore(key, &self.submitted).is_ok())
                && self.given.read_edited(shown).is_ok()
        };
        let is_harmless = !differences.iter().any(is_display) || is_readable();
        let noted: Vec<_> = differences.iter().filter(|key| !(is_harmless && is_display(key))).collect();
        if !noted.is_empty() {
            self.notes.push(format!("it differs from the student's copy in {}, which cannot count", listed(&noted)));
        }
    }
}

pub fn student_of(submitted: &Editor) -> String {
    submitted.get("assignment.student").and_then(Item::as_str).unwrap_or_default().trim().to_owned()
}

/// What `slewlab run` says on standard error, but for the goals.
fn remarks(scene: &Scene, history: &History) -> Vec<String> {
    let runs = || scene.setup.controllers.iter().zip(&history.tracks);
    let stops = runs().filter_map(|(own, track)| Some(format!("`{}` {}", own.name, track.stop.as_ref()?.story())));
    let coasts = runs().filter_map(|(own, track)| Some(format!("`{}` {}", own.name, coasting::note(scene, track)?)));
    let of_scene = scene.warnings.iter().map(SceneError::explanation);
    stops.chain(warnings::of_run(scene, history)).chain(of_scene).chain(coasts).collect()
}

fn listed(keys: &[impl ToString]) -> String {
    let named: Vec<_> =
        keys.iter().take(MAX_KEYS_NOTED).map(|key| format!("`{}`", excerpt(&key.to_string()))).collect();
    match keys.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

fn spelt(editor: &Editor, key: &str) -> Option<String> {
    let mut value = editor.get(key)?.clone().into_value().ok()?;
    value.decor_mut().clear();
    Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}
