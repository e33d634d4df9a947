//! `slewlab [SCENE]`: opens the window on a scene, a lesson, a film, an attitude file or a link.

use std::path::PathBuf;

use super::{CliError, ImportFlags, Outcome, SceneArgs, SetFlags};
use crate::Scene;
use crate::attitude_files;
use crate::film::Film;
use crate::host::WindowError;
use crate::lesson::Lesson;
use crate::scene::{AttitudeFile, ShareLink, builtin};

/// An attitude file that is larger than this is read once the window is open.
const MAX_PRELOAD_BYTES: u64 = 4 << 20;

/// What the window opens first.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
enum InitialContent {
    Scene(Box<Scene>),
    Lesson(Lesson),
    /// An attitude file that the window reads, so that it can ask about anything ambiguous.
    File(AttitudeFile),
    Link(String),
    Film(Box<Film>),
}

fn initial_content(arguments: SceneArgs) -> Result<InitialContent, CliError> {
    let path = &arguments.scene;
    let is_changed = !arguments.changes.set.is_empty() || arguments.import_flags.frame.is_some();
    let link = path.to_string_lossy();
    if ShareLink::is_in(&link) && !path.exists() && !is_changed {
        return Ok(InitialContent::Link(link.into_owned()));
    }
    if let Some(lesson) = arguments.lesson()? {
        return Ok(InitialContent::Lesson(lesson));
    }
    if let Some(film) = arguments.film(Vec::new())? {
        return Ok(InitialContent::Film(Box::new(film)));
    }
    let file = AttitudeFile { path: path.clone(), options: arguments.import_flags.options() };
    let is_large = || path.metadata().is_ok_and(|metadata| metadata.len() > MAX_PRELOAD_BYTES);
    let is_ambiguous = || file.open().is_err_and(|error| error.ambiguity.is_some());
    if attitude_files::is_attitude_file(path) && !is_changed && (is_large() || is_ambiguous()) {
        return Ok(InitialContent::File(file));
    }
    Ok(InitialContent::Scene(Box::new(arguments.read()?)))
}

pub fn run(scene: Option<PathBuf>, changes: SetFlags, import_flags: ImportFlags) -> Result<Outcome, CliError> {
    let scene = scene.unwrap_or(builtin::default_name().into());
    open(initial_content(SceneArgs::new(scene, changes, import_flags))?).map_err(|missing| {
        let first = builtin::default_name();
        let record = if cfg!(feature = "gui") { format!("\n  slewlab record {first} -o clip.mp4") } else { String::new() };
        CliError::Other(format!(
            "{missing}\nThese work without it:\n  slewlab list\n  slewlab run {first} --out runs\n  slewlab bounds guaranteed{record}"
        ))
    })
}

#[cfg(feature = "gui")]
fn open(initial_content: InitialContent) -> Result<Outcome, WindowError> {
    let blank = || builtin::blank().read().expect("the blank scene is built in");
    let exit_reason = match initial_content {
        InitialContent::Scene(scene) => crate::app::open(*scene, |_| {}),
        InitialContent::Lesson(lesson) => crate::app::open(blank(), |lab| lab.open_lesson(lesson)),
        InitialContent::Film(film) => crate::app::open(blank(), |lab| lab.open_film(*film, None)),
        InitialContent::Link(link) => crate::app::open(blank(), |lab| lab.open_link(&link)),
        InitialContent::File(file) => {
            crate::app::open(blank(), |lab| lab.import_attitude_file(file, crate::scene::AttitudeFileRole::Replay))
        }
    };
    Ok(match exit_reason? {
        crate::app::ExitReason::Closed => Outcome::Success,
        crate::app::ExitReason::Interrupted => Outcome::Interrupted,
    })
}

#[cfg(not(feature = "gui"))]
fn open(_: InitialContent) -> Result<Outcome, WindowError> {
    Err(WindowError::NotBuilt)
}
