//! A scene as text, and where it came from.

use std::path::{Path, PathBuf};

use super::error::{Diagnostic, spelling_match};
use super::key::TomlPath;
use super::snapshot::Snapshot;
use super::{AttitudeFile, Editor, Scene, SceneError, ShareLink, builtin, read};
use crate::attitude_files::{self, ImportOptions};
use crate::control::external::ControllerFactory;
use crate::host;
use crate::text::{self, TextError};

/// A scene's TOML text, before it is parsed, with its origin.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneFile {
    /// The name that messages use for the file.
    pub name: String,
    /// The file's path. `None` for a scene that is not saved, such as a built-in one.
    pub path: Option<PathBuf>,
    /// The folder that the scene's relative paths start from.
    pub folder: PathBuf,
    pub text: String,
    /// The factories of the scene's external controllers. Only a host program, such as Python, can supply them.
    pub controller_factories: Vec<ControllerFactory>,
}

/// One `key=value` change to a scene, as `--set` gives it.
pub struct Change {
    /// The change as text: `key=value`.
    pub assignment: String,
    /// Where the change came from, for messages: the argument as typed, or a lesson's line.
    pub source: String,
}

impl Change {
    pub fn set(assignment: &str) -> Self {
        Self { assignment: assignment.to_owned(), source: format!("--set {}", text::excerpt(assignment)) }
    }
}

impl SceneFile {
    pub const MAX_BYTES: u64 = 4 << 20;

    pub fn unsaved(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            path: None,
            folder: PathBuf::new(),
            text: text.to_owned(),
            controller_factories: Vec::new(),
        }
    }

    pub fn at(path: &Path, text: String) -> Self {
        let folder = path.parent().unwrap_or(Path::new("")).to_owned();
        Self {
            name: path.display().to_string(),
            path: Some(path.to_owned()),
            folder,
            text,
            controller_factories: Vec::new(),
        }
    }

    /// Opens a scene file, a built-in scene or a link; a file takes precedence if they share a name.
    /// An attitude file gives a scene that replays it.
    pub fn open(path: &Path) -> Result<Self, SceneError> {
        Self::open_with(path, &ImportOptions::default())
    }

    /// As [`Self::open`], with import options for an attitude file.
    pub fn open_with(path: &Path, options: &ImportOptions) -> Result<Self, SceneError> {
        let name = path.display().to_string();
        if let Some(file) = builtin::find(&name).filter(|_| !host::is_file(path)) {
            return Ok(file);
        }
        if ShareLink::is_in(&name) && !host::is_file(path) {
            let to_error = |reason| Diagnostic::new(reason).in_source("the link".to_owned());
            return ShareLink::parse(&name).and_then(|address| address.scene()).map_err(to_error);
        }
        if attitude_files::is_attitude_file(path) {
            let file = AttitudeFile { path: path.to_owned(), options: options.clone() };
            return file.to_replay_scene().map_err(|error| file.to_scene_error(&error));
        }
        match read_text(path) {
            Ok(text) => Ok(Self::at(path, text)),
            Err(diagnostic) => Err(diagnostic.in_source(name)),
        }
    }

    /// Parses the text as TOML, for editing.
    pub fn editor(&self) -> Result<Editor, SceneError> {
        Editor::new(&self.text).map_err(|error| SceneError::of_syntax(&error, &self.name, &self.text))
    }

    pub fn with_text(&self, text: String) -> Self {
        let Self { name, path, folder, controller_factories, .. } = self;
        Self {
            name: name.clone(),
            path: path.clone(),
            folder: folder.clone(),
            text,
            controller_factories: controller_factories.clone(),
        }
    }

    /// Parses and validates the text.
    pub fn read(&self) -> Result<Scene, SceneError> {
        self.read_with::<&str>(&[])
    }

    /// Reads the scene after applying `key=value` changes, as `--set` gives them.
    pub fn read_with<S: AsRef<str>>(&self, changes: &[S]) -> Result<Scene, SceneError> {
        self.read_changed(&changes.iter().map(|change| Change::set(change.as_ref())).collect::<Vec<_>>())
    }

    /// Reads an edited document. To avoid serialising the editor, the scene keeps this file's unedited text.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn read_edited(&self, editor: Editor) -> Result<Scene, Diagnostic> {
        self.read_with_snapshot(editor, Snapshot::default())
    }

    pub(super) fn read_with_snapshot(&self, editor: Editor, snapshot: Snapshot) -> Result<Scene, Diagnostic> {
        let (scene, warnings) = read::scene(self.clone(), editor, snapshot)?;
        Ok(Scene { warnings: warnings.into_iter().map(|it| it.in_source(self.name.clone())).collect(), ..scene })
    }

    /// An editor with the changes applied, and the path and the source of each change.
    pub fn apply(&self, changes: &[Change]) -> Result<(Editor, Vec<(TomlPath, String)>), SceneError> {
        let mut editor = self.editor()?;
        let mut changed = Vec::new();
        for Change { assignment, source } in changes {
            let toml_path =
                editor.assign(assignment).map_err(|message| Diagnostic::new(message).in_source(source.clone()))?;
            changed.push((toml_path, source.clone()));
        }
        Ok((editor, changed))
    }

    /// Applies the changes and reads the scene. An error in a change is attributed to that change, not to the file.
    pub fn read_changed(&self, changes: &[Change]) -> Result<Scene, SceneError> {
        let (editor, changed) = self.apply(changes)?;
        let locate = |diagnostic: Diagnostic| match changed
            .iter()
            .rfind(|(toml_path, _)| toml_path.overlaps(&diagnostic.toml_path))
        {
            Some((_, source)) if !diagnostic.toml_path.0.is_empty() => diagnostic.in_source(source.clone()),
            _ => diagnostic.in_file(&self.name, &self.text),
        };
        let file = if changes.is_empty() { self.clone() } else { self.with_text(editor.text()) };
        let (scene, warnings) = read::scene(file, editor, Snapshot::default()).map_err(locate)?;
        Ok(Scene { warnings: warnings.into_iter().map(locate).collect(), ..scene })
    }
}

fn read_text(path: &Path) -> Result<String, Diagnostic> {
    text::read(path, SceneFile::MAX_BYTES).map_err(|error| {
        if !matches!(error, TextError::Missing) {
            return Diagnostic::new(error.to_string());
        }
        let help = match spelling_match(&path.to_string_lossy(), &builtin::names().collect::<Vec<_>>()) {
            _ if ["lesson-", "assignment-"].iter().any(|start| path.to_string_lossy().starts_with(start)) => {
                "a lesson opens with no command, as `slewlab lesson-1`".to_owned()
            }
            _ if path.to_string_lossy().starts_with("film-") => {
                "the built-in films are listed by `slewlab list --films`, and only `record`, `show`, `link` and the window take one".to_owned()
            }
            Some(name) => format!("did you mean the built-in scene `{name}`?"),
            None => "`slewlab list` names the built-in scenes".to_owned(),
        };
        Diagnostic::new("there is no such file or built-in scene").help(help)
    })
}
