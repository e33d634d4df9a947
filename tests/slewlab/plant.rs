//! The rigid-body plant: conservation laws, the integrator's order, actuator limits and reference frames.

use slewlab::Flight;

use crate::sampler::{Sampler, assert_uniform, toml_matrix, toml_vector};
use crate::support::*;

/// The total angular momentum of the body and its reaction wheels, in inertial axes.
fn momentum(flight: &Flight, inertia: &Matrix) -> Vec<Vector> {
    let states = attitudes(flight, "q").into_iter().zip(vectors(flight, "w")).zip(vectors(flight, "h"));
    states.map(|((attitude, rate), stored)| attitude * (inertia * rate + stored)).collect()
}

fn drift(momentum: &[Vector]) -> f64 {
    max_of(momentum.iter().map(|now| (now - momentum[0]).norm())) / momentum[0].norm()
}

#[test]
fn torque_free_motion_conserves_momentum_and_energy() {
    for mut sampler in (0..20).map(Sampler::new) {
        let inertia = sampler.inertia();
        let flight = &fly(&sampler.fine_step_scene(&inertia, "[[controller]]\nlaw = 'none'"))[0];
        let energy: Vec<_> = vectors(flight, "w").iter().map(|rate| rate.dot(&(inertia * rate))).collect();
        assert!(drift(&momentum(flight, &inertia)) < 1e-11);
        assert!(max_of(energy.iter().map(|now| (now / energy[0] - 1.0).abs())) < 1e-11);
    }
}

#[test]
fn wheels_only_exchange_momentum_with_the_spacecraft() {
    for mut sampler in (0..10).map(Sampler::new) {
        let inertia = sampler.inertia();
        let flight =
            &fly(&sampler.fine_step_scene(&inertia, "[actuator]\nkind = 'momentum'\n[[controller]]\nlaw = 'pd'"))[0];
        assert!(flight.score().peak_momentum > 0.5);
        assert!(drift(&momentum(flight, &inertia)) < 1e-10);
    }
}

#[test]
fn a_moving_payload_conserves_momentum() {
    for mut sampler in (0..10).map(Sampler::new) {
        let (inertia, from, to) = (sampler.inertia(), sampler.vector(0.2..1.0), sampler.vector(0.2..1.0));
        let (start, end) = (toml_vector(&from), toml_vector(&to));
        let rest = format!(
            "mass = 30\n[payload]\nmass = 15\nfrom = {start}\nto = {end}\nstart = 1\nduration = 8\n[[controller]]\nlaw = 'none'"
        );
        let flight = &fly(&sampler.fine_step_scene(&inertia, &rest))[0];
        // The reduced mass is 10 kg.
        let loaded = |position: Vector| momentum(flight, &(inertia - 10.0 * position.cross_matrix().pow(2)));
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
    for mut sampler in (0..5).map(Sampler::new) {
        let (inertia, rate) = (toml_matrix(&sampler.inertia()), toml_vector(&sampler.vector(0.5..1.0)));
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
fn the_actuator_keeps_within_its_limits_with_noise() {
    let flight = &fly("time = { step = 0.01, duration = 30 }
        spacecraft = { inertia = [10, 14, 18], attitude = { axis = [1, 2, 3], angle = '160 deg' } }
        actuator = { kind = 'momentum', max_torque = 0.5, max_momentum = 1, noise = 0.2 }
        controller = [{ law = 'pd' }]")[0];
    assert_eq!(flight.score().peak_axis_torque, 0.5);
    assert!((flight.score().peak_momentum - 1.0).abs() < 1e-3, "{:?}", flight.score());
}

#[test]
fn the_torque_limit_cuts_each_axis_alone_and_either_way() {
    let flight = &fly("time = { step = 0.01, duration = 1 }
        spacecraft = { inertia = [10, 14, 18], attitude = { mrp = [0.3, -0.2, 0.01] } }
        actuator.max_torque = 0.5
        controller = [{ law = 'pd', k1 = 10 }]")[0];
    assert!((vectors(flight, "u")[0] - Vector::new(-0.5, 0.5, -0.1)).norm() < 1e-12);
}

/// The wheels fill at 0.5 N m for 4 s. Then their limit falls to half of what they hold.
#[test]
fn wheels_over_a_lowered_limit_keep_their_momentum_and_take_no_more() {
    let flight = &fly("time = { step = 0.01, duration = 6 }
        spacecraft = { inertia = 100, attitude = { mrp = [0.5, 0, 0] } }
        actuator = { kind = 'momentum', max_torque = 0.5, max_momentum = 10 }
        controller = [{ law = 'pd', k1 = 10, k2 = 1 }]
        event = [{ at = 4, set = { 'actuator.max_momentum' = 1 } }]")[0];
    assert!(max_of(column(flight, "h_x")[400..].iter().map(|stored| (stored - 2.0).abs())) < 1e-9);
}

/// At the momentum limit part of the torque is deflected, which can add to an axis that is already at its limit.
#[test]
fn both_limits_hold_together_in_random_tumbles() {
    for mut sampler in (0..20).map(Sampler::new) {
        let inertia = sampler.inertia();
        let rest = "[actuator]\nkind = 'momentum'\nmax_torque = 0.5\nmax_momentum = 1\n[[controller]]\nlaw = 'pd'";
        let flights = fly(&sampler.fine_step_scene(&inertia, rest));
        let score = flights[0].score();
        assert!(score.peak_axis_torque < 0.5 + 1e-12 && (score.peak_momentum - 1.0).abs() < 1e-3, "{score:?}");
    }
}

#[test]
fn a_sine_torque_spins_a_sphere_by_its_integral() {
    let flight = &fly("time = { step = 0.01, duration = 5 }
        spacecraft.inertia = 10
        disturbance = [{ kind = 'sine', torque = [1, -2, 3], rate = 2, phase = 0.7 }]
        controller = [{ law = 'none' }]")[0];
    for (time, rate) in column(flight, "t").into_iter().zip(vectors(flight, "w")) {
        let impulse = Vector::new(1.0, -2.0, 3.0) * (0.7f64.cos() - (2.0 * time + 0.7).cos()) / 2.0;
        assert!((10.0 * rate - impulse).norm() < 1e-9);
    }
}

/// A sphere has no gyroscopic torque, so each step's change of rate shows the torque that was held.
#[test]
fn random_torques_are_uniform_within_their_size_and_new_at_each_step() {
    let sizes = Vector::new(0.1, 0.2, 0.4);
    for (source, sizes) in [
        (format!("disturbance = [{{ kind = 'random', torque = {} }}]", toml_vector(&sizes)), sizes),
        ("actuator.noise = 0.3".to_owned(), Vector::repeat(0.3)),
    ] {
        let flight = &fly(&format!(
            "time = {{ step = 0.01, duration = 20 }}
            spacecraft.inertia = 10
            controller = [{{ law = 'pd', k1 = 1e-9, k2 = 0 }}]
            {source}"
        ))[0];
        let fraction = |pair: &[Vector]| (10.0 * (pair[1] - pair[0]) / 0.01).component_div(&sizes);
        let fractions: Vec<_> = vectors(flight, "w").windows(2).map(fraction).collect();
        assert!(max_of(fractions.iter().map(Vector::amax)) <= 1.0 + 1e-9, "{source}");
        for axis in 0..3 {
            assert_uniform(fractions.iter().map(|fraction| 0.5 + 0.5 * fraction[axis]));
            // Two uniform draws differ by a uniform share of their range, round a circle, if they are independent.
            let gap = |a: f64, b: f64| (0.5 * (a - b)).rem_euclid(1.0);
            assert_uniform(fractions.windows(2).map(|pair| gap(pair[0][axis], pair[1][axis])));
            assert_uniform(fractions.iter().map(|fraction| gap(fraction[axis], fraction[(axis + 1) % 3])));
        }
    }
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

/// The reference's attitude, which is q⊗q_e⁻¹.
fn targets(flight: &Flight) -> Vec<Rotation> {
    attitudes(flight, "q")
        .into_iter()
        .zip(attitudes(flight, "qe"))
        .map(|(body, error)| body * error.inverse())
        .collect()
}

/// The line of sight is followed down to a sphere of the WGS 84 radius, which turns once in a sidereal day.
#[test]
fn a_ground_targets_line_of_sight_meets_the_earth_at_its_latitude_and_longitude() {
    const EARTH_KM: f64 = 6378.137;
    const SIDEREAL_DAY: f64 = 86_164.1;
    let radius = EARTH_KM + 2000.0;
    let (rate, inclination) = ((398_600.441_8 / radius.powi(3)).sqrt(), 50f64.to_radians());
    for (latitude, longitude, initial_longitude) in [(18.0, -66.0, -75.0), (-6.0, 107.0, 100.0), (21.0, -170.0, 175.0)]
    {
        let flight = &fly(&format!(
            "time = {{ step = 10, duration = 400 }}
            spacecraft = {{ inertia = 10, boresight = [0.6, 0, 0.8] }}
            orbit = {{ altitude = '2000 km', inclination = '50 deg', longitude = '{initial_longitude} deg' }}
            reference = {{ kind = 'ground-target', latitude = '{latitude} deg', longitude = '{longitude} deg' }}
            controller = [{{ law = 'none' }}]"
        ))[0];
        for (time, target) in column(flight, "t").into_iter().zip(targets(flight)) {
            let (sine, cosine) = (rate * time).sin_cos();
            let spacecraft = radius * Vector::new(cosine, sine * inclination.cos(), sine * inclination.sin());
            let line_of_sight = target * Vector::new(0.6, 0.0, 0.8);
            let nearest = -spacecraft.dot(&line_of_sight);
            let position =
                spacecraft + line_of_sight * (nearest - (nearest.powi(2) - radius.powi(2) + EARTH_KM.powi(2)).sqrt());
            let north = (position.z / EARTH_KM).asin().to_degrees();
            let east = position.y.atan2(position.x).to_degrees() + initial_longitude - 360.0 * time / SIDEREAL_DAY;
            let east = (east + 180.0).rem_euclid(360.0) - 180.0;
            assert!(
                nearest > 0.0 && (north - latitude).hypot(east - longitude) < 1e-5,
                "{north}°, {east}° at {time} s"
            );
        }
    }
}

/// From 42,164 km, a place 45° round the Earth is atan(6378 sin 45°/(42,164 − 6378 cos 45°)) = 6.830° from nadir.
#[test]
fn from_a_geostationary_orbit_a_ground_target_is_a_steady_tilt_from_lvlh() {
    // LVLH has x to the east and y to the south.
    for (latitude, longitude, axis) in [(45, 10, Vector::x()), (0, 55, Vector::y())] {
        let flights = fly(&format!(
            "time = {{ step = 600, duration = '6 h' }}
            spacecraft.inertia = 10
            orbit = {{ altitude = '35786 km', longitude = '10 deg' }}
            reference = {{ kind = 'ground-target', latitude = '{latitude} deg', longitude = '{longitude} deg' }}
            controller = [{{ law = 'none' }}, {{ name = 'level', law = 'none', reference = {{ kind = 'lvlh' }} }}]"
        ));
        for (target, lvlh) in targets(&flights[0]).into_iter().zip(targets(&flights[1])) {
            let tilt = (lvlh.inverse() * target).scaled_axis().map(f64::to_degrees);
            assert!((tilt - 6.830 * axis).norm() < 1e-3, "{tilt}");
        }
    }
}

/// With a true model and no initial error, only a wrong ω_r or ω̇_r can pull the spacecraft off its reference.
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
        assert!(max_of(column(flight, "error_deg")) < 0.02, "{reference}");
        let history = attitudes(flight, "q");
        assert!(max_of(history.iter().map(|now| angle_between(now, &history[0]))) > 0.1, "{reference}");
    }
}
