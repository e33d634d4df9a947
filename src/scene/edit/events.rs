//! Edits that take effect from a given time. They are written as events, so the run before them stays as it was.

use toml_edit::{InlineTable, Table, Value as Toml};

use super::{EditError, Editor, formatting, replace};
use crate::attitude::Vector;
use crate::quantity::Unit;
use crate::scene::key::TomlPath;
use crate::scene::{CapturedMass, Scene, Setting, Value};

/// The value that stands for "no limit" in an event, which cannot remove a key.
const NO_LIMIT: f64 = 1e30;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Editor {
    /// Writes a value as an event at `step`. `scene` must be the scene that this editor's text describes.
    pub fn write_in_event(
        &mut self,
        scene: &Scene,
        step: u64,
        setting: &Setting,
        value: &Value,
    ) -> Result<(), EditError> {
        let key = setting.key();
        let formatted = formatting::to_toml(value, setting.param.unit, self.get(&key))
            .or(setting.param.is_upper_limit.then(|| NO_LIMIT.into()))
            .ok_or(EditError::RemovalInEvent(setting.param.name))?;
        self.set_in_event(scene, step, &key, formatted)
    }

    /// Sets a key at `step`, in the event that already sets keys there if there is one.
    pub fn set_in_event(&mut self, scene: &Scene, step: u64, key: &str, value: Toml) -> Result<(), EditError> {
        let entry = match scene.events.iter().rfind(|event| event.step == step && !event.keys.is_empty()) {
            Some(event) => event.entry,
            None => self.push_event(scene, step, "set", InlineTable::new().into())?,
        };
        let toml_path = TomlPath::default().key("event").entry(entry).key("set").key(key);
        replace(self.item_or_insert(&toml_path).ok_or(EditError::EventWithoutTable)?, value);
        Ok(())
    }

    /// Adds an event that applies an angular impulse at `step`, in body axes, N m s.
    pub fn add_kick_event(&mut self, scene: &Scene, step: u64, impulse: Vector) -> Result<(), EditError> {
        let formatted =
            formatting::to_toml(&Value::Vector(impulse), Unit::MOMENTUM, None).ok_or(EditError::KickWithoutImpulse)?;
        self.push_event(scene, step, "kick", formatted).map(drop)
    }

    /// Adds an event that attaches a point mass to the spacecraft at `step`.
    pub fn add_capture_event(&mut self, scene: &Scene, step: u64, load: &CapturedMass) -> Result<(), EditError> {
        let position = formatting::to_toml(&Value::Vector(load.position), Unit::METRE, None)
            .ok_or(EditError::LoadWithoutPosition)?;
        let capture = InlineTable::from_iter([("mass", load.mass.into()), ("position", position)]);
        self.push_event(scene, step, "capture", capture.into()).map(drop)
    }

    pub fn move_event(&mut self, scene: &Scene, entry: usize, step: u64) -> Result<(), EditError> {
        self.set(&format!("event.{entry}.at"), seconds(scene, step)).map(drop)
    }

    fn push_event(&mut self, scene: &Scene, step: u64, key: &str, value: Toml) -> Result<usize, EditError> {
        self.push("event", Table::from_iter([("at", seconds(scene, step)), (key, value)]))
    }
}

/// The simulation time of `step`, as a TOML string such as "12.5 s".
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(super) fn seconds(scene: &Scene, step: u64) -> Toml {
    format!("{} s", crate::quantity::round_significant(scene.timing.time(step), 15)).into()
}
