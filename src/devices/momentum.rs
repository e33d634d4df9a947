//! An ideal momentum-exchange actuator, which lumps reaction wheels or CMGs into one momentum: ḣ = −ω×h − u.

use super::shared::MAX_TORQUE;
use super::torque::{HeldCommand, clamp_axes};
use crate::attitude::Vector;
use crate::plant::Navigation;
use crate::plant::device::{
    Actuator, ActuatorCommand, ActuatorOutput, ConfigurableDevice, DeviceInfo, DeviceKeys, DeviceTelemetry,
    DeviceVisual, Dynamics, Presentation, TimeSpan, Torques, TruthState,
};
use crate::plant::h_dot;
use crate::quantity::{Param, TypicalScales, Unit};

const MAX_MOMENTUM: Param = Param::new(
    "max_momentum",
    "momentum limit",
    "The largest magnitude of the stored momentum. At the limit, the actuator cannot give a torque that would store \
     more.",
)
.positive(Unit::MOMENTUM)
.upper_limit();

#[derive(Clone, Debug, PartialEq)]
pub struct LumpedMomentum {
    max_torque: Option<f64>,
    max_momentum: Option<f64>,
    held: HeldCommand,
}

impl ConfigurableDevice for LumpedMomentum {
    const INFO: DeviceInfo =
        DeviceInfo { stores_momentum: true, ..DeviceInfo::new("the momentum-exchange actuator", &[], None) };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        Self {
            max_torque: keys.optional(&MAX_TORQUE, scales.torque()),
            max_momentum: keys.optional(&MAX_MOMENTUM, 0.5 * scales.damping()),
            held: HeldCommand::default(),
        }
    }

    fn resume_from(&mut self, old: &Self) {
        self.held = old.held;
    }
}

/// The part of `torque` that can be held for `step` seconds within both limits, starting from the momentum
/// `stored`.
fn achievable(torque: Vector, max_torque: Option<f64>, capacity: Option<f64>, stored: &Vector, step: f64) -> Vector {
    let torque = clamp_axes(max_torque, torque);
    let Some(capacity) = capacity else { return torque };
    // If an event has lowered the limit below ‖h‖, then ‖h‖ cannot grow, but is not forced down.
    let capacity = if stored.norm() > 1.01 * capacity { stored.norm() } else { capacity };
    let next = stored - torque * step;
    if next.norm() <= capacity {
        return torque;
    }
    let reduced = (stored - next.cap_magnitude(capacity)) / step;
    reduced * (max_torque.unwrap_or(f64::INFINITY) / reduced.amax()).min(1.0)
}

impl Actuator for LumpedMomentum {
    fn command(&mut self, command: &ActuatorCommand, _: &[f64]) {
        self.held.hold(command);
    }

    fn output(&mut self, _: &TruthState, _: &Navigation, h: &[f64], span: &TimeSpan) -> ActuatorOutput {
        let stored = self.stored_momentum(h);
        self.held.output(|torque| achievable(torque, self.max_torque, self.max_momentum, &stored, span.length))
    }

    fn max_torque(&self) -> Option<f64> {
        self.max_torque
    }

    fn max_momentum(&self) -> Option<f64> {
        self.max_momentum
    }
}

impl Dynamics for LumpedMomentum {
    fn initial_states(&self) -> Vec<f64> {
        vec![0.0; 3]
    }

    fn stored_momentum(&self, h: &[f64]) -> Vector {
        Vector::new(h[0], h[1], h[2])
    }

    /// ω×h + ḣ equals −u, so u acts on the body as an external torque would.
    fn add_torques(&self, _: &TruthState, _: &[f64], torques: &mut Torques) {
        torques.external += self.held.torque;
    }

    fn derivatives(&self, truth: &TruthState, h: &[f64], _: &Vector, rates: &mut [f64]) {
        rates.copy_from_slice(h_dot(truth.rate, &self.stored_momentum(h), &self.held.torque).as_slice());
    }
}

impl Presentation for LumpedMomentum {
    fn visualize(&self, _: &DeviceTelemetry, visual: &mut DeviceVisual) {
        if let Some(capacity) = self.max_momentum {
            visual.add_envelope(|direction| capacity * direction);
        }
    }
}
