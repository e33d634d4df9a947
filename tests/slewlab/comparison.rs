//! `slewlab compare`: its table against the runs that it stands for.

use std::collections::HashMap;
use std::path::Path;

use slewlab::Scene;

use crate::support::*;

const TRIALS: [&str; 7] = ["slew", "tracking", "inertia", "disturbance", "noise", "delay", "saturation"];

fn rows(path: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
fn each_figure_is_that_of_the_scene_that_is_written_for_it_whatever_the_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let compare = |more: &[&str]| {
        let words = ["compare", "retriever", "--laws", "pd,super-twisting,min-time", "--tries", "30"];
        let output = run_cli(folder.path(), &[&words, more].concat());
        assert_eq!(output.exit_code, Some(0), "{output:?}");
        output.stdout
    };
    assert_eq!(
        compare(&["--out", "laws.csv", "--out", "laws.tex", "--scenes", "runs", "-j", "3"]),
        compare(&["-j", "1"])
    );
    let latex = std::fs::read_to_string(folder.path().join("laws.tex")).unwrap();
    assert!(
        latex.starts_with("\\begin{tabular}") && latex.is_ascii() && latex.matches("\\\\\n").count() == 4,
        "{latex}"
    );
    assert!(latex.split_once("\\end{tabular}").unwrap().1.contains("marks the best"), "{latex}");
    let table = rows(&folder.path().join("laws.csv"));
    for row in &table {
        for trial in TRIALS {
            let flights = Scene::open(folder.path().join(format!("runs/{}-{trial}.toml", row["law"]))).unwrap().fly();
            let (flight, figure) = (&flights[0], |column: String| row.get(&column).map(|it| it.parse::<f64>().ok()));
            if let Some(time) = figure(format!("{trial}_time")) {
                let settled = flight.score().settling_time;
                assert!(time.zip(settled).map_or(time == settled, |(a, b)| (a - b).abs() < 1e-3), "{row:?}");
            } else {
                let errors = column(flight, "error_deg");
                let late = &errors[errors.len() / 2..];
                let rms = (late.iter().map(|error| error * error).sum::<f64>() / late.len() as f64).sqrt().max(1e-3);
                let figure = figure(format!("{trial}_error_deg")).flatten().unwrap();
                assert!((figure / rms - 1.0).abs() < 0.15, "{trial}, {rms}: {row:?}");
            }
            if trial == "slew" {
                let [own, optimum] = [0, 1].map(|index| flights[index].score().settling_time.unwrap());
                let ratio: f64 = row["slew_ratio"].parse().unwrap();
                assert!(ratio > 1.0 && (ratio * optimum / own - 1.0).abs() < 0.03, "{optimum}: {row:?}");
            }
        }
    }
    // Only an integral action rejects a constant torque.
    let wins = |law: &str| &table.iter().find(|row| row["law"] == law).unwrap()["wins"];
    assert!(wins("super-twisting").contains("disturbance") && !wins("pd").contains("disturbance"));
}

#[test]
fn every_law_of_the_whole_attitude_is_entered_with_the_scenes_scripts_and_tuning_never_makes_one_worse() {
    let folder = tempfile::tempdir().unwrap();
    let costs = |tries: &str| {
        let output = run_cli(
            folder.path(),
            &["compare", "own-law", "--set", "time.step=0.1", "--tries", tries, "--out", "laws.csv"],
        );
        assert_eq!(output.exit_code, Some(0), "{output:?}");
        let cost = |row: HashMap<String, String>| (row["law"].clone(), row["cost"].parse::<f64>().unwrap());
        rows(&folder.path().join("laws.csv")).into_iter().map(cost).collect::<HashMap<_, _>>()
    };
    let (untuned, tuned) = (costs("1"), costs("13"));
    let expected = LAWS.iter().filter(|law| !["none", "two-sphere"].contains(law));
    assert!(expected.clone().all(|law| tuned.contains_key(*law)) && tuned.len() > expected.count());
    assert!(tuned.iter().all(|(law, cost)| *cost <= untuned[law]));
    assert!(tuned.values().sum::<f64>() < 0.95 * untuned.values().sum::<f64>());
}

#[test]
fn the_trials_keep_the_users_hardware_and_quarter_its_torque_for_saturation() {
    for name in ["wheel-failure", "cmg-singularity", "limit-cycle", "flexible"] {
        let folder = tempfile::tempdir().unwrap();
        let output = run_cli(folder.path(), &["compare", name, "--laws", "pd", "--tries", "1", "--scenes", "."]);
        assert_eq!(output.exit_code, Some(0), "{name}: {output:?}");
        let open = |trial: &str| Scene::open(folder.path().join(format!("pd-{trial}.toml"))).unwrap();
        let (own, trial) = (Scene::open(name).unwrap().fly().remove(0), open("slew").fly().remove(0));
        for column in ["wheel_4", "gimbal_4", "propellant", "mode_1"] {
            assert!(own.column(column).is_some() || trial.column(column).is_none(), "{name}: {column}");
        }
        let limit = |trial: &str| {
            let text = std::fs::read_to_string(folder.path().join(format!("pd-{trial}.toml"))).unwrap();
            let actuator = text.parse::<toml_edit::DocumentMut>().unwrap()["actuator"].clone();
            let limit = actuator.get("max_torque").or(actuator.get("max_gimbal_rate")).unwrap().clone();
            limit.as_float().or(limit.as_integer().map(|it| it as f64)).unwrap()
        };
        assert!((limit("saturation") / limit("slew") - 0.25).abs() < 1e-9, "{name}");
    }
}

#[test]
fn a_comparison_that_cannot_be_made_is_refused_at_once() {
    let folder = tempfile::tempdir().unwrap();
    let compare = |words: &[&str]| run_cli(folder.path(), &[&["compare"], words].concat());
    compare(&["retriever", "--laws", "super-twistin"]).assert_refused(&["super-twisting"]);
    compare(&["retriever", "--out", "laws.pdf"]).assert_refused(&[".csv, .tex or .md"]);
    compare(&["retriever", "--tries", "10001"]).assert_refused(&["10000"]);
    compare(&["retriever", "--set", "time.step=0.001"]).assert_refused(&["lengthen `time.step`"]);
    compare(&["detumble"]).assert_refused(&["a torque about every axis"]);
}

#[test]
fn a_scene_that_switches_tuning_off_is_not_compared() {
    run_cli(&std::env::temp_dir(), &["compare", "retriever", "--set", "tune.allowed=false"])
        .assert_refused(&["tune.allowed"]);
}
