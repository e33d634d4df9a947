//! An event shorter than a step, or a motion too fast for the step, gets a warning that names `time.step`.

use crate::support::*;

const SPACECRAFT: &str = "spacecraft = { inertia = 10, mass = 50 }\n";
const UNCONTROLLED: &str = "controller = [{ law = 'none' }]\n";

fn warnings(step: f64, rest: &str) -> String {
    let controller = if rest.contains("controller =") { "" } else { UNCONTROLLED };
    let output =
        run_on_scene(&format!("time = {{ duration = 20, step = {step} }}\n{SPACECRAFT}{controller}{rest}"), "run", &[]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    output.stderr
}

#[test]
fn a_pulse_between_steps_is_warned_of_and_a_finer_step_gives_its_impulse() {
    let pulse = "disturbance = [{ kind = 'constant' }]
        event = [{ at = 5.1, set = { 'disturbance.constant.torque' = [0, 0, 2] } }, { at = 5.4, set = { 'disturbance.constant.torque' = [0, 0, 0] } }]";
    let message = warnings(1.0, pulse);
    assert!(
        ["5.1 s", "acts at 6 s", "is lost", "`time.step`"].iter().all(|words| message.contains(words)),
        "{message}"
    );
    assert_eq!(warnings(0.1, pulse), "");
    let flight = fly(&format!("time = {{ duration = 20, step = 0.1 }}\n{SPACECRAFT}{UNCONTROLLED}{pulse}")).remove(0);
    assert!((10.0 * column(&flight, "w_z").pop().unwrap() - 2.0 * 0.3).abs() < 1e-12);
}

#[test]
fn events_in_one_step_act_in_the_order_of_their_times() {
    let scene = format!("time = {{ duration = 10, step = 1 }}\n{SPACECRAFT}{UNCONTROLLED}disturbance = [{{ kind = 'constant' }}]
        event = [{{ at = 5.4, set = {{ 'disturbance.constant.torque' = [0, 0, 0] }} }}, {{ at = 5.1, set = {{ 'disturbance.constant.torque' = [0, 0, 0.1] }} }}]");
    assert_eq!(column(&fly(&scene)[0], "w_z").pop(), Some(0.0));
}

#[test]
fn each_motion_too_fast_for_the_step_is_named_and_a_finer_step_is_not_warned_of() {
    for (rest, words) in [
        ("event = [{ at = 2.5, kick = [0.1, 0, 0] }]", "between steps"),
        ("disturbance = [{ kind = 'sine', torque = [0.1, 0, 0], rate = 6.28 }]", "the sine torque"),
        (
            "disturbance = [{ kind = 'sine', rate = 6.28 }]\nevent = [{ at = 3, set = { 'disturbance.sine.torque' = [0.1, 0, 0] } }]",
            "the sine torque",
        ),
        ("disturbance = [{ kind = 'friction', coefficient = 25 }]", "friction"),
        ("scanner.frequency = 6.28", "the scanner"),
        ("orbit.rate = 0.6\ndisturbance = [{ kind = 'gravity-gradient' }]", "gravity gradient"),
        (
            "payload = { mass = 5, from = [0, 1, 0], to = [0.5, 1, 0], start = 3.2, duration = 0.5 }",
            "the payload's move",
        ),
        (
            "reference = { kind = 'waypoints', waypoint = [{ start = 3.2, duration = 0.5, attitude = { mrp = [0.001, 0, 0] } }] }",
            "a waypoint's slew",
        ),
        ("reference = { kind = 'spin', rate = [0, 0, 6.28] }", "the reference"),
        ("reference = { kind = 'coning', precession = 6.28 }", "the reference"),
        ("sensors = { noise = 'smooth', rate_noise = 0.001, noise_rate = 10 }", "the smooth noise"),
        ("event = [{ at = 2, kick = [10, 0, 0] }]", "its run is inexact"),
        (
            "event = [{ at = 2, kick = [3, 0, 0] }]\nkeep_out = [{ name = 'Sun', direction = [1, 0, 0], half_angle = '5 deg' }]",
            "cone `Sun` is only interpolated",
        ),
    ] {
        let message = warnings(1.0, rest);
        assert!(message.contains(words) && message.contains("`time.step`"), "{rest}: {message}");
        // So fast an orbit is inside the Earth, which is the one warning left.
        let message = warnings(0.05, rest);
        assert_eq!(message.matches('⚠').count(), usize::from(rest.starts_with("orbit")), "{rest}: {message}");
        assert!(message.is_empty() || message.contains("meet the Earth"), "{rest}: {message}");
    }
    for (change, words) in
        [("spacecraft.rate=[0,0,1]", "the spacecraft, which rotates"), ("time.duration=2.5", "lasts 3 s")]
    {
        let message =
            run_on_scene(&format!("time.step = 1\n{SPACECRAFT}{UNCONTROLLED}"), "run", &["--set", change]).stderr;
        assert!(message.contains(words) && message.contains("`time.step`"), "{message}");
    }
}

#[test]
fn a_change_between_controller_samples_names_the_period() {
    let gains =
        "event = [{ at = 5.1, set = { 'controller.pd.k1' = 2 } }, { at = 5.4, set = { 'controller.pd.k1' = 0.1 } }]";
    let slew = "reference = { kind = 'waypoints', waypoint = [{ start = 3, duration = 2, attitude = { mrp = [0.01, 0, 0] } }] }";
    for rest in [gains, slew] {
        let with_period =
            |period: f64| warnings(0.1, &format!("controller = [{{ law = 'pd', period = {period} }}]\n{rest}"));
        assert!(with_period(1.0).contains("`controller.pd.period`") && with_period(0.2).is_empty(), "{rest}");
    }
}

#[test]
fn a_file_that_moves_between_steps_is_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    let rows = (0..=200).map(|k| format!("{},0,0,{}\n", f64::from(k) / 10.0, if k == 55 { 2 } else { 0 }));
    std::fs::write(
        folder.path().join("blip.csv"),
        format!("t,roll_deg,pitch_deg,yaw_deg\n{}", rows.collect::<String>()),
    )
    .unwrap();
    let reference = format!("reference = {{ kind = 'file', path = '{}' }}", folder.path().join("blip.csv").display());
    assert!(warnings(1.0, &reference).contains("`time.step`") && warnings(0.02, &reference).is_empty());
}

#[test]
fn a_study_reports_the_first_run_too_fast_for_its_step() {
    let scene = format!(
        "time = {{ duration = 9, step = 1 }}\n{SPACECRAFT}{UNCONTROLLED}disturbance = [{{ kind = 'constant', torque = [1, 0, 0] }}]"
    );
    assert!(run_on_scene(&scene, "batch", &["--runs", "2"]).stderr.contains("in run 0, `none` turns by up to"));
}

#[test]
fn each_noise_that_is_drawn_for_a_sample_says_what_a_shorter_step_does() {
    let schema: serde_json::Value = serde_json::from_str(&run_cli(&std::env::temp_dir(), &["schema"]).stdout).unwrap();
    for (table, key) in [("sensors", "quaternion_noise"), ("sensors", "rate_noise"), ("actuator", "noise")] {
        assert!(schema["properties"][table]["properties"][key].to_string().contains("a shorter step"), "{key}");
    }
}
