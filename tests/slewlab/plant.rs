//! Conservation laws, the integrator's order, and limits.

use slewlab::Flight;

use crate::dice::{Dice, list, rows};
use crate::support::*;

/// Of the craft and its wheels together, in inertial axes.
fn momentum(flight: &Flight, inertia: &Matrix) -> Vec<Vector> {
    let states = attitudes(flight, "q").into_iter().zip(vectors(flight, "w")).zip(vectors(flight, "h"));
    states.map(|((attitude, rate), stored)| attitude * (inertia * rate + stored)).collect()
}

fn drift(momentum: &[Vector]) -> f64 {
    greatest(momentum.iter().map(|now| (now - momentum[0]).norm())) / momentum[0].norm()
}

#[test]
fn free_flight_conserves_momentum_and_energy() {
    for mut dice in (0..20).map(Dice::new) {
        let inertia = dice.inertia();
        let flight = &fly(&dice.fine_scene(&inertia, "[[controller]]\nlaw = 'none'"))[0];
        let energy: Vec<_> = vectors(flight, "w").iter().map(|rate| rate.dot(&(inertia * rate))).collect();
        assert!(drift(&momentum(flight, &inertia)) < 1e-11);
        assert!(greatest(energy.iter().map(|now| (now / energy[0] - 1.0).abs())) < 1e-11);
    }
}

#[test]
fn wheels_only_trade_momentum_with_the_craft() {
    for mut dice in (0..10).map(Dice::new) {
        let inertia = dice.inertia();
        let flight = &fly(&dice.fine_scene(&inertia, "[actuator]\nkind = 'momentum'\n[[controller]]\nlaw = 'pd'"))[0];
        assert!(flight.score().peak_momentum > 0.5);
        assert!(drift(&momentum(flight, &inertia)) < 1e-10);
    }
}

#[test]
fn a_moving_payload_conserves_momentum() {
    for mut dice in (0..10).map(Dice::new) {
        let (inertia, from, to) = (dice.inertia(), dice.vector(0.2..1.0), dice.vector(0.2..1.0));
        let (start, end) = (list(&from), list(&to));
        let rest = format!(
            "mass = 30\n[payload]\nmass = 15\nfrom = {start}\nto = {end}\nstart = 1\nduration = 8\n[[controller]]\nlaw = 'none'"
        );
        let flight = &fly(&dice.fine_scene(&inertia, &rest))[0];
        // The reduced mass is 10 kg.
        let loaded = |place: Vector| momentum(flight, &(inertia - 10.0 * place.cross_matrix().pow(2)));
        assert!(drift(&[loaded(from)[0], loaded(to)[5000]]) < 1e-9);
    }
}

#[test]
fn a_captured_load_keeps_the_momentum_and_a_kick_adds_its_own() {
    let flight = &fly("time = { step = 0.01, duration = 3 }
        spacecraft = { inertia = [10, 14, 18], rate = [0.3, -0.2, 0.1] }
        controller = [{ law = 'none' }]
        event = [{ at = 1, set = { 'spacecraft.inertia' = [30, 20, 25] } }, { at = 2, kick = [0, 2, 0] }]")[0];
    let [light, heavy] = [[10.0, 14.0, 18.0], [30.0, 20.0, 25.0]]
        .map(|moments| momentum(flight, &Matrix::from_diagonal(&moments.into())));
    assert!((heavy[150] - light[50]).norm() < 1e-9);
    assert!((heavy[250] - heavy[150] - attitudes(flight, "q")[200] * Vector::new(0.0, 2.0, 0.0)).norm() < 1e-9);
}

#[test]
fn the_integrator_is_of_fourth_order() {
    for mut dice in (0..5).map(Dice::new) {
        let (inertia, rate) = (rows(&dice.inertia()), list(&dice.vector(0.5..1.0)));
        let end = |step: f64| {
            let flight = &fly(&format!(
                "time = {{ step = {step}, duration = 8 }}
                spacecraft = {{ inertia = {inertia}, rate = {rate} }}
                orbit = {{ rate = 0.2 }}
                disturbance = [{{ kind = 'gravity-gradient' }}, {{ kind = 'sine', torque = [1, -2, 1], rate = 2 }}]
                controller = [{{ law = 'none' }}]"
            ))[0];
            attitudes(flight, "q").pop().unwrap()
        };
        let [coarse, fine] = [0.05, 0.025].map(|step| angle_between(&end(step), &end(0.001)));
        let order = (coarse / fine).log2();
        println!("order {order:.2}");
        assert!((order - 4.0).abs() < 0.2, "the order is {order}");
    }
}

#[test]
fn the_actuator_keeps_within_its_limits_noise_and_all() {
    let flight = &fly("time = { step = 0.01, duration = 30 }
        spacecraft = { inertia = [10, 14, 18], attitude = { axis = [1, 2, 3], angle = '160 deg' } }
        actuator = { kind = 'momentum', max_torque = 0.5, max_momentum = 1, noise = 0.2 }
        controller = [{ law = 'pd' }]")[0];
    assert_eq!(flight.score().peak_axis_torque, 0.5);
    assert!((flight.score().peak_momentum - 1.0).abs() < 1e-3, "{:?}", flight.score());
}

#[test]
fn lvlh_has_z_to_nadir_and_x_along_the_velocity() {
    let flight = &fly("time = { step = 1, duration = 1000 }
        spacecraft = { inertia = [14, 18, 10], relative_to = 'lvlh' }
        orbit = { rate = 0.001, inclination = 0.5 }
        controller = [{ law = 'none' }]")[0];
    let (attitude, ahead) = (attitudes(flight, "q")[1000], Vector::new(0.0, 0.5f64.cos(), 0.5f64.sin()));
    let (sine, cosine) = 1f64.sin_cos();
    assert!((attitude * Vector::z() + cosine * Vector::x() + sine * ahead).norm() < 1e-10);
    assert!((attitude * Vector::x() + sine * Vector::x() - cosine * ahead).norm() < 1e-10);
}

/// With a true model and no first error, only a wrong ω_r or ω̇_r can pull the craft off its reference.
#[test]
fn every_reference_gives_the_rates_that_its_attitude_has() {
    for reference in [
        "kind = 'lvlh', attitude = { mrp = [0.1, 0.2, 0.3] }",
        "kind = 'spin', rate = [0.01, 0.02, -0.03]",
        "kind = 'coning', half_angle = 0.6, precession = 0.03, spin = -0.02",
        "kind = 'ground-target', latitude = '3 deg', longitude = '4 deg'",
        "kind = 'waypoints', waypoint = [{ duration = 60, attitude = { mrp = [0.3, 0.2, 0] } }, { duration = 40 }]",
    ] {
        let flight = &fly(&format!(
            "time = {{ step = 0.005, duration = 120, output_period = 1 }}
            spacecraft = {{ inertia = [10, 14, 18], relative_to = 'reference' }}
            orbit = {{ altitude = '500 km', inclination = '30 deg' }}
            reference = {{ {reference} }}
            controller = [{{ law = 'dynamic-inversion', c = 0.2, k = 0.01 }}]"
        ))[0];
        assert!(greatest(column(flight, "error_deg")) < 0.02, "{reference}");
        let flown = attitudes(flight, "q");
        assert!(greatest(flown.iter().map(|now| angle_between(now, &flown[0]))) > 0.1, "{reference}");
    }
}
