//! Opens, edits and saves scenes.

use std::path::Path;

use serde_json::{Value as Json, json};
use toml_edit::Table;

use super::{ControllerFactory, Error};
use crate::control::LawKind;
use crate::export::{PendingFile, check_not_input};
use crate::host::files;
use crate::quantity::Choice;
use crate::scene::{Change, Editor, Scene, SceneFile, ShareLink, Value, builtin, closest_key};
use crate::text::{self, TextError};

/// A validated scene, as Python holds it. It is immutable: an edit returns a new one.
#[derive(Clone)]
pub struct SceneHandle(pub(super) Scene);

/// One change to a scene's text.
pub enum Edit {
    /// Sets `key` to `value`, which is written in TOML.
    Set {
        key: String,
        value: String,
    },
    Remove {
        key: String,
    },
    AddController {
        name: String,
        law: String,
    },
}

/// The names of the built-in scenes.
pub fn built_in() -> Vec<&'static str> {
    builtin::names().collect()
}

fn check_size(text: &str) -> Result<(), Error> {
    match text.len() as u64 > SceneFile::MAX_BYTES {
        true => Err(Error::Invalid(format!("the scene {}", TextError::TooLarge(SceneFile::MAX_BYTES)))),
        false => Ok(()),
    }
}

fn add_controller(editor: &mut Editor, name: &str, law: &str) -> Result<(), Error> {
    editor.push("controller", Table::from_iter([("name", name), ("law", law)]))?;
    Ok(())
}

impl SceneHandle {
    /// Opens a scene. Its paths are made absolute, so that they stay valid when the working folder changes.
    pub fn open(path_or_name: &Path) -> Result<Self, Error> {
        let mut file = SceneFile::open(path_or_name)?;
        if crate::host::is_file(path_or_name) {
            file.folder = files::absolute_path(&Path::new(".").join(&file.folder));
            file.path = file.path.as_deref().map(files::absolute_path);
        }
        Ok(Self(file.read()?))
    }

    /// Parses a scene's text. `name` labels it in errors, and relative paths in it start from `folder`.
    pub fn parse(text: String, name: &str, folder: &Path) -> Result<Self, Error> {
        check_size(&text)?;
        let text = text::decode(text.into_bytes()).map_err(|error| Error::Invalid(format!("the scene {error}")))?;
        Ok(Self(SceneFile { folder: folder.to_owned(), ..SceneFile::unsaved(name, &text) }.read()?))
    }

    /// A copy of the scene with the edits applied.
    pub fn edited(&self, edits: &[Edit]) -> Result<Self, Error> {
        let mut editor = self.0.file.editor()?;
        let mut changes = Vec::new();
        for edit in edits {
            match edit {
                Edit::Set { key, value } => {
                    check_size(value)?;
                    let source = format!("{} = {}", text::excerpt(key), text::excerpt(value));
                    changes.push(Change { assignment: format!("{key}={value}"), source });
                }
                Edit::Remove { key } if editor.get(key).is_none() => _ = self.value(key)?,
                Edit::Remove { key } => editor.remove(key),
                Edit::AddController { name, law } => add_controller(&mut editor, name, law)?,
            }
        }
        let scene = self.0.file.with_text(editor.text()).read_changed(&changes)?;
        check_size(&scene.file.text)?;
        Ok(Self(scene))
    }

    /// The scene with an external controller added for each of `names` that it lacks.
    pub fn with_external(&self, names: &[&str]) -> Result<Self, Error> {
        let mut edits = Vec::new();
        for name in names {
            match self.0.setup.controllers.iter().find(|controller| controller.name == *name) {
                None => edits.push(Edit::AddController { name: (*name).into(), law: LawKind::External.name().into() }),
                Some(controller) if controller.law.kind() == LawKind::External => {}
                Some(_) => {
                    let reason = format!("the scene has a controller `{name}` already: give your law another name");
                    return Err(Error::Invalid(reason));
                }
            }
        }
        if edits.is_empty() { Ok(self.clone()) } else { self.edited(&edits) }
    }

    /// The scene with `factories` attached. It must already have an external controller for each.
    pub(super) fn with_factories(&self, factories: Vec<ControllerFactory>) -> Result<Scene, Error> {
        Ok(if factories.is_empty() {
            self.0.clone()
        } else {
            SceneFile { controller_factories: factories, ..self.0.file.clone() }.read()?
        })
    }

    pub(super) fn with_external_for(&self, factories: &[ControllerFactory]) -> Result<Self, Error> {
        self.with_external(&factories.iter().map(|factory| factory.controller.as_str()).collect::<Vec<_>>())
    }

    pub fn name(&self) -> &str {
        &self.0.file.name
    }

    pub fn folder(&self) -> &Path {
        &self.0.file.folder
    }

    pub fn text(&self) -> &str {
        &self.0.file.text
    }

    pub fn title(&self) -> &str {
        &self.0.title
    }

    pub fn controllers(&self) -> Vec<&str> {
        self.0.setup.controllers.iter().map(|controller| controller.name.as_str()).collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(ToString::to_string).collect()
    }

    /// The value of `key` in SI units, whether it is stated or a default.
    pub fn value(&self, key: &str) -> Result<Json, Error> {
        let unknown = || {
            let keys: Vec<_> = self.0.setup.settings.iter().map(|setting| setting.key()).collect();
            let near = closest_key(key, &keys);
            let key = text::excerpt(key);
            let hint = near.map(|near| format!("; the nearest is `{near}`")).unwrap_or_default();
            Error::Invalid(format!("this scene has no key `{key}`{hint}"))
        };
        Ok(match &self.0.setup.setting(key).ok_or_else(unknown)?.value {
            Value::Number(number) => json!(number),
            Value::Optional(number) => json!(number),
            Value::Integer(number) => json!(number),
            Value::Vector(vector) | Value::PerAxis(vector) => json!(vector.as_slice()),
            Value::Symmetric(matrix) | Value::Matrix(matrix) => json!(matrix.transpose().data.0),
            Value::Attitude(rotation) => json!(rotation.coords.as_slice()),
            Value::Flag(flag) => json!(flag),
            Value::Choice { names, index } => json!(names[*index]),
            Value::Text(text) => json!(text),
            Value::Strings(words) | Value::Formulas(words) => json!(words),
            Value::Numbers(numbers) => json!(numbers),
            Value::Flags(flags) => json!(flags),
            Value::Axes { axes, .. } => json!(axes.iter().map(|axis| axis.as_slice()).collect::<Vec<_>>()),
            Value::Any => Json::Null,
        })
    }

    /// Saves the scene, adjusting its relative paths to the new location.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        check_not_input(path, &self.0.linked_files().into_iter().map(|link| link.path).collect::<Vec<_>>())?;
        let mut editor = self.0.file.editor()?;
        self.0.rewrite_paths(&mut editor, path)?;
        Ok(PendingFile::save(path, editor.text().as_bytes())?)
    }

    /// The part of the scene's link that follows `#`.
    pub fn fragment(&self) -> Result<String, Error> {
        let target = self.0.to_link_target(self.0.file.editor()?);
        Ok(ShareLink::to(target.map_err(|reason| Error::Invalid(format!("the scene has no link: {reason}")))?)
            .to_string())
    }

    /// The scene's text with its title and absolute paths written in, so that it reads the same from standard input.
    pub fn self_contained_text(&self) -> Result<String, Error> {
        let mut editor = self.0.file.editor()?;
        editor.set("title", self.title())?;
        for link in self.0.linked_files() {
            editor.overwrite(&link.key, &*files::absolute_path(&link.path).to_string_lossy())?;
        }
        Ok(editor.text())
    }
}
