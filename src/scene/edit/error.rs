//! Why an edit cannot be made.

use std::path::PathBuf;

use crate::attitude_files::FileError;
use crate::control::script::ScriptDiagnostic;
use crate::scene::{Baseline, Diagnostic, SceneError};
use crate::text::TextError;

#[derive(Debug, thiserror::Error)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub enum EditError {
    #[error("write it as key=value, such as time.duration=60")]
    NoValue,
    #[error("`{0}` is not a scene key; write one like `time.duration`")]
    NotAKey(String),
    #[error("there is no {list} `{wanted}`: the scene has {}", listed(known))]
    NoSuchEntry { list: String, wanted: String, known: Vec<String> },
    #[error("`{0}` goes inside a value that is not a table")]
    InsideAValue(String),
    #[error("`{0}` is not a list of tables")]
    NotAList(String),
    #[error("there is no such controller")]
    NoController,
    #[error("a scene keeps at most {} baselines, so remove one from the scoreboard first", Baseline::MAX_COUNT)]
    TooManyBaselines,
    #[error("the spacecraft has no mass")]
    NoMass,
    #[error("a target needs an orbit")]
    NoOrbit,
    #[error("the event's `set` is not a table")]
    EventWithoutTable,
    #[error("an event cannot remove the {0}: give it another value, or change it from the start")]
    RemovalInEvent(&'static str),
    #[error("a mode's kind of reference can be switched only from the start")]
    ModeKindInEvent,
    #[error("the name \"{0}\" is taken")]
    NameTaken(String),
    #[error("the kick has no impulse")]
    KickWithoutImpulse,
    #[error("the load has no position")]
    LoadWithoutPosition,
    #[error("{} {cause}", path.display())]
    Unreadable { path: PathBuf, cause: TextError },
    #[error("{0}")]
    Script(ScriptDiagnostic),
    #[error("{}", .0.message)]
    AttitudeFile(FileError),
    /// The edited scene cannot be read.
    #[error("{}", .0.message)]
    Diagnostic(Box<Diagnostic>),
    #[error("{}", .0.explanation())]
    Scene(#[from] SceneError),
}

fn listed(names: &[String]) -> String {
    if names.is_empty() { "none".to_owned() } else { format!("`{}`", names.join("`, `")) }
}
