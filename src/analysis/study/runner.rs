//! Flies a study on several threads, and hands its runs over in order.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::sync_channel;
use std::thread;

use super::{Study, Trial};
use crate::scene::{Mistake, SceneError};
use crate::sim::{History, Simulation};

/// More craft than this in one world no longer fit the processor's first cache.
const CRAFT_AT_ONCE: u64 = 24;
/// A group is kept to about this many steps of a craft, so that long runs are handed over one by one.
const GROUP_STEPS: u64 = 2_000_000;
/// How many groups a thread may be ahead.
const LEAD: usize = 8;

pub struct Flown {
    pub trial: Trial,
    pub history: History,
}

impl Study {
    /// Each history has about `rows` rows. `digest` runs on the flying threads. It ends early, with no error, once
    /// `stop` is set.
    pub fn fly<T: Send>(
        &self,
        runs: Range<u64>,
        (jobs, rows): (usize, u64),
        stop: &AtomicBool,
        digest: impl Fn(Flown) -> T + Sync,
        mut take: impl FnMut(Vec<T>),
    ) -> Result<(), SceneError> {
        let (count, craft) = (runs.end - runs.start, self.scene.setup.controllers.len() as u64);
        let size = (CRAFT_AT_ONCE / craft)
            .min(GROUP_STEPS / (craft * self.scene.timing.steps))
            .min(count / jobs as u64)
            .max(1);
        let jobs = jobs.min(count.div_ceil(size).try_into().unwrap_or(jobs));
        thread::scope(|scope| {
            let (mut queues, digest) = (Vec::new(), &digest);
            for job in 0..jobs {
                let ((sender, queue), runs) = (sync_channel(LEAD), runs.clone());
                let work = move || {
                    for first in runs.clone().step_by(size as usize).skip(job).step_by(jobs) {
                        let group = self.fly_group(first..runs.end.min(first.saturating_add(size)), rows, stop)?;
                        sender.send(group.map(|group| group.into_iter().map(digest).collect())).ok()?;
                    }
                    Some(())
                };
                thread::Builder::new().spawn_scoped(scope, work).map_err(|error| {
                    Mistake::new(format!("{jobs} threads cannot be started: {error}")).in_source("--jobs".to_owned())
                })?;
                queues.push(queue);
            }
            queues.iter().cycle().map_while(|queue| queue.recv().ok()).try_for_each(|group| group.map(&mut take))
        })
    }

    /// `None` if it is stopped.
    fn fly_group(&self, runs: Range<u64>, rows: u64, stop: &AtomicBool) -> Option<Result<Vec<Flown>, SceneError>> {
        let trials = match runs.map(|number| self.trial(number)).collect::<Result<Vec<_>, _>>() {
            Ok(trials) => trials,
            Err(error) => return Some(Err(error)),
        };
        let mut simulation =
            Simulation::of_many(trials.iter().map(|trial| (&trial.scene, trial.scene.timing.steps / rows)));
        let mut more = true;
        while more {
            more = (!stop.load(Ordering::Relaxed)).then(|| simulation.advance(256))?;
        }
        let flown = |(run, trial)| Flown { trial, history: simulation.take_history_of(run) };
        Some(Ok(trials.into_iter().enumerate().map(flown).collect()))
    }
}
