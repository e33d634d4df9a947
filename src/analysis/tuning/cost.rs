//! The tuner's cost function: how far a set of gains is from meeting the goals. It is finite and has a gradient even
//! for a run that never settles or that diverges, so that the search can still improve on such a run.

use super::{COSTED_ROWS, Objective, RunCost, Shortfall, Tuner};
use crate::analysis::goals::{self, AnalyticResults};
use crate::analysis::linear::Stability;
use crate::host::work;
use crate::scene::{Editor, Metric, Requirement, Scene, Statistic, UserMetric};
use crate::sim::columns::MetricSource;
use crate::sim::{MAX_SPACECRAFT_PER_SIMULATION, Simulation, Track};

/// The cost of a goal whose metric does not exist. For scale, a metric a thousand times over its limit costs 7.
const MAX_COST: f64 = 30.0;

/// The cost of one set of gains, and the goals that it misses.
#[derive(Clone)]
pub struct Evaluation {
    /// Zero if all goals are met; under 1 if only some of the study's runs miss; under 2 if the nominal scene misses;
    /// and 2 if the gains make the scene invalid.
    pub cost: f64,
    pub shortfall: Option<Shortfall>,
}

impl Tuner<'_> {
    /// Evaluates the gains whose base-10 logarithms are `log_gains`. Returns `None` if it is cancelled.
    pub(super) async fn evaluate(&self, log_gains: &[f64]) -> Option<Evaluation> {
        let changes = self.changes(log_gains);
        let squashed = |cost: f64| cost / (1.0 + cost);
        let read = |original: &Editor| {
            let mut editor = original.clone();
            changes.iter().try_for_each(|change| editor.write(&change.setting, &change.value)).ok()?;
            self.scene.read_edited(editor).ok()
        };
        if let Objective::MeanCost(cost) = self.objective {
            let mean = match self.editors.iter().map(read).collect::<Option<Vec<_>>>() {
                Some(scenes) => squashed(self.mean_cost(&scenes, cost).await?),
                None => 2.0,
            };
            return Some(Evaluation { cost: mean, shortfall: Some(Shortfall::default()) });
        }
        let mut sum = 0.0;
        let mut first = None;
        // The nominal scene runs alone first, since the study's runs are not needed if it misses.
        let (nominal, drawn) = self.editors.split_at(1);
        let mut runs = std::iter::once(None).chain((0..).map(Some));
        for editors in std::iter::once(nominal).chain(drawn.chunks(MAX_SPACECRAFT_PER_SIMULATION)) {
            let mut scenes = Vec::new();
            for original in editors {
                let Some(scene) = read(original) else {
                    let run = runs.nth(scenes.len())?;
                    return Some(Evaluation { cost: 2.0, shortfall: Some(Shortfall { run, ..Shortfall::default() }) });
                };
                scenes.push(scene);
                work::yield_if_due().await;
            }
            for (Evaluation { cost, shortfall }, run) in self.simulate(&scenes).await?.into_iter().zip(&mut runs) {
                first = first.or(shortfall.map(|shortfall| Shortfall { run, ..shortfall }));
                if run.is_none() && first.is_some() {
                    return Some(Evaluation { cost: 1.0 + squashed(cost), shortfall: first });
                }
                sum += cost / self.editors.len() as f64;
            }
        }
        Some(Evaluation { cost: squashed(sum), shortfall: first })
    }

    async fn mean_cost(&self, scenes: &[Scene], cost: RunCost<'_>) -> Option<f64> {
        let mut simulation = Simulation::of_scenes(scenes.iter().map(|it| (it, it.timing.steps / COSTED_ROWS)));
        simulation.finish(&self.progress.stop).await?;
        let of_run = |(run, scene)| cost(run, scene, &simulation.take_history_of(run).tracks[self.controller]);
        Some(scenes.iter().enumerate().map(of_run).sum::<f64>() / scenes.len() as f64)
    }

    /// Simulates the tuned controller in each scene, and evaluates each run. Returns `None` if it is cancelled.
    async fn simulate(&self, scenes: &[Scene]) -> Option<Vec<Evaluation>> {
        let mut simulation = Simulation::of_one_controller(scenes, self.controller);
        simulation.finish(&self.progress.stop).await?;
        let mut evaluations = Vec::new();
        for (run, scene) in scenes.iter().enumerate() {
            (!self.progress.is_stopped()).then_some(())?;
            evaluations.push(self.evaluate_run(scene, &simulation.take_history_of(run).tracks.pop()?));
            work::yield_if_due().await;
        }
        Some(evaluations)
    }

    /// The sum of one run's costs for the goals that it misses.
    fn evaluate_run(&self, scene: &Scene, track: &Track) -> Evaluation {
        let guarantees = goals::guarantees_for_goals(scene);
        let stability = scene.asks_for_margins().then(|| Stability::of(scene, self.controller));
        let analytic = AnalyticResults {
            guarantee: guarantees.get(self.controller).and_then(Option::as_ref),
            stability: stability.as_ref(),
        };
        let results = scene.goals_of(self.controller).zip(goals::evaluate(scene, self.controller, track, analytic));
        let (costs, missed): (Vec<_>, Vec<_>) = results
            .filter(|(_, result)| !result.met)
            .map(|(goal, result)| (1e-3 + miss_cost(scene, track, analytic, goal.requirement, result.value), result))
            .unzip();
        Evaluation {
            cost: costs.iter().sum(),
            shortfall: (!missed.is_empty()).then_some(Shortfall { missed, ..Shortfall::default() }),
        }
    }
}

/// The cost of one missed goal, which grows with the size of the miss.
fn miss_cost(
    scene: &Scene,
    track: &Track,
    analytic: AnalyticResults,
    requirement: Requirement,
    value: Option<f64>,
) -> f64 {
    let duration = scene.timing.duration();
    let log_excess = |value: f64, limit: f64| (value / limit.max(1e-12)).ln().clamp(0.0, MAX_COST);
    match (requirement, value, analytic.stability) {
        (Requirement::AtLeast(_, limit), Some(value), _) => 1.0 - value / limit,
        (Requirement::AtLeast(..), None, Some(Stability::Unstable { growth_rate })) => {
            1.0 + (growth_rate * duration).ln_1p()
        }
        (Requirement::AtLeast(..), ..) => MAX_COST,
        _ if let Some(stop) = &track.stop => MAX_COST + log_excess(duration, stop.time),
        (Requirement::AtMost(_, limit), Some(value), _) => log_excess(value, limit),
        (Requirement::AtMost(Metric::SettlingTime, limit), None, _) => {
            log_excess(duration, limit) + log_excess(track.metrics.last_error(), scene.last_setup().pointing_cone)
        }
        (Requirement::User(_, limit), Some(value), _) => {
            (limit.excess(value) / limit.value().abs().max(1e-12)).ln_1p().min(MAX_COST)
        }
        (Requirement::User(index, limit), None, _)
            if let UserMetric { statistic: Statistic::Settles(threshold), of, .. } = &scene.metrics[index]
                && let Some(source) = MetricSource::find(scene, track, of) =>
        {
            log_excess(duration, limit.value()) + log_excess(source.latest(scene, track).abs(), *threshold)
        }
        (Requirement::AtMost(..) | Requirement::User(..), None, _) => MAX_COST,
        (Requirement::KeepOut(cone), ..) => {
            let intrusions = track.metrics.intrusions.iter().filter(|intrusion| intrusion.cone == cone);
            (100.0 * intrusions.map(|intrusion| intrusion.to - intrusion.from).sum::<f64>() / duration).ln_1p()
        }
    }
}
