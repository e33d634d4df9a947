//! Lee's geometric control law, against the paper's matrix form. `lyapunov` tests that V never rises.

use slewlab::Flight;

use crate::sampler::{Sampler, toml_matrix, toml_vector};
use crate::support::*;

const KR: f64 = 7.0;
const K_OMEGA: f64 = 12.0;

/// Simulates a slew to the inertial frame, with the quaternion's sign left as it is given.
fn slew(xyzw: [f64; 4], rate: Vector) -> Flight {
    fly(&format!(
        "time = {{ step = 0.02, duration = 60, output_period = 0.02 }}
        spacecraft = {{ inertia = [10, 14, 18], attitude = {{ xyzw = {xyzw:?} }}, rate = {} }}
        controller = [{{ law = 'geometric', kr = {KR}, k_omega = {K_OMEGA}, shortest_path = false }}]",
        toml_vector(&rate)
    ))
    .remove(0)
}

#[test]
fn the_torque_and_the_lyapunov_function_are_those_of_the_papers_matrices() {
    let inertia = Matrix::from_diagonal(&Vector::new(10.0, 14.0, 18.0));
    for mut sampler in (0..20).map(Sampler::new) {
        let attitude = Rotation::from_scaled_axis(sampler.vector(0.0..6.2));
        let rate = sampler.vector(0.05..0.3);
        let flight = slew(attitude.coords.into(), rate);
        let r = attitude.to_rotation_matrix().into_inner();
        let root = (1.0 + r.trace()).sqrt();
        let skew = r - r.transpose();
        let e_r = Vector::new(skew.m32, skew.m13, skew.m21) / (2.0 * root);
        let torque = -KR * e_r - K_OMEGA * rate + rate.cross(&(inertia * rate));
        let lyapunov = 0.5 * rate.dot(&(inertia * rate)) + KR * (2.0 - root);
        assert!((vectors(&flight, "u")[0] - torque).norm() < 1e-9, "{attitude}");
        assert!((column(&flight, "lyapunov")[0] - lyapunov).abs() < 1e-9, "{attitude}");
    }
}

#[test]
fn q_and_minus_q_give_one_torque_and_the_shortest_path_even_at_180_degrees() {
    for q in [[0.6, 0.0, 0.0, 0.8], [0.0, 0.96, 0.0, -0.28], [0.0, 0.0, 1.0, 0.0], [0.0, -1.0, 0.0, 0.0]] {
        let [plus, minus] = [q, q.map(|part| 0.0 - part)].map(|q| slew(q, Vector::zeros()));
        assert_eq!(vectors(&plus, "u"), vectors(&minus, "u"), "{q:?}");
        // About x and y it is damped enough not to overshoot, and about z nearly so.
        let shortest = 2.0 * f64::acos(q[3].abs()).to_degrees();
        assert!((plus.score().path_deg / shortest - 1.0).abs() < 0.1, "{:?}", plus.score());
        assert!(plus.score().final_error_deg < 1e-3, "{:?}", plus.score());
    }
}

#[test]
fn the_law_acquires_and_tracks_a_coning_reference() {
    for mut sampler in (0..10).map(Sampler::new) {
        let flight = &fly(&format!(
            "time = {{ step = 0.002, duration = 80, output_period = 0.1 }}\nreference = {}
            controller = [{{ law = 'geometric' }}]\n[spacecraft]\ninertia = {}\n{}",
            sampler.coning(0.4),
            toml_matrix(&sampler.inertia()),
            sampler.initial_state()
        ))[0];
        // The held torque lags by 1 ms. At under 1 rad/s³, against a stiffness of ¼ J, that is under 0.004 rad.
        assert!(max_of(last_quarter(&column(flight, "error_deg")).iter().copied()) < 0.004f64.to_degrees());
    }
}
