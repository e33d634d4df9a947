//! Simulates a study on several threads, and delivers its runs in order.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::AtomicBool;

use super::{Study, Trial};
use crate::host::work;
use crate::scene::{Diagnostic, SceneError};
use crate::sim::{History, MAX_SPACECRAFT_PER_SIMULATION, Simulation};

/// The approximate limit on a group's integration steps, summed over its runs and controllers, so that long runs are
/// delivered one by one.
const MAX_GROUP_STEPS: u64 = 2_000_000;

/// One run of a study, with its simulated history.
pub struct CompletedRun {
    pub trial: Trial,
    pub history: History,
}

impl Study {
    /// Simulates `runs` on `jobs` threads, each with a history of about `rows` samples. `summarise` reduces each run on
    /// its worker thread, and `consume` receives the results in order. It returns early, with no error, once `stop` is
    /// set.
    pub async fn simulate<T: Send>(
        &self,
        runs: Range<u64>,
        (jobs, rows): (usize, u64),
        stop: &AtomicBool,
        summarise: impl Fn(CompletedRun) -> T + Sync,
        mut consume: impl AsyncFnMut(Vec<T>),
    ) -> Result<(), SceneError> {
        let count = runs.end - runs.start;
        let spacecraft = self.scene.setup.controllers.len() as u64;
        let size = (MAX_SPACECRAFT_PER_SIMULATION as u64 / spacecraft)
            .min(MAX_GROUP_STEPS / (spacecraft * self.scene.timing.steps))
            .min(count / jobs as u64)
            .max(1);
        let make = async |group: u64| {
            let first = runs.start + group * size;
            self.simulate_group(first..runs.end.min(first + size), rows, stop, &summarise).await
        };
        let mut outcome = Ok(());
        let deliver = async |group| {
            match group {
                Ok(group) => consume(group).await,
                Err(error) => outcome = Err(error),
            }
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        work::map_in_order(count.div_ceil(size), jobs, make, deliver).await.map_err(|error| {
            Diagnostic::new(format!("{jobs} threads cannot be started: {error}")).in_source("--jobs".to_owned())
        })?;
        outcome
    }

    /// Simulates a group of runs together. Returns `None` if it is cancelled.
    async fn simulate_group<T>(
        &self,
        runs: Range<u64>,
        rows: u64,
        stop: &AtomicBool,
        summarise: &impl Fn(CompletedRun) -> T,
    ) -> Option<Result<Vec<T>, SceneError>> {
        let mut trials = Vec::new();
        let mut summaries = Vec::new();
        for number in runs {
            match self.trial(number) {
                Ok(trial) => trials.push(trial),
                Err(error) => return Some(Err(error)),
            }
            work::yield_if_due().await;
        }
        let mut simulation =
            Simulation::of_scenes(trials.iter().map(|trial| (&trial.scene, trial.scene.timing.steps / rows)));
        simulation.finish(stop).await?;
        for (run, trial) in trials.into_iter().enumerate() {
            summaries.push(summarise(CompletedRun { trial, history: simulation.take_history_of(run) }));
            work::yield_if_due().await;
        }
        Some(Ok(summaries))
    }
}
