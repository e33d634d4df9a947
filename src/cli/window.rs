//! `slewlab [SCENE]`

use std::path::PathBuf;

use super::{Changes, Failure, Outcome, SceneArgs};
use crate::scene::builtin;

pub fn run(scene: Option<PathBuf>, changes: Changes) -> Result<Outcome, Failure> {
    let scene = SceneArgs { scene: scene.unwrap_or(builtin::opening().into()), changes }.read()?;
    open(scene).map(|()| Outcome::Done).map_err(|missing| {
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
fn open(_: crate::Scene) -> Result<(), String> {
    Err("this build of Slewlab has no window: it was made without the `gui` feature.".to_owned())
}
