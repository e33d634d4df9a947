//! An assignment: each student's own copy of the lecturer's scene, and their work flown in it. `docs/teaching.md` describes it.

use toml_edit::Item;

use super::Score;
use super::study::{MOST_RUNS, Study, lasting_hash};
use crate::quantity::Part;
use crate::scene::{EditError, Editor, Mistake, Scene, SceneError, SceneFile, Setting, closest};
use crate::sim;
use crate::text::excerpt;

pub const LONGEST_NAME: usize = 100;
/// A student must not have the lecturer's machine read a file.
const FILE_KEYS: [&str; 4] = ["script", "path", "model", "law"];

pub struct Assignment(Study);

pub struct Graded {
    pub student: String,
    /// For each of the keys that count, as it was flown. `None` is its default.
    pub values: Vec<Option<String>>,
    pub scores: Vec<Score>,
}

#[derive(Debug, thiserror::Error)]
pub enum Unfit {
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error("it names no student: it must be the copy that was given out, with its `assignment.student`")]
    NoStudent,
    #[error("a student's name is one line of up to {LONGEST_NAME} characters")]
    BadName,
    #[error("`{key}` cannot be taken from it: {reason}")]
    Key { key: String, reason: EditError },
}

/// Case and spaces at either end do not tell students apart.
pub fn identity(student: &str) -> String {
    student.trim().to_lowercase()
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
    let is_open = |it: &&Setting| !FILE_KEYS.contains(&it.param.key) && it.table != "assignment";
    let params =
        scene.setup.controllers.iter().filter(|it| it.script().is_some()).map(|it| it.table().at(Part::Params));
    let open: Vec<_> = scene.setup.settings.iter().filter(is_open).map(Setting::key).chain(params).collect();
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

    /// The run of the scene's study that this student has.
    pub fn run_of(&self, student: &str) -> u64 {
        let hash = lasting_hash(self.scene().timing.seed.to_le_bytes().into_iter().chain(identity(student).bytes()));
        // A grid is stepped by the low digits, which the hash mixes least.
        (hash ^ hash >> 32) % MOST_RUNS
    }

    pub fn copy_for(&self, student: &str) -> Result<Scene, Unfit> {
        if student.chars().count() > LONGEST_NAME || student.contains(char::is_control) {
            return Err(Unfit::BadName);
        }
        let own = &self.scene().file;
        let mut editor = own.with_text(self.0.text(self.run_of(student))?).editor()?;
        let tuning = self.scene().tune.is_allowed.unwrap_or(false);
        let stated: [(_, toml_edit::Value); 3] = [
            ("title", self.scene().title.as_str().into()),
            ("assignment.student", student.trim().into()),
            ("tune.allowed", tuning.into()),
        ];
        for (key, value) in stated {
            editor.set(key, value).map_err(|reason| Unfit::Key { key: key.to_owned(), reason })?;
        }
        Ok(own.with_text(editor.text()).read()?)
    }

    /// Nothing of the submission is read as a scene. Only the student's name and the keys that count are taken from it.
    pub fn grade(&self, submission: &SceneFile) -> Result<Graded, Unfit> {
        let theirs = submission.editor()?;
        let student = theirs.get("assignment.student").and_then(Item::as_str).unwrap_or_default().trim();
        let given = match student {
            "" if self.scene().varied.is_empty() => self.scene().clone(),
            "" => return Err(Unfit::NoStudent),
            _ => self.copy_for(student)?,
        };
        let mut editor = given.file.editor()?;
        let keys = &self.scene().assignment.keys;
        for key in keys {
            editor.restore(key, &theirs).map_err(|reason| Unfit::Key { key: key.clone(), reason })?;
        }
        let values = keys.iter().map(|key| spelt(&editor, key)).collect();
        let file = given.file.with_text(editor.text());
        let scene = file.read_edited(editor).map_err(|mistake| mistake.in_source(submission.name.clone()))?;
        let scores = Score::of_run(&scene, &sim::fly(&scene, scene.timing.steps));
        Ok(Graded { student: student.to_owned(), values, scores })
    }
}

fn spelt(editor: &Editor, key: &str) -> Option<String> {
    let mut value = editor.get(key)?.clone().into_value().ok()?;
    value.decor_mut().clear();
    Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}
