//! What all the spacecraft of one run share: clock, setup, environment and noise. The window simulates one run at a
//! time, and a Monte Carlo study several.

use std::collections::VecDeque;
use std::sync::Arc;

use super::metrics::PointingCone;
use crate::attitude::{Frame, Vector};
use crate::guidance::Reference;
use crate::plant::device::{ActuatorCommand, TimeSpan, TruthState};
use crate::plant::{
    Conditions, DeterminationSolution, Disturbance, Environment, Noise, NoiseSource, SensedState, SensorErrors, State,
    StepConditions,
};
use crate::scene::{Controller, Event, Scene, Setup, Timing};

pub struct Run {
    pub clock: Clock,
    /// The setup after the events so far.
    pub setup: Arc<Setup>,
    pub pointing_cone: PointingCone,
    /// The scene's reference at this step. A controller may override it.
    pub reference: Frame,
    /// Index of the active mode of the scene's reference.
    pub mode: usize,
    /// The plant's conditions over the last step, which ends now.
    pub step_conditions: StepConditions,
    pub noise: NoiseSamples,
    /// The events still to come, in order of time.
    pub pending_events: VecDeque<Event>,
    /// The run has an estimator or a sensor with memory at some time, so each spacecraft has attitude determination.
    pub has_attitude_determination: bool,
    /// The run has events, noise or a moving reference, which must be updated before the spacecraft measure.
    pub has_per_step_work: bool,
    is_noisy: bool,
}

pub struct Clock {
    pub timing: Timing,
    pub step: u64,
    pub time: f64,
    /// The step that ends now.
    pub span: TimeSpan,
    pub phase: RunPhase,
    /// Integration steps per second, if that is an integer.
    per_second: Option<f64>,
    history_stride: u64,
    /// The next step that the history keeps.
    next_row: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RunPhase {
    Active,
    /// The spacecraft are being integrated. The run continues if at least one of them does not diverge.
    Stepping,
    Finished,
}

impl Clock {
    pub fn is_last(&self) -> bool {
        self.step == self.timing.steps
    }

    /// Whether a task that runs every `stride` steps runs in this step.
    #[inline]
    pub fn is_due(&self, stride: u64) -> bool {
        stride == 1 || self.step.is_multiple_of(stride)
    }

    #[inline]
    pub fn period(&self, stride: u64) -> f64 {
        if stride == 1 { self.timing.step } else { self.timing.time(stride) }
    }

    /// The step that starts now. Its end is the clock's next time, to rounding.
    #[inline]
    pub fn next_span(&self) -> TimeSpan {
        TimeSpan { start: self.time, end: self.time + self.timing.step, length: self.timing.step }
    }

    /// Upper bound on the number of rows in the run's history.
    pub fn rows(&self) -> u64 {
        self.timing.steps / self.history_stride + 2
    }

    pub fn records_row(&self) -> bool {
        self.step == self.next_row || self.is_last()
    }

    #[inline(always)]
    fn tick(&mut self) {
        if self.step == self.next_row {
            self.next_row += self.history_stride;
        }
        self.step += 1;
        self.span = TimeSpan {
            start: self.time,
            end: self.timing.time_at(self.per_second, self.step),
            length: self.timing.step,
        };
        self.time = self.span.end;
    }
}

/// This step's noise samples. All controllers share them, so no controller changes another's run.
pub struct NoiseSamples {
    pub sensors: SensorErrors,
    /// Uniform within ±1 on each axis, before scaling by the actuator's noise level.
    pub actuator_noise: Vector,
    pub random_torque: Vector,
    actuator: Noise,
    disturbance: Noise,
}

impl NoiseSamples {
    fn are_needed(setup: &Setup) -> bool {
        let sensors = &setup.sensors;
        let sizes = [sensors.quaternion_noise, sensors.rate_noise, sensors.rate_bias.norm()];
        sizes != [0.0; 3]
            || has_noisy_actuator(setup)
            || setup.disturbances.iter().any(|it| matches!(it, Disturbance::Random { .. }))
    }

    fn draw(&mut self, setup: &Setup, time: f64) {
        self.sensors.draw(&setup.sensors, time);
        self.actuator_noise = if has_noisy_actuator(setup) { self.actuator.uniform_vector() } else { Vector::zeros() };
        self.random_torque = Vector::zeros();
        for disturbance in &setup.disturbances {
            if let Disturbance::Random { torque } = disturbance {
                self.random_torque += torque.component_mul(&self.disturbance.uniform_vector());
            }
        }
    }
}

fn has_noisy_actuator(setup: &Setup) -> bool {
    setup.controllers.iter().any(|controller| controller.actuator.noise > 0.0)
}

fn has_moving_reference(setup: &Setup) -> bool {
    !matches!(setup.reference, Reference::Fixed { .. })
}

impl Run {
    pub fn new(scene: &Scene, history_stride: u64) -> Self {
        let timing = scene.timing;
        let seed = scene.timing.seed;
        let step_conditions = scene.setup.step_conditions(0.0);
        let has_attitude_determination =
            scene.setups().any(|setup| setup.has_estimator() || !setup.sensors.are_memoryless());
        let is_noisy = has_attitude_determination || scene.setups().any(|setup| NoiseSamples::are_needed(setup));
        Self {
            clock: Clock {
                timing,
                step: 0,
                time: 0.0,
                span: TimeSpan::default(),
                phase: RunPhase::Active,
                per_second: timing.steps_per_second(),
                history_stride,
                next_row: 0,
            },
            setup: scene.setup.clone(),
            pointing_cone: PointingCone::new(scene.setup.pointing_cone),
            reference: scene.setup.reference.at(0.0, &step_conditions.end().environment),
            mode: 0,
            step_conditions,
            noise: NoiseSamples {
                sensors: SensorErrors::new(seed, &scene.setup.sensors),
                actuator_noise: Vector::zeros(),
                random_torque: Vector::zeros(),
                actuator: Noise::new(seed, NoiseSource::Actuator),
                disturbance: Noise::new(seed, NoiseSource::Disturbance),
            },
            pending_events: scene.events.iter().cloned().collect(),
            has_attitude_determination,
            has_per_step_work: is_noisy || !scene.events.is_empty() || has_moving_reference(&scene.setup),
            is_noisy,
        }
    }

    /// Evaluates the reference and samples the noise, once for all the run's spacecraft.
    pub fn update_environment(&mut self) {
        if has_moving_reference(&self.setup) {
            let reference = &self.setup.reference;
            self.mode = reference.mode(self.environment());
            self.reference = reference.for_mode(self.mode).at(self.clock.time, self.environment());
        }
        if self.is_noisy {
            self.noise.draw(&self.setup, self.clock.time);
        }
        if self.has_attitude_determination {
            self.noise.sensors.draw_for_attitude_determination(
                &self.setup.sensors,
                self.clock.step,
                self.clock.timing.step,
            );
        }
    }

    /// Advances the clock and the environment to the end of the step, before the spacecraft are integrated.
    #[inline(always)]
    pub fn begin_step(&mut self) {
        let clock = &mut self.clock;
        if clock.phase != RunPhase::Active || clock.is_last() {
            clock.phase = RunPhase::Finished;
            return;
        }
        clock.tick();
        clock.phase = RunPhase::Stepping;
        self.step_conditions.advance(&clock.span, &self.setup.plant());
    }

    pub fn is_running(&self) -> bool {
        self.clock.phase == RunPhase::Active
    }

    pub fn conditions(&self) -> &Conditions {
        self.step_conditions.end()
    }

    #[inline]
    pub fn environment(&self) -> &Environment {
        &self.conditions().environment
    }

    #[inline]
    pub fn sensed_state<'a>(
        &'a self,
        state: &'a State,
        solution: Option<&'a DeterminationSolution>,
    ) -> SensedState<'a> {
        SensedState::new(self.environment(), state, &self.noise.sensors, solution)
    }

    #[inline]
    pub fn truth_state<'a>(&'a self, state: &'a State) -> TruthState<'a> {
        TruthState::new(state, self.environment())
    }

    #[inline]
    pub fn actuator_command<'a>(
        &'a self,
        controller: &Controller,
        state: &'a State,
        solution: Option<&'a DeterminationSolution>,
        torque: Vector,
    ) -> ActuatorCommand<'a> {
        ActuatorCommand {
            torque,
            dipole: None,
            noise: controller.actuator.noise * self.noise.actuator_noise,
            time: self.clock.time,
            period: self.clock.period(controller.period_steps),
            bias_momentum: Vector::zeros(),
            stored_momentum: state.stored_momentum,
            sensed_state: self.sensed_state(state, solution),
        }
    }

    pub fn set_setup(&mut self, setup: Arc<Setup>) {
        let time = self.clock.time;
        self.pointing_cone = PointingCone::new(setup.pointing_cone);
        self.step_conditions = setup.step_conditions(time);
        self.reference = setup.reference.at(time, self.environment());
        self.setup = setup;
    }
}
