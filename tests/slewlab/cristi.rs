//! The eigenaxis slews and inertia estimates of Cristi, Burl and Russo (1994).

use slewlab::Flight;

use crate::sampler::{Sampler, toml_matrix};
use crate::support::*;

/// The largest deviation of the error's axis from its initial direction, while the error is over `least`, in degrees.
fn axis_deviation(flight: &Flight, least: f64) -> f64 {
    let errors = vectors(flight, "qe");
    let large = errors.iter().zip(column(flight, "error_deg")).take_while(|(_, angle)| *angle > least);
    max_of(large.map(|(error, _)| error.angle(&errors[0]).to_degrees()))
}

#[test]
fn with_a_known_inertia_a_slew_keeps_to_its_eigenaxis() {
    for mut sampler in (0..10).map(Sampler::new) {
        let (inertia, start) = (toml_matrix(&sampler.inertia()), sampler.attitude(30.0..179.0));
        let flights = fly(&format!(
            "time = {{ step = 0.002, duration = 25 }}
            spacecraft = {{ inertia = {inertia}, attitude = {start} }}
            controller = [{{ law = 'quaternion-feedback' }}, {{ law = 'sliding-mode', switching_gain = 0 }}]"
        ));
        for flight in flights {
            assert!(axis_deviation(&flight, 1.0) < 0.1, "{:?}", flight.score());
            assert!(flight.score().final_error_deg < 1.0);
        }
    }
}

#[test]
fn example_a_arrives_in_about_four_seconds_without_identifying_the_inertia() {
    let flight = &fly_built_in("unknown-inertia", &[])[0];
    let score = flight.score();
    println!("example A: {score:?}");
    assert!((3.5..4.5).contains(&score.settling_time.unwrap()));
    assert!((5000.0..7000.0).contains(&score.peak_axis_torque));
    assert!(inertia_error(flight, 12.0) > 30.0);
}

/// ‖Ĵ − J‖/‖J‖, in per cent.
fn inertia_error(flight: &Flight, time: f64) -> f64 {
    let row = column(flight, "t").partition_point(|now| *now < time);
    let (estimate, truth) = (inertias(flight, "")[row], inertias(flight, "_true")[row]);
    100.0 * (estimate - truth).norm() / truth.norm()
}

fn example_b(controller: &str, switching: f64, changes: &[&str]) -> Flight {
    let gain = format!("controller.{controller}.switching_gain={switching} ft lbf");
    let flights = fly_built_in("retriever", &[changes, &[&gain, "time.duration=120"]].concat());
    flights.into_iter().find(|flight| flight.score().name == controller).unwrap()
}

/// The median of an even number of values.
fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2 - 1].midpoint(values[values.len() / 2])
}

/// The prototype drew other noise. Medians of 20 seeds then differ by a few per cent in settling time, and by up
/// to a factor of two in the other figures, which have heavy tails.
#[test]
fn example_b_agrees_with_the_prototype_over_twenty_seeds() {
    for (controller, switching, expected_settling, expected_deviation, expected_error) in [
        ("rls", 1.0, 42.0, 12.0, 15.0),
        ("fixed", 1.0, 65.0, 124.0, 89.0),
        ("rls", 30.0, 40.0, 5.0, 10.0),
        ("fixed", 30.0, 71.0, 9.0, 89.0),
    ] {
        let seeded = |seed| example_b(controller, switching, &[&format!("time.seed={seed}")]);
        let flights: Vec<_> = (1..=20).map(seeded).collect();
        let median_of = |figure: fn(&Flight) -> f64| median(flights.iter().map(figure).collect());
        let settling = median_of(|flight| flight.score().settling_time.unwrap_or(f64::INFINITY));
        let deviation = median_of(|flight| axis_deviation(flight, 10.0));
        let error = median_of(|flight| inertia_error(flight, 30.0));
        println!("example B, {controller}, F = {switching}: {settling:.1} s, {deviation:.1}°, {error:.1} %");
        assert!((settling / expected_settling - 1.0).abs() < 0.1);
        assert!(
            (0.5..2.0).contains(&(deviation / expected_deviation)) && (0.5..2.0).contains(&(error / expected_error))
        );
    }
}

/// The paper gives one run, and the prototype one median of 20. Each must be a likely draw from ours.
#[test]
fn over_200_seeds_example_b_is_consistent_with_the_papers_run_and_the_prototypes_median() {
    let seeded = |seed| fly_built_in("retriever", &[&format!("time.seed={seed}"), "time.duration=30"]);
    let mut errors: Vec<_> = (1..=200).map(|seed| inertia_error(&seeded(seed)[0], 30.0)).collect();
    let mut medians: Vec<_> = errors.chunks(20).map(|twenty| median(twenty.to_vec())).collect();
    medians.sort_by(f64::total_cmp);
    errors.sort_by(f64::total_cmp);
    let (usual, usual_medians) = (errors[19]..errors[179], medians[0]..medians[9]);
    let (as_good, middle) = (errors.partition_point(|error| *error <= 4.3), median(errors));
    println!("the error in Ĵ: median {middle:.1} %, middle eight tenths {usual:.1?} %, {as_good} runs reach 4.3 %");
    println!("medians of 20 seeds: {usual_medians:.1?} %");
    assert!(usual.contains(&4.3) && usual_medians.contains(&15.0));
}

#[test]
fn with_probing_the_median_of_30_seeds_beats_the_papers_run() {
    let probing = ["probe_torque=3", "probe_rate=0.3", "probe_until=30"].map(|key| format!("controller.rls.{key}"));
    let seeded = |seed| {
        let changes = [&probing[0], &probing[1], &probing[2], &format!("time.seed={seed}"), "time.duration=30"];
        inertia_error(&fly_built_in("retriever", &changes)[0], 30.0)
    };
    let mut errors: Vec<_> = (1..=30).map(seeded).collect();
    errors.sort_by(f64::total_cmp);
    let (ninetieth_percentile, middle) = (errors[26], median(errors));
    println!("the error in Ĵ: median {middle:.1} %, and nine in ten are under {ninetieth_percentile:.1} %");
    assert!(middle < 4.3);
}

/// A turn about z alone shows J₁₃, J₂₃ and J₃₃, and nothing of the rest.
#[test]
fn a_slew_about_one_axis_leaves_three_inertias_unobserved_until_it_is_probed() {
    for (probe, is_observed) in [(0.0, [false, false, true, false, true, true]), (0.5, [true; 6])] {
        let flight = &fly(&format!(
            "spacecraft = {{ inertia = [10, 14, 18], attitude = {{ axis = [0, 0, 1], angle = 1 }} }}
            controller = [{{ law = 'indirect-adaptive', forgetting = 0, probe_torque = {probe} }}]"
        ))[0];
        let uncertainty =
            ["11", "22", "33", "12", "13", "23"].map(|at| column(flight, &format!("unseen_J{at}")).pop().unwrap());
        assert!(
            uncertainty.iter().zip(is_observed).all(|(uncertainty, is_observed)| if is_observed {
                *uncertainty < 0.2
            } else {
                *uncertainty == 1.0
            }),
            "{uncertainty:?}"
        );
    }
}

#[test]
fn without_noise_example_b_identifies_the_inertia() {
    for (switching, expected_error) in [(1.0, 0.8), (30.0, 0.2)] {
        let quiet = ["sensors.quaternion_noise=0", "sensors.rate_noise=0", "actuator.noise=0"];
        let error = inertia_error(&example_b("rls", switching, &quiet), 30.0);
        println!("example B with no noise, F = {switching}: {error:.2} %");
        assert!((error - expected_error).abs() <= 0.05);
    }
}
