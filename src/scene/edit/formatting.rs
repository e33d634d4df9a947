//! Formats a value as TOML, in the unit and the form of the value that it replaces. A new angle is in degrees.

use toml_edit::{Array, InlineTable, Item, Value as Toml};

use crate::attitude::{EulerSequence, Matrix, Rotation, Vector, rotation_vector};
use crate::quantity::{Unit, round_significant, split_number, time_of_day};
use crate::scene::Value;

/// The units in which a key is written if the file does not have it yet.
const DEFAULT_UNITS: [(Unit, &str); 8] = [
    (Unit::ANGLE, "deg"),
    (Unit::RATE, "deg/s"),
    (Unit::ROTOR_SPEED, "rpm"),
    (Unit::DISTANCE, "km"),
    (Unit::FINE_ANGLE, "arcsec"),
    (Unit::GYRO_BIAS, "deg/h"),
    (Unit::ANGLE_RANDOM_WALK, "deg/h^0.5"),
    (Unit::RATE_RANDOM_WALK, "deg/h^1.5"),
];

/// The TOML for an SI value, in the form of the `old` item. `None` means that the key is left out.
pub fn to_toml(value: &Value, unit: Unit, old: Option<&Item>) -> Option<Toml> {
    let formatter = ValueFormatter::new(unit, old);
    Some(match value {
        Value::Optional(None) | Value::Any => return None,
        Value::Optional(Some(time)) if unit == Unit::TIME_OF_DAY && (time - time.round()).abs() < 1e-6 => {
            time_of_day::text(*time).into()
        }
        Value::Number(number) | Value::Optional(Some(number)) => formatter.scalar(*number),
        Value::Vector(vector) if unit == Unit::FRACTION && vector.min() == vector.max() => formatter.scalar(vector.x),
        Value::Vector(vector) | Value::PerAxis(vector) => formatter.wrap(formatter.list(vector)),
        Value::Symmetric(matrix) | Value::Matrix(matrix) => formatter.matrix(matrix),
        Value::Attitude(attitude) => attitude_to_toml(attitude, old),
        Value::Integer(integer) => i64::try_from(*integer).unwrap_or(i64::MAX).into(),
        Value::Flag(flag) => (*flag).into(),
        Value::Choice { names, index } => names[*index].into(),
        Value::Text(text) => text.into(),
        Value::Strings(words) => words.iter().collect::<Array>().into(),
        Value::Formulas(texts) => {
            texts.iter().map(|text| if text == "0" { Toml::from(0) } else { text.into() }).collect::<Array>().into()
        }
        Value::Numbers(numbers) => {
            formatter.wrap(list(&numbers.iter().map(|it| it / formatter.factor).collect::<Vec<_>>()))
        }
        Value::Flags(flags) => flags.iter().copied().collect::<Array>().into(),
        Value::Axes { layouts, chosen: Some(index), .. } => layouts[*index].name.into(),
        Value::Axes { axes, .. } => axes.iter().map(|axis| list(axis.as_slice())).collect::<Array>().into(),
    })
}

/// Formats SI numbers in the unit that the scene uses for a key.
struct ValueFormatter {
    /// The unit as written, or `None` for bare SI numbers.
    written: Option<String>,
    /// The factor from the written unit to SI.
    factor: f64,
    /// Whether the old value had the form `{ value = …, unit = "…" }`.
    in_table: bool,
}

impl ValueFormatter {
    fn new(unit: Unit, old: Option<&Item>) -> Self {
        let written = match old {
            Some(old) => written_unit(old),
            None => DEFAULT_UNITS.iter().find(|(known, _)| *known == unit).map(|(_, written)| (*written).to_owned()),
        };
        // The unit "orbits" has no fixed length, so an edited time falls back to seconds.
        let factor = written.as_deref().and_then(|written| unit.factor_from(written, None).ok());
        Self {
            written: written.filter(|_| factor.is_some()),
            factor: factor.unwrap_or(1.0),
            in_table: old.is_some_and(Item::is_table_like),
        }
    }

    fn scalar(&self, value: f64) -> Toml {
        match &self.written {
            Some(unit) if !self.in_table => format!("{} {unit}", number(value / self.factor).to_string().trim()).into(),
            _ => self.wrap(number(value / self.factor)),
        }
    }

    fn list(&self, values: &Vector) -> Toml {
        list((values / self.factor).as_slice())
    }

    fn matrix(&self, matrix: &Matrix) -> Toml {
        let diagonal = matrix.diagonal();
        if *matrix != Matrix::from_diagonal(&diagonal) {
            self.wrap(matrix.row_iter().map(|row| self.list(&row.transpose())).collect::<Array>().into())
        } else if diagonal.min() == diagonal.max() {
            self.scalar(diagonal.x)
        } else {
            self.wrap(self.list(&diagonal))
        }
    }

    fn wrap(&self, value: Toml) -> Toml {
        match &self.written {
            Some(unit) => table([("value", value), ("unit", unit.into())]),
            None => value,
        }
    }
}

fn written_unit(item: &Item) -> Option<String> {
    match item.get("unit") {
        Some(unit) => unit.as_str().map(str::to_owned),
        None if item.is_array() => written_unit(item.get(0)?),
        None => Some(split_number(item.as_str()?)?.1).filter(|unit| !unit.is_empty()),
    }
}

/// A number rounded to twelve digits, which hides the rounding error of a unit conversion.
fn number(value: f64) -> Toml {
    let value = round_significant(value, 12);
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

fn list(values: &[f64]) -> Toml {
    values.iter().copied().map(number).collect::<Array>().into()
}

fn table<const N: usize>(pairs: [(&str, Toml); N]) -> Toml {
    InlineTable::from_iter(pairs).into()
}

fn attitude_to_toml(q: &Rotation, old: Option<&Item>) -> Toml {
    let was = |convention: &str| old.and_then(|old| old.get(convention));
    // Angles and components are of order one, so what lies below 1e-10 is rounding.
    let tidy = |value: f64| (value * 1e10).round() / 1e10;
    let degrees = |angle: f64| number(tidy(angle.to_degrees()));
    let [x, y, z, w] = q.coords.map(tidy).into();
    let turn = rotation_vector(q);
    if was("xyzw").is_some() {
        table([("xyzw", list(&[x, y, z, w]))])
    } else if was("wxyz").is_some() {
        table([("wxyz", list(&[w, x, y, z]))])
    } else if was("mrp").is_some() && w > -0.99 {
        table([("mrp", list((q.imag() / (1.0 + q.w)).map(tidy).as_slice()))])
    } else if was("dcm").is_some() {
        let dcm = q.inverse().to_rotation_matrix().into_inner().map(tidy);
        table([("dcm", dcm.row_iter().map(|row| list(row.transpose().as_slice())).collect::<Array>().into())])
    } else if let Some(axis) = turn.try_normalize(0.0).filter(|_| was("axis").is_some()) {
        table([
            ("axis", list(axis.map(tidy).as_slice())),
            ("angle", format!("{} deg", tidy(turn.norm().to_degrees())).into()),
        ])
    } else {
        let written = was("euler").and_then(|euler| euler.get("sequence")?.as_str());
        let kept = written.and_then(|name| Some((name, EulerSequence::parse_asymmetric(name)?)));
        let (name, sequence) = kept.unwrap_or(("321", EulerSequence::YAW_PITCH_ROLL));
        let [roll, pitch, yaw] = <[f64; 3]>::from(sequence.roll_pitch_yaw(q)).map(degrees);
        table([(
            "euler",
            table([("sequence", name.into()), ("yaw", yaw), ("pitch", pitch), ("roll", roll), ("unit", "deg".into())]),
        )])
    }
}
