//! The scene that is being edited. Its text is the truth, so undo is a stack of texts.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Refusal;
use crate::scene::{Scene, SceneError, SceneFile};

const MOST_UNDO_STEPS: usize = 500;

pub struct Document {
    /// Always a good one: an edit that breaks it is refused.
    pub scene: Arc<Scene>,
    /// What Reset goes back to.
    pub opened: Arc<Scene>,
    /// While there is one, nothing else may change the text or save it.
    pub draft: Option<Draft>,
    /// The edits are a lesson's slider moves, or are kept with its progress, so they need no saving.
    pub is_scratch: bool,
    saved_text: String,
    undo: Vec<String>,
    redo: Vec<String>,
}

/// Typed text that is not yet a good scene.
pub struct Draft {
    pub text: String,
    pub mistake: SceneError,
    /// If it was a script that was typed.
    pub script: Option<TypedScript>,
}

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
            opened: scene.clone(),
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

    pub(super) fn check_no_draft(&self) -> Result<(), Refusal> {
        let Some(draft) = &self.draft else { return Ok(()) };
        let card = if draft.script.is_some() { "Script" } else { "Text" };
        Err(Refusal::Draft { card })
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

    /// With `merge`, it joins the last step to undo.
    pub(super) fn replace(&mut self, text: String, merge: bool) -> Result<(), SceneError> {
        let old = self.swap(text)?;
        self.redo.clear();
        if !merge {
            self.undo.push(old);
            self.undo.drain(..self.undo.len().saturating_sub(MOST_UNDO_STEPS));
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

    /// `scene` is this one as it now stands on disk.
    pub(super) fn mark_saved(&mut self, scene: Arc<Scene>) {
        self.saved_text.clone_from(&scene.file.text);
        self.draft = None;
        self.scene = scene;
    }

    /// Reads the same text again, since a file that it names has changed.
    pub(super) fn refresh(&mut self) -> Result<(), SceneError> {
        self.swap(self.file().text.clone()).map(drop)
    }

    /// For work that exists nowhere else.
    pub(super) fn mark_unsaved(&mut self) {
        self.saved_text.clear();
    }

    /// Gives the old text.
    fn swap(&mut self, text: String) -> Result<String, SceneError> {
        let scene = Arc::new(self.file().with_text(text).read()?);
        Ok(std::mem::replace(&mut self.scene, scene).file.text.clone())
    }
}
