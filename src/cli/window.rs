//! `slewlab [SCENE]`

use std::path::PathBuf;

use super::{Changes, Failure, Outcome, SceneArgs};
use crate::ephemeris;
use crate::lesson::Lesson;
use crate::scene::{builtin, open_ephemeris};

pub fn run(scene: Option<PathBuf>, changes: Changes) -> Result<Outcome, Failure> {
    let path = scene.unwrap_or(builtin::opening().into());
    let is_in_doubt = || open_ephemeris(&path, &Default::default()).is_err_and(|error| error.doubt.is_some());
    let (scene, then_open) = if Lesson::is_named_by(&path) {
        if !changes.set.is_empty() {
            return Err(Failure::Other("--set changes a scene, and a lesson sets its own".to_owned()));
        }
        (Lesson::open(&path)?.steps.swap_remove(0).scene, Some(&*path))
    } else if ephemeris::is_named_by(&path) && changes.set.is_empty() && is_in_doubt() {
        // The window asks.
        (builtin::blank().read()?, Some(&*path))
    } else {
        (SceneArgs { scene: path.clone(), changes }.read()?, None)
    };
    open(scene, then_open).map_err(|missing| {
        let first = builtin::opening();
        let record = if cfg!(feature = "gui") { format!("\n  slewlab record {first} -o clip.mp4") } else { String::new() };
        Failure::Other(format!(
            "{missing}\nThese work without it:\n  slewlab list\n  slewlab run {first} --out runs\n  slewlab bounds guaranteed{record}"
        ))
    })
}

#[cfg(feature = "gui")]
fn open(scene: crate::Scene, then_open: Option<&std::path::Path>) -> Result<Outcome, String> {
    Ok(match crate::app::open(scene, then_open)? {
        crate::app::Ending::Closed => Outcome::Done,
        crate::app::Ending::Interrupted => Outcome::Interrupted,
    })
}

#[cfg(not(feature = "gui"))]
fn open(_: crate::Scene, _: Option<&std::path::Path>) -> Result<Outcome, String> {
    Err("this build of Slewlab has no window: it was made without the `gui` feature.".to_owned())
}
