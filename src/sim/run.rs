//! What all craft in a run share. A world flies one run for the window, and several at once for a batch.

use std::collections::VecDeque;
use std::sync::Arc;

use super::tally::Cone;
use crate::attitude::{Frame, Vector};
use crate::guidance::Reference;
use crate::plant::device::{Now, Order, Span};
use crate::plant::{Conditions, Disturbance, Environment, Known, Noise, Senses, SensorErrors, Source, State, Stretch};
use crate::scene::{Controller, Event, Scene, Setup, Timing};

pub struct Run {
    pub clock: Clock,
    /// As it stands now.
    pub setup: Arc<Setup>,
    pub cone: Cone,
    /// The scene's own, at this step.
    pub reference: Frame,
    /// Its place among that reference's modes.
    pub mode: usize,
    /// The plant's conditions over the last step, which ends now.
    pub stretch: Stretch,
    pub draws: Draws,
    pub pending: VecDeque<Event>,
    /// At some time, what a craft knows depends on its past. So each has a navigator.
    pub remembers: bool,
    /// It has events, noise or a moving reference, so there is work to do before its craft measure.
    pub is_lively: bool,
    is_noisy: bool,
}

pub struct Clock {
    pub timing: Timing,
    pub step: u64,
    pub time: f64,
    /// The step that ends now.
    pub span: Span,
    pub phase: Phase,
    per_second: Option<f64>,
    history_stride: u64,
    next_row: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Flying,
    /// Its craft are being integrated. It flies on if one of them comes through.
    Stepping,
    Finished,
}

impl Clock {
    pub fn is_last(&self) -> bool {
        self.step == self.timing.steps
    }

    /// Whether what runs every `stride` steps runs in this one.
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
    pub fn ahead(&self) -> Span {
        Span { start: self.time, end: self.time + self.timing.step, length: self.timing.step }
    }

    /// How many a whole run keeps, at most.
    pub fn rows(&self) -> u64 {
        self.timing.steps / self.history_stride + 2
    }

    pub fn keeps_row(&self) -> bool {
        self.step == self.next_row || self.is_last()
    }

    #[inline(always)]
    fn tick(&mut self) {
        if self.step == self.next_row {
            self.next_row += self.history_stride;
        }
        self.step += 1;
        self.span =
            Span { start: self.time, end: self.timing.time_at(self.per_second, self.step), length: self.timing.step };
        self.time = self.span.end;
    }
}

/// This step's noise. It is drawn whoever flies, so no controller changes another's run.
pub struct Draws {
    pub sensors: SensorErrors,
    /// Within ±1 on each axis.
    pub actuator_noise: Vector,
    pub random_torque: Vector,
    actuator: Noise,
    disturbance: Noise,
}

impl Draws {
    fn are_needed(setup: &Setup) -> bool {
        let sensors = &setup.sensors;
        let sizes = [sensors.quaternion_noise, sensors.rate_noise, sensors.rate_bias.norm()];
        sizes != [0.0; 3]
            || has_noisy_actuator(setup)
            || setup.disturbances.iter().any(|it| matches!(it, Disturbance::Random { .. }))
    }

    fn draw(&mut self, setup: &Setup, time: f64) {
        self.sensors.draw(&setup.sensors, time);
        self.actuator_noise = if has_noisy_actuator(setup) { self.actuator.uniform() } else { Vector::zeros() };
        self.random_torque = Vector::zeros();
        for disturbance in &setup.disturbances {
            if let Disturbance::Random { torque } = disturbance {
                self.random_torque += torque.component_mul(&self.disturbance.uniform());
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
        let stretch = scene.setup.stretch(0.0);
        let remembers = scene.setups().any(|setup| setup.has_estimator() || !setup.sensors.are_memoryless());
        let is_noisy = remembers || scene.setups().any(|setup| Draws::are_needed(setup));
        Self {
            clock: Clock {
                timing,
                step: 0,
                time: 0.0,
                span: Span::default(),
                phase: Phase::Flying,
                per_second: timing.per_second(),
                history_stride,
                next_row: 0,
            },
            setup: scene.setup.clone(),
            cone: Cone::new(scene.setup.cone),
            reference: scene.setup.reference.at(0.0, &stretch.end().environment),
            mode: 0,
            stretch,
            draws: Draws {
                sensors: SensorErrors::new(seed, &scene.setup.sensors),
                actuator_noise: Vector::zeros(),
                random_torque: Vector::zeros(),
                actuator: Noise::new(seed, Source::Actuator),
                disturbance: Noise::new(seed, Source::Disturbance),
            },
            pending: scene.events.iter().cloned().collect(),
            remembers,
            is_lively: is_noisy || !scene.events.is_empty() || has_moving_reference(&scene.setup),
            is_noisy,
        }
    }

    /// Works out the reference and draws the noise, once for all craft.
    pub fn look_around(&mut self) {
        if has_moving_reference(&self.setup) {
            let reference = &self.setup.reference;
            self.mode = reference.mode(self.environment());
            self.reference = reference.in_mode(self.mode).at(self.clock.time, self.environment());
        }
        if self.is_noisy {
            self.draws.draw(&self.setup, self.clock.time);
        }
        if self.remembers {
            self.draws.sensors.draw_rest(&self.setup.sensors, self.clock.step, self.clock.timing.step);
        }
    }

    /// Moves the clock and the surroundings on, ahead of the craft.
    #[inline(always)]
    pub fn begin_step(&mut self) {
        let clock = &mut self.clock;
        if clock.phase != Phase::Flying || clock.is_last() {
            clock.phase = Phase::Finished;
            return;
        }
        clock.tick();
        clock.phase = Phase::Stepping;
        self.stretch.advance(&clock.span, &self.setup.plant());
    }

    pub fn is_flying(&self) -> bool {
        self.clock.phase == Phase::Flying
    }

    pub fn conditions(&self) -> &Conditions {
        self.stretch.end()
    }

    #[inline]
    pub fn environment(&self) -> &Environment {
        &self.conditions().environment
    }

    #[inline]
    pub fn senses<'a>(&'a self, state: &'a State, known: Option<&'a Known>) -> Senses<'a> {
        Senses::new(self.environment(), state, &self.draws.sensors, known)
    }

    #[inline]
    pub fn now<'a>(&'a self, state: &'a State) -> Now<'a> {
        Now::new(state, self.environment())
    }

    #[inline]
    pub fn order<'a>(
        &'a self,
        controller: &Controller,
        state: &'a State,
        known: Option<&'a Known>,
        torque: Vector,
    ) -> Order<'a> {
        Order {
            torque,
            dipole: None,
            noise: controller.actuator.noise * self.draws.actuator_noise,
            time: self.clock.time,
            period: self.clock.period(controller.stride),
            bias_momentum: Vector::zeros(),
            stored_momentum: state.stored_momentum,
            senses: self.senses(state, known),
        }
    }

    pub fn take_setup(&mut self, setup: Arc<Setup>) {
        let time = self.clock.time;
        self.cone = Cone::new(setup.cone);
        self.stretch = setup.stretch(time);
        self.reference = setup.reference.at(time, self.environment());
        self.setup = setup;
    }
}
