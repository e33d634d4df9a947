//! Helpers that simulate scenes, run the command line, and read the results.

use std::path::{Path, PathBuf};
use std::process::Command;

use nalgebra::{Matrix3, Quaternion, UnitQuaternion, Vector3};
use serde_json::Value;
use slewlab::{Flight, Scene};

pub type Vector = Vector3<f64>;
pub type Matrix = Matrix3<f64>;
pub type Rotation = UnitQuaternion<f64>;

pub const LAWS: [&str; 27] = [
    "none",
    "quaternion-feedback",
    "sliding-mode",
    "direct-adaptive",
    "indirect-adaptive",
    "pd",
    "velocity-free",
    "dynamic-inversion",
    "adaptive-type1",
    "adaptive-type2",
    "bounded-tracking",
    "bounded-adaptive",
    "model-reference",
    "mrac",
    "two-sphere",
    "pid",
    "lqr",
    "min-time",
    "geometric",
    "mrp-feedback",
    "hybrid",
    "composite-adaptive",
    "immersion-invariance",
    "disturbance-observer",
    "super-twisting",
    "prescribed-performance",
    "constrained-geometric",
];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Parses and simulates a scene, and returns the results of each controller.
pub fn fly(text: &str) -> Vec<Flight> {
    Scene::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}")).fly()
}

pub fn fly_built_in(name: &str, changes: &[&str]) -> Vec<Flight> {
    Scene::open(name).unwrap().with(changes).unwrap().fly()
}

pub fn column(flight: &Flight, name: &str) -> Vec<f64> {
    flight.column(name).unwrap_or_else(|| panic!("{} has no column {name}", flight.score().name))
}

pub fn vectors(flight: &Flight, prefix: &str) -> Vec<Vector> {
    let [x, y, z] = ["x", "y", "z"].map(|axis| column(flight, &format!("{prefix}_{axis}")));
    (0..x.len()).map(|row| Vector::new(x[row], y[row], z[row])).collect()
}

pub fn attitudes(flight: &Flight, prefix: &str) -> Vec<Rotation> {
    let parts = vectors(flight, prefix).into_iter().zip(column(flight, &format!("{prefix}_w")));
    parts.map(|(vector, scalar)| Rotation::new_unchecked(Quaternion::from_parts(scalar, vector))).collect()
}

/// The inertia matrix at each row. `suffix` is "" for the estimates, and "_true" for the truth.
pub fn inertias(flight: &Flight, suffix: &str) -> Vec<Matrix> {
    let [a, b, c, d, e, f] = ["11", "22", "33", "12", "13", "23"].map(|at| column(flight, &format!("J{at}{suffix}")));
    (0..a.len()).map(|k| Matrix::new(a[k], d[k], e[k], d[k], b[k], f[k], e[k], f[k], c[k])).collect()
}

/// The angle between two attitudes, in radians. Unlike an arccosine, it is accurate for small angles.
pub fn angle_between(a: &Rotation, b: &Rotation) -> f64 {
    let turn = a.inverse() * b;
    2.0 * turn.imag().norm().atan2(turn.w.abs())
}

/// The maximum, or NaN if any value is NaN, so that a comparison with the result cannot hide one.
pub fn max_of(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(|a, b| if a > b || a.is_nan() { a } else { b }).expect("there are no values")
}

pub fn last_quarter<T>(rows: &[T]) -> &[T] {
    &rows[rows.len() * 3 / 4..]
}

pub fn slewlab(folder: &Path) -> Command {
    with_no_display(Command::new(env!("CARGO_BIN_EXE_slewlab")), folder)
}

fn with_no_display(mut command: Command, folder: &Path) -> Command {
    command.current_dir(folder).env("SLEWLAB_CONFIG_DIR", folder.join("settings"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command
}

/// The exit code and the output of a finished command.
#[derive(Debug)]
pub struct CliOutput {
    pub exit_code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl CliOutput {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?} cannot be run: {error}"));
        let [stdout, stderr] = [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into());
        Self { exit_code: output.status.code(), stdout, stderr }
    }

    /// The `controllers` array of the JSON on standard output.
    pub fn controllers(&self) -> Vec<Value> {
        let whole: Value = serde_json::from_str(&self.stdout).unwrap_or_else(|_| panic!("{self:?}"));
        whole["controllers"].as_array().unwrap().clone()
    }

    /// Asserts exit code 2, no standard output, and an error message that contains each of `words`.
    #[track_caller]
    pub fn assert_refused(&self, words: &[&str]) {
        let message = self.stderr.split_whitespace().filter(|word| *word != "│").collect::<Vec<_>>().join(" ");
        assert_eq!(self.exit_code, Some(2), "{message}");
        assert!(words.iter().all(|word| message.contains(word)), "expected {words:?} in: {message}");
        assert_eq!(self.stdout, "");
    }
}

/// Runs `slewlab` in `folder`, with no display.
pub fn run_cli(folder: &Path, arguments: &[&str]) -> CliOutput {
    CliOutput::of(slewlab(folder).args(arguments))
}

/// Runs a command on a scene that is saved as `scene.toml`.
pub fn run_on_scene(text: &str, command: &str, options: &[&str]) -> CliOutput {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    CliOutput::of(slewlab(folder.path()).args([command, "scene.toml"]).args(options))
}

pub fn built_in_names() -> Vec<String> {
    let list = run_cli(&std::env::temp_dir(), &["list"]).stdout;
    list.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

/// Runs a script from the manual, with the program on its path.
#[cfg(unix)]
pub fn shell(folder: &Path, script: &str) -> CliOutput {
    let home = Path::new(env!("CARGO_BIN_EXE_slewlab")).parent().unwrap().display();
    let path = format!("{home}:{}", std::env::var("PATH").unwrap());
    CliOutput::of(with_no_display(Command::new("bash"), folder).args(["-c", script]).env("PATH", path))
}
