//! A comparison of the control laws on one spacecraft: each is tuned with the same budget, on the same trials.
//! `docs/comparison.md` describes it.

mod testbed;
mod trial;

use std::ops::ControlFlow;

pub use trial::{ERROR_FLOOR, Outcome, Trial};

use super::tuning::{COSTED_ROWS, SearchOptions, TuneError, Tuner, TuningProgress};
use crate::control::{ControlObjective, LawKind};
use crate::guidance::PlanError;
use crate::host::work;
use crate::quantity::{Choice, Unit};
use crate::scene::{EditError, Editor, Scene, SceneError, SceneFile, spelling_hint};
use crate::sim::{Simulation, Track};
use testbed::{MAX_STEPS, Testbed};

/// The sets of gains that are tried for each law, unless the user says otherwise, and the most that they may.
pub const DEFAULT_COMPARISON_TRIES: u64 = 250;
pub const MAX_COMPARISON_TRIES: u64 = 10_000;
/// Outcomes within this fraction of a trial's best share the win.
const TIE: f64 = 0.02;

/// A built-in law, or one of the scene's scripts.
#[derive(Clone)]
pub struct Entrant {
    pub name: String,
    pub title: String,
    law: LawKind,
}

pub struct Row {
    pub entrant: Entrant,
    /// In the order of [`Trial::ALL`], as `scenes` is.
    pub outcomes: Vec<Outcome>,
    /// The scene that reproduces each trial, with the tuned gains.
    pub scenes: Vec<SceneFile>,
    /// The mean cost of the trials, which tuning minimised.
    pub cost: f64,
}

pub struct Comparison {
    /// From the lowest cost to the highest.
    pub rows: Vec<Row>,
    /// The duration of the fastest slew, s.
    pub minimum_time: f64,
    /// The settling time of the fastest slew, by the trials' own cone, s.
    pub optimal_settling_time: f64,
    pub tries: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum CompareError {
    #[error("`{name}` is not a law that can be compared; {hint}")]
    UnknownLaw { name: String, hint: String },
    #[error("a comparison tunes each law, and this scene switches tuning off, by `tune.allowed`")]
    TuningIsOff,
    #[error("the trials are scaled to the fastest slew, and there is none, since {0}")]
    NoPlan(#[from] PlanError),
    #[error(
        "the fastest slew takes {}, which is over {MAX_STEPS} steps: lengthen `time.step`",
        Unit::SECOND.show(*.minimum_time)
    )]
    TooManySteps { minimum_time: f64 },
    #[error("the threads cannot be started: {0}")]
    Threads(#[from] std::io::Error),
    #[error("{}", .0.explanation())]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Edit(#[from] EditError),
}

impl Entrant {
    /// The laws with these names, or else all: the scene's scripts, and each law that controls the whole attitude.
    pub fn select(scene: &Scene, names: &[String]) -> Result<Vec<Self>, CompareError> {
        let scripts = scene.setup.controllers.iter().filter(|controller| controller.script().is_some());
        let mut all: Vec<_> =
            scripts.map(|it| Self { name: it.name.clone(), title: it.title.clone(), law: LawKind::Script }).collect();
        for law in LawKind::self_contained().filter(|law| ![LawKind::Uncontrolled, LawKind::Script].contains(law)) {
            let info = law.info();
            if info.objective == ControlObjective::Attitude {
                let is_taken = all.iter().any(|script| script.name == law.name());
                let name = format!("{}{}", law.name(), if is_taken { "-built-in" } else { "" });
                all.push(Self { name, title: info.title.to_owned(), law });
            }
        }
        if let Some(name) = names.iter().find(|name| all.iter().all(|entrant| entrant.name != **name)) {
            let known: Vec<_> = all.iter().map(|entrant| entrant.name.as_str()).collect();
            return Err(CompareError::UnknownLaw { name: name.clone(), hint: spelling_hint(name, &known) });
        }
        all.retain(|entrant| names.is_empty() || names.contains(&entrant.name));
        Ok(all)
    }

    fn is_script(&self) -> bool {
        self.law == LawKind::Script
    }
}

impl Comparison {
    /// Tunes and measures each entrant. `progress` counts up to `tries` for each. Returns `None` if it is cancelled.
    pub async fn run(
        scene: &Scene,
        entrants: &[Entrant],
        (tries, jobs): (u64, usize),
        progress: &TuningProgress,
    ) -> Result<Option<Self>, CompareError> {
        if scene.tune.is_switched_off() {
            return Err(CompareError::TuningIsOff);
        }
        let Some(testbed) = Testbed::new(scene, progress).await? else { return Ok(None) };
        let options = SearchOptions { tries, draws: 0, seed: 1, jobs: 1 };
        let mut rows = Vec::new();
        let enter = async |index: u64| row(&testbed, &entrants[index as usize], options, progress).await.transpose();
        let collect = async |row| {
            rows.push(row);
            ControlFlow::Continue(())
        };
        work::map_in_order(entrants.len() as u64, jobs, enter, collect).await?;
        let mut rows = rows.into_iter().collect::<Result<Vec<_>, _>>()?;
        rows.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let Testbed { minimum_time, optimal_settling_time, .. } = testbed;
        Ok((!progress.is_stopped()).then_some(Self { rows, minimum_time, optimal_settling_time, tries }))
    }

    /// Whether a row has the best outcome of a trial, or ties with it.
    pub fn wins(&self, row: &Row, trial: Trial) -> bool {
        let value = |row: &Row| row.outcomes[trial.index()].value();
        let best = self.rows.iter().filter_map(value).fold(f64::INFINITY, f64::min);
        value(row).is_some_and(|value| value <= best * (1.0 + TIE))
    }

    /// A row's settling time in the slew trial, as a multiple of the fastest slew's.
    pub fn slew_ratio(&self, row: &Row) -> Option<f64> {
        Some(row.outcomes[Trial::Slew.index()].value()? / self.optimal_settling_time)
    }
}

async fn row(
    testbed: &Testbed,
    entrant: &Entrant,
    options: SearchOptions,
    progress: &TuningProgress,
) -> Result<Option<Row>, CompareError> {
    let mut editors = Trial::ALL.iter().map(|trial| testbed.scene(entrant, *trial)).collect::<Result<Vec<_>, _>>()?;
    let nominal = testbed.file(&editors[0]).read()?;
    let outcome =
        |trial: usize, scene: &Scene, track: &Track| Trial::ALL[trial].outcome(track, scene.timing.duration());
    let cost = |trial: usize, outcome| Trial::ALL[trial].cost(outcome, testbed.minimum_time);
    let cost_of_run = |trial: usize, scene: &Scene, track: &Track| cost(trial, outcome(trial, scene, track));
    match Tuner::minimising(&nominal, editors.clone(), &cost_of_run, options, progress) {
        Ok(tuner) => {
            let Some(tuned) = tuner.run().await else { return Ok(None) };
            editors.iter_mut().try_for_each(|editor| tuned.write(editor))?;
        }
        Err(TuneError::Scene(error)) => return Err(error.into()),
        // A script with no params is measured as it is.
        Err(_) => {}
    }
    let mut outcomes = Vec::new();
    for (trial, editor) in editors.iter().enumerate() {
        let scene = testbed.file(editor).read()?;
        let mut simulation = Simulation::new(&scene, scene.timing.steps / COSTED_ROWS);
        let Some(()) = simulation.finish(&progress.stop).await else { return Ok(None) };
        outcomes.push(outcome(trial, &scene, &simulation.take_history().tracks[0]));
    }
    testbed::add_optimum(&mut editors[Trial::Slew.index()])?;
    let file = |(trial, editor): (&Trial, &Editor)| SceneFile {
        name: format!("{}-{}", entrant.name, trial.name()),
        ..testbed.file(editor)
    };
    Ok(Some(Row {
        entrant: entrant.clone(),
        scenes: Trial::ALL.iter().zip(&editors).map(file).collect(),
        cost: outcomes.iter().enumerate().map(|(trial, it)| cost(trial, *it)).sum::<f64>() / outcomes.len() as f64,
        outcomes,
    }))
}
