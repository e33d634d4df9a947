//! Actuators and momentum desaturation: every control law runs on them, limits hold, and invalid setups are refused.

use slewlab::{Flight, Scene};

use crate::sampler::Sampler;
use crate::support::*;

const SPACECRAFT: &str = "spacecraft = { inertia = [10, 14, 18], attitude = { axis = [1, 2, 3], angle = '20 deg' } }";
const ACTUATORS: [&str; 6] = ["torque", "momentum", "wheels", "cmgs", "thrusters", "magnetorquers"];

fn max_abs(flight: &Flight, columns: &[&str]) -> f64 {
    max_of(columns.iter().flat_map(|name| column(flight, name)).map(f64::abs))
}

fn max_abs_rate(flight: &Flight, columns: &[&str], step: f64) -> f64 {
    let rates =
        |name: &&str| column(flight, name).windows(2).map(|pair| (pair[1] - pair[0]).abs() / step).collect::<Vec<_>>();
    max_of(columns.iter().flat_map(rates))
}

#[test]
fn every_law_and_a_script_run_on_every_actuator() {
    let laws = LAWS[1..].iter().map(|law| format!("{{ law = '{law}' }}, ")).collect::<String>();
    for actuator in ACTUATORS {
        let text = format!(
            "{SPACECRAFT}\norbit.inclination = 1\nactuator.kind = '{actuator}'\ncontroller = [{laws} {{ law = 'script', script = 'pd', params = {{ k1 = 14, k2 = 10 }} }}]"
        );
        for flight in fly(&text) {
            let score = flight.score();
            let breaks_funnel =
                actuator == "magnetorquers" && score.cause.as_ref().is_some_and(|it| it.contains("funnel"));
            assert!((score.diverged_at.is_none() || breaks_funnel) && score.peak_torque > 0.0, "{actuator}: {score:?}");
            // Magnetorquers are far too weak for these gains, and give no torque about the field.
            assert!(actuator == "magnetorquers" || score.final_error_deg < 3.0, "{actuator}: {score:?}");
        }
    }
}

#[test]
fn magnetorquers_give_the_part_of_the_torque_that_lies_across_the_field() {
    // Over the equator, a dipole's field points north, but for its tilt.
    let flight = &fly("time = { step = 1, duration = 1 }\norbit.altitude = '500 km'\nactuator = { kind = 'magnetorquers', max_dipole = 1e6 }
        spacecraft = { inertia = 100, rate = [0.01, 0.02, 0.03] }\ncontroller = [{ law = 'pd', k2 = 1, feedforward = false }]")[0];
    let (commanded, applied, dipole) =
        (-Vector::new(0.01, 0.02, 0.03), vectors(flight, "u")[0], vectors(flight, "dipole")[0]);
    assert!(
        (commanded - applied).dot(&applied).abs() < 1e-15
            && (commanded - applied).angle(&-Vector::z()) < 25f64.to_radians()
    );
    assert!((2e-5..3e-5).contains(&(applied.norm() / dipole.norm())));
}

#[test]
fn a_thrusters_impulse_does_not_depend_on_the_step() {
    for step in [1.0, 0.5, 0.1, 0.004] {
        let flight = &fly(&format!(
            "time = {{ step = {step}, duration = 1 }}\nspacecraft = {{ inertia = 10, rate = [0.037, -0.0123, 0.001] }}
            actuator = {{ kind = 'thrusters', max_torque = 2, min_pulse = 0.02, arm = 0.5, specific_impulse = 100 }}
            controller = [{{ law = 'pd', k2 = 10, period = 1, feedforward = false }}]"
        ))[0];
        // The pulse about z would last 5 ms, which is too short.
        assert!((vectors(flight, "w").last().unwrap() - Vector::z() * 0.001).norm() < 1e-14, "step {step}");
        let used = column(flight, "propellant").pop().unwrap();
        assert!((used / ((0.37 + 0.123) / (0.5 * 9.80665 * 100.0)) - 1.0).abs() < 1e-12, "step {step}");
    }
}

#[test]
fn no_actuator_limit_is_ever_exceeded() {
    const WHEELS: [&str; 4] = ["wheel_1", "wheel_2", "wheel_3", "wheel_4"];
    for seed in 0..30 {
        let sampler = &mut Sampler::new(seed);
        let [start, limit] = [sampler.initial_state(), sampler.uniform(0.5..1.5).to_string()];
        let own = |name: &str, keys: &str| format!("{{ name = '{name}', law = 'pd', k1 = 400, k2 = 60, {keys} }},\n");
        let controllers = [
            own(
                "speed",
                &format!(
                    "actuator = {{ kind = 'wheels', axes = 'pyramid', wheel_inertia = 0.5, max_speed = {limit}, max_torque = 2, noise = 0.3 }}"
                ),
            ),
            own(
                "motor",
                &format!("actuator = {{ kind = 'wheels', wheel_inertia = 1e-6, max_torque = {limit}, noise = 0.3 }}"),
            ),
            own(
                "gimbals",
                &format!(
                    "actuator = {{ kind = 'cmgs', rotor_momentum = 2, steering = 'pseudo-inverse', max_gimbal_rate = {limit} }}"
                ),
            ),
            own("rods", &format!("actuator = {{ kind = 'magnetorquers', max_dipole = {limit}, noise = 0.3 }}")),
            own(
                "jets",
                &format!("actuator = {{ kind = 'thrusters', max_torque = {limit}, tank = '{limit} g', noise = 0.3 }}"),
            ),
            own(
                "drain",
                &format!(
                    "actuator.kind = 'wheels', unloading = {{ kind = 'magnetorquers', gain = 1, max_dipole = {limit} }}"
                ),
            ),
        ];
        let flights = fly(&format!(
            "time = {{ step = 0.05, duration = 15 }}\norbit.inclination = 1\ncontroller = [{}]\n[spacecraft]\ninertia = [10, 14, 18]\n{start}",
            controllers.concat()
        ));
        let reached = [
            max_abs(&flights[0], &WHEELS),
            1e-6 * max_abs_rate(&flights[1], &WHEELS[..3], 0.05),
            max_abs_rate(&flights[2], &["gimbal_1", "gimbal_2", "gimbal_3", "gimbal_4"], 0.05),
            max_abs(&flights[3], &["dipole_x", "dipole_y", "dipole_z"]),
            max_abs(&flights[4], &["thrust_x", "thrust_y", "thrust_z"]),
            1e3 * max_abs(&flights[4], &["propellant"]),
            max_abs(&flights[5], &["dipole_x", "dipole_y", "dipole_z"]),
        ];
        // A motor's torque is read from its wheel's speed, which the body's own acceleration moves by a millionth.
        for (index, fraction) in reached.map(|size| size / limit.parse::<f64>().unwrap()).into_iter().enumerate() {
            assert!(
                (0.999..1.0 + if index == 1 { 1e-6 } else { 1e-9 }).contains(&fraction),
                "seed {seed}, limit {index}: {fraction}"
            );
        }
    }
}

#[test]
fn an_event_that_changes_nothing_leaves_every_device_as_it_was() {
    let unloaded = ["magnetorquers'", "thrusters', start = 0.5, stop = 0.1", "gravity-gradient'"];
    let unloaded = unloaded.map(|kind| format!("actuator.kind = 'wheels'\nunloading = {{ kind = '{kind} }}"));
    for hardware in ACTUATORS.map(|kind| format!("actuator.kind = '{kind}'")).into_iter().chain(unloaded) {
        let text = format!(
            "{SPACECRAFT}\n{hardware}\ntime = {{ step = 0.05, duration = 6 }}\norbit.inclination = 1\nreference.kind = 'lvlh'
            disturbance = [{{ kind = 'gravity-gradient' }}]\ndamper = {{}}\nflexible_mode = [{{}}]\ncontroller = [{{ law = 'pd', period = 0.2 }}]"
        );
        let [plain, changed] = ["", "\nevent = [{ at = 2.05, set = { 'pointing.cone' = 0.1 } }]"]
            .map(|event| fly(&(text.clone() + event)));
        let [plain, changed] = [plain, changed].map(|flights| *vectors(&flights[0], "w").last().unwrap());
        assert!((plain - changed).norm() < 1e-12, "{hardware}");
    }
}

#[test]
fn a_failed_wheel_coasts_and_a_burn_runs_from_start_to_stop() {
    let flight = &fly(&format!(
        "{SPACECRAFT}\ncontroller = [{{ law = 'pd' }}]\ntime = {{ step = 0.05, duration = 10 }}
        actuator = {{ kind = 'wheels', speeds = 50, wheel_inertia = 0.02 }}\nevent = [{{ at = 1, set = {{ 'actuator.working' = [true, false, true] }} }}]"
    ))[0];
    let inertial_speeds: Vec<_> =
        column(flight, "wheel_2").iter().zip(column(flight, "w_y")).map(|(own, body)| own + body).collect();
    assert!(
        (inertial_speeds[20] - inertial_speeds[19]).abs() > 0.1
            && (inertial_speeds[200] - inertial_speeds[20]).abs() < 1e-10
    );

    let flight = &fly("spacecraft.inertia = 10\ncontroller = [{ law = 'pd' }]\ntime = { step = 0.05, duration = 300 }\nactuator.kind = 'wheels'
        disturbance = [{ kind = 'constant', torque = [0.01, 0, 0] }]\nunloading = { kind = 'thrusters', start = 1, stop = 0.2, torque = 0.1 }")[0];
    let stored = &column(flight, "h_x")[1500..];
    assert!(
        (max_of(stored.iter().copied()) - 1.0).abs() < 0.01 && (max_of(stored.iter().map(|h| -h)) + 0.2).abs() < 0.01
    );
    assert!(flight.score().final_error_deg < 0.5);
}

#[test]
fn invalid_hardware_is_refused_with_its_cause() {
    let seventeen = format!("actuator = {{ kind = 'wheels', axes = {:?} }}", [[1, 0, 0]; 17]);
    let too_many_modes = "[[flexible_mode]]\n".repeat(17);
    for (hardware, words) in [
        ("actuator = { kind = 'wheels', wheel_inertia = 11 }", &["`actuator` is too large", "wheels"][..]),
        ("flexible_mode = [{}, { coupling = [0, 4, 0] }]", &["`flexible_mode.1` is too large"]),
        ("damper.inertia = 10", &["`damper` is too large"]),
        ("actuator = { kind = 'wheels', axes = [[1, 0, 0], [0, 0, 0]] }", &["zero for direction 2"]),
        ("actuator = { kind = 'wheels', speeds = [1, 2] }", &["speeds", "3"]),
        ("actuator = { kind = 'wheels', speeds = 9, max_speed = 8 }", &["wheel 1", "past `max_speed`"]),
        ("actuator.kind = 'magnetorquers'", &["needs an orbit"]),
        ("unloading.kind = 'thrusters'", &["stores momentum"]),
        ("actuator.kind = 'cmgs'\nunloading = { kind = 'thrusters', start = 1, stop = 2 }", &["less than `start`"]),
        (
            "orbit = {}\nactuator.kind = 'cmgs'\nunloading.kind = 'gravity-gradient'",
            &["needs a gravity-gradient torque"],
        ),
        ("damper = {}\nevent = [{ at = 1, set = { 'damper.inertia' = 2 } }]", &["cannot change during a run"]),
        ("scanner.axis = [0, 0, 0]", &["`scanner.axis` must not be zero"]),
        ("scanner = {}\nevent = [{ at = 1, set.scanner.momentum = 2 }]", &["cannot change during a run"]),
        (&seventeen, &["1 to 16"]),
        (&too_many_modes, &["16"]),
    ] {
        run_on_scene(&format!("{SPACECRAFT}\ncontroller = [{{ law = 'pd' }}]\n{hardware}"), "run", &[])
            .assert_refused(words);
    }
}

#[test]
fn axes_that_do_not_span_space_are_reported_with_the_missing_axis() {
    for (keys, words) in [
        ("axes = [[1, 0, 0], [0, 1, 0], [1, 1, 0]]", "no torque about (0, 0, 1)"),
        ("working = [true, false, true]", "no torque about (0, 1, 0)"),
    ] {
        let output = run_on_scene(
            &format!("{SPACECRAFT}\ncontroller = [{{ law = 'pd' }}]\n[actuator]\nkind = 'wheels'\n{keys}"),
            "run",
            &[],
        );
        let message = output.stderr.split_whitespace().filter(|word| *word != "│").collect::<Vec<_>>().join(" ");
        assert!(message.contains("do not span space") && message.contains(words), "{message}");
    }
}

#[test]
fn a_guarantee_says_when_the_hardware_breaks_its_assumptions() {
    for scene in ["guaranteed", "guaranteed-adaptive", "spinning"] {
        for (change, word) in [
            ("actuator={kind='wheels'}", "wheels"),
            ("actuator={kind='thrusters'}", "pulses"),
            ("flexible_mode=[{}]", "flexes"),
        ] {
            let guarantee =
                &run_cli(&std::env::temp_dir(), &["bounds", scene, "--json", "--set", change]).controllers()[0];
            let is_named = |it: &serde_json::Value| it["holds"] == false && it.to_string().contains(word);
            assert!(
                guarantee["holds"] == false && guarantee["conditions"].as_array().unwrap().iter().any(is_named),
                "{guarantee}"
            );
        }
    }
}

#[test]
fn a_study_varies_a_devices_keys_and_each_run_matches_a_single_run() {
    let text = format!(
        "{SPACECRAFT}\ncontroller = [{{ law = 'pd' }}]\nactuator = {{ kind = 'wheels', max_torque = 1 }}\nflexible_mode = [{{}}]
        vary = [{{ key = 'actuator.max_torque', kind = 'grid', values = [0.05, 0.5] }}, {{ key = 'flexible_mode.0.frequency', kind = 'grid', values = [1, 3] }}]"
    );
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("runs.csv");
    let output = run_on_scene(&text, "batch", &["--runs", "4", "--out", path.to_str().unwrap()]);
    let table = std::fs::read_to_string(path).unwrap_or_else(|_| panic!("{output:?}"));
    let mut rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    let cell = |row: &[&str], name: &str| row[header.iter().position(|it| *it == name).unwrap()].to_owned();
    let efforts: std::collections::BTreeSet<_> = rows
        .map(|row| {
            let changes =
                ["actuator.max_torque", "flexible_mode.0.frequency"].map(|key| format!("{key}={}", cell(&row, key)));
            let alone = Scene::parse(&text).unwrap().with(&[&changes[0], &changes[1]]).unwrap().fly();
            assert_eq!(cell(&row, "control_effort").parse(), Ok(alone[0].score().control_effort));
            cell(&row, "control_effort")
        })
        .collect();
    assert_eq!(efforts.len(), 4);
}
