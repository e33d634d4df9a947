//! `slewlab batch`

use std::collections::HashMap;
use std::f64::consts::PI;

use crate::support::*;

const SCENE: &str = "time = { duration = 1, step = 0.1 }
    spacecraft = { inertia = [10, 14, 23], attitude = { mrp = [0.1, 0.2, 0] } }
    sensors.quaternion_noise = 0.01
    controller = [{ law = 'pd' }]
    ";

struct Rows(Vec<HashMap<String, String>>);

impl Rows {
    fn of(answer: &Answer) -> Self {
        let mut reader = csv::Reader::from_reader(answer.results.as_bytes());
        let rows: Vec<_> = reader.deserialize().map(Result::unwrap).collect();
        assert!(!rows.is_empty(), "{answer:?}");
        Self(rows)
    }

    fn numbers(&self, column: &str) -> Vec<f64> {
        self.0.iter().map(|row| row[column].parse().unwrap()).collect()
    }
}

fn study(vary: &str, runs: usize) -> Rows {
    Rows::of(&ask_about(&format!("{SCENE}vary = [{vary}]"), "batch", &["--runs", &runs.to_string(), "--out", "-"]))
}

/// Kolmogorov's test that these are uniform from 0 to 1, at a level of 0.1 %.
#[track_caller]
fn assert_uniform(shares: impl IntoIterator<Item = f64>) {
    let mut shares: Vec<_> = shares.into_iter().collect();
    shares.sort_by(f64::total_cmp);
    let count = shares.len() as f64;
    assert!(
        greatest(shares.iter().enumerate().map(|(k, share)| (share - (k as f64 + 0.5) / count).abs()))
            < 1.95 / count.sqrt()
    );
}

#[test]
fn rows_are_the_same_for_any_jobs_and_any_split() {
    let rows =
        |flags: &[&str]| ask(&std::env::temp_dir(), &[&["batch", "robustness", "--out", "-"], flags].concat()).results;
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
fn drawn_inertias_are_those_of_real_bodies() {
    let rows = study("{ key = 'spacecraft.inertia', kind = 'inertia', spread = '90 %', tilt = 3 }", 1000);
    let [a, b, c, d, e, f] =
        ["11", "22", "33", "12", "13", "23"].map(|at| rows.numbers(&format!("spacecraft.inertia_{at}")));
    for k in 0..a.len() {
        let moments = Matrix::new(a[k], d[k], e[k], d[k], b[k], f[k], e[k], f[k], c[k]).symmetric_eigenvalues();
        assert!(moments.min() > 0.0 && 2.0 * moments.max() < moments.sum());
    }
    assert!(greatest(d) > 1.0);
}

#[test]
fn grids_cover_every_pair_and_the_share_that_meets_the_goals_is_counted() {
    let scene = format!(
        "{SCENE}goal = [{{ peak_torque = 1.5 }}]
        vary = [{{ key = 'controller.pd.k1', kind = 'grid', from = 1, to = 100, count = 3, log = true }},
            {{ key = 'controller.pd.k2', kind = 'grid', values = [1, 2] }}]"
    );
    let answer = ask_about(&scene, "batch", &["--out", "-"]);
    let rows = Rows::of(&answer);
    assert_eq!(rows.numbers("controller.pd.k1"), [1.0, 10.0, 100.0, 1.0, 10.0, 100.0]);
    assert_eq!(rows.numbers("controller.pd.k2"), [1.0, 1.0, 1.0, 2.0, 2.0, 2.0]);
    assert!(answer.status == Some(1) && answer.messages.contains("2 of 6 (33.3 %)"), "{answer:?}");
}

#[test]
fn a_wrong_vary_is_refused_at_its_line_before_anything_flies() {
    for (vary, words) in [
        ("key = 'controller.pd.k11', kind = 'uniform', from = 1, to = 2", "unknown key `k11`"),
        ("key = 'controller.pd.k1', kind = 'grid', from = 1, to = -1", "greater than zero"),
        ("key = 'controller.pd.kk', kind = 'normal', sigma = 1", "check its spelling"),
        ("key = 'controller.pd.k1', kind = 'grid', from = 0, to = 1, log = true", "not zero"),
        ("key = 'controller.pd.k1', kind = 'uniform', from = '1 kg', to = 2", "needs a unit"),
        ("key = 'controller.pd.k1', kind = 'attitude'", "is an attitude"),
    ] {
        ask_about(&format!("{SCENE}vary = [{{ {vary} }}]"), "batch", &["--runs", "5"])
            .assert_refused(&["scene.toml:5:", words]);
    }
}

#[test]
#[cfg(unix)]
fn an_interrupted_study_keeps_its_rows_and_says_how_to_go_on() {
    let folder = tempfile::tempdir().unwrap();
    let script = "slewlab batch flip --runs 100000000 --out rows.csv &
        until [[ $(cat rows.csv 2>/dev/null | wc -l) -gt 3 ]]; do sleep 0.05; done; kill $!; wait $!";
    let answer = shell(folder.path(), script);
    let kept = std::fs::read_to_string(folder.path().join("rows.csv")).unwrap();
    let runs = (kept.lines().count() - 1).to_string();
    assert!(answer.status == Some(130) && answer.messages.contains(&format!("--first-run {runs} ")), "{answer:?}");
    assert_eq!(kept, ask(folder.path(), &["batch", "flip", "--runs", &runs, "--out", "-"]).results);
}

#[test]
fn a_warning_that_only_the_draws_bring_is_given() {
    let scene = "spacecraft = { inertia = 10, attitude = { axis = [1, 0, 0], angle = 1 } }
        controller = [{ law = 'pd' }]
        vary = [{ key = 'spacecraft.attitude.angle', kind = 'uniform', from = 10, to = 90 }]";
    let messages = ask_about(scene, "batch", &["--runs", "1"]).messages;
    assert!(messages.contains("scene.toml:3:") && messages.contains("in radians"), "{messages}");
}
