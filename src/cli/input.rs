//! Reads the scene that a command is given, and applies the flags that change it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::Args;
use miette::Severity;

use super::import_flags::ImportFlags;
use super::{CliError, output};
use crate::attitude_files::{self, FileFrame, FileFrameKind};
use crate::film::{Film, FilmEditor, FilmFile};
use crate::host::files;
use crate::lesson::Lesson;
use crate::scene::{Change, Scene, SceneFile};
use crate::text::{self, TextError};

#[derive(Args)]
pub struct SetFlags {
    /// Change a scene key, such as controller.rls.alpha=0.5 or "time.duration=2 min"
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

#[derive(Args)]
pub struct SceneArgs {
    /// A scene file, the name of a built-in scene, a shared link, or an attitude file to play; - is standard input.
    /// `show`, `link`, `assign` and `grade` also take a lesson; `record`, `show` and `link` take a film
    pub scene: PathBuf,
    #[command(flatten)]
    pub changes: SetFlags,
    #[command(flatten)]
    pub import_flags: ImportFlags,
    /// The file, once it has been read. A pipe can be read only once.
    #[arg(skip)]
    file: OnceLock<SceneFile>,
}

impl SceneArgs {
    pub fn new(scene: PathBuf, changes: SetFlags, import_flags: ImportFlags) -> Self {
        Self { scene, changes, import_flags, file: OnceLock::new() }
    }

    /// Reads the lesson that is given in place of a scene, if one is.
    pub fn lesson(&self) -> Result<Option<Lesson>, CliError> {
        if !Lesson::is_lesson_path(&self.scene) {
            return Ok(None);
        } else if !self.changes.set.is_empty() || self.import_flags.frame.is_some() {
            return Err(CliError::Other("--set changes a scene, and a lesson sets its own".to_owned()));
        }
        Ok(Some(Lesson::open(&self.scene)?))
    }

    fn file(&self) -> Result<SceneFile, CliError> {
        if let Some(file) = self.file.get() {
            return Ok(file.clone());
        }
        let is_piped = self.scene == Path::new("-") && !self.scene.is_file();
        let file = if is_piped {
            read_standard_input()?
        } else {
            SceneFile::open_with(&self.scene, &self.import_flags.options())?
        };
        Ok(self.file.get_or_init(|| file).clone())
    }

    /// Reads the film that is given in place of a scene, if one is, with `--set` and then `flags` applied to its keys.
    pub fn film(&self, flags: Vec<Change>) -> Result<Option<Film>, CliError> {
        let file = match FilmFile::named(&self.scene)? {
            None if attitude_files::is_attitude_file(&self.scene) || Lesson::is_lesson_path(&self.scene) => None,
            None => FilmFile::recognised(&self.file()?),
            named => named,
        };
        let Some(file) = file else { return Ok(None) };
        let mut film = file.read()?;
        for Change { assignment, source } in self.changes.set.iter().map(|change| Change::set(change)).chain(flags) {
            let mut editor = FilmEditor::new(&film.file)?;
            let changed = editor
                .assign(&assignment)
                .and_then(|()| Ok(film.file.with_text(editor.text()).read_after(Some(&film))?));
            film = changed.map_err(|reason| CliError::Other(format!("{source}: {reason}")))?;
        }
        film.warnings.iter().for_each(|warning| output::print_diagnostic(warning, Severity::Warning));
        Ok(Some(film))
    }

    /// Reads the scene with `--set` applied. Prints its warnings.
    pub fn read(&self) -> Result<Scene, CliError> {
        self.read_changed(Vec::new())
    }

    /// Reads the scene with `--set`, and then `flags`, applied. Prints its warnings.
    pub fn read_changed(&self, flags: Vec<Change>) -> Result<Scene, CliError> {
        let file = self.file()?;
        if FilmFile::recognised(&file).is_some() {
            return Err(CliError::Other(format!(
                "{} is a film, which only `record`, `show`, `link` and the window take",
                file.name
            )));
        }
        let is_played = file.path.is_none() && self.scene.is_file() && attitude_files::is_attitude_file(&self.scene);
        let set = self.changes.set.iter().map(|change| Change::set(change));
        let changes: Vec<_> =
            self.attitude_file_changes(&file, is_played)?.into_iter().chain(set).chain(flags).collect();
        let scene = file.read_changed(&changes)?;
        if is_played {
            output::eprint(&format!("{}: {}", self.scene.display(), scene.question));
        }
        for warning in &scene.warnings {
            // The generated scene that plays a file has no lines that the user wrote, so none is quoted.
            match is_played {
                true => output::eprint(&format!("note: {}", warning.explanation())),
                false => output::print_diagnostic(warning, Severity::Warning),
            }
        }
        Ok(scene)
    }

    /// Turns the attitude-file flags into changes to each table that names such a file.
    fn attitude_file_changes(&self, file: &SceneFile, is_played: bool) -> Result<Vec<Change>, CliError> {
        let with_flag =
            |(key, value): (&'static str, toml_edit::Value)| (key, key.replace('_', "-"), value.to_string());
        // A file that is played has been opened with its import options already.
        let mut keys: Vec<_> =
            self.import_flags.options().keys().into_iter().filter(|_| !is_played).map(with_flag).collect();
        let relative_to = self.import_flags.frame.as_deref().map(relative_to).transpose()?;
        keys.extend(relative_to.map(|relative_to| ("relative_to", "frame".to_owned(), relative_to.to_owned())));
        let Some((_, first_flag, _)) = keys.first() else { return Ok(Vec::new()) };
        let editor = file.editor()?;
        let tables = editor.attitude_file_tables();
        if tables.is_empty() {
            return Err(CliError::Other(format!(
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
        let needs_orbit = is_played && relative_to == Some("lvlh") && editor.get("orbit").is_none();
        let orbit = ["orbit.altitude=400 km", "reference.kind=lvlh"].into_iter().filter(|_| needs_orbit);
        Ok(tables.iter().flat_map(in_table).chain(orbit.map(Change::set)).collect())
    }
}

fn read_standard_input() -> Result<SceneFile, CliError> {
    let text = match files::read_standard_input(SceneFile::MAX_BYTES + 1) {
        Ok(bytes) if bytes.len() as u64 > SceneFile::MAX_BYTES => Err(TextError::TooLarge(SceneFile::MAX_BYTES)),
        Ok(bytes) => text::decode(bytes),
        Err(error) => Err(TextError::Unreadable(error)),
    };
    let text = text.map_err(|error| CliError::Other(format!("standard input {error}")))?;
    Ok(SceneFile::unsaved("scene", &text))
}

/// The value of the key `relative_to` for a CCSDS frame name.
fn relative_to(frame: &str) -> Result<&'static str, CliError> {
    match FileFrame::from_ccsds(frame).kind {
        FileFrameKind::Inertial => Ok("inertial"),
        FileFrameKind::Lvlh => Ok("lvlh"),
        _ => Err(CliError::Other(format!(
            "a scene takes --frame LVLH or an inertial one; for {frame}, first `slewlab convert` the file to an AEM with it"
        ))),
    }
}
