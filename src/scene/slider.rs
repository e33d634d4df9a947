//! A key's slider: its range, and its value at each position. The window draws it, and lessons are checked against it.

use super::{Setting, Setup, Value, params};
use crate::attitude::{Matrix, Vector};
use crate::quantity::{Key, SliderScale, Unit, round_significant};

/// A value reduced to one number that a slider can move, with the function that turns a number back into a value.
struct ScalarView<'a> {
    number: f64,
    /// Whether the number is the magnitude of a vector or a matrix.
    is_magnitude: bool,
    to_value: Box<dyn Fn(f64) -> Value + 'a>,
}

fn scalar_view<'a>(value: &'a Value, unit: Unit) -> Option<ScalarView<'a>> {
    let (number, is_magnitude, to_value): (_, _, Box<dyn Fn(f64) -> Value>) = match value {
        Value::Number(number) => (*number, false, Box::new(Value::Number)),
        Value::Optional(Some(number)) => (*number, false, Box::new(|new| Value::Optional(Some(new)))),
        Value::Vector(axes) if unit == Unit::FRACTION => {
            (axes.mean(), false, Box::new(|new| Value::Vector(axes.map(|axis| (axis - axes.mean() + new).max(-1.0)))))
        }
        Value::Vector(vector) if unit != Unit::NONE && unit != Unit::METRE => {
            // A zero vector has no direction, so it is given one with a component on every axis.
            let direction = vector.try_normalize(0.0).unwrap_or(Vector::new(2.0, -1.0, 2.0) / 3.0);
            let tidy =
                move |axis: f64| round_significant(axis * unit.display_unit().per_si, 5) / unit.display_unit().per_si;
            (vector.norm(), true, Box::new(move |new| Value::Vector((direction * new).map(tidy))))
        }
        Value::PerAxis(axes) => {
            let shape = if axes.mean() > 0.0 { axes / axes.mean() } else { Vector::repeat(1.0) };
            (axes.mean(), false, Box::new(move |new| Value::PerAxis((shape * new).map(|it| round_significant(it, 6)))))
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
    Some(ScalarView { number, is_magnitude, to_value })
}

impl Setting {
    /// The value as one number, as its slider shows it: the norm of a vector, or the mean of a matrix's diagonal or
    /// of a gain's three axes.
    pub fn scalar_value(&self) -> Option<f64> {
        scalar_view(&self.value, self.param.unit).map(|scalar_view| scalar_view.number)
    }
}

impl Setup {
    /// A stand-in setting for a constant disturbance torque, if the scene has none. Moving its slider adds one.
    pub fn absent_constant_torque(&self) -> Option<Setting> {
        let param = &params::CONSTANT_TORQUE;
        let table = Key::CONSTANT_TORQUE.parent();
        let is_there = self.settings.iter().any(|setting| setting.param == param || setting.table == table);
        let value = Value::Vector(Vector::zeros());
        let typical = self.scales.disturbance_torque();
        (!is_there).then_some(Setting { table, param, value, typical, is_stated: false })
    }

    /// The setting at a dotted key, or the stand-in from [`Self::absent_constant_torque`] if that has the key.
    pub fn setting_or_stand_in(&self, key: &str) -> Option<Setting> {
        self.setting(key).cloned().or_else(|| self.absent_constant_torque().filter(|absent| absent.key() == key))
    }
}

pub struct Slider<'a> {
    scalar_view: ScalarView<'a>,
    pub scale: SliderScale,
    /// The time step, if the value must be a whole number of steps, s.
    quantum: Option<f64>,
    /// Whether the key is `time.step`, which is rounded to one significant digit.
    is_step: bool,
}

impl<'a> Slider<'a> {
    /// The slider for a setting that reduces to one number. Its range is centred on the key's value in `original`, the
    /// scene before any edit. `step` is the time step, s.
    pub fn new(setting: &'a Setting, original: &Setup, step: f64) -> Option<Self> {
        let param = setting.param;
        let key = setting.key();
        let first = original.setting(&key).and_then(Setting::scalar_value);
        let typical = first.filter(|number| *number != 0.0).unwrap_or(setting.typical);
        let scalar_view = scalar_view(&setting.value, param.unit)?;
        let scale = if scalar_view.is_magnitude {
            SliderScale::of_magnitude(param, typical, scalar_view.number)
        } else {
            SliderScale::new(param.domain, param.unit, typical, scalar_view.number)
        };
        Some(Self { scalar_view, scale, quantum: param.is_whole_steps.then_some(step), is_step: key == "time.step" })
    }

    pub fn number(&self) -> f64 {
        self.scalar_view.number
    }

    /// The key's value when the slider shows `number`.
    pub fn value_of(&self, number: f64) -> Value {
        (self.scalar_view.to_value)(number)
    }

    /// The number at a position along the slider, from 0 to 1.
    pub fn number_at(&self, position: f64) -> f64 {
        self.snapped(self.scale.value(position))
    }

    /// The nearest number that the key may have.
    pub fn snapped(&self, number: f64) -> f64 {
        match self.quantum {
            Some(_) if number == 0.0 => 0.0,
            Some(step) => (number / step).round().max(1.0) * step,
            None if self.is_step => round_significant(number, 1),
            None => number,
        }
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn value_at(&self, position: f64) -> Value {
        self.value_of(self.number_at(position))
    }
}
