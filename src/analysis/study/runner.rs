//! Flies a study on several threads, and hands its runs over in order.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Study, Trial};
use crate::host::work;
use crate::scene::{Mistake, SceneError};
use crate::sim::{CRAFT_AT_ONCE, History, Simulation};

/// A group is kept to about this many steps of a craft, so that long runs are handed over one by one.
const GROUP_STEPS: u64 = 2_000_000;
/// Steps between looks at whether to stop or to give way.
const BURST: u64 = 32;

pub struct Flown {
    pub trial: Trial,
    pub history: History,
}

impl Study {
    /// Each history has about `rows` rows. `digest` runs on the flying threads. It ends early, with no error, once
    /// `stop` is set.
    pub async fn fly<T: Send>(
        &self,
        runs: Range<u64>,
        (jobs, rows): (usize, u64),
        stop: &AtomicBool,
        digest: impl Fn(Flown) -> T + Sync,
        mut take: impl AsyncFnMut(Vec<T>),
    ) -> Result<(), SceneError> {
        let count = runs.end - runs.start;
        let craft = self.scene.setup.controllers.len() as u64;
        let size = (CRAFT_AT_ONCE as u64 / craft)
            .min(GROUP_STEPS / (craft * self.scene.timing.steps))
            .min(count / jobs as u64)
            .max(1);
        let make = async |group: u64| {
            let first = runs.start + group * size;
            self.fly_group(first..runs.end.min(first + size), rows, stop, &digest).await
        };
        let mut outcome = Ok(());
        let hand_over = async |group| {
            match group {
                Ok(group) => take(group).await,
                Err(error) => outcome = Err(error),
            }
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        work::in_order(count.div_ceil(size), jobs, make, hand_over).await.map_err(|error| {
            Mistake::new(format!("{jobs} threads cannot be started: {error}")).in_source("--jobs".to_owned())
        })?;
        outcome
    }

    /// `None` if it is stopped.
    async fn fly_group<T>(
        &self,
        runs: Range<u64>,
        rows: u64,
        stop: &AtomicBool,
        digest: &impl Fn(Flown) -> T,
    ) -> Option<Result<Vec<T>, SceneError>> {
        let mut trials = Vec::new();
        let mut digests = Vec::new();
        for number in runs {
            match self.trial(number) {
                Ok(trial) => trials.push(trial),
                Err(error) => return Some(Err(error)),
            }
            work::pause().await;
        }
        let mut simulation =
            Simulation::of_many(trials.iter().map(|trial| (&trial.scene, trial.scene.timing.steps / rows)));
        while (!stop.load(Ordering::Relaxed)).then(|| simulation.advance(BURST))? {
            work::pause().await;
        }
        for (run, trial) in trials.into_iter().enumerate() {
            digests.push(digest(Flown { trial, history: simulation.take_history_of(run) }));
            work::pause().await;
        }
        Some(Ok(digests))
    }
}
