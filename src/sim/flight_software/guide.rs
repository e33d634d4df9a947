//! The stage Guide: the reference attitude that each spacecraft tracks.

use bevy_ecs::prelude::*;

use super::TorqueSignals;
use crate::attitude::{Frame, Rotation};
use crate::control::{Halt, TorqueCommand};
use crate::guidance::{ModeInput, ModeLogic, Modes, OptimalSlew, Reference};
use crate::plant::sensors::SensorReadings;
use crate::plant::{Hardware, Navigation, OrbitState, SensedState};
use crate::scene::Controller;
use crate::sim::run::{Run, Runs};
use crate::sim::spacecraft::Spacecraft;
use crate::sim::stop::{Stop, StopCause};

/// The reference that a spacecraft tracks.
#[derive(Component, Default)]
pub struct Guidance {
    /// The reference frame, with the chosen sign of quaternion.
    pub reference: Frame,
    /// The attitude at which an optimal slew ends.
    slew_target: Option<Frame>,
    /// Whether the reference's quaternion is negated; `None` at the start and after the reference jumps.
    is_sign_flipped: Option<bool>,
    /// Index of the reference's active mode.
    pub mode: usize,
    /// The active mode's own law, as its place in the setup's list.
    pub mode_law: Option<usize>,
    mode_logic: ModeLogic,
    /// The active mode's name; empty if the reference has no modes.
    pub mode_name: String,
    /// The reference is constant until the next event.
    is_constant: bool,
}

/// Marks a spacecraft whose unloading device chooses the reference attitude.
#[derive(Component)]
pub struct MomentumManaged;

/// Evaluates each scene's reference once, unless each spacecraft chooses its mode, and then each spacecraft's own.
pub fn guide(
    mut runs: ResMut<Runs>,
    mut fleet: Query<(&Spacecraft, &Navigation, Option<&SensorReadings>, &mut Guidance)>,
) {
    for run in runs.0.iter_mut().filter(|run| run.is_reference_stale && run.is_running()) {
        let reference = &run.setup.reference;
        if reference.modes().is_some_and(Modes::are_autonomous) {
            continue;
        }
        run.mode = reference.mode(run.environment());
        run.reference = reference.for_mode(run.mode).at(run.clock.time, run.environment());
        run.is_reference_stale = !matches!(reference, Reference::Fixed { .. });
    }
    for (spacecraft, navigation, readings, mut guidance) in &mut fleet {
        if !guidance.is_constant
            && let Some(run) = runs.of_running(spacecraft)
        {
            guidance.update(run, run.controller(spacecraft), navigation, readings);
        }
    }
}

/// Lets momentum desaturation replace the reference attitude.
pub fn manage_momentum(
    runs: Res<Runs>,
    mut fleet: Query<(&Spacecraft, &Navigation, &mut Hardware, &mut Guidance), With<MomentumManaged>>,
) {
    for (spacecraft, navigation, mut hardware, mut guidance) in &mut fleet {
        let Some((run, unloader)) = runs.of_running(spacecraft).zip(hardware.unloader_mut()) else { continue };
        let controller = run.controller(spacecraft);
        if run.clock.is_due(controller.period_steps) {
            let sensed = SensedState { navigation, environment: run.environment() };
            let period = run.clock.period(controller.period_steps);
            unloader.update_reference(&sensed, period, &run.setup.device_context(controller));
        }
        if let Some(reference) = unloader.reference_override(run.environment()) {
            guidance.set_reference(reference);
        }
    }
}

/// Marks a spacecraft whose reference is an optimal slew.
#[derive(Component)]
pub struct FollowsPlan;

/// Stops each spacecraft whose slew has no plan. It follows the laws, so that the one row has their readouts.
pub fn halt_without_plan(runs: Res<Runs>, mut fleet: Query<(&mut Spacecraft, &mut TorqueSignals), With<FollowsPlan>>) {
    for (mut spacecraft, mut signals) in &mut fleet {
        let Some(run) = runs.of_actuated(&spacecraft).filter(|run| run.clock.step == 0) else { continue };
        if let Some(Err(error)) = run.setup.reference_of(run.controller(&spacecraft)).optimal().map(OptimalSlew::plan) {
            spacecraft.stop = Some(Stop { time: 0.0, cause: StopCause::Halted(Halt::NoPlan(Box::new(error.clone()))) });
            signals.latch(TorqueCommand::default());
        }
    }
}

impl Guidance {
    /// The frame that a run is scored against. An optimal slew is scored against its target, as a step would be.
    #[inline]
    pub fn scored_reference(&self) -> &Frame {
        self.slew_target.as_ref().unwrap_or(&self.reference)
    }

    #[inline(never)]
    fn update(
        &mut self,
        run: &Run,
        controller: &Controller,
        navigation: &Navigation,
        readings: Option<&SensorReadings>,
    ) {
        let (time, environment, reference) = (run.clock.time, run.environment(), run.setup.reference_of(controller));
        let autonomous_modes = reference.modes().filter(|modes| modes.are_autonomous());
        let mode = match autonomous_modes {
            Some(modes) => self
                .mode_logic
                .update(modes, &ModeInput { sensed_state: SensedState { navigation, environment }, readings, time }),
            None => controller.reference.as_ref().map_or(run.mode, |own| own.mode(environment)),
        };
        let is_shared = controller.reference.is_none() && autonomous_modes.is_none();
        let frame = if is_shared { run.reference } else { reference.for_mode(mode).at(time, environment) };
        let is_same_mode = std::mem::replace(&mut self.mode, mode) == mode;
        if !reference.has_continuous_sign() || environment.orbit_state.as_ref().is_some_and(OrbitState::is_tabulated) {
            // Keep the quaternion's sign continuous with the last step, unless the mode has changed.
            let is_continuous = is_same_mode && self.is_sign_flipped.is_some();
            self.is_sign_flipped = is_continuous.then(|| frame.attitude.dot(&self.reference.attitude) < 0.0);
        }
        self.mode_law = if run.setup.mode_laws.is_empty() { None } else { run.setup.mode_law_index(controller, mode) };
        if self.is_sign_flipped.is_none() {
            self.is_sign_flipped = Some(controller.shortest_path && frame.attitude.dot(&navigation.attitude) < 0.0);
            reference.mode_name(self.mode).clone_into(&mut self.mode_name);
            self.slew_target = reference.optimal().map(|slew| Frame::fixed(slew.problem().target));
        }
        self.set_reference(frame);
        self.is_constant = matches!(reference, Reference::Fixed { .. });
    }

    fn set_reference(&mut self, frame: Frame) {
        self.reference = frame;
        if self.is_sign_flipped == Some(true) {
            self.reference.attitude = Rotation::new_unchecked(-frame.attitude.into_inner());
        }
    }

    /// After an event. If the reference `has_changed`, the shortest path to it is chosen again.
    pub fn restart(&mut self, has_changed: bool) {
        self.is_constant = false;
        self.is_sign_flipped.take_if(|_| has_changed);
    }

    /// After an event that replaces the list of modes, to which the mode logic's indices refer.
    pub fn forget_modes(&mut self) {
        self.mode_logic = ModeLogic::default();
    }
}
