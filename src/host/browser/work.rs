//! Background work in a browser: cooperative tasks on the page's one thread, in time slices between frames. Threads
//! would need cross-origin isolation headers, which a course's web server does not send.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::io;
use std::ops::ControlFlow;
use std::pin::Pin;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, TryRecvError, TrySendError};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use wasm_bindgen::prelude::wasm_bindgen;

use super::page;
use crate::host::Instant;

/// The length of a time slice, which is shared among all queued work.
const SLICE: Duration = Duration::from_millis(8);

type Work = Pin<Box<dyn Future<Output = ()>>>;

thread_local! {
    static QUEUE: RefCell<VecDeque<Work>> = RefCell::default();
    static TURN_DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    /// Whether any work in this slice stopped because its time ran out, and not to wait for something.
    static NEEDS_MORE_TIME: Cell<bool> = const { Cell::new(false) };
}

/// The number of threads that can run at once.
pub fn core_count() -> usize {
    1
}

/// A handle to background work. In a browser there is no thread to join.
pub struct Worker;

impl Worker {
    pub fn join(self) {}
}

/// Starts `work` in the background.
pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) -> Worker {
    // The newest work goes first, since the user is waiting for it.
    QUEUE.with_borrow_mut(|queue| queue.push_front(Box::pin(async move { work().await })));
    page::ask_for_slice(true);
    Worker
}

/// Runs the queued work for one time slice. The page calls this after `ask_for_slice`.
#[wasm_bindgen(js_name = workForSlice)]
pub fn work_for_slice() {
    NEEDS_MORE_TIME.set(false);
    poll_queued_work();
    if QUEUE.with_borrow(|queue| !queue.is_empty()) {
        page::ask_for_slice(NEEDS_MORE_TIME.get());
    }
}

/// Polls each queued task once. A task is taken out of the queue while it is polled, since it may call this function
/// again to wait for another task.
fn poll_queued_work() {
    let count = QUEUE.with_borrow(VecDeque::len);
    let outer_deadline = TURN_DEADLINE.get();
    for _ in 0..count {
        let Some(mut work) = QUEUE.with_borrow_mut(VecDeque::pop_front) else { break };
        TURN_DEADLINE.set(Some(Instant::now() + SLICE / count as u32));
        if work.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending() {
            QUEUE.with_borrow_mut(|queue| queue.push_back(work));
        }
    }
    TURN_DEADLINE.set(outer_deadline);
}

/// Yields if the time slice is used up. Long work calls this every few milliseconds, so that a frame can be drawn.
pub async fn yield_if_due() {
    if TURN_DEADLINE.get().is_some_and(|end| Instant::now() >= end) {
        NEEDS_MORE_TIME.set(true);
        yield_now().await;
    }
}

/// Yields once. Work calls this while it waits for something else.
pub async fn yield_now() {
    let mut has_waited = false;
    std::future::poll_fn(|_| if std::mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending })
        .await
}

/// Waits up to `timeout` for a value, running the queued work meanwhile.
pub fn recv_timeout<T>(receiver: &Receiver<T>, timeout: Duration) -> Result<T, RecvTimeoutError> {
    let started = Instant::now();
    loop {
        match receiver.try_recv() {
            Ok(value) => return Ok(value),
            Err(TryRecvError::Disconnected) => return Err(RecvTimeoutError::Disconnected),
            Err(TryRecvError::Empty) if started.elapsed() >= timeout => return Err(RecvTimeoutError::Timeout),
            Err(TryRecvError::Empty) => poll_queued_work(),
        }
    }
}

/// Receives the next value, or `None` once the channel is closed.
pub async fn recv<T>(receiver: &Receiver<T>) -> Option<T> {
    loop {
        match receiver.try_recv() {
            Err(TryRecvError::Empty) => yield_now().await,
            result => return result.ok(),
        }
    }
}

/// Sends a value. Returns whether the receiver still exists.
pub async fn send<T>(sender: &SyncSender<T>, mut value: T) -> bool {
    loop {
        match sender.try_send(value) {
            Err(TrySendError::Full(unsent)) => value = unsent,
            outcome => return outcome.is_ok(),
        }
        yield_now().await;
    }
}

/// Calls `produce` for each index below `count`, and passes the results to `consume` in order. It stops early if
/// `produce` returns `None` or `consume` breaks.
pub async fn map_in_order<T: Send>(
    count: u64,
    _jobs: usize,
    produce: impl AsyncFn(u64) -> Option<T> + Sync,
    mut consume: impl AsyncFnMut(T) -> ControlFlow<()>,
) -> io::Result<()> {
    for index in 0..count {
        let Some(item) = produce(index).await else { break };
        if consume(item).await.is_break() {
            break;
        }
    }
    Ok(())
}
