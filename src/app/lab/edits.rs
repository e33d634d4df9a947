//! Scene edits. Every change made in the window edits the scene's text, and the scene is then re-run.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::document::{Draft, TypedScript};
use super::{Lab, LabError};
use crate::app::models::Hull;
use crate::attitude::Vector;
use crate::quantity::{Key, KeySegment, Unit, round_significant};
use crate::scene::{Diagnostic, EditError, Editor, Role, Scene, SceneError, Setting, Setup, Slider, Value};

/// The smallest kick, as a fraction of the one for a controller that knows the inertia.
const MIN_KICK_SCALE: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditMode {
    /// Changes apply from t = 0.
    FromStart,
    /// Changes become events at the playhead.
    FromNow,
}

/// When a change takes effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EditTime {
    Start,
    /// In the event at this simulation step.
    Step(u64),
}

/// What an edit has removed, among the things that can go as a side effect, out of the user's sight.
fn removed_entry(old: &Scene, new: &Scene) -> Option<&'static str> {
    let counts = |scene: &Scene| {
        [
            (scene.events.len(), "an event off the timeline"),
            (scene.varied.len(), "a varied key out of the study"),
            (scene.goals.len(), "a goal out of the scene"),
        ]
    };
    counts(old).into_iter().zip(counts(new)).find(|(old, new)| new.0 < old.0).map(|((_, words), _)| words)
}

fn defines_metric(setting: &Setting) -> bool {
    setting.is(KeySegment::Of) || setting.is(KeySegment::Statistic)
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

    /// The slider for `setting`, if it has one. Its range comes from the key's first value.
    pub fn slider<'a>(&self, setting: &'a Setting) -> Option<Slider<'a>> {
        let first = self.runs.param_origins.get(&setting.key()).unwrap_or(&self.document.first_opened.setup);
        Slider::new(setting, first, self.document.scene.timing.step)
    }

    /// Notes the script params that an edit has added, or has replaced along with their script. They have no typical
    /// value, so their sliders are centred on these.
    fn note_new_params(&mut self, old: &Setup) {
        let new = &self.document.scene.setup;
        let origins = &mut self.runs.param_origins;
        origins.retain(|key, _| new.setting(key).is_some());
        for controller in new.controllers.iter().filter(|controller| controller.script().is_some()) {
            let has_same_script =
                old.controllers.iter().any(|it| it.name == controller.name && it.script() == controller.script());
            let is_new = |param: &&Setting| {
                let before = old.setting(&param.key());
                before.is_none_or(|before| !has_same_script && before.scalar_value() != param.scalar_value())
            };
            let params = new.settings.iter().filter(|it| it.param.unit == Unit::ANY && controller.owns(&it.table));
            origins.extend(params.filter(is_new).map(|param| (param.key(), new.clone())));
        }
    }

    /// When a change to `key` takes effect, in the current edit mode.
    pub fn edit_time(&self, key: &Key) -> EditTime {
        match self.mode {
            EditMode::FromNow if Role::of(key).is_none_or(Role::is_simulated) => {
                EditTime::Step(self.step_at_playhead())
            }
            _ => EditTime::Start,
        }
    }

    /// Whether `key` can be changed at that time. Some keys cannot be changed by an event.
    pub fn can_change(&self, key: &Key, at: EditTime) -> bool {
        at == EditTime::Start || self.document.scene.setup.can_change_during_run(key)
    }

    /// Applies an edit, and returns whether it was made. One that would break the scene is refused with a notice.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Editor, &Scene) -> Result<T, EditError>) -> bool {
        let old = self.document.scene.clone();
        let result = self.document.check_no_draft().and_then(|()| self.try_edit(change));
        if let Some(removed) = removed_entry(&old, &self.document.scene) {
            self.notify(format!("That took {removed}. Undo brings it back."));
        }
        self.notify_if_failed("changed", result)
    }

    fn try_edit<T>(
        &mut self,
        change: impl FnOnce(&mut Editor, &Scene) -> Result<T, EditError>,
    ) -> Result<(), LabError> {
        let scene = self.document.scene.clone();
        let mut editor = scene.file.editor()?;
        change(&mut editor, &scene)?;
        self.check_edit_counts(&editor)?;
        Ok(self.replace_text(editor.text()).map_err(EditError::from)?)
    }

    /// Replaces the scene's text. Invalid text is kept as a draft, and the last good run stays on screen.
    pub fn set_typed_text(&mut self, text: String) {
        let is_assignment = self.assignment_session().is_some();
        let file = self.document.file().with_text(text.clone());
        let editor = is_assignment.then(|| file.editor().ok()).flatten();
        let counts = editor.map_or(Ok(()), |editor| self.check_edit_counts(&editor));
        let counts = counts.map_err(|reason| Diagnostic::new(reason).in_source(file.name));
        let error = counts.and_then(|()| self.replace_text(text.clone())).err();
        self.document.draft = error.map(|error| Draft { text, error, script: None });
        self.document.is_scratch = is_assignment;
    }

    /// Replaces the selected controller's script. A script with an error is kept as a draft.
    pub fn set_typed_script(&mut self, source: String) {
        let scene = self.document.scene.clone();
        let controller = &scene.setup.controllers[self.selected_in(&scene.setup)];
        let is_other_text = |draft: &Draft| draft.script.as_ref().is_none_or(|it| it.controller != controller.name);
        if controller.script().is_none() || self.document.draft.as_ref().is_some_and(is_other_text) {
            return;
        }
        let Ok(mut editor) = self.document.file().editor() else { return };
        self.notify_if_failed("changed", editor.write_script(&controller.table(), &source));
        let is_saved_with_lesson = self.save_lesson_script(&source);
        self.set_typed_text(editor.text());
        self.document.is_scratch |= is_saved_with_lesson;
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
            self.document.replace(text)?;
            let is_same_drag = std::mem::replace(&mut self.in_gesture, true);
            self.carry_edit_to_study(&old);
            self.on_scene_changed(&old, !is_same_drag);
        }
        Ok(())
    }

    /// Sets a scene key, from the start or in an event.
    pub fn set(&mut self, setting: &Setting, value: &Value, at: EditTime) {
        if let Some(demonstration) = &mut self.films.demonstration {
            demonstration.moved_slider = (at == EditTime::Start).then(|| setting.key());
        }
        if self.shows_poles() && setting.scalar_value().is_some() && !setting.table.is_in(Key::GOALS) {
            self.view.settings.locus = setting.key();
        }
        self.edit(|editor, scene| match (at, value) {
            (EditTime::Step(step), _) => editor.write_in_event(scene, step, setting, value),
            (EditTime::Start, Value::Axes { .. }) => editor.write_axes(&scene.setup, setting, value),
            (EditTime::Start, Value::Text(name)) if setting.is(KeySegment::Name) => {
                editor.rename_entry(&scene.setup, &setting.table, name.trim())
            }
            (EditTime::Start, _) if defines_metric(setting) => editor.redefine_metric(scene, setting, value),
            (EditTime::Start, _) => {
                editor.write(setting, value).and_then(|()| scene.refit_duration_to_file(editor, setting))
            }
        });
    }

    /// The value that resetting `setting` restores: the one that it was opened with or, for an event, the one at t = 0.
    /// `None` if the key is new since then, and so has no first value.
    pub fn original_value(&self, setting: &Setting, at: EditTime) -> Option<Value> {
        let current = &self.document.scene;
        let first = if at == EditTime::Start { &self.document.as_opened } else { current };
        let key = setting.key();
        let original = first.setup.setting_or_stand_in(&key).filter(|it| it.value != Value::Formulas(Vec::new()))?;
        // Entries that have only numbers are renumbered when one is added or removed.
        let entry_count = |setup: &Setup| {
            let siblings = setup.settings.iter().filter(|it| it.table.parent() == setting.table.parent());
            siblings.map(|it| &it.table).collect::<BTreeSet<_>>().len()
        };
        let is_numbered = setting.table.last().parse::<usize>().is_ok();
        let is_renumbered =
            is_numbered && !key.is_in(Key::DISTURBANCES) && entry_count(&first.setup) != entry_count(&current.setup);
        let law_of =
            |setup: &Setup| setup.controllers.iter().find(|it| it.owns(&setting.table)).map(|it| it.law.kind());
        (!is_renumbered && law_of(&first.setup) == law_of(&current.setup)).then(|| original.value.clone())
    }

    /// Restores a key to its [`Self::original_value`].
    pub fn reset(&mut self, setting: &Setting, at: EditTime) {
        let Some(original) = self.original_value(setting, at) else { return };
        let opened = self.document.as_opened.clone();
        // A script's parameter has no default to fall back on, and a metric may need other keys, so these are written.
        if at == EditTime::Start && setting.param.unit != Unit::ANY && !defines_metric(setting) {
            self.edit(|editor, _| editor.restore_with_displaced(&setting.key(), &opened.file.editor()?));
        } else {
            self.set(setting, &original, at);
        }
    }

    /// Restores the scene and its view as they were opened or last saved. This is an edit, so it can be undone.
    pub fn reset_all(&mut self) {
        let opened = self.document.as_opened.clone();
        self.document.draft = None;
        self.study.open_study_run = None;
        let result = self.replace_text(opened.file.text.clone());
        self.notify_if_failed("reset", result);
        self.view.reset(&opened.view);
        self.mode = EditMode::FromStart;
        self.playback.restart();
    }

    /// Adds an angular impulse at the playhead, about all three axes, sized so that the controller can recover from it.
    pub fn kick(&mut self) {
        let step = self.step_at_playhead();
        let scales = self.document.scene.setup.scales;
        let inertia = self.document.scene.setup_at(self.playback.time).body.at(self.playback.time).inertia;
        // A controller that underestimates the inertia has that much less torque to recover with.
        let assumed = self.selected_controller().assumed_inertia;
        let scale = (assumed.trace() / inertia.trace()).clamp(MIN_KICK_SCALE, 1.0);
        let impulse = inertia * Vector::new(0.6, -0.5, 0.4) * scales.bandwidth * scale;
        self.edit(|editor, scene| editor.add_kick_event(scene, step, impulse.map(|axis| round_significant(axis, 2))));
    }

    /// Re-runs the scene after an edit. With `keep_previous`, the replaced run stays on the plots, dashed.
    pub(super) fn on_scene_changed(&mut self, old: &Scene, keep_previous: bool) {
        let new = self.document.scene.clone();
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
        self.note_new_params(&old.setup);
        self.check_assignment();
        // Only the first edit of a drag keeps the previous run.
        if self.in_gesture && !keep_previous && !self.view.is_filmed {
            self.runs.continue_drag(new);
        } else {
            self.runs.start(new, keep_previous);
        }
    }
}
