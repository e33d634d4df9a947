//! Background work on the desktop. It runs on threads, so it never has to yield.

use std::io;
use std::ops::ControlFlow;
use std::pin::pin;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::task::{Context, Poll, Waker};
use std::thread;
use std::time::Duration;

/// The number of results that a thread may produce ahead of the consumer.
const QUEUE_CAPACITY: usize = 8;

/// The number of threads that can run at once.
pub fn core_count() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// A handle to a thread of background work.
pub struct Worker(thread::JoinHandle<()>);

impl Worker {
    /// Waits for the thread to end. A graphics driver cleans up as its thread ends, and may crash if the program exits
    /// meanwhile.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn join(self) {
        _ = self.0.join();
    }
}

/// Starts `work` in the background.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn spawn(work: impl AsyncFnOnce() + Send + 'static) -> Worker {
    Worker(thread::spawn(move || block_on(work())))
}

/// Polls a future on this thread until it completes.
pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return result;
        }
    }
}

/// Does nothing on the desktop. Long work calls this every few milliseconds, so that a browser can draw a frame.
pub async fn yield_if_due() {}

/// Yields the thread. Work calls this while it waits for something else.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub async fn yield_now() {
    thread::yield_now();
}

/// Blocks for up to `timeout` until a value arrives.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn recv_timeout<T>(receiver: &Receiver<T>, timeout: Duration) -> Result<T, RecvTimeoutError> {
    receiver.recv_timeout(timeout)
}

/// Receives the next value, or `None` once the channel is closed.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub async fn recv<T>(receiver: &Receiver<T>) -> Option<T> {
    receiver.recv().ok()
}

/// Sends a value. Returns whether the receiver still exists.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub async fn send<T>(sender: &SyncSender<T>, value: T) -> bool {
    sender.send(value).is_ok()
}

/// Calls `produce` for each index below `count`, on `jobs` threads, and passes the results to `consume` in order. It
/// stops early if `produce` returns `None` or `consume` breaks.
pub async fn map_in_order<T: Send>(
    count: u64,
    jobs: usize,
    produce: impl AsyncFn(u64) -> Option<T> + Sync,
    mut consume: impl AsyncFnMut(T) -> ControlFlow<()>,
) -> io::Result<()> {
    let jobs = jobs.min(count.try_into().unwrap_or(jobs));
    let produce = &produce;
    thread::scope(|scope| {
        let mut queues = Vec::new();
        for job in 0..jobs {
            let (sender, queue) = sync_channel(QUEUE_CAPACITY);
            let work = move || {
                (job as u64..count).step_by(jobs).try_for_each(|index| sender.send(block_on(produce(index))?).ok())
            };
            thread::Builder::new().spawn_scoped(scope, work)?;
            queues.push(queue);
        }
        _ = queues.iter().cycle().map_while(|queue| queue.recv().ok()).try_for_each(|item| block_on(consume(item)));
        Ok(())
    })
}
