//! The frozen files, read as one record for each scene, report, student and lesson, with the corrections applied.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use serde_json::{Value, json};

use super::corrections::corrections;
use crate::support::in_project;

/// The folder of each release in `tests/format-1/`, oldest first.
pub const RELEASES: [&str; 2] = [".", "5e295fe"];

pub fn frozen_path(name: &str) -> PathBuf {
    in_project("tests/format-1").join(name)
}

pub fn frozen(name: &str) -> Value {
    serde_json::from_slice(&fs::read(frozen_path(name)).unwrap()).unwrap()
}

pub fn words(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect()
}

pub fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().unwrap().iter()
}

/// The files of a release's folder, by their names without the extension.
pub fn files_in(release: &str, folder: &str) -> BTreeMap<String, PathBuf> {
    let paths = fs::read_dir(frozen_path(release).join(folder)).unwrap().map(|file| file.unwrap().path());
    paths.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path)).collect()
}

/// The name of a lesson's record, such as `lesson wheels`. Those of the first release are `first lesson pd` and so on.
pub fn lesson_record(release: &str, id: &str) -> String {
    if release == RELEASES[0] { format!("first lesson {id}") } else { format!("lesson {id}") }
}

/// A CSV cell as a number, if it is a finite one, and otherwise as text.
pub fn cell(text: &str) -> Value {
    text.parse().ok().and_then(serde_json::Number::from_f64).map_or_else(|| text.into(), Value::Number)
}

/// From `{ header, length, rows }` to `{ header, length, rows, <column>: […] }`, where `rows` lists the rows' indices.
fn by_column(table: &Value) -> Value {
    let rows: BTreeMap<usize, Vec<_>> = entries(&table["rows"])
        .map(|(index, row)| (index.parse().unwrap(), row.as_str().unwrap().split(',').collect()))
        .collect();
    let header: Vec<_> = table["header"].as_str().unwrap().split(',').collect();
    let mut columns = json!({ "header": header, "length": table["length"], "rows": rows.keys().collect::<Vec<_>>() });
    for (index, name) in header.into_iter().enumerate() {
        assert!(columns.get(name).is_none(), "two columns are named {name}");
        columns[name] = rows.values().map(|row| cell(row[index])).collect();
    }
    columns
}

/// Adds a later release's fields, and appends its columns to each header and row.
fn extend(record: &mut Value, additions: &Value) {
    match (record, additions) {
        (Value::Object(record), Value::Object(additions)) => {
            additions.iter().for_each(|(key, value)| extend(record.entry(key).or_insert(Value::Null), value));
        }
        (Value::Array(record), Value::Array(additions)) => {
            record.iter_mut().zip(additions).for_each(|(item, additions)| extend(item, additions));
        }
        (Value::String(cells), Value::String(more)) => *cells = format!("{cells},{more}"),
        (record, value) => {
            assert!(record.is_null(), "{value} would replace {record}");
            *record = value.clone();
        }
    }
}

fn first_release_reports() -> [(String, Value); 3] {
    let interface = frozen("interface.json");
    let study = words(&interface["batch"]);
    let rows: BTreeMap<_, _> = study[1..].iter().enumerate().collect();
    let table = json!({ "header": study[0], "length": rows.len(), "rows": rows });
    [
        ("scene.toml", json!({ "status": 0, "scores": frozen("scores.json") })),
        ("batch robustness", json!({ "tables": { "stdout": table } })),
        ("bounds guaranteed", json!({ "report": interface["bounds"] })),
    ]
    .map(|(name, record)| (name.to_owned(), record))
}

fn read_all() -> BTreeMap<String, Value> {
    let mut records = BTreeMap::from(first_release_reports());
    for release in RELEASES {
        for name in files_in(release, "runs").into_keys() {
            let run = frozen(&format!("{release}/runs/{name}.json"));
            assert!(records.insert(name, run).is_none());
        }
        for (id, path) in files_in(release, "lessons") {
            records.insert(lesson_record(release, &id), fs::read_to_string(path).unwrap().into());
        }
    }
    for file in ["5e295fe/reports.json", "5e295fe/assignment/scores.json"] {
        records.extend(entries(&frozen(file)).map(|(name, record)| (name.clone(), record.clone())));
    }
    for (name, additions) in entries(&frozen("5e295fe/additions.json")) {
        extend(records.get_mut(name).unwrap(), additions);
    }
    for tables in records.values_mut().filter_map(|record| record.get_mut("tables")?.as_object_mut()) {
        tables.values_mut().for_each(|table| *table = by_column(table));
    }
    for correction in corrections() {
        let record = records.get_mut(correction.scene);
        correction.apply(record.unwrap_or_else(|| panic!("nothing is frozen for {}", correction.scene)));
    }
    records
}

pub fn record(name: &str) -> &'static Value {
    static RECORDS: LazyLock<BTreeMap<String, Value>> = LazyLock::new(read_all);
    RECORDS.get(name).unwrap_or_else(|| panic!("nothing is frozen for {name}"))
}
