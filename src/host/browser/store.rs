//! The browser's local storage: the settings, and copies of unsaved work.

use std::io;

use super::page;

const SETTINGS: &str = "settings";

pub struct Store;

/// A place for unsaved work. A tab holds a lock on each that it writes, so an unlocked one is from a tab that has gone.
pub struct Slot {
    key: String,
}

impl Store {
    pub fn of_user() -> Self {
        Self
    }

    pub fn place_of_settings(&self) -> String {
        "What this browser has stored".to_owned()
    }

    pub fn settings(&self) -> Option<Vec<u8>> {
        page::stored(SETTINGS).map(String::into_bytes)
    }

    pub fn keep_settings(&self, text: &str) -> io::Result<()> {
        page::store(SETTINGS, text).map_err(page::failure)
    }

    /// Those that no tab holds, each with what is in it.
    pub fn abandoned(&self) -> impl Iterator<Item = (Slot, Vec<u8>)> {
        page::abandoned_drafts()
            .into_iter()
            .filter_map(|key| page::stored(&key).map(|it| (Slot { key }, it.into_bytes())))
    }

    pub fn new_slot(&self) -> io::Result<Slot> {
        Ok(Slot { key: page::new_draft_key() })
    }
}

impl Slot {
    pub fn write(&self, text: &str) -> io::Result<()> {
        page::claim(&self.key);
        page::store(&self.key, text).map_err(page::failure)
    }

    pub fn remove(self) {
        page::forget(&self.key);
    }
}
