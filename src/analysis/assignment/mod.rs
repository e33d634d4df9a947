//! An assignment: each student's own copy of the lecturer's scene, and the grading of their work in it.
//! `docs/teaching.md` describes it.

mod grading;
pub mod links;
pub mod roster;
pub mod student;
mod submission;
pub mod uploads;

pub use grading::GradeResult;
#[cfg(feature = "gui")]
pub use grading::uncounted_changes;
pub use student::canonical_name;
pub use submission::GradeRow;
pub use uploads::{MAX_SUBMISSIONS, Upload};

use super::study::Study;
use crate::quantity::{Key, KeySegment, Referent};
use crate::scene::{Diagnostic, EditError, Scene, SceneError, Setting, closest_key, params};
use crate::text::excerpt;
use student::BadName;

/// A lecturer's scene that is valid as an assignment. Each student's copy is one run of its Monte Carlo study.
pub struct Assignment(Study);

/// Why a student's copy cannot be made.
#[derive(Debug, thiserror::Error)]
pub enum CopyError {
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    BadName(#[from] BadName),
}

/// Whether a student may be given this key. They must not make the lecturer's machine read a file, as a path or another
/// law could.
pub fn is_gradable(setting: &Setting) -> bool {
    setting.param.referent != Some(Referent::File) && *setting.param != params::LAW && setting.table != "assignment"
}

fn validate(scene: &Scene) -> Result<(), Diagnostic> {
    if scene.goals.is_empty() {
        return Err(
            Diagnostic::new("an assignment needs a goal").help("add a [[goal]], such as `settling_time = \"30 s\"`")
        );
    } else if scene.assignment.keys.is_empty() {
        let help = "add [assignment], with keys such as `keys = [\"controller.pd.k1\", \"controller.pd.k2\"]`";
        return Err(Diagnostic::new("an assignment must say which keys a student may change").help(help));
    } else if !scene.assignment.student.is_empty() {
        return Err(Diagnostic::new("this is a student's copy").help("give the lecturer's own scene"));
    }
    let params = scene
        .setup
        .controllers
        .iter()
        .filter(|it| it.script().is_some())
        .map(|it| it.table().child(KeySegment::Params));
    let gradable: Vec<Key> =
        scene.setup.settings.iter().filter(|it| is_gradable(it)).map(Setting::key).chain(params).collect();
    let Some(unknown) =
        scene.assignment.keys.iter().find(|key| gradable.iter().all(|gradable| *gradable != key.as_str()))
    else {
        return Ok(());
    };
    let nearest = closest_key(unknown, &gradable);
    let diagnostic =
        Diagnostic::new(format!("`assignment.keys` names `{}`, which a student cannot be given", excerpt(unknown)));
    Err(Diagnostic { help: nearest.map(|key| format!("the nearest that can is `{key}`")), ..diagnostic })
}

impl Assignment {
    /// Fails unless the scene has a goal and lists valid keys that a student may change.
    pub fn new(scene: &Scene) -> Result<Self, SceneError> {
        validate(scene).map_err(|diagnostic| diagnostic.in_source(scene.file.name.clone()))?;
        Study::new(scene).map(Self)
    }

    /// The lecturer's scene.
    pub fn scene(&self) -> &Scene {
        &self.0.scene
    }

    /// The warnings that the study's random draws cause.
    pub fn warnings(&self) -> &[SceneError] {
        &self.0.warnings
    }

    /// The number of the study's run that this student is given. `was_given` says whether a run is known to have been
    /// handed out to the student.
    pub fn run_number_for(&self, student: &str, was_given: impl Fn(u64) -> bool) -> u64 {
        let seed = self.scene().timing.seed;
        let literal = student::run_number(seed, &student::legacy_canonical_name(student));
        if was_given(literal) { literal } else { student::run_number(seed, &canonical_name(student)) }
    }

    /// The `time.seed` of the copy that is made from this run of the study.
    pub fn seed_of(&self, run: u64) -> i64 {
        self.0.seed(run)
    }

    /// Makes a student's copy of the scene. Its scripts are embedded, so that it opens on another machine.
    pub fn copy_for(&self, student: &str, run: u64) -> Result<Scene, CopyError> {
        student::validate_name(student)?;
        let file = &self.scene().file;
        let (trial, drawn) = self.0.trial_with_text(run)?;
        let mut editor = file.with_text(drawn).editor()?;
        editor.set("title", &self.scene().title)?;
        editor.set("assignment.student", student.trim())?;
        editor.set("tune.allowed", self.scene().tune.is_allowed.unwrap_or(false))?;
        // A lecturer's baseline may hold the solution.
        editor.remove(Key::BASELINES);
        trial.scene.embed_files(&mut editor)?;
        Ok(file.with_text(editor.text()).read()?)
    }
}
