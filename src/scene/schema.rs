//! A JSON Schema of scenes, made from their shape and the keys' own declarations.

use serde_json::{Map, Value as Json, json};

use super::attitudes::CONVENTIONS;
use super::read::params::{ORBIT_RATE, SEMI_MAJOR_AXIS};
use super::shape::{Form, Shape};
use super::syntax::ORBIT_ALIASES;
use super::{FORMAT, Setting, Value, catalogue};
use crate::quantity::{Domain, Param, Unit};

fn definition_ref(definition: &str) -> Json {
    json!({ "$ref": format!("#/definitions/{definition}") })
}

fn list_of(entry: Json) -> Json {
    json!({ "type": "array", "items": entry })
}

fn object(properties: Map<String, Json>) -> Json {
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn number(param: &Param) -> Json {
    let bare = match param.domain {
        Domain::Any => json!({ "type": "number" }),
        Domain::Positive => json!({ "type": "number", "exclusiveMinimum": 0 }),
        Domain::NonNegative => json!({ "type": "number", "minimum": 0 }),
        Domain::Within(least, greatest) => json!({ "type": "number", "minimum": least, "maximum": greatest }),
    };
    json!({ "anyOf": [bare, { "type": "string" }, definition_ref("measured")] })
}

fn described(param: &Param, mut schema: Json) -> (String, Json) {
    let has_unit = ![Unit::NONE, Unit::FRACTION, Unit::ANY].contains(&param.unit);
    let unit = if has_unit { format!(" A bare number is in {}.", param.unit.0) } else { String::new() };
    schema["description"] = format!("{}{unit}", param.help).into();
    (param.key.to_owned(), schema)
}

fn property(setting: &Setting) -> (String, Json) {
    // JSON Schema draft 7 ignores the siblings of a `$ref`, such as a description, so the `$ref` is wrapped.
    let wrapped = |definition| json!({ "allOf": [definition_ref(definition)] });
    let schema = match &setting.value {
        _ if setting.param.is_direction => wrapped("numbers"),
        _ if setting.param.is_per_axis => json!({ "anyOf": [number(setting.param), list_of(number(setting.param))] }),
        _ if setting.param.key == "sequence" => json!({ "type": ["string", "integer"] }),
        Value::Number(_) | Value::Optional(_) => number(setting.param),
        Value::Formulas(_) => list_of(json!({ "type": ["string", "number"] })),
        Value::Vector(_) | Value::PerAxis(_) | Value::Symmetric(_) | Value::Matrix(_) | Value::Numbers(_) => {
            wrapped("numbers")
        }
        Value::Flags(_) => list_of(json!({ "type": "boolean" })),
        Value::Axes { layouts, .. } => {
            let names: Vec<_> = layouts.iter().map(|layout| layout.name).collect();
            json!({ "anyOf": [{ "enum": names }, list_of(definition_ref("numbers"))] })
        }
        Value::Attitude(_) => wrapped("attitude"),
        Value::Integer(_) => json!({ "type": "integer", "minimum": 0 }),
        Value::Flag(_) => json!({ "type": "boolean" }),
        Value::Choice { names, .. } => json!({ "enum": names }),
        Value::Text(_) => json!({ "type": "string" }),
        Value::Strings(_) => list_of(json!({ "type": "string" })),
        Value::Any => json!({}),
    };
    described(setting.param, schema)
}

/// The tables that may stand in several places, and so are among the schema's definitions.
const DEFINED_TABLES: [&str; 5] = ["reference", "mode", "actuator", "unloading", "estimator"];

fn settings_in(table: &str) -> impl Iterator<Item = &'static Setting> {
    catalogue::settings().iter().filter(move |setting| setting.table == table)
}

fn keys_in(table: &str) -> Map<String, Json> {
    settings_in(table).map(property).collect()
}

/// The schema of a table or a list, as a property of the table that holds it.
fn subtable(shape: &Shape) -> (String, Json) {
    let one = if DEFINED_TABLES.contains(&shape.name) { definition_ref(shape.name) } else { table(shape) };
    (shape.name.to_owned(), if shape.is_list() { list_of(one) } else { one })
}

/// The schema of a table, or of one entry of a list.
fn table(shape: &Shape) -> Json {
    if let Form::UserKeys { help } = shape.form {
        return json!({ "type": "object", "description": help });
    }
    let mut inner: Map<_, _> = shape.tables.iter().map(subtable).collect();
    let keys = || catalogue::settings_of(shape.name).map(property);
    match (shape.name, shape.kind_key) {
        ("orbit", _) => orbit(shape),
        ("when" | "until", _) => json!({ "anyOf": [{ "enum": ["sunlit", "day-side"] }, object(keys().collect())] }),
        ("control", Some(key)) => {
            // A mode's law has only its gains. Its period and the like are the controller's.
            let is_gain_or_law = |setting: &&Setting| !setting.param.is_common || setting.param.key == key;
            let own_keys = |table: &str| settings_in(table).filter(is_gain_or_law).map(property).collect();
            by_kind_with("controller", key, &inner, own_keys)
        }
        ("mode", Some(key)) => {
            inner.insert("name".to_owned(), json!({ "type": "string" }));
            by_kind("reference", key, &inner)
        }
        ("actuator", Some(key)) => {
            // The ideal actuator's keys are also listed whatever the kind, as in released schemas.
            let mut actuator = by_kind(shape.name, key, &inner);
            actuator["properties"] = keys_in(shape.name).into();
            actuator
        }
        (name, Some(key)) => by_kind(name, key, &inner),
        (_, None) => object(keys().chain(inner).collect()),
    }
}

/// The schema of the tables of this name, whose other keys depend on `key`. Each kind also has the `common` keys.
fn by_kind(name: &str, key: &str, common: &Map<String, Json>) -> Json {
    by_kind_with(name, key, common, keys_in)
}

/// As [`by_kind`], where `own_keys` gives the keys of a kind from its table in the catalogue.
fn by_kind_with(
    name: &str,
    key: &str,
    common: &Map<String, Json>,
    own_keys: impl Fn(&str) -> Map<String, Json>,
) -> Json {
    let choices: Vec<_> = catalogue::settings_of(name).filter(|setting| setting.param.key == key).collect();
    let case = |choice: &&Setting| {
        let Value::Choice { names, index } = choice.value else { return None };
        let keys = own_keys(&choice.table).into_iter().chain(common.clone()).collect();
        // The first kind is the default, where there is one.
        let required: Vec<_> = (index > 0).then_some(key).into_iter().collect();
        let condition = json!({ "properties": { key: { "const": names[index] } }, "required": required });
        Some((index, json!({ "if": condition, "then": object(keys) })))
    };
    let cases: std::collections::BTreeMap<_, _> = choices.iter().filter_map(case).collect();
    let own: Map<_, _> = choices.first().map(|choice| property(choice)).into_iter().collect();
    json!({ "type": "object", "properties": own, "allOf": cases.into_values().collect::<Vec<_>>() })
}

/// The schema of the spacecraft's orbit or a target's, with each way to give its size, and the elements' standard names.
fn orbit(shape: &Shape) -> Json {
    let own = catalogue::settings().iter().filter(|setting| std::ptr::eq(Shape::at(&setting.table), shape));
    let sizes = [&ORBIT_RATE, &SEMI_MAJOR_AXIS].map(|size| described(size, number(size)));
    let mut keys: Map<_, _> = own.map(property).chain(sizes).collect();
    keys.extend(ORBIT_ALIASES.map(|(alias, key)| (alias.to_owned(), keys[key].clone())));
    object(keys)
}

fn definitions() -> Json {
    let any = definition_ref("numbers");
    let text = json!({ "type": "string" });
    let keys = |names: &[&str]| names.iter().map(|name| ((*name).to_owned(), any.clone())).collect::<Map<_, _>>();
    let mut euler = keys(&["roll", "pitch", "yaw", "angles"]);
    euler
        .extend([("sequence".to_owned(), json!({ "type": ["string", "integer"] })), ("unit".to_owned(), text.clone())]);
    let mut attitude = keys(&[&CONVENTIONS[..], &["angle"]].concat());
    attitude.extend([("euler".to_owned(), object(euler)), ("unit".to_owned(), text.clone())]);
    let mut definitions = json!({
        "measured": object(keys(&["value"]).into_iter().chain([("unit".to_owned(), text)]).collect()),
        "numbers": { "anyOf": [{ "type": ["number", "string"] }, list_of(any.clone()), definition_ref("measured")] },
        "attitude": object(attitude),
    });
    for shape in DEFINED_TABLES.into_iter().filter_map(|name| Shape::scene().find(name)) {
        definitions[shape.name] = table(shape);
    }
    definitions
}

pub fn schema() -> Json {
    let mut root = table(Shape::scene());
    root["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    root["title"] = format!("A Slewlab scene, format {FORMAT}").into();
    root["required"] = json!(["spacecraft", "controller"]);
    root["properties"]["spacecraft"]["required"] = json!(["inertia"]);
    root["properties"]["controller"]["items"]["required"] = json!(["law"]);
    root["definitions"] = definitions();
    // Released schemas spell this one out.
    root["properties"]["actuator"] = root["definitions"]["actuator"].clone();
    root
}
