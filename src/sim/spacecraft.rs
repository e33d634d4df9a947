//! The simulated spacecraft. Each controller in a scene has its own.

use super::output::OutputStage;
use super::run::Run;
use super::{Stop, Track};
use crate::attitude::{Frame, Rotation, TrackingError, Vector};
use crate::control::{ControlObjective, TorqueCommand};
use crate::devices::{IdealTorque, LumpedMomentum};
use crate::estimation::AttitudeDetermination;
use crate::plant::{Hardware, State};
use crate::scene::Scene;

/// Limit on the rows reserved in advance, over all of a run's tracks. A longer history reallocates as it grows.
const MAX_RESERVED_ROWS: u64 = 50_000;

pub struct Spacecraft {
    /// Index of this spacecraft's run in the fleet.
    pub run: usize,
    /// Index of this spacecraft's controller in the scene.
    pub index: usize,
    pub objective: ControlObjective,
    pub state: State,
    /// The attitude comes from a file, and is not integrated.
    pub is_replayed: bool,
    /// A control law drives the actuator. If false, the hardware is switched off.
    pub is_commanded: bool,
    pub hardware: Hardware,
    pub hardware_kind: HardwareKind,
    pub determination: Option<Box<AttitudeDetermination>>,
    /// Why the simulation ended early. Once this is set, the spacecraft is no longer updated.
    pub stop: Option<Stop>,
    pub guidance: Guidance,
    pub torque: TorqueSignals,
    pub output: Option<Box<OutputStage>>,
    pub track: Track,
}

/// Picks out the two ideal actuators with no other device aboard. They have fast paths, since most studies use them.
#[derive(Clone, Copy, PartialEq)]
pub enum HardwareKind {
    IdealTorque,
    LumpedMomentum,
    Other,
}

/// Evaluates `$body` on the spacecraft's hardware, monomorphised for each [`HardwareKind`].
macro_rules! with_hardware {
    ($spacecraft:ident, |$it:ident| $body:expr) => {
        if $spacecraft.hardware_kind == $crate::sim::spacecraft::HardwareKind::IdealTorque
            && let Some($it) = &mut $spacecraft.hardware.as_single_device::<$crate::devices::IdealTorque, 0>()
        {
            $body
        } else if $spacecraft.hardware_kind == $crate::sim::spacecraft::HardwareKind::LumpedMomentum
            && let Some($it) = &mut $spacecraft.hardware.as_single_device::<$crate::devices::LumpedMomentum, 3>()
        {
            $body
        } else {
            let $it = &mut $spacecraft.hardware;
            $body
        }
    };
}

pub(super) use with_hardware;

/// The reference that a spacecraft tracks, and the error from it.
#[derive(Default)]
pub struct Guidance {
    /// The reference frame, with the chosen sign of quaternion.
    pub reference: Frame,
    /// Tracking error of the true state, not the measured one.
    pub error: TrackingError,
    /// Whether the reference's quaternion is negated; `None` at the start and after the reference jumps.
    pub is_sign_flipped: Option<bool>,
    /// Index of the reference's active mode.
    pub mode: usize,
    /// The reference is constant until the next event, so only the tracking error needs updating.
    pub is_reference_constant: bool,
}

impl Spacecraft {
    pub fn new(scene: &Scene, run: &Run, run_index: usize, index: usize) -> Self {
        let setup = &scene.setup;
        let controller = &setup.controllers[index];
        let hardware = setup.hardware(controller);
        let has_no_delay_or_filter = scene.setups().all(|setup| setup.controllers[index].has_no_delay_or_filter());
        let mut track = Track::new(controller.info().readouts, setup.readout_columns(controller));
        track.reserve(run.clock.rows().min(MAX_RESERVED_ROWS / setup.controllers.len() as u64) as usize);
        Self {
            run: run_index,
            index,
            objective: controller.info().objective,
            state: setup.initial_state(controller),
            is_replayed: controller.replayed().is_some(),
            is_commanded: controller.commands_actuators(),
            hardware_kind: HardwareKind::of(&hardware),
            hardware,
            determination: run.has_attitude_determination.then(Box::default),
            stop: None,
            guidance: Guidance::default(),
            torque: TorqueSignals::default(),
            output: (!has_no_delay_or_filter).then(Box::default),
            track,
        }
    }

    #[inline]
    pub fn is_running(&self, run: &Run) -> bool {
        self.stop.is_none() && run.is_running()
    }
}

impl HardwareKind {
    pub fn of(hardware: &Hardware) -> Self {
        if hardware.has_only_device::<IdealTorque>() {
            Self::IdealTorque
        } else if hardware.has_only_device::<LumpedMomentum>() {
            Self::LumpedMomentum
        } else {
            Self::Other
        }
    }
}

impl Guidance {
    #[inline(always)]
    pub fn set_reference(&mut self, new_reference: Frame, state: &State) {
        self.reference = new_reference;
        if self.is_sign_flipped == Some(true) {
            self.reference.attitude = Rotation::new_unchecked(-new_reference.attitude.into_inner());
        }
        self.error = TrackingError::new(&state.attitude, &state.rate, &self.reference);
    }
}

/// The torque on its way from the control law to the body. Vectors are in body axes, N m.
#[derive(Default)]
pub struct TorqueSignals {
    /// The law's latest command.
    pub command: TorqueCommand,
    /// The command after the controller's filters and delay, if there are any.
    pub filtered: Option<TorqueCommand>,
    /// A new command has arrived in this step, and the hardware has not yet received it.
    pub is_new: bool,
    /// Sum of the command after the actuator's limits, over the steps since the law last ran.
    pub limited_sum: Vector,
    /// The torque applied to the body over this step.
    pub applied: Vector,
    pub saturated: bool,
    /// Number of consecutive commands that each opposed the one before: a sign of discrete-time instability.
    pub reversals: u32,
}

impl TorqueSignals {
    #[inline(always)]
    pub fn latch(&mut self, command: TorqueCommand) {
        self.reversals = if command.torque.dot(&self.command.torque) < 0.0 { self.reversals + 1 } else { 0 };
        self.command = command;
        self.is_new = true;
        self.filtered = None;
        self.limited_sum = Vector::zeros();
    }
}
