//! The spacecraft and its world: what a law acts on, and never sees directly.

mod actuator;
mod body;
mod disturbance;
mod dynamics;
mod noise;
mod orbit;
mod sensors;

pub use actuator::{Actuator, ActuatorKind};
pub use body::{Body, MassProperties, Payload, smooth_step};
pub use disturbance::{Disturbance, constant_torque, gravity_gradient};
pub use dynamics::{Conditions, State, Stretch};
pub use noise::{Noise, Source};
pub use orbit::{EARTH_RADIUS, EARTH_RATE, Orbit};
pub use sensors::{NoiseKind, SensorErrors, Sensors};
