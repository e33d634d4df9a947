//! Automatic tuning: searches a controller's gains until its goals are met. `docs/design.md` describes it.

mod cost;
mod search;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::goals::GoalResult;
use super::study::Study;
use crate::host::work;
use crate::quantity::{Domain, Unit, round_significant};
use crate::scene::{EditError, Editor, Scene, SceneError, Setting, Slider, Value};
use crate::sim::Track;

/// The most Monte Carlo runs that each set of gains may be checked against.
pub const MAX_TUNING_STUDY_RUNS: u64 = 1000;
/// The default budget of a search. One try is the evaluation of one set of gains.
pub const DEFAULT_TRIES: u64 = 1200;

/// The budget and the seed of a search.
#[derive(Clone, Copy)]
pub struct SearchOptions {
    /// How many sets of gains may be tried.
    pub tries: u64,
    /// How many runs of the scene's Monte Carlo study must meet the goals, besides the nominal scene.
    pub draws: u64,
    pub seed: u64,
    /// The number of worker threads.
    pub jobs: usize,
}

/// A search's count of tries and its cancellation flag, shared with the thread that monitors it.
#[derive(Default)]
pub struct TuningProgress {
    /// The number of sets of gains that have been evaluated so far.
    pub tries: AtomicU64,
    /// Set this to cancel the search.
    pub stop: AtomicBool,
}

impl TuningProgress {
    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }
}

/// The best gains that a search found.
pub struct TuningResult {
    pub changes: Vec<GainChange>,
    /// What the gains still miss; `None` if every goal is met.
    pub shortfall: Option<Shortfall>,
    pub tries: u64,
}

/// A new value for one gain.
pub struct GainChange {
    pub setting: Setting,
    pub value: Value,
    /// The change as text, such as "k1 0.5 → 12.3 N m".
    pub description: String,
}

/// The goals that a set of gains misses.
#[derive(Clone, Default)]
pub struct Shortfall {
    /// The first of the study's runs that misses a goal; `None` if the nominal scene itself does.
    pub run: Option<u64>,
    pub missed: Vec<GoalResult>,
    /// A sentence for each gain that has reached an end of the range that is searched.
    pub at_bounds: Vec<String>,
}

impl Shortfall {
    /// The missed goals as text, to follow a phrase such as "with the best of 50 tries,".
    pub fn describe(&self) -> String {
        let each =
            self.missed.iter().map(|GoalResult { goal, asked, found, .. }| format!("`{goal}` ({asked}): {found}"));
        let run = self.run.map(|run| format!("in run {run}, ")).unwrap_or_default();
        let missed = format!("{run}it misses {}", each.collect::<Vec<_>>().join("; "));
        [missed].into_iter().chain(self.at_bounds.iter().cloned()).collect::<Vec<_>>().join(". ")
    }
}

impl TuningResult {
    /// Writes the new gains into a scene's text.
    pub fn write(&self, editor: &mut Editor) -> Result<(), EditError> {
        self.changes.iter().try_for_each(|change| editor.write(&change.setting, &change.value))
    }
}

/// A search over one controller's gains.
pub struct Tuner<'a> {
    scene: &'a Scene,
    controller: usize,
    /// The numbers that are searched. A gain that is stated for each axis has a setting here for each.
    gains: Vec<Setting>,
    /// The body axis of each of `gains`, if it is for one axis.
    axes: Vec<Option<usize>>,
    /// The text of the nominal scene, and then that of each of the study's runs.
    editors: Vec<Editor>,
    objective: Objective<'a>,
    options: SearchOptions,
    progress: &'a TuningProgress,
}

/// The cost, zero or more, of the run of the scene with this index. Its history has about [`COSTED_ROWS`] rows.
pub type RunCost<'a> = &'a (dyn Fn(usize, &Scene, &Track) -> f64 + Sync);
pub const COSTED_ROWS: u64 = 100;

#[derive(Clone, Copy)]
enum Objective<'a> {
    /// The search ends as soon as the scene's goals are met.
    Goals,
    /// The search lowers the mean cost over the scenes, for exactly its budget of tries.
    MeanCost(RunCost<'a>),
}

/// Why a controller cannot be tuned.
#[derive(Debug, thiserror::Error)]
pub enum TuneError {
    #[error("this scene switches tuning off, by `tune.allowed`")]
    SwitchedOff,
    #[error("`{0}` has no goal to meet; add a [[goal]], such as `settling_time = \"20 s\"`")]
    NoGoal(String),
    #[error("`{0}` has no gain above zero to search")]
    NoGain(String),
    #[error("`tune.keys` names no number of `{0}` that is above zero")]
    NoNamedGain(String),
    #[error("{}", .0.explanation())]
    Scene(#[from] SceneError),
}

/// The settings that a search would vary, or why there are none.
pub fn tunable_gains(scene: &Scene, controller: usize) -> Result<Vec<Setting>, TuneError> {
    if scene.tune.is_switched_off() {
        Err(TuneError::SwitchedOff)
    } else if !scene.has_goals_for(controller) {
        Err(TuneError::NoGoal(scene.setup.controllers[controller].name.clone()))
    } else {
        gains_above_zero(scene, controller)
    }
}

fn gains_above_zero(scene: &Scene, controller: usize) -> Result<Vec<Setting>, TuneError> {
    let setup = &scene.setup;
    let config = &scene.setup.controllers[controller];
    let is_gain = |it: &&Setting| !it.param.is_untuned && it.param.unit != Unit::SECOND;
    let mut found: Vec<_> = match &scene.tune.keys[..] {
        [] => setup.gains_of(config).into_iter().filter(is_gain).collect(),
        keys => {
            setup.settings.iter().filter(|it| setup.is_tunable(config, &it.table) && keys.contains(&it.key())).collect()
        }
    };
    let is_number = |it: &Setting| {
        matches!(it.value, Value::Number(_) | Value::Optional(_) | Value::Symmetric(_) | Value::PerAxis(_))
    };
    found.retain(|it| is_number(it) && it.scalar_value().is_some_and(|size| size > 0.0));
    match found.is_empty() {
        true if scene.tune.keys.is_empty() => Err(TuneError::NoGain(config.name.clone())),
        true => Err(TuneError::NoNamedGain(config.name.clone())),
        false => Ok(found.into_iter().cloned().collect()),
    }
}

/// The gain itself, or each of its axes that is above zero.
fn searched_numbers(gain: Setting) -> Vec<(Setting, Option<usize>)> {
    let Some(axes) = gain.split_by_axis() else { return vec![(gain, None)] };
    axes.into_iter().zip((0..3).map(Some)).filter(|(axis, _)| axis.scalar_value() > Some(0.0)).collect()
}

impl<'a> Tuner<'a> {
    /// Prepares a search over the gains of the controller with this index, drawing any Monte Carlo runs that it needs.
    pub async fn new(
        scene: &'a Scene,
        controller: usize,
        options: SearchOptions,
        progress: &'a TuningProgress,
    ) -> Result<Self, TuneError> {
        let (gains, axes) = tunable_gains(scene, controller)?.into_iter().flat_map(searched_numbers).unzip();
        let mut editors = vec![scene.file.editor()?];
        if options.draws > 0 {
            let study = Study::new(scene)?;
            for run in 0..options.draws.min(MAX_TUNING_STUDY_RUNS) {
                let editor = study.scene_text(run).and_then(|text| scene.file.with_text(text).editor());
                editors.push(editor?);
                work::yield_if_due().await;
            }
        }
        // Parsing the `[[vary]]` entries again for each try would only cost time.
        editors.iter_mut().for_each(|original| original.remove("vary"));
        Ok(Self { scene, controller, gains, axes, editors, objective: Objective::Goals, options, progress })
    }

    /// Prepares a search that lowers the mean cost of several scenes' first controller. `scene` is one of them.
    pub fn minimising(
        scene: &'a Scene,
        editors: Vec<Editor>,
        cost: RunCost<'a>,
        options: SearchOptions,
        progress: &'a TuningProgress,
    ) -> Result<Self, TuneError> {
        let (gains, axes) = gains_above_zero(scene, 0)?.into_iter().flat_map(searched_numbers).unzip();
        Ok(Self { scene, controller: 0, gains, axes, editors, objective: Objective::MeanCost(cost), options, progress })
    }

    /// The changes that set the gains whose base-10 logarithms are `log_gains`. Each value is rounded before it is
    /// simulated, so that the value written is the value tried.
    fn changes(&self, log_gains: &[f64]) -> Vec<GainChange> {
        let change = |setting: &Setting, axis: Option<usize>, log_gains: &f64| {
            let slider = Slider::new(setting, &self.scene.setup, self.scene.timing.step)?;
            let unit = setting.param.unit;
            let old = slider.number();
            let per_si = unit.display_unit().per_si;
            let new = slider.snapped(round_significant(10f64.powf(*log_gains) * per_si, 3) / per_si);
            let new = if let Domain::Within(least, most) = setting.param.domain { new.clamp(least, most) } else { new };
            let about = axis.map_or("", |axis| [" x", " y", " z"][axis]);
            let description = format!("{}{about} {} → {}", setting.param.name, unit.show(old), unit.show(new));
            (*log_gains != old.log10()).then(|| GainChange {
                setting: setting.clone(),
                value: slider.value_of(new),
                description,
            })
        };
        let mut changes: Vec<GainChange> = Vec::new();
        for ((setting, axis), log_gain) in self.gains.iter().zip(&self.axes).zip(log_gains) {
            let Some(mut change) = change(setting, *axis, log_gain) else { continue };
            // The axes share one key, so each change builds on the last.
            let key = setting.key();
            let earlier = changes.last().filter(|last| last.setting.key() == key).map(|last| &last.value);
            if let (Some(axis), &Value::Number(new)) = (axis, &change.value)
                && let Some(&Value::PerAxis(mut axes)) = earlier.or(self.scene.setup.setting(&key).map(|it| &it.value))
            {
                axes[*axis] = new;
                change.value = Value::PerAxis(axes);
            }
            changes.push(change);
        }
        changes
    }
}
