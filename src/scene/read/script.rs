//! Reads the keys of `law = "script"`.

use std::path::Path;
use std::sync::{Arc, Mutex};

use toml_edit::Item;

use crate::control::script::{ParamValue, Program, Script, ScriptOrigin, examples};
use crate::host;
use crate::quantity::{KeyReader, Param, Referent, Unit};
use crate::scene::error::Diagnostic;
use crate::scene::linked_path;
use crate::scene::numbers::NumberReader;
use crate::scene::table::Table;
use crate::text;

const SCRIPT: Param = Param::new(
    "script",
    "script",
    "A Rhai file, from the scene's folder; or one of the examples, `pd`, `pid`, `adaptive`, `b-dot`, `allocation` and \
     `cone-avoidance`.",
)
.names(Referent::File)
.locked();
const SOURCE: Param = Param::new("source", "source", "The script itself. It is used in place of `script`.").locked();
const MAX_PARAMS: usize = 64;

/// Reads a script law. `initial` is the script before any event; an event can change only its params, so its program
/// is reused.
pub fn read(table: &mut Table, folder: &Path, name: &str, initial: Option<&Script>) -> Script {
    let file = table.text(&SCRIPT, "");
    let program = match initial {
        Some(initial) => {
            table.untyped(&SOURCE);
            initial.program.clone()
        }
        None => program(table, folder, &file, name).map_err(|diagnostic| table.push_error(diagnostic)).ok(),
    };
    let params = params(table.table("params"), program.as_deref(), initial);
    Script { program, params }
}

fn program(table: &mut Table, folder: &Path, file: &str, name: &str) -> Result<Arc<Program>, Diagnostic> {
    let source = table.text(&SOURCE, "");
    let path = linked_path(folder, file);
    let example = examples::ALL.iter().find(|example| example.name == file && !host::is_file(&path));
    let origin =
        if file.is_empty() || example.is_some() { ScriptOrigin::Embedded } else { ScriptOrigin::File(path.clone()) };
    let label = match example {
        _ if table.has(&SOURCE) => format!("the script of `{name}`"),
        Some(_) => file.to_owned(),
        None => path.display().to_string(),
    };
    let compile = |source: &str| {
        Program::compile(source, origin).map(Arc::new).map_err(|error| Diagnostic::in_script(&error, &label, source))
    };
    let program = match example {
        _ if table.has(&SOURCE) => compile(&source),
        Some(example) => compile(example.source),
        None if file.is_empty() => {
            Err(table.at_key(&SCRIPT, Diagnostic::new("is missing").help("add `script = \"my_law.rhai\"`, say")))
        }
        None => table.snapshot().scripts.get_or_read(path.clone(), || {
            compile(&text::read_linked(&path, Program::MAX_BYTES).map_err(|error| {
                let diagnostic = Diagnostic::new(format!("names {label}, which {error}"));
                table.at_key(&SCRIPT, diagnostic.help("its path starts from the scene's folder"))
            })?)
        }),
    }?;
    program
        .warnings
        .iter()
        .for_each(|warning| table.push_advice(Diagnostic::in_script(warning, &label, &program.source)));
    Ok(program)
}

fn unread_param(table: &Table, program: &Program, name: &str) -> Diagnostic {
    let read: Vec<_> = program.params_used().into_iter().take(MAX_PARAMS).collect();
    let help = match read.is_empty() {
        true => "the script reads no params".to_owned(),
        false => format!("the script reads `{}`", read.join("`, `")),
    };
    let message = format!("`{}` has no effect, since the script never reads it", table.dotted_key.entry(name));
    Diagnostic::new(message).help(help).at(table.toml_path.key(name))
}

fn params(mut table: Table, program: Option<&Program>, initial: Option<&Script>) -> Vec<(&'static str, ParamValue)> {
    let entries = table.entries();
    if entries.len() > MAX_PARAMS || entries.iter().any(|(name, _)| name.len() > 80) {
        let message = format!("a script may have at most {MAX_PARAMS} params, with names of up to 80 letters");
        table.push_error(Diagnostic::new(message).at(table.toml_path.clone()));
        table.ignore_unknown_keys();
        return Vec::new();
    }
    let is_new = |name: &str| initial.is_none_or(|initial| initial.params.iter().all(|(old, _)| *old != name));
    for (name, _) in entries.iter().filter(|(name, _)| is_new(name)) {
        if let Some(program) = program.filter(|program| !program.may_read(name)) {
            table.push_advice(unread_param(&table, program, name));
        }
    }
    entries.into_iter().map(|(name, item)| argument(&mut table, name, item)).collect()
}

fn argument(table: &mut Table, name: &str, item: &Item) -> (&'static str, ParamValue) {
    let number = NumberReader::new(Unit::ANY, Some(1.0)).number(item);
    let param = declare(name, number.as_ref().is_ok_and(|number| *number >= 0.0));
    let value = item.get("value").unwrap_or(item);
    let argument = match value.get(0) {
        Some(first) if first.is_array() => ParamValue::Matrix(table.matrix(param, 1.0)),
        Some(_) => ParamValue::Vector(table.vector(param, 1.0)),
        None if value.is_bool() => ParamValue::Flag(table.flag(param, false)),
        None if item.as_str().is_some_and(|text| text.starts_with(char::is_alphabetic)) => {
            ParamValue::Text(table.text(param, ""))
        }
        None => ParamValue::Number(table.number_or_zero(param, 1.0)),
    };
    (param.key, argument)
}

/// The declaration of a script param, leaked once for each name so that it is `'static` like a built-in key's. A gain's
/// slider is on a log scale.
fn declare(name: &str, is_gain: bool) -> &'static Param {
    static KNOWN: Mutex<Vec<(bool, &Param)>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let found = known.iter().find(|(was_gain, param)| param.key == name && *was_gain == is_gain);
    found.map(|(_, param)| *param).unwrap_or_else(|| {
        let name = &*name.to_owned().leak();
        let param = Param::new(name, format!("p.{name}").leak(), "A param of the script, which reads it in SI units.");
        let param = Box::leak(Box::new(if is_gain { param.non_negative(Unit::ANY) } else { param.signed(Unit::ANY) }));
        known.push((is_gain, param));
        param
    })
}
