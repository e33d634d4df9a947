//! Undo and redo. Whatever changes the user's work is recorded here by comparison, so no edit needs code of its own.

use std::sync::Arc;

use super::{Lab, Work};
use crate::app::results::revision;
use crate::scene::Scene;

const MAX_UNDO_STEPS: usize = 500;

#[derive(Default)]
pub struct UndoHistory {
    undo: Vec<UndoStep>,
    redo: Vec<UndoStep>,
}

struct UndoStep {
    work: Work,
    /// Whether the edit changed the view too, as Reset does. Otherwise undoing it leaves the camera where it is.
    changes_view: bool,
    /// Says when the step was put on its stack, for ordering it among the steps of a film.
    revision: u64,
}

/// How a change joins the undo history.
#[derive(Clone, Copy, PartialEq)]
pub enum Grouping {
    NewStep,
    /// A new step even if only the view changes.
    NewStepWithView,
    /// Part of the latest step, as in a drag or a run of typing.
    SameStep,
}

impl UndoHistory {
    /// The revision number of the step that Undo, or Redo, would take.
    pub fn next_step(&self, is_redo: bool) -> Option<u64> {
        if is_redo { &self.redo } else { &self.undo }.last().map(|step| step.revision)
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }
}

impl Lab {
    /// Runs `action`, and records what it changes. Returns whether it changed the work.
    pub(super) fn undoably(&mut self, grouping: Grouping, action: impl FnOnce(&mut Self)) -> bool {
        let (before, epoch) = (self.work(), self.epoch);
        action(self);
        let after = self.work();
        let changes_view = before.view != after.view || before.selected != after.selected;
        let is_changed = !before.has_same_content(&after) || changes_view && grouping == Grouping::NewStepWithView;
        if !is_changed || epoch != self.epoch {
            return false;
        }
        let history = &mut self.document.history;
        history.redo.clear();
        match history.undo.last_mut().filter(|_| grouping == Grouping::SameStep) {
            Some(step) => step.changes_view |= changes_view,
            None => history.undo.push(UndoStep { work: before, changes_view, revision: revision() }),
        }
        history.undo.drain(..history.undo.len().saturating_sub(MAX_UNDO_STEPS));
        true
    }

    pub fn undo(&mut self) {
        if let Some(step) = self.document.history.undo.pop() {
            let opposite = self.go_to(step);
            self.document.history.redo.push(opposite);
        }
    }

    pub fn redo(&mut self) {
        if let Some(step) = self.document.history.redo.pop() {
            let opposite = self.go_to(step);
            self.document.history.undo.push(opposite);
        }
    }

    /// Restores a step's work, and returns the step that comes back from it.
    fn go_to(&mut self, UndoStep { mut work, changes_view, .. }: UndoStep) -> UndoStep {
        let left = self.work();
        // Reading the text again picks up edits to the files that it names. If one has gone, the kept copy serves.
        let file = self.document.file().with_text(work.scene.file.text.clone());
        work.scene = Arc::new(file.read().unwrap_or_else(|_| Scene { file, ..(*work.scene).clone() }));
        self.restore_content(&work, true);
        let viewed = if changes_view { &work } else { &left };
        self.view.settings = viewed.view.clone();
        self.view.settings.pinned.clone_from(&work.scene.view.pinned);
        self.selected = viewed.selected;
        self.in_gesture = false;
        self.epoch += 1;
        UndoStep { work: left, changes_view, revision: revision() }
    }
}
