//! Edits of a metric that must change several keys at once.

use toml_edit::{Table, Value as Toml};

use super::{EditError, Editor};
use crate::quantity::{Key, Unit};
use crate::scene::{Scene, Setting, Statistic, UserMetric, Value};

const LIMITS: [&str; 2] = ["at_most", "at_least"];
const THRESHOLDS: [&str; 2] = ["above", "below"];

impl Editor {
    pub fn add_metric(&mut self) -> Result<(), EditError> {
        let name = self.unused_name("metric", "pointing");
        self.push("metric", Table::from_iter([("name", &*name), ("of", "pointing_deg"), ("statistic", "rms")]))
            .map(drop)
    }

    /// Changes a metric's column or its statistic. It gets the threshold that it then needs, and loses any number whose
    /// unit no longer fits.
    pub fn redefine_metric(&mut self, scene: &Scene, setting: &Setting, value: &Value) -> Result<(), EditError> {
        self.write(setting, value)?;
        let key = |name: &str| setting.table.entry(name);
        let mut trial = self.clone();
        LIMITS.iter().for_each(|limit| trial.remove(&key(limit)));
        THRESHOLDS.iter().try_for_each(|threshold| trial.set(&key(threshold), 0).map(drop))?;
        let redefined = scene.file.with_text(trial.text()).read()?;
        let is_edited = |metric: &&UserMetric| Key::METRICS.entry(&metric.name) == setting.table;
        let [Some(old), Some(new)] = [scene, &redefined].map(|scene| scene.metrics.iter().find(is_edited)) else {
            return Ok(());
        };
        if new.value_unit() != old.value_unit() {
            LIMITS.iter().for_each(|limit| self.remove(&key(limit)));
        }
        if (new.unit, new.per_si) != (old.unit, old.per_si) {
            THRESHOLDS.iter().for_each(|threshold| self.remove(&key(threshold)));
        }
        let needed = match new.statistic {
            Statistic::TimeAbove(_) => key("above"),
            Statistic::Settles(_) => key("below"),
            _ => return Ok(()),
        };
        if self.get(&needed).is_some() { Ok(()) } else { self.set(&needed, first_threshold(new.unit)).map(drop) }
    }
}

fn first_threshold(unit: Unit) -> Toml {
    match unit {
        Unit::ANGLE => "1 deg".into(),
        Unit::RATE => "0.1 deg/s".into(),
        _ => 1.into(),
    }
}
