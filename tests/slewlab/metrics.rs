//! `[[metric]]`: each statistic against the same worked out from the rows, and metrics as goals.

use slewlab::Scene;

use crate::support::*;

const SCENE: &str = "
    time = { duration = 40, step = 0.02 }
    spacecraft = { inertia = [10, 14, 18], attitude = { axis = [1, 2, -1], angle = '70 deg' } }
    sensors.rate_noise = 0.002
    actuator.kind = 'wheels'
    controller = [{ law = 'pd' }]
";

fn metric(scene: &str, keys: &str) -> Option<f64> {
    // One row is kept, so the statistics cannot come from the history.
    let text = format!("{scene}metric = [{{ name = 'own', {keys} }}]");
    Scene::parse(&text).unwrap().with(&["time.output_period=40"]).unwrap().fly()[0].score().metrics[0].1
}

#[test]
fn each_statistic_is_that_of_the_rows() {
    let flight = fly(SCENE).remove(0);
    let times = column(&flight, "t");
    let norms = vectors(&flight, "w").iter().map(Vector::norm).collect();
    let columns = ["error_deg", "u_y", "wheel_2", "lyapunov"].map(|name| (name, column(&flight, name)));
    for (name, all) in columns.into_iter().chain([("w", norms)]) {
        for (window, rows) in [("", 0..2001), (", from = 5, to = '0.5 min'", 250..1501)] {
            let (values, times) = (&all[rows.clone()], &times[rows]);
            let (count, held) = (values.len() as f64, &values[..values.len() - 1]);
            let mut sorted = values.to_vec();
            sorted.sort_by(f64::total_cmp);
            let (peak, rank) = (max_of(values.iter().map(|value| value.abs())), 0.873 * (count - 1.0));
            let level = 0.6 * peak;
            let last_outside = values.iter().rposition(|value| value.abs() >= level).unwrap();
            let expected = [
                ("'min'".to_owned(), Some(sorted[0])),
                ("'max'".to_owned(), sorted.last().copied()),
                ("'peak'".to_owned(), Some(peak)),
                ("'mean'".to_owned(), Some(values.iter().sum::<f64>() / count)),
                ("'rms'".to_owned(), Some((values.iter().map(|value| value * value).sum::<f64>() / count).sqrt())),
                ("'integral'".to_owned(), Some(0.02 * held.iter().sum::<f64>())),
                ("'integral-square'".to_owned(), Some(0.02 * held.iter().map(|value| value * value).sum::<f64>())),
                (
                    format!("'time-above', above = {level}"),
                    Some(0.02 * held.iter().filter(|value| **value > level).count() as f64),
                ),
                (format!("'settles', below = {level}"), times.get(last_outside + 1).copied()),
                (
                    "'percentile', level = '87.3 %'".to_owned(),
                    Some(sorted[rank as usize] + rank.fract() * (sorted[rank as usize + 1] - sorted[rank as usize])),
                ),
            ];
            for (statistic, expected) in expected {
                let found = metric(SCENE, &format!("of = '{name}', statistic = {statistic}{window}"));
                let tolerance = if statistic.contains("percentile") { 4e-5 } else { 1e-9 };
                let agrees =
                    found.zip(expected).map_or(found == expected, |(a, b)| (a - b).abs() <= tolerance * b.abs());
                assert!(agrees, "{statistic} of {name}{window}: {found:?}, not {expected:?}");
            }
        }
    }
}

#[test]
fn a_metric_may_cover_one_mode_or_what_a_script_plots() {
    let scene = "time = { duration = 40, step = 0.1 }\nspacecraft.inertia = 10
        reference = { kind = 'modes', mode = [{ name = 'first', until.after = 12 }, { name = 'second' }, { name = 'unused' }] }
        controller = [{ law = 'script', source = 'fn torque(m, p) { plot(\"clock\", 2.0 * m.t); [0, 0, 0] }' }]\n";
    assert_eq!(metric(scene, "of = 't', statistic = 'min', mode = 'second'"), Some(12.0));
    assert_eq!(metric(scene, "of = 'clock', statistic = 'max', mode = 'first'"), Some(23.8));
    assert_eq!(metric(scene, "of = 't', mode = 'unused'"), None);
}

#[test]
fn a_limit_is_a_goal_in_a_run_in_a_study_and_in_tuning() {
    let folder = tempfile::tempdir().unwrap();
    let metrics = "metric = [{ name = 'peak rate', of = 'w', at_most = '6 deg/s' }, { name = '+late', of = 'error_deg', from = 35, at_most = 5 }]
        vary = [{ key = 'spacecraft.inertia', kind = 'inertia' }]";
    std::fs::write(folder.path().join("own.toml"), format!("{SCENE}{metrics}")).unwrap();
    let run = |words: &[&str]| run_cli(folder.path(), words);
    let output = run(&["run", "own.toml", "--json"]);
    assert!(output.exit_code == Some(1) && output.stderr.contains("peak rate ≤ 6°/s"), "{output:?}");
    assert!(output.controllers()[0]["metrics"]["peak rate"].as_f64() > Some(6f64.to_radians()));

    assert!(run(&["batch", "own.toml", "--runs", "5", "--out", "study.csv"]).stdout.contains("peak rate"));
    let text = std::fs::read_to_string(folder.path().join("study.csv")).unwrap();
    let rows: Vec<_> = text.lines().collect();
    assert!(rows[0].ends_with("knowledge_error_deg,peak rate,'+late"), "{}", rows[0]);
    let repeated = run(&["run", "own.toml", "--run", "3", "--json"]);
    assert_eq!(
        rows[4].rsplit(',').next().unwrap().parse().ok(),
        repeated.controllers()[0]["metrics"]["+late"].as_f64()
    );
    let seed = rows[4].split(',').nth(rows[0].split(',').position(|name| name == "seed").unwrap()).unwrap();
    assert!(
        repeated.stderr.contains("run 3 of") && repeated.stderr.contains(&format!("time.seed = {seed}\n")),
        "{repeated:?}"
    );

    assert_eq!(run(&["tune", "own.toml", "-o", "tuned.toml"]).exit_code, Some(0));
    let tuned = Scene::open(folder.path().join("tuned.toml")).unwrap().fly().remove(0);
    assert!(max_of(vectors(&tuned, "w").iter().map(Vector::norm)) <= 6.0001f64.to_radians());
}

#[test]
fn a_wrong_metric_is_named() {
    for (keys, words) in [
        ("of = 'pointing'", "pointing_deg"),
        ("of = 'w', at_most = '3 kg'", "`metric.own.at_most`"),
        ("of = 'w', statistic = 'settles'", "`metric.own.below` is missing"),
        ("of = 'w', mode = 'talk'", "no modes"),
        ("of = 'w', from = 5, to = 2", "before `from`"),
        ("of = 'w', statistic = 'percentile', level = 95", "100 %"),
        ("of = 'w' }, { name = 'own', of = 'h'", "taken"),
    ] {
        run_on_scene(&format!("{SCENE}metric = [{{ name = 'own', {keys} }}]"), "run", &[]).assert_refused(&[words]);
    }
}

#[test]
fn a_bare_threshold_that_was_probably_meant_in_degrees_gets_a_warning() {
    let warnings = |below: &str| {
        let scene = format!(
            "spacecraft.inertia = [10, 14, 18]\norbit.altitude = '500 km'\ncontroller = [{{ law = 'pd' }}]
            metric = [{{ name = 'slow', of = 'w', statistic = 'settles', below = {below} }}]"
        );
        run_on_scene(&scene, "run", &[]).stderr
    };
    assert!(warnings("0.5").contains("28.6°/s"));
    assert_eq!(["0.005", "'0.5 rad/s'"].map(warnings), ["", ""]);
    let of_angle = format!("{SCENE}estimator = {{}}\nmetric = [{{ name = 'own', of = 'knowledge', at_most = 3 }}]");
    assert!(run_on_scene(&of_angle, "run", &[]).stderr.contains("which makes it 172°"));
    assert!(warnings("0.005, at_most = 1, at_least = 2").contains("no run can meet both"));
}

#[test]
fn a_scripts_plot_does_not_stand_in_for_a_column_of_the_spacecraft() {
    let scene = "time = { duration = 40, step = 0.1 }\nspacecraft = { inertia = 10, rate = [0, 0, 0.5] }
        actuator = { kind = 'wheels', axes = [[0, 0, 1]], speeds = [7] }
        controller = [{ law = 'script', source = 'fn torque(m, p) { plot(\"w\", 0.0); plot(\"wheel_1\", 0.0); [0, 0, 0] }' }]\n";
    assert_eq!([metric(scene, "of = 'w'"), metric(scene, "of = 'wheel_1'")], [Some(0.5), Some(7.0)]);
}

#[test]
fn the_worst_run_is_the_one_that_is_furthest_outside_either_limit() {
    let worst = |limits: &str| {
        let text = format!(
            "time = {{ duration = 1, step = 0.1 }}\nspacecraft.inertia = 10\ncontroller = [{{ law = 'none' }}]
            metric = [{{ name = 'spin', of = 'w', {limits} }}]
            vary = [{{ key = 'spacecraft.rate', kind = 'grid', from = [0, 0, 0.1], to = [0, 0, 0.9], count = 3 }}]"
        );
        let summary = run_on_scene(&text, "batch", &[]).stdout;
        summary.lines().find(|line| line.contains("  spin")).unwrap().split_whitespace().last().unwrap().to_owned()
    };
    assert_eq!([worst("at_least = 0.6, at_most = 1"), worst("at_least = 0.2, at_most = 0.4")], ["5.73°/s", "51.6°/s"]);
}

#[test]
fn tuning_finds_a_modes_gain_from_a_run_that_never_settles() {
    let folder = tempfile::tempdir().unwrap();
    let scene = "time = { duration = 40, step = 0.1 }\nspacecraft = { inertia = 10, rate = [0, 0, 0.5] }
        reference = { kind = 'modes', mode = [{ name = 'damp', control = { law = 'pd', k1 = 1e-30, k2 = 0.1 } }] }
        controller = [{ law = 'pd' }]\ntune.keys = ['reference.mode.damp.control.k2']
        metric = [{ name = 'slow', of = 'w', statistic = 'settles', below = 0.005, at_most = 30 }]";
    std::fs::write(folder.path().join("own.toml"), scene).unwrap();
    let output = run_cli(folder.path(), &["tune", "own.toml", "-o", "tuned.toml"]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    let tuned = Scene::open(folder.path().join("tuned.toml")).unwrap().fly().remove(0);
    assert!(column(&tuned, "w_z")[300].abs() < 0.005);
}

#[test]
fn a_wheel_that_spins_backwards_is_above_a_speed_only_in_absolute_value() {
    let scene = "time = { duration = 40, step = 0.5 }\nspacecraft.inertia = 10
        actuator = { kind = 'wheels', speeds = [-7, 0, 0] }\ncontroller = [{ law = 'none' }]\n";
    let time = |absolute: bool| {
        metric(scene, &format!("of = 'wheel_1', statistic = 'time-above', above = 5, absolute = {absolute}"))
    };
    assert_eq!([time(false), time(true)], [Some(0.0), Some(40.0)]);
}
