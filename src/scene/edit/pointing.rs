//! Edits of the orbit, targets, pointing modes and sensors that must change several keys at once.

use toml_edit::{InlineTable, Item, Table, Value as Toml};

use super::lists::strip_table;
use super::{EditError, Editor};
use crate::guidance::{Mode, ModeCondition};
use crate::plant::Direction;
use crate::plant::sensors::SensorKind;
use crate::quantity::{Choice, round_significant};
use crate::scene::{Setting, Setup, Value};

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Editor {
    /// Adds a low orbit, inclined so that the geomagnetic field rotates about the spacecraft.
    pub fn add_orbit(&mut self) -> Result<(), EditError> {
        self.set("orbit.altitude", "400 km")?;
        self.set("orbit.inclination", "51.6 deg").map(drop)
    }

    /// Adds a ground target that the spacecraft passes over early in the run.
    pub fn add_ground_target(&mut self, setup: &Setup, duration: f64) -> Result<(), EditError> {
        let orbit = setup.environment_model.orbit.ok_or(EditError::NoOrbit)?;
        let environment = setup.environment_model.at(0.25 * duration.min(orbit.period()));
        let orbit_state = environment.orbit_state.ok_or(EditError::NoOrbit)?;
        let zenith = orbit_state.inertial_from_planet().inverse_transform_vector(&-orbit_state.nadir());
        let [latitude, longitude] = [zenith.z.asin(), zenith.y.atan2(zenith.x)]
            .map(|angle| format!("{} deg", angle.to_degrees().round() + 0.0));
        let name = self.unused_name("target", "station");
        self.push("target", Table::from_iter([("name", name), ("latitude", latitude), ("longitude", longitude)]))
            .map(drop)
    }

    pub fn add_orbiting_target(&mut self, setup: &Setup) -> Result<(), EditError> {
        let size =
            round_significant(2e-3 * setup.environment_model.orbit.ok_or(EditError::NoOrbit)?.semi_major_axis(), 2);
        let orbit = InlineTable::from_iter([("semi_major_axis", format!("{size} km"))]);
        let name = Toml::from(self.unused_name("target", "relay"));
        self.push("target", Table::from_iter([("name", name), ("orbit", orbit.into())])).map(drop)
    }

    pub fn add_keep_out(&mut self) -> Result<(), EditError> {
        let name = Toml::from(self.unused_name("keep_out", "Sun"));
        let direction = toml_edit::Array::from_iter([0, 1, 0]);
        self.push("keep_out", Table::from_iter([("name", name), ("direction", direction.into())])).map(drop)
    }

    /// Adds a waypoint a quarter turn in yaw from the last.
    pub fn add_waypoint(&mut self, list: &str) -> Result<(), EditError> {
        let yaw = (self.count(list) as i64 + 1) % 4 * 90;
        let euler =
            InlineTable::from_iter([("sequence", Toml::from("321")), ("yaw", yaw.into()), ("unit", "deg".into())]);
        self.push(list, Table::from_iter([("attitude", InlineTable::from_iter([("euler", euler)]))])).map(drop)
    }

    /// Renames an entry of a list. Events, studies, pinned keys and the values that name it are updated.
    pub fn rename_entry(&mut self, setup: &Setup, table: &str, name: &str) -> Result<(), EditError> {
        let old = setup.setting(&format!("{table}.name")).map(|it| &it.value);
        let old = old.and_then(|old| if let Value::Text(old) = old { Some(old.as_str()) } else { None });
        let Some((old, list)) = old.and_then(|old| Some((old, table.strip_suffix(old)?.strip_suffix('.')?))) else {
            return self.set_entry_name(table, name);
        };
        if name != old && self.entry_names(list).iter().any(|taken| taken == name) {
            return Err(EditError::NameTaken(name.to_owned()));
        }
        self.set_entry_name(table, name)?;
        self.rewrite_references(|key| {
            Some(strip_table(key, table).map_or(key.to_owned(), |rest| format!("{list}.{name}.{rest}")))
        });
        // A metric stays with a mode of another controller that keeps the old name.
        let is_namesake = |it: &Setting| it.table != table && it.table.ends_with(&format!(".mode.{old}"));
        let takes_metrics = setup.is_mode(table) && !setup.settings.iter().any(is_namesake);
        for metric in (0..self.count("metric")).filter(|_| takes_metrics) {
            let key = format!("metric.{metric}.mode");
            if self.get(&key).and_then(Item::as_str) == Some(old) {
                self.set(&key, name)?;
            }
        }
        Ok(())
    }

    /// Gives default modes to a reference that has none: Sun pointing when sunlit, and nadir pointing in eclipse.
    pub fn add_first_modes(&mut self, setup: &Setup, reference: &str) -> Result<(), EditError> {
        let list = format!("{reference}.mode");
        let power = [("name", "power"), ("kind", "align"), ("when", "sunlit")];
        if setup.environment_model.orbit.is_none() {
            return self.push(&list, Table::from_iter(power[..2].iter().copied())).map(drop);
        }
        self.push(&list, Table::from_iter(power))?;
        self.push(&list, Table::from_iter([("name", "nadir"), ("kind", "lvlh")])).map(drop)
    }

    /// Appends a pointing mode. In orbit, an unconditional `last` mode gets a condition, so the new one is reachable.
    pub fn add_mode(&mut self, setup: &Setup, reference: &str, last: &Mode) -> Result<(), EditError> {
        if last.when == ModeCondition::Always && setup.environment_model.orbit.is_some() {
            self.set_mode_condition(last, &ModeCondition::DaySide)?;
        }
        let list = format!("{reference}.mode");
        let name = self.unused_name(&list, "hold");
        self.push(&list, Table::from_iter([("name", name)])).map(drop)
    }

    /// Has a mode left after a fifth of the run.
    pub fn add_mode_exit(&mut self, mode: &str, duration: f64) -> Result<(), EditError> {
        self.set(&format!("{mode}.until"), InlineTable::from_iter([("after", round_significant(0.2 * duration, 2))]))
            .map(drop)
    }

    /// Gives a mode a control law of its own, with default gains.
    pub fn set_mode_law(&mut self, mode: &str, law: &str) -> Result<(), EditError> {
        let table = format!("{mode}.control");
        self.remove_table(&table);
        self.set(&table, InlineTable::from_iter([("law", law)])).map(drop)
    }

    pub fn set_mode_condition(&mut self, mode: &Mode, when: &ModeCondition) -> Result<(), EditError> {
        let key = format!("{}.when", mode.table);
        self.rewrite_references(|other| strip_table(other, &key).is_none().then(|| other.to_owned()));
        let value: Toml = match when {
            ModeCondition::Always => {
                self.remove(&key);
                return Ok(());
            }
            ModeCondition::Measured(_) => InlineTable::from_iter([("rate_above", "2 deg/s")]).into(),
            ModeCondition::Sunlit => "sunlit".into(),
            ModeCondition::DaySide => "day-side".into(),
            ModeCondition::Near(target, _) => InlineTable::from_iter([("near", &target.name)]).into(),
            ModeCondition::Visible(target) => InlineTable::from_iter([("visible", &target.name)]).into(),
        };
        self.set(&key, value).map(drop)
    }

    /// Adds a sensor, with the direction that it measures, if any. An MEKF is added too if the scene has no estimator.
    pub fn add_sensor(
        &mut self,
        setup: &Setup,
        kind: SensorKind,
        direction: Option<&Direction>,
    ) -> Result<(), EditError> {
        if !setup.has_estimator() {
            self.set("estimator.kind", "mekf")?;
        }
        let table = format!("sensors.{}", kind.name());
        let Some(word) = direction.map(Direction::name) else {
            return self.set(&format!("{table}.noise"), kind.info().example_noise.unwrap_or_default()).map(drop);
        };
        let mut entry = Table::from_iter([("at", word)]);
        let name = self.unused_name(&table, word);
        if name != word {
            entry.insert("name", name.into());
        }
        self.push(&table, entry).map(drop)
    }
}
