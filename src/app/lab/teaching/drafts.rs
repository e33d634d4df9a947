//! The lessons that a lecturer has written, each with its undo history and its place in storage.

use serde::{Deserialize, Serialize};

use crate::app::lab::storage::{Storage, StorageError};
use crate::host::{DraftSlot, SystemTime};
use crate::lesson::Bundle;
use crate::text::excerpt;

const MAX_UNDO_STEPS: usize = 100;

/// A draft as it is stored. It has no `text`, so it is not taken for a scene's unsaved work.
#[derive(Serialize, Deserialize)]
struct StoredDraft {
    /// The encoded [`Bundle`].
    lesson: String,
    /// When it was last changed, in milliseconds since 1970.
    changed_at: u64,
}

#[derive(Default)]
pub struct LessonDraft {
    pub bundle: Bundle,
    /// Whether it has been removed from storage. Choosing it again brings it back.
    pub is_deleted: bool,
    /// The slot, with what this window last knew to be in it.
    slot: Option<(DraftSlot, Vec<u8>)>,
    is_stored: bool,
    undo: Vec<Bundle>,
    redo: Vec<Bundle>,
}

#[derive(Default)]
pub struct Drafts {
    /// Oldest first. Nothing is removed, so an index lasts.
    pub all: Vec<LessonDraft>,
    pub current: usize,
    is_loaded: bool,
}

impl LessonDraft {
    /// The text of the first heading.
    pub fn title(&self) -> String {
        excerpt(self.bundle.text.lines().find_map(|line| line.strip_prefix("# ")).unwrap_or("Untitled"))
    }

    /// Replaces the lesson. A change that `joins_last` is undone together with the one before it.
    pub fn replace(&mut self, bundle: Bundle, joins_last: bool) {
        let old = std::mem::replace(&mut self.bundle, bundle);
        if !joins_last {
            self.undo.push(old);
            self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO_STEPS));
        }
        self.redo.clear();
        self.is_stored = false;
    }

    pub fn undo(&mut self, is_redo: bool) {
        let (from, to) = if is_redo { (&mut self.redo, &mut self.undo) } else { (&mut self.undo, &mut self.redo) };
        to.extend(from.pop().map(|bundle| std::mem::replace(&mut self.bundle, bundle)));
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
        let json = serde_json::to_string(&StoredDraft { lesson: self.bundle.encode(), changed_at }).unwrap_or_default();
        let written = slot.write(&json);
        self.slot = Some((slot, if written.is_ok() { json.into_bytes() } else { known }));
        written.map_err(|error| StorageError::Lesson(error.into()))
    }

    pub fn delete(&mut self) {
        self.slot.take().into_iter().for_each(|(slot, _)| slot.remove());
        (self.is_deleted, self.is_stored) = (true, false);
    }
}

impl Drafts {
    /// Reads the stored drafts, the first time that it is called.
    pub fn load(&mut self, storage: &Storage) {
        if std::mem::replace(&mut self.is_loaded, true) {
            return;
        }
        let read = |(slot, bytes): (DraftSlot, Vec<u8>)| {
            let stored: StoredDraft = serde_json::from_slice(&bytes).ok()?;
            let bundle = Bundle::decode(&stored.lesson).ok()?;
            Some((
                stored.changed_at,
                LessonDraft { bundle, slot: Some((slot, bytes)), is_stored: true, ..Default::default() },
            ))
        };
        let mut found: Vec<_> = storage.abandoned_drafts().filter_map(read).collect();
        found.sort_by_key(|(changed_at, _)| *changed_at);
        self.all = found.into_iter().map(|(_, draft)| draft).collect();
        self.current = self.all.len().saturating_sub(1);
    }

    /// Turns to a draft of `bundle`, which is added unless there is one already.
    pub fn add(&mut self, bundle: Bundle) {
        self.current = self.all.iter().position(|draft| draft.bundle == bundle).unwrap_or_else(|| {
            self.all.push(LessonDraft { bundle, ..LessonDraft::default() });
            self.all.len() - 1
        });
    }

    pub fn current(&self) -> Option<&LessonDraft> {
        self.all.get(self.current)
    }

    pub fn current_mut(&mut self) -> Option<&mut LessonDraft> {
        self.all.get_mut(self.current)
    }

    pub fn can_undo(&self) -> bool {
        self.current().is_some_and(|draft| !draft.undo.is_empty())
    }

    pub fn can_redo(&self) -> bool {
        self.current().is_some_and(|draft| !draft.redo.is_empty())
    }
}
