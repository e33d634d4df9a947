//! Modes that are entered and left on what the flight software measures, and that have control laws of their own.

use slewlab::{Flight, Scene};

use crate::support::*;

/// Each change of mode, as its time and the new mode.
fn changes(flight: &Flight) -> Vec<(f64, usize)> {
    let (times, modes) = (column(flight, "t"), column(flight, "mode"));
    (0..times.len())
        .filter(|row| *row == 0 || modes[*row] != modes[row - 1])
        .map(|row| (times[row], modes[row] as usize))
        .collect()
}

fn with_modes(modes: &str, rest: &str) -> Vec<Flight> {
    fly(&format!(
        "time = {{ duration = 60, step = 0.1 }}\nspacecraft.inertia = 10\nreference = {{ kind = 'modes', mode = [{modes}, {{ name = 'nominal' }}] }}\n{rest}"
    ))
}

/// With only a rate gain, the rate falls by the factor 1 − 0.1·2/10 in each step.
#[test]
fn a_safe_mode_has_its_own_law_from_one_measured_rate_until_another_and_each_spacecraft_switches_by_itself() {
    let flights = with_modes(
        "{ name = 'safe', when.rate_above = 0.15, until.rate_below = 0.05, control = { law = 'pd', k1 = 1e-30, k2 = 2 } }",
        "event = [{ at = 10, kick = [0, 0, 2] }]
        controller = [{ law = 'pd', k1 = 1e-30, k2 = 1e-30 },
            { name = 'weak', law = 'pd', k1 = 1e-30, k2 = 1e-30, actuator.max_torque = 0.07 }]",
    );
    let steps = (0.25f64.ln() / 0.98f64.ln()).ceil();
    assert_eq!(changes(&flights[0]), [(0.0, 1), (10.0, 0), ((100.0 + steps) / 10.0, 1)]);
    assert_eq!(changes(&flights[1]), [(0.0, 1), (10.0, 0), (31.5, 1)]);
    assert!((column(&flights[0], "w_z")[600] - 0.2 * 0.98f64.powf(steps)).abs() < 1e-12);
}

#[test]
fn a_mode_sees_the_measurement_and_not_the_truth() {
    let scene = |bias: f64| format!("sensors.rate_bias = [{bias}, 0, 0]\ncontroller = [{{ law = 'none' }}]");
    let mode = |bias: f64| changes(&with_modes("{ when.rate_above = 0.1 }", &scene(bias))[0]);
    assert_eq!([mode(0.09), mode(0.11)], [[(0.0, 1)], [(0.0, 0)]]);
}

#[test]
fn a_lost_sensor_enters_a_mode_which_is_not_entered_again_until_the_sensor_has_been_back() {
    let working =
        |at: u32, is_working: bool| format!("{{ at = {at}, set.'sensors.star_tracker.working' = {is_working} }}");
    let events = [working(5, false), working(30, true), working(40, false), working(44, true)].join(", ");
    let rest =
        format!("sensors.star_tracker = {{}}\nestimator = {{}}\ncontroller = [{{ law = 'pd' }}]\nevent = [{events}]");
    let timed = with_modes("{ when.lost = 'star_tracker', until.after = 8 }", &rest);
    assert_eq!(changes(&timed[0]), [(0.0, 1), (5.0, 0), (13.0, 1), (40.0, 0), (48.0, 1)]);
    let waiting = with_modes("{ when.lost = 'star_tracker', until = { acquired = 'star_tracker', after = 6 } }", &rest);
    assert_eq!(changes(&waiting[0]), [(0.0, 1), (5.0, 0), (30.0, 1), (40.0, 0), (46.0, 1)]);
}

#[test]
fn stored_momentum_enters_a_mode() {
    let rest = "actuator.kind = 'momentum'\ndisturbance = [{ kind = 'constant', torque = [0, 0.1, 0] }]\ncontroller = [{ law = 'pd' }]";
    let flight = &with_modes("{ when.momentum_above = 3, control.law = 'pid' }", rest)[0];
    let first_above = column(flight, "h_y").iter().position(|momentum| *momentum > 3.0).unwrap();
    assert_eq!(changes(flight), [(0.0, 1), (first_above as f64 / 10.0, 0)]);
}

#[test]
fn any_built_in_law_is_the_same_in_a_mode_as_in_a_controller() {
    for law in &LAWS[1..] {
        let base =
            "time = { duration = 5, step = 0.01 }\nspacecraft = { inertia = [10, 14, 18], rate = [0.1, 0, -0.05] }\n";
        let own = fly(&format!("{base}controller = [{{ law = '{law}' }}]")).remove(0);
        let in_mode = fly(&format!(
            "{base}controller = [{{ law = 'pid' }}]\nreference = {{ kind = 'modes', mode = [{{ control.law = '{law}' }}] }}"
        ));
        assert_eq!(vectors(&own, "w"), vectors(&in_mode[0], "w"), "{law}");
    }
}

#[test]
fn a_wrong_condition_or_law_is_named() {
    for (mode, words) in [
        ("when.rate_abov = 1", "rate_above"),
        ("when = {}", "is not a condition"),
        ("until.lost = 'sun'", "no such sensor"),
        ("control.law = 'script'", "`m.mode`"),
        ("control.law = 'b-dot'", "needs an orbit"),
        ("control = { law = 'pd', gain = 1 }", "unknown key `gain`"),
    ] {
        let text = format!(
            "spacecraft.inertia = 10\ncontroller = [{{ law = 'pd' }}]\nreference = {{ kind = 'modes', mode = [{{ {mode} }}, {{}}] }}"
        );
        run_on_scene(&text, "run", &[]).assert_refused(&[words]);
        assert!(Scene::parse(&text).is_err());
    }
}

#[test]
fn a_bare_rate_that_was_probably_meant_in_degrees_gets_a_warning() {
    let change = "reference.mode.detumble.until.rate_below=0.5";
    let output = run_cli(&std::env::temp_dir(), &["run", "cubesat", "--set", change, "--set", "time.duration=10"]);
    assert!(output.stderr.contains("28.6°/s"), "{output:?}");
}

#[test]
fn a_mode_is_entered_again_when_its_fault_returns_one_step_after_it_was_left() {
    let working =
        |at: f64, is_working: bool| format!("{{ at = {at}, set.'sensors.star_tracker.working' = {is_working} }}");
    let events = [working(5.0, false), working(10.0, true), working(10.1, false)].join(", ");
    let rest =
        format!("sensors.star_tracker = {{}}\nestimator = {{}}\ncontroller = [{{ law = 'pd' }}]\nevent = [{events}]");
    let flight = &with_modes("{ when.lost = 'star_tracker', until.acquired = 'star_tracker' }", &rest)[0];
    assert_eq!(changes(flight), [(0.0, 1), (5.0, 0), (10.0, 1), (10.1, 0)]);
}

#[test]
fn new_modes_start_afresh_and_a_new_threshold_restarts_none() {
    let after_event = |set: &str| {
        let rest = format!("controller = [{{ law = 'pd' }}]\nevent = [{{ at = 30, set = {{ {set} }} }}]");
        changes(&with_modes("{ name = 'first', until.after = 10 }", &rest)[0])
    };
    let replaced = "reference = { kind = 'modes', mode = [{ name = 'slew', until.after = 20 }, { name = 'hold' }] }";
    assert_eq!(after_event(replaced), [(0.0, 0), (10.0, 1), (30.0, 0), (50.0, 1)]);
    assert_eq!(after_event("'reference.mode.first.until.after' = 5"), [(0.0, 0), (10.0, 1)]);
}

#[test]
fn a_modes_default_gains_are_stable_at_the_controllers_period() {
    let flight = &fly("time = { duration = 3000, step = 0.1 }\nspacecraft = { inertia = 10, rate = [0.002, 0, 0] }
        reference = { kind = 'modes', mode = [{ control.law = 'pd' }] }\ncontroller = [{ law = 'pd', period = 5 }]")[0];
    assert!(flight.score().final_error_deg < 0.01, "{}", flight.score().final_error_deg);
}
