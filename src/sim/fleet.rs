//! All the runs and spacecraft of one simulation, and the order of the stages in a step.

use std::ops::Range;

use bevy_ecs::prelude::*;

use super::run::Run;
use super::spacecraft::Spacecraft;
use super::{events, integration};
use crate::scene::Scene;

#[derive(Resource, Default)]
pub struct Fleet {
    pub runs: Vec<Run>,
    /// Sorted by run, and then by controller.
    pub spacecraft: Vec<Spacecraft>,
}

impl Fleet {
    pub fn add(&mut self, scene: &Scene, history_stride: u64, controllers: Range<usize>) {
        let run = Run::new(scene, history_stride.max(1));
        self.spacecraft.extend(controllers.map(|index| Spacecraft::new(scene, &run, self.runs.len(), index)));
        self.runs.push(run);
    }

    pub fn is_running(&self) -> bool {
        self.runs.iter().any(Run::is_running)
    }

    /// The stages before the control laws: events, noise, estimation and guidance.
    pub fn measure(&mut self) {
        for (index, run) in
            self.runs.iter_mut().enumerate().filter(|(_, run)| run.has_per_step_work && run.is_running())
        {
            events::apply(run, index, &mut self.spacecraft);
            run.update_environment();
        }
        for spacecraft in &mut self.spacecraft {
            let run = &self.runs[spacecraft.run];
            if spacecraft.is_running(run) {
                spacecraft.measure(run);
            }
        }
    }

    /// The stages after the control laws: actuation, recording and integration. Each stage is done for every
    /// spacecraft before the next starts, so that the processor can overlap their arithmetic.
    fn actuate_and_integrate(&mut self) {
        for spacecraft in
            self.spacecraft.iter_mut().filter(|spacecraft| spacecraft.is_actuated(&self.runs[spacecraft.run]))
        {
            spacecraft.apply_command(&self.runs[spacecraft.run]);
        }
        for spacecraft in
            self.spacecraft.iter_mut().filter(|spacecraft| spacecraft.is_actuated(&self.runs[spacecraft.run]))
        {
            spacecraft.record(&self.runs[spacecraft.run]);
        }
        self.runs.iter_mut().for_each(Run::begin_step);
        integration::integrate(&mut self.spacecraft, &mut self.runs);
    }
}

/// The system that advances from one step's commands to the next step's measurements.
pub fn advance(fleet: ResMut<Fleet>) {
    let fleet = fleet.into_inner();
    fleet.actuate_and_integrate();
    fleet.measure();
}
