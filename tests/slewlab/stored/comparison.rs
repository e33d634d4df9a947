//! How today's output may differ from a record: by rounding, by additions, and in the wording of sentences.

use std::path::Path;

use serde_json::{Value, json};

use super::records::{cell, entries, record, words};
use crate::support::*;

/// Relative to a number's own size, or to the largest in its column.
const ROUNDING: f64 = 1e-9;

fn is_close(now: &Value, then: &Value, size: f64) -> bool {
    let both = now.as_f64().zip(then.as_f64());
    both.map_or(now == then, |(now, then)| (now - then).abs() <= ROUNDING * size + 1e-12)
}

/// Fields may have been added. Sentences for people may have been reworded, and single words may not.
pub fn json_differences(now: &Value, then: &Value, field: &str) -> Vec<String> {
    match (now, then) {
        (Value::Object(now), Value::Object(_)) => entries(then)
            .flat_map(|(key, then)| match now.get(key) {
                Some(now) => json_differences(now, then, &format!("{field}/{key}")),
                None => vec![format!("{field}/{key} is missing")],
            })
            .collect(),
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => (now.iter().zip(then).enumerate())
            .flat_map(|(index, (now, then))| json_differences(now, then, &format!("{field}/{index}")))
            .collect(),
        (Value::String(_), Value::String(then)) if then.contains(' ') => Vec::new(),
        _ if is_close(now, then, then.as_f64().map_or(0.0, f64::abs)) => Vec::new(),
        _ => vec![format!("{field} is {now}, and was {then}")],
    }
}

/// New columns may follow the old ones.
fn csv_differences(text: &str, table: &Value, field: &str) -> Vec<String> {
    let lines: Vec<_> = text.lines().collect();
    let header = words(&table["header"]);
    if !lines.first().is_some_and(|first| first.split(',').collect::<Vec<_>>().starts_with(&header)) {
        return vec![format!("{field}/header is {:?}, and was {header:?}", lines.first())];
    } else if lines.len() - 1 != table["length"] {
        return vec![format!("{field}/length is {}, and was {}", lines.len() - 1, table["length"])];
    }
    let indices = table["rows"].as_array().unwrap().iter().map(|index| index.as_u64().unwrap() as usize);
    let rows: Vec<Vec<_>> = indices.map(|index| lines[1 + index].split(',').map(cell).collect()).collect();
    let difference = |(column, name): (usize, &str)| {
        let now: Vec<_> = rows.iter().map(|row| &row[column]).collect();
        let then = table[name].as_array().unwrap();
        let size = then.iter().filter_map(Value::as_f64).map(f64::abs).fold(0.0, f64::max);
        let is_same = now.len() == then.len() && now.iter().zip(then).all(|(now, then)| is_close(now, then, size));
        (!is_same).then(|| format!("{field}/{name} is {}, and was {}", json!(now), table[name]))
    };
    header.into_iter().enumerate().filter_map(difference).collect()
}

/// Runs a command in `folder`, and compares its exit status, its JSON and its CSVs with all that the record has.
pub fn differences(name: &str, folder: &Path, arguments: &[&str]) -> Vec<String> {
    let output = run_cli(folder, arguments);
    assert!(matches!(output.exit_code, Some(0 | 1)), "{name}: {output:?}");
    let read = |file: &str| match file {
        "stdout" => output.stdout.clone(),
        _ => std::fs::read_to_string(folder.join(file)).unwrap_or_default(),
    };
    let found = entries(record(name)).flat_map(|(part, then)| match part.as_str() {
        "arguments" => Vec::new(),
        "status" => json_differences(&json!(output.exit_code), then, "/status"),
        "tables" => entries(then)
            .flat_map(|(file, table)| csv_differences(&read(file), table, &format!("/tables/{file}")))
            .collect(),
        _ => json_differences(&serde_json::from_str(&output.stdout).unwrap(), then, &format!("/{part}")),
    });
    found.map(|difference| format!("{name}: {difference}")).collect()
}

/// `scene` is a path, a built-in name or a link.
pub fn run_differences(name: &str, scene: &str) -> Vec<String> {
    differences(name, tempfile::tempdir().unwrap().path(), &["run", scene, "--json", "--out", "."])
}

#[track_caller]
pub fn assert_none(differences: impl IntoIterator<Item = String>) {
    let differences: Vec<_> = differences.into_iter().collect();
    assert!(differences.is_empty(), "released results have changed:\n{}", differences.join("\n"));
}

#[test]
fn a_changed_number_or_word_and_a_lost_field_or_column_are_differences() {
    let then = json!({ "time": 2.0, "law": "pd", "cause": "two words" });
    let count = |now: Value| json_differences(&now, &then, "").len();
    assert_eq!(count(json!({ "time": 2.0 + 1e-10, "law": "pd", "cause": "reworded", "new": 1 })), 0);
    assert_eq!(count(json!({ "time": 2.0 + 1e-8, "law": "pid" })), 3);
    let table = json!({ "header": ["t", "x"], "length": 2, "rows": [1], "t": [1], "x": [5] });
    let texts = ["t,x,y\n0,0,0\n1,5,9", "t,x\n0,0\n1,5.00001", "t,x\n0,0\n1,NaN", "x,t\n0,0\n5,1", "t,x\n1,5", ""];
    assert_eq!(texts.map(|text| csv_differences(text, &table, "").len()), [0, 1, 1, 1, 1, 1]);
}
