//! The simulator: a Bevy world with an entity for each spacecraft, and a schedule that takes one fixed step.
//! `schedule.rs` lists the stages of the control loop and their systems.

mod clock;
pub mod columns;
#[cfg(feature = "gui")]
mod decimator;
mod flight_software;
mod history;
mod metrics;
mod run;
pub mod sampled;
mod schedule;
mod spacecraft;
pub mod statistics;
mod step_rotation;
#[cfg(feature = "bindings")]
mod stepped;
mod stop;
mod truth;
mod user_metrics;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy_ecs::prelude::*;

#[cfg(feature = "gui")]
pub use decimator::HistoryDecimator;
pub use history::{History, Sample, Track};
pub use metrics::RunMetrics;
#[cfg(feature = "bindings")]
pub use stepped::SteppedSimulation;
pub use stop::Stop;

use crate::host::work;
use crate::scene::Scene;
use run::{Run, Runs};
use schedule::Stage;
use spacecraft::Spacecraft;

/// The most spacecraft to simulate together. They share the fixed cost of each system, and must fit the cache.
pub const MAX_SPACECRAFT_PER_SIMULATION: usize = 32;

/// The number of steps that take about as long as a round of the slew planner.
const STEPS_PER_PLANNING_ROUND: u64 = 4096;
/// The steps between checks for cancellation, at which the task also yields.
const STEPS_PER_CHECK: u64 = 32;

/// A scene to simulate: the stride of its history, and which of its controllers get a spacecraft.
type RunRequest<'a> = (&'a Scene, u64, Range<usize>);

/// A world of runs, with their spacecraft.
struct Fleet {
    world: World,
    /// Sorted by run, and then by controller.
    spacecraft: Vec<Entity>,
}

impl Fleet {
    fn new<'a>(requests: impl IntoIterator<Item = RunRequest<'a>>) -> Self {
        let mut world = World::new();
        let mut runs = Vec::new();
        let mut spacecraft = Vec::new();
        for (scene, stride, controllers) in requests {
            let run = Run::new(scene, stride.max(1));
            spacecraft.extend(controllers.map(|index| spacecraft::spawn(&mut world, scene, &run, runs.len(), index)));
            runs.push(run);
        }
        world.insert_resource(Runs(runs));
        Self { world, spacecraft }
    }

    fn runs(&self) -> &[Run] {
        &self.world.resource::<Runs>().0
    }

    fn is_running(&self) -> bool {
        self.runs().iter().any(Run::is_running)
    }

    /// Whether any spacecraft has the component `C`.
    fn has<C: Component>(&self) -> bool {
        self.spacecraft.iter().any(|entity| self.world.entity(*entity).contains::<C>())
    }

    fn take_history(&mut self, run: usize) -> History {
        let take = |entity: &Entity| {
            let stop = self.world.get::<Spacecraft>(*entity).filter(|it| it.run == run)?.stop.clone();
            Some(self.world.get_mut::<truth::Recording>(*entity)?.take(stop))
        };
        History { tracks: self.spacecraft.iter().filter_map(take).collect() }
    }
}

/// One or more runs in progress.
pub struct Simulation {
    fleet: Fleet,
    schedule: Schedule,
    is_planning: bool,
}

impl Simulation {
    /// The history keeps every `stride`th step, and the last.
    pub fn new(scene: &Scene, stride: u64) -> Self {
        Self::of_scenes([(scene, stride)])
    }

    /// Simulates several scenes, each with its history stride. They share the schedule and the SIMD lanes, but no run
    /// can affect another.
    pub fn of_scenes<'a>(runs: impl IntoIterator<Item = (&'a Scene, u64)>) -> Self {
        Self::of(runs.into_iter().map(|(scene, stride)| (scene, stride, 0..scene.setup.controllers.len())))
    }

    /// Simulates only one controller of each scene, keeping its first and last samples. The result is the same as if
    /// every controller had run.
    pub fn of_one_controller<'a>(scenes: impl IntoIterator<Item = &'a Scene>, controller: usize) -> Self {
        Self::of(scenes.into_iter().map(|scene| (scene, scene.timing.steps, controller..controller + 1)))
    }

    fn of<'a>(requests: impl IntoIterator<Item = RunRequest<'a>>) -> Self {
        let fleet = Fleet::new(requests);
        Self { schedule: schedule::build(&fleet, &Stage::ALL), fleet, is_planning: true }
    }

    /// Runs at most `steps` steps, and returns whether any run is unfinished. Optimal slews are planned first, a few
    /// rounds to a call, so that a caller can yield or cancel meanwhile.
    pub fn advance(&mut self, steps: u64) -> bool {
        let mut rounds = 0;
        while self.is_planning && self.fleet.runs().iter().any(|run| run.setup.advance_planning()) {
            rounds += 1;
            if rounds >= steps / STEPS_PER_PLANNING_ROUND {
                return true;
            }
        }
        self.is_planning = false;
        for step in 0..steps {
            // A step changes nothing in a finished run, so it is enough to look now and then.
            if step.is_multiple_of(16) && !self.fleet.is_running() {
                break;
            }
            self.schedule.run(&mut self.fleet.world);
        }
        self.fleet.is_running()
    }

    /// Runs to the end, and yields now and then. Returns `None` once `stop` is set.
    pub async fn finish(&mut self, stop: &AtomicBool) -> Option<()> {
        while (!stop.load(Ordering::Relaxed)).then(|| self.advance(STEPS_PER_CHECK))? {
            work::yield_if_due().await;
        }
        Some(())
    }

    /// Removes and returns the first run's samples since the last call, with the metrics so far.
    pub fn take_history(&mut self) -> History {
        self.take_history_of(0)
    }

    pub fn take_history_of(&mut self, run: usize) -> History {
        self.fleet.take_history(run)
    }
}

/// Simulates a scene to its end, keeping every `stride`th step and the last.
pub fn simulate(scene: &Scene, stride: u64) -> History {
    let mut simulation = Simulation::new(scene, stride);
    simulation.advance(u64::MAX);
    simulation.take_history()
}

/// Simulates a scene a few hundred steps at a time, so that memory does not grow with the run's length.
pub fn simulate_in_chunks(scene: &Scene, stride: u64) -> impl Iterator<Item = History> + use<> {
    // Otherwise the first chunks would have no rows.
    while scene.setup.advance_planning() {}
    let mut simulation = Simulation::new(scene, stride);
    let mut more = true;
    std::iter::from_fn(move || {
        more.then(|| {
            more = simulation.advance(512);
            simulation.take_history()
        })
    })
}
