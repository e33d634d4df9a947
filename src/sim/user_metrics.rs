//! Accumulates one spacecraft's `[[metric]]`s, from a row that is made at every step and need not be kept.

use super::Track;
use super::clock::Clock;
use super::columns::MetricSource;
use super::statistics::Accumulator;
use crate::scene::Scene;

pub struct UserMetrics {
    scene: Scene,
    accumulators: Vec<Accumulator>,
    /// A metric has none if the spacecraft lacks its column.
    sources: Vec<Option<MetricSource>>,
    /// The number of law readouts that `sources` were found among. A script adds readouts as it runs.
    law_readouts: Option<usize>,
}

impl UserMetrics {
    /// `None` if the scene has no metrics.
    pub fn of(scene: &Scene) -> Option<Box<Self>> {
        let accumulators: Vec<_> = scene.metrics.iter().map(|metric| Accumulator::new(metric.statistic)).collect();
        (!accumulators.is_empty())
            .then(|| Box::new(Self { scene: scene.clone(), accumulators, sources: Vec::new(), law_readouts: None }))
    }

    /// Adds the track's last row, at which the spacecraft is in the mode of this name.
    pub fn add(&mut self, track: &Track, clock: &Clock, mode: &str) {
        if self.law_readouts.replace(track.law_readouts.len()) != Some(track.law_readouts.len()) {
            self.sources = self.scene.metrics.iter().map(|it| MetricSource::find(&self.scene, track, &it.of)).collect();
        }
        for ((metric, source), accumulator) in self.scene.metrics.iter().zip(&self.sources).zip(&mut self.accumulators)
        {
            let counts = metric.steps.contains(&clock.step) && metric.mode.as_ref().is_none_or(|only| only == mode);
            let Some(source) = source.as_ref().filter(|_| counts) else { continue };
            let value = source.latest(&self.scene, track);
            let value = if metric.is_absolute { value.abs() } else { value };
            let is_last = clock.is_last() || clock.step == *metric.steps.end();
            accumulator.add(value, clock.time, if is_last { 0.0 } else { clock.timing.step });
        }
    }

    pub fn values(&self) -> Vec<Option<f64>> {
        self.accumulators.iter().map(Accumulator::value).collect()
    }
}
