//! The Tune button's gain search. It runs in the background, and its result is applied as one edit.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::Poll;
use std::time::Duration;

use super::{Lab, LabError};
use crate::analysis::guarantees::GainDesign;
use crate::analysis::tuning::{self, DEFAULT_TRIES, SearchOptions, Tuner, TuningProgress, TuningResult};
use crate::attitude::Matrix;
use crate::host::{Task, work};
use crate::quantity::Unit;
use crate::scene::Value;

/// The options of the gain search, and the search in progress, if any.
#[derive(Default)]
pub struct Tuning {
    /// How many Monte Carlo runs must also meet the goals.
    pub draws: u64,
    pub(super) search: Option<TuningJob>,
}

pub struct TuningJob {
    task: Task<Result<Option<TuningResult>, LabError>>,
    progress: Arc<TuningProgress>,
}

impl Drop for TuningJob {
    fn drop(&mut self) {
        self.progress.stop.store(true, Ordering::Relaxed);
    }
}

impl Tuning {
    /// How many sets of gains have been tried, while a search goes on.
    pub fn tries(&self) -> Option<u64> {
        self.search.as_ref().map(|search| search.progress.tries.load(Ordering::Relaxed))
    }

    /// Stops the search, keeping the best gains so far.
    pub fn stop(&self) {
        self.search.iter().for_each(|search| search.progress.stop.store(true, Ordering::Relaxed));
    }
}

impl Lab {
    /// Whether the selected controller can be tuned, and if not, why.
    pub fn can_tune(&self) -> Result<(), LabError> {
        let scene = &self.document.scene;
        if self.course.session.is_some() && self.document.as_opened.tune.is_allowed != Some(true) {
            return Err(LabError::TuningDisabledInLesson);
        }
        tuning::tunable_gains(scene, self.selected_in(&scene.setup))?;
        Ok(())
    }

    /// Starts a search for gains of the selected controller that meet its goals.
    pub fn tune(&mut self) {
        if let Err(reason) = self.can_tune().and_then(|()| self.document.check_no_draft()) {
            return self.notify_error(format!("Not tuned: {reason}"));
        }
        let scene = self.document.scene.clone();
        let progress = Arc::<TuningProgress>::default();
        let draws = if scene.varied.is_empty() { 0 } else { self.tuning.draws };
        let options = SearchOptions { tries: DEFAULT_TRIES, draws, seed: 1, jobs: work::core_count() };
        let controller = self.selected_in(&scene.setup);
        let shared = progress.clone();
        let task = Task::start(async move || Ok(Tuner::new(&scene, controller, options, &shared).await?.run().await));
        self.tuning.search = Some(TuningJob { task, progress });
    }

    pub(super) fn poll_tuning(&mut self) {
        let Some(Poll::Ready(answer)) = self.tuning.search.as_mut().map(|search| search.task.poll(Duration::ZERO))
        else {
            return;
        };
        self.tuning.search = None;
        match answer.unwrap_or(Err(LabError::SearchFailed)) {
            Ok(Some(tuned)) => self.apply_gains(&tuned),
            Ok(None) => {}
            Err(reason) => self.notify_error(format!("Not tuned: {reason}")),
        }
    }

    /// Sets the selected controller's lowest gains whose guaranteed error bound is within `angle`, rad.
    pub(super) fn find_guaranteed_gains(&mut self, angle: f64) {
        let scene = self.document.scene.clone();
        let design = match GainDesign::find(&scene, self.selected_in(&scene.setup), angle) {
            Ok(design) => design,
            Err(reason) => {
                return self.notify_error(format!("{} cannot be guaranteed: {reason}.", Unit::ANGLE.show(angle)));
            }
        };
        let table = self.selected_controller().table();
        for (key, size) in design.changes() {
            let setup = self.edited_setup();
            let Some(setting) = setup.setting(&table.entry(key)) else { continue };
            let value = match setting.value {
                Value::Symmetric(_) => Value::Symmetric(Matrix::from_diagonal_element(size)),
                _ => Value::Number(size),
            };
            self.set(setting, &value, self.edit_time(&setting.key()));
        }
    }

    fn apply_gains(&mut self, tuned: &TuningResult) {
        self.in_gesture = false;
        let is_written = self.edit(|editor, _| tuned.write(editor));
        let changes: Vec<_> = tuned.changes.iter().map(|change| change.description.as_str()).collect();
        match &tuned.shortfall {
            _ if !is_written => {}
            None if changes.is_empty() => self.notify("The goals are met already."),
            None => self.notify(format!("The goals are met: {}.", changes.join(", "))),
            Some(shortfall) => {
                self.notify_error(format!("With the best of {} tries, {}.", tuned.tries, shortfall.describe()))
            }
        }
    }
}
