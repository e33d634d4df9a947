//! CMA-ES (Hansen and Ostermeier 2001) on the gains' logarithms, started again whenever it stalls.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering;

use fcmaes_core::{Cmaes, CmaesParams, Fitness};

use super::miss::Miss;
use super::{Shortfall, Tuned, Tuner};
use crate::host::work;
use crate::quantity::Domain;
use crate::scene::Setting;

/// It does not depend on the cores, so neither does the answer.
const POPULATION: usize = 12;
/// How far it may go beyond the scene's gain and the default one, in powers of ten.
const REACH: f64 = 3.0;
/// In powers of ten.
const NEAR_BOUND: f64 = 0.15;
/// Generations that gain under 3 %, after which it starts again.
const PATIENCE: u32 = 8;

#[derive(Clone)]
struct Tried {
    decades: Vec<f64>,
    miss: Miss,
}

/// For each gain, in powers of ten.
struct Ground {
    given: Vec<f64>,
    usual: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Ground {
    fn of(gains: &[Setting]) -> Self {
        let range = |gain: &Setting| {
            let given = gain.size().unwrap_or(1.0).log10();
            let usual = Some(gain.typical.log10()).filter(|usual| usual.is_finite()).unwrap_or(given);
            let (lower, upper) = match gain.param.domain {
                Domain::Within(least, most) => (least.log10().max(given.min(usual) - REACH), most.log10()),
                _ => (given.min(usual) - REACH, given.max(usual) + REACH),
            };
            [given, usual.min(upper), lower, upper]
        };
        let [given, usual, lower, upper] =
            [0, 1, 2, 3].map(|part| gains.iter().map(|gain| range(gain)[part]).collect());
        Self { given, usual, lower, upper }
    }

    /// With one gain at a time ten, a hundred or a thousand times greater or less.
    fn leaps(&self, from: &[f64]) -> Vec<Vec<f64>> {
        let leap = |gain: usize, by: f64| {
            let mut to = from.to_vec();
            to[gain] += by;
            (self.lower[gain]..=self.upper[gain]).contains(&to[gain]).then_some(to)
        };
        (0..from.len()).flat_map(|gain| [-3.0, -2.0, -1.0, 1.0, 2.0, 3.0].map(|by| leap(gain, by))).flatten().collect()
    }

    /// Says which gains have come to an end of their range. A key's own limits are no bound that a user can move.
    fn at_bounds(&self, gains: &[Setting], decades: &[f64]) -> Vec<String> {
        let sentence = |(index, gain): (usize, &Setting)| {
            let ends = [(self.lower[index], "lower", "lower"), (self.upper[index], "upper", "raise")];
            let (bound, end, cure) =
                ends.into_iter().find(|(bound, ..)| (decades[index] - bound).abs() < NEAR_BOUND)?;
            let bound = gain.param.unit.show(10f64.powf(bound));
            let key = gain.param.key;
            (!matches!(gain.param.domain, Domain::Within(..))).then(|| {
                format!("`{key}` reached the search's {end} bound, {bound}: {cure} it in the scene, and tune again")
            })
        };
        gains.iter().enumerate().filter_map(sentence).collect()
    }

    /// Of gains that do equally well, those that are changed least.
    fn best(&self, tried: impl IntoIterator<Item = Tried>) -> Option<Tried> {
        let moved = |it: &Tried| it.decades.iter().zip(&self.given).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        tried.into_iter().min_by(|a, b| a.miss.cost.total_cmp(&b.miss.cost).then(moved(a).total_cmp(&moved(b))))
    }
}

impl Tuner<'_> {
    /// `None` if it is stopped before anything has been tried.
    pub async fn run(&self) -> Option<Tuned> {
        let ground = Ground::of(&self.gains);
        let mut best = ground.best(self.try_all(vec![ground.given.clone()]).await?)?;
        let mut tries = 1;
        // Stopping only cuts the search short.
        _ = self.improve(&ground, &mut best, &mut tries).await;
        let at_bounds = ground.at_bounds(&self.gains, &best.decades);
        let shortfall = best.miss.shortfall.map(|shortfall| Shortfall { at_bounds, ..shortfall });
        Some(Tuned { changes: self.changes(&best.decades), shortfall, tries })
    }

    async fn improve(&self, ground: &Ground, best: &mut Tried, tries: &mut u64) -> Option<()> {
        let goes_on =
            |best: &Tried, tries: u64| (best.miss.shortfall.is_some() && tries < self.effort.tries).then_some(());
        for round in 0.. {
            // After the scene's own gains: the law's defaults, a leap out of the best one's valley, and that valley's floor.
            let (centre, spread) = match round % 3 {
                _ if round == 0 => (ground.given.clone(), 0.4),
                1 => (ground.usual.clone(), 0.8),
                2 => {
                    let leaps = self.try_all(ground.leaps(&best.decades)).await?;
                    *tries += leaps.len() as u64;
                    let landed = ground.best(leaps).unwrap_or(best.clone());
                    *best = ground.best([landed.clone(), best.clone()])?;
                    (landed.decades, 0.15)
                }
                _ => (best.decades.clone(), 0.1),
            };
            let bounds = Fitness::bounded(centre.len(), 1, &ground.lower, &ground.upper);
            let settings =
                CmaesParams { popsize: POPULATION as i32, seed: self.effort.seed, runid: round, ..Default::default() };
            let mut optimiser = Cmaes::new(bounds, &centre, &[spread], &settings);
            let mut least = f64::INFINITY;
            let mut stalled = 0;
            while stalled < PATIENCE && optimiser.stop() == 0 {
                goes_on(best, *tries)?;
                let generation = self.try_all(optimiser.ask()).await?;
                *tries += generation.len() as u64;
                let costs: Vec<_> = generation.iter().map(|tried| tried.miss.cost).collect();
                optimiser.tell(&costs);
                let now = costs.into_iter().fold(least, f64::min);
                // The whole part of a cost only says what kind of miss it is.
                let is_better = now < least - 0.03 * now.fract();
                (stalled, least) = if is_better { (0, now) } else { (stalled + 1, least) };
                *best = ground.best(generation.into_iter().chain([best.clone()]))?;
            }
            goes_on(best, *tries)?;
        }
        Some(())
    }

    /// `None` if it is stopped.
    async fn try_all(&self, all: Vec<Vec<f64>>) -> Option<Vec<Tried>> {
        let mut misses = Vec::new();
        let take = async |miss| {
            misses.push(miss);
            self.progress.tries.fetch_add(1, Ordering::Relaxed);
            ControlFlow::Continue(())
        };
        work::in_order(all.len() as u64, self.effort.jobs, async |at| self.miss(&all[at as usize]).await, take)
            .await
            .ok()?;
        (misses.len() == all.len())
            .then(|| all.into_iter().zip(misses).map(|(decades, miss)| Tried { decades, miss }).collect())
    }
}
