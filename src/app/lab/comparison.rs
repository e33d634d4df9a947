//! The comparison of the control laws. It runs in the background, and its table stays while its runs are opened.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::Poll;
use std::time::Duration;

use super::error::require;
use super::{Lab, LabError, TableFormat};
use crate::analysis::comparison::{CompareError, Comparison, DEFAULT_COMPARISON_TRIES, Entrant};
use crate::analysis::tuning::TuningProgress;
use crate::export::comparison_table;
use crate::host::{Task, lock_ignoring_poison, work};
use crate::scene::SceneFile;

#[derive(Default)]
pub struct ComparisonState {
    pub finished: Option<FinishedComparison>,
    job: Option<ComparisonJob>,
}

pub struct FinishedComparison {
    pub table: Comparison,
    pub source: ComparedScene,
}

/// The scene whose spacecraft was compared on.
pub struct ComparedScene {
    pub title: String,
    /// It has no path if it had unsaved edits, so that it is never taken for the file on disk.
    pub file: SceneFile,
}

struct ComparisonJob {
    task: Task<Result<Option<FinishedComparison>, CompareError>>,
    progress: Arc<TuningProgress>,
    total_tries: u64,
}

impl Drop for ComparisonJob {
    fn drop(&mut self) {
        self.progress.stop.store(true, Ordering::Relaxed);
    }
}

impl ComparisonState {
    /// The fraction of the tries that has been made, while a comparison runs.
    pub fn progress(&self) -> Option<f32> {
        self.job.as_ref().map(|job| job.progress.tries.load(Ordering::Relaxed) as f32 / job.total_tries as f32)
    }

    pub fn stop(&mut self) {
        self.job = None;
    }
}

impl Lab {
    /// Whether the comparison is offered. Its tuned gains would give a lesson's answers away.
    pub fn can_use_comparison(&self) -> Result<(), LabError> {
        require(self.course.session.is_none(), "a lesson is open")?;
        require(!self.document.scene.tune.is_switched_off(), "this scene switches tuning off")
    }

    pub(super) fn start_comparison(&mut self) {
        let scene = self.document.scene.clone();
        let entrants = match Entrant::select(&scene, &[]) {
            Ok(entrants) => entrants,
            Err(reason) => return self.notify_error(format!("Not compared: {reason}")),
        };
        let path = scene.file.path.clone().filter(|_| !self.document.is_edited());
        let source = ComparedScene { title: scene.title.clone(), file: SceneFile { path, ..scene.file.clone() } };
        let total_tries = DEFAULT_COMPARISON_TRIES * entrants.len() as u64;
        let progress = Arc::<TuningProgress>::default();
        let shared = progress.clone();
        let task = Task::start(async move || {
            let table =
                Comparison::run(&scene, &entrants, (DEFAULT_COMPARISON_TRIES, work::core_count()), &shared).await?;
            Ok(table.map(|table| FinishedComparison { table, source }))
        });
        self.comparison.job = Some(ComparisonJob { task, progress, total_tries });
    }

    pub(super) fn poll_comparison(&mut self) {
        let Some(Poll::Ready(result)) = self.comparison.job.as_mut().map(|job| job.task.poll(Duration::ZERO)) else {
            return;
        };
        self.comparison.job = None;
        match result {
            Some(Ok(finished)) => {
                self.comparison.finished = finished;
                self.notify("The laws are compared. The Compare card has the table.");
            }
            Some(Err(reason)) => self.notify_error(format!("Not compared: {reason}")),
            None => self.notify_error(format!("Not compared: {}", LabError::SearchFailed)),
        }
    }

    pub(super) fn copy_comparison(&mut self, format: TableFormat) {
        let Some(finished) = &self.comparison.finished else { return };
        *lock_ignoring_poison(&self.to_copy) = Some(comparison_table::write(&finished.table, format));
        self.notify(format!("Copied the comparison as {}.", format.name()));
    }
}
