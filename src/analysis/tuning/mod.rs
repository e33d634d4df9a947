//! Searches a controller's gains until its goals are met. `docs/design.md` describes it.

mod miss;
mod search;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::goals::Verdict;
use super::study::Study;
use crate::host::work;
use crate::quantity::{Domain, Unit, round_significant};
use crate::scene::{EditError, Editor, Scene, SceneError, Setting, Slider, Value};

pub const MOST_DRAWS: u64 = 1000;
pub const USUAL_TRIES: u64 = 1200;

#[derive(Clone, Copy)]
pub struct Effort {
    /// How many sets of gains may be tried.
    pub tries: u64,
    /// How many of the study's runs must meet the goals too.
    pub draws: u64,
    pub seed: u64,
    pub jobs: usize,
}

/// Shared with whoever watches.
#[derive(Default)]
pub struct Progress {
    pub tries: AtomicU64,
    pub stop: AtomicBool,
}

impl Progress {
    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

/// The best that was found.
pub struct Tuned {
    pub changes: Vec<Change>,
    /// `None` if every goal is met.
    pub shortfall: Option<Shortfall>,
    pub tries: u64,
}

pub struct Change {
    pub setting: Setting,
    pub value: Value,
    /// "k1 0.5 → 12.3 N m"
    pub in_words: String,
}

#[derive(Clone, Default)]
pub struct Shortfall {
    /// The first of the study's runs that misses, if the scene itself does not.
    pub run: Option<u64>,
    pub missed: Vec<Verdict>,
    /// A sentence for each gain that has reached an end of the range that is searched.
    pub at_bounds: Vec<String>,
}

impl Shortfall {
    pub fn in_words(&self) -> String {
        let each = self.missed.iter().map(|Verdict { goal, asked, found, .. }| format!("`{goal}` ({asked}): {found}"));
        let run = self.run.map(|run| format!("in run {run}, ")).unwrap_or_default();
        let missed = format!("{run}it misses {}", each.collect::<Vec<_>>().join("; "));
        [missed].into_iter().chain(self.at_bounds.iter().cloned()).collect::<Vec<_>>().join(". ")
    }
}

impl Tuned {
    pub fn write(&self, editor: &mut Editor) -> Result<(), EditError> {
        self.changes.iter().try_for_each(|change| editor.write(&change.setting, &change.value))
    }
}

pub struct Tuner<'a> {
    scene: &'a Scene,
    controller: usize,
    gains: Vec<Setting>,
    /// The scene, and then each of the study's runs.
    drafts: Vec<Editor>,
    effort: Effort,
    progress: &'a Progress,
}

#[derive(Debug, thiserror::Error)]
pub enum Untunable {
    #[error("this scene switches tuning off, by `tune.allowed`")]
    SwitchedOff,
    #[error("`{0}` has no goal to meet; add a [[goal]], with `settling_time = \"20 s\"`, say")]
    NoGoal(String),
    #[error("`{0}` has no gain above zero to search")]
    NoGain(String),
    #[error("`tune.keys` names no number of `{0}` that is above zero")]
    NoNamedGain(String),
    #[error("{}", .0.explanation())]
    Scene(#[from] SceneError),
}

/// The keys that would be searched, or why there are none.
pub fn gains(scene: &Scene, controller: usize) -> Result<Vec<Setting>, Untunable> {
    let setup = &scene.setup;
    let own = &scene.setup.controllers[controller];
    if scene.tune.is_allowed == Some(false) {
        return Err(Untunable::SwitchedOff);
    } else if !scene.has_goals_for(controller) {
        return Err(Untunable::NoGoal(own.name.clone()));
    }
    let is_gain = |it: &&Setting| !it.param.is_untuned && it.param.unit != Unit::SECOND;
    let mut found: Vec<_> = match &scene.tune.keys[..] {
        [] => setup.gains_of(own).into_iter().filter(is_gain).collect(),
        keys => setup.settings.iter().filter(|it| own.owns(&it.table) && keys.contains(&it.key())).collect(),
    };
    let is_number = |it: &Setting| matches!(it.value, Value::Number(_) | Value::Optional(_) | Value::Symmetric(_));
    found.retain(|it| is_number(it) && it.size().is_some_and(|size| size > 0.0));
    match found.is_empty() {
        true if scene.tune.keys.is_empty() => Err(Untunable::NoGain(own.name.clone())),
        true => Err(Untunable::NoNamedGain(own.name.clone())),
        false => Ok(found.into_iter().cloned().collect()),
    }
}

impl<'a> Tuner<'a> {
    pub async fn new(
        scene: &'a Scene,
        controller: usize,
        effort: Effort,
        progress: &'a Progress,
    ) -> Result<Self, Untunable> {
        let gains = gains(scene, controller)?;
        let mut drafts = vec![scene.file.editor()?];
        if effort.draws > 0 {
            let study = Study::new(scene)?;
            for run in 0..effort.draws.min(MOST_DRAWS) {
                let editor = study.text(run).and_then(|text| scene.file.with_text(text).editor());
                drafts.push(editor?);
                work::pause().await;
            }
        }
        // Reading them again for each try would only cost time.
        drafts.iter_mut().for_each(|draft| draft.remove("vary"));
        Ok(Self { scene, controller, gains, drafts, effort, progress })
    }

    /// The search is in powers of ten. Each value is rounded before it is flown, so what is written is what was tried.
    fn changes(&self, decades: &[f64]) -> Vec<Change> {
        let change = |(setting, decades): (&Setting, &f64)| {
            let slider = Slider::new(setting, &self.scene.setup, self.scene.timing.step)?;
            let unit = setting.param.unit;
            let old = slider.number();
            let per_si = unit.shown().per_si;
            let new = slider.notched(round_significant(10f64.powf(*decades) * per_si, 3) / per_si);
            let new = if let Domain::Within(least, most) = setting.param.domain { new.clamp(least, most) } else { new };
            let in_words = format!("{} {} → {}", setting.param.name, unit.show(old), unit.show(new));
            (*decades != old.log10()).then(|| Change {
                setting: setting.clone(),
                value: slider.value_of(new),
                in_words,
            })
        };
        self.gains.iter().zip(decades).filter_map(change).collect()
    }
}
