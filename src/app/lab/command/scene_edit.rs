//! Edits of a scene's structure: adding, removing, renaming and switching its tables.

use toml_edit::{InlineTable, Table};

use crate::app::lab::{EditTime, Lab};
use crate::control::LawKind;
use crate::control::script::examples::Example;
use crate::devices::{ActuatorKind, PartKind};
use crate::guidance::{Mode, ModeCondition};
use crate::plant::Direction;
use crate::plant::sensors::SensorKind;
use crate::quantity::{Choice, Key, KeySegment, round_significant};
use crate::scene::{CapturedMass, Card, DisturbanceKind, EditError, Editor, Metric, Scene, Setting, Value};

/// Kinds of reference whose `attitude` is relative to the inertial frame, so that switching among them keeps it.
const INERTIAL_REFERENCE_KINDS: [&str; 5] = ["fixed", "spin", "coning", "waypoints", "optimal"];

/// An edit other than setting one key's value. Controllers are given by index.
#[derive(Clone)]
#[cfg_attr(test, derive(strum::EnumDiscriminants), strum_discriminants(name(SceneEditKind), derive(strum::EnumIter)))]
pub enum SceneEdit {
    AddController(LawKind),
    DuplicateController(usize),
    RenameController(usize, String),
    SwitchLaw(usize, LawKind),
    RemoveController(usize),
    /// Replaces the selected controller's script.
    UseExampleScript(&'static Example),
    /// Adds an empty table, or one of the given `kind`.
    AddTable(Key, Option<&'static str>),
    /// Removes a table or a list entry, and every change that events make to it.
    Remove(Key),
    /// Changes a table's `kind` setting to the choice with this index. Each kind takes different keys.
    SwitchKind(Setting, usize, EditTime),
    /// Sets a key to a word or a number, written as `--set` takes it.
    Assign(Key, String),
    TogglePin(Key),
    AddPart(PartKind),
    /// Removes the wheel or the thruster that has this index in a device's list of axes.
    RemoveUnit(Setting, usize),
    /// Adds a sensor of this direction, or a star tracker.
    AddSensor(SensorKind, Option<Direction>),
    AddDisturbance(DisturbanceKind),
    AddOrbit,
    AddGroundTarget,
    AddOrbitingTarget,
    AddKeepOut,
    AddWaypoint(Key),
    /// Adds a mode to this reference, after its last.
    AddMode(Key, Box<Mode>),
    SetModeCondition(Box<Mode>, ModeCondition),
    /// Adds a goal for the selected controller.
    AddGoal(Metric),
    AddMetric,
    /// Adds an entry with default values to this list.
    AddEntry(Key),
    /// Gives the mode with this key a condition on which it is left.
    AddModeExit(Key),
    /// Gives the mode with this key the control law of this name.
    SetModeLaw(Key, &'static str),
    /// Adds this `[[vary]]` table.
    AddVariation(Table),
    /// Adds an event at the playhead.
    CaptureLoad(CapturedMass),
    MoveEvent {
        entry: usize,
        step: u64,
    },
    /// Stores the current camera at the playhead.
    AddKeyframe,
    /// Keeps the scene as it stands as a `[[baseline]]`, to compare later runs with.
    KeepBaseline,
    AddCaption,
    SetCaption(usize, String),
}

impl Lab {
    pub(super) fn edit_scene(&mut self, edit: SceneEdit) {
        let setup = self.document.scene.setup.clone();
        let selected = self.selected_in(&setup);
        let text = self.document.file().editor().map_err(EditError::from).and_then(|mut editor| {
            self.write_edit(&mut editor, &edit)?;
            Ok(editor)
        });
        if !self.edit(|editor, _| text.map(|edited| *editor = edited)) {
            return;
        }
        match edit {
            SceneEdit::AddController(_) | SceneEdit::DuplicateController(_) => self.select(setup.controllers.len()),
            SceneEdit::SwitchLaw(index, _) => self.select(index),
            SceneEdit::RemoveController(index) => self.select(selected - usize::from(selected > index)),
            _ => {}
        }
        let has_new_law = matches!(edit, SceneEdit::AddController(_) | SceneEdit::SwitchLaw(..));
        if has_new_law && self.selected_controller().script().is_some() {
            self.view.settings.card = Card::Equations;
        }
    }

    fn write_edit(&self, editor: &mut Editor, edit: &SceneEdit) -> Result<(), EditError> {
        let scene = &*self.document.scene;
        let setup = &*scene.setup;
        let controller = |index: &usize| &setup.controllers[(*index).min(setup.controllers.len() - 1)];
        let step = self.step_at_playhead();
        match edit {
            SceneEdit::AddController(law) => editor.add_controller(setup, *law),
            SceneEdit::DuplicateController(index) => editor.duplicate_controller(controller(index)).map(drop),
            SceneEdit::RenameController(index, name) => editor.rename_controller(controller(index), name.trim()),
            SceneEdit::SwitchLaw(index, law) => editor.switch_law(setup, controller(index), *law),
            SceneEdit::RemoveController(index) => {
                editor.remove_controller(setup, (*index).min(setup.controllers.len() - 1))
            }
            SceneEdit::UseExampleScript(example) => {
                let selected = self.selected_controller();
                editor.use_example_script(&selected.table(), example, &selected.scales)
            }
            SceneEdit::AddTable(table, None) => editor.set(table, InlineTable::new()).map(drop),
            SceneEdit::AddTable(table, Some(kind)) => editor.set(&table.child(KeySegment::Kind), *kind).map(drop),
            SceneEdit::Remove(table) => {
                editor.remove_table(table);
                Ok(())
            }
            SceneEdit::SwitchKind(kind, index, at) => switch_kind(editor, scene, kind, *index, *at),
            SceneEdit::Assign(key, value) => editor.assign(&format!("{key}={value}")).map(drop),
            SceneEdit::TogglePin(key) => {
                let mut pinned = scene.view.pinned.clone();
                if pinned.extract_if(.., |known| known == key).count() == 0 {
                    pinned.push(key.clone());
                }
                editor.set(Key::PINNED, pinned.iter().map(Key::to_string).collect::<toml_edit::Array>()).map(drop)
            }
            SceneEdit::AddPart(kind) => editor.add_part(setup, *kind),
            SceneEdit::RemoveUnit(axes, index) => editor.remove_unit(setup, axes, *index),
            SceneEdit::AddSensor(kind, direction) => editor.add_sensor(setup, *kind, direction.as_ref()),
            SceneEdit::AddDisturbance(kind) => editor.add_disturbance(*kind),
            SceneEdit::AddOrbit => editor.add_orbit(),
            SceneEdit::AddGroundTarget => editor.add_ground_target(setup, scene.timing.duration()),
            SceneEdit::AddOrbitingTarget => editor.add_orbiting_target(setup),
            SceneEdit::AddKeepOut => editor.add_keep_out(),
            SceneEdit::AddWaypoint(list) => editor.add_waypoint(list),
            SceneEdit::AddMode(reference, last) => editor.add_mode(setup, reference, last),
            SceneEdit::SetModeCondition(mode, condition) => editor.set_mode_condition(mode, condition),
            SceneEdit::AddGoal(metric) => self.write_goal(editor, *metric),
            SceneEdit::AddEntry(list) => editor.push(list, Table::new()).map(drop),
            SceneEdit::AddMetric => editor.add_metric(),
            SceneEdit::AddModeExit(mode) => editor.add_mode_exit(mode, scene.timing.duration()),
            SceneEdit::SetModeLaw(mode, law) => editor.set_mode_law(mode, law),
            SceneEdit::AddVariation(table) => editor.push(Key::VARIED, table.clone()).map(drop),
            SceneEdit::CaptureLoad(load) => editor.add_capture_event(scene, step, load),
            SceneEdit::MoveEvent { entry, step } => editor.move_event(scene, *entry, *step),
            SceneEdit::AddKeyframe => editor.set_keyframe(scene, step, self.camera_pose()),
            SceneEdit::KeepBaseline => editor.keep_baseline(scene),
            SceneEdit::AddCaption => editor.add_caption(scene, step, "Write your caption here").map(drop),
            SceneEdit::SetCaption(index, text) => {
                editor.set(&Key::CAPTIONS.entry(index).child(KeySegment::Text), text).map(drop)
            }
        }
    }

    /// Adds a goal whose limit is a customary margin, or the current run's value.
    fn write_goal(&self, editor: &mut Editor, metric: Metric) -> Result<(), EditError> {
        let scene = &self.document.scene;
        let score = self.runs.shown.scores.get(self.selected_in(&scene.setup));
        let now = score.and_then(|score| score.metric(metric)).filter(|now| *now > 0.0 && !self.playback.future_hidden);
        let controller = self.selected_controller();
        let limit = match metric {
            Metric::PhaseMargin => 45f64.to_radians(),
            Metric::GainMargin => 6.0,
            Metric::DelayMargin => 2.0 * controller.scales.period,
            Metric::SettlingTime => now.unwrap_or(0.5 * scene.timing.duration()),
            _ => now.unwrap_or(1.0),
        };
        let owner = [("controller", &controller.name)].into_iter().filter(|_| scene.setup.controllers.len() > 1);
        let table = Key::GOALS.entry(editor.push(Key::GOALS, Table::from_iter(owner))?);
        let per_si = metric.param().unit.display_unit().per_si;
        let setting = Setting { table, param: metric.param(), value: Value::Any, typical: limit, is_stated: false };
        editor.write(&setting, &Value::Number(round_significant(limit * per_si, 2) / per_si))
    }
}

fn switch_kind(editor: &mut Editor, scene: &Scene, kind: &Setting, new: usize, at: EditTime) -> Result<(), EditError> {
    let Value::Choice { names, index: old } = kind.value else { return Ok(()) };
    let (table, chosen) = (&kind.table, names[new]);
    match at {
        // An event would replace the mode's whole table, with its name and its conditions.
        EditTime::Step(_) if scene.setup.is_mode(table) => Err(EditError::ModeKindInEvent),
        EditTime::Step(step) => {
            editor.set_in_event(scene, step, table, InlineTable::from_iter([("kind", chosen)]).into())
        }
        EditTime::Start if table.ends_in(KeySegment::Actuator) => {
            editor.switch_actuator(&scene.setup, table, ActuatorKind::ALL[old], ActuatorKind::ALL[new])
        }
        EditTime::Start => {
            let keeps_attitude = [chosen, names[old]].iter().all(|kind| INERTIAL_REFERENCE_KINDS.contains(kind));
            let mut kept = scene.setup.common_keys(table);
            kept.push(KeySegment::Control.name());
            kept.extend(keeps_attitude.then_some(KeySegment::Attitude.name()));
            editor.switch_kind(table, chosen, &kept)?;
            if chosen == "modes" { editor.add_first_modes(&scene.setup, table) } else { Ok(()) }
        }
    }
}
