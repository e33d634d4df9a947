//! Reads `[[vary]]`: the parameters of a Monte Carlo study or a sweep.

use std::f64::consts::PI;

use toml_edit::Item;

use crate::attitude::{Matrix, Vector};
use crate::quantity::{KeyReader, Param, Referent, Unit, choices, split_number};
use crate::scene::error::Diagnostic;
use crate::scene::key::entries;
use crate::scene::table::{ParseContext, Table};
use crate::scene::vary::{Distribution, NumericDistribution, ValueForm, Vary};
use crate::scene::{Setting, Value, numbers};

const KEY: Param = Param::new("key", "key", "The scene key that varies, as `--set` names it.").names(Referent::Key);
const KIND: Param = Param::new("kind", "kind", "The distribution or grid that the key's values come from.");
const FROM: Param = Param::new("from", "from", "The lower limit of a `uniform`, or the first value of a `grid`.");
const TO: Param = Param::new("to", "to", "The upper limit of a `uniform`, or the last value of a `grid`.");
const MEAN: Param = Param::new("mean", "mean", "The mean of a `normal`. Unless given, it is the scene's own value.");
const SIGMA: Param = Param::new("sigma", "σ", "The standard deviation of a `normal`.");
const COUNT: Param = Param::new("count", "count", "How many values a `grid` has.");
const LOG: Param = Param::new("log", "log spacing", "Whether a `grid` is spaced logarithmically.");
const VALUES: Param =
    Param::new("values", "values", "A `grid` as a list, of numbers or of anything that the key takes.");
const WITHIN: Param = Param::new("within", "within", "How far a random `attitude` may be from the scene's own.")
    .within(0.0, PI, Unit::ANGLE);
const SPREAD: Param = Param::new(
    "spread",
    "spread",
    "The largest relative change in a principal moment of a random `inertia`.",
)
.within(0.0, 0.95, Unit::FRACTION);
const TILT: Param = Param::new("tilt", "tilt", "How far the principal axes of a random `inertia` may be rotated.")
    .within(0.0, PI, Unit::ANGLE);
const MAX_VALUES: u64 = 10_000;

choices! {
    enum Kind {
        Uniform = "uniform",
        Normal = "normal",
        Grid = "grid",
        Attitude = "attitude",
        Inertia = "inertia",
    }
}

/// The key that varies. It has no setting if it is part of another key's value, such as one Euler angle of an
/// attitude, or if the scene lacks its table.
struct VariedKey {
    setting: Option<Setting>,
    numbers: numbers::NumberReader,
}

pub fn read(root: &mut Table, context: &ParseContext) -> Vec<Vary> {
    let mut all: Vec<Vary> = Vec::new();
    for (entry, mut table) in root.tables("vary").into_iter().enumerate() {
        table.require(&KEY, "\"spacecraft.inertia_error\"");
        let written = table.text(&KEY, "");
        let key = root.canonicalize(&written).unwrap_or_else(|| written.trim().into());
        if all.iter().any(|other| other.key == key) || key.split('.').next() == Some("vary") {
            table.error(&KEY, Diagnostic::new("must be a key of the scene that nothing else varies"));
        }
        let setting = context.settings.borrow().iter().find(|setting| setting.key() == key).cloned();
        let unit = setting.as_ref().map_or(Unit::ANY, |setting| setting.param.unit);
        let varied = VariedKey { setting, numbers: numbers::NumberReader::new(unit, context.orbit_period.get()) };
        let Some(kind) = table.kind(&KIND, None) else { continue };
        match distribution(&mut table, kind, &varied) {
            Ok(distribution) => all.push(Vary { entry, key, unit, distribution }),
            Err(diagnostic) => {
                table.error(&KIND, diagnostic);
                table.ignore_unknown_keys();
            }
        }
    }
    all
}

fn distribution(table: &mut Table, kind: Kind, varied: &VariedKey) -> Result<Distribution, Diagnostic> {
    let nominal = varied.setting.as_ref().map(|setting| &setting.value);
    match (kind, nominal) {
        (Kind::Attitude, Some(Value::Attitude(nominal))) => {
            Ok(Distribution::Attitude { nominal: *nominal, within: table.number(&WITHIN, PI) })
        }
        (Kind::Inertia, Some(Value::Symmetric(nominal))) => Ok(Distribution::Inertia {
            nominal: *nominal,
            spread: table.number(&SPREAD, 0.1),
            tilt: table.number_or_zero(&TILT, 0.1),
        }),
        (Kind::Attitude, _) => Err(Diagnostic::new("needs a `key` that is an attitude, such as `spacecraft.attitude`")),
        (Kind::Inertia, _) => Err(Diagnostic::new("needs a `key` that is an inertia, such as `spacecraft.inertia`")),
        (Kind::Grid, _) if table.has(&VALUES) => list(table.untyped(&VALUES), varied),
        _ => numeric(table, kind, varied),
    }
}

fn list(values: Option<&Item>, varied: &VariedKey) -> Result<Distribution, Diagnostic> {
    let value = |item: &Item| Some((item.as_value()?.clone().decorated("", ""), varied.numbers.number(item).ok()));
    let values: Vec<_> = values.into_iter().flat_map(entries).filter_map(value).collect();
    match (1..=MAX_VALUES).contains(&(values.len() as u64)) {
        true => Ok(Distribution::List(values)),
        false => Err(Diagnostic::new(format!("needs `values` to be a list of 1 to {MAX_VALUES}"))),
    }
}

fn numeric(table: &mut Table, kind: Kind, varied: &VariedKey) -> Result<Distribution, Diagnostic> {
    let params = if kind == Kind::Normal { [&MEAN, &SIGMA] } else { [&FROM, &TO] };
    let items = params.map(|param| table.untyped(param));
    let (form, nominal) = form(varied, &items)?;
    let [first, second] = [0, 1].map(|at| {
        let param = params[at];
        let numbers = varied.numbers;
        let Some(item) = items[at] else {
            return nominal.filter(|_| param == &MEAN).unwrap_or_else(|| {
                let help = match (kind, param == &MEAN) {
                    (_, true) => "`key` has no value of its own to stand in: check its spelling, or add `mean`",
                    (Kind::Normal, _) => "add the standard deviation, as `sigma = 0.1`",
                    _ => "write the range as `from = 1` and `to = 2`",
                };
                table.error(param, Diagnostic::new("is missing").help(help));
                Vector::zeros()
            });
        };
        let value = if matches!(form, ValueForm::Vector) {
            numbers.per_axis(item)
        } else {
            numbers.number(item).map(Vector::repeat)
        };
        value.map_err(|diagnostic| table.error(param, diagnostic)).unwrap_or_default()
    });
    let numbers = match kind {
        Kind::Normal if second.min() < 0.0 => return Err(Diagnostic::new("needs a `sigma` that is not negative")),
        Kind::Normal => NumericDistribution::Normal { mean: first, sigma: second },
        Kind::Grid => {
            let count = table.integer(&COUNT, 11);
            let is_log = table.flag(&LOG, false);
            if !(2..=MAX_VALUES).contains(&count) {
                return Err(Diagnostic::new(format!("needs a `count` of 2 to {MAX_VALUES}")));
            }
            if is_log && first.component_mul(&second).min() <= 0.0 {
                table.error(&LOG, Diagnostic::new("needs `from` and `to` to be of one sign, and not zero"));
            }
            NumericDistribution::Grid { from: first, to: second, count, is_log }
        }
        _ => NumericDistribution::Uniform { from: first, to: second },
    };
    Ok(Distribution::Numeric(numbers, form))
}

/// How drawn numbers become the key's value, and the key's nominal value in the scene.
fn form(varied: &VariedKey, items: &[Option<&Item>; 2]) -> Result<(ValueForm, Option<Vector>), Diagnostic> {
    let has_axes = items.iter().flatten().any(|item| item.get("value").unwrap_or(item).is_array());
    let is_per_axis = varied.setting.as_ref().is_some_and(|setting| setting.param.is_per_axis);
    let one = |number: f64| Some(Vector::repeat(number));
    Ok(match varied.setting.as_ref().map(|setting| (&setting.value, setting.param.unit)) {
        Some((Value::Number(number), _)) if has_axes && is_per_axis => (ValueForm::Vector, one(*number)),
        Some((Value::PerAxis(axes), _)) if has_axes => (ValueForm::Vector, Some(*axes)),
        Some((Value::PerAxis(axes), _)) => {
            let mean = axes.mean();
            (ValueForm::ScaledAxes(if mean > 0.0 { axes / mean } else { Vector::repeat(1.0) }), one(mean))
        }
        // A magnetometer's bare noise would be read as an angle.
        Some((Value::Number(number), Unit::MAGNETIC_FIELD)) => (ValueForm::NumberIn("T".to_owned(), 1.0), one(*number)),
        Some((Value::Number(number), _)) => (ValueForm::Number, one(*number)),
        Some((Value::Optional(number), _)) => (ValueForm::Number, number.and_then(one)),
        Some((Value::Numbers(each), _)) if !has_axes => {
            (ValueForm::Number, one(each.iter().sum::<f64>() / each.len() as f64))
        }
        Some((Value::Integer(integer), _)) => (ValueForm::Integer, one(*integer as f64)),
        // One inertia error scales the whole matrix, as it does in a scene.
        Some((Value::Vector(axes), Unit::FRACTION)) if !has_axes => (ValueForm::Number, one(axes.mean())),
        Some((Value::Vector(axes), _)) => (ValueForm::Vector, Some(*axes)),
        Some((Value::Symmetric(matrix) | Value::Matrix(matrix), _)) if has_axes => {
            (ValueForm::Vector, Some(matrix.diagonal()))
        }
        Some((Value::Symmetric(matrix) | Value::Matrix(matrix), _)) => {
            let mean = matrix.trace() / 3.0;
            (ValueForm::Scaled(if mean > 0.0 { matrix / mean } else { Matrix::identity() }), one(mean))
        }
        Some(_) => {
            let help = "use `kind = \"grid\"` with a list of `values`, or `kind = \"attitude\"` for an attitude";
            return Err(Diagnostic::new("draws numbers, and this `key` takes none").help(help));
        }
        None if has_axes => (ValueForm::Vector, None),
        None => {
            let unit = items.iter().flatten().find_map(|item| Some(split_number(item.as_str()?)?.1));
            let sized = unit.and_then(|unit| Some((Unit::ANY.factor_from(&unit, None).ok()?, unit)));
            (sized.map_or(ValueForm::Number, |(factor, unit)| ValueForm::NumberIn(unit, factor)), None)
        }
    })
}
