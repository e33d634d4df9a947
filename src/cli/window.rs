//! `slewlab [SCENE]`

use std::path::PathBuf;

use super::{Changes, Failure, Outcome, SceneArgs};
use crate::lesson::Lesson;
use crate::scene::builtin;

pub fn run(scene: Option<PathBuf>, changes: Changes) -> Result<Outcome, Failure> {
    let path = scene.unwrap_or(builtin::opening().into());
    let (scene, lesson) = if Lesson::is_named_by(&path) {
        if !changes.set.is_empty() {
            return Err(Failure::Other("--set changes a scene, and a lesson sets its own".to_owned()));
        }
        let lesson = Lesson::open(&path)?;
        (lesson.steps[0].scene.clone(), Some(lesson))
    } else {
        (SceneArgs { scene: path, changes }.read()?, None)
    };
    open(scene, lesson).map(|()| Outcome::Done).map_err(|missing| {
        let first = builtin::opening();
        let record = if cfg!(feature = "gui") { format!("\n  slewlab record {first} -o clip.mp4") } else { String::new() };
        Failure::Other(format!(
            "{missing}\nThese work without it:\n  slewlab list\n  slewlab run {first} --out runs\n  slewlab bounds guaranteed{record}"
        ))
    })
}

#[cfg(feature = "gui")]
use crate::app::open;

#[cfg(not(feature = "gui"))]
fn open(_: crate::Scene, _: Option<Lesson>) -> Result<(), String> {
    Err("this build of Slewlab has no window: it was made without the `gui` feature.".to_owned())
}
