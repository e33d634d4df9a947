//! Every run and craft in a world, and the order of a step's stages.

use std::ops::Range;

use bevy_ecs::prelude::*;

use super::craft::Craft;
use super::run::Run;
use super::{events, integration};
use crate::scene::Scene;

#[derive(Resource, Default)]
pub struct Fleet {
    pub runs: Vec<Run>,
    /// By run, and then in the order of its controllers.
    pub craft: Vec<Craft>,
}

impl Fleet {
    pub fn add(&mut self, scene: &Scene, history_stride: u64, controllers: Range<usize>) {
        let run = Run::new(scene, history_stride.max(1));
        self.craft.extend(controllers.map(|index| Craft::new(scene, &run, self.runs.len(), index)));
        self.runs.push(run);
    }

    pub fn is_flying(&self) -> bool {
        self.runs.iter().any(Run::is_flying)
    }

    /// All that comes before the laws.
    pub fn measure(&mut self) {
        for (index, run) in self.runs.iter_mut().enumerate().filter(|(_, run)| run.is_lively && run.is_flying()) {
            events::apply(run, index, &mut self.craft);
            run.look_around();
        }
        for craft in &mut self.craft {
            let run = &self.runs[craft.run];
            if craft.is_flying(run) {
                craft.measure(run);
            }
        }
    }

    /// All that comes after them. A stage is done for every craft before the next, so that their sums overlap.
    fn act(&mut self) {
        for craft in self.craft.iter_mut().filter(|craft| craft.acts(&self.runs[craft.run])) {
            craft.act(&self.runs[craft.run]);
        }
        for craft in self.craft.iter_mut().filter(|craft| craft.acts(&self.runs[craft.run])) {
            craft.record(&self.runs[craft.run]);
        }
        self.runs.iter_mut().for_each(Run::begin_step);
        integration::integrate(&mut self.craft, &mut self.runs);
    }
}

/// From one step's commands to the next step's measurements.
pub fn fly(fleet: ResMut<Fleet>) {
    let fleet = fleet.into_inner();
    fleet.act();
    fleet.measure();
}
