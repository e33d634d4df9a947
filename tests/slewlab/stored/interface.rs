//! Released commands, flags, lesson names and scene keys are still known.

use std::collections::BTreeSet;

use serde_json::Value;

use super::records::{RELEASES, entries, frozen, frozen_path, words};
use crate::support::*;

fn interfaces() -> [Value; 2] {
    RELEASES.map(|release| frozen(&format!("{release}/interface.json")))
}

#[test]
fn each_released_command_has_its_flags_and_their_choices() {
    let interfaces = interfaces();
    assert_eq!(interfaces.each_ref().map(|interface| entries(&interface["commands"]).count()), [12, 16]);
    for (command, flags) in interfaces.iter().flat_map(|interface| entries(&interface["commands"])) {
        let output = CliOutput::of(slewlab(&frozen_path(".")).args(command.split_whitespace()).arg("--help"));
        let help = output.stdout.split("Examples:").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(output.exit_code == Some(0) && help.contains(&format!("Usage: slewlab {command}")), "{output:?}");
        for (flag, choices) in entries(flags) {
            // An alias is followed by a bracket.
            let listed = |(at, _)| Some(&help[at..]).filter(|rest| rest[flag.len()..].starts_with([' ', ']']));
            let has_choices = |rest: &str| {
                let offered = rest.split_once("[possible values: ").and_then(|(_, list)| list.split(']').next());
                words(choices).iter().all(|choice| offered.is_some_and(|list| list.split(", ").any(|it| it == *choice)))
            };
            assert!(help.match_indices(flag.as_str()).filter_map(listed).any(has_choices), "{command} {flag}");
        }
    }
}

/// A lesson is read before its window is opened, so only a known one gets as far as the missing display.
#[test]
fn each_released_lesson_name_is_still_known() {
    let folder = tempfile::tempdir().unwrap();
    let is_known = |name: &str| run_cli(folder.path(), &[name]).stderr.contains("slewlab list\n  slewlab run");
    let interface = frozen("5e295fe/interface.json");
    assert_eq!(entries(&interface["lessons"]).filter(|(name, _)| is_known(name)).count(), 25);
    assert!(!is_known("lesson-999"));
}

/// Gathers each key, and each of its choices as `key=choice`.
fn keys_in(schema: &Value, prefix: &str, keys: &mut BTreeSet<String>) {
    for (name, inner) in schema.get("properties").and_then(Value::as_object).into_iter().flatten() {
        keys.insert(format!("{prefix}{name}"));
        keys_in(inner, &format!("{prefix}{name}."), keys);
    }
    let choices = schema.get("enum").and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str);
    keys.extend(choices.map(|choice| format!("{}={choice}", prefix.trim_end_matches('.'))));
    let others = schema.as_object().into_iter().flatten().filter(|(name, _)| *name != "properties");
    for inner in others.map(|(_, inner)| inner).chain(schema.as_array().into_iter().flatten()) {
        keys_in(inner, prefix, keys);
    }
}

#[test]
fn each_released_scene_key_and_choice_is_still_known() {
    let mut known = BTreeSet::new();
    keys_in(&serde_json::from_str(&run_cli(&frozen_path("."), &["schema"]).stdout).unwrap(), "", &mut known);
    let interfaces = interfaces();
    let keys = interfaces.iter().flat_map(|interface| words(&interface["keys"])).map(str::to_owned);
    let choices = entries(&interfaces[1]["choices"])
        .flat_map(|(key, choices)| words(choices).into_iter().map(move |choice| format!("{key}={choice}")));
    let released: Vec<_> = keys.chain(choices).collect();
    assert!(released.len() > 500);
    assert_eq!(released.into_iter().filter(|key| !known.contains(key)).collect::<Vec<_>>(), [""; 0]);
}
