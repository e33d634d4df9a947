//! `slewlab tune`: the search for gains that meet a scene's goals.

use tempfile::TempDir;

use crate::support::*;

const SCENE: &str = r#"# Written by hand.
[time]
duration = 60
step = 0.1

[spacecraft]
inertia = [10, 14, 18]
attitude = { axis = [1, 2, 2], angle = "60 deg" }

[[controller]]
law = "pd"
k1 = "0.002 ft lbf"  # Far too soft.
k2 = 5000
delay = 0.2

[[controller]]
law = "quaternion-feedback"

[[goal]]
controller = "pd"
settling_time = "14 s"
peak_torque = 4
phase_margin = "50 deg"

[[vary]]
key = "spacecraft.inertia"
kind = "inertia"
spread = 0.3
"#;

fn tune(text: &str, options: &[&str]) -> (CliOutput, String, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.toml"), text).unwrap();
    let output = run_cli(folder.path(), &[&["tune", "a.toml", "-o", "b.toml"], options].concat());
    (output, std::fs::read_to_string(folder.path().join("b.toml")).unwrap_or_default(), folder)
}

#[test]
fn tuning_meets_goals_from_far_off_and_changes_only_the_gains_in_their_own_units() {
    assert_eq!(run_on_scene(SCENE, "run", &[]).exit_code, Some(1));
    for seed in ["1", "2", "3", "4"] {
        let (output, tuned, _) = tune(SCENE, &["--seed", seed]);
        assert_eq!((output.exit_code, run_on_scene(&tuned, "run", &[]).exit_code), (Some(0), Some(0)), "{output:?}");
        let changed: Vec<_> =
            tuned.lines().zip(SCENE.lines()).filter(|(new, old)| new != old).map(|(new, _)| new).collect();
        assert!(
            matches!(changed[..], [k1, k2] if k1.ends_with(" ft lbf\"  # Far too soft.") && k2.starts_with("k2 = ")),
            "{tuned}"
        );
        assert_eq!(tune(&tuned, &[]).1, tuned);
    }
}

#[test]
fn the_result_depends_on_the_seed_and_not_on_the_cores() {
    let [one, three, other] =
        [["1", "1"], ["3", "1"], ["1", "2"]].map(|[jobs, seed]| tune(SCENE, &["--jobs", jobs, "--seed", seed]).1);
    assert!(one == three && one != other);
}

#[test]
fn tuned_over_a_study_every_run_meets_the_goals() {
    let (output, _, folder) = tune(SCENE, &["--runs", "12"]);
    assert_eq!(
        (output.exit_code, run_cli(folder.path(), &["batch", "b.toml", "--runs", "12"]).exit_code),
        (Some(0), Some(0)),
        "{output:?}"
    );
}

/// With 4 N m no spacecraft of 10 kg m² or more turns 57° and stops within 3° in 2 s.
#[test]
fn tuning_reports_goals_that_cannot_be_met_and_writes_its_best() {
    let (output, tuned, _) = tune(&SCENE.replace("\"14 s\"", "\"2 s\""), &["--tries", "200"]);
    assert!(
        output.exit_code == Some(1) && output.stdout.contains("`settling_time` (settling time ≤ 2 s)"),
        "{output:?}"
    );
    assert!(fly(&tuned)[0].score().settling_time.unwrap() < 20.0);
}

#[test]
fn tuning_handles_each_kind_of_law_a_scripts_params_and_keys_that_are_named() {
    let scene = |law: &str| {
        let (start, end) = (SCENE.find("law = \"pd\"").unwrap(), SCENE.find("delay").unwrap());
        format!("{}name = 'pd'\n{law}\n{}", &SCENE[..start], &SCENE[end..])
    };
    for law in [
        "law = 'pid'\nkp = 900\nki = 500\nkd = 0.01",
        "law = 'lqr'\nq_angle = 1e-5\nq_rate = 1e6",
        "law = 'adaptive-type1'\nk1 = 0.01\nk2 = 0.01",
        "law = 'script'\nparams = { a = 0.01, b = 900 }\nsource = 'fn torque(m, p) { -p.a * m.mrp - p.b * m.rate_error }'",
    ] {
        let (output, tuned, _) = tune(&scene(law), &[]);
        assert!(output.exit_code == Some(0) && fly(&tuned)[0].score().goals_met, "{law}: {output:?}");
    }
    let filtered = scene("law = 'pd'\nk1 = 10\nk2 = 10\nlow_pass.frequency = 0.1")
        + "[tune]\nkeys = ['controller.pd.low_pass.frequency']";
    let (output, tuned, _) = tune(&filtered, &[]);
    assert!(
        output.exit_code == Some(0) && tuned.contains("k1 = 10\nk2 = 10\n") && !tuned.contains("frequency = 0.1\n"),
        "{output:?}"
    );
}

#[test]
fn tuning_refuses_a_scene_that_switches_it_off_or_asks_for_nothing() {
    for (options, words) in [
        (["--set", "tune.allowed=false"], "switches tuning off"),
        (["--set", "goal=[]"], "has no goal"),
        (["--controller", "quaternion-feedback"], "has no goal"),
        (["--controller", "other"], "there is no controller"),
    ] {
        let (output, written, _) = tune(SCENE, &options);
        output.assert_refused(&[words]);
        assert_eq!(written, "");
    }
}
