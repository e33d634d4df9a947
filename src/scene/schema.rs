//! A JSON Schema of scenes, made from the keys' own declarations.

use serde_json::{Map, Value as Json, json};

use super::attitudes::CONVENTIONS;
use super::read::params::{ORBIT_RATE, SEMI_MAJOR_AXIS};
use super::syntax::ORBIT_ALIASES;
use super::{FORMAT, Setting, Value, catalogue};
use crate::control::FilterKind;
use crate::devices::PartKind;
use crate::quantity::{Choice, Domain, Param, Unit};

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

/// Adds the standard names of the orbital elements to the schema of an orbit's table.
fn with_orbit_aliases(mut orbit: Json) -> Json {
    for (alias, key) in ORBIT_ALIASES {
        let same = orbit["properties"][key].clone();
        orbit["properties"][alias] = same;
    }
    orbit
}

struct Catalogue(Vec<Setting>);

impl Catalogue {
    fn keys(&self, is_in: impl Fn(&str) -> bool) -> Map<String, Json> {
        self.0.iter().filter(|setting| is_in(&setting.table)).map(property).collect()
    }

    /// The schema of a table, plus `more` keys. For a list of tables, it has the keys of every entry.
    fn table<const N: usize>(&self, name: &str, more: [(&str, Json); N]) -> Json {
        let is_entry = |table: &str| {
            table
                .strip_prefix(name)
                .and_then(|rest| rest.strip_prefix('.'))
                .is_some_and(|rest| rest.parse::<u8>().is_ok())
        };
        let mut keys = self.keys(|table| table == name || is_entry(table));
        keys.extend(more.map(|(key, schema)| (key.to_owned(), schema)));
        object(keys)
    }

    /// The schema of a table whose other keys depend on `key`. `is_case` picks one example table per kind.
    fn by_kind(&self, key: &str, is_case: impl Fn(&str) -> bool, more: &[(&str, Json)]) -> Json {
        let choices: Vec<_> =
            self.0.iter().filter(|setting| setting.param.key == key && is_case(&setting.table)).collect();
        let case = |choice: &&Setting| {
            let Value::Choice { names, index } = choice.value else { return None };
            let mut keys = self.keys(|table| choice.table == table);
            if names[index] == "formula" {
                let constants = json!({ "type": "object", "description": "Constants for the formulas, by name." });
                keys.insert("params".to_owned(), constants);
            }
            keys.extend(more.iter().cloned().map(|(key, schema)| (key.to_owned(), schema)));
            // The first kind is the default, where there is one.
            let required: Vec<_> = (index > 0).then_some(key).into_iter().collect();
            Some((
                index,
                json!({ "if": { "properties": { key: { "const": names[index] } }, "required": required }, "then": object(keys) }),
            ))
        };
        let cases: std::collections::BTreeMap<_, _> = choices.iter().filter_map(case).collect();
        let own: Map<_, _> = choices.first().map(|choice| property(choice)).into_iter().collect();
        json!({ "type": "object", "properties": own, "allOf": cases.into_values().collect::<Vec<_>>() })
    }

    /// The schema of `[actuator]`. The ideal actuator's keys are also listed whatever the kind, as in released schemas.
    fn actuator(&self) -> Json {
        let mut actuator = self.by_kind("kind", |table| table.ends_with(".actuator"), &[]);
        actuator["properties"] = self.keys(|table| table == "actuator").into();
        actuator
    }

    fn definitions(&self) -> Json {
        let any = definition_ref("numbers");
        let text = json!({ "type": "string" });
        let keys = |names: &[&str]| names.iter().map(|name| ((*name).to_owned(), any.clone())).collect::<Map<_, _>>();
        let mut euler = keys(&["roll", "pitch", "yaw", "angles"]);
        euler.extend([
            ("sequence".to_owned(), json!({ "type": ["string", "integer"] })),
            ("unit".to_owned(), text.clone()),
        ]);
        let mut attitude = keys(&[&CONVENTIONS[..], &["angle"]].concat());
        attitude.extend([("euler".to_owned(), object(euler)), ("unit".to_owned(), text.clone())]);
        let [primary, secondary] =
            ["primary", "secondary"].map(|axis| (axis, self.table(&format!("controller.align.reference.{axis}"), [])));
        let shaper = ("shaper", self.table("reference.shaper", []));
        let parts = [("waypoint", list_of(self.table("reference.waypoint", []))), shaper, primary, secondary];
        let when = object(self.keys(|table| table.ends_with(".when")));
        let of_mode =
            [("name", text.clone()), ("when", json!({ "anyOf": [{ "enum": ["sunlit", "day-side"] }, when] }))];
        let is_reference = |table: &str| table.ends_with("reference");
        json!({
            "measured": object(keys(&["value"]).into_iter().chain([("unit".to_owned(), text)]).collect()),
            "numbers": { "anyOf": [{ "type": ["number", "string"] }, list_of(any.clone()), definition_ref("measured")] },
            "attitude": object(attitude),
            "reference": self.by_kind("kind", is_reference, &[&parts[..], &[("mode", list_of(definition_ref("mode")))]].concat()),
            "mode": self.by_kind("kind", is_reference, &[&parts[..], &of_mode].concat()),
            "estimator": self.by_kind("kind", |table| table.ends_with(".estimator"), &[]),
            "actuator": self.actuator(),
            "unloading": self.by_kind("kind", |table| table.ends_with(".unloading"), &[]),
        })
    }
}

pub fn schema() -> Json {
    let all = Catalogue(catalogue::settings());
    let is_entry_of = |list: &'static str| {
        move |table: &str| table.split_once('.').is_some_and(|(head, rest)| head == list && !rest.contains('.'))
    };
    let free = |help: &str| json!({ "type": "object", "description": help });
    let [reference, actuator, unloading, estimator] =
        ["reference", "actuator", "unloading", "estimator"].map(|name| (name, definition_ref(name)));
    let params = ("params", free("For a script: any names, each with its value."));
    let filter = |kind: &FilterKind| {
        let like = if *kind == FilterKind::LowPass { *kind } else { FilterKind::Notch };
        (kind.name(), all.table(&format!("controller.filtered.{}", like.name()), []))
    };
    let own = [reference.clone(), actuator, unloading.clone(), estimator.clone(), params];
    let own: Vec<_> = own.into_iter().chain(FilterKind::ALL.iter().map(filter)).collect();
    let changes = [
        ("set", free("Keys as `--set` names them, each with its new value.")),
        ("capture", all.table("event.0.capture", [])),
    ];
    let parts = ["keyframe", "caption"].map(|list| (list, list_of(all.table(&format!("clip.{list}"), []))));
    let mut keys = all.keys(str::is_empty);
    let plain = ["time", "spacecraft", "sun", "pointing", "bounds", "view", "tune", "assignment"];
    let sizes = [&ORBIT_RATE, &SEMI_MAJOR_AXIS].map(|size| (size.key, described(size, number(size)).1));
    let target_orbit = with_orbit_aliases(all.table("target.relay.orbit", sizes.clone()));
    let sensors =
        [("star_tracker", all.table("sensors.star_tracker", [])), ("vector", list_of(all.table("sensors.vector", [])))];
    let tables = plain.map(|name| (name, all.table(name, []))).into_iter().chain([
        ("orbit", with_orbit_aliases(all.table("orbit", sizes))),
        ("target", list_of(all.table("target.site", [("orbit", target_orbit)]))),
        ("sensors", all.table("sensors", sensors)),
        estimator,
        ("clip", all.table("clip", parts)),
        reference,
        ("actuator", all.actuator()),
        unloading,
        ("keep_out", list_of(all.table("keep_out", []))),
        ("goal", list_of(all.table("goal", []))),
        ("baseline", list_of(all.table("baseline.kept", []))),
        ("event", list_of(all.table("event", changes))),
        ("vary", list_of(object(all.keys(is_entry_of("vary"))))),
        ("disturbance", list_of(all.by_kind("kind", is_entry_of("disturbance"), &[]))),
        ("controller", list_of(all.by_kind("law", is_entry_of("controller"), &own))),
    ]);
    let part_schemas = PartKind::ALL.iter().map(|kind| {
        let one = all.table(kind.name(), []);
        (kind.name(), if kind.info().is_repeatable { list_of(one) } else { one })
    });
    keys.extend(tables.chain(part_schemas).map(|(name, schema)| (name.to_owned(), schema)));
    let mut root = object(keys);
    root["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    root["title"] = format!("A Slewlab scene, format {FORMAT}").into();
    root["required"] = json!(["spacecraft", "controller"]);
    root["properties"]["spacecraft"]["required"] = json!(["inertia"]);
    root["properties"]["controller"]["items"]["required"] = json!(["law"]);
    root["definitions"] = all.definitions();
    root
}
