//! Sensors and estimators: the errors match the sensor specifications and the estimated covariance.

use slewlab::{Flight, Scene};

use crate::support::*;

const KINDS: [&str; 6] = ["mekf", "complementary", "quest", "triad", "gyro", "svd"];

/// A scene with one spacecraft for each kind of estimator, all on one slow tumble.
fn scene_with_each_estimator(tables: &str, keys: &str) -> Scene {
    let spacecraft =
        KINDS.map(|kind| format!("{{ name = '{kind}', law = 'none', estimator = {{ kind = '{kind}'{keys} }} }},"));
    let text = format!(
        "spacecraft = {{ inertia = [10, 14, 18], rate = [0.02, -0.03, 0.01] }}\ncontroller = [{}]\n{tables}",
        spacecraft.concat()
    );
    Scene::parse(&text).unwrap_or_else(|error| panic!("{error}"))
}

fn simulate_seeds(scene: &Scene, count: u32, changes: &[&str]) -> Vec<Vec<Flight>> {
    let scene = scene.with(changes).unwrap();
    (1..=count).map(|seed| scene.with(&[format!("time.seed={seed}")]).unwrap().fly()).collect()
}

fn last(flight: &Flight, prefix: &str) -> Vector {
    vectors(flight, prefix).pop().unwrap()
}

/// For n independent errors of unit variance the sum of squares is χ², within 3.3 √(2n) of n 99.9 % of the time.
#[track_caller]
fn assert_chi_square(what: &str, normalised: impl IntoIterator<Item = f64>) {
    let (count, sum) =
        normalised.into_iter().fold((0.0, 0.0), |(count, sum), error| (count + 1.0, sum + error * error));
    println!("{what}: χ² is {sum:.0}, for {count}");
    assert!(count >= 200.0 && (sum - count).abs() < 3.3 * f64::sqrt(2.0 * count), "{what}: {sum} for {count}");
}

#[test]
fn over_many_seeds_each_estimators_errors_match_its_covariance() {
    let gyro = "time = { duration = 300, step = 1, output_period = 300 }
        orbit = { altitude = '600 km', inclination = 1 }
        sensors.angle_random_walk = '0.5 deg/h^0.5'
        sensors.bias_random_walk = '100 deg/h^1.5'\n";
    for aids in [
        "sensors.star_tracker = { noise = '100 arcsec', period = 7 }",
        "sensors.vector = [{ at = 'sun', noise = 0.003, period = 2 }, { at = 'field', noise = 0.01, period = 3 }, { at = 'nadir' }]",
    ] {
        let runs = simulate_seeds(&scene_with_each_estimator(&format!("{gyro}{aids}"), ""), 600, &[]);
        for (spacecraft, kind) in KINDS.iter().enumerate() {
            // The errors about a run's three axes go together, so each run gives one.
            let normalised = |(seed, run): (usize, &Vec<Flight>)| {
                last(&run[spacecraft], "knowledge").component_div(&last(&run[spacecraft], "knowledge_sigma"))[seed % 3]
            };
            assert_chi_square(kind, runs.iter().enumerate().map(normalised));
        }
    }
}

#[test]
fn svd_and_quest_agree_during_a_run_with_a_star_tracker_or_without() {
    let vectors_alone = "time = { duration = 60, step = 1 }
        sensors.vector = [{ at = 'sun', noise = 0.003 }, { at = [0, 1, 0], noise = 0.01, period = 3 }]\n";
    for tracker in ["", "sensors.star_tracker = { noise = 0.002, period = 7 }"] {
        let flights = scene_with_each_estimator(&format!("{vectors_alone}{tracker}"), "").fly();
        let pairs = |prefix: &str| {
            let of = |kind| vectors(flights.iter().find(|flight| flight.score().name == kind).unwrap(), prefix);
            of("svd").into_iter().zip(of("quest"))
        };
        assert!(max_of(pairs("knowledge").map(|(svd, quest)| (svd - quest).norm())) < 1e-9);
        // One σ is from the directions as measured and the other as known, and those differ by about the noise.
        assert!(max_of(pairs("knowledge_sigma").map(|(svd, quest)| (svd - quest).norm() / quest.norm())) < 0.05);
    }
}

#[test]
fn a_filter_that_assumes_too_little_noise_is_overconfident() {
    let runs =
        simulate_seeds(&Scene::open("gyro-drift").unwrap(), 1, &["controller.kalman.estimator.noise_factor=0.1"]);
    let [errors, sigmas] = ["knowledge", "knowledge_sigma"].map(|prefix| vectors(&runs[0][0], prefix));
    let outside = errors.iter().zip(&sigmas).step_by(20).filter(|(error, sigma)| error.x.abs() > 3.0 * sigma.x).count();
    assert!(outside > errors.len() / 20 / 2, "{outside}");
}

/// σ² = σ_v² t + σ_u² t³/3 (Farrenkopf 1978)
#[test]
fn the_gyros_drift_is_the_data_sheets_whatever_the_step() {
    let scene = Scene::parse(
        "spacecraft.inertia = 10
        time = { duration = '1 h', step = 60, output_period = '1 h' }
        estimator.kind = 'gyro'
        controller = [{ law = 'none' }]",
    )
    .unwrap();
    for (walk, degrees) in
        [("sensors.angle_random_walk=0.15 deg/h^0.5", 0.15), ("sensors.bias_random_walk=2 °/h/√h", 2.0 / 3f64.sqrt())]
    {
        for step in [1800, 60, 30] {
            let runs = simulate_seeds(&scene, 400, &[walk, &format!("time.step={step}")]);
            let drifts =
                runs.iter().flat_map(|run| <[f64; 3]>::from(last(&run[0], "knowledge") / f64::to_radians(degrees)));
            assert_chi_square(&format!("{walk}, step {step}"), drifts);
        }
    }
}

#[test]
fn the_noise_that_a_law_reads_depends_on_its_period_and_not_on_the_step() {
    for step in [1.0, 0.125] {
        let flight = &fly(&format!(
            "spacecraft.inertia = 1e9
            time = {{ duration = 1000, step = {step}, output_period = 1 }}
            sensors.angle_random_walk = 1e-3
            controller = [{{ law = 'pd', k1 = 1e-9, k2 = 1, period = 1, feedforward = false }}]"
        ))[0];
        assert_chi_square("torque", column(flight, "u_x").iter().skip(1).map(|torque| torque / 1e-3));
    }
}

#[test]
fn exact_sensors_give_the_exact_attitude_from_any_initial_error() {
    let sensors = "time = { duration = 900, step = 1 }
        sensors.vector = [{ at = [1, 0, 0], noise = 0 }, { at = [1, 1, 1], noise = 0, period = 3 }]";
    for angle in [0.0, 0.05, 2.0, std::f64::consts::PI] {
        let flights =
            scene_with_each_estimator(sensors, &format!(", initial_error = {{ axis = [1, 2, 3], angle = {angle} }}"))
                .fly();
        let (gyro_only, aided): (Vec<_>, Vec<_>) = flights.iter().partition(|flight| flight.score().name == "gyro");
        for flight in aided {
            let tolerance = if flight.score().name == "complementary" { 0.05 } else { 1e-6 };
            assert!(last(flight, "knowledge").norm() < tolerance, "{}, from {angle}", flight.score().name);
        }
        assert!((last(gyro_only[0], "knowledge").norm() - angle).abs() < 1e-9);
    }
}

#[test]
fn both_filters_estimate_the_bias_and_the_law_gets_the_corrected_rate() {
    let flights = fly_built_in(
        "gyro-drift",
        &["sensors.bias_random_walk=0", "sensors.angle_random_walk=0.01 deg/h^0.5", "time.duration=5 h"],
    );
    let bias = Vector::new(12.0, -20.0, 8.0).map(|degrees: f64| degrees.to_radians() / 3600.0);
    for flight in &flights[..2] {
        assert!((last(flight, "bias") - bias).norm() < 0.02 * bias.norm(), "{}", flight.score().name);
        // A rate that was off by the bias would hold this law 0.11° off.
        assert!(flight.score().final_error_deg < 0.03, "{:?}", flight.score());
    }
    assert_eq!(last(&flights[2], "bias"), Vector::zeros());
}

#[test]
fn parallel_or_missing_vectors_give_gyro_propagation_and_a_note() {
    for (sensors, coasting, reason) in [
        ("sensors.vector = [{ at = [1, 0, 0] }, { at = [-1, 0, 0], noise = 0 }]", 100.0, "are parallel"),
        ("sensors.vector = [{ at = 'sun', noise = 0 }]", 100.0, "only one direction"),
        ("sensors.gyro_working = false", 100.0, "no sensor"),
        (
            "sensors.star_tracker = {}
            event = [{ at = 20, set.sensors.star_tracker.working = false }, { at = 50, set.sensors.star_tracker.working = true }]",
            30.0,
            "first at 20 s",
        ),
        (
            "sensors.vector = [{ at = 'sun' }, { at = [0, 1, 0] }]\nevent = [{ at = 60, set.sensors.vector.sun.working = false }]",
            40.0,
            "only one direction",
        ),
    ] {
        let tables = format!("time = {{ duration = 100, step = 0.5 }}\n{sensors}");
        for flight in scene_with_each_estimator(&tables, "").fly() {
            let score = flight.score();
            assert_eq!((score.diverged_at, score.coasting_time), (None, if score.name == "gyro" { 0.0 } else { coasting }));
            assert!(max_of(["knowledge", "knowledge_sigma"].map(|prefix| last(&flight, prefix).norm())).is_finite());
        }
        let text = format!("spacecraft.inertia = 10\ncontroller = [{{ law = 'pd' }}]\nestimator.kind = 'quest'\n{tables}");
        let output = run_on_scene(&text, "run", &[]);
        assert!(output.exit_code == Some(0) && output.stderr.contains("propagates on the gyro alone") && output.stderr.contains(reason), "{output:?}");
        assert!(output.stdout.contains("knowledge error"));
    }
}

#[test]
fn every_spacecraft_sees_the_same_noise_and_a_failure_changes_no_other() {
    let tables =
        "time = { duration = 60, step = 1 }\nsensors.vector = [{ at = 'sun' }, { at = [0, 1, 0], period = 4 }]\n";
    let outage = "event = [{ at = 9, set.sensors.vector.sun.working = false }, { at = 30, set.sensors.vector.sun.working = true }]";
    let [whole, broken] = ["", outage].map(|events| scene_with_each_estimator(&format!("{tables}{events}"), "").fly());
    let [sun, star] = ["sensed_1", "sensed_2"].map(|sensor| vectors(&whole[0], sensor));
    assert!(star[4] == star[7] && star[7] != star[8] && sun[4] != sun[5]);
    for flight in &broken {
        assert_eq!((&vectors(flight, "sensed_2"), &vectors(flight, "sensed_1")[30..]), (&star, &sun[30..]));
        assert_eq!(vectors(flight, "sensed_1")[9..30], [Vector::zeros(); 21]);
    }
}

#[test]
fn a_law_steers_its_estimate_so_its_pointing_error_is_the_knowledge_error() {
    let text = "spacecraft.inertia = 10
        estimator = { kind = 'gyro', initial_error = { axis = [0, 1, 0], angle = '7 deg' } }
        goal = [{ knowledge_error = '5 deg', final_rate = 1 }]
        controller = [{ law = 'pd' }]";
    let flight = &fly(text)[0];
    assert!((flight.score().final_error_deg - 7.0).abs() < 1e-3 && !flight.score().goals_met);
    assert!((flight.score().knowledge_error_deg.unwrap() - 7.0).abs() < 1e-9);
    assert!((last(flight, "knowledge") - Vector::y() * 7f64.to_radians()).norm() < 1e-9);
}

#[test]
fn sensors_that_nothing_reads_are_warned_of_and_no_bound_is_guaranteed_on_an_estimate() {
    let unread =
        run_on_scene("spacecraft.inertia = 10\nsensors.star_tracker = {}\ncontroller = [{ law = 'pd' }]", "run", &[]);
    assert!(unread.stderr.contains("no estimator reads"), "{unread:?}");
    for change in ["estimator.kind=gyro", "sensors.angle_random_walk=1e-6"] {
        let output = run_cli(&std::env::temp_dir(), &["bounds", "guaranteed", "--json", "--set", change]);
        assert!(output.controllers().iter().all(|bound| bound["holds"] == false), "{change}");
    }
}
