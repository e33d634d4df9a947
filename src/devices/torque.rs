//! An ideal actuator, which applies the commanded torque as an external torque.

use super::shared::MAX_TORQUE;
use crate::attitude::{Vector, is_zero};
use crate::plant::Navigation;
use crate::plant::device::{
    Actuator, ActuatorCommand, ActuatorOutput, ConfigurableDevice, DeviceInfo, DeviceKeys, Dynamics, Presentation,
    TimeSpan, Torques, TruthState,
};
use crate::quantity::TypicalScales;

#[derive(Clone, Debug, PartialEq)]
pub struct IdealTorque {
    max_torque: Option<f64>,
    held: HeldCommand,
}

/// An ideal actuator's held command. The noise is added after the limits, and the sum is limited again.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct HeldCommand {
    commanded: Vector,
    noise: Vector,
    /// The torque on the body over this step, N m.
    pub torque: Vector,
}

impl HeldCommand {
    /// Holds a new command for the control period.
    #[inline]
    pub fn hold(&mut self, command: &ActuatorCommand) {
        self.commanded = command.torque;
        self.noise = command.noise;
    }

    /// Computes this step's torque. `limit` maps a torque to the nearest that the actuator can give.
    #[inline(always)]
    pub fn output(&mut self, limit: impl Fn(Vector) -> Vector) -> ActuatorOutput {
        let known_torque = limit(self.commanded);
        let is_saturated = known_torque != self.commanded;
        self.torque =
            if is_zero(&self.noise) && !is_saturated { known_torque } else { limit(known_torque + self.noise) };
        ActuatorOutput { torque: self.torque, known_torque, is_saturated }
    }
}

/// Clamps each component of the torque to the limit, if there is one.
#[inline]
pub(super) fn clamp_axes(limit: Option<f64>, torque: Vector) -> Vector {
    limit.map_or(torque, |limit| torque.map(|axis| axis.clamp(-limit, limit)))
}

impl ConfigurableDevice for IdealTorque {
    const INFO: DeviceInfo = DeviceInfo::new("the ideal torque", &[], None);

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        Self { max_torque: keys.optional(&MAX_TORQUE, scales.torque()), held: HeldCommand::default() }
    }

    fn resume_from(&mut self, old: &Self) {
        self.held = old.held;
    }
}

impl Actuator for IdealTorque {
    fn command(&mut self, command: &ActuatorCommand, _: &[f64]) {
        self.held.hold(command);
    }

    fn output(&mut self, _: &TruthState, _: &Navigation, _: &[f64], _: &TimeSpan) -> ActuatorOutput {
        self.held.output(|torque| clamp_axes(self.max_torque, torque))
    }

    fn max_torque(&self) -> Option<f64> {
        self.max_torque
    }
}

impl Dynamics for IdealTorque {
    fn add_torques(&self, _: &TruthState, _: &[f64], torques: &mut Torques) {
        torques.external += self.held.torque;
    }
}

impl Presentation for IdealTorque {}
