//! What a script sees of the spacecraft, and its direct commands to magnetorquers, reaction wheels and CMGs.

use std::f64::consts::FRAC_1_SQRT_2;

use slewlab::{Flight, Scene};

use crate::links::link_to;
use crate::support::*;

const TUMBLE: &str = "time = { duration = 600, step = 1 }
    spacecraft = { inertia = [0.042, 0.04, 0.009], rate = [0.1, -0.12, 0.07] }
    orbit = { altitude = '500 km', inclination = '80 deg' }
    actuator = { kind = 'magnetorquers', max_dipole = 0.2 }
    ";
const SCRIPTED_B_DOT: &str = "law = 'script', script = 'b-dot', params.b_dot_gain = 8e-5";

const SLEW: &str = "time = { duration = 30, step = 0.05 }
    spacecraft = { inertia = [10, 14, 18], attitude = { mrp = [0.3, -0.2, 0.2] }, rate = [0.05, 0, -0.05] }
    ";
const PYRAMID: &str = "kind = 'wheels', axes = 'pyramid', wheel_inertia = 0.01, speeds = [50, -20, 80, 10]";

fn script(body: &str) -> String {
    format!("controller = [{{ law = 'script', source = '''fn torque(m, p) {{ {body} }}''' }}]\n")
}

fn fly_pair(text: &str) -> [Flight; 2] {
    let pair = <[_; 2]>::try_from(fly(text)).unwrap();
    pair.iter().for_each(|flight| assert_eq!(flight.score().cause, None));
    pair
}

#[track_caller]
fn assert_same_columns([a, b]: &[Flight; 2], names: &str, tolerance: f64) {
    for name in names.split(' ') {
        let difference = max_of(column(a, name).iter().zip(column(b, name)).map(|(a, b)| (a - b).abs()));
        assert!(difference <= tolerance, "{name} differs by {difference}");
    }
}

#[test]
fn a_scripted_b_dot_is_the_built_in_one() {
    let magnetometer = "sensors.vector = [{ at = 'field', noise = '2 deg', period = 1 }]";
    let outage = format!(
        "{magnetometer}\nevent = [{{ at = 100, set = {{ 'sensors.vector.field.working' = false }} }},
            {{ at = 150, set = {{ 'sensors.vector.field.working' = true }} }}]"
    );
    let lag = ", delay = 2, low_pass.frequency = 1";
    for (sensors, keys) in [("", ""), (magnetometer, ""), (&outage, ""), ("", lag)] {
        let laws = format!("controller = [{{ {SCRIPTED_B_DOT}{keys} }}, {{ law = 'b-dot', gain = 8e-5{keys} }}]");
        let pair = fly_pair(&format!("{TUMBLE}{laws}\n{sensors}"));
        assert_same_columns(&pair, "q_x q_y q_z q_w w_x w_y w_z dipole_x dipole_y dipole_z", 1e-12);
        assert!(pair[0].score().saturated_time > 0.0 && vectors(&pair[0], "w")[600].norm() < 0.15);
    }
}

#[test]
fn a_scripted_pseudo_inverse_is_the_built_in_allocation() {
    let limits = ", max_torque = 0.4, max_speed = 150";
    for (more, failed) in [("", 0), (limits, 0), ("", 2), (limits, 2)] {
        let working = [1, 2, 3, 4].map(|wheel| wheel != failed);
        let pair = fly_pair(&format!(
            "{SLEW}actuator = {{ {PYRAMID}, friction = 1e-4, working = {working:?}{more} }}
            controller = [{{ law = 'script', script = 'allocation', params = {{ k1 = 8, k2 = 10, failed_wheel = {failed} }} }},
                {{ law = 'pd', k1 = 8, k2 = 10, feedforward = false }}]"
        ));
        assert_same_columns(&pair, "q_x q_y q_z q_w w_x w_y w_z", 1e-11);
        assert_same_columns(&pair, "wheel_1 wheel_2 wheel_3 wheel_4", 1e-8);
        assert_eq!(pair[0].score().saturated_time > 0.0, more == limits);
        assert!(pair[0].score().path_deg > 60.0);
    }
}

/// Null motion, along (1, −1, 1, −1) in the pyramid, changes each speed by τt/I_w and leaves the body alone.
#[test]
fn wheel_torques_are_added_to_the_share_of_a_torque() {
    let law = |name: &str, more: &str| {
        let source = format!("fn torque(m, p) {{ #{{ torque: -8 * m.mrp, feedback: -10 * m.rate{more} }} }}");
        format!("{{ name = '{name}', law = 'script', source = '{source}' }}")
    };
    let [with, without] = [law("with", ", wheel_torques: 0.01 * [1, -1, 1, -1]"), law("without", "")];
    let pair = fly_pair(&format!("{SLEW}actuator = {{ {PYRAMID} }}\ncontroller = [{with}, {without}]"));
    assert_same_columns(&pair, "q_x q_y q_z q_w", 1e-11);
    let gained = column(&pair[0], "wheel_2")[600] - column(&pair[1], "wheel_2")[600];
    assert!((gained + 30.0).abs() < 1e-8 && pair[0].score().final_error_deg < 2.0, "{gained}");
}

#[test]
fn scripted_gimbal_rates_keep_the_rate_limit() {
    for (limit, scale) in [(1.0, 1.0), (0.1, 0.25)] {
        let actuator = format!("actuator = {{ kind = 'cmgs', rotor_momentum = 0.5, max_gimbal_rate = {limit} }}\n");
        let flight = &fly(&format!("{SLEW}{actuator}{}", script("#{ gimbal_rates: [0.4, -0.2, 0.1, 0] }")))[0];
        for (gimbal, rate) in (1..).zip([0.4, -0.2, 0.1, 0.0]) {
            let angle = column(flight, &format!("gimbal_{gimbal}"))[100];
            assert!((angle - 5.0 * scale * rate).abs() < 1e-12, "gimbal {gimbal} is at {angle}");
        }
        assert_eq!(flight.score().saturated_time > 0.0, scale < 1.0);
    }
}

#[test]
fn the_cone_example_keeps_out_where_pd_intrudes() {
    let laws = "controller=[{ law = 'script', script = 'cone-avoidance', params = { k1 = 30, k2 = 120, cone_gain = 5, cone_margin = 0.2 } },
        { law = 'pd', k1 = 30, k2 = 120, feedforward = false }]";
    let survey = fly_built_in("survey", &["view.pinned=[]", laws]);
    assert!(survey[0].score().cause.is_none() && survey[0].score().keep_outs_entered.is_empty());
    assert_eq!(survey[1].score().keep_outs_entered, ["Sun"]);

    // The shortest slew passes 6° from the cone's axis, and both ends are clear of the margin.
    // The gains are those that the example starts with.
    let [avoiding, pd] = fly_pair(
        "time = { duration = 60, step = 0.05 }
        spacecraft = { inertia = [10, 14, 18], attitude = { axis = [0, 1, 0], angle = '90 deg' } }
        keep_out = [{ name = 'Sun', direction = [1, 0.15, 1], half_angle = '20 deg' }]
        controller = [{ law = 'script', script = 'cone-avoidance', params = { k1 = 14, k2 = 14, cone_gain = 3.5, cone_margin = 0.2 } },
            { law = 'pd', k1 = 14, k2 = 14 }]",
    );
    let axis = Vector::new(1.0, 0.15, 1.0);
    let nearest = -max_of(attitudes(&avoiding, "q").iter().map(|q| -(q * Vector::z()).angle(&axis).to_degrees()));
    assert!(nearest > 20.0 && avoiding.score().final_error_deg < 0.1, "{nearest} {:?}", avoiding.score());
    assert_eq!(pd.score().keep_outs_entered, ["Sun"]);
}

/// The body is turned 90° about z, so its x axis is along inertial y, and the spacecraft starts on inertial +x.
#[test]
fn a_script_sees_its_attitude_surroundings_and_wheels() {
    let expected = [
        ("m.dcm * [1, 2, 3]", [2.0, -1.0, 3.0]),
        ("rotate(m.quaternion, [1, 2, 3])", [-2.0, 1.0, 3.0]),
        ("[m.quaternion.x, m.quaternion.z, m.quaternion.w]", [0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2]),
        ("m.sun", [0.8, -0.6, 0.0]),
        ("m.nadir", [0.0, 1.0, 0.0]),
        ("m.momentum", [0.1 + 0.24, -0.2 + 0.32, 0.3]),
        ("m.wheel_speeds.extract(1)", [-20.0, 30.0, 40.0]),
        ("m.wheel_axes[3]", [0.6, 0.8, 0.0]),
        ("0.01 * m.wheel_axes * m.wheel_speeds", [0.34, 0.12, 0.3]),
        ("m.boresight", [0.0, 0.6, 0.8]),
        ("m.keep_outs[1].direction", [0.0, 1.0, 0.0]),
        ("[m.keep_outs.len(), m.keep_outs[1].half_angle, m.gimbals.len()]", [2.0, 0.25, 0.0]),
        ("if m.mode == \"day\" { [1, 1, 1] } else { [0, 0, 0] }", [1.0; 3]),
    ];
    let plots: String = expected.iter().enumerate().map(|(k, it)| format!("plot(\"seen{k}\", {});", it.0)).collect();
    let flight = &fly(&format!(
        "time = {{ duration = 1, step = 0.1 }}
        spacecraft = {{ inertia = 10, attitude = {{ axis = [0, 0, 1], angle = '90 deg' }}, boresight = [0, 3, 4] }}
        orbit.altitude = '500 km'
        sun.direction = [3, 4, 0]
        reference = {{ kind = 'modes', mode = [{{ name = 'day', when = 'sunlit' }}, {{ name = 'night' }}] }}
        keep_out = [{{ name = 'a', direction = [0, 1, 0] }}, {{ name = 'b', direction = [-2, 0, 0], half_angle = 0.25 }}]
        actuator = {{ kind = 'wheels', axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [3, 4, 0]], wheel_inertia = 0.01, speeds = [10, -20, 30, 40] }}
        {}",
        script(&format!("{plots} plot(\"gauss\", 1e4 * m.field); [0, 0, 0]"))
    ))[0];
    assert_eq!(flight.score().cause, None);
    for (k, (formula, value)) in expected.into_iter().enumerate() {
        let seen = vectors(flight, &format!("seen{k}"))[0];
        assert!((seen - Vector::from(value)).norm() < 1e-12, "{formula} is {seen}");
    }
    let [seen, field] = ["gauss", "B"].map(|name| vectors(flight, name)[5]);
    assert!((seen - 1e4 * field).norm() < 1e-12 && seen.norm() > 0.2, "{seen}");
}

#[test]
fn a_script_sees_its_gimbals_and_what_became_of_its_last_torque() {
    let cmgs = "actuator = { kind = 'cmgs', gimbals = [0.1, 0.2, 0.3, 0.4] }\n";
    let flight = &fly(&format!("{SLEW}{cmgs}{}", script("plot(\"seen\", m.gimbals.extract(1)); [0, 0, 0]")))[0];
    assert_eq!(vectors(flight, "seen")[0], Vector::new(0.2, 0.3, 0.4));

    let law = script(
        "plot(\"last\", m.last_torque); plot(\"limited\", if m.saturated { 1.0 } else { 0.0 });
        plot(\"absent\", norm(m.field) + norm(m.nadir) + norm(m.momentum));
        if m.t < 0.01 { vector(5, 0, 0) } else { vector(0, 0.5, 0) }",
    );
    let flight = &fly(&format!("{SLEW}actuator.max_torque = 2\n{law}"))[0];
    assert_eq!(vectors(flight, "last")[..3], [Vector::zeros(), 2.0 * Vector::x(), 0.5 * Vector::y()]);
    assert_eq!(column(flight, "limited")[..3], [0.0, 1.0, 0.0]);
    assert_eq!(max_of(column(flight, "absent")), 0.0);
}

#[test]
fn a_command_that_the_spacecraft_cannot_take_is_an_error_at_torque() {
    let wheels = format!("{SLEW}actuator = {{ {PYRAMID} }}\n");
    let cmgs = format!("{SLEW}actuator.kind = 'cmgs'\n");
    for (spacecraft, body, words) in [
        (SLEW, "#{ dipole: [0, 0, 1] }", "`dipole` needs magnetorquers"),
        (TUMBLE, "#{ wheel_torques: [0, 0, 1] }", "`wheel_torques` needs reaction wheels"),
        (&wheels, "#{ gimbal_rates: [0, 0, 0, 0] }", "`gimbal_rates` needs CMGs"),
        (&wheels, "#{ wheel_torques: m.rate }", "each of the 4 reaction wheels, not 3"),
        (&wheels, "#{ wheel_torques: [0, 0, 0, 0] + [1, 1, 1, 1] }", "`add(a, b)` adds them"),
        (&cmgs, "#{ gimbal_rates: [] }", "each of the 4 CMGs, not 0"),
        (&wheels, "#{ wheel_torques: 1.0 }", "must be a list of numbers, not number"),
        (TUMBLE, "#{ dipole: [1, 2] }", "must be a vector, not a list of 2"),
        (&wheels, "[0, 0, 0, 0]", "`#{ wheel_torques: … }`"),
        (&wheels, "#{ wheel_torque: [0, 0, 0, 0] }", "`dipole`, `wheel_torques`, `gimbal_rates`"),
        (&wheels, "#{ wheel_torques: [0, 0, 0.0 / 0.0, 0] }", "`wheel_torques` is not a number"),
        (&wheels, "#{ wheel_torques: pinv(1e200 * m.wheel_axes) * m.rate }", "`wheel_torques` is not a number"),
        (&cmgs, "#{ gimbal_rates: [0, 0, 1.0 / 0.0, 0] }", "`gimbal_rates` is not a number"),
        (TUMBLE, "#{ dipole: m.field * sqrt(3.5 - m.t) }", "`dipole` is not a number"),
    ] {
        let cause = fly(&format!("{spacecraft}{}", script(body)))[0].score().cause.clone().unwrap_or_default();
        assert!(cause.contains("line 1 of the script") && cause.contains(words), "{body}: {cause}");
    }
}

#[test]
fn an_example_says_what_the_scene_lacks() {
    let wheels = format!("actuator = {{ {PYRAMID} }}");
    for (hardware, example, params, words) in [
        ("", "b-dot", "b_dot_gain = 1", "needs magnetorquers"),
        ("actuator.kind = 'wheels'", "allocation", "k1 = 1, k2 = 1, failed_wheel = 2", "needs four reaction wheels"),
        (&wheels, "allocation", "k1 = 1, k2 = 1, failed_wheel = 5", "no wheel 5"),
        ("", "cone-avoidance", "k1 = 1, k2 = 1, cone_gain = 1, cone_margin = 0.2", "needs a keep-out cone"),
    ] {
        let law = format!("controller = [{{ law = 'script', script = '{example}', params = {{ {params} }} }}]");
        let output = run_on_scene(&format!("{SLEW}{law}\n{hardware}"), "run", &[]);
        assert!(output.exit_code == Some(2) && output.stderr.contains(words), "{output:?}");
    }
}

#[test]
fn a_study_and_a_link_run_a_script_that_commands_a_device() {
    let text = format!(
        "{TUMBLE}controller = [{{ {SCRIPTED_B_DOT} }}, {{ law = 'b-dot', gain = 8e-5 }}]
        vary = [{{ key = 'spacecraft.attitude', kind = 'attitude' }}]"
    );
    let linked = <[_; 2]>::try_from(Scene::open(link_to(text.as_bytes())).unwrap().fly()).unwrap();
    assert_same_columns(&linked, "w_x w_y w_z dipole_x", 1e-12);

    let output = run_on_scene(&text, "batch", &["--runs", "3", "--out", "-"]);
    let mut reader = csv::Reader::from_reader(output.stdout.as_bytes());
    let effort = reader.headers().unwrap().iter().position(|name| name == "control_effort").unwrap();
    let efforts: Vec<f64> = reader.records().map(|row| row.unwrap()[effort].parse().unwrap()).collect();
    assert!(efforts.len() == 6 && efforts[0] != efforts[2], "{output:?}");
    assert!(efforts.chunks(2).all(|pair| (pair[0] / pair[1] - 1.0).abs() < 1e-10), "{efforts:?}");
}
