//! A simulation that pauses in each step just before the laws run, so that another program can close the loop.

use super::run::Run;
use super::spacecraft::Spacecraft;
use super::{History, Simulation};
use crate::attitude::TrackingError;
use crate::control::Measurement;
use crate::scene::Scene;

pub struct SteppedSimulation {
    simulation: Simulation,
    /// Index of the controller whose loop is closed from outside.
    controller: usize,
}

impl SteppedSimulation {
    pub fn new(scene: &Scene, controller: usize) -> Self {
        Self { simulation: Simulation::new(scene, scene.timing.output_stride), controller }
    }

    /// Advances one step. Returns whether any spacecraft is still running.
    pub fn advance(&mut self) -> bool {
        self.simulation.advance(1)
    }

    fn spacecraft(&self) -> &Spacecraft {
        &self.simulation.fleet().spacecraft[self.controller]
    }

    fn only_run(&self) -> &Run {
        &self.simulation.fleet().runs[0]
    }

    pub fn has_stopped(&self) -> bool {
        self.spacecraft().stop.is_some()
    }

    pub fn is_last_step(&self) -> bool {
        self.only_run().clock.is_last()
    }

    /// Whether the control law runs in this step.
    pub fn is_due(&self) -> bool {
        let run = self.only_run();
        run.clock.is_due(run.setup.controllers[self.controller].period_steps)
    }

    pub fn true_error(&self) -> TrackingError {
        self.spacecraft().guidance.error
    }

    /// The measurement that the control law is about to receive.
    pub fn measurement(&self) -> Measurement {
        let run = self.only_run();
        let spacecraft = self.spacecraft();
        let controller = &run.setup.controllers[spacecraft.index];
        let sensed_state = run.sensed_state(
            &spacecraft.state,
            spacecraft.determination.as_ref().map(|determination| &determination.solution),
        );
        let error = match sensed_state.is_exact() {
            true => self.true_error(),
            false => TrackingError::new(
                &sensed_state.attitude(),
                &sensed_state.rate(),
                &self.spacecraft().guidance.reference,
            ),
        };
        Measurement {
            time: run.clock.time,
            period: run.clock.period(controller.period_steps),
            error,
            inertia: controller.assumed_inertia,
            ..Measurement::default()
        }
    }

    pub fn take_history(&mut self) -> History {
        self.simulation.take_history()
    }
}
