//! The guaranteed error bounds of de Ruiter (2013).

use serde_json::Value;
use slewlab::Flight;

use crate::sampler::{Sampler, toml_matrix, toml_vector};
use crate::support::*;

/// A scene with both control laws, and every kind of error that the theorems allow for.
fn random_scene(sampler: &mut Sampler) -> String {
    let inertia = sampler.inertia();
    let (assumed, least) =
        (toml_matrix(&sampler.assumed_inertia(&inertia, 0.1)), inertia.symmetric_eigenvalues().min());
    let (reference, start, inertia) = (sampler.reference(0.03), sampler.initial_state(), toml_matrix(&inertia));
    let [constant, sine] = [(); 2].map(|()| toml_vector(&sampler.vector(0.0..0.04)));
    let (lambda, rate, dead_zone) =
        (sampler.uniform(0.25..0.5), sampler.uniform(0.8..3.0), sampler.uniform(0.005..0.02));
    let (attitude_noise, rate_noise, bias) =
        (sampler.uniform(0.0..5e-4), sampler.uniform(0.0..3e-4), toml_vector(&sampler.vector(0.0..2e-4)));
    let (frequency, k) = (sampler.uniform(0.02..1.0), rate * least);
    let (random, actuator_noise) = (toml_vector(&sampler.vector(0.0..0.005).abs()), sampler.uniform(0.0..0.003));
    let (friction, orbit_rate) = (sampler.uniform(0.0..0.02), sampler.uniform(0.001..0.01));
    format!(
        "time = {{ step = 0.05, duration = 200, output_period = 0.1 }}
        reference = {reference}
        orbit.rate = {orbit_rate}
        actuator.noise = {actuator_noise}
        disturbance = [
            {{ kind = 'constant', torque = {constant} }},
            {{ kind = 'sine', torque = {sine}, rate = {frequency} }},
            {{ kind = 'random', torque = {random} }},
            {{ kind = 'friction', coefficient = {friction} }},
            {{ kind = 'gravity-gradient' }},
        ]
        sensors = {{ noise = 'smooth', quaternion_noise = {attitude_noise}, rate_noise = {rate_noise}, rate_bias = {bias} }}
        controller = [
            {{ law = 'bounded-tracking', lambda = {lambda}, k = {k} }},
            {{ law = 'bounded-adaptive', lambda = {lambda}, k = {rate}, dead_zone = {dead_zone} }},
        ]
        [spacecraft]
        inertia = {inertia}
        assumed_inertia = {assumed}
        {start}"
    )
}

/// The attitude and rate errors in the last quarter of the run, as fractions of their bounds.
fn bound_fractions(flight: &Flight, guarantee: &Value) -> [f64; 2] {
    [("qe", "q_bound"), ("we", "rate_bound")].map(|(error, bound)| {
        max_of(last_quarter(&vectors(flight, error)).iter().map(Vector::norm)) / guarantee[bound].as_f64().unwrap()
    })
}

#[test]
fn the_steady_state_error_is_within_the_bounds_in_200_admissible_scenes() {
    let mut found = Vec::new();
    for mut sampler in (0..1000).map(Sampler::new) {
        let scene = random_scene(&mut sampler);
        let guarantees = run_on_scene(&scene, "bounds", &["--json"]).controllers();
        if guarantees.iter().all(|guarantee| guarantee["holds"] == true) {
            let flights = fly(&scene);
            let both = [0, 1].map(|law| max_of(bound_fractions(&flights[law], &guarantees[law])));
            assert!(max_of(both) <= 1.0, "the error is {both:?} of the bounds in\n{scene}");
            found.push(both);
        }
        if found.len() == 200 {
            break;
        }
    }
    assert_eq!(found.len(), 200);
    let nearest = [0, 1].map(|law| max_of(found.iter().map(|both| both[law])));
    println!("the error came to {nearest:.2?} of the bounds of Algorithms 1 and 2");
    assert!(nearest.iter().all(|fraction| *fraction > 0.1), "bounds so loose would prove little");
}

/// With a true model and exact sensors, the bound is nothing but for the one torque that is added.
#[test]
fn each_kind_of_torque_alone_is_counted_in_full_and_keeps_within_its_bound() {
    let disturbance = |keys: &str| format!("disturbance = [{{ {keys} }}]");
    for (source, size) in [
        (disturbance("kind = 'constant', torque = [0.03, -0.04, 0]"), 0.05),
        (disturbance("kind = 'sine', torque = [0, 0.05, -0.12], rate = 0.1"), 0.13),
        // The corners of their boxes.
        (disturbance("kind = 'random', torque = [0.01, 0.02, 0.02]"), 0.03),
        ("actuator.noise = 0.02".to_owned(), Vector::repeat(0.02).norm()),
        // 3n² (J₃ − J₁) sin θ cos θ, at 45°.
        (disturbance("kind = 'gravity-gradient'"), 3.0 * 0.01 * 0.01 * (18.0 - 10.0) * 0.5),
        // c(w + λ)
        (disturbance("kind = 'friction', coefficient = 0.1"), 0.1 * (0.02 + 0.5)),
    ] {
        let scene = format!(
            "time = {{ step = 0.05, duration = 200 }}
            spacecraft = {{ inertia = [10, 14, 18], relative_to = 'reference' }}
            orbit.rate = 0.01
            reference = {{ kind = 'spin', rate = [0, 0.02, 0] }}
            controller = [{{ law = 'bounded-tracking', lambda = [0.4, 0.5, 0.45], k = 20 }}]
            {source}"
        );
        let guarantee = &run_on_scene(&scene, "bounds", &["--json"]).controllers()[0];
        let counted = guarantee["assumed"]["disturbance"].as_f64().unwrap();
        assert!((counted / size - 1.0).abs() < 1e-12, "{source}: {counted}");
        let fraction = max_of(bound_fractions(&fly(&scene)[0], guarantee));
        assert!(fraction > 0.001 && fraction <= 1.0, "{source}: {fraction}");
    }
}

#[test]
fn bounds_that_are_left_out_are_derived_from_the_scene() {
    let scene = "time = { step = 0.05, duration = 20 }
        spacecraft = { inertia = [10, 14, 18], assumed_inertia = 13 }
        reference = { kind = 'coning', half_angle = '60 deg', precession = 0.03, spin = 0.05 }
        controller = [{ law = 'bounded-tracking', period = 0.1 }]
        [sensors]
        noise = 'smooth'
        noise_rate = 3
        quaternion_noise = 1e-4
        rate_noise = 2e-4
        rate_bias = [3e-4, 0, -4e-4]";
    let assumed = &run_on_scene(scene, "bounds", &["--json"]).controllers()[0]["assumed"];
    // Precession × spin. It turns at the rate of the spin, and the feedforward is Ĵ times it.
    let acceleration = 0.03 * 0.05 * 60f64.to_radians().sin();
    for (key, size) in [
        ("inertia_mismatch", 5.0),
        ("inertia_min", 10.0),
        ("inertia_max", 18.0),
        ("reference_rate", 0.07),
        ("reference_acceleration", acceleration),
        ("disturbance", 13.0 * acceleration * 2.0 * (0.5 * 0.05 * 0.1f64).sin()),
        ("attitude_error", 1e-4),
        ("rate_error", 7e-4),
        ("attitude_error_rate", 3e-4),
        ("rate_error_rate", 6e-4),
    ] {
        assert!((assumed[key].as_f64().unwrap() / size - 1.0).abs() < 1e-9, "{key} is {}, not {size}", assumed[key]);
    }
}

/// The prototype's case has errors so small that their products are lost in rounding. These are large.
#[test]
fn algorithm_2_agrees_with_a_worked_case_of_large_attitude_errors() {
    let scene = "time = { step = 0.05, duration = 1 }
        spacecraft.inertia = [10, 14, 18]
        bounds = { reference_rate = 0.1, attitude_error = 0.28, attitude_error_rate = 0.096 }
        controller = [{ law = 'bounded-adaptive', lambda = 0.5, k = 2 }]";
    // √(1 − v²) = 0.96, so ρ = 0.04, κ = 0.7168 and v̇₄ = 0.028.
    let (v_delta, v_s, g, e) = (0.07168, 0.37168, 0.29168, 0.22168);
    let d = (v_s + 0.5) * g + v_delta * (0.1 + 0.25);
    let f = (v_s + 0.5) * e + 2.0 * (0.096 * 1.56 + 0.28 * 0.028) * 0.1 + 0.5 * (0.028 + 2.0 * 0.096);
    let least = run_on_scene(scene, "bounds", &["--json"]).controllers()[0]["least_dead_zone"].as_f64().unwrap();
    assert!((least - (d + f) / (2.0 - g - e)).abs() < 1e-12, "{least}");
}

#[test]
fn the_estimates_move_outside_the_dead_zone_and_only_there() {
    let mut sampler = Sampler::new(0);
    let inertia = sampler.inertia();
    let flight =
        &fly(&sampler.fine_step_scene(&inertia, "[[controller]]\nlaw = 'bounded-adaptive'\ndead_zone = 0.05"))[0];
    let is_outside: Vec<_> = vectors(flight, "s").iter().map(|sliding| sliding.norm() > 0.05).collect();
    assert!(is_outside.contains(&true) && is_outside.contains(&false));
    for name in ["theta_reach", "p_reach"] {
        assert!(column(flight, name).windows(2).zip(&is_outside).all(|(pair, moves)| (pair[0] != pair[1]) == *moves));
    }
}

#[test]
fn projection_keeps_the_estimates_in_their_balls() {
    for mut sampler in (0..20).map(Sampler::new) {
        let (inertia, margin) = (sampler.inertia(), sampler.uniform(0.02..0.5));
        // The truth lies outside both balls, and the adaptation gains are very high.
        let rest = format!(
            "assumed_inertia = {}
            [[controller]]
            law = 'bounded-adaptive'
            theta_radius = 0.01
            p_radius = 0.001
            theta_gain = 1e4
            p_gain = 1
            projection_margin = {margin}",
            toml_matrix(&sampler.assumed_inertia(&inertia, 0.8))
        );
        let flight = &fly(&sampler.fine_step_scene(&inertia, &rest))[0];
        for reach in ["theta_reach", "p_reach"].map(|name| max_of(column(flight, name))) {
            assert!(reach > 1.0 && reach <= (1.0 + margin).sqrt() + 1e-9, "{reach}");
        }
    }
}

#[test]
fn where_an_assumption_fails_there_is_no_guarantee_and_a_reason_is_given() {
    for (scene, change, reason) in [
        ("guaranteed", "sensors.noise=gaussian", "Gaussian noise"),
        ("guaranteed", "actuator.max_torque=0.1", "saturates"),
        ("guaranteed", "controller.bounded-tracking.k=0.1", "too weak"),
        ("guaranteed", "controller.bounded-tracking.k=400", "shorten the period"),
        ("guaranteed", "bounds.disturbance=1e-6", "breaks one of the bounds"),
        ("guaranteed-adaptive", "controller.bounded-adaptive.dead_zone=1e-4", "dead zone"),
        ("guaranteed-adaptive", "controller.bounded-adaptive.p_radius=0.03", "singular"),
    ] {
        let guarantee = &run_cli(&std::env::temp_dir(), &["bounds", scene, "--json", "--set", change]).controllers()[0];
        assert!(guarantee["holds"] == false && guarantee["q_bound"].is_null(), "{change}");
        assert!(guarantee["verdict"].as_str().unwrap().contains(reason), "{change}: {}", guarantee["verdict"]);
    }
}

#[test]
fn gains_found_for_a_requirement_guarantee_it_and_meet_it() {
    let folder = std::env::temp_dir();
    for (scene, law) in [("guaranteed", "bounded-tracking"), ("guaranteed-adaptive", "bounded-adaptive")] {
        let design = &run_cli(&folder, &["bounds", scene, "--json", "--require", "0.5 deg"]).controllers()[0]["design"];
        let keys = ["lambda", "k", "dead_zone"].into_iter().filter(|key| !design[key].is_null());
        let changes: Vec<_> = keys.map(|key| format!("controller.{law}.{key}={}", design[key])).collect();
        let options = changes.iter().flat_map(|change| ["--set", change]);
        let guarantee =
            &CliOutput::of(slewlab(&folder).args(["bounds", scene, "--json"]).args(options)).controllers()[0];
        assert!(guarantee["cone_deg"].as_f64().unwrap() <= 0.5, "{guarantee}");
        let flight = &slewlab::Scene::open(scene).unwrap().with(&changes).unwrap().fly()[0];
        assert!(max_of(bound_fractions(flight, guarantee)) <= 1.0);
    }
    let hopeless = run_cli(&folder, &["bounds", "guaranteed", "--require", "0.001 deg"]);
    assert!(hopeless.exit_code == Some(1) && hopeless.stdout.contains("the tightest cone"), "{hopeless:?}");
}
