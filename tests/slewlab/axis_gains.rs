//! Gains that differ between the body axes.

use std::collections::HashMap;

use nalgebra::{Matrix3x6, Matrix6};
use serde_json::Value;
use slewlab::Scene;

use crate::support::*;

const MOMENTS: [f64; 3] = [10.0, 14.0, 18.0];
/// A gain's key, and its value for each axis.
type Gain = (&'static str, [f64; 3]);
/// Each law, with two or three gains for each axis.
const LAWS_WITH_AXES: [(&str, &[Gain]); 4] = [
    ("pd", &[("k1", [12.0, 28.0, 8.0]), ("k2", [5.0, 9.0, 3.0])]),
    ("pid", &[("kp", [3.0, 7.0, 2.0]), ("kd", [5.0, 9.0, 3.0]), ("ki", [0.1, 0.5, 0.0])]),
    ("lqr", &[("q_angle", [9.0, 98.0, 2.0]), ("q_rate", [0.0, 30.0, 4.0]), ("r", [1.0, 2.0, 0.5])]),
    ("quaternion-feedback", &[("k", [0.6, 1.0, 0.2]), ("d", [0.5, 0.7, 0.3])]),
];

/// A scene with one law, whose gains `format` writes.
fn scene(law: &str, gains: &[(&str, [f64; 3])], format: impl Fn([f64; 3]) -> String) -> String {
    let keys: String = gains.iter().map(|(key, axes)| format!(", {key} = {}", format(*axes))).collect();
    format!(
        "time = {{ duration = 4, step = 0.01 }}\ncontroller = [{{ law = '{law}'{keys} }}]
        [spacecraft]\ninertia = {MOMENTS:?}\n"
    )
}

fn each_axis(axes: [f64; 3]) -> String {
    format!("{axes:?}")
}

/// A small error about a principal axis obeys Jθ̈ + cθ̇ + kθ = 0, with that axis's gains.
#[test]
fn each_axis_has_the_second_order_response_of_its_own_gains() {
    for (law, gains) in LAWS_WITH_AXES {
        let gains = if law == "pid" { &[gains[0], gains[1], ("ki", [0.0; 3])][..] } else { gains };
        for (axis, moment) in MOMENTS.into_iter().enumerate() {
            let gain = |index: usize| gains[index].1[axis];
            let (k, c) = match law {
                "pd" => (gain(0) / 4.0, gain(1)),
                "pid" => (gain(0), gain(1)),
                "lqr" => {
                    let k = (gain(0) / gain(2)).sqrt();
                    (k, (gain(1) / gain(2) + 2.0 * k * moment).sqrt())
                }
                _ => (moment * gain(0) / 2.0, moment * gain(1)),
            };
            let decay = c / (2.0 * moment);
            let frequency = (k / moment - decay * decay).sqrt();
            let start = format!("attitude = {{ axis = {:?}, angle = 1e-3 }}", Vector::ith(axis, 1.0).as_slice());
            let flight = &fly(&(scene(law, gains, each_axis) + start.as_str()))[0];
            let error = |(time, sine): (f64, Vector)| {
                let phase = frequency * time;
                (2e3 * sine[axis] - (-decay * time).exp() * (phase.cos() + decay / frequency * phase.sin())).abs()
            };
            // Holding the torque delays it by half a step, in which the phase advances by under 0.004 rad.
            assert!(
                max_of(column(flight, "t").into_iter().zip(vectors(flight, "qe")).map(error)) < 0.004,
                "{law} {axis}"
            );
        }
    }
}

#[test]
fn the_margins_of_each_axis_follow_its_own_gains() {
    let axes = |text: String| run_on_scene(&text, "linear", &["--json"]).controllers()[0]["axes"].clone();
    for (law, gains) in LAWS_WITH_AXES {
        let split = axes(scene(law, gains, each_axis));
        for axis in 0..3 {
            let uniform = axes(scene(law, gains, |gain| gain[axis].to_string()));
            for key in ["crossover", "phase_margin_deg", "gain_margin_db"] {
                let [ours, theirs] = [&split, &uniform].map(|found: &Value| found[axis][key].as_f64().unwrap());
                assert!((ours / theirs - 1.0).abs() < 1e-6, "{law} {axis} {key}: {ours} and {theirs}");
            }
        }
    }
}

#[test]
fn three_equal_gains_are_one_gain_and_an_event_can_split_it() {
    let tumble = "rate = [0.1, -0.2, 0.3]\n";
    let rates = |text: String| vectors(&fly(&(text + tumble))[0], "w");
    for (law, gains) in LAWS_WITH_AXES {
        let one = scene(law, gains, |gain| gain[1].to_string());
        assert_eq!(rates(one.clone()), rates(scene(law, gains, |gain| each_axis([gain[1]; 3]))));
        let changes: Vec<_> = gains.iter().map(|(key, axes)| format!("'controller.{law}.{key}' = {axes:?}")).collect();
        let event = format!("event = [{{ at = 0, set = {{ {} }} }}]\n", changes.join(", "));
        assert_eq!(rates(event + one.as_str()), rates(scene(law, gains, each_axis)));
    }
}

/// A stabilising gain K is optimal if RK = BᵀP, where P is its own cost: (A − BK)ᵀP + P(A − BK) + Q + KᵀRK = 0.
#[test]
fn lqr_is_optimal_for_axes_that_products_of_inertia_couple() {
    let inertia = Matrix::new(10.0, 2.0, -1.0, 2.0, 14.0, 3.0, -1.0, 3.0, 18.0);
    let (law, weights) = LAWS_WITH_AXES[2];
    let text = scene(law, weights, each_axis)
        .replace("duration = 4", "duration = 0.01")
        .replace(&each_axis(MOMENTS), &crate::sampler::toml_matrix(&inertia));
    let mut gain = Matrix3x6::zeros();
    for state in 0..6 {
        let axis = format!("{:?}", Vector::ith(state % 3, 1e-9).as_slice());
        let start =
            if state < 3 { format!("attitude = {{ axis = {axis}, angle = 1e-9 }}") } else { format!("rate = {axis}") };
        gain.set_column(state, &(-1e9 * vectors(&fly(&format!("{text}{start}"))[0], "u")[0]));
    }
    let mut b_transposed = Matrix3x6::zeros();
    b_transposed.fixed_columns_mut::<3>(3).copy_from(&inertia.try_inverse().unwrap());
    let mut closed = -b_transposed.transpose() * gain;
    closed.fixed_view_mut::<3, 3>(0, 3).fill_with_identity();
    let r = Matrix::from_diagonal(&weights[2].1.into());
    let q = Matrix6::from_fn(|row, column| if row == column { weights[row / 3].1[row % 3] } else { 0.0 });
    let (transposed, one) = (closed.transpose(), Matrix6::<f64>::identity());
    let lyapunov = one.kronecker(&transposed) + transposed.kronecker(&one);
    let rate_of_cost = q + gain.transpose() * r * gain;
    let cost = nalgebra::DMatrix::from_column_slice(36, 36, lyapunov.as_slice())
        .lu()
        .solve(&-nalgebra::DVector::from_column_slice(rate_of_cost.as_slice()));
    let cost = Matrix6::from_column_slice(cost.unwrap().as_slice());
    assert!(cost.cholesky().is_some() && (r * gain - b_transposed * cost).norm() < 1e-7 * gain.norm());
}

#[test]
fn the_lyapunov_functions_fall_with_unequal_gains() {
    // That of `pd` is one only for small errors.
    for ((law, gains), size) in [(LAWS_WITH_AXES[3], 1.0), (LAWS_WITH_AXES[0], 0.01)] {
        let start = format!("attitude = {{ axis = [1, -2, 2], angle = {} }}\nrate = [{size}, 0, -{size}]", 2.5 * size);
        let lyapunov = column(&fly(&(scene(law, gains, each_axis) + start.as_str()))[0], "lyapunov");
        assert!(lyapunov.windows(2).all(|pair| pair[1] < pair[0]), "{law}");
    }
}

#[test]
fn a_wrong_list_of_gains_is_refused() {
    let scene = Scene::parse(&scene("pd", &[], each_axis)).unwrap();
    for (change, words) in [("k1=1, 2", "one number, or a list of 3"), ("k1=1, 0, 2", "greater than zero")] {
        assert!(scene.with(&[format!("controller.pd.{change}")]).err().unwrap().to_string().contains(words));
    }
    assert!(scene.with(&["controller.pd.k2={ value = [1, 0, 2], unit = 'ft lbf s' }"]).is_ok());
}

#[test]
fn a_study_scales_the_axes_together_or_draws_each() {
    let first_torque = |gain: &str, ends: &str| {
        let text = scene("pid", &[("kp", [0.0; 3])], |_| gain.to_owned()).replace("duration = 4", "duration = 0.01")
            + "attitude = { axis = [0, 0, 1], angle = 1 }\n[[vary]]\nkey = 'controller.pid.kp'\nkind = 'grid'\ncount = 2\n"
            + ends;
        let csv = run_on_scene(&text, "batch", &["--out", "-"]).stdout;
        let row: HashMap<String, String> =
            csv::Reader::from_reader(csv.as_bytes()).deserialize().last().unwrap().unwrap();
        row["peak_torque"].parse::<f64>().unwrap().round()
    };
    assert_eq!(first_torque("[1, 2, 3]", "from = 2\nto = 4"), 6.0);
    for gain in ["[1, 2, 3]", "1"] {
        assert_eq!(first_torque(gain, "from = 1\nto = [7, 8, 9]"), 9.0);
    }
}

#[test]
fn tuning_searches_each_axis() {
    let folder = tempfile::tempdir().unwrap();
    let text = "time = { duration = 30, step = 0.25 }
        spacecraft = { inertia = 10, attitude = { axis = [1, 1, 1], angle = 0.5 } }
        controller = [{ law = 'pd', k1 = [12, 1.2, 12], k2 = 10 }]
        tune.keys = ['controller.pd.k1']
        goal = [{ settling_time = 10, peak_torque = 2 }]";
    std::fs::write(folder.path().join("a.toml"), text).unwrap();
    assert_eq!(run_cli(folder.path(), &["run", "a.toml"]).exit_code, Some(1));
    assert_eq!(run_cli(folder.path(), &["tune", "a.toml", "-o", "b.toml"]).exit_code, Some(0));
    assert_eq!(run_cli(folder.path(), &["run", "b.toml"]).exit_code, Some(0));
}
