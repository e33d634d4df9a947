//! What was released still works: `tests/format-1/` opens whole, and gives the numbers that it did.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::*;

/// Of a number's own size, or of the largest in its column.
const ROUNDING: f64 = 1e-9;

fn home() -> PathBuf {
    in_project("tests/format-1")
}

fn frozen(name: &str) -> Value {
    serde_json::from_slice(&fs::read(home().join(name)).unwrap()).unwrap()
}

fn words(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

/// Fields may have been added. Sentences for people may have been reworded, and single words may not.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            for (key, then) in then {
                assert_keeps(
                    now.get(key).unwrap_or_else(|| panic!("{place} has lost {key}")),
                    then,
                    &format!("{place}.{key}"),
                );
            }
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_keeps(now, then, place));
        }
        (Value::Number(now), Value::Number(then)) => {
            let [now, then] = [now, then].map(|number| number.as_f64().unwrap());
            assert!((now - then).abs() <= ROUNDING * then.abs() + 1e-12, "{place}: {now} for {then}");
        }
        (Value::String(_), Value::String(then)) if then.contains(' ') => {}
        _ => assert_eq!(now, then, "{place}"),
    }
}

/// New columns may follow the old ones.
#[track_caller]
fn assert_same_rows(now: &[&str], then: &[&str], place: &str) {
    let sizes = |column: usize| then.iter().filter_map(move |row| row.split(',').nth(column)?.parse::<f64>().ok());
    assert_eq!(now.len(), then.len(), "{place}");
    for (new, old) in now.iter().zip(then) {
        assert!(new.split(',').count() >= old.split(',').count(), "{place}");
        for (column, (new, old)) in new.split(',').zip(old.split(',')).enumerate().filter(|(_, (new, old))| new != old)
        {
            let miss = new.parse::<f64>().unwrap_or(f64::NAN) - old.parse::<f64>().unwrap_or(f64::NAN);
            let size = sizes(column).map(f64::abs).fold(0.0, f64::max);
            assert!(miss.abs() <= ROUNDING * size + 1e-12, "{place}, column {column}: {new} for {old}");
        }
    }
}

fn assert_flies_as_it_did(scene: &Path, name: &str) {
    let (folder, then) = (tempfile::tempdir().unwrap(), frozen(&format!("runs/{name}.json")));
    let answer = ask(folder.path(), &["run", scene.to_str().unwrap(), "--json", "--out", "."]);
    assert_eq!(answer.status.map(i64::from), then["status"].as_i64(), "{answer:?}");
    assert_keeps(&serde_json::from_str(&answer.results).unwrap(), &then["scores"], name);
    assert!(!then["tables"].as_object().unwrap().is_empty());
    for (file, table) in then["tables"].as_object().unwrap() {
        let text = fs::read_to_string(folder.path().join(file)).unwrap();
        let (lines, rows) = (text.lines().collect::<Vec<_>>(), table["rows"].as_object().unwrap());
        assert_eq!(lines.len() - 1, table["length"], "{name}, {file}");
        let now = [lines[0]].into_iter().chain(rows.keys().map(|row| lines[1 + row.parse::<usize>().unwrap()]));
        let then = [&table["header"]].into_iter().chain(rows.values()).map(|row| row.as_str().unwrap());
        assert_same_rows(&now.collect::<Vec<_>>(), &then.collect::<Vec<_>>(), &format!("{name}, {file}"));
    }
}

#[test]
fn each_released_scene_gives_its_scores_and_columns_from_its_file_and_by_its_name() {
    let interface = frozen("interface.json");
    assert_eq!(words(&interface["scenes"]).len(), 20);
    for name in words(&interface["scenes"]) {
        assert_flies_as_it_did(&home().join(format!("scenes/{name}.toml")), name);
        assert_flies_as_it_did(Path::new(name), name);
    }
}

#[test]
fn released_scripts_compute_what_they_did() {
    assert_flies_as_it_did(&home().join("scenes/scripts.toml"), "scripts");
}

#[test]
fn a_format_1_scene_flies_as_it_did() {
    let answer = ask(&home(), &["run", "scene.toml", "--json"]);
    assert_eq!((answer.status, answer.controllers().len()), (Some(0), 4), "{answer:?}");
    assert_keeps(&serde_json::from_str(&answer.results).unwrap(), &frozen("scores.json"), "scene");
}

#[test]
fn released_lessons_still_check_out_and_keep_their_numbers() {
    let files = fs::read_dir(home().join("lessons")).unwrap().map(|file| file.unwrap().path());
    let answer = Answer::of(slewlab(&std::env::temp_dir()).arg("check").args(files));
    assert_eq!((answer.status, answer.results.matches("faults found: 0").count()), (Some(0), 12), "{answer:?}");
}

#[test]
fn studies_and_bounds_give_what_they_did() {
    let then = frozen("interface.json");
    let study = ask(&home(), &["batch", "scenes/robustness.toml", "--runs", "3", "--out", "-"]).results;
    assert_same_rows(&study.lines().collect::<Vec<_>>(), &words(&then["batch"]), "batch");
    let bounds = ask(&home(), &["bounds", "scenes/guaranteed.toml", "--json"]).results;
    assert_keeps(&serde_json::from_str(&bounds).unwrap(), &then["bounds"], "bounds");
}

#[test]
fn each_released_command_has_its_flags_and_their_choices() {
    let interface = frozen("interface.json");
    assert_eq!(interface["commands"].as_object().unwrap().len(), 12);
    for (command, flags) in interface["commands"].as_object().unwrap() {
        let answer = Answer::of(slewlab(&home()).args(command.split_whitespace()).arg("--help"));
        let help = answer.results.split("Examples:").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(answer.status == Some(0) && help.contains(&format!("Usage: slewlab {command}")), "{answer:?}");
        for (flag, choices) in flags.as_object().unwrap() {
            let listed = |(at, _)| Some(&help[at..]).filter(|rest| rest[flag.len()..].starts_with(' '));
            let has_choices = |rest: &str| {
                let offered = rest.split_once("[possible values: ").and_then(|(_, list)| list.split(']').next());
                words(choices).iter().all(|choice| offered.is_some_and(|list| list.split(", ").any(|it| it == *choice)))
            };
            assert!(help.match_indices(flag.as_str()).filter_map(listed).any(has_choices), "{command} {flag}");
        }
    }
}

fn keys_in(schema: &Value, prefix: &str, keys: &mut BTreeSet<String>) {
    for (name, inner) in schema.get("properties").and_then(Value::as_object).into_iter().flatten() {
        keys.insert(format!("{prefix}{name}"));
        keys_in(inner, &format!("{prefix}{name}."), keys);
    }
    let others = schema.as_object().into_iter().flatten().filter(|(name, _)| *name != "properties");
    for inner in others.map(|(_, inner)| inner).chain(schema.as_array().into_iter().flatten()) {
        keys_in(inner, prefix, keys);
    }
}

#[test]
fn each_released_scene_key_is_still_known() {
    let (interface, mut keys) = (frozen("interface.json"), BTreeSet::new());
    keys_in(&serde_json::from_str(&ask(&home(), &["schema"]).results).unwrap(), "", &mut keys);
    let released = words(&interface["keys"]);
    assert!(released.len() > 150);
    assert_eq!(released.into_iter().filter(|key| !keys.contains(*key)).collect::<Vec<_>>(), [""; 0]);
}
