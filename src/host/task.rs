//! Work in the background that has an answer.

use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::task::Poll;
use std::time::Duration;

use super::work;

/// Dropping it does not stop the work.
pub struct Task<T> {
    answer: Mutex<Receiver<T>>,
    worker: Option<work::Worker>,
}

impl<T: Send + 'static> Task<T> {
    pub fn start(work: impl AsyncFnOnce() -> T + Send + 'static) -> Self {
        let (sender, answer) = channel();
        // Nobody listens to work that has been given up.
        let worker = work::spawn(async move || _ = sender.send(work().await));
        Self { answer: Mutex::new(answer), worker: Some(worker) }
    }

    /// It is ready with `None` if the work panicked, or its answer has been taken.
    pub fn poll(&mut self, patience: Duration) -> Poll<Option<T>> {
        match work::receive(self.answer.get_mut().unwrap_or_else(PoisonError::into_inner), patience) {
            Err(RecvTimeoutError::Timeout) => Poll::Pending,
            answer => Poll::Ready(answer.ok()),
        }
    }

    /// For work that has been told to stop.
    pub fn wait(&mut self) {
        while self.poll(Duration::from_secs(1)).is_pending() {}
        self.worker.take().into_iter().for_each(work::Worker::join);
    }

    pub async fn answer(self) -> Option<T> {
        work::next(&self.answer.into_inner().unwrap_or_else(PoisonError::into_inner)).await
    }
}
