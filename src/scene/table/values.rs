//! Reads each type of value from a table: numbers, vectors, matrices, attitudes, text and choices.

use toml_edit::Item;

use super::Table;
use crate::attitude::{Matrix, Rotation, Vector, inertia};
use crate::quantity::{Choice, Domain, KeyReader, Param, Unit};
use crate::scene::error::{Diagnostic, spelling_hint};
use crate::scene::key::{entries, normalize_name};
use crate::scene::numbers::{NumberReader, describe_type};
use crate::scene::{Value, attitudes};

const BARE_ANGLE_HELP: &str = "a bare number is in radians; write degrees as \"30 deg\"";

impl<'a> Table<'a> {
    fn stated_number(&mut self, param: &'static Param) -> Option<f64> {
        self.parse(param, |numbers, item| {
            numbers.number(item).and_then(|value| check_domain(param, value).map(|()| value))
        })
    }

    /// Reads a number whose unit depends on another key.
    pub fn number_in(&mut self, param: &'static Param, unit: Unit) -> Option<f64> {
        let numbers = NumberReader::new(unit, self.context.orbit_period.get());
        self.parse(param, |_, item| numbers.number(item))
    }

    /// Reads a number whose slider is scaled by `typical`, and not by `default`.
    pub fn number_with_typical(&mut self, param: &'static Param, default: f64, typical: f64) -> f64 {
        let value = self.stated_number(param).unwrap_or(default);
        self.record(param, Value::Number(value), typical);
        value
    }

    /// Reads an integer that is zero or more.
    pub fn integer(&mut self, param: &'static Param, default: u64) -> u64 {
        let integer = |_, item: &Item| {
            let exact = || item.as_float().filter(|it| it.fract() == 0.0 && it.abs() < 9e15).map(|it| it as i64);
            (item.as_integer().or_else(exact))
                .and_then(|value| value.try_into().ok())
                .ok_or_else(|| Diagnostic::new("must be a whole number, zero or more"))
        };
        let value = self.parse(param, integer).unwrap_or(default);
        self.record(param, Value::Integer(value), 1.0);
        value
    }

    pub fn vector_or(&mut self, param: &'static Param, default: Vector, typical: f64) -> Vector {
        let value = self.parse(param, NumberReader::vector).unwrap_or(default);
        self.record(param, Value::Vector(value), typical);
        value
    }

    /// Reads one number for all three axes, or three numbers. The default is zero.
    pub fn per_axis(&mut self, param: &'static Param) -> Vector {
        let checked = |numbers: NumberReader, item: &Item| {
            numbers.per_axis(item).and_then(|axes| check_domain(param, axes.min()).map(|()| axes))
        };
        let value = self.parse(param, checked).unwrap_or_default();
        self.record(param, Value::Vector(value), 1.0);
        value
    }

    /// Reads a nonzero vector, and returns it normalised.
    pub fn direction(&mut self, param: &'static Param, default: Vector) -> Vector {
        let checked = |numbers: NumberReader, item: &Item| {
            Some(numbers.vector(item)?)
                .filter(|v| v.norm() > 0.0)
                .ok_or_else(|| Diagnostic::new("is a direction, so it cannot be zero"))
        };
        let value = self.parse(param, checked).unwrap_or(default);
        self.record(param, Value::Vector(value), 1.0);
        value.normalize()
    }

    pub fn attitude(&mut self, param: &'static Param) -> Rotation {
        let value = self.parse(param, |_, item| attitudes::read(item)).unwrap_or_default();
        if self.item.and_then(|table| table.get(param.key)).is_some_and(attitudes::looks_like_degrees) {
            self.warn(param, Diagnostic::new("has an angle of more than a full revolution").help(BARE_ANGLE_HELP));
        }
        self.record(param, Value::Attitude(value), 1.0);
        value
    }

    pub fn text(&mut self, param: &'static Param, default: &str) -> String {
        let value = self.parse(param, |_, item| text(item)).unwrap_or(default.to_owned());
        self.record(param, Value::Text(value.clone()), 1.0);
        value
    }

    /// Reads a name, which becomes a part of other keys.
    pub fn name(&mut self, param: &'static Param, default: &str) -> String {
        let name = self.text(param, default);
        let is_plain = name.trim() == name && !name.contains(|c: char| c.is_control() || c == '=');
        if !is_plain || !(1..=80).contains(&name.chars().count()) {
            self.error(
                param,
                Diagnostic::new("must be one line of 1 to 80 characters, with no `=`, and no space at either end"),
            );
        }
        name
    }

    /// The raw item, for a value whose type depends on other keys.
    pub fn untyped(&mut self, param: &'static Param) -> Option<&'a Item> {
        self.record(param, Value::Any, 1.0);
        self.raw_item(param.key)
    }

    /// Reads a list of strings, and converts each with `convert`.
    pub fn strings<T>(
        &mut self,
        param: &'static Param,
        convert: impl Fn(&str) -> Result<T, Diagnostic>,
    ) -> Option<Vec<T>> {
        const MAX_ENTRIES: usize = 64;
        let parse_list = |_, item: &Item| {
            if !item.is_array() {
                return Err(Diagnostic::new(format!("must be a list of words in quotes, not {}", describe_type(item))));
            }
            entries(item)
                .take(MAX_ENTRIES)
                .map(|entry| text(entry).and_then(|word| Ok((convert(&word)?, word))))
                .collect()
        };
        if self.raw_item(param.key).is_some_and(|item| entries(item).nth(MAX_ENTRIES).is_some()) {
            self.warn(
                param,
                Diagnostic::new(format!("has more than {MAX_ENTRIES} entries, and the rest are ignored"))
                    .mark_as_advice(),
            );
        }
        let (values, strings): (Option<Vec<T>>, Option<Vec<String>>) = self.parse(param, parse_list).unzip();
        self.record(param, Value::Strings(strings.unwrap_or_default()), 1.0);
        values
    }

    /// Reads the choice, such as `kind` or `law`, that decides which other keys the table takes.
    pub fn kind<C: Choice>(&mut self, param: &'static Param, default: Option<C>) -> Option<C> {
        let value = self.parse(param, |_, item| parse_choice(&text(item)?)).or(default.filter(|_| !self.has(param)));
        match value {
            Some(value) => self.record(param, Value::Choice { names: C::NAMES, index: value.index() }, 1.0),
            None if self.has(param) => self.ignore_unknown_keys(),
            None => self.error(param, Diagnostic::new("is missing").help(spelling_hint("", C::NAMES))),
        }
        value
    }
}

fn text(item: &Item) -> Result<String, Diagnostic> {
    item.as_str()
        .map(str::to_owned)
        .ok_or_else(|| Diagnostic::new(format!("must be text in quotes, not {}", describe_type(item))))
}

pub fn parse_choice<C: Choice>(word: &str) -> Result<C, Diagnostic> {
    index_of_name(word, C::NAMES).map(|index| C::ALL[index])
}

/// The index of `word` in `names`, ignoring case and separators.
pub fn index_of_name(word: &str, names: &[&str]) -> Result<usize, Diagnostic> {
    let normalized = normalize_name(word);
    names
        .iter()
        .position(|name| normalize_name(name) == normalized)
        .ok_or_else(|| Diagnostic::new(format!("cannot be \"{word}\"")).help(spelling_hint(word, names)))
}

fn check_domain(param: &Param, value: f64) -> Result<(), Diagnostic> {
    param.domain_error(value).map_or(Ok(()), |error| {
        let diagnostic = Diagnostic::new(format!("{error}, not {}", param.unit.show(value)));
        let bare_degrees = param.unit == Unit::ANGLE && value > 0.0;
        Err(if bare_degrees { diagnostic.help(BARE_ANGLE_HELP) } else { diagnostic })
    })
}

fn check_definite(param: &Param, matrix: Matrix) -> Result<Matrix, Diagnostic> {
    let [least, _, greatest] = inertia::principal_values(&matrix);
    let needed = match param.domain {
        Domain::Positive if !inertia::is_positive_definite(&matrix) => "positive definite",
        Domain::NonNegative if least < -1e-12 * greatest.abs() => "positive definite or zero",
        _ => return Ok(matrix),
    };
    Err(Diagnostic::new(format!("must be {needed}, but its smallest principal value is {}", param.unit.show(least))))
}

impl KeyReader for Table<'_> {
    fn number(&mut self, param: &'static Param, default: f64) -> f64 {
        self.number_with_typical(param, default, default)
    }

    fn gains(&mut self, param: &'static Param, default: f64) -> Vector {
        if !self.peek(param.key).is_some_and(|item| item.get("value").unwrap_or(item).is_array()) {
            return Vector::repeat(self.number(param, default));
        }
        let checked = |numbers: NumberReader, item: &Item| {
            let axes = Vector::from_vec(numbers.list_or_repeated(item, 3)?);
            check_domain(param, axes.min()).map(|()| axes)
        };
        let axes = self.parse(param, checked).unwrap_or(Vector::repeat(default));
        self.record(param, Value::PerAxis(axes), default);
        axes
    }

    fn number_or_zero(&mut self, param: &'static Param, typical: f64) -> f64 {
        self.number_with_typical(param, 0.0, typical)
    }

    fn optional(&mut self, param: &'static Param, typical: f64) -> Option<f64> {
        let value = self.stated_number(param);
        self.record(param, Value::Optional(value), typical);
        value
    }

    fn symmetric(&mut self, param: &'static Param, default: Matrix) -> Matrix {
        let value =
            self.parse(param, |numbers, item| check_definite(param, numbers.symmetric(item)?)).unwrap_or(default);
        self.record(param, Value::Symmetric(value), default.trace() / 3.0);
        value
    }

    fn matrix(&mut self, param: &'static Param, typical: f64) -> Matrix {
        let value = self.parse(param, NumberReader::matrix).unwrap_or_default();
        self.record(param, Value::Matrix(value), typical);
        value
    }

    fn vector(&mut self, param: &'static Param, typical: f64) -> Vector {
        self.vector_or(param, Vector::zeros(), typical)
    }

    fn up_to_three(&mut self, param: &'static Param, typical: f64) -> Vector {
        let padded = |numbers: NumberReader, item: &Item| {
            let shorter = [1, 2, 0].into_iter().find_map(|count| numbers.list_or_repeated(item, count).ok());
            let padded = shorter.map(|list| Vector::from_fn(|index, _| list.get(index).copied().unwrap_or(0.0)));
            let list = padded.map_or_else(|| numbers.vector(item), Ok)?;
            check_domain(param, list.min()).map(|()| list)
        };
        let value = self.parse(param, padded).unwrap_or_default();
        self.record(param, Value::Vector(value), typical);
        value
    }

    fn flag(&mut self, param: &'static Param, default: bool) -> bool {
        let flag = |_, item: &Item| {
            item.as_bool().ok_or_else(|| Diagnostic::new(format!("must be true or false, not {}", describe_type(item))))
        };
        let value = self.parse(param, flag).unwrap_or(default);
        self.record(param, Value::Flag(value), 1.0);
        value
    }

    fn choice<C: Choice>(&mut self, param: &'static Param, default: C) -> C {
        self.kind(param, Some(default)).unwrap_or(default)
    }
}
