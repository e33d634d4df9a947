//! The scene being edited, and how it stands against its file.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::LabError;
use super::undo::UndoHistory;
use crate::scene::{Scene, SceneError, SceneFile};

/// The open scene, with its undo history and any invalid text typed over it.
pub struct Document {
    /// Always valid: an edit that would break the scene is refused.
    pub scene: Arc<Scene>,
    /// The scene as it was opened or last saved, which Reset restores.
    pub as_opened: Arc<Scene>,
    /// The scene as it was first opened, which fixes the ranges of the sliders.
    pub first_opened: Arc<Scene>,
    /// While there is a draft, nothing else may change or save the text.
    pub draft: Option<Draft>,
    /// True if the edits need no saving, because they are stored with a lesson's progress.
    pub is_scratch: bool,
    /// Whether the student has asked to change what does not count, in their copy of a scene.
    pub is_unlocked: bool,
    /// Differs for each document that is opened, so that an editor's own undo history is not carried to another.
    pub id: u64,
    pub(super) history: UndoHistory,
    saved_text: String,
}

/// Typed text that is not yet a valid scene.
#[derive(Clone)]
pub struct Draft {
    pub text: String,
    pub error: SceneError,
    /// Set if the edit was typed in the script editor.
    pub script: Option<TypedScript>,
}

/// The source typed in the script editor, and the name of the controller that it belongs to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TypedScript {
    pub controller: String,
    pub source: String,
}

impl Draft {
    /// An error that names the draft's card, if there is a draft.
    pub(super) fn refuse(draft: Option<&Self>) -> Result<(), LabError> {
        let Some(draft) = draft else { return Ok(()) };
        Err(LabError::Draft { card: if draft.script.is_some() { "Script" } else { "Text" } })
    }
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        Self::sharing(Arc::new(scene))
    }

    pub(super) fn sharing(scene: Arc<Scene>) -> Self {
        Self {
            saved_text: scene.file.text.clone(),
            as_opened: scene.clone(),
            first_opened: scene.clone(),
            scene,
            draft: None,
            is_scratch: false,
            is_unlocked: false,
            id: crate::app::results::revision(),
            history: UndoHistory::default(),
        }
    }

    pub fn file(&self) -> &SceneFile {
        &self.scene.file
    }

    /// Whether the text differs from the one that was opened or last saved.
    pub fn is_edited(&self) -> bool {
        self.file().text != self.saved_text || self.draft.is_some()
    }

    pub fn has_unsaved_work(&self) -> bool {
        !self.is_scratch && self.is_edited()
    }

    pub(super) fn check_no_draft(&self) -> Result<(), LabError> {
        Draft::refuse(self.draft.as_ref())
    }

    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn window_title(&self) -> String {
        // X11 cannot take a title with a NUL in it.
        let title: String = self.scene.title.chars().filter(|c| !c.is_control()).take(120).collect();
        format!("{title}{} - Slewlab", if self.has_unsaved_work() { " (edited)" } else { "" })
    }

    /// Parses `text` as the new scene.
    pub(super) fn replace(&mut self, text: String) -> Result<(), SceneError> {
        self.scene = Arc::new(self.file().with_text(text).read()?);
        Ok(())
    }

    /// Records a save. `scene` is the document as it now stands on disk.
    pub(super) fn mark_saved(&mut self, scene: Arc<Scene>) {
        self.saved_text.clone_from(&scene.file.text);
        self.draft = None;
        self.as_opened = scene.clone();
        self.scene = scene;
    }

    /// Parses the same text again, after a file that it refers to has changed.
    pub(super) fn refresh(&mut self) -> Result<(), SceneError> {
        self.replace(self.file().text.clone())
    }

    /// Marks the text as unsaved, for recovered work that is in no file.
    pub(super) fn mark_unsaved(&mut self) {
        self.saved_text.clear();
    }
}
