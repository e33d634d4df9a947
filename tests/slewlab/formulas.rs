//! References and disturbance torques that are formulas of time.

use slewlab::{Flight, Scene};

use crate::support::*;

/// An uncontrolled spacecraft at rest, for 20 s.
fn scene(rest: &str) -> String {
    let controller = if rest.contains("controller =") { "" } else { "controller = [{ law = 'none' }]" };
    format!("time = {{ duration = 20, step = 0.1 }}\nspacecraft.inertia = [10, 14, 18]\n{controller}\n{rest}")
}

fn torque(formula: &str) -> String {
    format!("disturbance = [{{ kind = 'formula', torque = [0, 0, '{formula}'] }}]\n")
}

fn reference(keys: &str) -> String {
    format!("reference = {{ kind = 'formula', {keys} }}\n")
}

/// The reference's attitude q⊗q_e⁻¹ and its rate Cᵀ(ω − δω), at each row.
fn reference_motion(flight: &Flight) -> Vec<(Rotation, Vector)> {
    let [q, error] = ["q", "qe"].map(|name| attitudes(flight, name));
    let [rate, rate_error] = ["w", "we"].map(|name| vectors(flight, name));
    (0..q.len()).map(|row| (q[row] * error[row].inverse(), error[row] * (rate[row] - rate_error[row]))).collect()
}

#[track_caller]
fn assert_same_motion(first: &str, second: &str, tolerance: f64) {
    let [ours, theirs] = [first, second].map(|rest| reference_motion(&fly(&scene(rest))[0]));
    let errors = ours.iter().zip(&theirs).flat_map(|(a, b)| [angle_between(&a.0, &b.0), (a.1 - b.1).norm()]);
    let error = max_of(errors);
    assert!(error < tolerance, "{first} is {error:e} from {second}");
}

const SCHAUB: &str = "mrp = ['0.2 sin(f t)', '0.3 cos(f t)', '−0.3 sin(f t)'], params = { f = 0.05 }";

/// Schaub and Junkins: ω = 4B⁻¹σ̇, with B = (1 − σᵀσ)I + 2[σ×] + 2σσᵀ.
#[test]
fn schaubs_mrp_reference_has_the_closed_form_rate() {
    let flight = &fly(&scene(&reference(SCHAUB)))[0];
    for (time, (attitude, rate)) in column(flight, "t").into_iter().zip(reference_motion(flight)) {
        let (sine, cosine) = (0.05 * time).sin_cos();
        let sigma = Vector::new(0.2 * sine, 0.3 * cosine, -0.3 * sine);
        let sigma_dot = 0.05 * Vector::new(0.2 * cosine, -0.3 * sine, -0.3 * cosine);
        let b = (1.0 - sigma.norm_squared()) * Matrix::identity()
            + 2.0 * (sigma.cross_matrix() + sigma * sigma.transpose());
        assert!((rate - 4.0 * b.try_inverse().unwrap() * sigma_dot).norm() < 1e-14);
        let expected = Rotation::from_scaled_axis(4.0 * sigma.norm().atan() * sigma.normalize());
        assert!(angle_between(&attitude, &expected) < 1e-14);
    }
}

#[test]
fn each_form_gives_the_built_in_reference_that_it_describes() {
    let base = "attitude = { mrp = [0.1, 0.2, 0.3] }";
    let spin = format!("reference = {{ kind = 'spin', rate = [0.3, 0, 0.4], {base} }}");
    for keys in [
        "rotation_vector = ['0.3t', 0, '0.4t']",
        "quaternion = ['3 sin(t/4)', 0, '4 sin(t/4)', '5 cos(t/4)']",
        "mrp = ['0.6 tan(t/8)', 0, '0.8 tan(t/8)']",
        "rate = [0.3, 0, 0.4]",
    ] {
        // The MRPs are infinite after one revolution.
        let short = |rest: &str| scene(rest).replace("duration = 20", "duration = 12");
        let [ours, theirs] = [&reference(&format!("{keys}, {base}")), &spin].map(|it| fly(&short(it)).remove(0));
        let pairs = reference_motion(&ours).into_iter().zip(reference_motion(&theirs));
        assert!(max_of(pairs.map(|(a, b)| angle_between(&a.0, &b.0) + (a.1 - b.1).norm())) < 1e-13, "{keys}");
    }
    let coning = "reference = { kind = 'coning', half_angle = '30 deg', precession = 0.2, spin = 0.3 }";
    assert_same_motion(&reference("euler = ['0.2t', '30°', '0.3t'], sequence = 313"), coning, 1e-13);
    let rate = "rate = ['0.1 sin(0.3t)', '0.1 cos(0.3t)', '0.3 + 0.2 cos(30°)'], attitude = { axis = [1, 0, 0], angle = '30 deg' }";
    assert_same_motion(&reference(rate), coning, 1e-8);
    assert_same_motion(
        &(reference("euler = [0, '20 deg', 0], relative_to = 'lvlh'") + "orbit = {}"),
        "reference = { kind = 'lvlh', attitude = { axis = [0, 1, 0], angle = '20 deg' } }\norbit = {}",
        1e-14,
    );
}

#[test]
fn a_formula_serves_a_controller_a_mode_and_an_event() {
    let own = format!("{{ kind = 'formula', {SCHAUB} }}");
    for rest in [
        format!("controller = [{{ law = 'none', reference = {own} }}]"),
        format!("reference = {{ kind = 'modes', mode = [{own}] }}"),
        format!("event = [{{ at = 0, set = {{ reference = {own} }} }}]"),
        reference(&SCHAUB.replace("0.05", "1")) + "event = [{ at = 0, set = { 'reference.params.f' = 0.05 } }]",
    ] {
        assert_same_motion(&rest, &reference(SCHAUB), 1e-14);
    }
}

#[test]
fn setting_another_form_replaces_the_first() {
    let euler = Scene::parse(&scene(&reference("euler = ['t', 0, 0], sequence = '123'"))).unwrap();
    let flight = &euler.with(&["reference.rate=[0, '0.01t', 0]"]).unwrap().fly()[0];
    let (attitude, _) = reference_motion(flight).pop().unwrap();
    assert!(angle_between(&attitude, &Rotation::from_scaled_axis(Vector::y() * 2.0)) < 1e-13);
}

#[test]
fn a_sine_formula_equals_the_sine_disturbance() {
    let [ours, theirs] = [
        "kind = 'formula', torque = ['0.1*sin(0.5*t + 0.3)', 0, '-0.2*sin(0.5*t + 0.3)']",
        "kind = 'sine', torque = [0.1, 0, -0.2], rate = 0.5, phase = 0.3",
    ]
    .map(|keys| fly(&scene(&format!("orbit = {{}}\ndisturbance = [{{ {keys} }}]"))).remove(0));
    assert_eq!(vectors(&ours, "w"), vectors(&theirs, "w"));
    assert_eq!(column(&ours, "torque_other"), column(&theirs, "torque_other"));
}

#[test]
fn the_momentum_changes_by_the_integral_of_the_torque() {
    let flight = &fly(&scene(&torque("0.02 cos(t)^2 + 0.1 e^(-t/2)")))[0];
    let error = |(time, momentum): (f64, f64)| {
        (momentum - 0.01 * (time + 0.5 * (2.0 * time).sin()) - 0.2 * (1.0 - (-0.5 * time).exp())).abs()
    };
    // RK4 is Simpson's rule here. Its error is h⁴/2880 times the change in the torque's third derivative.
    assert!(max_of(column(flight, "t").into_iter().zip(column(flight, "H_z")).map(error)) < 1e-4 / 2880.0 * 0.1);
}

#[test]
fn a_formula_that_cannot_be_used_is_refused_at_its_key_with_its_cause() {
    let later = |formula: &str| {
        format!("event = [{{ at = 10, set = {{ 'disturbance.formula.torque' = [0, 0, '{formula}'] }} }}]")
    };
    for (rest, words) in [
        (torque("1/t"), "`disturbance.formula.torque` divides by zero at t = 0 s, in its formula 3"),
        (torque("1/(t - 5.03)"), "divides by zero at t = 5.03 s"),
        (torque("sqrt(t - 5)"), "root of a negative number at t = 0 s"),
        (torque("0") + later("ln(15 - t)").as_str(), "logarithm of a number that is not positive at t = 15 s"),
        (torque("sine(t)"), "did you mean `sin"),
        (torque("a*t"), "add `params = { a = 1 }`"),
        (torque("t").replace("0, 0, ", ""), "must be a list of 3 formulas, not a list of 1"),
        (reference(&SCHAUB.replace("f t", "ft")), "write a product as `f*t`"),
        (torque("sind(t)"), "write `sin(t deg)`"),
        (torque("0.2 N m"), "leave out the unit"),
        (torque("np.sin(t)"), "no prefix"),
        (reference("mrp = ['sqrt(t)', 0, 0]"), "`reference.mrp` has no finite rate or acceleration at t = 0 s"),
        (reference("quaternion = [0, 0, 0, 't - 7']"), "has zero length at t = 7 s"),
        (reference("mrp = [0, 0, 0], rate = [0, 0, 0]"), "`reference.rate` cannot be given with `mrp`"),
        (reference("mrp = [0, 0, 0], sequence = 321"), "has no `euler` angles"),
        (reference("euler = [0, 0, 0], sequence = 331"), "must name three axes"),
        (reference("relative_to = 'lvlh'"), "orbit"),
        (reference("params = { t = 1 }"), "cannot have a constant named `t`"),
    ] {
        let message = Scene::parse(&scene(&rest)).err().unwrap_or_else(|| panic!("{rest} is accepted")).to_string();
        assert!(message.contains(words) && message.contains(":4") != rest.contains("event"), "{message}");
    }
    let long = scene(&reference("rate = [0, 0, 't']")).replace("duration = 20", "duration = 1e6");
    assert!(Scene::parse(&long).err().unwrap().to_string().contains("1000000 steps"));
    // Each formula is finite for as long as it is in force: ∫√(10 − t) dt + ∫dt/t.
    let momentum =
        column(&fly(&scene(&(torque("0.01 sqrt(10 - t)") + later("1/t").as_str())))[0], "H_z").pop().unwrap();
    assert!((momentum - 0.01 * 10f64.powf(1.5) / 1.5 - 2f64.ln()).abs() < 1e-4);
}

#[test]
fn a_formula_that_is_too_fast_for_the_step_or_an_unused_constant_is_warned_of() {
    let warnings = |rest: &str| run_on_scene(&scene(rest), "run", &[]).stderr;
    for rest in [torque("0.1 sin(20t)"), reference("mrp = ['1e-4 sin(20t)', 0, 0]")] {
        assert!(["`time.step`", "time scale is 0.05 s"].iter().all(|words| warnings(&rest).contains(words)), "{rest}");
        assert_eq!(warnings(&rest.replace("20t", "2t")), "");
    }
    assert!(warnings(&reference("params = { f = 1 }")).contains("`reference.params.f` has no effect"));
}

#[test]
fn guarantees_bound_the_formulas_and_margins_need_a_steady_one() {
    let law = "controller = [{ law = 'bounded-tracking' }]\n";
    let bounds =
        |rest: &str| run_on_scene(&scene(&format!("{law}{rest}")), "bounds", &["--json"]).controllers().remove(0);
    let assumed = |rest: &str, key: &str| bounds(rest)["assumed"][key].as_f64().unwrap();
    assert_eq!(assumed(&torque("0.3 (step(t - 5) - step(t - 5.1))"), "disturbance"), 0.3);
    let yaw = reference("euler = ['0.2 sin(t/2)', 0, 0]");
    assert!((assumed(&yaw, "reference_rate") - 0.1).abs() < 1e-6);
    assert!((assumed(&yaw, "reference_acceleration") - 0.05).abs() < 1e-6);
    assert!(bounds(&yaw.replace("sin", "abs")).to_string().contains("a step or a corner"));

    let linear =
        |rest: &str| run_on_scene(&scene(&format!("{law}{rest}")), "linear", &["--json"]).controllers().remove(0);
    let spin = linear("reference = { kind = 'spin', rate = [0, 0, 0.1] }");
    let margin = |found: &serde_json::Value| found["axes"][0]["phase_margin_deg"].as_f64();
    for keys in ["rate = [0, 0, 0.1]", "euler = ['0.1t', 0, 0]"] {
        assert!((margin(&linear(&reference(keys))).unwrap() - margin(&spin).unwrap()).abs() < 1e-4, "{keys}");
    }
    assert_eq!(margin(&linear(&yaw)), None);
}

#[test]
fn a_study_sweeps_a_constant() {
    let rest = reference("euler = ['a t', 0, 0], params = { a = '1 deg/s' }")
        + "vary = [{ key = 'reference.params.a', kind = 'grid', from = '2 deg/s', to = '3 deg/s', count = 2 }]";
    let csv = run_on_scene(&scene(&rest), "batch", &["--out", "-"]).stdout;
    let rows: Vec<std::collections::HashMap<String, String>> =
        csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect();
    let errors: Vec<_> = rows.iter().map(|row| row["final_error_deg"].parse::<f64>().unwrap().round()).collect();
    assert_eq!(errors, [40.0, 60.0]);
}
