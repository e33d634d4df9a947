//! Reads lists of formulas with their `params`, and checks that each is finite for as long as it is in force.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use toml_edit::Item;

use crate::formula::{Formula, Formulas, Hazard, Singularity, SyntaxError, is_free_name};
use crate::guidance::{AttitudeForm, RateIntegral, Reference};
use crate::host::lock_ignoring_poison;
use crate::plant::Disturbance;
use crate::quantity::{Key, Param, Unit};
use crate::scene::error::{Diagnostic, spelling_match};
use crate::scene::key::{self, TomlPath, entries};
use crate::scene::numbers::{NumberReader, describe_type};
use crate::scene::table::Table;
use crate::scene::{Event, Scene, Setup, Value};
use crate::text::excerpt;

const MAX_CONSTANTS: usize = 32;
const MAX_NAME_LENGTH: usize = 40;

/// One entry of `params`.
struct Constant {
    name: &'static str,
    value: f64,
    is_used: bool,
}

/// Reads as many formulas as `default` has, and the table's `params`.
pub fn read(table: &mut Table, param: &'static Param, default: Vec<String>) -> Formulas {
    let mut params = table.table("params");
    let mut constants = constants(&mut params);
    let count = default.len();
    let texts = table.parse(param, |numbers, item| texts(numbers, item, count)).unwrap_or(default);
    let parse_or_report = |text: &String| {
        parse(text, &mut constants).unwrap_or_else(|diagnostic| {
            table.error(param, diagnostic);
            Formula::constant(1.0)
        })
    };
    let components = texts.iter().map(parse_or_report).collect();
    table.record(param, Value::Formulas(texts), 1.0);
    for Constant { name, .. } in constants.iter().filter(|constant| !constant.is_used) {
        let message = format!("`{}` has no effect, since no formula uses it", params.dotted_key.entry(name));
        params.push_advice(Diagnostic::new(message).at(params.toml_path.key(name)));
    }
    Formulas { key: table.dotted_key.child_for(param), components }
}

fn texts(numbers: NumberReader, item: &Item, count: usize) -> Result<Vec<String>, Diagnostic> {
    if item.as_array().is_none_or(|list| list.len() != count) {
        let message = format!("must be a list of {count} formulas, not {}", describe_type(item));
        return Err(Diagnostic::new(message).help("each is a number, or text in quotes such as \"0.1*sin(0.5*t)\""));
    }
    let text = |entry: &Item| match entry.as_str() {
        Some(text) => Ok(text.to_owned()),
        None => numbers.number(entry).map(|number| number.to_string()),
    };
    entries(item).map(text).collect()
}

fn parse(text: &str, constants: &mut [Constant]) -> Result<Formula, Diagnostic> {
    let mut value_of = |name: &str| {
        let constant = constants.iter_mut().find(|constant| constant.name == name)?;
        constant.is_used = true;
        Some(constant.value)
    };
    let parsed = Formula::parse(text, &mut value_of);
    parsed.map_err(|error| {
        let diagnostic = Diagnostic::new(format!("has the formula \"{}\", which {error}", excerpt(text)));
        match &error {
            SyntaxError::UnknownName(name) => diagnostic.help(name_hint(name, constants)),
            _ => diagnostic,
        }
    })
}

fn name_hint(name: &str, constants: &[Constant]) -> String {
    let mut known = SyntaxError::known_names();
    known.extend(constants.iter().map(|constant| constant.name));
    let near = spelling_match(name, &known).filter(|_| name.chars().count() > 2);
    match (name, name.strip_suffix('t').filter(|factor| (1..3).contains(&factor.chars().count())), near) {
        ("np" | "numpy" | "math", ..) => "functions need no prefix: write `sin(t)`".to_owned(),
        ("sind" | "cosd" | "tand", ..) => format!("for an angle in degrees, write `{}(t deg)`", &name[..3]),
        ("N" | "Nm" | "rad" | "s", ..) => "values are in SI, so leave out the unit".to_owned(),
        (_, Some(factor), _) if known.contains(&factor) => format!("write a product as `{factor}*t`"),
        (.., Some(near)) => format!("did you mean `{near}`?"),
        (_, Some(factor), None) => format!("write a product as `{factor}*t`, and add `params = {{ {factor} = 1 }}`"),
        _ => format!("the time is `t`; for a constant, add `params = {{ {name} = 1 }}`"),
    }
}

fn constants(table: &mut Table) -> Vec<Constant> {
    let entries = table.entries();
    let is_unusable = |name: &&str| !is_free_name(name) || name.chars().count() > MAX_NAME_LENGTH;
    let error = match entries.iter().map(|(name, _)| *name).find(is_unusable) {
        _ if entries.len() > MAX_CONSTANTS => {
            Some(Diagnostic::new(format!("`{}` may have at most {MAX_CONSTANTS} constants", table.dotted_key)))
        }
        unusable => unusable.map(|name| {
            Diagnostic::new(format!("`{}` cannot have a constant named `{}`", table.dotted_key, excerpt(name))).help(
                format!("use up to {MAX_NAME_LENGTH} letters, digits and `_`, but not `t`, `pi`, `deg` or a function"),
            )
        }),
    };
    if let Some(error) = error {
        table.push_error(error.at(table.toml_path.clone()));
        table.ignore_unknown_keys();
        return Vec::new();
    }
    let read = |(name, item): (&str, &Item)| {
        let param = declare(name);
        let size = NumberReader::new(Unit::ANY, None).number(item).map(f64::abs).ok().filter(|size| *size > 0.0);
        Constant { name: param.key, value: table.number_with_typical(param, 0.0, size.unwrap_or(1.0)), is_used: false }
    };
    entries.into_iter().map(read).collect()
}

/// The declaration of a constant, leaked once for each name so that it is `'static` like a built-in key's.
fn declare(name: &str) -> &'static Param {
    static KNOWN: Mutex<BTreeMap<String, &Param>> = Mutex::new(BTreeMap::new());
    let mut known = lock_ignoring_poison(&KNOWN);
    known.entry(name.to_owned()).or_insert_with(|| {
        let name = &*name.to_owned().leak();
        Box::leak(Box::new(Param::new(name, name, "A constant of the formulas, in SI units.").signed(Unit::ANY)))
    })
}

/// Each configuration that the run reaches, with the times for which it is in force and the events that led to it.
fn spans(scene: &Scene) -> impl Iterator<Item = (&Setup, RangeInclusive<f64>, &[Event])> {
    let events = scene.events_reached();
    let time = |event: &Event| scene.timing.time(event.step);
    (0..=events.len()).map(move |count| {
        let (past, future) = events.split_at(count);
        let span = past.last().map_or(0.0, time)..=future.first().map_or(scene.timing.duration(), time);
        (&**past.last().map_or(&scene.setup, |event| &event.setup), span, past)
    })
}

/// Each value that `part` of the configuration takes, with the times for which it holds.
pub fn spans_of<'a, T: PartialEq>(scene: &'a Scene, part: impl Fn(&'a Setup) -> T) -> Vec<(T, RangeInclusive<f64>)> {
    let mut found: Vec<(T, RangeInclusive<f64>)> = Vec::new();
    for (setup, span, _) in spans(scene) {
        let value = part(setup);
        let start = found.pop_if(|(last, _)| *last == value).map_or(*span.start(), |(_, earlier)| *earlier.start());
        found.push((value, start..=*span.end()));
    }
    found
}

/// Checks that no formula can give the simulation a number that is not finite.
pub fn check(scene: &Scene) -> Result<(), Diagnostic> {
    let mut integrals = BTreeSet::new();
    for (setup, span, past) in spans(scene) {
        let report = |formulas: &Formulas, error: Option<Diagnostic>| {
            let Some(error) = error else { return Ok(()) };
            let message = format!("`{}` {}", formulas.key, error.message);
            Err(Diagnostic { message, ..error }.at(origin(scene, past, &formulas.key)))
        };
        for disturbance in &setup.disturbances {
            if let Disturbance::Formula { torque } = disturbance {
                report(torque, singularity(torque, &span, 0))?;
            }
        }
        let own = setup.controllers.iter().filter_map(|controller| controller.reference.as_ref());
        for reference in own.chain([&setup.reference]).flat_map(Reference::formulas) {
            let formulas = &reference.formulas;
            let error = match &reference.form {
                AttitudeForm::Rate(integral) => {
                    integrals.insert(Arc::as_ptr(integral));
                    let steps = integrals.len() as u64 * scene.timing.steps;
                    too_many_steps(steps).or_else(|| singularity(formulas, &(0.0..=*span.end()), 1))
                }
                AttitudeForm::Quaternion => singularity(formulas, &span, 2).or_else(|| {
                    let time = show_time(formulas.first_zero(&span)?);
                    Some(Diagnostic::new(format!("has zero length at t = {time}, so it cannot be normalised")))
                }),
                _ => singularity(formulas, &span, 2),
            };
            report(formulas, error)?;
        }
    }
    Ok(())
}

/// The error if rate formulas would be integrated over too many `steps`.
pub fn too_many_steps(steps: u64) -> Option<Diagnostic> {
    (steps > RateIntegral::MAX_STEPS).then(|| {
        let limit = RateIntegral::MAX_STEPS;
        Diagnostic::new(format!(
            "is integrated ahead of the run, and a scene's rate formulas may take {limit} steps in all"
        ))
        .help("lengthen `time.step`, shorten `time.duration`, or give formulas for the attitude")
    })
}

fn show_time(time: f64) -> String {
    Unit::SECOND.show((time * 1e6).round() / 1e6)
}

fn singularity(formulas: &Formulas, span: &RangeInclusive<f64>, derivatives: u8) -> Option<Diagnostic> {
    let (number, Singularity { time, hazard }) = (1..)
        .zip(&formulas.components)
        .find_map(|(number, formula): (u32, _)| Some((number, formula.singularity(span, derivatives)?)))?;
    let help = match hazard {
        Hazard::Slope => "a reference must have a finite rate and acceleration throughout the run",
        Hazard::Undecided => "simplify what it divides by or takes the root of, or shorten the run",
        _ => {
            "it must be finite throughout the run: shift or limit the argument, as in `1/(t + 1)` or `sqrt(max(t - 5, 0))`"
        }
    };
    Some(Diagnostic::new(format!("{hazard} at t = {}, in its formula {number}", show_time(time))).help(help))
}

/// Where the formulas at `key` were last written: in one of the `past` events, or at the key itself.
fn origin(scene: &Scene, past: &[Event], key: &Key) -> TomlPath {
    let params = key.parent().entry("params");
    let changes_them = |event: &&Event| event.keys.iter().any(|changed| key.is_in(changed) || changed.is_in(&params));
    match past.iter().rfind(changes_them) {
        Some(event) => TomlPath::default().key("event").entry(event.entry).key("set"),
        None => {
            let resolved = scene.file.editor().ok().and_then(|editor| key::resolve(editor.root(), key).ok());
            resolved.map(|(toml_path, _)| toml_path).unwrap_or_default()
        }
    }
}
