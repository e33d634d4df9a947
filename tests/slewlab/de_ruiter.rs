//! de Ruiter (2013).

use serde_json::Value;
use slewlab::Flight;

use crate::dice::{Dice, list, rows};
use crate::support::*;

/// Both laws, with every kind of error that the theorems allow for.
fn random_scene(dice: &mut Dice) -> String {
    let inertia = dice.inertia();
    let (assumed, least) = (rows(&dice.guess(&inertia, 0.1)), inertia.symmetric_eigenvalues().min());
    let (reference, start, inertia) = (dice.reference(0.03), dice.start(), rows(&inertia));
    let [constant, sine] = [(); 2].map(|()| list(&dice.vector(0.0..0.04)));
    let (lambda, rate, dead_zone) = (dice.within(0.25..0.5), dice.within(0.8..3.0), dice.within(0.005..0.02));
    let (attitude_noise, rate_noise, bias) =
        (dice.within(0.0..5e-4), dice.within(0.0..3e-4), list(&dice.vector(0.0..2e-4)));
    let (frequency, k) = (dice.within(0.02..1.0), rate * least);
    format!(
        "time = {{ step = 0.05, duration = 200, output_period = 0.1 }}
        reference = {reference}
        disturbance = [{{ kind = 'constant', torque = {constant} }}, {{ kind = 'sine', torque = {sine}, rate = {frequency} }}]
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

/// The late error in attitude and in rate, as shares of their bounds.
fn shares(flight: &Flight, guarantee: &Value) -> [f64; 2] {
    [("qe", "q_bound"), ("we", "rate_bound")].map(|(error, bound)| {
        greatest(last_quarter(&vectors(flight, error)).iter().map(Vector::norm)) / guarantee[bound].as_f64().unwrap()
    })
}

#[test]
fn the_late_error_is_within_the_bounds_in_200_admissible_scenes() {
    let mut found = Vec::new();
    for mut dice in (0..1000).map(Dice::new) {
        let scene = random_scene(&mut dice);
        let guarantees = ask_about(&scene, "bounds", &["--json"]).controllers();
        if guarantees.iter().all(|guarantee| guarantee["holds"] == true) {
            let flights = fly(&scene);
            let both = [0, 1].map(|law| greatest(shares(&flights[law], &guarantees[law])));
            assert!(greatest(both) <= 1.0, "the error is {both:?} of the bounds in\n{scene}");
            found.push(both);
        }
        if found.len() == 200 {
            break;
        }
    }
    assert_eq!(found.len(), 200);
    let nearest = [0, 1].map(|law| greatest(found.iter().map(|both| both[law])));
    println!("the error came to {nearest:.2?} of the bounds of Algorithms 1 and 2");
    assert!(nearest.iter().all(|share| *share > 0.1), "bounds so loose would prove little");
}

#[test]
fn projection_keeps_the_estimates_in_their_balls() {
    for mut dice in (0..20).map(Dice::new) {
        let (inertia, margin) = (dice.inertia(), dice.within(0.02..0.5));
        // The truth lies outside both balls, and the gains are fierce.
        let rest = format!(
            "assumed_inertia = {}
            [[controller]]
            law = 'bounded-adaptive'
            theta_radius = 0.01
            p_radius = 0.001
            theta_gain = 1e4
            p_gain = 1
            projection_margin = {margin}",
            rows(&dice.guess(&inertia, 0.8))
        );
        let flight = &fly(&dice.fine_scene(&inertia, &rest))[0];
        for reach in ["theta_reach", "p_reach"].map(|name| greatest(column(flight, name))) {
            assert!(reach > 1.0 && reach <= (1.0 + margin).sqrt() + 1e-9, "{reach}");
        }
    }
}

#[test]
fn where_an_assumption_fails_there_is_no_guarantee_and_it_says_why() {
    for (scene, change, reason) in [
        ("guaranteed", "sensors.noise=gaussian", "Gaussian noise"),
        ("guaranteed", "actuator.max_torque=0.1", "saturates"),
        ("guaranteed", "controller.bounded-tracking.k=0.1", "too weak"),
        ("guaranteed", "controller.bounded-tracking.k=400", "shorten the period"),
        ("guaranteed", "bounds.disturbance=1e-6", "breaks one of the bounds"),
        ("guaranteed-adaptive", "controller.bounded-adaptive.dead_zone=1e-4", "dead zone"),
        ("guaranteed-adaptive", "controller.bounded-adaptive.p_radius=0.03", "singular"),
    ] {
        let guarantee = &ask(&std::env::temp_dir(), &["bounds", scene, "--json", "--set", change]).controllers()[0];
        assert!(guarantee["holds"] == false && guarantee["q_bound"].is_null(), "{change}");
        assert!(guarantee["verdict"].as_str().unwrap().contains(reason), "{change}: {}", guarantee["verdict"]);
    }
}

#[test]
fn gains_found_for_a_requirement_guarantee_it_and_meet_it() {
    let folder = std::env::temp_dir();
    for (scene, law) in [("guaranteed", "bounded-tracking"), ("guaranteed-adaptive", "bounded-adaptive")] {
        let design = &ask(&folder, &["bounds", scene, "--json", "--require", "0.5 deg"]).controllers()[0]["design"];
        let keys = ["lambda", "k", "dead_zone"].into_iter().filter(|key| !design[key].is_null());
        let changes: Vec<_> = keys.map(|key| format!("controller.{law}.{key}={}", design[key])).collect();
        let options = changes.iter().flat_map(|change| ["--set", change]);
        let guarantee = &Answer::of(slewlab(&folder).args(["bounds", scene, "--json"]).args(options)).controllers()[0];
        assert!(guarantee["cone_deg"].as_f64().unwrap() <= 0.5, "{guarantee}");
        let flight = &slewlab::Scene::open(scene).unwrap().with(&changes).unwrap().fly()[0];
        assert!(greatest(shares(flight, guarantee)) <= 1.0);
    }
    let hopeless = ask(&folder, &["bounds", "guaranteed", "--require", "0.001 deg"]);
    assert!(hopeless.status == Some(1) && hopeless.results.contains("the tightest cone"), "{hopeless:?}");
}
