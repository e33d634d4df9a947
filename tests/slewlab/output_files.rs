//! Output is safe from interrupts, full disks and second writers, and never destroys an input.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::{TempDir, tempdir};

use crate::support::*;

const SCENE: &str = "time = { duration = 2, step = 0.1 }
spacecraft = { inertia = 10, attitude = { mrp = [0.1, 0.2, 0] } }
sensors.quaternion_noise = 0.01
controller = [{ law = 'pd', k1 = 8 }, { law = 'none' }]
goal = [{ controller = 'pd', peak_torque = 100 }]
assignment.keys = ['controller.pd.k1']
";
/// A run that writes its two files for far longer than any test lasts.
const LONG_RUN: &str = "run s.toml --set time.duration=4e6 --out .";
const LONG_BATCH: &str = "batch s.toml --runs 100000000 --jobs 1 --out rows.csv";
/// A timeout that only a failing test reaches.
const MAX_WAIT: Duration = Duration::from_secs(120);

fn folder_with_scene() -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("s.toml"), SCENE).unwrap();
    folder
}

fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap_or_default()
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < MAX_WAIT, "timed out");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A command in the background, which is killed if its test fails.
struct Background(Child);

impl Background {
    /// `dispositions` are options of `env`, so that the signals do not depend on how the tests were started.
    fn start(folder: &TempDir, dispositions: &[&str], arguments: &str) -> Self {
        let mut command = Command::new("env");
        command.arg("--default-signal").args(dispositions).arg(env!("CARGO_BIN_EXE_slewlab"));
        command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
        Self(command.spawn().unwrap())
    }

    fn signal(&self, number: i32) {
        let script = format!("kill -{number} {}", self.0.id());
        assert!(Command::new("bash").args(["-c", &script]).status().unwrap().success());
    }

    fn end_by(&mut self, signal: i32) -> ExitStatus {
        self.signal(signal);
        wait_until(|| self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

const SIGHUP: i32 = 1;
const SIGINT: i32 = 2;
const SIGTERM: i32 = 15;

fn hidden_files(folder: &TempDir) -> usize {
    names_in(folder.path()).iter().filter(|name| name.starts_with(".slewlab-")).count()
}

/// The rows of the first `runs` runs, under their header.
fn study(folder: &TempDir, runs: usize) -> String {
    run_cli(folder.path(), &["batch", "s.toml", "--runs", &runs.to_string(), "--out", "-"]).stdout
}

/// A shell goes on with its loop unless the command has died of the signal itself.
#[test]
fn an_interrupt_leaves_the_old_files_and_no_hidden_ones() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        let folder = folder_with_scene();
        fs::write(folder.path().join("pd.csv"), "yesterday's run").unwrap();
        let mut run = Background::start(&folder, &[], LONG_RUN);
        wait_until(|| hidden_files(&folder) == 2);
        assert_eq!(run.end_by(signal).signal(), Some(signal));
        assert_eq!(names_in(folder.path()), ["pd.csv", "s.toml"]);
        assert_eq!(read(&folder, "pd.csv"), "yesterday's run");
    }
}

#[test]
fn a_run_that_was_started_ignoring_a_signal_outlives_it() {
    let folder = folder_with_scene();
    let mut run = Background::start(&folder, &["--ignore-signal=HUP,INT"], LONG_RUN);
    wait_until(|| hidden_files(&folder) == 2);
    run.signal(SIGHUP);
    run.signal(SIGINT);
    assert_eq!(run.end_by(SIGTERM).signal(), Some(SIGTERM));
}

#[test]
fn a_study_under_nohup_outlives_its_terminal() {
    let folder = folder_with_scene();
    let mut batch = Background::start(&folder, &["--ignore-signal=HUP"], LONG_BATCH);
    let rows = || read(&folder, "rows.csv").lines().count();
    wait_until(|| rows() > 1);
    batch.signal(SIGHUP);
    // More rows than can have been queued when the signal came.
    let enough = rows() + 3000;
    wait_until(|| rows() > enough || batch.0.try_wait().unwrap().is_some());
    assert_eq!(batch.0.try_wait().unwrap(), None);
    assert_eq!(batch.end_by(SIGINT).code(), Some(130));
}

#[test]
fn a_second_study_is_refused_the_file_that_the_first_is_writing() {
    let folder = folder_with_scene();
    let mut first = Background::start(&folder, &[], LONG_BATCH);
    wait_until(|| read(&folder, "rows.csv").lines().count() > 1);
    let second = || run_cli(folder.path(), &["batch", "s.toml", "--runs", "1", "--out", "rows.csv"]);
    second().assert_refused(&["rows.csv", "another program is writing it"]);
    assert_eq!(first.end_by(SIGINT).code(), Some(130));
    let written = read(&folder, "rows.csv");
    assert!(written == study(&folder, written.lines().count() / 2));
    assert_eq!((second().exit_code, read(&folder, "rows.csv").lines().count()), (Some(0), 3));
}

/// A limit on the size of files stands in for a full disk.
#[test]
fn a_study_that_fills_the_disk_keeps_whole_runs_and_says_how_to_resume() {
    for destination in ["rows.csv", "- > rows.csv"] {
        let folder = folder_with_scene();
        let output =
            shell(folder.path(), &format!("ulimit -f 100; slewlab batch s.toml --runs 9000 --out {destination}"));
        let written = read(&folder, "rows.csv");
        let runs = written.lines().count() / 2;
        output.assert_refused(&["cannot write", &format!("--first-run {runs} --runs {} ", 9000 - runs)]);
        assert!(written == study(&folder, runs), "{destination}");
    }
}

#[test]
fn a_study_still_writes_to_a_pipe_or_a_device() {
    let folder = folder_with_scene();
    let output = shell(folder.path(), "slewlab batch s.toml --runs 2 --out /dev/stderr");
    assert_eq!((output.exit_code, output.stderr.lines().count()), (Some(0), 5), "{output:?}");
    assert_eq!(run_cli(folder.path(), &["batch", "s.toml", "--runs", "2", "--out", "/dev/null"]).exit_code, Some(0));
}

/// A folder with inputs for every command that writes a file.
fn folder_with_inputs() -> TempDir {
    let folder = folder_with_scene();
    let rows: String = (0..2000).map(|time| format!("{time},0,0,0,1\n")).collect();
    fs::write(folder.path().join("flight.csv"), format!("time (s),qx,qy,qz,qw\n{rows}")).unwrap();
    fs::write(folder.path().join("names.txt"), "ada\n").unwrap();
    fs::write(folder.path().join("ada-handed-in.toml"), SCENE).unwrap();
    folder
}

#[test]
fn on_a_full_disk_every_other_command_leaves_the_old_file_and_nothing_else() {
    for (blocks, command, name) in [
        (1, "run s.toml --out .", "pd.csv"),
        (1, "run s.toml --out . --format stk", "pd.a"),
        (1, "convert flight.csv out.aem", "out.aem"),
        (1, "convert flight.csv - >> out.csv", "out.csv"),
        (1, "show station >> out.toml", "out.toml"),
        (0, "linear s.toml --out .", "pd.mat"),
        (0, "tune s.toml -o out.toml", "out.toml"),
        (0, "assign s.toml names.txt --out .", "ada.toml"),
        (0, "grade s.toml ada-handed-in.toml --out grades.csv", "grades.csv"),
    ] {
        let folder = folder_with_inputs();
        fs::write(folder.path().join(name), SCENE).unwrap();
        let before = names_in(folder.path());
        let output = shell(folder.path(), &format!("ulimit -f {blocks}; slewlab {command}"));
        assert!(output.exit_code == Some(2) && output.stderr.contains("too large"), "{command}: {output:?}");
        assert_eq!((read(&folder, name).as_str(), names_in(folder.path())), (SCENE, before), "{command}");
    }
}

#[test]
fn no_output_destroys_an_input_through_standard_input_or_a_link() {
    for script in [
        "slewlab batch - --runs 1 --out s.toml < s.toml",
        "cat s.toml | slewlab batch - --runs 1 --out s.toml",
        "slewlab batch /dev/stdin --runs 1 --out s.toml < s.toml",
        "ln s.toml rows.csv; slewlab batch s.toml --runs 1 --out rows.csv",
        "ln -s s.toml rows.csv; slewlab batch s.toml --runs 1 --out rows.csv",
        "ln flight.csv rows.csv; slewlab batch flight.csv --runs 1 --out rows.csv",
        "ln -s s.toml pd.csv; slewlab run - --out . < s.toml",
        "ln -s s.toml pd.mat; slewlab linear - --out . < s.toml",
        "ln flight.csv out.csv; slewlab convert flight.csv out.csv",
        "slewlab record flight.csv --plot error -o flight.csv",
        "slewlab grade - ada-handed-in.toml --out s.toml < s.toml",
        "ln -s s.toml links.csv; slewlab assign - names.txt --out . < s.toml",
    ] {
        let folder = folder_with_inputs();
        let inputs = || ["s.toml", "flight.csv"].map(|name| read(&folder, name));
        let before = inputs();
        let output = shell(folder.path(), script);
        assert!(output.exit_code == Some(2) && output.stderr.contains("also an input"), "{script}: {output:?}");
        assert!(inputs() == before, "{script}");
    }
}

#[test]
fn a_scene_can_be_tuned_in_place() {
    for input in ["s.toml", "- < s.toml"] {
        let folder = folder_with_scene();
        let output = shell(folder.path(), &format!("slewlab tune {input} --set controller.pd.k2=7 -o s.toml"));
        assert!(output.exit_code == Some(0) && read(&folder, "s.toml").contains("k2 = 7"), "{output:?}");
    }
}
