//! Edits of devices that must change several keys at once.

use toml_edit::{Array, Table};

use super::{EditError, Editor};
use crate::attitude::Vector;
use crate::devices::{ActuatorKind, PartKind};
use crate::quantity::{Choice, round_significant};
use crate::scene::{Setting, Setup, Value};

/// A change in the number of a device's units.
struct Resize {
    /// The index of a unit that is removed. Any others that do not fit are cut from the end.
    removed: Option<usize>,
    count: usize,
}

impl Resize {
    fn apply<T: Clone>(&self, entries: impl Iterator<Item = T>, new_entry: T) -> Vec<T> {
        let kept = entries.enumerate().filter(|(index, _)| Some(*index) != self.removed).map(|(_, entry)| entry);
        kept.chain(std::iter::repeat(new_entry)).take(self.count).collect()
    }
}

impl Editor {
    /// Writes a device's axes. If their number changes, each list with one entry per unit is resized to match.
    pub fn write_axes(&mut self, setup: &Setup, setting: &Setting, value: &Value) -> Result<(), EditError> {
        self.write(setting, value)?;
        match (&setting.value, value) {
            (Value::Axes { axes: old, .. }, Value::Axes { axes: new, .. }) if old.len() != new.len() => {
                let others = setup.settings_in(&setting.table).filter(|other| *other != setting);
                self.resize_lists(others, &Resize { removed: None, count: new.len() })
            }
            _ => Ok(()),
        }
    }

    /// Removes one unit of a device, such as a reaction wheel, from `axes` and from each other list that has it.
    pub fn remove_unit(&mut self, setup: &Setup, axes: &Setting, index: usize) -> Result<(), EditError> {
        let Value::Axes { axes: old, .. } = &axes.value else { return Ok(()) };
        let resize = Resize { removed: Some(index), count: old.len().saturating_sub(1) };
        self.resize_lists(setup.settings_in(&axes.table), &resize)
    }

    fn resize_lists<'a>(&mut self, lists: impl Iterator<Item = &'a Setting>, resize: &Resize) -> Result<(), EditError> {
        for list in lists {
            let resized = match &list.value {
                Value::Numbers(numbers) => Value::Numbers(resize.apply(numbers.iter().copied(), 0.0)),
                Value::Flags(flags) => Value::Flags(resize.apply(flags.iter().copied(), true)),
                Value::Axes { layouts, axes, .. } => {
                    Value::Axes { layouts, chosen: None, axes: resize.apply(axes.iter().copied(), Vector::z()) }
                }
                _ => continue,
            };
            if list.is_stated || matches!(resized, Value::Axes { .. }) {
                self.write(list, &resized)?;
            }
            if matches!(resized, Value::Flags(_)) {
                self.resize_flags_in_events(&list.key(), resize);
            } else if matches!(resized, Value::Numbers(_)) {
                self.rewrite_references(|key| (list.key() != key).then(|| key.to_owned()));
            }
        }
        Ok(())
    }

    /// Resizes the list of flags that events give to `flags_key`, so that a failed wheel stays failed. New ones work.
    fn resize_flags_in_events(&mut self, flags_key: &str, resize: &Resize) {
        self.rewrite_event_changes(|key, value| {
            let flags = value.as_array().filter(|_| key == flags_key);
            let resized = flags.map(|flags| resize.apply(flags.iter().map(|it| it.as_bool().unwrap_or(true)), true));
            Some((key.to_owned(), resized.map_or_else(|| value.clone(), |flags| Array::from_iter(flags).into())))
        });
    }

    /// Changes an actuator's kind, keeping the keys that mean the same. Momentum unloading is removed if nothing then
    /// stores momentum.
    pub fn switch_actuator(
        &mut self,
        setup: &Setup,
        table: &str,
        old: ActuatorKind,
        new: ActuatorKind,
    ) -> Result<(), EditError> {
        let are_ideal = [old, new].iter().all(|kind| kind.info().violated_assumption.is_none());
        let kept: Vec<_> = setup.common_keys(table).into_iter().chain(are_ideal.then_some("max_torque")).collect();
        self.switch_kind(table, new.name(), &kept)?;
        if new.info().stores_momentum {
            return Ok(());
        }
        let (switched, others): (Vec<_>, Vec<_>) =
            setup.controllers.iter().partition(|it| &*it.actuator.device.table == table);
        for controller in switched {
            self.remove_table(&format!("{}.unloading", controller.table()));
        }
        if !others.iter().any(|controller| controller.stores_momentum()) {
            self.remove_table("unloading");
        }
        Ok(())
    }

    pub fn add_part(&mut self, setup: &Setup, kind: PartKind) -> Result<(), EditError> {
        match kind {
            PartKind::Payload => self.add_payload(setup),
            _ if kind.info().is_repeatable => self.push(kind.name(), Table::new()).map(drop),
            _ => self.set(kind.name(), toml_edit::InlineTable::new()).map(drop),
        }
    }

    /// Adds a payload. Both its mass and the spacecraft's are then required, so both are written.
    fn add_payload(&mut self, setup: &Setup) -> Result<(), EditError> {
        let mass = setup.setting("spacecraft.mass").ok_or(EditError::NoMass)?;
        let body_mass =
            if let Value::Optional(Some(given)) = mass.value { given } else { round_significant(mass.typical, 2) };
        self.write(mass, &Value::Optional(Some(body_mass)))?;
        self.set("payload.mass", round_significant(0.1 * body_mass, 2))?;
        let reach = round_significant(2.0 * (setup.scales.inertia / body_mass).sqrt(), 2);
        self.set("payload.to", Array::from_iter([0.0, reach, 0.0])).map(drop)
    }
}
