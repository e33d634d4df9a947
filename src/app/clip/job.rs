//! A background recording job and its progress.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::task::Poll;
use std::time::Duration;

use super::RecordError;
use crate::host::{Instant, Task};

/// A recording's frame counts and cancellation flag, shared between the recorder and the user interface.
#[derive(Default)]
pub struct RecordingProgress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
    first_frame: OnceLock<Instant>,
}

impl RecordingProgress {
    pub fn set_total(&self, frame_count: u64) {
        self.total.store(frame_count, Relaxed);
    }

    /// Counts one more frame as done.
    pub fn advance(&self) {
        self.first_frame.get_or_init(Instant::now);
        self.done.fetch_add(1, Relaxed);
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// The fraction of the frames that are done, from 0 to 1.
    pub fn fraction_done(&self) -> f64 {
        self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64
    }

    /// The estimated time remaining, as text for the user.
    pub fn time_left(&self) -> String {
        let done = self.done.load(Relaxed);
        let total = self.total.load(Relaxed);
        let Some(first) = self.first_frame.get().filter(|_| done > 2) else { return "starting".to_owned() };
        let seconds = first.elapsed().as_secs_f64() * total.saturating_sub(done) as f64 / (done - 1) as f64;
        if seconds < 100.0 { format!("{} s left", seconds.ceil()) } else { format!("{:.0} min left", seconds / 60.0) }
    }
}

/// A recording in progress. Dropping the job cancels it and waits for its clean-up.
pub struct RecordingJob {
    pub progress: Arc<RecordingProgress>,
    task: Task<Result<String, RecordError>>,
}

impl RecordingJob {
    pub fn start(
        record: impl AsyncFnOnce(Arc<RecordingProgress>) -> Result<String, RecordError> + Send + 'static,
    ) -> Self {
        let progress = Arc::<RecordingProgress>::default();
        Self { progress: progress.clone(), task: Task::start(async move || record(progress).await) }
    }

    /// Waits up to `timeout`. A finished job gives a summary of what was written.
    pub fn poll(&mut self, timeout: Duration) -> Poll<Result<String, RecordError>> {
        let stopped = || Err(RecordError::Other("the recorder stopped".to_owned()));
        self.task.poll(timeout).map(|outcome| outcome.unwrap_or_else(stopped))
    }
}

impl Drop for RecordingJob {
    fn drop(&mut self) {
        self.progress.cancel();
        self.task.wait();
    }
}
