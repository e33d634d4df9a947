//! What follows from the scene's shape and its keys' flags: which keys events may set, and what a study holds nominal.

use slewlab::Scene;

use crate::support::*;

/// The error of a scene whose one controller has this name, and whose one event sets these keys.
fn event_error(name: &str, set: &str) -> Option<String> {
    let text = format!(
        "spacecraft.inertia = 10
        actuator.kind = 'momentum'
        controller = [{{ name = '{name}', law = 'pd', actuator = {{ kind = 'torque' }} }}]
        event = [{{ at = 1, set = {{ {set} }} }}]"
    );
    Scene::parse(&text).err().map(|error| error.to_string())
}

#[test]
fn an_event_may_set_keys_and_replace_inner_tables() {
    for set in [
        "'Spacecraft.Inertia-Error' = 0.1",
        "spacecraft = { inertia = { value = 12, unit = 'kg m^2' } }",
        "reference = { kind = 'spin' }",
        "actuator = { max_torque = 1 }",
        "controller = { pd = { k1 = 2, delay = 0.1, notch = { frequency = 3 } } }",
        "'controller.0.actuator' = { kind = 'torque', max_torque = 1 }",
        "'controller.pd.actuator.kind' = 'torque'",
        "'disturbance.sine.rate' = 2",
    ] {
        assert_eq!(event_error("pd", set), None, "{set}");
    }
}

#[test]
fn an_event_cannot_name_a_locked_key_even_to_repeat_its_value() {
    for set in [
        "'spacecraft.rate' = [0, 0, 0]",
        "spacecraft = { attitude = { mrp = [0, 0, 0] } }",
        "'actuator.kind' = 'momentum'",
        "'controller.0.Law' = 'pd'",
        "'controller.pd' = 1",
        "controller = []",
        "'sun.direction' = [1, 0, 0]",
        "'view.zoom' = 2",
        "title = 'a'",
    ] {
        assert!(event_error("pd", set).unwrap().contains("cannot change during a run"), "{set}");
    }
}

#[test]
fn a_dot_in_a_controllers_name_does_not_change_what_an_event_may_set() {
    assert_eq!(event_error("v1.2", "'controller.v1.2' = { k1 = 2 }"), None);
    let error = event_error("a.params", "'controller.a.params.name' = 'b'").unwrap();
    assert!(error.contains("cannot change during a run"), "{error}");
}

#[test]
fn a_misspelt_key_of_the_spacecraft_in_an_event_is_called_unknown() {
    let error = event_error("pd", "'spacecraft.inertia_eror' = 0.1").unwrap();
    assert!(error.contains("unknown key `inertia_eror`") && error.contains("`inertia_error`"), "{error}");
}

#[test]
fn a_study_holds_default_gains_nominal_whatever_the_controller_is_called() {
    let rows = |name: &str| {
        let text = format!(
            "time = {{ duration = 1, step = 0.1 }}
            spacecraft = {{ inertia = 10, attitude = {{ mrp = [0.1, 0.2, 0] }} }}
            controller = [{{ name = '{name}', law = 'pd' }}]
            vary = [{{ key = 'spacecraft.inertia', kind = 'grid', values = [5, 40] }}]"
        );
        run_on_scene(&text, "batch", &["--out", "-"]).stdout.replace(name, "NAME")
    };
    assert_eq!(rows("low-orbit").lines().count(), 3);
    assert_eq!(rows("low-orbit"), rows("low-earth"));
}

#[test]
fn the_path_that_a_goal_limits_is_not_taken_for_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "spacecraft.inertia = 10
        controller = [{ law = 'pd' }]
        goal = [{ path = 1 }]
        assignment.keys = ['goal.0.path']";
    std::fs::write(folder.path().join("a.toml"), scene).unwrap();
    std::fs::write(folder.path().join("class.txt"), "s1").unwrap();
    let output = run_cli(folder.path(), &["assign", "a.toml", "class.txt", "--out", "out"]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
}
