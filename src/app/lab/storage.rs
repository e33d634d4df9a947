//! Persistent storage: the settings, and an autosaved copy of unsaved work in case of a crash.

use std::error::Error;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::document::TypedScript;
use super::{Document, Preferences};
use crate::host::{ConfigStore, DraftSlot, files};
use crate::scene::SceneFile;
use crate::text;

/// Reads and writes the preferences and the autosave. The default stores nothing, for a lab that is only recorded or
/// embedded.
#[derive(Default)]
pub struct Storage {
    store: Option<ConfigStore>,
    stored_preferences: Preferences,
    slot: Option<DraftSlot>,
    /// The scene text of the last autosave, whether or not it succeeded.
    stored_text: Option<String>,
    stored_invalid_text: Option<InvalidText>,
    /// Whether the last autosave failed. A failure is reported once, until autosave works again.
    is_failing: bool,
}

#[derive(Serialize, Deserialize)]
struct Autosave {
    name: String,
    path: Option<PathBuf>,
    #[serde(default)]
    folder: Option<PathBuf>,
    text: String,
    #[serde(default)]
    typed: Option<InvalidText>,
}

/// Text with an error, which the user has typed over the last valid scene.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct InvalidText {
    pub text: String,
    pub script: Option<TypedScript>,
}

/// Unsaved work that an earlier window left behind.
pub struct RecoverableWork {
    pub file: SceneFile,
    typed: Option<InvalidText>,
    slot: DraftSlot,
}

impl RecoverableWork {
    pub fn discard(self) {
        self.slot.remove();
    }
}

#[derive(Debug, thiserror::Error)]
pub enum StorageError {
    #[error("The settings and progress cannot be saved: {0}")]
    Settings(Box<dyn Error>),
    #[error("Unsaved work will not survive a crash: {0}")]
    Work(Box<dyn Error>),
}

impl Storage {
    pub fn new(store: ConfigStore) -> Self {
        Self { store: Some(store), ..Self::default() }
    }

    #[cfg(test)]
    pub fn at(folder: &Path) -> Self {
        Self::new(ConfigStore::at(folder))
    }

    /// Returns the preferences, and an error message if the stored settings cannot be read.
    pub fn load_preferences(&mut self) -> (Preferences, Option<String>) {
        let found = self.store.as_ref().and_then(|store| Some((store, text::decode(store.settings()?).ok()?)));
        let Some((store, text)) = found else { return (Preferences::default(), None) };
        match toml_edit::de::from_str::<Preferences>(&text) {
            Ok(preferences) => {
                self.stored_preferences = preferences.clone();
                (preferences, None)
            }
            Err(error) => {
                let location = store.settings_location();
                let cause = error.message();
                (
                    Preferences::default(),
                    Some(format!("{location} cannot be read, so the default settings are used: {cause}")),
                )
            }
        }
    }

    pub(super) fn find_recoverable_work(&self) -> Option<RecoverableWork> {
        self.store.as_ref()?.abandoned_drafts().find_map(|(slot, bytes)| {
            let Autosave { name, path, folder, text, typed } = serde_json::from_slice(&bytes).ok()?;
            let folder = folder.or(path.as_deref().and_then(Path::parent).map(Path::to_owned)).unwrap_or_default();
            Some(RecoverableWork {
                file: SceneFile { name, path, folder, text, controller_factories: Vec::new() },
                typed,
                slot,
            })
        })
    }

    /// Takes over an earlier window's autosave, which stays stored until the work is saved or discarded. Returns any
    /// invalid text that was being typed.
    pub(super) fn take_over(&mut self, recoverable: RecoverableWork) -> Option<InvalidText> {
        self.remove_autosave();
        self.slot = Some(recoverable.slot);
        recoverable.typed
    }

    pub(super) fn remove_autosave(&mut self) {
        self.stored_text = None;
        self.stored_invalid_text = None;
        if let Some(slot) = self.slot.take() {
            slot.remove();
        }
    }

    /// Writes whatever has changed since the last call.
    pub(super) fn save_changes(&mut self, preferences: &Preferences, document: &Document) -> Result<(), StorageError> {
        if self.stored_preferences != *preferences {
            self.stored_preferences = preferences.clone();
            self.write_preferences().map_err(StorageError::Settings)?;
        }
        let typed =
            document.draft.as_ref().map(|draft| InvalidText { text: draft.text.clone(), script: draft.script.clone() });
        if !document.has_unsaved_work() {
            self.remove_autosave();
        } else if self.stored_text.as_ref() != Some(&document.file().text) || self.stored_invalid_text != typed {
            self.stored_text = Some(document.file().text.clone());
            self.stored_invalid_text = typed;
            let failure = self.write_autosave(document.file()).err();
            let was_failing = std::mem::replace(&mut self.is_failing, failure.is_some());
            if let Some(error) = failure.filter(|_| !was_failing) {
                return Err(StorageError::Work(error));
            }
        }
        Ok(())
    }

    fn write_preferences(&self) -> Result<(), Box<dyn Error>> {
        let Some(store) = &self.store else { return Ok(()) };
        Ok(store.save_settings(&toml_edit::ser::to_string_pretty(&self.stored_preferences)?)?)
    }

    fn write_autosave(&mut self, file: &SceneFile) -> Result<(), Box<dyn Error>> {
        let Some(store) = &self.store else { return Ok(()) };
        let slot = self.slot.take().map_or_else(|| store.new_slot(), Ok)?;
        let draft = Autosave {
            name: file.name.clone(),
            path: file.path.as_deref().map(files::absolute_path),
            folder: Some(files::absolute_path(&file.folder)),
            text: file.text.clone(),
            typed: self.stored_invalid_text.clone(),
        };
        Ok(self.slot.insert(slot).write(&serde_json::to_string(&draft)?)?)
    }
}
