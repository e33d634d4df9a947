//! `slewlab batch`, with its rows in memory.

use std::sync::atomic::{AtomicBool, Ordering};

use super::{Crew, Document, Error, Watch, within};
use crate::analysis::study::{Flown, MOST_RUNS, Study, Summary};
use crate::exchange::study_csv;
use crate::host::work;
use crate::report::study::{self as study_report, Digest};

const MOST_ROWS: u64 = 1_000_000;

pub struct Batch {
    /// With none, one for each cell of the scene's grids.
    pub runs: Option<u64>,
    pub first_run: u64,
    pub jobs: Option<u64>,
    pub margins: bool,
}

pub struct Studied {
    /// With its external controllers.
    pub scene: Document,
    pub csv: String,
    pub report: String,
    pub warnings: Vec<String>,
}

struct Gathered {
    csv: Vec<u8>,
    summaries: Vec<Summary>,
    failure: Option<String>,
    warning: Option<String>,
}

impl Gathered {
    fn add(&mut self, digest: Digest) {
        self.csv.extend(digest.rows);
        self.summaries.iter_mut().zip(&digest.scores).for_each(|(summary, score)| summary.add(score));
        self.failure = self.failure.take().or(digest.failure);
        self.warning = self.warning.take().or(digest.warning);
    }
}

pub fn study(document: &Document, crews: &[Crew], batch: &Batch, watch: &mut Watch) -> Result<Studied, Error> {
    let document = document.with_room_for_crews(crews)?;
    let study = Study::new(&document.flown_by(crews.to_vec())?)?;
    let controllers = study.scene.setup.controllers.len();
    let count = batch.runs.or(study.cells());
    let count = count.ok_or_else(|| Error::Refused("say how many runs to fly, such as `runs=500`".to_owned()))?;
    let first = within("first_run", batch.first_run, 0..=MOST_RUNS)?;
    let runs = first..first + within("runs", count, 1..=MOST_ROWS / controllers as u64)?;
    let jobs = super::jobs(batch.jobs)?;
    let has_margins = batch.margins || study.scene.asks_for_margins();
    let digest = |flown| Digest::of(flown, has_margins, true);
    let mut gathered = Gathered {
        csv: study_csv::header(&study, has_margins),
        summaries: vec![Summary::default(); controllers],
        failure: None,
        warning: None,
    };
    if crews.is_empty() {
        let stop = AtomicBool::new(false);
        let fly = || {
            let take = async |group: Vec<Digest>| group.into_iter().for_each(|digest| gathered.add(digest));
            work::block_on(study.fly(runs, (jobs, 1), &stop, digest, take))
        };
        watch.beside(|| stop.store(true, Ordering::Relaxed), fly)??;
    } else {
        // One at a time, on the caller's thread, where Ctrl-C reaches its laws.
        for number in runs {
            let trial = study.trial(number)?;
            let history = watch.fly(&trial.scene, trial.scene.timing.steps)?;
            gathered.add(digest(Flown { trial, history }));
            watch.check()?;
        }
    }
    let of_draws = study.warnings.iter().map(ToString::to_string);
    Ok(Studied {
        report: study_report::text(&study.scene, first, &gathered.summaries, has_margins),
        csv: String::from_utf8_lossy(&gathered.csv).into_owned(),
        warnings: of_draws.chain(gathered.failure).chain(gathered.warning).collect(),
        scene: document,
    })
}
