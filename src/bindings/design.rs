//! `slewlab bounds`, `linear` and `tune` as functions. Each controller's result has the command's JSON and its text.

use std::sync::atomic::Ordering;

use serde_json::{Value as Json, json};

use super::{CancelCheck, ControllerFactory, Error, SceneHandle, check_range};
use crate::analysis::guarantees::Guarantee;
use crate::analysis::linear::LoopAnalysis;
use crate::analysis::tuning::{
    self, DEFAULT_TRIES, MAX_TUNING_STUDY_RUNS, SearchOptions, TuneError, Tuner, TuningProgress,
};
use crate::export::linear_model;
use crate::host::work;
use crate::report;
use crate::report::limits::MAX_TRIES;
use crate::scene::Scene;

pub(super) fn guarantees(scene: &Scene, cancel: &mut CancelCheck) -> Result<Vec<Option<Guarantee>>, Error> {
    Guarantee::all_cancellable(scene, || cancel.check())
}

/// Each controller's guaranteed bounds. With `require`, an angle such as "0.5 deg", it also designs gains.
pub fn bounds(
    SceneHandle(scene): &SceneHandle,
    require: Option<&str>,
    cancel: &mut CancelCheck,
) -> Result<Json, Error> {
    let require = require.map(report::bounds::parse_requirement).transpose();
    let require = require.map_err(|reason| Error::Invalid(format!("`require` is not an angle: {reason}")))?;
    let reports =
        report::bounds::for_controllers(scene, guarantees(scene, cancel)?, require).map_err(Error::invalid)?;
    Ok(reports.iter().map(|it| json!({ "entry": report::bounds::Json::from(it), "report": it.text() })).collect())
}

/// Each controller's poles, margins and state-space model.
pub fn margins(handle: &SceneHandle, factories: &[ControllerFactory], cancel: &mut CancelCheck) -> Result<Json, Error> {
    let scene = handle.with_external_for(factories)?.with_factories(factories.to_vec())?;
    let entry = |(index, controller)| {
        cancel.check()?;
        let found = LoopAnalysis::of(&scene, index);
        Ok(json!({
            "entry": report::linear::entry(controller, &found),
            "report": report::linear::text(controller, &found),
            "model": found.as_ref().ok().map(|analysis| linear_model::to_json(&analysis.model)),
        }))
    };
    scene.setup.controllers.iter().enumerate().map(entry).collect()
}

/// The options of `slewlab tune`.
pub struct TuneOptions {
    pub controller: Option<String>,
    pub runs: u64,
    pub tries: Option<u64>,
    pub seed: u64,
    pub jobs: Option<u64>,
}

pub struct TuneResults {
    /// The scene with the best gains that were found.
    pub scene: SceneHandle,
    pub goals_met: bool,
    pub report: String,
}

/// Searches the controllers' gains until the scene's goals are met.
pub fn tune(
    SceneHandle(scene): &SceneHandle,
    options: &TuneOptions,
    cancel: &mut CancelCheck,
) -> Result<TuneResults, Error> {
    let search_options = SearchOptions {
        tries: check_range("tries", options.tries.unwrap_or(DEFAULT_TRIES), 1..=MAX_TRIES)?,
        draws: check_range("runs", options.runs, 0..=MAX_TUNING_STUDY_RUNS)?,
        seed: options.seed,
        jobs: super::jobs(options.jobs)?,
    };
    let progress = TuningProgress::default();
    let mut editor = scene.file.editor()?;
    let mut reports = Vec::new();
    let mut goals_met = true;
    let selected = report::tuning::select_controllers(scene, options.controller.as_deref()).map_err(Error::invalid)?;
    for index in selected.into_iter().filter(|index| tuning::tunable_gains(scene, *index).is_ok()) {
        let run = || {
            work::block_on(async {
                Ok::<_, TuneError>(Tuner::new(scene, index, search_options, &progress).await?.run().await)
            })
        };
        let tuned = cancel.run_in_background(|| progress.stop.store(true, Ordering::Relaxed), run)?;
        let tuned = tuned.map_err(Error::invalid)?.ok_or(Error::Cancelled)?;
        tuned.write(&mut editor)?;
        goals_met &= tuned.shortfall.is_none();
        reports.push(report::tuning::text(&scene.setup.controllers[index].name, &tuned));
    }
    Ok(TuneResults {
        scene: SceneHandle(scene.file.with_text(editor.text()).read()?),
        goals_met,
        report: reports.join("\n"),
    })
}
