//! A request for a video clip, and the progress of its recording. [`super::video`] does the recording.

mod job;
mod plan;

use std::path::PathBuf;

pub use job::{RecordingJob, RecordingProgress};
pub use plan::{ClipFormat, ClipPlan, ClipSubject};

use crate::export::WriteError;

/// What to record, and where to write it.
pub struct ClipRequest {
    pub subject: ClipSubject,
    pub display: DisplaySettings,
    pub path: PathBuf,
    pub format: ClipFormat,
}

/// The default number of runs in a Monte Carlo study.
pub const DEFAULT_STUDY_RUNS: u64 = 200;

/// Display settings that belong to the window rather than to the scene.
#[derive(Clone, Copy)]
pub struct DisplaySettings {
    /// The index of the selected controller.
    pub selected: usize,
    pub light_theme: bool,
    /// The number of Monte Carlo runs, used if the study card is open.
    pub runs: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error("it was cancelled, and no file was changed")]
    Cancelled,
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("the voice {} cannot be used: {reason}", path.display())]
    Voice { path: PathBuf, reason: Box<dyn std::error::Error + Send + Sync> },
    #[error(transparent)]
    Plan(#[from] plan::PlanError),
    #[error("{0}")]
    Other(String),
}
