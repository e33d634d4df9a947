//! The lessons and films that a user has written, each with its undo history and its place in storage.

use serde_json::{Value as Json, json};

use super::storage::{Storage, StorageError};
use crate::app::results::revision;
use crate::film::FilmFile;
use crate::host::{DraftSlot, SystemTime};
use crate::lesson::Bundle;
use crate::text::excerpt;

const MAX_UNDO_STEPS: usize = 100;
/// The stored field that says when a draft was last changed, in milliseconds since 1970.
const CHANGED_AT: &str = "changed_at";

pub trait DraftContent: Default + PartialEq {
    /// The stored field that holds it. It is not `text`, so a draft is not taken for a scene's unsaved work.
    const FIELD: &str;
    fn to_json(&self) -> Json;
    fn from_json(json: &Json) -> Option<Self>;
    fn title(&self) -> Option<String>;
}

impl DraftContent for Bundle {
    const FIELD: &str = "lesson";

    fn to_json(&self) -> Json {
        self.encode().into()
    }

    fn from_json(json: &Json) -> Option<Self> {
        Self::decode(json.as_str()?).ok()
    }

    fn title(&self) -> Option<String> {
        self.text.lines().find_map(|line| line.strip_prefix("# ")).map(excerpt)
    }
}

impl DraftContent for FilmFile {
    const FIELD: &str = "film";

    /// A path that is not valid Unicode cannot be stored, and the text must be.
    fn to_json(&self) -> Json {
        serde_json::to_value(self)
            .or_else(|_| serde_json::to_value(Self::unsaved(&self.name, &self.text)))
            .unwrap_or_default()
    }

    fn from_json(json: &Json) -> Option<Self> {
        serde::Deserialize::deserialize(json).ok()
    }

    fn title(&self) -> Option<String> {
        Some(excerpt(&self.stated_title().unwrap_or_else(|| self.name.clone())))
    }
}

#[derive(Default)]
pub struct StoredDraft<T> {
    pub content: T,
    /// Whether it has been removed from storage. Choosing it again brings it back.
    pub is_deleted: bool,
    /// The slot, with what this window last knew to be in it.
    slot: Option<(DraftSlot, Vec<u8>)>,
    is_stored: bool,
    /// Each version with a revision number, which says when it was put there.
    undo: Vec<(T, u64)>,
    redo: Vec<(T, u64)>,
}

#[derive(Default)]
pub struct Drafts<T> {
    /// Oldest first. Nothing is removed, so an index lasts.
    pub all: Vec<StoredDraft<T>>,
    pub current: usize,
    is_loaded: bool,
}

impl<T: DraftContent> StoredDraft<T> {
    pub fn title(&self) -> String {
        self.content.title().unwrap_or("Untitled".to_owned())
    }

    /// The revision number of the step that Undo, or Redo, would take.
    pub fn next_step(&self, is_redo: bool) -> Option<u64> {
        if is_redo { &self.redo } else { &self.undo }.last().map(|(_, revision)| *revision)
    }

    /// Replaces the content. A change that `joins_last` is undone together with the one before it.
    pub fn replace(&mut self, content: T, joins_last: bool) {
        let old = std::mem::replace(&mut self.content, content);
        if !joins_last {
            self.undo.push((old, revision()));
            self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO_STEPS));
        }
        self.redo.clear();
        self.is_stored = false;
    }

    pub fn undo(&mut self, is_redo: bool) {
        let (from, to) = if is_redo { (&mut self.redo, &mut self.undo) } else { (&mut self.undo, &mut self.redo) };
        to.extend(from.pop().map(|(content, _)| (std::mem::replace(&mut self.content, content), revision())));
        self.is_stored = false;
    }

    pub fn store(&mut self, storage: &Storage) -> Result<(), StorageError> {
        self.is_deleted = false;
        if std::mem::replace(&mut self.is_stored, true) {
            return Ok(());
        }
        // If another tab has changed the draft, both versions are kept.
        let own = self.slot.take().filter(|(slot, known)| slot.read().is_none_or(|stored| stored == *known));
        let (slot, known) = match own {
            Some(own) => own,
            None => match storage.new_slot()? {
                Some(slot) => (slot, Vec::new()),
                None => return Ok(()),
            },
        };
        let changed_at = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        let json = json!({ T::FIELD: self.content.to_json(), CHANGED_AT: changed_at }).to_string();
        let written = slot.write(&json);
        self.slot = Some((slot, if written.is_ok() { json.into_bytes() } else { known }));
        written.map_err(|error| StorageError::Draft(error.into()))
    }

    pub fn delete(&mut self) {
        self.slot.take().into_iter().for_each(|(slot, _)| slot.remove());
        (self.is_deleted, self.is_stored) = (true, false);
    }
}

impl<T: DraftContent> Drafts<T> {
    /// Reads the stored drafts, the first time that it is called.
    pub fn load(&mut self, storage: &Storage) {
        if std::mem::replace(&mut self.is_loaded, true) {
            return;
        }
        let read = |(slot, bytes): (DraftSlot, Vec<u8>)| {
            let stored: Json = serde_json::from_slice(&bytes).ok()?;
            let content = T::from_json(stored.get(T::FIELD)?)?;
            Some((
                stored[CHANGED_AT].as_u64(),
                StoredDraft { content, slot: Some((slot, bytes)), is_stored: true, ..Default::default() },
            ))
        };
        let mut found: Vec<_> = storage.abandoned_drafts().filter_map(read).collect();
        found.sort_by_key(|(changed_at, _)| *changed_at);
        self.all = found.into_iter().map(|(_, draft)| draft).collect();
        self.current = self.all.len().saturating_sub(1);
    }

    /// Turns to a draft of `content`, which is added unless there is one already.
    pub fn add(&mut self, content: T) {
        self.current = self.all.iter().position(|draft| draft.content == content).unwrap_or_else(|| {
            self.all.push(StoredDraft { content, ..StoredDraft::default() });
            self.all.len() - 1
        });
    }

    pub fn current(&self) -> Option<&StoredDraft<T>> {
        self.all.get(self.current)
    }

    pub fn current_mut(&mut self) -> Option<&mut StoredDraft<T>> {
        self.all.get_mut(self.current)
    }

    pub fn can_undo(&self) -> bool {
        self.current().is_some_and(|draft| !draft.undo.is_empty())
    }

    pub fn can_redo(&self) -> bool {
        self.current().is_some_and(|draft| !draft.redo.is_empty())
    }
}
