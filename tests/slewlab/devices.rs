//! Internal dynamics: devices conserve angular momentum, and match textbook results.

use std::f64::consts::{PI, TAU};

use slewlab::Flight;

use crate::sampler::{Sampler, toml_matrix, toml_vector};
use crate::support::*;

const RPM: f64 = TAU / 60.0;

fn toml_array(sampler: &mut Sampler, count: usize, each: impl Fn(&mut Sampler) -> String) -> String {
    format!("[{}]", (0..count).map(|_| each(sampler)).collect::<Vec<_>>().join(", "))
}

/// Random reaction wheels as scene text. `loss` scales their friction.
fn wheels(sampler: &mut Sampler, loss: f64) -> String {
    let count = sampler.uniform(1.0..7.0) as usize;
    let axes = toml_array(sampler, count, |sampler| toml_vector(&sampler.vector(0.5..2.0)));
    let speeds = toml_array(sampler, count, |sampler| sampler.uniform(-60.0..60.0).to_string());
    let (inertia, friction) = (sampler.uniform(0.01..0.05), loss * sampler.uniform(0.0..0.01));
    format!(
        "actuator = {{ kind = 'wheels', axes = {axes}, speeds = {speeds}, wheel_inertia = {inertia}, friction = {friction}, max_torque = 0.5, max_speed = 70 }}"
    )
}

fn cmgs(sampler: &mut Sampler) -> String {
    let gimbals = toml_array(sampler, 4, |sampler| sampler.uniform(-3.0..3.0).to_string());
    format!(
        "actuator = {{ kind = 'cmgs', gimbals = {gimbals}, skew = {}, rotor_momentum = 3, max_gimbal_rate = 1 }}",
        sampler.uniform(0.5..1.2)
    )
}

fn modes_and_rotors(sampler: &mut Sampler, loss: f64) -> String {
    let mode = |sampler: &mut Sampler| {
        let (frequency, damping, displacement) =
            (sampler.uniform(0.5..4.0), loss * sampler.uniform(0.0..0.1), sampler.uniform(-0.1..0.1));
        format!(
            "{{ frequency = {frequency}, damping = {damping}, displacement = {displacement}, coupling = {} }}",
            toml_vector(&sampler.vector(0.2..0.9))
        )
    };
    let rotor = |sampler: &mut Sampler| format!("{{ momentum = {} }}", toml_vector(&sampler.vector(0.0..3.0)));
    let [modes, rotors] = [4.0, 3.0].map(|max_count| sampler.uniform(0.0..max_count) as usize);
    format!("flexible_mode = {}\nrotor = {}", toml_array(sampler, modes, mode), toml_array(sampler, rotors, rotor))
}

fn damper(sampler: &mut Sampler) -> String {
    format!("damper = {{ inertia = {}, coefficient = {} }}", sampler.uniform(0.2..0.8), sampler.uniform(0.1..1.0))
}

fn scanner(sampler: &mut Sampler) -> String {
    let axis = toml_vector(&sampler.vector(0.5..2.0));
    format!(
        "scanner = {{ axis = {axis}, momentum = {}, frequency = {} }}",
        sampler.uniform(0.1..1.0),
        sampler.uniform(0.5..4.0)
    )
}

fn fly_with(sampler: &mut Sampler, law: &str, devices: &[String]) -> Flight {
    let (inertia, start) = (toml_matrix(&sampler.inertia()), sampler.initial_state());
    let text = format!(
        "time = {{ step = 0.005, duration = 10, output_period = 0.05 }}\ncontroller = [{{ law = '{law}' }}]\n{}
        [spacecraft]\nmass = 40\ninertia = {inertia}\n{start}",
        devices.join("\n")
    );
    let flight = fly(&text).remove(0);
    assert_eq!(flight.score().diverged_at, None, "{text}");
    flight
}

#[test]
fn with_no_external_torque_angular_momentum_is_constant_whatever_the_devices_do() {
    let mut worst: f64 = 0.0;
    for seed in 0..60 {
        let sampler = &mut Sampler::new(seed);
        let actuator = match seed % 3 {
            0 => wheels(sampler, 1.0),
            1 => cmgs(sampler),
            _ => "actuator = { kind = 'momentum', max_torque = 1, max_momentum = 3 }".to_owned(),
        };
        let payload = format!(
            "payload = {{ mass = 2, to = {}, start = 1, duration = 5 }}",
            toml_vector(&sampler.vector(0.5..1.0))
        );
        let change = "event = [{ at = 4, capture = { mass = 1, position = [0.5, 0.3, 0] } }]".to_owned();
        let devices = [actuator, modes_and_rotors(sampler, 1.0), damper(sampler), scanner(sampler), payload, change];
        let total_momentum = vectors(&fly_with(sampler, "pd", &devices), "H");
        worst = max_of([
            worst,
            max_of(total_momentum.iter().map(|each| (each - total_momentum[0]).norm())) / total_momentum[0].norm(),
        ]);
    }
    println!("H moves by {worst:.1e} of its size");
    assert!(worst < 1e-8);
}

#[test]
fn the_columns_of_momentum_and_energy_are_the_sums_over_the_bodies() {
    let flight = &fly("time = { step = 0.01, duration = 5 }\ncontroller = [{ law = 'pd' }]
        spacecraft = { inertia = [10, 14, 18], rate = [0.1, 0.2, -0.3] }
        actuator = { kind = 'wheels', wheel_inertia = 0.5, speeds = [3, -2, 1] }\ndamper = { inertia = 2, coefficient = 1 }")[0];
    let hub = Vector::new(7.5, 11.5, 15.5);
    let (wheels, slips) = ([1, 2, 3].map(|k| column(flight, &format!("wheel_{k}"))), vectors(flight, "damper"));
    let (attitudes, total_momentum, energies) =
        (attitudes(flight, "q"), vectors(flight, "H"), column(flight, "energy"));
    for (row, rate) in vectors(flight, "w").into_iter().enumerate() {
        // Each wheel and the sphere, at its inertial rate.
        let (spins, sphere) = (rate + Vector::from_fn(|k, _| wheels[k][row]), rate + slips[row]);
        let momentum = hub.component_mul(&rate) + 0.5 * spins + 2.0 * sphere;
        let energy =
            0.5 * (hub.component_mul(&rate).dot(&rate) + 0.5 * spins.norm_squared() + 2.0 * sphere.norm_squared());
        assert!(
            (attitudes[row] * momentum - total_momentum[row]).norm() < 1e-12 && (energy - energies[row]).abs() < 1e-12
        );
    }
}

#[test]
fn with_no_friction_and_no_control_energy_is_constant() {
    let mut worst: f64 = 0.0;
    for seed in 0..40 {
        let sampler = &mut Sampler::new(seed);
        let devices =
            [if seed % 2 == 0 { wheels(sampler, 0.0) } else { cmgs(sampler) }, modes_and_rotors(sampler, 0.0)];
        let energy = column(&fly_with(sampler, "none", &devices), "energy");
        worst = max_of([worst, max_of(energy.iter().map(|each| (each / energy[0] - 1.0).abs()))]);
    }
    println!("the energy moves by {worst:.1e} of its size");
    assert!(worst < 1e-8);
}

#[test]
fn with_a_damper_energy_only_falls() {
    for seed in 0..40 {
        let sampler = &mut Sampler::new(seed);
        let loss = (seed % 2) as f64;
        let devices = [wheels(sampler, loss), modes_and_rotors(sampler, loss), damper(sampler)];
        let energy = column(&fly_with(sampler, "none", &devices), "energy");
        assert!(energy.windows(2).all(|pair| pair[1] < pair[0] * (1.0 + 1e-12)), "seed {seed}");
        assert!(energy[energy.len() - 1] < energy[0] * (1.0 - 1e-7), "seed {seed}");
    }
}

#[test]
fn schaubs_four_wheels_share_a_torque_as_he_finds() {
    // With no spring, u = −ω, so ḣ = ω.
    let flight = &fly("time = { step = 0.01, duration = 0.01 }
        spacecraft = { inertia = 1e9, rate = [0.1, 0.2, 0.4] }
        controller = [{ law = 'pd', k1 = 1e-12, k2 = 1, feedforward = false }]
        [actuator]\nkind = 'wheels'\nwheel_inertia = 1\ncompensate = false
        axes = [[0.267261, 0.534522, 0.801784], [-0.267261, 0.534522, 0.801784], [0.534522, 0.267261, 0.801784], [-0.666667, 0.666667, 0.333333]]")[0];
    for (wheel, theirs) in (1..).zip([0.11048, 0.20771, 0.19445, -0.03307]) {
        let ours = column(flight, &format!("wheel_{wheel}"))[1] / 0.01;
        assert!((ours - theirs).abs() < 1e-5, "wheel {wheel}: {ours}");
    }
}

#[test]
fn an_energy_sink_ends_in_a_spin_about_the_major_axis() {
    let transverse_rate = 80.0 * 2.0 * 15f64.to_radians().tan() / 60.0;
    let flight = &fly(&format!(
        "time = {{ step = 0.02, duration = 1500, output_period = 10 }}\ncontroller = [{{ law = 'none' }}]
        spacecraft = {{ inertia = [60, 60, 80], rate = [{transverse_rate}, 0, 2] }}\ndamper = {{ inertia = 10, coefficient = 10 }}"
    ))[0];
    let last = *vectors(flight, "w").last().unwrap();
    println!("it ends at {:.5} rad/s", last.z);
    assert!((last - Vector::z() * 2.0706).norm() < 1e-4, "{last}");
}

#[test]
fn a_dual_spinner_is_stable_once_its_wheel_passes_300_rpm() {
    let nutation = |device: String| {
        let flight = &fly(&format!(
            "time = {{ step = 0.01, duration = 200 }}\ncontroller = [{{ law = 'none' }}]\n{device}
            spacecraft = {{ inertia = [350, 300, 400], rate = [{}, 1e-5, 1e-5] }}",
            60.0 * RPM
        ))[0];
        max_of(vectors(flight, "w").iter().map(|rate| rate.y.hypot(rate.z)))
    };
    let wheel = |rpm: f64| {
        format!("actuator = {{ kind = 'wheels', axes = [[1, 0, 0]], wheel_inertia = 10, speeds = '{rpm} rpm' }}")
    };
    let rotor = |rpm: f64| format!("rotor = [{{ momentum = [{}, 0, 0] }}]", 10.0 * rpm * RPM);
    assert!(nutation(wheel(297.0)) > 0.1 && nutation(wheel(303.0)) < 1e-3);
    assert!(nutation(rotor(297.0)) > 0.1 && nutation(rotor(303.0)) < 1e-3);
}

#[test]
fn an_uncontrolled_spacecraft_rings_faster_than_its_mode() {
    let flight = &fly(
        "time = { step = 0.005, duration = 20 }\ncontroller = [{ law = 'none' }]\nspacecraft.inertia = [10, 14, 18]
        flexible_mode = [{ frequency = 2, damping = 0, coupling = [0, 2.5, 0], displacement = 0.1 }]",
    )[0];
    let free_frequency = 2.0 / (1.0 - 2.5 * 2.5 / 14.0f64).sqrt();
    assert!(20.0 * free_frequency > 10.0 * PI);
    for (time, displacement) in column(flight, "t").into_iter().zip(column(flight, "mode_1")) {
        assert!((displacement - 0.1 * (free_frequency * time).cos()).abs() < 1e-8, "at {time} s");
    }
}

const SCANNING: &str = "time = { step = 0.005, duration = 10 }\ncontroller = [{ law = 'none' }]
    spacecraft.inertia = [10, 14, 18]\nscanner = { axis = [0, 2, 0], momentum = 0.7, frequency = 3 }";

/// Jω + h = 0, so the angle is −(h₀/JΩ)(1 − cos Ωt).
#[test]
fn an_uncontrolled_spacecraft_oscillates_against_its_scanner() {
    let flight = &fly(SCANNING)[0];
    let (attitudes, momenta) = (attitudes(flight, "q"), column(flight, "scanner"));
    for (row, time) in column(flight, "t").into_iter().enumerate() {
        let angle = -0.7 / (14.0 * 3.0) * (1.0 - (3.0 * time).cos());
        let expected = Rotation::from_scaled_axis(Vector::y() * angle);
        assert!(angle_between(&attitudes[row], &expected) < 1e-9, "at {time} s");
        assert!((momenta[row] - 0.7 * (3.0 * time).sin()).abs() < 1e-9, "at {time} s");
    }
}

#[test]
fn a_scanner_goes_on_from_its_phase_when_its_frequency_changes() {
    let flight = &fly(&format!("{SCANNING}\nevent = [{{ at = 4, set.scanner.frequency = 1 }}]"))[0];
    for (time, rate) in column(flight, "t").into_iter().zip(column(flight, "w_y")) {
        let phase = 3.0 * time.min(4.0) + (time - 4.0).max(0.0);
        assert!((14.0 * rate + 0.7 * phase.sin()).abs() < 1e-9, "at {time} s");
    }
}

/// The scanner is driven, so it is an input to the loop and no part of it.
#[test]
fn a_scanner_leaves_the_margins_as_they_are() {
    for actuator in ["torque", "wheels"] {
        let [bare, scanning] = ["", "scanner = {}"].map(|part| {
            let text = format!(
                "spacecraft.inertia = [10, 14, 18]\nactuator.kind = '{actuator}'\ncontroller = [{{ law = 'pd' }}]\n{part}"
            );
            let found = run_on_scene(&text, "linear", &["--json"]).controllers().remove(0);
            assert_eq!(found["stable"], true, "{found}");
            found["axes"][0]["phase_margin_deg"].as_f64().unwrap()
        });
        assert!((bare - scanning).abs() < 0.01, "{actuator}: {bare} and {scanning}");
    }
}
