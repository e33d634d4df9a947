//! The tracking, velocity-free and adaptive control laws of Tanygin (2001).

use crate::sampler::{Sampler, toml_matrix, toml_vector};
use crate::support::*;

/// The duality is exact for continuous control, so what a held torque leaves must halve with the period.
#[test]
fn the_error_moves_against_a_coning_frame_as_against_a_fixed_one() {
    for representation in ["mrp", "quaternion", "gibbs", "rotation-vector"] {
        for mut sampler in (0..5).map(Sampler::new) {
            let (inertia, start, coning) =
                (toml_matrix(&sampler.inertia()), sampler.initial_state(), sampler.coning(0.4));
            let differences = |step: f64| {
                let law = format!("law = 'pd', representation = '{representation}'");
                let flights = fly(&format!(
                    "time = {{ step = {step}, duration = 10, output_period = 0.1 }}
                    controller = [
                        {{ name = 'fixed', {law} }},
                        {{ name = 'coning', {law}, reference = {coning} }},
                        {{ name = 'plain', {law}, reference = {coning}, feedforward = false }},
                    ]
                    [spacecraft]
                    inertia = {inertia}
                    {start}"
                ));
                let fixed = attitudes(&flights[0], "qe");
                [1, 2]
                    .map(|k| max_of(attitudes(&flights[k], "qe").iter().zip(&fixed).map(|(a, b)| angle_between(a, b))))
            };
            let ([coarse, without_operator], [fine, _]) = (differences(0.002), differences(0.001));
            assert!(coarse < 2e-3 && (coarse / fine - 2.0).abs() < 0.05, "{representation}: {coarse}, {fine}");
            assert!(without_operator > 100.0 * coarse);
        }
    }
}

#[test]
fn dynamic_inversion_makes_the_error_a_linear_oscillator() {
    for mut sampler in (0..20).map(Sampler::new) {
        let (inertia, decay, frequency) = (sampler.inertia(), sampler.uniform(0.2..0.6), sampler.uniform(0.3..1.0));
        let (c, k) = (2.0 * decay, decay * decay + frequency * frequency);
        let law = format!("[[controller]]\nlaw = 'dynamic-inversion'\nc = {c}\nk = {k}");
        let flight = &fly(&sampler.fine_step_scene(&inertia, &law))[0];
        let (sigma, rate) = (vectors(flight, "sigma"), vectors(flight, "we")[0]);
        let first = sigma[0];
        let sigma_dot =
            0.25 * (1.0 - first.norm_squared()) * rate + 0.5 * (first.cross(&rate) + first * first.dot(&rate));
        let oscillator = |time: f64| {
            let (sine, cosine) = (frequency * time).sin_cos();
            (-decay * time).exp() * (first * cosine + (sigma_dot + decay * first) * sine / frequency)
        };
        let error =
            max_of(column(flight, "t").into_iter().zip(&sigma).map(|(time, now)| (now - oscillator(time)).norm()));
        assert!(error < 2e-3, "σ is {error} off");
    }
}

#[test]
fn a_broken_gyro_changes_nothing_for_the_velocity_free_law() {
    for mut sampler in (0..10).map(Sampler::new) {
        let inertia = sampler.inertia();
        let healthy =
            sampler.fine_step_scene(&inertia, "[[controller]]\nlaw = 'velocity-free'\n[[controller]]\nlaw = 'pd'");
        let broken =
            format!("{healthy}\n[sensors]\nrate_noise = 0.3\nrate_bias = {}", toml_vector(&sampler.vector(0.2..1.0)));
        let [healthy, broken] = [healthy, broken].map(|scene| fly(&scene));
        assert_eq!(vectors(&healthy[0], "u"), vectors(&broken[0], "u"));
        assert_ne!(vectors(&healthy[1], "u"), vectors(&broken[1], "u"));
    }
}

#[test]
fn the_published_type_1_law_stops_short_and_a_cross_gain_removes_the_offset() {
    let flights = slewlab::Scene::open(in_project("tests/cases/offset.toml")).unwrap().fly();
    let [paper, strict] = [0, 1].map(|index| flights[index].score().final_error_deg);
    println!("the offset: {paper:.1}° as published, {strict:.3}° with a cross gain");
    assert!(vectors(&flights[0], "we").pop().unwrap().norm() < 1e-3);
    assert!((paper - 35.0).abs() < 1.0 && strict < 0.1);
}

#[test]
fn cancelling_the_known_torque_removes_the_error_of_gravity_gradient() {
    for law in ["pd", "velocity-free", "dynamic-inversion"] {
        let flights = fly(&format!(
            "time = {{ step = 0.02, duration = 100 }}
            spacecraft = {{ inertia = [10, 14, 18], relative_to = 'reference' }}
            orbit = {{ rate = 0.02 }}
            reference = {{ kind = 'lvlh', attitude = {{ mrp = [0.1, 0.2, 0] }} }}
            disturbance = [{{ kind = 'gravity-gradient' }}]
            controller = [{{ law = '{law}' }}, {{ name = 'cancelled', law = '{law}', cancel_known_torque = true }}]"
        ));
        assert!(flights[0].score().final_error_deg > 0.01 && flights[1].score().final_error_deg < 1e-8, "{law}");
    }
}

/// The adaptive laws would learn a steady torque in the end, so it is the transient error that differs.
#[test]
fn the_adaptive_laws_never_leave_the_target_if_they_cancel_the_known_torque() {
    for law in ["adaptive-type1", "adaptive-type2"] {
        let flights = fly(&format!(
            "time = {{ step = 0.02, duration = 20 }}
            spacecraft = {{ inertia = [10, 14, 18], relative_to = 'reference' }}
            orbit = {{ rate = 0.02 }}
            reference = {{ kind = 'lvlh', attitude = {{ mrp = [0.1, 0.2, 0] }} }}
            disturbance = [{{ kind = 'gravity-gradient' }}]
            controller = [{{ law = '{law}' }}, {{ name = 'cancelled', law = '{law}', cancel_known_torque = true }}]"
        ));
        let [plain, cancelled] = [0, 1].map(|index| max_of(column(&flights[index], "error_deg")));
        assert!(plain > 0.01 && cancelled < 1e-8, "{law}: {plain}° and {cancelled}°");
    }
}

/// A biased gyro is an error that never goes, so an estimate that integrates it grows without end.
#[test]
fn leakage_stops_an_estimate_from_drifting() {
    let flights = fly("time = { step = 0.05, duration = 400 }
        spacecraft = { inertia = [10, 14, 18] }
        sensors = { rate_bias = [0.002, 0, 0] }
        controller = [
            { law = 'adaptive-type1', torque_gain = 1 },
            { name = 'leaky', law = 'adaptive-type1', torque_gain = 1, leakage = 0.1 },
        ]");
    let [free, leaky] = [0, 1].map(|index| column(&flights[index], "b_x"));
    assert!((free[8000] / free[4000] - 2.0).abs() < 0.1);
    // g_b · bias/ℓ
    assert!((leaky[8000] + 0.02).abs() < 1e-6);
}

/// The laws learn for 10 s. Then learning is turned off and leakage on, so that it alone moves the estimates.
#[test]
fn leakage_draws_every_estimate_back_to_its_start_at_its_rate() {
    let inertias = ["J11", "J22", "J33", "J12", "J13", "J23"].map(str::to_owned).to_vec();
    let matrix = (1..=3).flat_map(|row| (1..=9).map(move |column| format!("Q{row}{column}"))).collect();
    for (law, gain, estimates) in
        [("adaptive-type1", "inertia_gain", inertias), ("adaptive-type2", "matrix_gain", matrix)]
    {
        let flight = &fly(&format!(
            "time = {{ step = 0.002, duration = 15, output_period = 1 }}
            spacecraft = {{ inertia = [10, 14, 18], assumed_inertia = [12, 11, 15], rate = [0.2, -0.1, 0.1] }}
            reference = {{ kind = 'coning', half_angle = 0.5, precession = 0.2, spin = 0.3 }}
            disturbance = [{{ kind = 'constant', torque = [0.2, -0.1, 0.15] }}]
            controller = [{{ name = 'leaky', law = '{law}' }}]
            [[event]]
            at = 10
            set = {{ 'controller.leaky.{gain}' = 1e-12, 'controller.leaky.torque_gain' = 1e-12, 'controller.leaky.leakage' = 0.2 }}"
        ))[0];
        for name in estimates.iter().map(String::as_str).chain(["b_x", "b_y", "b_z"]) {
            let values = column(flight, name);
            let remaining = (values[15] - values[0]) / (values[10] - values[0]);
            assert!((remaining - (-0.2 * 5f64).exp()).abs() < 1e-4, "{law}: {remaining} of what {name} learnt is left");
        }
    }
}
