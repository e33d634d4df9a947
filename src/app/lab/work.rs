//! The user's work as one value. Undo, the autosave, a lesson's progress, links and saving are all made from it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::document::{Draft, TypedScript};
use super::study::OpenStudyRun;
use super::{Lab, LabError, view_state};
use crate::scene::{Card, Editor, Scene, SceneError, SceneFile, View};

/// Everything that the user has made of the open scene.
#[derive(Clone)]
pub struct Work {
    /// The scene's text, and the scripts and attitude files that it names.
    pub scene: Arc<Scene>,
    /// An editor's text, while it has an error.
    pub draft: Option<Draft>,
    pub study_run: Option<OpenStudyRun>,
    pub view: View,
    /// Index of the selected controller.
    pub selected: usize,
    pub future_hidden: bool,
}

/// [`Work`] as it is stored. Only `text` is in every release's data, and no field may be renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredWork {
    pub text: String,
    typed: Option<InvalidText>,
    /// The text with the view written in, if that differs from `text`.
    text_with_view: Option<String>,
    study_run: Option<StoredStudyRun>,
    selected: usize,
    future_hidden: bool,
}

/// Text with an error, which the user has typed over the last valid scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct InvalidText {
    text: String,
    script: Option<TypedScript>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct StoredStudyRun {
    number: u64,
    study_text: String,
}

impl Work {
    /// Whether the two have the same scene, typed text and open run, however they are viewed.
    pub fn has_same_content(&self, other: &Self) -> bool {
        let is_same_scene = Arc::ptr_eq(&self.scene, &other.scene) || self.scene.file.text == other.scene.file.text;
        is_same_scene
            && self.draft.as_ref().map(|draft| &draft.text) == other.draft.as_ref().map(|draft| &draft.text)
            && self.study_run.as_ref().map(|run| run.number) == other.study_run.as_ref().map(|run| run.number)
    }

    pub fn has_same_view(&self, other: &Self) -> bool {
        (&self.view, self.selected, self.future_hidden) == (&other.view, other.selected, other.future_hidden)
    }

    /// An editor of the scene's text with the view written in, for saving or sharing.
    pub fn to_editor(&self) -> Result<Editor, LabError> {
        Draft::refuse(self.draft.as_ref())?;
        self.editor_with_view()
    }

    fn editor_with_view(&self) -> Result<Editor, LabError> {
        let mut editor = self.scene.file.editor()?;
        view_state::write_view(&mut editor, &self.view, &self.scene.view)?;
        Ok(editor)
    }

    pub fn to_stored(&self) -> StoredWork {
        let text = self.scene.file.text.clone();
        let editor = (self.view != self.scene.view).then(|| self.editor_with_view().ok()).flatten();
        StoredWork {
            text_with_view: editor.map(|editor| editor.text()),
            text,
            typed: self.draft.clone().map(|Draft { text, script, .. }| InvalidText { text, script }),
            study_run: (self.study_run.as_ref())
                .map(|run| StoredStudyRun { number: run.number, study_text: run.study.file.text.clone() }),
            selected: self.selected,
            future_hidden: self.future_hidden,
        }
    }
}

impl StoredWork {
    /// Parses the work. `origin` gives its name, and the folder that its paths start from.
    pub fn read(&self, origin: &SceneFile) -> Result<Work, SceneError> {
        let read = |text: &String| origin.with_text(text.clone()).read();
        let scene = Arc::new(read(&self.text)?);
        let with_view = self.text_with_view.as_ref().and_then(|text| read(text).ok());
        let mut view = with_view.map_or_else(|| scene.view.clone(), |scene| scene.view);
        let mut selected = self.selected;
        let draft = self.typed.clone().and_then(|InvalidText { text, script }| {
            let error = read(&text).err()?;
            Some(Draft { text, error, script })
        });
        // Text with an error blocks every other edit, so its editor must be in sight.
        if let Some(Draft { script, .. }) = &draft {
            view.card = if script.is_some() { Card::Equations } else { Card::Text };
            let is_owner = |name: &String| script.as_ref().is_some_and(|script| script.controller == *name);
            selected = scene.setup.controllers.iter().position(|it| is_owner(&it.name)).unwrap_or(selected);
        }
        let study_run = self
            .study_run
            .as_ref()
            .and_then(|run| Some(OpenStudyRun { number: run.number, study: Arc::new(read(&run.study_text).ok()?) }));
        Ok(Work { scene, draft, study_run, view, selected, future_hidden: self.future_hidden })
    }
}

impl Lab {
    pub fn work(&self) -> Work {
        Work {
            scene: self.document.scene.clone(),
            draft: self.document.draft.clone(),
            study_run: self.study.open_study_run.clone(),
            view: self.view.settings.clone(),
            selected: self.selected_in(&self.document.scene.setup),
            future_hidden: self.playback.future_hidden,
        }
    }

    /// Puts the scene, the typed text and the open run of `work` on screen.
    pub(super) fn restore_content(&mut self, work: &Work, keep_previous: bool) {
        let old = std::mem::replace(&mut self.document.scene, work.scene.clone());
        self.document.draft.clone_from(&work.draft);
        self.study.open_study_run.clone_from(&work.study_run);
        if old.file.text != work.scene.file.text {
            self.on_scene_changed(&old, keep_previous);
        }
    }

    /// Puts the whole of `work` on screen.
    pub(super) fn restore_work(&mut self, work: Work) {
        self.restore_content(&work, false);
        self.view.settings = work.view;
        self.selected = work.selected;
        self.playback.future_hidden = work.future_hidden;
    }
}
