//! The scene being edited. Its text is the source of truth, so the undo history is a stack of texts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::LabError;
use crate::scene::{Scene, SceneError, SceneFile};

const MAX_UNDO_STEPS: usize = 500;

/// The open scene, with its undo history and any invalid text typed over it.
pub struct Document {
    /// Always valid: an edit that would break the scene is refused.
    pub scene: Arc<Scene>,
    /// The scene as it was opened, which Reset restores.
    pub as_opened: Arc<Scene>,
    /// While there is a draft, nothing else may change or save the text.
    pub draft: Option<Draft>,
    /// True if the edits need no saving: they are slider moves in a lesson, or are stored with the lesson's progress.
    pub is_scratch: bool,
    saved_text: String,
    undo: Vec<String>,
    redo: Vec<String>,
}

/// Typed text that is not yet a valid scene.
pub struct Draft {
    pub text: String,
    pub error: SceneError,
    /// Set if the edit was typed in the script editor.
    pub script: Option<TypedScript>,
}

/// The source typed in the script editor, and the name of the controller that it belongs to.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct TypedScript {
    pub controller: String,
    pub source: String,
}

impl Document {
    pub fn new(scene: Scene) -> Self {
        let scene = Arc::new(scene);
        Self {
            saved_text: scene.file.text.clone(),
            as_opened: scene.clone(),
            scene,
            draft: None,
            is_scratch: false,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    pub fn file(&self) -> &SceneFile {
        &self.scene.file
    }

    pub fn has_unsaved_work(&self) -> bool {
        !self.is_scratch && (self.file().text != self.saved_text || self.draft.is_some())
    }

    pub(super) fn check_no_draft(&self) -> Result<(), LabError> {
        let Some(draft) = &self.draft else { return Ok(()) };
        let card = if draft.script.is_some() { "Script" } else { "Text" };
        Err(LabError::Draft { card })
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn window_title(&self) -> String {
        // X11 cannot take a title with a NUL in it.
        let title: String = self.scene.title.chars().filter(|c| !c.is_control()).take(120).collect();
        format!("{title}{} - Slewlab", if self.has_unsaved_work() { " (edited)" } else { "" })
    }

    /// Replaces the text. With `merge`, the edit joins the previous undo step.
    pub(super) fn replace(&mut self, text: String, merge: bool) -> Result<(), SceneError> {
        let old = self.swap(text)?;
        self.redo.clear();
        if !merge {
            self.undo.push(old);
            self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO_STEPS));
        }
        Ok(())
    }

    pub(super) fn undo(&mut self) -> Result<(), SceneError> {
        let Some(text) = self.undo.pop() else { return Ok(()) };
        self.swap(text).map(|old| self.redo.push(old))
    }

    pub(super) fn redo(&mut self) -> Result<(), SceneError> {
        let Some(text) = self.redo.pop() else { return Ok(()) };
        self.swap(text).map(|old| self.undo.push(old))
    }

    /// Records a save. `scene` is the document as it now stands on disk.
    pub(super) fn mark_saved(&mut self, scene: Arc<Scene>) {
        self.saved_text.clone_from(&scene.file.text);
        self.draft = None;
        self.scene = scene;
    }

    /// Parses the same text again, after a file that it refers to has changed.
    pub(super) fn refresh(&mut self) -> Result<(), SceneError> {
        self.swap(self.file().text.clone()).map(drop)
    }

    /// Marks the text as unsaved, for recovered work that is in no file.
    pub(super) fn mark_unsaved(&mut self) {
        self.saved_text.clear();
    }

    /// Parses `text` as the new scene, and returns the old text.
    fn swap(&mut self, text: String) -> Result<String, SceneError> {
        let scene = Arc::new(self.file().with_text(text).read()?);
        Ok(std::mem::replace(&mut self.scene, scene).file.text.clone())
    }
}
