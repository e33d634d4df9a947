//! A recording on a thread of its own, and how far it has come.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::Instant;

use super::{RecordError, Request, record};

#[derive(Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
    first_frame: OnceLock<Instant>,
}

impl Progress {
    pub(super) fn expect(&self, frames: u64) {
        self.total.store(frames, Relaxed);
    }

    pub(super) fn advance(&self) {
        self.first_frame.get_or_init(Instant::now);
        self.done.fetch_add(1, Relaxed);
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// From 0 to 1.
    pub fn share(&self) -> f64 {
        self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64
    }

    pub fn time_left(&self) -> String {
        let (done, total) = (self.done.load(Relaxed), self.total.load(Relaxed));
        let Some(first) = self.first_frame.get().filter(|_| done > 2) else { return "starting".to_owned() };
        let seconds = first.elapsed().as_secs_f64() * total.saturating_sub(done) as f64 / (done - 1) as f64;
        if seconds < 100.0 { format!("{} s left", seconds.ceil()) } else { format!("{:.0} min left", seconds / 60.0) }
    }
}

/// Dropping it cancels it, and waits for it to clear up.
pub struct Job {
    pub progress: Arc<Progress>,
    thread: Option<JoinHandle<Result<String, RecordError>>>,
}

impl Job {
    pub fn start(request: Request) -> Self {
        let progress = Arc::<Progress>::default();
        Self { progress: progress.clone(), thread: Some(std::thread::spawn(move || record(request, &progress))) }
    }

    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Waits for the end.
    pub fn outcome(mut self) -> Result<String, RecordError> {
        let outcome = self.thread.take().and_then(|thread| thread.join().ok());
        outcome.unwrap_or_else(|| Err(RecordError::Other("the recorder stopped".to_owned())))
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.cancel();
        if let Some(thread) = self.thread.take() {
            // Nobody is left to tell how it ended.
            let _ = thread.join();
        }
    }
}
