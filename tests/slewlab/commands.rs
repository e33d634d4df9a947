//! The command line as shell scripts rely on it: commands, output and exit codes.

use std::fs;

use tempfile::tempdir;

use crate::support::*;

const COLUMNS: &str =
    "t,q_x,q_y,q_z,q_w,w_x,w_y,w_z,qe_x,qe_y,qe_z,qe_w,we_x,we_y,we_z,error_deg,pointing_deg,u_x,u_y,u_z,h_x,h_y,h_z";

fn exported_csv(scene: &str, controller: &str, options: &[&str]) -> String {
    let folder = tempdir().unwrap();
    let output = run_cli(folder.path(), &[&["run", scene, "--out", "runs/today"], options].concat());
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    fs::read_to_string(folder.path().join(format!("runs/today/{controller}.csv"))).unwrap()
}

#[test]
fn the_same_seed_gives_the_same_bytes_and_another_does_not() {
    let first = exported_csv("retriever", "rls", &[]);
    assert!(first == exported_csv("retriever", "rls", &[]));
    assert!(first != exported_csv("retriever", "rls", &["--set", "time.seed=2"]));
}

#[test]
fn adding_a_controller_never_changes_another() {
    let text = fs::read_to_string(in_project("scenes/retriever.toml")).unwrap();
    let with_extra_controller =
        text.replacen("[[controller]]", "[[controller]]\nlaw = 'pd'\nperiod = 0.3\n[[controller]]", 1);
    assert_eq!(vectors(&fly(&text)[0], "u"), vectors(&fly(&with_extra_controller)[1], "u"));
}

#[test]
fn an_export_has_the_fixed_columns_then_the_estimates_at_full_precision() {
    let csv = exported_csv("unknown-inertia", "direct", &["--set", "time.output_period=0.5"]);
    let (header, rows) = csv.split_once('\n').unwrap();
    assert!(header.starts_with(&format!("{COLUMNS},lyapunov,J11,J22,J33,J12,J13,J23,")), "{header}");
    let written: Vec<f64> = rows.lines().map(|row| row.split(',').nth(1).unwrap().parse().unwrap()).collect();
    let simulated = column(&fly_built_in("unknown-inertia", &[])[0], "q_x");
    assert_eq!(written, simulated.into_iter().step_by(25).collect::<Vec<_>>());
}

#[test]
fn quaternion_signs_are_continuous() {
    for flight in [fly_built_in("flip", &[]), fly_built_in("nadir", &[]), fly_built_in("spinning", &[])].concat() {
        for prefix in ["q", "qe"] {
            assert!(attitudes(&flight, prefix).windows(2).all(|pair| pair[0].dot(&pair[1]) > 0.9));
        }
    }
}

#[test]
fn json_has_the_scoreboard() {
    let scores = run_cli(&std::env::temp_dir(), &["run", "nadir", "--json"]).controllers();
    assert!(scores[0]["name"] == "pd" && scores[1]["law"] == "none" && scores[0]["status"] == "ok");
    for key in ["settling_time", "final_error_deg", "peak_torque", "peak_momentum", "control_effort", "path_deg"] {
        assert!(scores[0][key].as_f64().unwrap() > 0.0, "{key}");
    }
    assert_eq!(scores[1].get("settling_time"), Some(&serde_json::Value::Null));
}

#[test]
fn a_divergence_exits_1_names_the_controller_and_the_cause_and_still_exports() {
    let folder = tempdir().unwrap();
    let output =
        run_cli(folder.path(), &["run", "retriever", "--json", "--out", ".", "--set", "controller.fixed.gamma=500"]);
    assert_eq!(output.exit_code, Some(1));
    assert!(output.stderr.contains("`fixed` diverged at") && output.stderr.contains("lower the gains"), "{output:?}");
    assert!(output.controllers()[0]["status"] == "ok" && output.controllers()[1]["status"] == "diverged");
    let csv = fs::read_to_string(folder.path().join("fixed.csv")).unwrap();
    assert!(csv.lines().count() > 1 && !csv.contains("NaN") && !csv.contains("inf"));
}

#[test]
fn a_name_never_leads_out_of_the_folder() {
    let folder = tempdir().unwrap();
    let output = run_cli(folder.path(), &["run", "flip", "--out", "runs", "--set", "controller.none.name=../away"]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    assert_eq!([folder.path(), &folder.path().join("runs")].map(|at| fs::read_dir(at).unwrap().count()), [1, 1]);
}

#[cfg(all(feature = "gui", target_os = "linux"))]
#[test]
fn with_no_display_or_no_adapter_the_error_names_what_is_missing_and_what_works() {
    let folder = tempdir().unwrap();
    run_cli(folder.path(), &[]).assert_refused(&["no display", "slewlab run retriever"]);
    let report = run_cli(folder.path(), &["doctor"]).stdout;
    assert!(report.contains("MISSING: there is no display") && report.contains("through Vulkan"), "{report}");
    // This backend does not exist on Linux, and the adapter is looked for before the display is opened.
    CliOutput::of(slewlab(folder.path()).env("DISPLAY", "unused").env("WGPU_BACKEND", "dx12")).assert_refused(&[
        "no graphics adapter",
        "mesa-vulkan-drivers",
        "slewlab run retriever",
    ]);
}
