//! The spacecraft and its world: what a law acts on, and never sees directly.

mod body;
mod conditions;
pub mod device;
mod disturbance;
mod dynamics;
mod earth;
mod hardware;
mod noise;
mod orbit;
mod sensors;

pub use body::{Body, MassProperties, smooth_step};
pub use conditions::{Conditions, Plant, Stretch};
pub use device::Response;
pub use disturbance::{Disturbance, Surface, constant_torque, gravity_gradient};
pub use dynamics::{State, Step};
pub use earth::{EARTH_RADIUS, EARTH_RATE, TYPICAL_FIELD, air_density};
pub use hardware::{ANGULAR_MOMENTUM, ENERGY, Hardware, Reading};
pub use noise::{Noise, Source};
pub use orbit::Orbit;
pub use sensors::{NoiseKind, SensorErrors, Sensors};
