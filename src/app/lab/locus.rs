//! Root locus: the closed-loop poles over the range of one slider.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Poll;
use std::time::Duration;

use crate::analysis::linear::{Complex, SampledLoop, closed_loop_poles};
use crate::host::{Task, work};
use crate::quantity::Key;
use crate::scene::{Scene, Setting, Slider};

const INTERVALS: u32 = 96;
/// Points whose delay exceeds both this many periods and the current delay are skipped: they are slow to solve, and
/// only clutter the plot with poles.
const MAX_DELAY_PERIODS: usize = 24;

pub struct Locus {
    /// Such as "stiffness, 0.1 to 120 N m".
    pub title: String,
    /// The poles at each slider position, from left to right.
    pub poles: Vec<Vec<Complex>>,
}

pub struct LocusJob {
    scene: Arc<Scene>,
    controller: usize,
    key: Key,
    task: Option<Task<Option<Locus>>>,
    stop: Arc<AtomicBool>,
}

impl Drop for LocusJob {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl LocusJob {
    /// Starts tracing the locus of `key`. The slider's range comes from `opened`, the scene as it was opened.
    pub fn start(scene: Arc<Scene>, opened: Arc<Scene>, controller: usize, key: &Key) -> Self {
        let stop = Arc::<AtomicBool>::default();
        let task = scene.last_setup().setting(key).cloned().map(|setting| {
            let scene = scene.clone();
            let stop = stop.clone();
            Task::start(async move || trace(&scene, &opened, controller, &setting, &stop).await)
        });
        Self { scene, controller, key: key.clone(), task, stop }
    }

    /// Whether this job's locus is still valid for `scene`. Moving the traced slider itself does not invalidate it.
    pub fn is_valid_for(&mut self, scene: &Arc<Scene>, controller: usize, key: &Key) -> bool {
        let other_settings = |scene: &Scene| {
            let is_other =
                |it: &&Setting| !it.table.is_in(Key::VIEW) && !it.table.is_in(Key::EVENTS) && it.key() != *key;
            let scripts: Vec<_> =
                scene.setup.controllers.iter().filter_map(|it| Some(it.script()?.source.clone())).collect();
            (scene.last_setup().settings.iter().filter(is_other).cloned().collect::<Vec<_>>(), scripts)
        };
        let is_same = (self.controller, &self.key) == (controller, key)
            && (key.is_empty()
                || Arc::ptr_eq(&self.scene, scene)
                || other_settings(&self.scene) == other_settings(scene));
        self.scene = scene.clone();
        is_same
    }

    pub fn is_running(&self) -> bool {
        self.task.is_some()
    }

    pub fn poll(&mut self) -> Option<Locus> {
        let Poll::Ready(locus) = self.task.as_mut()?.poll(Duration::ZERO) else { return None };
        self.task = None;
        locus.flatten()
    }
}

async fn trace(
    scene: &Scene,
    opened: &Scene,
    controller: usize,
    setting: &Setting,
    stop: &AtomicBool,
) -> Option<Locus> {
    let slider = Slider::new(setting, &opened.setup, scene.timing.step)?;
    let editor = scene.file.editor().ok()?;
    let last_change = scene.events_reached().iter().rfind(|event| event.keys.contains(&setting.key()));
    let longest_lag = SampledLoop::of(scene, controller).map_or(0, |now| now.delay_periods).max(MAX_DELAY_PERIODS);
    let poles_at = |number: f64| {
        let mut editor = editor.clone();
        let value = slider.value_of(number);
        match last_change {
            Some(event) => editor.write_in_event(scene, event.step, setting, &value).ok()?,
            None => editor.write(setting, &value).ok()?,
        }
        let model = SampledLoop::of(&scene.read_edited(editor).ok()?, controller).ok()?;
        (model.delay_periods <= longest_lag).then(|| closed_loop_poles(&model).ok())?
    };
    let mut numbers: Vec<_> =
        (0..=INTERVALS).map(|index| slider.number_at(f64::from(index) / f64::from(INTERVALS))).collect();
    numbers.dedup();
    let mut found = Vec::new();
    for number in numbers {
        (!stop.load(Ordering::Relaxed)).then_some(())?;
        found.extend(poles_at(number).map(|poles| (number, poles)));
        work::yield_if_due().await;
    }
    let first = found.first()?;
    let last = found.last()?;
    let param = setting.param;
    // A slider that moves no pole has no locus.
    let moves = |(a, b): (&Complex, &Complex)| (a - b).norm_sqr() > 1e-10 * a.norm_sqr();
    (first.1.len() != last.1.len() || first.1.iter().zip(&last.1).any(moves)).then_some(())?;
    let title = format!("{}, {} to {}", param.name, param.unit.show(first.0), param.unit.show(last.0));
    Some(Locus { title, poles: found.into_iter().map(|(_, poles)| poles).collect() })
}
