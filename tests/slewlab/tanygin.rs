//! Tanygin (2001).

use crate::dice::{Dice, list, rows};
use crate::support::*;

/// The duality is exact for continuous control, so what a held torque leaves must halve with the period.
#[test]
fn the_error_moves_against_a_coning_frame_as_against_a_fixed_one() {
    for representation in ["mrp", "quaternion", "gibbs", "rotation-vector"] {
        for mut dice in (0..5).map(Dice::new) {
            let (inertia, start, coning) = (rows(&dice.inertia()), dice.start(), dice.coning(0.4));
            let gaps = |step: f64| {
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
                [1, 2].map(|k| {
                    greatest(attitudes(&flights[k], "qe").iter().zip(&fixed).map(|(a, b)| angle_between(a, b)))
                })
            };
            let ([coarse, without_operator], [fine, _]) = (gaps(0.002), gaps(0.001));
            assert!(coarse < 2e-3 && (coarse / fine - 2.0).abs() < 0.05, "{representation}: {coarse}, {fine}");
            assert!(without_operator > 100.0 * coarse);
        }
    }
}

#[test]
fn dynamic_inversion_makes_the_error_a_linear_oscillator() {
    for mut dice in (0..20).map(Dice::new) {
        let (inertia, decay, frequency) = (dice.inertia(), dice.within(0.2..0.6), dice.within(0.3..1.0));
        let (c, k) = (2.0 * decay, decay * decay + frequency * frequency);
        let law = format!("[[controller]]\nlaw = 'dynamic-inversion'\nc = {c}\nk = {k}");
        let flight = &fly(&dice.fine_scene(&inertia, &law))[0];
        let (sigma, rate) = (vectors(flight, "sigma"), vectors(flight, "we")[0]);
        let first = sigma[0];
        let slope = 0.25 * (1.0 - first.norm_squared()) * rate + 0.5 * (first.cross(&rate) + first * first.dot(&rate));
        let oscillator = |time: f64| {
            let (sine, cosine) = (frequency * time).sin_cos();
            (-decay * time).exp() * (first * cosine + (slope + decay * first) * sine / frequency)
        };
        let miss =
            greatest(column(flight, "t").into_iter().zip(&sigma).map(|(time, now)| (now - oscillator(time)).norm()));
        assert!(miss < 2e-3, "σ is {miss} off");
    }
}

#[test]
fn a_broken_gyro_changes_nothing_for_the_velocity_free_law() {
    for mut dice in (0..10).map(Dice::new) {
        let inertia = dice.inertia();
        let sound = dice.fine_scene(&inertia, "[[controller]]\nlaw = 'velocity-free'\n[[controller]]\nlaw = 'pd'");
        let broken = format!("{sound}\n[sensors]\nrate_noise = 0.3\nrate_bias = {}", list(&dice.vector(0.2..1.0)));
        let [sound, broken] = [sound, broken].map(|scene| fly(&scene));
        assert_eq!(vectors(&sound[0], "u"), vectors(&broken[0], "u"));
        assert_ne!(vectors(&sound[1], "u"), vectors(&broken[1], "u"));
    }
}

#[test]
fn the_published_type_1_law_stops_short_and_a_cross_gain_cures_it() {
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
