//! How far a set of gains is from its goals, as one number that still falls where a run never settles or diverges.

use super::{Shortfall, Tuner};
use crate::analysis::goals::{self, Theory};
use crate::analysis::linear::Standing;
use crate::host::work;
use crate::scene::{Demand, Editor, Figure, Scene};
use crate::sim::{CRAFT_AT_ONCE, Simulation, Track};

/// Steps between looks at whether to stop or to give way.
const BURST: u64 = 32;
/// For what has no figure at all. A run that is a thousand times over its limit costs 7.
const HOPELESS: f64 = 30.0;

#[derive(Clone)]
pub struct Miss {
    /// Zero if all goals are met; under 1 if only some of the study's runs miss; under 2 if the scene can be read.
    pub cost: f64,
    pub shortfall: Option<Shortfall>,
}

impl Tuner<'_> {
    /// `None` if it is stopped.
    pub(super) async fn miss(&self, decades: &[f64]) -> Option<Miss> {
        let changes = self.changes(decades);
        let squashed = |cost: f64| cost / (1.0 + cost);
        let read = |draft: &Editor| {
            let mut editor = draft.clone();
            changes.iter().try_for_each(|change| editor.write(&change.setting, &change.value)).ok()?;
            self.scene.read_edited(editor).ok()
        };
        let mut sum = 0.0;
        let mut first = None;
        // The scene itself goes alone, since the study's runs need not fly if it misses.
        let (own, drawn) = self.drafts.split_at(1);
        let mut runs = std::iter::once(None).chain((0..).map(Some));
        for drafts in std::iter::once(own).chain(drawn.chunks(CRAFT_AT_ONCE)) {
            let mut scenes = Vec::new();
            for draft in drafts {
                let Some(scene) = read(draft) else {
                    let run = runs.nth(scenes.len())?;
                    return Some(Miss { cost: 2.0, shortfall: Some(Shortfall { run, ..Shortfall::default() }) });
                };
                scenes.push(scene);
                work::pause().await;
            }
            for (Miss { cost, shortfall }, run) in self.fly(&scenes).await?.into_iter().zip(&mut runs) {
                first = first.or(shortfall.map(|shortfall| Shortfall { run, ..shortfall }));
                if run.is_none() && first.is_some() {
                    return Some(Miss { cost: 1.0 + squashed(cost), shortfall: first });
                }
                sum += cost / self.drafts.len() as f64;
            }
        }
        Some(Miss { cost: squashed(sum), shortfall: first })
    }

    async fn fly(&self, scenes: &[Scene]) -> Option<Vec<Miss>> {
        let mut simulation = Simulation::of_one_in_each(scenes, self.controller);
        while (!self.progress.is_stopped()).then(|| simulation.advance(BURST))? {
            work::pause().await;
        }
        let mut misses = Vec::new();
        for (run, scene) in scenes.iter().enumerate() {
            (!self.progress.is_stopped()).then_some(())?;
            misses.push(self.judge(scene, &simulation.take_history_of(run).tracks.pop()?));
            work::pause().await;
        }
        Some(misses)
    }

    fn judge(&self, scene: &Scene, track: &Track) -> Miss {
        let guarantees = goals::guarantees_needed(scene);
        let standing = scene.asks_for_margins().then(|| Standing::of(scene, self.controller));
        let theory =
            Theory { guarantee: guarantees.get(self.controller).and_then(Option::as_ref), standing: standing.as_ref() };
        let verdicts = scene.goals_of(self.controller).zip(goals::judge(scene, self.controller, track, theory));
        let (costs, missed): (Vec<_>, Vec<_>) = verdicts
            .filter(|(_, verdict)| !verdict.met)
            .map(|(goal, verdict)| (1e-3 + distance(scene, track, theory, goal.demand, verdict.value), verdict))
            .unzip();
        Miss {
            cost: costs.iter().sum(),
            shortfall: (!missed.is_empty()).then_some(Shortfall { missed, ..Shortfall::default() }),
        }
    }
}

/// Of a goal that is missed.
fn distance(scene: &Scene, track: &Track, theory: Theory, demand: Demand, value: Option<f64>) -> f64 {
    let duration = scene.timing.duration();
    let over = |value: f64, limit: f64| (value / limit.max(1e-12)).ln().clamp(0.0, HOPELESS);
    match (demand, value, theory.standing) {
        (Demand::AtLeast(_, limit), Some(value), _) => 1.0 - value / limit,
        (Demand::AtLeast(..), None, Some(Standing::Unstable { growth })) => 1.0 + (growth * duration).ln_1p(),
        (Demand::AtLeast(..), ..) => HOPELESS,
        _ if let Some(stop) = &track.stop => HOPELESS + over(duration, stop.time),
        (Demand::AtMost(_, limit), Some(value), _) => over(value, limit),
        (Demand::AtMost(Figure::SettlingTime, limit), None, _) => {
            over(duration, limit) + over(track.tally.last_error(), scene.last_setup().cone)
        }
        (Demand::AtMost(..), None, _) => HOPELESS,
        (Demand::KeepOut(cone), ..) => {
            let stays = track.tally.intrusions.iter().filter(|stay| stay.cone == cone);
            (100.0 * stays.map(|stay| stay.to - stay.from).sum::<f64>() / duration).ln_1p()
        }
    }
}
