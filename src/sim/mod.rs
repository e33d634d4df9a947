//! The simulator: a single-threaded Bevy schedule with a fixed step. Each controller is an entity, and each law a
//! system. One more system runs all the other stages, since dispatching a system costs more than most stages do.

mod actuation;
pub mod columns;
mod control;
#[cfg(feature = "gui")]
mod decimator;
mod events;
mod fleet;
mod history;
mod integration;
mod measuring;
mod metrics;
mod output;
mod run;
pub mod sampled;
mod spacecraft;
mod step_rotation;
#[cfg(feature = "bindings")]
mod stepped;
mod stop;

use bevy_ecs::prelude::*;
use bevy_ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};

#[cfg(feature = "gui")]
pub use decimator::HistoryDecimator;
pub use history::{History, Sample, Track};
pub use metrics::RunMetrics;
#[cfg(feature = "bindings")]
pub use stepped::SteppedSimulation;
pub use stop::Stop;

use crate::scene::Scene;
use fleet::Fleet;

/// The most spacecraft to simulate together. More would not fit the processor's L1 cache.
pub const MAX_SPACECRAFT_PER_SIMULATION: usize = 24;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct FixedStep;

/// The systems in which each control law that is due commands a torque.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Laws;

/// One or more runs in progress. Between steps, every spacecraft has taken its measurements and its law has yet to run.
pub struct Simulation {
    world: World,
    schedule: Schedule,
}

impl Simulation {
    /// The history keeps every `stride`th step, and the last.
    pub fn new(scene: &Scene, stride: u64) -> Self {
        Self::of_scenes([(scene, stride)])
    }

    /// Simulates several scenes, each with its history stride. They share the schedule and the SIMD lanes, but no run
    /// can affect another.
    pub fn of_scenes<'a>(runs: impl IntoIterator<Item = (&'a Scene, u64)>) -> Self {
        let mut fleet = Fleet::default();
        for (scene, stride) in runs {
            fleet.add(scene, stride, 0..scene.setup.controllers.len());
        }
        Self::of_fleet(fleet)
    }

    /// Simulates only one controller of each scene, keeping its first and last samples. The result is the same as if
    /// every controller had run.
    pub fn of_one_controller<'a>(scenes: impl IntoIterator<Item = &'a Scene>, controller: usize) -> Self {
        let mut fleet = Fleet::default();
        for scene in scenes {
            fleet.add(scene, scene.timing.steps, controller..controller + 1);
        }
        Self::of_fleet(fleet)
    }

    fn of_fleet(mut fleet: Fleet) -> Self {
        let mut world = World::new();
        let mut schedule = Schedule::new(FixedStep);
        schedule
            .set_executor(SingleThreadedExecutor::new())
            .set_apply_final_deferred(false)
            .set_build_settings(ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..Default::default() })
            .add_systems(fleet::advance.after(Laws));
        control::install(&mut world, &mut schedule, &fleet);
        fleet.measure();
        world.insert_resource(fleet);
        Self { world, schedule }
    }

    fn fleet(&self) -> &Fleet {
        self.world.resource()
    }

    /// Runs at most `steps` steps, and returns whether any run is unfinished.
    pub fn advance(&mut self, steps: u64) -> bool {
        for _ in 0..steps {
            if !self.fleet().is_running() {
                break;
            }
            self.schedule.run(&mut self.world);
        }
        self.fleet().is_running()
    }

    /// Removes and returns the first run's samples since the last call, with the metrics so far.
    pub fn take_history(&mut self) -> History {
        self.take_history_of(0)
    }

    pub fn take_history_of(&mut self, run: usize) -> History {
        let fleet = self.world.resource_mut::<Fleet>().into_inner();
        let own = fleet.spacecraft.iter_mut().filter(|spacecraft| spacecraft.run == run);
        History { tracks: own.map(|spacecraft| spacecraft.track.take(spacecraft.stop.clone())).collect() }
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
    let mut simulation = Simulation::new(scene, stride);
    let mut more = true;
    std::iter::from_fn(move || {
        more.then(|| {
            more = simulation.advance(512);
            simulation.take_history()
        })
    })
}
