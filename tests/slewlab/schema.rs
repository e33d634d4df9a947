//! The JSON Schema accepts every scene in the project, and rejects typing errors.

use serde_json::Value;

use crate::support::*;

/// Validates against JSON Schema draft 7, as far as the schema uses it. An unknown keyword fails the test.
fn validates(value: &Value, schema: &Value, root: &Value) -> bool {
    let (validates, number) = (|value, schema| validates(value, schema, root), value.as_f64());
    let all = |rule: &Value| rule.as_array().cloned().unwrap_or(vec![rule.clone()]);
    let is_a = |kind: Value| match kind.as_str().unwrap() {
        "object" => value.is_object(),
        "array" => value.is_array(),
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "integer" => value.is_i64(),
        _ => value.is_number(),
    };
    let mut rules = schema.as_object().unwrap().iter();
    let entries = || value.as_object().into_iter().flatten();
    rules.all(|(keyword, rule)| match keyword.as_str() {
        "$schema" | "title" | "description" | "definitions" | "then" => true,
        "$ref" => validates(value, root.pointer(&rule.as_str().unwrap()[1..]).unwrap()),
        "type" => all(rule).into_iter().any(is_a),
        "enum" | "const" => all(rule).contains(value),
        "minimum" => number.is_none() || number >= rule.as_f64(),
        "maximum" => number.is_none() || number <= rule.as_f64(),
        "exclusiveMinimum" => number.is_none() || number > rule.as_f64(),
        "required" => all(rule).iter().all(|key| value.get(key.as_str().unwrap()).is_some()),
        "properties" => entries().all(|(key, inner)| rule.get(key).is_none_or(|schema| validates(inner, schema))),
        "additionalProperties" => entries().all(|(key, _)| schema["properties"].get(key).is_some()),
        "items" => value.as_array().into_iter().flatten().all(|entry| validates(entry, rule)),
        "allOf" => rule.as_array().unwrap().iter().all(|schema| validates(value, schema)),
        "anyOf" => rule.as_array().unwrap().iter().any(|schema| validates(value, schema)),
        "if" => !validates(value, rule) || validates(value, &schema["then"]),
        other => panic!("{other} is not checked"),
    })
}

#[test]
fn every_scene_satisfies_the_schema_and_a_typo_does_not() {
    let schema: Value = serde_json::from_str(&run_cli(&std::env::temp_dir(), &["schema"]).stdout).unwrap();
    let is_valid = |text: &str| validates(&toml_edit::de::from_str(text).unwrap(), &schema, &schema);
    let files = ["scenes", "tests/cases"].into_iter().flat_map(|folder| std::fs::read_dir(in_project(folder)).unwrap());
    for path in files.map(|file| file.unwrap().path()).chain([in_project("tests/format-1/scene.toml")]) {
        assert!(path.extension().unwrap() == "json" || is_valid(&std::fs::read_to_string(&path).unwrap()), "{path:?}");
    }
    let scene =
        "spacecraft.inertia = 10\nreference.kind = 'spin'\ntime.step = 0.1\ncontroller = [{ law = 'pd', k1 = 2 }]";
    assert!(is_valid(scene));
    for (from, to) in [
        ("k1", "alpha"),
        ("'pd'", "'pid'"),
        ("0.1", "-0.1"),
        ("kind = 'spin'", "rate = [0, 0, 1]"),
        ("inertia", "mass"),
    ] {
        assert!(!is_valid(&scene.replace(from, to)), "{to}");
    }
}
