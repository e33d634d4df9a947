//! The figures of a design review: the nominal run in detail, and each requirement over a Monte Carlo study.

pub mod confidence;
mod nominal;
mod requirements;

use std::sync::atomic::{AtomicBool, Ordering};

pub use nominal::{Envelope, NominalRun, Trace};
pub use requirements::Compliance;

use super::Score;
use super::study::{CompletedRun, Study, StudyStatistics};
use crate::scene::{Scene, SceneError};

pub const DEFAULT_REVIEW_RUNS: u64 = 100;
pub const MAX_REVIEW_RUNS: u64 = 100_000;
pub const DEFAULT_REVIEW_LEVEL: f64 = 0.95;

pub struct ReviewOptions {
    /// `None` for one at each point of the scene's grids, or else the default.
    pub runs: Option<u64>,
    /// The share of the runs in which a requirement must be met.
    pub level: f64,
    pub jobs: usize,
}

pub struct Review {
    pub scene: Scene,
    pub runs: u64,
    pub level: f64,
    /// In the order of the scene's controllers.
    pub spacecraft: Vec<SpacecraftReview>,
}

pub struct SpacecraftReview {
    pub nominal: NominalRun,
    /// In the order of the controller's goals.
    pub compliance: Vec<Compliance>,
    pub statistics: StudyStatistics,
}

impl Review {
    /// Returns `None` once `stop` is set.
    pub async fn of(scene: &Scene, options: &ReviewOptions, stop: &AtomicBool) -> Result<Option<Self>, SceneError> {
        let study = Study::new(scene)?;
        let runs = options.runs.or(study.grid_size()).unwrap_or(DEFAULT_REVIEW_RUNS).min(MAX_REVIEW_RUNS);
        let Some(nominal) = NominalRun::all(scene, stop).await else { return Ok(None) };
        let start = |(index, nominal)| SpacecraftReview {
            nominal,
            compliance: scene.goals_of(index).map(|goal| Compliance::new(goal.requirement)).collect(),
            statistics: StudyStatistics::default(),
        };
        let mut spacecraft: Vec<_> = nominal.into_iter().enumerate().map(start).collect();
        let score = |run: CompletedRun| (run.trial.number, Score::of_run(&run.trial.scene, &run.history));
        let add = async |group: Vec<(u64, Vec<Score>)>| {
            for (number, scores) in group {
                for (review, score) in spacecraft.iter_mut().zip(&scores) {
                    review.statistics.add(score);
                    review.compliance.iter_mut().zip(&score.goals).for_each(|(own, result)| own.add(number, result));
                }
            }
        };
        study.simulate(0..runs, (options.jobs, 1), stop, score, add).await?;
        spacecraft.iter_mut().flat_map(|review| &mut review.compliance).for_each(Compliance::sort);
        Ok((!stop.load(Ordering::Relaxed)).then(|| Self {
            scene: scene.clone(),
            runs,
            level: options.level,
            spacecraft,
        }))
    }

    /// How many requirements are met at the review's level, and how many there are.
    pub fn tally(&self) -> (usize, usize) {
        let all = || self.spacecraft.iter().flat_map(|it| &it.compliance);
        (all().filter(|it| it.is_met_at(self.level)).count(), all().count())
    }
}
