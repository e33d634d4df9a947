//! The time intervals that a run spends in eclipse and in each pointing mode.

use std::ops::Range;

use crate::plant::Environment;
use crate::scene::Scene;

const SAMPLES_PER_ORBIT: f64 = 120.0;
const MAX_SAMPLES: f64 = 12_000.0;

#[derive(Default)]
pub struct RunIntervals {
    pub eclipses: Vec<Range<f64>>,
    /// For each controller, the interval and the index of each mode that its reference passes through.
    pub modes: Vec<Vec<(Range<f64>, usize)>>,
}

impl RunIntervals {
    pub fn of(scene: &Scene) -> Self {
        let eclipses = intervals(scene, |_, environment| (!environment.is_sunlit()).then_some(()));
        let modes = |controller: usize| {
            intervals(scene, |time, environment| {
                let setup = scene.setup_at(time);
                Some(setup.reference_of(&setup.controllers[controller]).modes()?.active_index(environment))
            })
        };
        let shared = scene
            .setup
            .controllers
            .iter()
            .position(|controller| controller.reference.is_none())
            .map(modes)
            .unwrap_or_default();
        let controllers = scene.setup.controllers.iter().enumerate();
        Self {
            eclipses: eclipses.into_iter().map(|(span, ())| span).collect(),
            modes: controllers
                .map(|(index, controller)| if controller.reference.is_some() { modes(index) } else { shared.clone() })
                .collect(),
        }
    }
}

/// The intervals over which `state` is constant and not `None`. Each transition is located by bisection.
fn intervals<T: Copy + PartialEq>(
    scene: &Scene,
    state: impl Fn(f64, &Environment) -> Option<T>,
) -> Vec<(Range<f64>, T)> {
    let environment_model = &scene.setup.environment_model;
    let duration = scene.timing.duration();
    let count = environment_model
        .orbit
        .map_or(1.0, |orbit| (SAMPLES_PER_ORBIT * duration / orbit.period()).clamp(200.0, MAX_SAMPLES));
    let state_at = |time: f64| state(time, &environment_model.at(time));
    let mut found = Vec::new();
    let mut since = 0.0;
    let mut current = state_at(0.0);
    for sample in 1..=count as u32 {
        let [mut before, mut after] = [sample - 1, sample].map(|k| duration * f64::from(k) / count.floor());
        let next = state_at(after);
        if next == current {
            continue;
        }
        for _ in 0..16 {
            let middle = 0.5 * (before + after);
            *(if state_at(middle) == current { &mut before } else { &mut after }) = middle;
        }
        found.extend(current.map(|value| (since..after, value)));
        since = after;
        current = next;
    }
    found.extend(current.map(|value| (since..duration, value)));
    found
}
