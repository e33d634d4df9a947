//! Scene edits. Every change made in the window edits the scene's text, and the scene is then re-run.

use std::sync::Arc;

use super::Lab;
use super::document::{Draft, TypedScript};
use crate::app::models::Hull;
use crate::attitude::Vector;
use crate::quantity::{Key, KeySegment, round_significant};
use crate::scene::{
    Controller, EditError, Editor, Scene, SceneError, Setting, Setup, Slider, Value, can_change_during_run,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditMode {
    /// Changes apply from t = 0.
    FromStart,
    /// Changes become events at the playhead.
    FromNow,
}

impl Lab {
    /// The first simulation step at or after the playhead.
    pub fn step_at_playhead(&self) -> u64 {
        let timing = &self.document.scene.timing;
        timing.step_at(self.playback.time).min(timing.steps)
    }

    /// The setup that the controls show and edit: the initial one, or the one in force at the playhead.
    pub fn edited_setup(&self) -> Arc<Setup> {
        let scene = &self.document.scene;
        match self.mode {
            EditMode::FromStart => scene.setup.clone(),
            EditMode::FromNow => scene.setup_at(scene.timing.time(self.step_at_playhead())).clone(),
        }
    }

    /// The slider for `setting`, if it has one. Its range comes from the scene as it was opened.
    pub fn slider<'a>(&self, setting: &'a Setting) -> Option<Slider<'a>> {
        Slider::new(setting, &self.document.as_opened.setup, self.document.scene.timing.step)
    }

    /// Whether `key` can be edited in the current edit mode. Some keys cannot be changed by an event.
    pub fn can_change(&self, key: &Key) -> bool {
        let is_fixed = || self.document.scene.setup.setting(key).is_some_and(|setting| setting.param.is_fixed);
        self.mode == EditMode::FromStart || can_change_during_run(key) && !is_fixed()
    }

    /// Runs `controls` so that their changes apply from the start, whatever the edit mode.
    pub fn editing_from_start(&mut self, controls: impl FnOnce(&mut Self)) {
        let mode = std::mem::replace(&mut self.mode, EditMode::FromStart);
        controls(self);
        self.mode = mode;
    }

    /// Runs `controls` so that their changes go into the event at `time`, wherever the playhead is.
    pub fn editing_event_at(&mut self, time: f64, controls: impl FnOnce(&mut Self)) {
        let before = (self.mode, self.playback.time);
        self.mode = EditMode::FromNow;
        self.playback.time = time;
        controls(self);
        (self.mode, self.playback.time) = before;
    }

    /// Ends the current drag or key press, so that the next edit starts a new undo step.
    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
        self.autosave();
    }

    /// Applies an edit, and returns whether it was made. One that would break the scene is refused with a notice.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Editor, &Scene) -> Result<T, EditError>) -> bool {
        let events = self.document.scene.events.len();
        let result = self.document.check_no_draft().and_then(|()| Ok(self.try_edit(change)?));
        if self.document.scene.events.len() < events {
            self.notify("That took an event off the timeline. Undo brings it back.");
        }
        self.notify_if_failed("changed", result)
    }

    fn try_edit<T>(
        &mut self,
        change: impl FnOnce(&mut Editor, &Scene) -> Result<T, EditError>,
    ) -> Result<(), EditError> {
        let scene = self.document.scene.clone();
        let mut editor = scene.file.editor()?;
        change(&mut editor, &scene)?;
        Ok(self.replace_text(editor.text())?)
    }

    /// Removes a table or a list entry, and every change that events make to it.
    pub fn remove(&mut self, table: &Key) -> bool {
        self.edit(|editor, _| {
            editor.remove_table(table);
            Ok(())
        })
    }

    /// Replaces the scene's text. Invalid text is kept as a draft, and the last good run stays on screen.
    pub fn set_typed_text(&mut self, text: String) {
        self.document.draft = self.replace_text(text.clone()).err().map(|error| Draft { text, error, script: None });
        self.document.is_scratch = false;
    }

    /// Replaces a controller's script. A script with an error is kept as a draft.
    pub fn set_typed_script(&mut self, controller: &Controller, source: String) {
        let Ok(mut editor) = self.document.file().editor() else { return };
        self.notify_if_failed("changed", editor.write_script(&controller.table(), &source));
        let is_saved_with_lesson = self.save_lesson_script(&source);
        self.set_typed_text(editor.text());
        self.document.is_scratch = is_saved_with_lesson;
        if let Some(draft) = &mut self.document.draft {
            draft.script = Some(TypedScript { controller: controller.name.clone(), source });
        }
    }

    /// Replaces the whole text as one edit, and returns whether it was made.
    pub(super) fn replace_whole_text(&mut self, text: Result<String, SceneError>) -> bool {
        let result = self.document.check_no_draft().and_then(|()| Ok(self.replace_text(text?)?));
        self.notify_if_failed("changed", result)
    }

    pub(super) fn replace_text(&mut self, text: String) -> Result<(), SceneError> {
        if text != self.document.file().text {
            let old = self.document.scene.clone();
            let merge = self.in_gesture;
            self.document.replace(text, merge)?;
            self.in_gesture = true;
            self.on_scene_changed(&old, !merge);
        }
        Ok(())
    }

    /// Sets a scene key, from the start or as an event at the playhead, according to the edit mode.
    pub fn set(&mut self, setting: &Setting, value: &Value) {
        let mode = self.mode;
        let step = self.step_at_playhead();
        if self.shows_poles() && setting.scalar_value().is_some() && !setting.table.is_in(Key::GOALS) {
            self.view.settings.locus = setting.key();
        }
        self.edit(|editor, scene| match mode {
            EditMode::FromStart if matches!(value, Value::Axes { .. }) => {
                editor.write_axes(&scene.setup, setting, value)
            }
            EditMode::FromStart
                if setting.is(KeySegment::Name)
                    && let Value::Text(name) = value =>
            {
                editor.rename_entry(&scene.setup, &setting.table, name.trim())
            }
            EditMode::FromStart => {
                editor.write(setting, value).and_then(|()| scene.refit_duration_to_file(editor, setting))
            }
            EditMode::FromNow => editor.write_in_event(scene, step, setting, value),
        });
    }

    /// The value that resetting `key` restores, if it is known in advance.
    pub fn original_value(&self, key: &Key) -> Option<&Value> {
        let scene = if self.mode == EditMode::FromNow { &self.document.scene } else { &self.document.as_opened };
        scene.setup.setting(key).map(|setting| &setting.value)
    }

    /// Restores a key to its value in the scene as opened, or, in `EditMode::FromNow`, to its value at t = 0.
    pub fn reset(&mut self, setting: &Setting) {
        let key = setting.key();
        let opened = self.document.as_opened.clone();
        match self.original_value(&key).cloned() {
            Some(first) if self.mode == EditMode::FromNow => self.set(setting, &first),
            _ => {
                _ = self.edit(|editor, _| editor.restore(&key, &opened.file.editor()?));
            }
        }
    }

    /// Restores the scene and its view as they were opened. This is an edit, so it can be undone.
    pub fn reset_all(&mut self) {
        let opened = self.document.as_opened.clone();
        let result = self.document.check_no_draft().and_then(|()| Ok(self.replace_text(opened.file.text.clone())?));
        self.notify_if_failed("reset", result);
        self.view.reset(&opened.view);
        self.playback.restart();
    }

    pub fn undo(&mut self) {
        self.step_history(super::Document::undo);
    }

    pub fn redo(&mut self) {
        self.step_history(super::Document::redo);
    }

    fn step_history(&mut self, step: fn(&mut super::Document) -> Result<(), SceneError>) {
        let old = self.document.scene.clone();
        let result = self.document.check_no_draft().and_then(|()| Ok(step(&mut self.document)?));
        self.in_gesture = false;
        if !Arc::ptr_eq(&old, &self.document.scene) {
            self.on_scene_changed(&old, true);
        }
        self.notify_if_failed("changed", result);
    }

    /// Adds `key` to `view.pinned`, the scene's list of important sliders, or removes it.
    pub fn toggle_pin(&mut self, key: &Key) {
        let mut pinned = self.document.scene.view.pinned.clone();
        if pinned.extract_if(.., |known| known == key).count() == 0 {
            pinned.push(key.clone());
        }
        self.edit(|editor, _| editor.set(Key::PINNED, pinned.iter().map(Key::to_string).collect::<toml_edit::Array>()));
    }

    /// Adds an angular impulse at the playhead, about all three axes, sized to cause some tens of degrees of error.
    pub fn kick(&mut self) {
        let step = self.step_at_playhead();
        let scales = self.document.scene.setup.scales;
        let inertia = self.document.scene.setup_at(self.playback.time).body.at(self.playback.time).inertia;
        let impulse = inertia * Vector::new(0.6, -0.5, 0.4) * scales.bandwidth;
        self.edit(|editor, scene| editor.add_kick_event(scene, step, impulse.map(|axis| round_significant(axis, 2))));
    }

    /// Re-runs the scene after an edit. With `keep_previous`, the replaced run stays on the plots, dashed.
    pub(super) fn on_scene_changed(&mut self, old: &Scene, keep_previous: bool) {
        let new = self.document.scene.clone();
        // Back, Undo or Reset may have closed the Monte Carlo run that was open as the scene.
        self.study.open_study_run.take_if(|(_, text)| *text == new.file.text || !new.varied.is_empty());
        self.view.apply_changed_fields(&old.view, &new.view);
        if old.timing.duration() != new.timing.duration() {
            self.view.time_window = None;
        }
        self.notice.take_if(|notice| notice.is_error);
        self.files.referenced_file_error = None;
        if Hull::needs_rebuild(&old.setup, &new.setup) {
            self.load_hull();
        }
        // A search in progress was for the previous scene.
        if self.tuning.search.take().is_some() {
            self.notify("Tuning stopped, since the scene has changed.");
        }
        self.runs.start(new, keep_previous);
    }
}
