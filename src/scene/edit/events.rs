//! Edits that take effect from a given time. They are written as events, so the run before them stays as it was.

use toml_edit::{InlineTable, Item, Table, Value as Toml};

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
        let formatted = formatting::to_toml(value, setting.param.unit, self.get(&key)).unwrap_or(NO_LIMIT.into());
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

    /// Renames each key that an event sets or the view pins, or drops it if `new_key` gives `None`.
    /// The keys of `[[vary]]` are treated likewise. An event that is left empty is removed.
    pub(super) fn rewrite_references(&mut self, new_key: impl Fn(&str) -> Option<String>) {
        for entry in (0..self.count("event")).rev() {
            let toml_path = TomlPath::default().key("event").entry(entry);
            let Some(set) = toml_path.key("set").find(self.root()).and_then(Item::as_table_like) else { continue };
            let join = |path: Vec<&toml_edit::Key>| path.iter().map(|key| key.get()).collect::<Vec<_>>().join(".");
            let old: Vec<_> = set.get_values().into_iter().map(|(path, value)| (join(path), value.clone())).collect();
            if old.iter().all(|(key, _)| new_key(key).as_ref() == Some(key)) {
                continue;
            }
            let mut new: InlineTable =
                old.into_iter().filter_map(|(key, value)| Some((new_key(&key)?, value))).collect();
            new.fmt();
            if new.is_empty() && ["kick", "capture"].iter().all(|key| toml_path.key(key).find(self.root()).is_none()) {
                self.remove_at(&toml_path);
            } else if let Some(slot) = self.item_or_insert(&toml_path.key("set")) {
                replace(slot, new.into());
            }
        }
        for entry in (0..self.count("vary")).rev() {
            let toml_path = TomlPath::default().key("vary").entry(entry);
            let Some(old) = toml_path.key("key").find(self.root()).and_then(Item::as_str).map(str::to_owned) else {
                continue;
            };
            match new_key(&old) {
                None => self.remove_at(&toml_path),
                Some(new) if new != old => self
                    .item_or_insert(&toml_path.key("key"))
                    .into_iter()
                    .for_each(|slot| replace(slot, new.as_str().into())),
                Some(_) => {}
            }
        }
        let pinned = TomlPath::default().key("view").key("pinned");
        let Some(old) = pinned.find(self.root()).and_then(Item::as_array) else { return };
        let new: toml_edit::Array = old.iter().filter_map(|key| new_key(key.as_str()?)).collect();
        if let Some(slot) = self.item_or_insert(&pinned) {
            replace(slot, new.into());
        }
    }
}

/// The simulation time of `step`, as a TOML string such as "12.5 s".
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub(super) fn seconds(scene: &Scene, step: u64) -> Toml {
    format!("{} s", crate::quantity::round_significant(scene.timing.time(step), 15)).into()
}
