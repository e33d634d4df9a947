//! PID, LQR and minimum-time slews; delays, filters and input shapers; and MRP and Euler angle output.

use std::f64::consts::PI;

use crate::sampler::{Sampler, toml_matrix};
use crate::support::*;

const SPACECRAFT: &str = "spacecraft = { inertia = [10, 14, 18], attitude = { axis = [1, 2, 2], angle = 1 } }\n";

#[test]
fn pid_cancels_a_steady_torque_and_with_no_integral_errs_by_torque_over_stiffness() {
    let flights = fly(&format!(
        "{SPACECRAFT}time.duration = 400\ndisturbance = [{{ kind = 'constant', torque = [0.02, -0.04, 0.04] }}]
        controller = [{{ law = 'pid', kp = 3, ki = 0.3, kd = 12 }}, {{ law = 'pid', name = 'pd', kp = 3, ki = 0, kd = 12 }}]"
    ));
    assert!(
        flights[0].score().final_error_deg < 1e-9
            && (flights[1].score().final_error_deg.to_radians() - 0.02).abs() < 1e-9
    );
    assert!((vectors(&flights[0], "integral").pop().unwrap() - Vector::new(-0.02, 0.04, -0.04)).norm() < 1e-9);
}

#[test]
fn windup_overshoots_only_with_a_limit_and_no_anti_windup() {
    let overshoots = |changes: &[&str]| {
        let flights = fly_built_in("windup", changes);
        [0, 1].map(|spacecraft| {
            max_of(column(&flights[spacecraft], "qe_z").into_iter().map(|sine| -2.0 * sine.asin().to_degrees()))
        })
    };
    let [with_anti_windup, without_anti_windup] = overshoots(&[]);
    assert!(
        with_anti_windup < 15.0 && without_anti_windup > 4.0 * with_anti_windup,
        "{with_anti_windup} {without_anti_windup}"
    );
    let [with_anti_windup, without_anti_windup] = overshoots(&["actuator.max_torque=1000"]);
    assert_eq!(with_anti_windup, without_anti_windup);
}

/// Each principal axis's poles are the stable roots of r J² s⁴ − q_ω s² + q_θ (Kalman 1964).
#[test]
fn lqr_puts_its_poles_on_the_symmetric_root_locus() {
    for mut sampler in (0..5).map(Sampler::new) {
        let (inertia, [angle, rate, torque]) =
            (sampler.inertia(), [0.5..50.0, 0.0..300.0, 0.5..4.0].map(|range| sampler.uniform(range)));
        let text = format!(
            "time = {{ duration = 1, step = 0.001 }}\nspacecraft.inertia = {}
            controller = [{{ law = 'lqr', q_angle = {angle}, q_rate = {rate}, r = {torque} }}]",
            toml_matrix(&inertia)
        );
        let poles: Vec<[f64; 2]> =
            serde_json::from_value(run_on_scene(&text, "linear", &["--json"]).controllers()[0]["poles"].clone())
                .unwrap();
        assert!(poles.len() == 6 && poles.iter().all(|pole| pole[0] < 0.0));
        for moment in inertia.symmetric_eigenvalues().iter() {
            let is_root = |[re, im]: &&[f64; 2]| {
                let square = nalgebra::Complex::new(*re, *im).powu(2);
                let highest = torque * moment * moment * square * square;
                (highest - rate * square + angle).norm_sqr().sqrt() < 0.01 * (highest.norm_sqr().sqrt() + angle)
            };
            assert!(poles.iter().filter(is_root).count() >= 2, "{poles:?} for {moment}");
        }
    }
}

/// About a principal axis the least time is θ/V + V/α with a coast, and 2√(θ/α) with none.
#[test]
fn the_fastest_slew_keeps_its_limits_and_its_axis_and_is_near_the_minimum_time() {
    for (axis, limit, least) in [
        ("[0, 1, 0]", "max_rate = 0.15,", Some(2.0 / 0.15 + 0.15 * 14.0)),
        ("[1, 0, 0]", "", Some(2.0 * 20f64.sqrt())),
        ("[1, 2, 2]", "max_rate = 0.15,", None),
    ] {
        let flight = &fly(&format!(
            "time = {{ duration = 30, step = 0.005 }}\npointing.cone = '0.01 deg'\nactuator.max_torque = 1
            spacecraft = {{ inertia = [10, 14, 18], attitude = {{ axis = {axis}, angle = 2 }} }}
            controller = [{{ law = 'min-time', {limit} bandwidth = 15, braking = 0.97 }}]"
        ))[0];
        let (score, fastest) = (flight.score(), max_of(vectors(flight, "w").iter().map(Vector::norm)));
        assert!(score.peak_axis_torque <= 1.0 && (limit.is_empty() || fastest < 0.150_01), "{score:?} {fastest}");
        assert!((score.path_deg.to_radians() - 2.0).abs() < 1e-3, "{score:?}");
        if let Some(ratio) = least.map(|least| score.settling_time.unwrap() / least) {
            println!("about {axis}: {ratio:.3} of the least time");
            assert!((0.99..1.04).contains(&ratio));
        }
    }
}

/// The torques of a law that asks for sin ωt about x.
fn sine_response(frequency: f64, keys: &str) -> Vec<f64> {
    let flight = &fly(&format!(
        "time = {{ duration = 60, step = 0.002 }}\nspacecraft.inertia = 1e4
        controller = [{{ law = 'script', source = 'fn torque(m, p) {{ [sin({frequency:?} * m.t), 0, 0] }}', {keys} }}]"
    ))[0];
    column(flight, "u_x")
}

#[test]
fn a_delay_shifts_the_torque_by_whole_steps_whatever_the_period() {
    let [undelayed, delayed] = ["period = 0.01", "period = 0.01, delay = 0.026"].map(|keys| sine_response(3.0, keys));
    assert_eq!(delayed, [&[0.0; 13], &undelayed[..undelayed.len() - 13]].concat());
}

#[test]
fn each_filter_has_the_gain_of_its_formula() {
    for frequency in [1.0, 3.5, 4.0, 12.0] {
        let p: f64 = frequency / 4.0;
        let notch = (1.0 - p * p).hypot(0.25 * 0.6 * p) / (1.0 - p * p).hypot(0.6 * p);
        let low_pass = 1.0 / (1.0 - p * p).hypot(2.0 * 0.4 * p);
        let (first, second) =
            ("notch_2 = { frequency = 4, width = 0.6, depth = 0.75 }", "low_pass = { frequency = 4, damping = 0.4 }");
        for (keys, gain) in [(first, notch), (second, low_pass), (&format!("{first}, {second}"), notch * low_pass)] {
            let found = max_of(last_quarter(&sine_response(frequency, keys)).iter().copied());
            assert!((found / gain - 1.0).abs() < 1e-3, "{keys} at {frequency}: {found} for {gain}");
        }
    }
}

#[test]
fn what_cannot_be_sampled_or_shaped_is_refused_and_no_bound_is_guaranteed_through_a_delay() {
    let text = format!("{SPACECRAFT}time.step = 0.1\ncontroller = [{{ law = 'bounded-tracking', name = 'it' }}]");
    for (change, words) in [
        ("controller.it.delay=0.25", "not a whole number of steps"),
        ("controller.it.delay=1e9", "over 100000 steps"),
        ("controller.it.notch.frequency=32", "below 31.4 rad/s"),
        ("reference.shaper.frequency=2", "no slews"),
    ] {
        run_on_scene(&text, "run", &["--set", change]).assert_refused(&[words]);
    }
    let holds = |options: &[&str]| {
        run_on_scene(&text, "bounds", &[&["--json"], options].concat()).controllers()[0]["holds"] == true
    };
    assert!(
        holds(&[]) && !holds(&["--set", "controller.it.delay=0.1"]) && !holds(&["--set", "controller.it.low_pass={}"])
    );
}

/// A loop with no feedforward rings at √(k₁/J). A shaper that is off by ε leaves sin(πε/2) of that, or its square.
#[test]
fn a_shaper_cancels_ringing_and_zvd_tolerates_a_wrong_frequency() {
    let residual = |shaper: &str| {
        let flight = &fly(&format!(
            "time = {{ duration = 20, step = 0.001 }}\nspacecraft.inertia = 10
            controller = [{{ law = 'pd', representation = 'rotation-vector', k1 = 40, k2 = 0.02, feedforward = false }}]
            [reference]\nkind = 'waypoints'\n{shaper}
            waypoint = [{{ duration = 0.3, attitude = {{ axis = [1, 0, 0], angle = 0.1 }} }}, {{ duration = 0.3, attitude = {{ axis = [1, 0, 0], angle = 0.3 }} }}]"
        ))[0];
        let mean = 2.0 * last_quarter(&column(flight, "q_x"))[0].asin();
        assert!(shaper.is_empty() || (mean - 0.3).abs() < 0.06);
        max_of(last_quarter(&column(flight, "error_deg")).iter().copied())
    };
    let (plain, off) = (residual(""), (0.05 * PI).sin());
    for (kind, frequency, expected) in
        [("zv", 2.0, 0.0), ("zvd", 2.0, 0.0), ("zv", 2.0 / 1.1, off), ("zvd", 2.0 / 1.1, off * off)]
    {
        let ratio = residual(&format!("shaper = {{ kind = '{kind}', frequency = {frequency} }}")) / plain;
        assert!((ratio - expected).abs() < 0.002, "{kind} at {frequency}: {ratio} for {expected}");
    }
}

/// The 3-2-1 set (60°, 50°, 70°) is the 3-1-3 set (75.6°, 77.3°, −51.7°), in an example of Schaub and Junkins.
#[test]
fn run_writes_mrps_and_euler_angles_after_its_other_columns() {
    let folder = tempfile::tempdir().unwrap();
    let text = "time = { duration = 1, step = 1 }\ncontroller = [{ law = 'none' }]
        spacecraft = { inertia = 10, attitude = { euler = { sequence = '321', yaw = 60, pitch = 50, roll = 70, unit = 'deg' } } }
        reference.attitude = { axis = [0, 0, 1], angle = '60 deg' }";
    std::fs::write(folder.path().join("a.toml"), text).unwrap();
    let run = |forms: &str| run_cli(folder.path(), &["run", "a.toml", "--out", ".", "--columns", forms]);
    assert_eq!(run("mrp,euler321,3-1-3,error_euler321,mrp").exit_code, Some(0));
    let table = std::fs::read_to_string(folder.path().join("none.csv")).unwrap();
    let [names, first] = [0, 1].map(|row| table.lines().nth(row).unwrap().split(',').collect::<Vec<_>>());
    assert_eq!(
        names[names.len() - 13..][..7],
        ["energy", "mrp_x", "mrp_y", "mrp_z", "euler321_1_deg", "euler321_2_deg", "euler321_3_deg"]
    );
    let first: Vec<f64> = first.iter().map(|cell| cell.parse().unwrap()).collect();
    let (mrp, angles) = first[first.len() - 12..].split_at(3);
    // It is a turn of 80.3385° about (0.429577, 0.867729, 0.250019).
    let expected = Vector::new(0.429577, 0.867729, 0.250019) * (80.3385f64 / 4.0).to_radians().tan();
    assert!((Vector::from_column_slice(mrp) - expected).norm() < 1e-5, "{mrp:?}");
    assert!(
        angles.iter().zip([60.0, 50.0, 70.0, 75.6, 77.3, -51.7, 0.0, 50.0, 70.0]).all(|(a, b)| (a - b).abs() < 0.05),
        "{angles:?}"
    );
    run("euler331").assert_refused(&["euler321"]);
}
