//! Optimal slews, as a scene states them and a control law flies them.

use slewlab::{Flight, Scene};

use crate::support::*;

/// A quarter turn about z.
const SLEW: &str = "
    time = { duration = 40, step = 0.02 }
    spacecraft = { inertia = [10, 14, 18], boresight = [1, 0, 0] }
    reference = { kind = 'optimal', attitude = { axis = [0, 0, 1], angle = '90 deg' } }
    controller = [{ law = 'quaternion-feedback', k = 2.3, d = 2.1 }]";

fn slew(changes: &[&str]) -> Flight {
    Scene::parse(SLEW).unwrap().with(changes).unwrap().fly().remove(0)
}

fn case(name: &str, changes: &[&str]) -> Flight {
    Scene::open(in_project(&format!("tests/cases/optimal-{name}.toml"))).unwrap().with(changes).unwrap().fly().remove(0)
}

fn planned_time(flight: &Flight) -> f64 {
    flight.score().planned_time.unwrap_or_else(|| panic!("{:?}", flight.score().cause))
}

fn peak(flight: &Flight, name: &str) -> f64 {
    max_of(column(flight, name).into_iter().map(f64::abs))
}

#[test]
fn the_optimal_cases_take_the_times_that_ipopt_finds_and_are_flown_clear_of_their_cones() {
    for name in ["symmetric", "asymmetric", "cones"] {
        let expected = std::fs::read_to_string(in_project(&format!("tests/cases/optimal-{name}.json"))).unwrap();
        let expected = serde_json::from_str::<serde_json::Value>(&expected).unwrap()["slew_time"].as_f64().unwrap();
        let [flight, unclear] = [case(name, &[]), case(name, &["reference.clearance=0"])];
        println!("{name}: {} s; with no clearance, {} s", planned_time(&flight), planned_time(&unclear));
        assert!((planned_time(&flight) / expected - 1.0).abs() < 0.01);
        assert!(flight.score().keep_outs_entered.is_empty() && flight.score().final_error_deg < 0.01);
    }
}

#[test]
fn betts_reorientation_takes_the_published_time() {
    let time = planned_time(&case("asymmetric", &[]));
    println!("{time} s");
    assert!((time / 28.6304 - 1.0).abs() < 0.002);
}

/// Bilimoria and Wie (1993): the half turn is 8.5 % faster than the eigenaxis slew's 2√π, with five switches.
#[test]
fn in_off_eigenaxis_the_fastest_slew_is_bang_bang_and_goes_further_than_the_eigenaxis_slew() {
    let flights = fly_built_in("off-eigenaxis", &[]);
    let fastest = &flights[0];
    assert!((1.0 - planned_time(fastest) / (2.0 * std::f64::consts::PI.sqrt()) - 0.085).abs() < 0.001);
    assert!(fastest.score().path_deg > 200.0 && fastest.score().settling_time < flights[1].score().settling_time);
    let rows = column(fastest, "t").partition_point(|time| *time < planned_time(fastest));
    let torques = &vectors(fastest, "u")[..rows];
    let at_limits = torques.iter().filter(|torque| torque.abs().min() > 0.9).count();
    let switches: usize =
        torques.windows(2).map(|it| it[0].component_mul(&it[1]).iter().filter(|it| **it < 0.0).count()).sum();
    assert!(at_limits as f64 > 0.99 * rows as f64 && switches == 5, "{at_limits} of {rows}; {switches}");
}

/// With no other limit that binds, a slew's time goes as the torque to the power −½.
#[test]
fn a_fifth_of_the_torque_is_left_for_feedback_unless_the_reference_has_a_limit_of_its_own() {
    let whole = planned_time(&slew(&["actuator.max_torque=2", "reference.max_torque=2"]));
    let reserved = slew(&["actuator.max_torque=2"]);
    assert!((planned_time(&reserved) / whole - 0.8f64.powf(-0.5)).abs() < 1e-3);
    assert_eq!(reserved.score().saturated_time, 0.0);
    assert!((planned_time(&slew(&["actuator.max_torque=2", "reference.max_torque=9"])) / whole - 1.0).abs() < 1e-3);
}

#[test]
fn every_momentum_exchange_actuator_flies_its_plan_without_saturating() {
    let wheels =
        "actuator={ kind = 'wheels', axes = 'pyramid', wheel_inertia = 0.02, max_torque = 0.8, max_speed = 100";
    let biased = format!("{wheels}, speeds = [40, -10, 0, 25] }}");
    let failed = format!("{wheels}, working = [true, false, true, true] }}");
    for actuator in
        [&biased, &failed, "actuator={ kind = 'momentum', max_torque = 1, max_momentum = 2 }", "actuator.kind=cmgs"]
    {
        let flight = slew(&[actuator, "spacecraft.rate=[0.01, 0, -0.02]"]);
        let score = flight.score();
        assert!(score.saturated_time == 0.0 && score.final_error_deg < 1e-3, "{actuator}: {score:?}");
        assert!(peak(&flight, "error_deg") < 0.3, "{actuator}");
    }
    // The speed limit binds, less its reserve.
    let flight = slew(&[&failed]);
    let fastest_wheel = max_of((1..=4).map(|wheel| peak(&flight, &format!("wheel_{wheel}"))));
    assert!((79.0..81.0).contains(&fastest_wheel), "{fastest_wheel}");
}

#[test]
fn a_cone_guards_its_own_body_axis() {
    // The y axis sweeps through this cone in an eigenaxis slew, and the boresight is never near it.
    let cone =
        |axis: &str| format!("keep_out=[{{ name = 'Moon', direction = [-1, 1, 0], half_angle = '25 deg'{axis} }}]");
    let (guarded, step) = (cone(", body_axis = [0, 1, 0]"), "reference.kind=fixed");
    assert_eq!(slew(&[&guarded, step]).score().keep_outs_entered, ["Moon"]);
    assert!(slew(&[&cone(""), step]).score().keep_outs_entered.is_empty());
    let flight = slew(&[&guarded]);
    let nearest =
        max_of(attitudes(&flight, "q").iter().map(|q| -(q * Vector::y()).angle(&Vector::new(-1.0, 1.0, 0.0))));
    assert!(flight.score().keep_outs_entered.is_empty() && -nearest > 25.3f64.to_radians());
}

#[test]
fn a_cone_that_moves_with_the_orbit_is_avoided_where_it_is_at_each_time() {
    let changes = [
        "orbit={ altitude = '400 km', anomaly = '200 deg' }",
        "keep_out=[{ name = 'Earth', direction = 'nadir', half_angle = '12 deg' }]",
        "reference.max_rate=0.3 deg/s",
        "time={ duration = 450, step = 0.1 }",
    ];
    assert_eq!(
        slew(&[&changes[..2], &["reference={ attitude = { axis = [0, 0, 1], angle = '90 deg' } }"]].concat())
            .score()
            .keep_outs_entered,
        ["Earth"]
    );
    let flight = slew(&changes);
    assert!(flight.score().keep_outs_entered.is_empty() && flight.score().final_error_deg < 1e-3);
}

/// At the equinox the Sun is near the x axis. The room at the target is less than the default clearance.
#[test]
fn a_target_that_is_near_the_suns_cone_is_reached_whether_or_not_the_sun_moves() {
    let cone = |half_angle: f64| {
        format!("keep_out=[{{ name = 'glare', direction = 'sun', half_angle = '{half_angle} deg' }}]")
    };
    let ends = [
        "spacecraft.attitude={ axis = [0, 0, 1], angle = '90 deg' }",
        "reference.attitude={ axis = [0, 0, 1], angle = '25 deg' }",
    ];
    for sky in [&["sun.direction=[1, 0, 0]", "orbit.j2=true"][..], &["time.epoch='2026-03-20T15:00:00Z'"]] {
        let with_cone = |half_angle: f64| slew(&[&ends[..], sky, &[&cone(half_angle)]].concat());
        let sun = if sky.len() == 1 { vectors(&with_cone(1.0), "sun")[0] } else { Vector::x() };
        let separation = sun.angle(&Vector::new(25f64.to_radians().cos(), 25f64.to_radians().sin(), 0.0)).to_degrees();
        assert!(planned_time(&with_cone(separation - 0.3)) > 0.0);
        let cause = format!("{:?}", with_cone(separation + 0.3).score().cause);
        assert!(cause.contains("the target attitude is inside"), "{cause}");
    }
}

#[test]
fn a_slew_that_cannot_be_planned_stops_the_run_and_names_the_cause() {
    let cone = |direction: &str| format!("keep_out=[{{ name = 'glare', direction = {direction} }}]");
    let fence = (0..8).map(|post| {
        let (y, z) = (f64::from(post) * std::f64::consts::FRAC_PI_4).sin_cos();
        format!("{{ name = 'post {post}', direction = [1, {y}, {z}], half_angle = '23 deg' }}")
    });
    let cases = [
        (cone("[1, 0.2, 0]"), "the initial attitude is inside the keep-out cone `glare`"),
        (cone("[0, 1, 0.2]"), "the target attitude is inside the keep-out cone `glare`"),
        (
            format!("keep_out=[{}]", fence.collect::<Vec<_>>().join(", ")),
            "no path was found round the keep-out cone `post",
        ),
        ("reference.duration=2".to_owned(), "`duration` is too short: the fastest slew takes"),
        ("spacecraft.rate=[3, 0, 0]".to_owned(), "detumble it first"),
        ("spacecraft.assumed_inertia=0".to_owned(), "the assumed inertia is zero"),
        ("actuator={ kind = 'wheels', working = [true, true, false] }".to_owned(), "a torque about every axis"),
        ("actuator.max_torque=0".to_owned(), "a torque about every axis"),
    ];
    for (change, cause) in cases {
        let output = run_on_scene(SLEW, "run", &["--json", "--set", &change]);
        assert!(output.exit_code == Some(1) && output.stderr.contains(cause), "{change}: {}", output.stderr);
        assert!(output.controllers()[0]["planned_time"].is_null() && output.controllers()[0]["diverged_at"] == 0.0);
    }
}

#[test]
fn no_size_of_number_makes_the_planner_panic_or_return_a_plan_that_misses() {
    for change in [
        "reference.max_torque=1e-200",
        "reference.max_torque=1e200",
        "reference.max_rate=1e-200",
        "reference.duration=1e-200",
        "reference.duration=1e200",
        "reference.attitude.angle=1e-5",
        "reference.attitude.angle=0",
        "spacecraft.rate=[1e-200, 0, 0]",
    ] {
        let Ok(scene) = Scene::parse(SLEW).unwrap().with(&[change]) else { continue };
        let flight = scene.fly().remove(0);
        let score = flight.score();
        assert!(
            score.planned_time.is_some_and(f64::is_finite) != (score.diverged_at == Some(0.0)) || score.cause.is_some()
        );
        assert!(
            score.planned_time.is_none_or(|time| time > 30.0 || score.cause.is_some() || score.final_error_deg < 0.01),
            "{change}"
        );
    }
}

#[test]
fn an_event_leaves_the_plan_as_it_was_and_cannot_start_one() {
    let (plain, changed) = (slew(&[]), slew(&["event=[{ at = 2, set = { 'spacecraft.inertia_error' = 0.02 } }]"]));
    assert!(peak(&changed, "error_deg") < 0.5 && planned_time(&plain) == planned_time(&changed));
    let replaced = slew(&["event=[{ at = 20, set = { reference = { kind = 'fixed' } } }]"]);
    assert!(replaced.score().final_error_deg < 0.1 && attitudes(&replaced, "q").last().unwrap().angle() < 0.01);
    let retargeted = "event=[{ at = 2, set = { 'reference.max_rate' = 0.1 } }]";
    run_on_scene(SLEW, "run", &["--set", retargeted]).assert_refused(&["planned before the run"]);
    let as_mode = "reference={ kind = 'modes', mode = [{ kind = 'optimal' }] }";
    run_on_scene(SLEW, "run", &["--set", as_mode]).assert_refused(&["inside a mode"]);
}

#[test]
fn a_run_that_ends_before_its_plan_does_says_so() {
    assert!(run_on_scene(SLEW, "run", &["--set", "time.duration=2"]).stderr.contains("outlasts the run"));
}

#[test]
fn in_local_minimum_and_planned_slew_only_the_plan_arrives_clear_of_the_cones() {
    let [pocket, telescope] = ["local-minimum", "planned-slew"].map(|name| fly_built_in(name, &[]));
    for planned in [pocket[1].score(), telescope[0].score()] {
        assert!(planned.keep_outs_entered.is_empty() && planned.settling_time.is_some(), "{planned:?}");
    }
    assert!(pocket[0].score().settling_time.is_none() && telescope[1].score().keep_outs_entered == ["Sun"]);
    assert!(telescope[0].score().settling_time <= telescope[1].score().settling_time);
    let without_moon = fly_built_in("planned-slew", &["keep_out.Moon.half_angle=0"]);
    assert!(planned_time(&without_moon[0]) < planned_time(&telescope[0]) - 0.01);
}

#[test]
fn a_planners_key_with_no_kind_points_to_the_optimal_reference() {
    let scene = "spacecraft.inertia = [10, 14, 18]\ncontroller = [{ law = 'pd' }]\nreference.max_rate = '2 deg/s'";
    run_on_scene(scene, "run", &[]).assert_refused(&["max_rate", "optimal"]);
}
