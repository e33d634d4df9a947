//! `slewlab batch` as a function, which returns the rows in memory.

use std::sync::atomic::{AtomicBool, Ordering};

use super::{CancelCheck, ControllerFactory, Error, SceneHandle, check_range};
use crate::analysis::study::{CompletedRun, MAX_RUNS, Study, StudyStatistics};
use crate::export::study_csv;
use crate::host::work;
use crate::report::study::{self as study_report, RunReport};

const MAX_ROWS: u64 = 1_000_000;

/// The options of `slewlab batch`.
pub struct StudyOptions {
    /// The number of runs; `None` for one at each point of the scene's grids.
    pub runs: Option<u64>,
    pub first_run: u64,
    pub jobs: Option<u64>,
    pub margins: bool,
}

pub struct StudyOutput {
    /// The study's scene, with its external controllers.
    pub scene: SceneHandle,
    pub csv: String,
    pub report: String,
    pub warnings: Vec<String>,
}

struct StudyAccumulator {
    csv: Vec<u8>,
    summaries: Vec<StudyStatistics>,
    script_error: Option<String>,
    warning: Option<String>,
}

impl StudyAccumulator {
    fn add(&mut self, run_report: RunReport) {
        self.csv.extend(run_report.rows);
        self.summaries.iter_mut().zip(&run_report.scores).for_each(|(summary, score)| summary.add(score));
        self.script_error = self.script_error.take().or(run_report.script_error);
        self.warning = self.warning.take().or(run_report.warning);
    }
}

/// Runs a Monte Carlo study or a parameter sweep, with one external controller from each of `factories`.
pub fn study(
    handle: &SceneHandle,
    factories: &[ControllerFactory],
    options: &StudyOptions,
    cancel: &mut CancelCheck,
) -> Result<StudyOutput, Error> {
    let handle = handle.with_external_for(factories)?;
    let study = Study::new(&handle.with_factories(factories.to_vec())?)?;
    let controllers = study.scene.setup.controllers.len();
    let count = options.runs.or(study.grid_size());
    let count = count.ok_or_else(|| Error::Invalid("give the number of runs, such as `runs=500`".to_owned()))?;
    let first = check_range("first_run", options.first_run, 0..=MAX_RUNS)?;
    let runs = first..first + check_range("runs", count, 1..=MAX_ROWS / controllers as u64)?;
    let jobs = super::jobs(options.jobs)?;
    let has_margins = options.margins || study.scene.asks_for_margins();
    let summarise = |run| RunReport::of(run, has_margins, true);
    let mut totals = StudyAccumulator {
        csv: study_csv::header(&study, has_margins),
        summaries: vec![StudyStatistics::default(); controllers],
        script_error: None,
        warning: None,
    };
    if factories.is_empty() {
        let stop = AtomicBool::new(false);
        let simulate = || {
            let take = async |group: Vec<RunReport>| group.into_iter().for_each(|run_report| totals.add(run_report));
            work::block_on(study.simulate(runs, (jobs, 1), &stop, summarise, take))
        };
        cancel.run_in_background(|| stop.store(true, Ordering::Relaxed), simulate)??;
    } else {
        // The runs go one at a time on the caller's thread, where Ctrl-C reaches the Python laws.
        for number in runs {
            let trial = study.trial(number)?;
            let history = cancel.simulate(&trial.scene, trial.scene.timing.steps)?;
            totals.add(summarise(CompletedRun { trial, history }));
            cancel.check()?;
        }
    }
    let of_draws = study.warnings.iter().map(ToString::to_string);
    Ok(StudyOutput {
        report: study_report::text(&study.scene, first, &totals.summaries, has_margins),
        csv: String::from_utf8_lossy(&totals.csv).into_owned(),
        warnings: of_draws.chain(totals.script_error).chain(totals.warning).collect(),
        scene: handle,
    })
}
