//! `slewlab batch`: Monte Carlo studies, their distributions and their summaries.

use std::collections::HashMap;
use std::f64::consts::PI;

use nalgebra::Quaternion;

use crate::sampler::assert_uniform;
use crate::support::*;

const SCENE: &str = "time = { duration = 1, step = 0.1 }
    spacecraft = { inertia = [10, 14, 23], attitude = { mrp = [0.1, 0.2, 0] } }
    sensors.quaternion_noise = 0.01
    controller = [{ law = 'pd' }]
    ";

struct Rows(Vec<HashMap<String, String>>);

impl Rows {
    fn of(output: &CliOutput) -> Self {
        let mut reader = csv::Reader::from_reader(output.stdout.as_bytes());
        let rows: Vec<_> = reader.deserialize().map(Result::unwrap).collect();
        assert!(!rows.is_empty(), "{output:?}");
        Self(rows)
    }

    fn numbers(&self, column: &str) -> Vec<f64> {
        self.0.iter().map(|row| row[column].parse().unwrap()).collect()
    }

    fn inertias(&self) -> Vec<Matrix> {
        let [a, b, c, d, e, f] =
            ["11", "22", "33", "12", "13", "23"].map(|at| self.numbers(&format!("spacecraft.inertia_{at}")));
        (0..a.len()).map(|k| Matrix::new(a[k], d[k], e[k], d[k], b[k], f[k], e[k], f[k], c[k])).collect()
    }
}

fn study(vary: &str, runs: usize) -> Rows {
    Rows::of(&run_on_scene(&format!("{SCENE}vary = [{vary}]"), "batch", &["--runs", &runs.to_string(), "--out", "-"]))
}

#[test]
fn rows_are_the_same_for_any_jobs_and_any_split() {
    let rows = |flags: &[&str]| {
        run_cli(&std::env::temp_dir(), &[&["batch", "robustness", "--out", "-"], flags].concat()).stdout
    };
    let whole = rows(&["--runs", "41", "--jobs", "1"]);
    assert_eq!(whole.lines().count(), 83);
    assert_eq!(whole, rows(&["--runs", "41", "--jobs", "7"]));
    let second = rows(&["--first-run", "30", "--runs", "11"]);
    assert_eq!(whole, rows(&["--runs", "30"]) + second.split_once('\n').unwrap().1);
}

#[test]
fn with_nothing_varied_a_run_is_the_scene_with_its_seed() {
    let rows = study("", 4);
    for (seed, effort) in rows.numbers("seed").into_iter().zip(rows.numbers("control_effort")) {
        let alone = slewlab::Scene::parse(SCENE).unwrap().with(&[format!("time.seed={seed}")]).unwrap().fly();
        assert_eq!(alone[0].score().control_effort, effort);
    }
    assert_ne!(rows.0[0]["control_effort"], rows.0[1]["control_effort"]);
}

/// A rotor at rest adds nothing, but takes a spacecraft out of the vector lanes and through the general integrator.
#[test]
fn spacecraft_in_lanes_match_single_runs_and_the_general_integrator() {
    let scene = |controllers: &[String], more: &str| {
        crate::support::fly(&format!(
            "controller = [{}]
            {more}
            time = {{ step = 0.1, duration = 30 }}
            spacecraft = {{ inertia = [[10, 1, 0], [1, 14, 2], [0, 2, 18]], rate = [0.2, -0.1, 0.3] }}
            disturbance = [{{ kind = 'sine', torque = [0.1, 0, 0.2], rate = 0.9 }}, {{ kind = 'random', torque = [0.1, 0.1, 0] }}]
            event = [{{ at = 11, kick = [1, 2, 0], set = {{ 'spacecraft.inertia' = [12, 14, 19] }} }}]",
            controllers.join(", ")
        ))
    };
    let controller = |(index, law): (usize, &&str)| {
        let kind = if index % 3 == 0 { "momentum" } else { "torque" };
        format!("{{ law = '{law}', actuator = {{ kind = '{kind}', max_torque = 3 }} }}")
    };
    let controllers: Vec<_> = crate::support::LAWS.iter().enumerate().map(controller).collect();
    let together = scene(&controllers, "");
    let general = scene(&controllers, "rotor = [{ momentum = [0, 0, 0] }]");
    for (index, together) in together.iter().enumerate() {
        let alone = scene(&controllers[index..=index], "").remove(0);
        for name in ["q_x", "q_w", "w_y", "u_z", "h_x"] {
            assert_eq!(together.column(name).unwrap(), alone.column(name).unwrap(), "{}", controllers[index]);
            assert_eq!(together.column(name), general[index].column(name), "{}", controllers[index]);
        }
    }
}

#[test]
fn draws_follow_their_distributions() {
    let rows = study(
        "{ key = 'controller.pd.k1', kind = 'uniform', from = 2, to = 6 },
        { key = 'spacecraft.rate', kind = 'normal', mean = 0.1, sigma = '1 deg/s' },
        { key = 'spacecraft.attitude', kind = 'attitude' }",
        4000,
    );
    assert_uniform(rows.numbers("controller.pd.k1").iter().map(|gain| (gain - 2.0) / 4.0));
    // Of two independent normals, exp(−r²/2) is uniform.
    let [x, y] = ["x", "y"].map(|axis| rows.numbers(&format!("spacecraft.rate_{axis}")));
    assert_uniform(x.iter().zip(y).map(|(x, y)| (-0.5 * (x - 0.1).hypot(y - 0.1).to_degrees().powi(2)).exp()));
    // A uniform rotation's angle has the distribution (θ − sin θ)/π, and it takes z to a uniform height.
    assert_uniform(
        rows.numbers("first_error_deg").iter().map(|angle| (angle.to_radians() - angle.to_radians().sin()) / PI),
    );
    let [x, y] = ["x", "y"].map(|axis| rows.numbers(&format!("spacecraft.attitude_{axis}")));
    assert_uniform(x.iter().zip(y).map(|(x, y)| x * x + y * y));
}

#[test]
fn attitudes_are_uniform_within_their_angle_of_the_scenes_own() {
    let rows = study("{ key = 'spacecraft.attitude', kind = 'attitude', within = '40 deg' }", 1000);
    let [x, y, z, w] = ["x", "y", "z", "w"].map(|part| rows.numbers(&format!("spacecraft.attitude_{part}")));
    // The scene's MRPs, as (1 − σᵀσ, 2σ).
    let own = Rotation::from_quaternion(Quaternion::new(0.95, 0.2, 0.4, 0.0));
    let turn = |k: usize| own.inverse() * Rotation::from_quaternion(Quaternion::new(w[k], x[k], y[k], z[k]));
    let (turns, within): (Vec<_>, _) = ((0..x.len()).map(|k| turn(k).scaled_axis()).collect(), 40f64.to_radians());
    assert!(max_of(turns.iter().map(Vector::norm)) <= within);
    assert_uniform(turns.iter().map(|turn| (turn.norm() - turn.norm().sin()) / (within - within.sin())));
    assert_uniform(turns.iter().map(|turn| 0.5 + 0.5 * turn.normalize().z));
}

#[test]
fn drawn_inertias_are_those_of_real_bodies() {
    let sampled = study("{ key = 'spacecraft.inertia', kind = 'inertia', spread = '90 %', tilt = 3 }", 1000).inertias();
    for moments in sampled.iter().map(Matrix::symmetric_eigenvalues) {
        assert!(moments.min() > 0.0 && 2.0 * moments.max() < moments.sum());
    }
    assert!(max_of(sampled.iter().map(|inertia| inertia.m12)) > 1.0);
}

#[test]
fn the_second_moments_of_the_mass_fill_their_spread() {
    let sampled = study("{ key = 'spacecraft.inertia', kind = 'inertia', spread = '20 %' }", 1000).inertias();
    // Half the trace of the scene's inertia, less each moment.
    for (axis, own) in [13.5, 9.5, 0.5].into_iter().enumerate() {
        let changes: Vec<_> = sampled.iter().map(|it| (0.5 * it.trace() - it[(axis, axis)]) / own - 1.0).collect();
        assert!(max_of(changes.iter().map(|change| change.abs())) <= 0.2 + 1e-12);
        assert_uniform(changes.iter().map(|change| 0.5 + change / 0.4));
    }
    assert!(sampled.iter().all(|it| (it - Matrix::from_diagonal(&it.diagonal())).norm() < 1e-12));
}

#[test]
fn a_tilt_turns_the_principal_axes_up_to_its_angle_and_keeps_the_moments() {
    let vary = "{ key = 'spacecraft.inertia', kind = 'inertia', spread = 0, tilt = '10 deg' }";
    let tilts = study(vary, 300).inertias().into_iter().map(|inertia| {
        let principal = inertia.symmetric_eigen();
        let (major, moment) = principal.eigenvalues.argmax();
        assert!((moment - 23.0).abs() < 1e-9 && (principal.eigenvalues.min() - 10.0).abs() < 1e-9);
        principal.eigenvectors[(2, major)].abs().min(1.0).acos().to_degrees()
    });
    assert!((9.0..=10.0).contains(&max_of(tilts)));
}

/// From rest, PD's peak torque is its first, k₁‖σ‖. Here that is 1, 2, … 40 N m.
#[test]
fn the_summary_has_the_percentiles_of_the_runs() {
    let scene = "time = { duration = 1, step = 0.01 }
        spacecraft = { inertia = 100, attitude = { mrp = [0.5, 0, 0] } }
        controller = [{ law = 'pd', k2 = 10 }]
        vary = [{ key = 'controller.pd.k1', kind = 'grid', from = 80, to = 2, count = 40 }]";
    let summary = run_on_scene(scene, "batch", &[]).stdout;
    let lines: Vec<_> = summary.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for line in ["pd 5 % median 95 % worst", "peak torque 2 N m 20 N m 38 N m 40 N m"] {
        assert!(lines.iter().any(|found| found == line), "{summary}");
    }
    assert!(lines.iter().any(|found| found == "settling time never never never never"), "{summary}");
}

#[test]
fn grids_cover_every_pair_and_the_fraction_that_meets_the_goals_is_counted() {
    let scene = format!(
        "{SCENE}goal = [{{ peak_torque = 1.5 }}]
        vary = [{{ key = 'controller.pd.k1', kind = 'grid', from = 1, to = 100, count = 3, log = true }},
            {{ key = 'controller.pd.k2', kind = 'grid', values = [1, 2] }}]"
    );
    let output = run_on_scene(&scene, "batch", &["--out", "-"]);
    let rows = Rows::of(&output);
    assert_eq!(rows.numbers("controller.pd.k1"), [1.0, 10.0, 100.0, 1.0, 10.0, 100.0]);
    assert_eq!(rows.numbers("controller.pd.k2"), [1.0, 1.0, 1.0, 2.0, 2.0, 2.0]);
    assert!(output.exit_code == Some(1) && output.stderr.contains("2 of 6 (33.3 %)"), "{output:?}");
}

#[test]
fn a_wrong_vary_is_refused_at_its_line_before_any_run() {
    for (vary, words) in [
        ("key = 'controller.pd.k11', kind = 'uniform', from = 1, to = 2", "unknown key `k11`"),
        ("key = 'controller.pd.k1', kind = 'grid', from = 1, to = -1", "greater than zero"),
        ("key = 'controller.pd.kk', kind = 'normal', sigma = 1", "check its spelling"),
        ("key = 'controller.pd.k1', kind = 'grid', from = 0, to = 1, log = true", "not zero"),
        ("key = 'controller.pd.k1', kind = 'uniform', from = '1 kg', to = 2", "needs a unit"),
        ("key = 'controller.pd.k1', kind = 'attitude'", "is an attitude"),
    ] {
        run_on_scene(&format!("{SCENE}vary = [{{ {vary} }}]"), "batch", &["--runs", "5"])
            .assert_refused(&["scene.toml:5:", words]);
    }
}

#[test]
#[cfg(unix)]
fn an_interrupted_study_keeps_its_rows_and_says_how_to_resume() {
    let folder = tempfile::tempdir().unwrap();
    let script = "slewlab batch flip --runs 100000000 --out rows.csv &
        until [[ $(cat rows.csv 2>/dev/null | wc -l) -gt 3 ]]; do sleep 0.05; done; kill $!; wait $!";
    let output = shell(folder.path(), script);
    let written = std::fs::read_to_string(folder.path().join("rows.csv")).unwrap();
    let runs = (written.lines().count() - 1).to_string();
    assert!(output.exit_code == Some(130) && output.stderr.contains(&format!("--first-run {runs} ")), "{output:?}");
    assert_eq!(written, run_cli(folder.path(), &["batch", "flip", "--runs", &runs, "--out", "-"]).stdout);
}

#[test]
fn a_warning_that_only_the_draws_bring_is_given() {
    let scene = "spacecraft = { inertia = 10, attitude = { axis = [1, 0, 0], angle = 1 } }
        controller = [{ law = 'pd' }]
        vary = [{ key = 'spacecraft.attitude.angle', kind = 'uniform', from = 10, to = 90 }]";
    let messages = run_on_scene(scene, "batch", &["--runs", "1"]).stderr;
    assert!(messages.contains("scene.toml:3:") && messages.contains("in radians"), "{messages}");
}
