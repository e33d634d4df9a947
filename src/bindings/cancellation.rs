//! Lets the caller cancel long work, as Python does on Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::Error;
use crate::scene::Scene;
use crate::sim::{History, Simulation};

/// The time between calls of the caller's function.
const PERIOD: Duration = Duration::from_millis(50);
/// The simulation steps between readings of the clock.
const STEPS_PER_CHECK: u64 = 64;

/// Periodically asks the caller whether to continue.
pub struct CancelCheck<'a> {
    should_continue: &'a dyn Fn() -> bool,
    last_check: Instant,
}

impl<'a> CancelCheck<'a> {
    /// `should_continue` is only ever called on this thread.
    pub fn new(should_continue: &'a dyn Fn() -> bool) -> Self {
        Self { should_continue, last_check: Instant::now() }
    }

    pub(super) fn check(&mut self) -> Result<(), Error> {
        if self.last_check.elapsed() < PERIOD {
            return Ok(());
        }
        self.last_check = Instant::now();
        if (self.should_continue)() { Ok(()) } else { Err(Error::Cancelled) }
    }

    /// Simulates a scene on this thread, recording every `stride` steps.
    pub(super) fn simulate(&mut self, scene: &Scene, stride: u64) -> Result<History, Error> {
        let mut simulation = Simulation::new(scene, stride);
        while simulation.advance(STEPS_PER_CHECK) {
            self.check()?;
        }
        Ok(simulation.take_history())
    }

    /// Runs `work` on another thread. On cancellation it calls `stop`, which must make the work end soon.
    pub(super) fn run_in_background<T: Send>(
        &mut self,
        stop: impl Fn(),
        work: impl FnOnce() -> T + Send,
    ) -> Result<T, Error> {
        let (sender, result) = mpsc::channel();
        std::thread::scope(|scope| {
            scope.spawn(move || _ = sender.send(work()));
            loop {
                match result.recv_timeout(PERIOD) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Timeout) => self.check().inspect_err(|_| stop())?,
                    Err(RecvTimeoutError::Disconnected) => return Err(Error::Cancelled),
                }
            }
        })
    }
}
