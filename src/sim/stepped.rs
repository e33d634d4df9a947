//! A simulation that pauses in each step just before the laws run, so that another program can close the loop.

use bevy_ecs::prelude::*;

use super::flight_software::{Guidance, OnboardData};
use super::run::Run;
use super::schedule::{self, Stage};
use super::spacecraft::Spacecraft;
use super::truth::TrueState;
use super::{Fleet, History};
use crate::attitude::TrackingError;
use crate::control::Measurement;
use crate::scene::Scene;

pub struct SteppedSimulation {
    fleet: Fleet,
    /// From the laws of one step to the guidance of the next.
    schedule: Schedule,
    /// The spacecraft whose loop is closed from outside.
    entity: Entity,
}

impl SteppedSimulation {
    pub fn new(scene: &Scene, controller: usize) -> Self {
        let mut fleet = Fleet::new([(scene, scene.timing.output_stride, 0..scene.setup.controllers.len())]);
        let (before_laws, from_laws) = Stage::ALL.split_at(Stage::Control as usize);
        let schedule = schedule::build(&fleet, &[from_laws, before_laws].concat());
        schedule::build(&fleet, before_laws).run(&mut fleet.world);
        Self { entity: fleet.spacecraft[controller], fleet, schedule }
    }

    /// Advances one step. Returns whether any spacecraft is still running.
    pub fn advance(&mut self) -> bool {
        self.schedule.run(&mut self.fleet.world);
        self.fleet.is_running()
    }

    fn get<C: Component>(&self) -> &C {
        self.fleet.world.get(self.entity).expect("every spacecraft has this component")
    }

    fn run(&self) -> &Run {
        &self.fleet.runs()[0]
    }

    pub fn has_stopped(&self) -> bool {
        self.get::<Spacecraft>().stop.is_some()
    }

    pub fn is_last_step(&self) -> bool {
        self.run().clock.is_last()
    }

    /// Whether the control law runs in this step.
    pub fn is_due(&self) -> bool {
        let run = self.run();
        run.clock.is_due(run.controller(self.get()).period_steps)
    }

    pub fn true_error(&self) -> TrackingError {
        self.get::<TrueState>().error_for_scoring(&self.get::<Guidance>().reference)
    }

    /// The measurement that the control law is about to receive.
    pub fn measurement(&self) -> Measurement {
        let run = self.run();
        OnboardData::new(run, run.controller(self.get()), self.get(), self.get(), self.get())
            .with_input(Measurement::of)
    }

    pub fn take_history(&mut self) -> History {
        self.fleet.take_history(0)
    }
}
