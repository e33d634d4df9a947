//! The browser's local storage: the settings, and copies of unsaved work.

use std::io;

use super::page;

const SETTINGS: &str = "settings";

/// Persistent storage for the settings and the drafts: the browser's local storage.
pub struct ConfigStore;

/// Storage for one draft of unsaved work. A tab locks each slot that it writes, so an unlocked slot is from a closed
/// tab.
pub struct DraftSlot {
    key: String,
}

impl ConfigStore {
    /// The current user's store.
    pub fn for_user() -> Self {
        Self
    }

    /// Where the settings are stored, for messages.
    pub fn settings_location(&self) -> String {
        "This browser's local storage".to_owned()
    }

    pub fn settings(&self) -> Option<Vec<u8>> {
        page::stored(SETTINGS).map(String::into_bytes)
    }

    /// Always `None`: local storage has no lock, and a tab reads and writes it within one task.
    pub fn lock_settings(&self) -> Option<std::convert::Infallible> {
        None
    }

    pub fn save_settings(&self, text: &str) -> io::Result<()> {
        page::store(SETTINGS, text).map_err(page::to_io_error)
    }

    /// The drafts that no tab has locked, each with its contents.
    pub fn abandoned_drafts(&self) -> impl Iterator<Item = (DraftSlot, Vec<u8>)> {
        page::abandoned_drafts()
            .into_iter()
            .filter_map(|key| page::stored(&key).map(|text| (DraftSlot { key }, text.into_bytes())))
    }

    /// Allocates storage for a new draft.
    pub fn new_slot(&self) -> io::Result<DraftSlot> {
        Ok(DraftSlot { key: page::new_draft_key() })
    }
}

impl DraftSlot {
    pub fn read(&self) -> Option<Vec<u8>> {
        page::stored(&self.key).map(String::into_bytes)
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        page::claim(&self.key);
        page::store(&self.key, text).map_err(page::to_io_error)
    }

    pub fn remove(self) {
        page::forget(&self.key);
    }
}
