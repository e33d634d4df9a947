//! Assembles a control law's input. The simulation, the stepped loop and the linearisation all get it here.

use super::{Guidance, TorqueSignals};
use crate::attitude::{Frame, TrackingError, Vector};
use crate::control::LawInput;
use crate::plant::{Navigation, SensedState};
use crate::scene::{Controller, Setup};
use crate::sim::run::Run;

/// What the flight software holds when a law is called.
pub struct OnboardData<'a> {
    pub setup: &'a Setup,
    pub controller: &'a Controller,
    pub time: f64,
    /// The time at which the scene's schedule of inertia is read, s.
    pub schedule_time: f64,
    /// The control period, s.
    pub period: f64,
    pub sensed_state: SensedState<'a>,
    pub reference: &'a Frame,
    pub mode: &'a str,
    pub last_torque: Vector,
    pub was_saturated: bool,
}

impl<'a> OnboardData<'a> {
    #[inline]
    pub fn new(
        run: &'a Run,
        controller: &'a Controller,
        navigation: &'a Navigation,
        guidance: &'a Guidance,
        signals: &TorqueSignals,
    ) -> Self {
        let steps = controller.period_steps;
        Self {
            setup: &run.setup,
            controller,
            time: run.clock.time,
            schedule_time: run.clock.time,
            period: run.clock.period(steps),
            sensed_state: SensedState { navigation, environment: run.environment() },
            reference: &guidance.reference,
            mode: &guidance.mode_name,
            last_torque: if steps == 1 { signals.limited_sum } else { signals.limited_sum / steps as f64 },
            was_saturated: signals.saturated,
        }
    }

    #[inline(always)]
    pub fn with_input<T>(&self, take: impl FnOnce(&LawInput) -> T) -> T {
        let navigation = self.sensed_state.navigation;
        let (setup, schedule_time) = (self.setup, self.schedule_time);
        take(&LawInput {
            time: self.time,
            period: self.period,
            attitude: navigation.attitude,
            error: &TrackingError::new(&navigation.attitude, &navigation.rate, self.reference),
            reference: self.reference,
            assumed_inertia: &self.controller.assumed_inertia,
            scheduled_inertia: &|| setup.with_inertia_error(&setup.body.at(schedule_time).inertia),
            last_torque: self.last_torque,
            was_saturated: self.was_saturated,
            boresight: &setup.boresight,
            keep_outs: &setup.keep_outs,
            mode: self.mode,
            sensed_state: self.sensed_state,
        })
    }
}
