//! Flying scenes, running commands, and reading what they give.

use std::path::{Path, PathBuf};
use std::process::Command;

use nalgebra::{Matrix3, Quaternion, UnitQuaternion, Vector3};
use serde_json::Value;
use slewlab::{Flight, Scene};

pub type Vector = Vector3<f64>;
pub type Matrix = Matrix3<f64>;
pub type Rotation = UnitQuaternion<f64>;

pub const LAWS: [&str; 19] = [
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
];

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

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

/// `suffix` is "" for the estimates, and "_true" for the truth.
pub fn inertias(flight: &Flight, suffix: &str) -> Vec<Matrix> {
    let [a, b, c, d, e, f] = ["11", "22", "33", "12", "13", "23"].map(|at| column(flight, &format!("J{at}{suffix}")));
    (0..a.len()).map(|k| Matrix::new(a[k], d[k], e[k], d[k], b[k], f[k], e[k], f[k], c[k])).collect()
}

/// Good to rounding for small angles, which an arccosine is not.
pub fn angle_between(a: &Rotation, b: &Rotation) -> f64 {
    let turn = a.inverse() * b;
    2.0 * turn.imag().norm().atan2(turn.w.abs())
}

/// NaN wins, so that no comparison with the result can pass over one.
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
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

#[derive(Debug)]
pub struct Answer {
    pub status: Option<i32>,
    pub results: String,
    pub messages: String,
}

impl Answer {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?} cannot be run: {error}"));
        let [results, messages] = [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into());
        Self { status: output.status.code(), results, messages }
    }

    pub fn controllers(&self) -> Vec<Value> {
        let whole: Value = serde_json::from_str(&self.results).unwrap_or_else(|_| panic!("{self:?}"));
        whole["controllers"].as_array().unwrap().clone()
    }

    #[track_caller]
    pub fn assert_refused(&self, words: &[&str]) {
        let said = self.messages.split_whitespace().filter(|word| *word != "│").collect::<Vec<_>>().join(" ");
        assert_eq!(self.status, Some(2), "{said}");
        assert!(words.iter().all(|word| said.contains(word)), "expected {words:?} in: {said}");
        assert_eq!(self.results, "");
    }
}

pub fn ask(folder: &Path, arguments: &[&str]) -> Answer {
    Answer::of(slewlab(folder).args(arguments))
}

/// Runs a command on a scene that is saved as `scene.toml`.
pub fn ask_about(text: &str, command: &str, options: &[&str]) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    Answer::of(slewlab(folder.path()).args([command, "scene.toml"]).args(options))
}

pub fn built_in_names() -> Vec<String> {
    let list = ask(&std::env::temp_dir(), &["list"]).results;
    list.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

/// Runs a script from the manual, with the program on its path.
#[cfg(unix)]
pub fn shell(folder: &Path, script: &str) -> Answer {
    let home = Path::new(env!("CARGO_BIN_EXE_slewlab")).parent().unwrap().display();
    let path = format!("{home}:{}", std::env::var("PATH").unwrap());
    Answer::of(with_no_display(Command::new("bash"), folder).args(["-c", script]).env("PATH", path))
}
