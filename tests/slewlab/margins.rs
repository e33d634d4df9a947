//! The linear model and its stability margins, against a prototype, closed forms and simulations.

use nalgebra::{DMatrix, DVector};
use serde_json::Value;

use crate::sampler::{Sampler, toml_matrix, toml_vector};
use crate::support::*;

fn linear(text: &str) -> Vec<Value> {
    run_on_scene(text, "linear", &["--json"]).controllers()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

fn poles(found: &Value) -> Vec<[f64; 2]> {
    serde_json::from_value(found["poles"].clone()).unwrap()
}

#[test]
fn the_prototypes_poles_and_margins() {
    let output = run_cli(&in_project("tests/cases"), &["linear", "margins.toml", "--json"]);
    let theirs: Value =
        serde_json::from_slice(&std::fs::read(in_project("tests/cases/margins.json")).unwrap()).unwrap();
    assert_eq!((output.exit_code, output.controllers().len()), (Some(1), 3));
    for (ours, theirs) in output.controllers().iter().zip(theirs["controllers"].as_array().unwrap()) {
        assert_eq!([&ours["name"], &ours["stable"]], [&theirs["name"], &theirs["stable"]]);
        if theirs["stable"] == false {
            assert!(ours["axes"][0]["gain_margin_db"].is_null() && poles(ours).iter().any(|pole| pole[0] > 0.0));
            continue;
        }
        let all = poles(ours);
        let nearest =
            |[re, im]: [f64; 2]| all.iter().map(|it| (it[0] - re).hypot(it[1] - im) / re.hypot(im)).fold(1.0, f64::min);
        let error = |key: &str| {
            max_of((0..3).map(|axis| (number(&ours["axes"][axis][key]) - number(&theirs["axes"][axis][key])).abs()))
        };
        let errors = [
            max_of(poles(theirs).into_iter().map(nearest)),
            error("crossover"),
            error("phase_margin_deg"),
            error("gain_margin_db"),
        ];
        println!(
            "{}: poles, crossover, phase and gain are off by {:?}",
            ours["name"],
            errors.map(|it| format!("{it:.1e}"))
        );
        assert!(errors.iter().zip([0.005, 0.005, 0.3, 0.3]).all(|(error, tolerance)| *error < tolerance), "{ours}");
    }
}

/// With w = (2/T) tan(ωT/2), the sampled loop is L = (k_P + jw k_D)(1 − jwT/2)/(−Jw²), times the delay.
#[test]
fn a_rigid_pd_loop_has_the_closed_forms_margins() {
    let (kp, kd, period, moments) = (3.0f64, 9.0f64, 0.2, [10.0f64, 14.0, 18.0]);
    for delay in [0.0, 0.6] {
        let found = &linear(&format!(
            "time.step = 0.1\nspacecraft.inertia = {moments:?}
            controller = [{{ law = 'pd', k1 = {}, k2 = {kd}, period = {period}, delay = {delay} }}]",
            4.0 * kp
        ))[0];
        for (axis, moment) in moments.into_iter().enumerate() {
            let [a, b] = [moment * moment - (0.5 * kd * period).powi(2), kd * kd + (0.5 * kp * period).powi(2)];
            let w = ((b + (b * b + 4.0 * a * kp * kp).sqrt()) / (2.0 * a)).sqrt();
            let crossover = 2.0 / period * (0.5 * w * period).atan();
            let phase = (kd * w / kp).atan() - crossover * (0.5 * period + delay);
            let mut expected = vec![
                ("crossover", crossover),
                ("phase_margin_deg", phase.to_degrees()),
                ("delay_margin", phase / crossover),
            ];
            expected.extend((delay == 0.0).then(|| ("gain_margin_db", 20.0 * (2.0 * moment / (kd * period)).log10())));
            for (key, value) in expected {
                assert!(
                    (number(&found["axes"][axis][key]) / value - 1.0).abs() < 1e-6,
                    "{key} is not {value}: {found}"
                );
            }
        }
        assert!((number(&found["delay_margin"]) / number(&found["axes"][0]["delay_margin"]) - 1.0).abs() < 1e-6);
    }
}

/// A PID law as a script, whose torque on one axis can be scaled, and held back by whole periods.
const SCRIPT: &str = "
fn init(p) { this.sum = 0 * p.axis; this.waiting = []; }
fn torque(m, p) {
    this.sum += m.dt * m.mrp;
    let u = -p.kp * m.mrp - p.kd * m.rate_error - p.ki * this.sum;
    this.waiting.push(dot(u, p.axis));
    let late = if this.waiting.len() > p.late { this.waiting.shift() } else { 0.0 };
    u + (p.gain * late - dot(u, p.axis)) * p.axis
}";

fn random_loop(sampler: &mut Sampler) -> String {
    let inertia = sampler.inertia();
    let (size, speed) = (inertia.trace() / 3.0, sampler.uniform(0.25..0.5));
    let mode = |sampler: &mut Sampler| {
        let coupling = toml_vector(&(sampler.vector(0.1..0.3) * size.sqrt()));
        format!(
            "{{ frequency = {}, damping = {}, coupling = {coupling} }}",
            sampler.uniform(1.0..4.0),
            sampler.uniform(0.02..0.06)
        )
    };
    let modes = [mode(sampler), mode(sampler)].join(", ");
    let actuator = if sampler.uniform(0.0..1.0) < 0.5 { "kind = 'wheels', axes = 'pyramid'" } else { "" };
    format!(
        "time = {{ duration = 1600, step = 0.05 }}
        spacecraft = {{ inertia = {}, rate = [1e-7, -2e-7, 1.5e-7] }}
        flexible_mode = [{modes}]
        actuator = {{ {actuator} }}
        [[controller]]
        law = 'script'
        period = 0.1
        delay = {}
        low_pass = {{ frequency = {} }}
        params = {{ kp = {}, kd = {}, ki = {}, gain = 1, late = 0, axis = [1, 0, 0] }}
        source = {SCRIPT:?}",
        toml_matrix(&inertia),
        sampler.uniform(1.0..5.0).floor() / 20.0,
        sampler.uniform(8.0..20.0),
        4.0 * size * speed * speed,
        1.6 * size * speed,
        0.4 * size * speed.powi(3),
    )
}

fn is_stable_in_simulation(text: &str, changes: &[String]) -> bool {
    let flight = &slewlab::Scene::parse(text).unwrap().with(changes).unwrap().fly()[0];
    let rates: Vec<_> = vectors(flight, "w").iter().map(Vector::norm).collect();
    let (earlier, last) =
        (max_of(last_quarter(&rates[..rates.len() / 2]).iter().copied()), max_of(last_quarter(&rates).iter().copied()));
    flight.score().diverged_at.is_none() && last < 1e-5 && last < earlier.max(1e-18)
}

#[test]
fn random_loops_run_stably_just_inside_their_margins_and_not_just_outside() {
    for seed in 0..9 {
        let (text, axis) = (random_loop(&mut Sampler::new(seed)), seed as usize % 3);
        let found = &linear(&text)[0];
        assert_eq!(found["stable"], true, "{found}\n{text}");
        let on_axis = |key: &str, value: f64| {
            let own = |key: &str, value: String| format!("controller.script.params.{key}={value}");
            vec![own("axis", toml_vector(&Vector::ith(axis, 1.0))), own(key, value.to_string())]
        };
        let margin = |key: &str| number(&found["axes"][axis][key]);
        let gain = |decibels: f64| on_axis("gain", 10f64.powf(decibels / 20.0));
        let periods = margin("delay_margin") / 0.1;
        let given: f64 = text.split("delay = ").nth(1).unwrap().lines().next().unwrap().parse().unwrap();
        let (steps, delay) = (number(&found["delay_margin"]) / 0.05, |steps: f64| {
            vec![format!("controller.script.delay={}", given + 0.05 * steps)]
        });
        for (what, inside, outside) in [
            ("gain", gain(margin("gain_margin_db") - 0.2), gain(margin("gain_margin_db") + 0.2)),
            ("one axis's delay", on_axis("late", (0.99 * periods).floor()), on_axis("late", (1.01 * periods).ceil())),
            ("delay", delay((0.99 * steps).floor()), delay((1.01 * steps).ceil())),
        ] {
            assert_eq!(
                [inside, outside].map(|changes| is_stable_in_simulation(&text, &changes)),
                [true, false],
                "{what}, seed {seed}: {found}"
            );
        }
    }
}

#[test]
fn the_exported_matrices_predict_the_response_to_a_small_kick_under_every_law() {
    let law = |law: &&str| {
        let layer = match *law {
            "sliding-mode" | "direct-adaptive" | "indirect-adaptive" | "super-twisting" => ", boundary_layer = 0.05",
            "mrp-feedback" => ", ki = 0.01",
            "disturbance-observer" => ", frequencies = [1]",
            "prescribed-performance" => ", decay = 0",
            _ => "",
        };
        format!("{{ law = '{law}', period = 0.1, delay = 0.1, notch = {{ frequency = 6 }}{layer} }},")
    };
    let text = format!(
        "time = {{ duration = 11, step = 0.05 }}\nspacecraft.inertia = [10, 14, 18]
        event = [{{ at = 1, kick = [1e-6, -2.8e-6, 1.8e-6] }}]\ncontroller = [{}]",
        LAWS.iter().map(law).collect::<String>()
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.toml"), &text).unwrap();
    for format in ["json", "mat"] {
        assert_eq!(run_cli(folder.path(), &["linear", "all.toml", "--out", ".", "--format", format]).stderr, "");
    }
    for flight in fly(&text) {
        let read = |extension: &str| {
            std::fs::read(folder.path().join(format!("{}.{extension}", flight.score().name))).unwrap()
        };
        let model: Value = serde_json::from_slice(&read("json")).unwrap();
        let [a, b, c] = ["A", "B", "C"].map(|name| {
            let rows: Vec<Vec<f64>> = serde_json::from_value(model[name].clone()).unwrap();
            DMatrix::from_row_slice(rows.len(), rows[0].len(), &rows.concat())
        });
        let (closed, mut state) = (&a - b * c, DVector::zeros(a.nrows()));
        state.rows_mut(3, 3).copy_from_slice(&[1e-7, -2e-7, 1e-7]);
        for rate in vectors(&flight, "w").iter().skip(20).step_by(2) {
            assert!((state.rows(3, 3) - rate).norm() < 1e-10, "{}: {state} for {rate}", flight.score().name);
            state = &closed * state;
        }
        // A level 4 MAT-file starts with the type, the rows, the columns, whether it is complex, and the name's length.
        let (size, file) = (a.nrows() as u32, read("mat"));
        let numbers: Vec<_> = a.iter().flat_map(|cell| cell.to_le_bytes()).collect();
        assert!(
            file.starts_with(&[[0, size, size, 0, 2].map(u32::to_le_bytes).concat(), b"A\0".into(), numbers].concat())
        );
    }
}

#[test]
fn an_uncontrolled_spacecraft_has_the_poles_of_its_libration_and_of_its_spin() {
    let free = |rest: &str| linear(&format!("controller = [{{ law = 'none' }}]\n{rest}")).remove(0);
    let has = |found: &Value, [re, im]: [f64; 2]| {
        poles(found).iter().any(|it| (it[0] - re).hypot(it[1] - im) < 1e-5 * re.hypot(im))
    };
    let gravity_gradient = |inertia: &str| {
        free(&format!(
            "time.step = 2\nspacecraft.inertia = {inertia}\norbit.rate = 0.001\nreference.kind = 'lvlh'\ndisturbance = [{{ kind = 'gravity-gradient' }}]"
        ))
    };
    let (upright, flat, pitch) =
        (gravity_gradient("[900, 1000, 200]"), gravity_gradient("[200, 1000, 900]"), 0.001 * (3.0f64 * 0.7).sqrt());
    assert!(upright["stable"] == true && has(&upright, [0.0, pitch]), "{upright}");
    assert!(flat["stable"] == false && has(&flat, [pitch, 0.0]), "{flat}");
    let spinning = |rate: &str| {
        free(&format!("spacecraft.inertia = [10, 14, 18]\nreference = {{ kind = 'spin', rate = {rate} }}"))
    };
    let (major, middle) = (spinning("[0, 0, 0.2]"), spinning("[0, 0.2, 0]"));
    assert!(major["stable"] == true && has(&major, [0.0, 0.2 * (32.0f64 / 140.0).sqrt()]), "{major}");
    assert!(middle["stable"] == false && has(&middle, [0.2 * (16.0f64 / 180.0).sqrt(), 0.0]), "{middle}");
}

#[test]
fn conserved_and_adaptive_states_give_poles_at_zero_and_are_not_called_unstable() {
    let wheels = "actuator = { kind = 'wheels', axes = 'pyramid', speeds = [50, -20, 80, 10] }";
    for (law, rest, count) in
        [("'pd'", wheels, 4), ("'direct-adaptive', boundary_layer = 0.1", "", 6), ("'none'", "", 6), ("'pid'", "", 0)]
    {
        let output = run_on_scene(
            &format!("spacecraft.inertia = [10, 14, 18]\ncontroller = [{{ law = {law} }}]\n{rest}"),
            "linear",
            &["--json"],
        );
        let found = &output.controllers()[0];
        assert_eq!(
            (output.exit_code, poles(found).iter().filter(|pole| **pole == [0.0; 2]).count()),
            (Some(0), count),
            "{found}"
        );
        assert_eq!(found["notes"].to_string().contains("at zero"), count > 0);
    }
}

#[test]
fn a_missing_linear_model_has_a_reason() {
    let script =
        |body: &str| format!("law = 'script', source = 'fn init(p) {{ this.all = []; }} fn torque(m, p) {{ {body} }}'");
    for (controller, rest, words) in [
        ("law = 'sliding-mode'".to_owned(), "", "a switch"),
        ("law = 'pd'".to_owned(), "actuator.kind = 'thrusters'", "pulses"),
        ("law = 'pd'".to_owned(), "reference.kind = 'coning'\nreference.spin = 0.1", "not steady"),
        ("law = 'b-dot'".to_owned(), "orbit.altitude = 5e5", "field"),
        ("law = 'pd', delay = 10.1".to_owned(), "", "over 100 control periods"),
        (script("-m.t * (m.mrp + m.rate_error)"), "", "change with time"),
        (script("this.all.push(m.mrp); -m.mrp"), "", "their number keeps growing"),
        (script("[1, 2, 3]"), "actuator.max_torque = 1", "is saturated"),
        (script("m.nonsense"), "", "nonsense"),
    ] {
        let text =
            format!("time.step = 0.1\nspacecraft.inertia = [10, 14, 18]\ncontroller = [{{ {controller} }}]\n{rest}");
        let found = &linear(&text)[0];
        assert!(found["stable"].is_null() && found["reason"].as_str().unwrap().contains(words), "{found}");
        assert!(run_on_scene(&text, "linear", &[]).stdout.contains(words));
    }
}

/// The linear analyses of the built-in PD law, and of a script in which `u` is that law's torque.
fn pd_and_script(hardware: &str, keys: &str, returned: &str) -> Vec<Value> {
    linear(&format!(
        "time = {{ step = 0.1, duration = 2 }}
        spacecraft.inertia = [10, 14, 18]
        {hardware}
        [[controller]]
        law = 'pd'
        k1 = 8
        k2 = 10
        {keys}
        [[controller]]
        law = 'script'
        source = 'fn torque(m, p) {{ let u = -8 * m.mrp - 10 * m.rate_error; {returned} }}'
        {keys}"
    ))
}

/// With wheels along x, y, z and z, one of the last two having failed, τ = −u. For CMGs at δ = 0 with a skew of 60°,
/// A has the rows (−1, 0, 1, 0)/2, (0, −1, 0, 1)/2 and (1, 1, 1, 1)√3/2.
#[test]
fn direct_commands_have_the_margins_of_the_torque_that_they_amount_to() {
    let wheels = |compensate: bool| {
        format!(
            "actuator = {{ kind = 'wheels', axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 1]], wheel_inertia = 0.05, \
             speeds = [60, -40, 80, 0], working = [true, true, true, false], compensate = {compensate} }}"
        )
    };
    let cmgs = "actuator = { kind = 'cmgs', skew = '60 deg', rotor_momentum = 5, steering = 'pseudo-inverse' }";
    let motors = "#{ wheel_torques: [-u.x, -u.y, -u.z, 7.0 * u.x] }";
    let shared = "#{ torque: 0.5 * u, wheel_torques: [-0.5 * u.x, -0.5 * u.y, -0.5 * u.z, 0.0] }";
    let gimbals = "let v = -0.2 * u; let z = v.z / sqrt(12.0); #{ gimbal_rates: [z - v.x, z - v.y, z + v.x, z + v.y] }";
    let keys = "delay = 0.2\nlow_pass = { frequency = 8 }";
    // With no torque from the law the wheels do not cancel ω×h, so that loop is the uncompensated built-in one.
    for (built_in_hardware, hardware, returned) in
        [(&*wheels(false), &*wheels(true), motors), (&wheels(true), &wheels(true), shared), (cmgs, cmgs, gimbals)]
    {
        let expected = &pd_and_script(built_in_hardware, keys, returned)[0];
        let found = &pd_and_script(hardware, keys, returned)[1];
        for (axis, key) in (0..3).flat_map(|axis| ["phase_margin_deg", "gain_margin_db"].map(|key| (axis, key))) {
            let ratio = number(&found["axes"][axis][key]) / number(&expected["axes"][axis][key]);
            assert!((ratio - 1.0).abs() < 1e-6, "{key} of {returned}: {found} is not {expected}");
        }
    }
}

#[test]
fn feedback_that_the_linear_model_lacks_is_named() {
    let wheels = "actuator = { kind = 'wheels', axes = 'pyramid', speeds = 50 }";
    let orbiting = format!("{wheels}\norbit.altitude = 5e5\nreference.kind = 'lvlh'\nunloading.kind = 'magnetorquers'");
    let cmgs = "actuator.kind = 'cmgs'";
    let gyroscopic = "u + cross(m.rate, m.momentum)";
    let null_motion = "let n = 1e-4 * m.wheel_speeds[0]; #{ torque: u, wheel_torques: [n, -n, n, -n] }";
    for (hardware, returned, words) in [
        (wheels, "u + 0.01 * m.momentum", "`m.momentum`"),
        (&orbiting, gyroscopic, "`m.momentum`"),
        (wheels, null_motion, "`m.wheel_speeds`"),
        (cmgs, "u + vector(m.gimbals[3], 0, 0)", "`m.gimbals`"),
        (cmgs, "#{ torque: u, gimbal_rates: [0.1, 0.0, 0.0, 0.0] }", "`m.gimbals`"),
        ("", "u + 0.5 * m.last_torque", "`m.last_torque`"),
        (&orbiting, "#{ torque: u, dipole: vector(0, 0, 1) }", "geomagnetic field"),
        (wheels, "if u.x > 0.0 { u } else { #{ wheel_torques: [0.0, 0.0, 0.0, 0.0] } }", "a switch"),
    ] {
        let found = &pd_and_script(hardware, "", returned)[1];
        assert!(found["stable"].is_null() && found["reason"].to_string().contains(words), "{returned}: {found}");
    }
    // At rest ω×h does not depend on h, and an ideal torque stores no momentum.
    for (hardware, returned) in [(wheels, gyroscopic), ("", "u + m.momentum")] {
        assert_eq!(pd_and_script(hardware, "", returned)[1]["stable"], true, "{returned}");
    }
}

#[test]
fn every_built_in_scene_that_settles_is_not_called_unstable() {
    for name in built_in_names() {
        let [scores, found] =
            ["run", "linear"].map(|command| run_cli(&std::env::temp_dir(), &[command, &name, "--json"]).controllers());
        for (score, found) in scores.iter().zip(&found) {
            assert!(!found["reason"].to_string().contains("extreme"), "{name}: {found}");
            let settles = score["law"] != "none" && !score["settling_time"].is_null();
            assert!(!settles || found["stable"] != false, "{name}: {found}");
        }
    }
}

/// The gain margin of a rigid PD loop is 2J/(k_D T).
#[test]
fn goals_may_ask_for_margins_and_a_batch_gives_each_runs() {
    let text =
        "time = { duration = 1, step = 0.1 }\nspacecraft.inertia = 10\ncontroller = [{ law = 'pd', k1 = 1, k2 = 20 }]
        goal = [{ gain_margin = '15 dB', phase_margin = '10 deg', delay_margin = 0.01 }]
        vary = [{ key = 'controller.pd.k2', kind = 'grid', values = [2, 20, 100, 400] }]";
    assert_eq!(run_on_scene(text, "run", &[]).exit_code, Some(0));
    for (damping, found) in [("100", "6.02 dB"), ("400", "unstable")] {
        let output = run_on_scene(text, "run", &["--set", &format!("controller.pd.k2={damping}")]);
        assert!(
            output.exit_code == Some(1)
                && output.stderr.contains(&format!("`gain_margin` (gain margin ≥ 15 dB): {found}")),
            "{output:?}"
        );
    }
    let without_goals = ["--set", "goal=[]", "--margins"];
    for more in [&[][..], &without_goals] {
        let table = run_on_scene(text, "batch", &[&["--out", "-"], more].concat()).stdout;
        assert!(table.lines().next().unwrap().ends_with(",phase_margin_deg,gain_margin_db,delay_margin,stable"));
        assert!(table.trim_end().ends_with(",,,,false"), "{table}");
        let gains: Vec<f64> = table.lines().skip(1).filter_map(|row| row.rsplit(',').nth(2)?.parse().ok()).collect();
        assert!(
            gains.len() == 3 && gains.iter().zip([40.0, 20.0, 6.0206]).all(|(a, b)| (a - b).abs() < 1e-3),
            "{table}"
        );
    }
}
