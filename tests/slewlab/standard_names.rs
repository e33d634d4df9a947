//! An orbit accepts the standard names of its elements wherever it accepts the released keys.

use slewlab::Scene;

use crate::support::{column, run_cli, run_on_scene};

/// Each standard name, the released key that it stands for, and a value for it.
const NAMES: [(&str, &str, &str); 4] = [
    ("raan", "node", "0.4"),
    ("arg_periapsis", "periapsis", "0.7"),
    ("true_anomaly", "anomaly", "1.1"),
    ("mean_motion", "rate", "0.0009"),
];

/// A scene that tracks LVLH, so that its run depends on every element. `more` continues its `[orbit]` table.
fn scene_text(more: &str) -> String {
    format!(
        "spacecraft.inertia = [10, 14, 18]
        time = {{ duration = 5, step = 0.1 }}
        reference.kind = 'lvlh'
        controller = [{{ law = 'pd' }}]
        [orbit]
        inclination = 0.9
        {more}\n"
    )
}

fn torques(scene: &Scene) -> Vec<Vec<f64>> {
    let flights = scene.fly();
    ["u_x", "u_y", "u_z"].iter().map(|name| column(&flights[0], name)).collect()
}

fn parse(more: &str) -> Scene {
    Scene::parse(&scene_text(more)).unwrap()
}

fn error_of(more: &str) -> String {
    Scene::parse(&scene_text(more)).unwrap_err().to_string()
}

#[test]
fn a_standard_name_gives_the_same_run_in_a_file_and_in_a_change() {
    for (alias, key, value) in NAMES {
        let expected = torques(&parse(&format!("{key} = {value}")));
        assert_ne!(torques(&parse("")), expected, "{key}");
        for name in [alias.to_owned(), alias.to_uppercase(), alias.replace('_', "-")] {
            assert_eq!(torques(&parse(&format!("{name} = {value}"))), expected, "{name}");
        }
        // A change replaces the file's value, whichever name each of them uses.
        for (in_file, in_change) in [(alias, alias), (alias, key), (key, alias)] {
            let changed = parse(&format!("{in_file} = 0.001")).with(&[format!("orbit.{in_change}={value}")]).unwrap();
            assert_eq!(torques(&changed), expected, "{in_file}, {in_change}");
        }
        let whole_table = parse("").with(&[format!("orbit={{ inclination = 0.9, {alias} = {value} }}")]).unwrap();
        assert_eq!(torques(&whole_table), expected, "{alias}");
    }
}

#[test]
fn a_targets_orbit_accepts_the_standard_names() {
    let pointing_at_relay = |element: &str| {
        parse(&format!("[[target]]\nname = 'relay'\norbit = {{ altitude = 2e7, {element} }}"))
            .with(&["reference={ kind = 'align', primary = { at = 'relay' } }"])
            .unwrap()
    };
    let expected = torques(&pointing_at_relay("anomaly = 1"));
    assert_eq!(torques(&pointing_at_relay("true_anomaly = 1")), expected);
    let changed = pointing_at_relay("anomaly = 2").with(&["target.relay.orbit.true_anomaly=1"]).unwrap();
    assert_eq!(torques(&changed), expected);
}

#[test]
fn giving_both_names_is_an_error() {
    for (alias, key, value) in NAMES {
        for (first, second) in [(alias, key), (key, alias)] {
            let error = error_of(&format!("{first} = {value}\n{second} = {value}"));
            assert!(error.contains(&format!("`orbit.{alias}` and `orbit.{key}` are two names for one key")), "{error}");
        }
    }
    assert!(error_of("altitude = 4e5\nmean_motion = 0.001").contains("both give the orbit's size"));
}

#[test]
fn an_error_points_at_the_line_with_the_standard_name() {
    assert!(error_of("raan = 400").starts_with("scene:7:"));
}

#[test]
fn an_event_cannot_change_an_element_by_either_name() {
    for (alias, key, value) in NAMES {
        for name in [alias, key] {
            let error = error_of(&format!("[[event]]\nat = 1\nset = {{ 'orbit.{name}' = {value} }}"));
            assert!(error.contains("cannot change during a run"), "{error}");
        }
    }
}

#[test]
fn a_study_varies_an_element_by_either_name() {
    let study = |name: &str| {
        let text = scene_text(&format!("raan = 1\n[[vary]]\nkey = 'orbit.{name}'\nkind = 'normal'\nsigma = 0.1"));
        let output = run_on_scene(&text, "batch", &["--runs", "3", "--out", "-"]);
        assert_eq!(output.exit_code, Some(0), "{output:?}");
        output.stdout
    };
    assert_eq!(study("raan"), study("node"));
}

#[test]
fn a_slider_can_be_pinned_by_its_standard_name() {
    let warns = |name: &str| {
        let text = scene_text(&format!("[view]\npinned = ['orbit.{name}']\nlocus = 'orbit.{name}'"));
        run_on_scene(&text, "run", &[]).stderr.contains("this scene does not have")
    };
    assert!(!warns("raan"));
    assert!(warns("raam"));
}

#[test]
fn the_schema_has_both_names_and_the_help_gives_the_standard_one() {
    let schema: serde_json::Value = serde_json::from_str(&run_cli(&std::env::temp_dir(), &["schema"]).stdout).unwrap();
    for table in ["/properties/orbit/properties", "/properties/target/items/properties/orbit/properties"] {
        let keys = schema.pointer(table).unwrap();
        for (alias, key, _) in NAMES {
            assert_eq!(keys[alias], keys[key], "{table}: {alias}");
            assert!(keys[key]["description"].as_str().unwrap().contains(&format!("`{alias}`")), "{key}");
        }
    }
}
