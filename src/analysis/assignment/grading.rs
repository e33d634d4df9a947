//! Grades one submission. The grade is the result that `slewlab run` would give, or else a note says why there is none.
//!
//! The submission is never read as a scene, so it cannot make the grader open a file. The graded keys
//! (`assignment.keys`) are copied from it into the student's own copy, and that copy is simulated.

use toml_edit::Item;

use super::{Assignment, CopyError, canonical_name};
use crate::analysis::{Score, coasting, warnings};
use crate::control::script::examples;
use crate::quantity::{Key, KeySegment};
use crate::scene::{Controller, EditError, Editor, Role, Scene, SceneError, SceneFile, Shape, normalize_name};
use crate::sim::{self, History};
use crate::text::excerpt;

/// The most keys that one note lists.
const MAX_KEYS_NOTED: usize = 8;

/// The result of simulating one submission.
pub struct GradeResult {
    /// The value of each graded key, as it was simulated. `None` means the key's default.
    pub values: Vec<Option<String>>,
    pub scores: Vec<Score>,
    /// Notes on anything that was not used as submitted, and the warnings that `slewlab run` would give.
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
    NoGradedKeys(String),
    #[error("its script is the file `{0}`, which was not handed in beside it")]
    NoScript(String),
    #[error("`{key}` cannot be taken from it: {reason}")]
    Key { key: String, reason: EditError },
}

/// Looks up a script that was handed in with the submission, by the path that the scene gives. Returns the script's
/// file name and text.
pub type ScriptLookup<'a> = dyn FnMut(&str) -> Option<(String, String)> + 'a;

/// The state of merging a submission into the student's copy.
struct Merge<'a> {
    /// The student's copy, as it was handed out.
    issued: &'a Scene,
    submitted: Editor,
    /// The student's copy, with the submitted keys that have been merged so far.
    merged: Editor,
    notes: Vec<String>,
    /// The keys that the student has renamed or removed, and that are put back.
    reverted: Vec<String>,
}

impl Assignment {
    pub(super) fn grade(
        &self,
        submission: &SceneFile,
        find_script: &mut ScriptLookup,
    ) -> Result<GradeResult, GradeError> {
        if submission.text.trim().is_empty() {
            return Err(GradeError::Empty);
        }
        let submitted = submission.editor()?;
        let student = student_of(&submitted);
        let mut notes = Vec::new();
        let issued = self.issued_copy(&student, &submitted, &mut notes)?;
        let mut merge =
            Merge { issued: &issued, submitted, merged: issued.file.editor()?, notes, reverted: Vec::new() };
        let keys = &self.scene().assignment.keys;
        merge.undo_renames()?;
        merge.resolve_scripts(keys, find_script)?;
        merge.copy_graded_keys(keys)?;
        merge.note_other_changes();
        let Merge { merged, mut notes, .. } = merge;
        let values = keys.iter().map(|key| value_text(&merged, key)).collect();
        let scene = issued.read_edited(merged).map_err(|diagnostic| diagnostic.in_source(submission.name.clone()))?;
        let history = sim::simulate(&scene, scene.timing.steps);
        notes.extend(run_notes(&scene, &history));
        Ok(GradeResult { values, scores: Score::of_run(&scene, &history), notes })
    }

    /// Rebuilds the copy that this student was handed.
    fn issued_copy(&self, student: &str, submitted: &Editor, notes: &mut Vec<String>) -> Result<Scene, GradeError> {
        if !canonical_name(student).is_empty() {
            let seed = submitted.get("time.seed").and_then(Item::as_integer);
            let run = self.run_number_for(student, |run| seed == Some(self.seed_of(run)));
            if run != self.run_number_for(student, |_| false) {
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

/// Lists the keys whose changes grading would ignore, if `edited` were handed in for the copy `issued`. With none, the
/// grade is the result of `edited` itself.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn uncounted_changes(issued: &Scene, edited: &SceneFile) -> Result<Option<String>, GradeError> {
    let (submitted, merged) = (edited.editor()?, issued.file.editor()?);
    let mut merge = Merge { issued, submitted, merged, notes: Vec::new(), reverted: Vec::new() };
    let keys = &issued.assignment.keys;
    merge.undo_renames()?;
    // A graded script counts whatever its text is.
    merge.resolve_scripts(keys, &mut |name: &str| Some((name.to_owned(), String::new())))?;
    merge.copy_graded_keys(keys)?;
    let display = merge.display_keys();
    let others = merge.differences().into_iter().filter(|key| !display.iter().any(|table| key.is_in(table)));
    let uncounted: Vec<_> = merge.reverted.iter().cloned().chain(others.map(|key| key.to_string())).collect();
    Ok((!uncounted.is_empty()).then(|| list_keys(&uncounted)))
}

impl Merge<'_> {
    /// The name of the control law of one of the submission's controllers.
    fn law_of(&self, controller: &str) -> Option<String> {
        self.submitted.get(&format!("controller.{controller}.law")).and_then(Item::as_str).map(normalize_name)
    }

    /// Undoes renamed controllers. A missing controller is matched to the first unknown one that has the same law.
    fn undo_renames(&mut self) -> Result<(), EditError> {
        let controllers = &self.issued.setup.controllers;
        let names = self.submitted.entry_names(Key::CONTROLLERS);
        // No valid scene has more than 64 controllers, and each look-up takes time in proportion to their number.
        let mut others: Vec<_> =
            names.iter().filter(|name| controllers.iter().all(|expected| expected.name != **name)).take(64).collect();
        for expected in controllers.iter().filter(|expected| !names.contains(&expected.name)) {
            let has_law = |name: &&String| self.law_of(name).as_deref() == Some(expected.law_name());
            if let Some(name) = others.iter().position(has_law).map(|at| others.remove(at)) {
                self.submitted.rename_controller_named(name, &expected.name)?;
                self.notes.push(format!("its controller `{}` is taken to be `{}`", excerpt(name), expected.name));
                self.reverted.push(expected.table().child(KeySegment::Name).to_string());
            }
        }
        Ok(())
    }

    /// Where a controller's `source` is graded, replaces the submission's `script` path with the text of that script.
    fn resolve_scripts(&mut self, keys: &[String], find_script: &mut ScriptLookup) -> Result<(), GradeError> {
        for table in self.issued.setup.controllers.iter().map(|controller| controller.table()) {
            let [source, script] = [KeySegment::Source, KeySegment::Script].map(|part| table.child(part));
            if !keys.iter().any(|key| source == key.as_str()) {
                continue;
            }
            let named = |editor: &Editor| editor.get(&script).and_then(Item::as_str).map(str::to_owned);
            match (self.submitted.get(&source), named(&self.submitted)) {
                (Some(_), _) => {}
                (None, None) => continue,
                (None, Some(name)) => {
                    if let Some((file, text)) = find_script(&name) {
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

    /// Copies the graded keys from the submission. A key that the submission lacks keeps the value that was handed out,
    /// since its default might be a good answer.
    fn copy_graded_keys(&mut self, keys: &[String]) -> Result<(), GradeError> {
        let (stated, missing): (Vec<_>, Vec<_>) = keys.iter().partition(|key| self.submitted.get(key).is_some());
        let removed: Vec<_> = missing.into_iter().filter(|key| self.merged.get(key).is_some()).collect();
        let has_controller =
            self.issued.setup.controllers.iter().any(|expected| self.submitted.get(&expected.table()).is_some());
        if stated.is_empty() && (!removed.is_empty() || !has_controller) {
            let has_law = |expected: &&Controller| self.law_of(&expected.name).as_deref() == Some(expected.law_name());
            let changed = self.issued.setup.controllers.iter().find(|expected| !has_law(expected));
            let hint = changed.map(|expected| {
                format!(", and no controller `{}` with the law `{}`", expected.name, expected.law_name())
            });
            return Err(GradeError::NoGradedKeys(list_keys(keys) + hint.unwrap_or_default().as_str()));
        }
        for key in stated {
            self.merged.restore(key, &self.submitted).map_err(|reason| GradeError::Key { key: key.clone(), reason })?;
        }
        if !removed.is_empty() {
            self.notes.push(format!("it lacks {}, so what was handed out is used", list_keys(&removed)));
        }
        for key in removed {
            self.reverted.push(key.clone());
            // Avoids a second note on these keys. A key whose table is missing too is still noted with that table's
            // others.
            _ = self.submitted.restore(key, &self.merged);
        }
        Ok(())
    }

    /// The keys that change only how the scene is shown.
    fn display_keys(&self) -> Vec<Key> {
        let controllers = self.issued.setup.controllers.iter().map(|controller| controller.table());
        let tables = Shape::scene().tables.iter().filter(|it| it.role == Some(Role::Display)).map(|it| it.name);
        (["title", "question", "description"].into_iter().chain(tables).map(Key::from))
            .chain(controllers.flat_map(|table| ["title", "colour"].map(|key| table.entry(key))))
            .collect()
    }

    /// The keys at which the submission differs from what is simulated. Baselines are only for comparison.
    fn differences(&self) -> Vec<Key> {
        self.merged.differences(&self.submitted).into_iter().filter(|key| !key.is_in(Key::BASELINES)).collect()
    }

    /// Notes changes to keys that are not graded. Display keys are exempt, unless they would make `slewlab run` fail.
    fn note_other_changes(&mut self) {
        let display = self.display_keys();
        let differences = self.differences();
        let is_display = |key: &Key| display.iter().any(|table| key.is_in(table));
        let is_readable = || {
            let mut with_display = self.merged.clone();
            display.iter().all(|key| with_display.restore(key, &self.submitted).is_ok())
                && self.issued.read_edited(with_display).is_ok()
        };
        let is_harmless = !differences.iter().any(is_display) || is_readable();
        let noted: Vec<_> = differences.iter().filter(|key| !(is_harmless && is_display(key))).collect();
        if !noted.is_empty() {
            self.notes.push(format!("it differs from the student's copy in {}, which cannot count", list_keys(&noted)));
        }
    }
}

/// The submission's `assignment.student`, or an empty string.
pub fn student_of(submitted: &Editor) -> String {
    submitted.get("assignment.student").and_then(Item::as_str).unwrap_or_default().trim().to_owned()
}

/// The warnings and notes that `slewlab run` prints on standard error, except those on missed goals.
fn run_notes(scene: &Scene, history: &History) -> Vec<String> {
    let runs = || scene.setup.controllers.iter().zip(&history.tracks);
    let stops = runs()
        .filter_map(|(controller, track)| Some(format!("`{}` {}", controller.name, track.stop.as_ref()?.describe())));
    let outage_notes = runs()
        .filter_map(|(controller, track)| Some(format!("`{}` {}", controller.name, coasting::note(scene, track)?)));
    let of_scene = scene.warnings.iter().map(SceneError::explanation);
    stops.chain(warnings::of_run(scene, history)).chain(of_scene).chain(outage_notes).collect()
}

fn list_keys(keys: &[impl ToString]) -> String {
    let named: Vec<_> =
        keys.iter().take(MAX_KEYS_NOTED).map(|key| format!("`{}`", excerpt(&key.to_string()))).collect();
    match keys.len() - named.len() {
        0 => named.join(", "),
        more => format!("{} and {more} more", named.join(", ")),
    }
}

/// The value of `key` as the scene's text writes it, without quotes or comments.
fn value_text(editor: &Editor, key: &str) -> Option<String> {
    let value = editor.value(key)?;
    Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}
