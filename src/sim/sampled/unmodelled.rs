//! The measurements that a user's law may read, but that the linear model holds constant.

use super::OperatingPoint;
use crate::attitude::Vector;
use crate::plant::Navigation;
use crate::plant::device::ActuatorTelemetry;

/// A typical speed of a reaction wheel, rad/s.
const WHEEL_SPEED: f64 = 100.0;

/// One number of such a measurement.
#[derive(Clone, Copy)]
pub struct UnmodelledInput {
    /// The measurement's name in `m`.
    pub name: &'static str,
    pub typical_size: f64,
}

/// Every such number, in the order that [`add_offsets`] takes. A built-in law has none.
pub fn inputs(at: &OperatingPoint) -> Vec<UnmodelledInput> {
    if !at.controller.is_user_defined() {
        return Vec::new();
    }
    let mut actuators = ActuatorTelemetry::default();
    at.hardware.write_telemetry(&at.device_states, &mut actuators);
    let scales = &at.controller.scales;
    let all = [
        // With no actuator to store it, the momentum truly is constant.
        ("momentum", 3 * usize::from(at.controller.stores_momentum()), scales.damping()),
        ("wheel_speeds", actuators.wheel_speeds.len(), WHEEL_SPEED),
        ("gimbals", actuators.gimbals.len(), 1.0),
        ("last_torque", 3, scales.torque()),
    ];
    all.into_iter()
        .flat_map(|(name, count, typical_size)| vec![UnmodelledInput { name, typical_size }; count])
        .collect()
}

/// Moves the measurements from their values at the operating point.
pub fn add_offsets(at: &OperatingPoint, offsets: &[f64], navigation: &mut Navigation, last_torque: &mut Vector) {
    let Navigation { stored_momentum, actuators, .. } = navigation;
    let momentum = stored_momentum.iter_mut().filter(|_| at.controller.stores_momentum());
    let values =
        momentum.chain(&mut actuators.wheel_speeds).chain(&mut actuators.gimbals).chain(last_torque.iter_mut());
    values.zip(offsets).for_each(|(value, offset)| *value += offset);
}
