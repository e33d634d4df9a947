//! Scene parsing: equivalent notations agree, and each error gives its line and its remedy.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use slewlab::Scene;

use crate::support::*;

/// `extra` starts on line 5, in `[spacecraft]`.
fn scene(extra: &str) -> String {
    format!("[[controller]]\nlaw = 'pd'\n[spacecraft]\ninertia = [10, 14, 18]\n{extra}\n")
}

#[test]
fn an_error_is_shown_at_its_line_with_its_cause() {
    for (extra, line, words) in [
        ("atitude = { mrp = [0, 0, 0] }", 5, &["unknown key `atitude`", "`attitude`"][..]),
        ("attitude = [0, 0, 0, 1]", 5, &["xyzw", "wxyz"]),
        ("attitude = { xyzw = [0, 0, 0, 1.1] }", 5, &["length"]),
        ("rate = [0, 0]", 5, &["3 numbers"]),
        ("rate = [0, nan, 0]", 5, &["finite"]),
        ("rate = { value = [0, 0, 1], unit = 'kg' }", 5, &["kg"]),
        ("assumed_inertia = [[1, 2, 0], [0, 1, 0], [0, 0, 1]]", 5, &["symmetric"]),
        ("relative_to = 'lvlh'", 5, &["needs an orbit"]),
        ("model = 'missing.glb'", 5, &["no such file"]),
        ("[time]\nstep = 0", 6, &["greater than zero"]),
        ("[time]\nstep = 0.1\noutput_period = 0.25", 7, &["whole number of steps"]),
        ("[time]\nstep = 1e-9", 6, &["steps", "lengthen the step"]),
        ("[pointing]\ncone = 30", 6, &["radians"]),
        ("[[controller]]\nlaw = 'pd'", 6, &["two controllers are named"]),
        ("[[controller]]\nlaw = 'slidng-mode'", 6, &["`sliding-mode`"]),
        ("[[event]]\nat = 1\nset = { 'time.step' = 1 }", 7, &["cannot change during a run"]),
        ("[[event]]\nat = 1\nset = { 'controller.pd.k1' = -1 }", 7, &["greater than zero"]),
        ("rate = [0, 0, 0", 5, &["not valid TOML"]),
    ] {
        run_on_scene(&scene(extra), "run", &[]).assert_refused(&[words, &[&format!("scene.toml:{line}:")]].concat());
    }
}

#[test]
fn an_invalid_invocation_is_refused_with_its_cause() {
    let folder = std::env::temp_dir();
    run_cli(&folder, &["run", "retreiver"]).assert_refused(&["no such file", "`retriever`"]);
    run_cli(&folder, &["run", "retriever", "--set", "controller.rsl.alpha=1"]).assert_refused(&["`rls`"]);
    run_cli(&folder, &["run", "retriever", "--set", "spacecraft.inertia=[1, -1, 1]"])
        .assert_refused(&["--set", "positive definite"]);
    run_on_scene(&format!("format = 2\n{}", scene("")), "run", &[]).assert_refused(&["newer Slewlab"]);
    run_on_scene(&scene(""), "run", &["--out", "scene.toml"]).assert_refused(&["cannot write scene.toml"]);
}

#[test]
fn a_valid_but_unlikely_value_gets_a_warning() {
    for (change, word) in [
        ("spacecraft.inertia=1,1,3", "triangle"),
        ("spacecraft.attitude={ axis = [1, 0, 0], angle = 90 }", "radians"),
        ("reference.attitude={ euler = { sequence = '321', yaw = 30 } }", "radians"),
        ("orbit.altitude=400", "metres"),
    ] {
        let output = run_on_scene(&scene(""), "run", &["--set", change]);
        assert!(output.exit_code == Some(0) && output.stderr.contains(word), "{output:?}");
    }
}

#[test]
fn every_convention_names_the_same_attitude() {
    // A third of a turn about (1, 1, 1) takes x to y, y to z and z to x.
    for attitude in [
        "xyzw = [0.5, 0.5, 0.5, 0.5]",
        "wxyz = [0.505, 0.505, 0.505, 0.505]",
        "mrp = [0.3333333333333333, 0.3333333333333333, 0.3333333333333333]",
        "axis = [1, 1, 1], angle = '120 deg'",
        "dcm = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]",
        "euler = { sequence = '321', yaw = 90, roll = 90, unit = 'deg' }",
        "euler = { sequence = '313', angles = [90, 90, 0], unit = 'deg' }",
    ] {
        let first = attitudes(&fly(&scene(&format!("attitude = {{ {attitude} }}")))[0], "q")[0];
        assert!((first * Vector::new(1.0, 2.0, 3.0) - Vector::new(3.0, 1.0, 2.0)).norm() < 1e-12, "{attitude}");
    }
}

#[test]
fn units_have_their_defined_sizes() {
    let flight = &fly("time = { duration = '0.5 orbits', step = '1 min' }
        orbit = { rate = '0.01 rpm' }
        spacecraft = { inertia = { value = 1, unit = 'slug ft^2' }, rate = { value = [0.01, 0, 0], unit = 'deg/s' } }
        controller = [{ law = 'sliding-mode' }]")[0];
    assert_eq!(column(flight, "t").pop(), Some(3000.0));
    assert!((column(flight, "J11")[0] - 1.355_817_948_331_400_4).abs() < 1e-12);
    assert!((column(flight, "w_x")[0] - 0.01f64.to_radians()).abs() < 1e-18);
}

const ODD_VALUES: [&str; 16] = [
    "0",
    "-1",
    "1e308",
    "1e-308",
    "1e-9",
    "1e9",
    "nan",
    "-inf",
    "''",
    "'1 orbit'",
    "[]",
    "[0, 0, 0]",
    "[1e200, 1, -1]",
    "{}",
    "true",
    "9223372036854775807",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_odd_value_anywhere_gives_a_finite_run_or_a_message(
        file in any::<prop::sample::Index>(),
        line in any::<prop::sample::Index>(),
        value in prop::sample::select(&ODD_VALUES[..]),
    ) {
        let mut files: Vec<_> = std::fs::read_dir(in_project("scenes")).unwrap().map(|file| file.unwrap().path()).collect();
        files.sort();
        let text = std::fs::read_to_string(file.get(&files)).unwrap();
        let lines: Vec<_> = text.lines().filter(|line| line.contains(" = ") && !line.starts_with("duration")).collect();
        let line = *line.get(&lines);
        let text = text.replacen(line, &format!("{} = {value}", line.split(" = ").next().unwrap()), 1);
        match Scene::parse(&text).and_then(|scene| scene.with(&["time.duration=4"])) {
            Ok(scene) => for flight in scene.fly() {
                let score = flight.score();
                let figures = [score.error_at_stop_deg.unwrap_or(score.final_error_deg), score.peak_torque, score.path_deg, score.peak_momentum];
                prop_assert!(figures.iter().all(|figure| figure.is_finite()), "{line} as {value}: {score:?}");
            },
            Err(error) => prop_assert!(error.to_string().len() > 20),
        }
    }
}

#[test]
fn a_model_of_another_format_is_refused_with_the_way_to_convert_it() {
    for (file, way) in [("craft.fbx", "Blender"), ("Craft.PLY", "Blender"), ("craft.step", "FreeCAD")] {
        run_cli(&std::env::temp_dir(), &["run", "flip", "--set", &format!("spacecraft.model={file}")])
            .assert_refused(&[way, ".glb"]);
    }
}

#[test]
fn paths_that_were_written_on_windows_are_followed() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("parts")).unwrap();
    let scene = r"spacecraft = { inertia = 10, model = '..\parts\craft.glb' }
        controller = [{ law = 'script', script = '..\parts\law.rhai' }]";
    let lesson = "## One\n```toml step\nscene = 'parts\\scene.toml'\n```";
    for (name, text) in [
        ("parts/law.rhai", "fn torque(m, p) { -m.mrp }"),
        ("parts/craft.glb", ""),
        ("parts/scene.toml", scene),
        ("mine.md", lesson),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let output = run_cli(folder.path(), &["check", "mine.md"]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
}
