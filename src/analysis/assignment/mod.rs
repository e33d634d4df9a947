//! An assignment: each student's own copy of the lecturer's scene, and the grading of their work in it.
//! `docs/teaching.md` describes it.

mod grading;
mod links;
pub mod roster;
mod student;
mod submission;

pub use grading::Graded;
pub use student::identity;
pub use submission::{MAX_SUBMISSIONS, Row, Upload};

use super::study::{MOST_RUNS, Study, lasting_hash};
use crate::quantity::{Key, Part};
use crate::scene::{EditError, Mistake, Scene, SceneError, Setting, closest};
use crate::text::excerpt;
use student::MAX_NAME_LENGTH;

/// A student must not have the lecturer's machine read a file.
const FILE_KEYS: [&str; 4] = ["script", "path", "model", "law"];

pub struct Assignment(Study);

/// Why a student's copy cannot be made.
#[derive(Debug, thiserror::Error)]
pub enum CopyError {
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error("a student's name is one line of up to {MAX_NAME_LENGTH} characters")]
    BadName,
}

fn check(scene: &Scene) -> Result<(), Mistake> {
    if scene.goals.is_empty() {
        return Err(
            Mistake::new("an assignment needs a goal").help("add [[goal]], with `settling_time = \"30 s\"`, say")
        );
    } else if scene.assignment.keys.is_empty() {
        let help = "add [assignment], with `keys = [\"controller.pd.k1\", \"controller.pd.k2\"]`, say";
        return Err(Mistake::new("an assignment must say which keys a student may change").help(help));
    } else if !scene.assignment.student.is_empty() {
        return Err(Mistake::new("this is a student's copy").help("give the lecturer's own scene"));
    }
    let names_file = |it: &Setting| FILE_KEYS.contains(&it.param.key) && !it.table.ends_in(Part::Params);
    let is_open = |it: &&Setting| !names_file(it) && it.table != "assignment";
    let params =
        scene.setup.controllers.iter().filter(|it| it.script().is_some()).map(|it| it.table().at(Part::Params));
    let open: Vec<Key> = scene.setup.settings.iter().filter(is_open).map(Setting::key).chain(params).collect();
    let Some(unknown) = scene.assignment.keys.iter().find(|key| open.iter().all(|open| *open != key.as_str())) else {
        return Ok(());
    };
    let nearest = closest(unknown, &open);
    let mistake =
        Mistake::new(format!("`assignment.keys` names `{}`, which a student cannot be given", excerpt(unknown)));
    Err(Mistake { help: nearest.map(|key| format!("the nearest that can is `{key}`")), ..mistake })
}

impl Assignment {
    pub fn new(scene: &Scene) -> Result<Self, SceneError> {
        check(scene).map_err(|mistake| mistake.in_source(scene.file.name.clone()))?;
        Study::new(scene).map(Self)
    }

    pub fn scene(&self) -> &Scene {
        &self.0.scene
    }

    /// The warnings that the study's draws bring.
    pub fn warnings(&self) -> &[SceneError] {
        &self.0.warnings
    }

    /// The run of the scene's study that this student has. `was_given` says whether a run is known to have been handed out to them.
    pub fn run_of(&self, student: &str, was_given: impl Fn(u64) -> bool) -> u64 {
        let literal = self.drawn_by(&student::literal_identity(student));
        if was_given(literal) { literal } else { self.drawn_by(&identity(student)) }
    }

    /// The `time.seed` of the copy that has this run.
    pub fn seed_of(&self, run: u64) -> i64 {
        self.0.seed(run)
    }

    fn drawn_by(&self, identity: &str) -> u64 {
        let hash = lasting_hash(self.scene().timing.seed.to_le_bytes().into_iter().chain(identity.bytes()));
        // A grid is stepped by the low digits, which the hash mixes least.
        (hash ^ hash >> 32) % MOST_RUNS
    }

    /// It holds its scripts, so that it opens on another machine.
    pub fn copy_for(&self, student: &str, run: u64) -> Result<Scene, CopyError> {
        if student.chars().count() > MAX_NAME_LENGTH || student.contains(char::is_control) {
            return Err(CopyError::BadName);
        }
        let own = &self.scene().file;
        let (trial, drawn) = self.0.trial_with_text(run)?;
        let mut editor = own.with_text(drawn).editor()?;
        editor.set("title", &self.scene().title)?;
        editor.set("assignment.student", student.trim())?;
        editor.set("tune.allowed", self.scene().tune.is_allowed.unwrap_or(false))?;
        trial.scene.embed_files(&mut editor)?;
        Ok(own.with_text(editor.text()).read()?)
    }
}
