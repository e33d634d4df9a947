//! What a clip is asked to be, and how far its recording has come. [`super::video`] records it.

mod job;
mod plan;

use std::path::PathBuf;

pub use job::{Job, Progress};
pub use plan::{Format, Plan};

use crate::exchange::WriteError;
use crate::scene::Scene;

pub struct Request {
    pub scene: Scene,
    pub look: Look,
    pub path: PathBuf,
    pub format: Format,
}

/// Of a study, until the user chooses.
pub const USUAL_RUNS: u64 = 200;

/// What the window knows of how things look, and a scene does not.
#[derive(Clone, Copy)]
pub struct Look {
    pub selected: usize,
    pub light_theme: bool,
    /// Of the study, if its card is open.
    pub runs: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error("it was cancelled, and no file was changed")]
    Cancelled,
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The file has been written, with so many seconds.
    #[error(
        "an MP4 holds 4 GiB, so only the first {kept:.1} s of the clip were written; record the rest apart, or smaller"
    )]
    Full { kept: f64 },
    #[error(transparent)]
    Plan(#[from] plan::PlanError),
    #[error("{0}")]
    Other(String),
}
