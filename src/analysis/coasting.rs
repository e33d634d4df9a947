//! Reports the time for which an estimator had no full attitude measurement, and propagated on the gyro.

use crate::scene::Scene;
use crate::sim::Track;

/// The note on a run's measurement outages, if it had any. It ends a sentence that starts with the controller's name.
pub fn note(scene: &Scene, track: &Track) -> Option<String> {
    let metrics = &track.metrics.knowledge;
    let unit = scene.time_unit();
    let first = metrics.outages.first()?;
    let [total, from] = [metrics.coasting_time, first.from].map(|time| unit.show(time));
    Some(format!("propagates on the gyro alone for {total} in all, first at {from}, since {}", first.cause.reason()))
}
