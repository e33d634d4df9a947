//! A key's slider: its range, and its value at each position. The window draws it, and lessons are checked against it.

use super::{Setting, Setup, Value, params};
use crate::attitude::{Matrix, Vector};
use crate::quantity::{Key, Scale, Unit, round_significant};

/// A value as one number that a slider can move, and the way back.
struct Dial<'a> {
    number: f64,
    is_size: bool,
    with: Box<dyn Fn(f64) -> Value + 'a>,
}

fn dial<'a>(value: &'a Value, unit: Unit) -> Option<Dial<'a>> {
    let (number, is_size, with): (_, _, Box<dyn Fn(f64) -> Value>) = match value {
        Value::Number(number) => (*number, false, Box::new(Value::Number)),
        Value::Optional(Some(number)) => (*number, false, Box::new(|new| Value::Optional(Some(new)))),
        Value::Vector(axes) if unit == Unit::FRACTION => {
            (axes.mean(), false, Box::new(|new| Value::Vector(axes.map(|axis| (axis - axes.mean() + new).max(-1.0)))))
        }
        Value::Vector(vector) if unit != Unit::NONE && unit != Unit::METRE => {
            // From zero it grows about all three axes.
            let direction = vector.try_normalize(0.0).unwrap_or(Vector::new(2.0, -1.0, 2.0) / 3.0);
            let tidy = move |axis: f64| round_significant(axis * unit.shown().per_si, 5) / unit.shown().per_si;
            (vector.norm(), true, Box::new(move |new| Value::Vector((direction * new).map(tidy))))
        }
        Value::Numbers(each) if each.iter().all(|one| *one == each[0]) => {
            (each[0], false, Box::new(|new| Value::Numbers(vec![new; each.len()])))
        }
        Value::Symmetric(matrix) => {
            let mean = matrix.trace() / 3.0;
            let shape = if mean > 0.0 { matrix / mean } else { Matrix::identity() };
            (mean, true, Box::new(move |new| Value::Symmetric((shape * new).map(|entry| round_significant(entry, 6)))))
        }
        _ => return None,
    };
    Some(Dial { number, is_size, with })
}

impl Setting {
    /// The one number that its slider shows.
    pub fn size(&self) -> Option<f64> {
        dial(&self.value, self.param.unit).map(|dial| dial.number)
    }
}

impl Setup {
    /// Every scene has this slider. Moving it adds the disturbance.
    pub fn absent_constant_torque(&self) -> Option<Setting> {
        let param = &params::CONSTANT_TORQUE;
        let table = Key::CONSTANT_TORQUE.parent();
        let is_there = self.settings.iter().any(|setting| setting.param == param || setting.table == table);
        let value = Value::Vector(Vector::zeros());
        let typical = self.sizing.disturbance();
        (!is_there).then_some(Setting { table, param, value, typical, is_stated: false })
    }

    /// What a pinned key shows.
    pub fn control(&self, key: &str) -> Option<Setting> {
        self.setting(key).cloned().or_else(|| self.absent_constant_torque().filter(|absent| absent.key() == key))
    }
}

pub struct Slider<'a> {
    dial: Dial<'a>,
    pub scale: Scale,
    /// Periods move by whole steps.
    notch: Option<f64>,
    is_step: bool,
}

impl<'a> Slider<'a> {
    /// Its range is about the value in `opened`, the scene as it came.
    pub fn new(setting: &'a Setting, opened: &Setup, step: f64) -> Option<Self> {
        let param = setting.param;
        let key = setting.key();
        let first = opened.setting(&key).and_then(Setting::size);
        let usual = first.filter(|number| *number != 0.0).unwrap_or(setting.typical);
        let dial = dial(&setting.value, param.unit)?;
        let scale = if dial.is_size {
            Scale::of_size(param, usual, dial.number)
        } else {
            Scale::new(param.domain, param.unit, usual, dial.number)
        };
        let notch = ["period", "output_period", "delay"]
            .contains(&param.key)
            .then_some(step)
            .filter(|_| param.unit == Unit::SECOND);
        Some(Self { dial, scale, notch, is_step: key == "time.step" })
    }

    pub fn number(&self) -> f64 {
        self.dial.number
    }

    /// The key's value when the slider shows this.
    pub fn value_of(&self, number: f64) -> Value {
        (self.dial.with)(number)
    }

    pub fn number_at(&self, position: f64) -> f64 {
        self.notched(self.scale.value(position))
    }

    /// The nearest number that the key may have.
    pub fn notched(&self, number: f64) -> f64 {
        match self.notch {
            Some(_) if number == 0.0 => 0.0,
            Some(step) => (number / step).round().max(1.0) * step,
            None if self.is_step => round_significant(number, 1),
            None => number,
        }
    }

    pub fn value_at(&self, position: f64) -> Value {
        self.value_of(self.number_at(position))
    }
}
