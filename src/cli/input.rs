//! The scene that a command is given, with the flags that change it.

use std::path::{Path, PathBuf};

use clap::Args;
use miette::Severity;

use super::hints::HintFlags;
use super::{Failure, output};
use crate::ephemeris::{self, Axes, AxesKind};
use crate::host::files;
use crate::scene::{Change, Scene, SceneFile};
use crate::text::{self, TextError};

#[derive(Args)]
pub struct Changes {
    /// Change a scene key, such as controller.rls.alpha=0.5 or "time.duration=2 min"
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(Args)]
pub struct SceneArgs {
    /// A scene file, the name of a built-in scene, a shared link, or an attitude file to play; - is standard input
    pub scene: PathBuf,
    #[command(flatten)]
    pub changes: Changes,
    #[command(flatten)]
    pub unclear: HintFlags,
}

impl SceneArgs {
    pub fn read(&self) -> Result<Scene, Failure> {
        self.read_changed(Vec::new())
    }

    pub fn read_changed(&self, flags: Vec<Change>) -> Result<Scene, Failure> {
        let is_piped = self.scene == Path::new("-") && !self.scene.is_file();
        let file = if is_piped { piped()? } else { SceneFile::open_with(&self.scene, &self.unclear.hints())? };
        let is_played = file.path.is_none() && self.scene.is_file() && ephemeris::is_named_by(&self.scene);
        let set = self.changes.set.iter().map(|change| Change::set(change));
        let changes: Vec<_> = self.for_files(&file, is_played)?.into_iter().chain(set).chain(flags).collect();
        let scene = file.read_changed(&changes)?;
        if is_played {
            output::tell(&format!("{}: {}", self.scene.display(), scene.question));
        }
        for warning in &scene.warnings {
            // The scene that plays a file has no lines that the user wrote.
            match is_played {
                true => output::tell(&format!("note: {}", warning.explanation())),
                false => output::diagnose(warning, Severity::Warning),
            }
        }
        Ok(scene)
    }

    /// The flags for attitude files, as changes of each table that names one.
    fn for_files(&self, file: &SceneFile, is_played: bool) -> Result<Vec<Change>, Failure> {
        let spelt = |(key, value): (&'static str, toml_edit::Value)| (key, key.replace('_', "-"), value.to_string());
        // A file that is played has been opened with its hints already.
        let mut keys: Vec<_> = self.unclear.hints().keys().into_iter().filter(|_| !is_played).map(spelt).collect();
        let parent = self.unclear.frame.as_deref().map(parent).transpose()?;
        keys.extend(parent.map(|parent| ("relative_to", "frame".to_owned(), parent.to_owned())));
        let Some((_, first_flag, _)) = keys.first() else { return Ok(Vec::new()) };
        let editor = file.editor()?;
        let tables = editor.file_tables();
        if tables.is_empty() {
            return Err(Failure::Other(format!(
                "--{first_flag} is for an attitude file, and {} names none",
                file.name
            )));
        }
        let in_table = |table: &String| {
            let change = |(key, flag, value): &(&str, String, String)| Change {
                assignment: format!("{table}.{key}={value}"),
                source: format!("--{flag}"),
            };
            keys.iter().map(change).collect::<Vec<_>>()
        };
        let needs_orbit = is_played && parent == Some("lvlh") && editor.get("orbit").is_none();
        let orbit = ["orbit.altitude=400 km", "reference.kind=lvlh"].into_iter().filter(|_| needs_orbit);
        Ok(tables.iter().flat_map(in_table).chain(orbit.map(Change::set)).collect())
    }
}

fn piped() -> Result<SceneFile, Failure> {
    let text = match files::read_standard_input(SceneFile::MOST_BYTES + 1) {
        Ok(bytes) if bytes.len() as u64 > SceneFile::MOST_BYTES => Err(TextError::TooLarge(SceneFile::MOST_BYTES)),
        Ok(bytes) => text::decode(bytes),
        Err(error) => Err(TextError::Unreadable(error)),
    };
    let text = text.map_err(|error| Failure::Other(format!("standard input {error}")))?;
    Ok(SceneFile::unsaved("scene", &text))
}

/// As the key `relative_to` names it.
fn parent(frame: &str) -> Result<&'static str, Failure> {
    match Axes::from_ccsds(frame).kind {
        AxesKind::Inertial => Ok("inertial"),
        AxesKind::Lvlh => Ok("lvlh"),
        _ => Err(Failure::Other(format!(
            "a scene takes --frame LVLH or an inertial one; for {frame}, first `slewlab convert` the file to an AEM with it"
        ))),
    }
}
