//! Actuators, momentum desaturation ("unloading") and the parts of the internal dynamics.
//!
//! To add a device, write one file, declare its module here, and add a line to a `devices!` list.

mod cmgs;
mod damper;
mod flexible_mode;
mod magnetic_unloading;
mod magnetorquers;
mod minimum_pulse;
mod momentum;
mod momentum_manager;
mod payload;
mod placed_thrusters;
mod propellant;
mod rotor;
mod scanner;
mod shared;
mod thruster_allocation;
mod thruster_unloading;
mod thrusters;
mod torque;
mod wheel_friction;
mod wheel_imbalance;
mod wheels;

pub use flexible_mode::FlexibleMode;
pub use momentum::LumpedMomentum;
pub use payload::Payload;
pub use torque::IdealTorque;

use crate::plant::device::{
    AnyActuator, AnyDevice, AnyUnloader, ConfigurableDevice, DeviceInfo, DeviceKeys, Installed,
};
use crate::quantity::{Choice, Readout, TypicalScales, choices};

/// Declares an enum of device kinds, from each kind's name in a scene and its type.
macro_rules! devices {
    ($(#[$doc:meta])* $kind:ident($role:ty): $($word:literal => $variant:ident($device:ty),)+) => {
        choices! { $(#[$doc])* pub enum $kind { $($variant = $word),+ } }

        impl $kind {
            pub fn info(self) -> &'static DeviceInfo {
                match self { $(Self::$variant => &<$device>::INFO),+ }
            }

            pub fn read(self, table: &str, keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Box<$role> {
                match self { $(Self::$variant => Installed::boxed(<$device>::read(keys, scales), table)),+ }
            }
        }
    };
}

devices! {
    /// An actuator, which produces the torque that a control law commands.
    ActuatorKind(AnyActuator):
    "torque" => Torque(torque::IdealTorque),
    "momentum" => Momentum(momentum::LumpedMomentum),
    "wheels" => Wheels(wheels::Wheels),
    "cmgs" => Cmgs(cmgs::Cmgs),
    "thrusters" => Thrusters(thrusters::Thrusters),
    "magnetorquers" => Magnetorquers(magnetorquers::Magnetorquers),
    "placed-thrusters" => PlacedThrusters(placed_thrusters::PlacedThrusters),
}

devices! {
    /// A means of momentum desaturation, for an actuator that stores momentum.
    UnloadingKind(AnyUnloader):
    "magnetorquers" => Magnetorquers(magnetic_unloading::MagneticUnloading),
    "thrusters" => Thrusters(thruster_unloading::ThrusterUnloading),
    "gravity-gradient" => GravityGradient(momentum_manager::MomentumManager),
}

devices! {
    /// A part of the internal dynamics. The kind's name is also that of its table in a scene. Every spacecraft in
    /// the scene carries the same parts.
    PartKind(AnyDevice):
    "rotor" => Rotor(rotor::Rotor),
    "flexible_mode" => FlexibleMode(FlexibleMode),
    "damper" => Damper(damper::Damper),
    "payload" => Payload(Payload),
    "scanner" => Scanner(scanner::Scanner),
}

/// The readouts of every kind of device. One that several kinds share is repeated.
pub fn readouts() -> impl Iterator<Item = &'static Readout> {
    let actuators = ActuatorKind::ALL.iter().map(|kind| kind.info());
    let others = UnloadingKind::ALL.iter().map(|kind| kind.info()).chain(PartKind::ALL.iter().map(|kind| kind.info()));
    actuators.chain(others).flat_map(|info| info.readouts).copied()
}
