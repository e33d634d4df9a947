//! Persistent storage: the settings, and an autosaved copy of unsaved work in case of a crash.

use std::error::Error;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Preferences;
use super::work::StoredWork;
use crate::host::{ConfigStore, DraftSlot, files};
use crate::scene::SceneFile;
use crate::text;

/// Reads and writes the preferences and the autosave. The default stores nothing, for a lab that is only recorded or
/// embedded.
#[derive(Default)]
pub struct Storage {
    store: Option<ConfigStore>,
    /// This window's preferences when they were last stored. What differs from them is this window's change.
    synced_preferences: Preferences,
    slot: Option<DraftSlot>,
    /// Whether the last autosave failed. A failure is reported once, until autosave works again.
    is_failing: bool,
}

/// Unsaved work, with where it came from.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Autosave {
    name: String,
    path: Option<PathBuf>,
    folder: Option<PathBuf>,
    /// What the user knows the work by: the scene's title, or the lesson's.
    pub title: String,
    /// The link that the work was opened from, and the link to the work itself, which the address bar showed.
    pub addresses: [String; 2],
    #[serde(flatten)]
    pub work: StoredWork,
}

impl Autosave {
    pub fn new(file: &SceneFile, title: String, addresses: [String; 2], work: StoredWork) -> Self {
        let path = file.path.as_deref().map(files::absolute_path);
        Self { name: file.name.clone(), path, folder: Some(files::absolute_path(&file.folder)), title, addresses, work }
    }

    pub fn file(&self) -> SceneFile {
        let folder = self.folder.as_deref().or(self.path.as_deref().and_then(Path::parent));
        let folder = folder.map(Path::to_owned).unwrap_or_default();
        SceneFile { path: self.path.clone(), folder, ..SceneFile::unsaved(&self.name, &self.work.text) }
    }
}

/// Unsaved work that an earlier window left behind.
pub struct RecoverableWork {
    pub autosave: Autosave,
    slot: DraftSlot,
}

impl RecoverableWork {
    /// The name that the prompt gives it: its file, or else its title.
    pub fn name(&self) -> &str {
        let Autosave { name, path, title, .. } = &self.autosave;
        if path.is_some() || title.is_empty() { name } else { title }
    }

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
    #[error("The draft cannot be stored here, so save it as a file: {0}")]
    Draft(Box<dyn Error>),
}

/// The stored preferences. `None` if there are none.
fn read_preferences(store: &ConfigStore) -> Option<Result<Preferences, toml_edit::de::Error>> {
    Some(toml_edit::de::from_str(&text::decode(store.settings()?).ok()?))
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
        match self.store.as_ref().and_then(|store| Some((store, read_preferences(store)?))) {
            None => (Preferences::default(), None),
            Some((_, Ok(preferences))) => {
                self.synced_preferences = preferences.clone();
                (preferences, None)
            }
            Some((store, Err(error))) => {
                let (location, cause) = (store.settings_location(), error.message());
                let message = format!("{location} cannot be read, so the default settings are used: {cause}");
                (Preferences::default(), Some(message))
            }
        }
    }

    /// Whether `preferences` have changes that are not yet stored.
    pub(super) fn is_behind(&self, preferences: &Preferences) -> bool {
        self.synced_preferences != *preferences
    }

    /// Adds this window's changes to the stored settings, and takes in the progress that other windows have stored.
    pub(super) fn sync_preferences(&mut self, preferences: &mut Preferences) -> Result<(), StorageError> {
        let base = std::mem::replace(&mut self.synced_preferences, preferences.clone());
        let Some(store) = &self.store else { return Ok(()) };
        let _lock = store.lock_settings();
        let stored = read_preferences(store).and_then(Result::ok).unwrap_or_else(|| base.clone());
        let merged = preferences.merged(&base, &stored);
        if merged != stored {
            let write = || Ok(store.save_settings(&toml_edit::ser::to_string_pretty(&merged)?)?);
            if let Err(error) = write() {
                return Err(StorageError::Settings(error));
            }
        }
        preferences.adopt_shared(merged);
        self.synced_preferences = preferences.clone();
        Ok(())
    }

    /// The drafts of scenes, lessons and films that no other window has.
    pub(super) fn abandoned_drafts(&self) -> impl Iterator<Item = (DraftSlot, Vec<u8>)> {
        self.store.iter().flat_map(ConfigStore::abandoned_drafts)
    }

    /// A slot for the draft of a lesson or a film, unless nothing is stored.
    pub(super) fn new_slot(&self) -> Result<Option<DraftSlot>, StorageError> {
        self.store.as_ref().map(ConfigStore::new_slot).transpose().map_err(|error| StorageError::Draft(error.into()))
    }

    pub(super) fn find_recoverable_work(&self) -> Option<RecoverableWork> {
        self.abandoned_drafts().find_map(|(slot, bytes)| {
            let autosave: Autosave = serde_json::from_slice(&bytes).ok()?;
            (!autosave.work.text.is_empty()).then_some(RecoverableWork { autosave, slot })
        })
    }

    /// Takes over an earlier window's autosave, which stays stored until the work is saved or discarded.
    pub(super) fn take_over(&mut self, recoverable: RecoverableWork) {
        self.remove_autosave();
        self.slot = Some(recoverable.slot);
    }

    pub(super) fn remove_autosave(&mut self) {
        if let Some(slot) = self.slot.take() {
            slot.remove();
        }
    }

    pub(super) fn is_enabled(&self) -> bool {
        self.store.is_some()
    }

    pub(super) fn write_autosave(&mut self, autosave: &Autosave) -> Result<(), StorageError> {
        let Some(store) = &self.store else { return Ok(()) };
        let mut write = || -> Result<(), Box<dyn Error>> {
            let slot = self.slot.take().map_or_else(|| store.new_slot(), Ok)?;
            Ok(self.slot.insert(slot).write(&serde_json::to_string(autosave)?)?)
        };
        let failure = write().err();
        let was_failing = std::mem::replace(&mut self.is_failing, failure.is_some());
        failure.filter(|_| !was_failing).map_or(Ok(()), |error| Err(StorageError::Work(error)))
    }
}
