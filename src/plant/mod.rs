//! The plant: the true spacecraft and its environment, which a control law acts on but knows only through sensors.

mod body;
mod conditions;
pub mod device;
mod disturbance;
mod dynamics;
mod environment;
mod hardware;
mod lanes;
mod motion;
mod noise;
mod orbit;
mod planet;
pub mod sensors;
mod direction;

pub use body::{Body, MassProperties, smooth_step};
pub use conditions::{Conditions, Plant, Stretch};
pub use device::Response;
pub use disturbance::{Cause, Disturbance, Surface, constant_torque, gravity_gradient};
pub use dynamics::{State, Step};
pub use environment::{Environment, Need, Place, World};
pub use hardware::{ANGULAR_MOMENTUM, ENERGY, Hardware, Reading};
pub use lanes::{LANES, PlainStep};
pub use motion::h_dot;
pub use noise::{Noise, Source};
pub use orbit::{Elements, Orbit};
pub use planet::{Planet, TYPICAL_FIELD, air_density};
pub use sensors::{Known, NoiseKind, Senses, SensorErrors, Sensors};
pub use direction::{Landmark, Sight, Site, Target};
