//! Background work that produces a result.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::task::Poll;
use std::time::Duration;

use super::work;

/// A handle to background work and its result. Dropping it does not stop the work.
pub struct Task<T> {
    receiver: Mutex<Receiver<T>>,
    worker: Option<work::Worker>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(work: impl AsyncFnOnce() -> T + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        // The send fails if the task has been dropped, which is harmless.
        let worker = work::spawn(async move || _ = sender.send(work().await));
        Self { receiver: Mutex::new(receiver), worker: Some(worker) }
    }

    /// Waits up to `timeout` for the result. It is `None` if the work panicked, or the result has already been taken.
    pub fn poll(&mut self, timeout: Duration) -> Poll<Option<T>> {
        match work::recv_timeout(self.receiver.get_mut().unwrap_or_else(PoisonError::into_inner), timeout) {
            Err(RecvTimeoutError::Timeout) => Poll::Pending,
            result => Poll::Ready(result.ok()),
        }
    }

    /// Blocks until the work ends, discarding its result. Use it on work that has been cancelled.
    pub fn wait(&mut self) {
        while self.poll(Duration::from_secs(1)).is_pending() {}
        self.worker.take().into_iter().for_each(work::Worker::join);
    }

    /// Awaits the result, which is `None` if the work panicked.
    pub async fn result(self) -> Option<T> {
        work::recv(&self.receiver.into_inner().unwrap_or_else(PoisonError::into_inner)).await
    }
}
