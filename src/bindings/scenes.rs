//! Opening, changing and handing over a scene.

use std::path::Path;

use serde_json::{Value as Json, json};
use toml_edit::Table;

use super::{Crew, Error};
use crate::control::LawKind;
use crate::exchange::{PendingFile, spare_inputs};
use crate::host::files;
use crate::quantity::Choice;
use crate::scene::{Address, Change, Editor, Scene, SceneFile, Value, builtin, closest};
use crate::text::{self, TextError};

#[derive(Clone)]
pub struct Document(pub(super) Scene);

pub enum Edit {
    /// The value is in TOML.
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

pub fn built_in() -> Vec<&'static str> {
    builtin::names().collect()
}

fn check_size(text: &str) -> Result<(), Error> {
    match text.len() as u64 > SceneFile::MOST_BYTES {
        true => Err(Error::Refused(format!("the scene {}", TextError::TooLarge(SceneFile::MOST_BYTES)))),
        false => Ok(()),
    }
}

fn add_controller(editor: &mut Editor, name: &str, law: &str) -> Result<(), Error> {
    editor.push("controller", Table::from_iter([("name", name), ("law", law)]))?;
    Ok(())
}

impl Document {
    /// Its paths hold when the working folder changes.
    pub fn open(path_or_name: &Path) -> Result<Self, Error> {
        let mut file = SceneFile::open(path_or_name)?;
        if crate::host::is_file(path_or_name) {
            file.folder = files::whole_path(&Path::new(".").join(&file.folder));
            file.path = file.path.as_deref().map(files::whole_path);
        }
        Ok(Self(file.read()?))
    }

    pub fn parse(text: String, name: &str, folder: &Path) -> Result<Self, Error> {
        check_size(&text)?;
        let text = text::decode(text.into_bytes()).map_err(|error| Error::Refused(format!("the scene {error}")))?;
        Ok(Self(SceneFile { folder: folder.to_owned(), ..SceneFile::unsaved(name, &text) }.read()?))
    }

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

    /// With an external controller for each name that has none.
    pub fn with_room_for(&self, names: &[&str]) -> Result<Self, Error> {
        let mut edits = Vec::new();
        for name in names {
            match self.0.setup.controllers.iter().find(|controller| controller.name == *name) {
                None => edits.push(Edit::AddController { name: (*name).into(), law: LawKind::External.name().into() }),
                Some(controller) if controller.law.kind() == LawKind::External => {}
                Some(_) => {
                    let reason = format!("the scene has a controller `{name}` already: give your law another name");
                    return Err(Error::Refused(reason));
                }
            }
        }
        if edits.is_empty() { Ok(self.clone()) } else { self.edited(&edits) }
    }

    /// It must have room for them.
    pub(super) fn flown_by(&self, crews: Vec<Crew>) -> Result<Scene, Error> {
        Ok(if crews.is_empty() { self.0.clone() } else { SceneFile { crews, ..self.0.file.clone() }.read()? })
    }

    pub(super) fn with_room_for_crews(&self, crews: &[Crew]) -> Result<Self, Error> {
        self.with_room_for(&crews.iter().map(|crew| crew.controller.as_str()).collect::<Vec<_>>())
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

    /// In SI, whether it is stated or left to its default.
    pub fn value(&self, key: &str) -> Result<Json, Error> {
        let unknown = || {
            let keys: Vec<_> = self.0.setup.settings.iter().map(|setting| setting.key()).collect();
            let near = closest(key, &keys);
            let key = text::excerpt(key);
            let hint = near.map(|near| format!("; the nearest is `{near}`")).unwrap_or_default();
            Error::Refused(format!("this scene has no key `{key}`{hint}"))
        };
        Ok(match &self.0.setup.setting(key).ok_or_else(unknown)?.value {
            Value::Number(number) => json!(number),
            Value::Optional(number) => json!(number),
            Value::Whole(number) => json!(number),
            Value::Vector(vector) => json!(vector.as_slice()),
            Value::Symmetric(matrix) | Value::Matrix(matrix) => json!(matrix.transpose().data.0),
            Value::Attitude(rotation) => json!(rotation.coords.as_slice()),
            Value::Flag(flag) => json!(flag),
            Value::Choice { names, index } => json!(names[*index]),
            Value::Text(text) => json!(text),
            Value::Words(words) => json!(words),
            Value::Numbers(numbers) => json!(numbers),
            Value::Flags(flags) => json!(flags),
            Value::Axes { axes, .. } => json!(axes.iter().map(|axis| axis.as_slice()).collect::<Vec<_>>()),
            Value::Any => Json::Null,
        })
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        spare_inputs(path, &self.0.links().into_iter().map(|link| link.path).collect::<Vec<_>>())?;
        let mut editor = self.0.file.editor()?;
        self.0.relink(&mut editor, path)?;
        Ok(PendingFile::save(path, editor.text().as_bytes())?)
    }

    /// What follows `#` in its address.
    pub fn fragment(&self) -> Result<String, Error> {
        let target = self.0.as_target(self.0.file.editor()?);
        Ok(Address::to(target.map_err(|reason| Error::Refused(format!("the scene has no link: {reason}")))?)
            .to_string())
    }

    /// A text that reads the same with no name, and in any folder.
    pub fn for_a_pipe(&self) -> Result<String, Error> {
        let mut editor = self.0.file.editor()?;
        editor.set("title", self.title())?;
        for link in self.0.links() {
            editor.respell(&link.key, &*files::whole_path(&link.path).to_string_lossy())?;
        }
        Ok(editor.text())
    }
}
