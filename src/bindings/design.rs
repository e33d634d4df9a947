//! `slewlab bounds`, `linear` and `tune`. Each controller's entry is the command's JSON, with its report in words.

use std::sync::atomic::Ordering;

use serde_json::{Value as Json, json};

use super::{Crew, Document, Error, Watch, within};
use crate::analysis::guarantees::Guarantee;
use crate::analysis::linear::Analysis;
use crate::analysis::tuning::{self, Effort, MOST_DRAWS, Progress, Tuner, USUAL_TRIES, Untunable};
use crate::exchange::linear_model;
use crate::host::work;
use crate::report;
use crate::report::limits::MAX_TRIES;
use crate::scene::Scene;

pub(super) fn guarantees(scene: &Scene, watch: &mut Watch) -> Result<Vec<Option<Guarantee>>, Error> {
    Guarantee::all_while(scene, || watch.check())
}

pub fn bounds(Document(scene): &Document, require: Option<&str>, watch: &mut Watch) -> Result<Json, Error> {
    let require = require.map(report::bounds::parse_requirement).transpose();
    let require = require.map_err(|reason| Error::Refused(format!("`require` is not an angle: {reason}")))?;
    let findings = report::bounds::for_controllers(scene, guarantees(scene, watch)?, require).map_err(Error::refused)?;
    Ok(findings.iter().map(|it| json!({ "entry": report::bounds::Entry::from(it), "report": it.text() })).collect())
}

pub fn margins(document: &Document, crews: &[Crew], watch: &mut Watch) -> Result<Json, Error> {
    let scene = document.with_room_for_crews(crews)?.flown_by(crews.to_vec())?;
    let entry = |(index, controller)| {
        watch.check()?;
        let found = Analysis::of(&scene, index);
        Ok(json!({
            "entry": report::linear::entry(controller, &found),
            "report": report::linear::text(controller, &found),
            "model": found.as_ref().ok().map(|analysis| linear_model::to_json(&analysis.model)),
        }))
    };
    scene.setup.controllers.iter().enumerate().map(entry).collect()
}

pub struct Search {
    pub controller: Option<String>,
    pub runs: u64,
    pub tries: Option<u64>,
    pub seed: u64,
    pub jobs: Option<u64>,
}

pub struct Tuning {
    /// With the best gains.
    pub scene: Document,
    pub goals_met: bool,
    pub report: String,
}

pub fn tune(Document(scene): &Document, search: &Search, watch: &mut Watch) -> Result<Tuning, Error> {
    let effort = Effort {
        tries: within("tries", search.tries.unwrap_or(USUAL_TRIES), 1..=MAX_TRIES)?,
        draws: within("runs", search.runs, 0..=MOST_DRAWS)?,
        seed: search.seed,
        jobs: super::jobs(search.jobs)?,
    };
    let progress = Progress::default();
    let mut editor = scene.file.editor()?;
    let mut reports = Vec::new();
    let mut goals_met = true;
    let selected = report::tuning::select_controllers(scene, search.controller.as_deref()).map_err(Error::refused)?;
    for index in selected.into_iter().filter(|index| tuning::gains(scene, *index).is_ok()) {
        let run = || {
            work::block_on(async { Ok::<_, Untunable>(Tuner::new(scene, index, effort, &progress).await?.run().await) })
        };
        let tuned = watch.beside(|| progress.stop.store(true, Ordering::Relaxed), run)?;
        let tuned = tuned.map_err(Error::refused)?.ok_or(Error::Stopped)?;
        tuned.write(&mut editor)?;
        goals_met &= tuned.shortfall.is_none();
        reports.push(report::tuning::text(&scene.setup.controllers[index].name, &tuned));
    }
    Ok(Tuning { scene: Document(scene.file.with_text(editor.text()).read()?), goals_met, report: reports.join("\n") })
}
