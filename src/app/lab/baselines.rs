//! The runs of the scene's baselines. Each is simulated once, in the background.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Lab, SceneRuns};
use crate::app::results::SceneResults;
use crate::scene::{Baseline, Scene, SceneError};

#[derive(Default)]
pub struct BaselineRuns {
    /// The scene that `runs` was last matched with.
    scene: Option<Arc<Scene>>,
    runs: Vec<BaselineRun>,
    revision: u64,
}

pub(super) struct BaselineRun {
    pub baseline: Baseline,
    /// The folder that the paths in the baseline's text were read from.
    folder: PathBuf,
    runs: Result<SceneRuns, SceneError>,
}

impl BaselineRun {
    fn start(baseline: &Baseline, owner: &Scene) -> Self {
        let scene = owner.file.with_text(baseline.text.clone()).read();
        let runs = scene.map(|scene| SceneRuns::new(Arc::new(scene)));
        Self { baseline: baseline.clone(), folder: owner.file.folder.clone(), runs }
    }

    /// The results so far, or why the baseline's text cannot be read.
    pub fn results(&self) -> Result<&SceneResults, &SceneError> {
        self.runs.as_ref().map(|runs| &runs.shown)
    }
}

impl BaselineRuns {
    /// The name and the results of each baseline whose run is complete, in the scene's order.
    pub fn shown(&self) -> impl Iterator<Item = (&str, &SceneResults)> {
        self.runs.iter().filter_map(|run| {
            let results = run.results().ok().filter(|results| results.is_complete)?;
            Some((run.baseline.name.as_str(), results))
        })
    }

    /// A number that changes whenever [`Self::shown`] does.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_running(&self) -> bool {
        self.runs.iter().any(|run| run.runs.as_ref().is_ok_and(SceneRuns::is_running))
    }

    /// Every baseline, with those that are still running and those that cannot be read.
    pub(super) fn all(&self) -> &[BaselineRun] {
        &self.runs
    }

    /// Starts the runs of new baselines and drops those of removed ones. A text that has been run is not run again.
    fn follow(&mut self, scene: &Arc<Scene>) {
        if self.scene.replace(scene.clone()).is_some_and(|old| Arc::ptr_eq(&old, scene)) {
            return;
        }
        let mut old = std::mem::take(&mut self.runs);
        let mut is_changed = old.len() != scene.baselines.len();
        for baseline in &scene.baselines {
            let is_same = |run: &BaselineRun| run.baseline.text == baseline.text && run.folder == scene.file.folder;
            let position = old.iter().position(is_same);
            let mut run = position.map_or_else(|| BaselineRun::start(baseline, scene), |at| old.remove(at));
            is_changed |= position != Some(0) || run.baseline.name != baseline.name;
            run.baseline.clone_from(baseline);
            self.runs.push(run);
        }
        self.revision += u64::from(is_changed);
    }

    fn poll(&mut self) {
        for runs in self.runs.iter_mut().filter_map(|run| run.runs.as_mut().ok()) {
            let was_complete = runs.shown.is_complete;
            runs.poll(-1.0);
            self.revision += u64::from(runs.shown.is_complete != was_complete);
        }
    }
}

impl Lab {
    /// Matches the runs with the scene's baselines, and collects their new results. Returns whether any is running.
    pub fn poll_baselines(&mut self) -> bool {
        self.baselines.follow(&self.document.scene);
        self.baselines.poll();
        self.baselines.is_running()
    }
}
