//! What a device is, and the roles that it can have. The devices themselves are in `src/devices/`.

mod any;
mod command;
mod context;
mod direct;
mod limits;
mod roles;
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
mod visual;

use std::fmt::Debug;

pub use any::{AnyActuator, AnyDevice, AnyUnloader, Device, Installed};
pub use command::{ActuatorCommand, ActuatorOutput, TimeSpan, Torques, TruthState, scale_to_limit};
pub use context::{DeviceContext, FastestMode, SecondOrderResponse, ValidationError};
pub use direct::{ActuatorTelemetry, DirectCommand, DirectCommandError};
pub use limits::{ActuatorLimits, MomentumLimit, MotorTorque};
pub use roles::{Actuator, Dynamics, Presentation, Unloader};
pub use visual::{DeviceTelemetry, DeviceVisual, Gauge, Health, Primitive};

use super::EnvironmentRequirement;
use crate::attitude::Vector;
use crate::quantity::{KeyReader, Param, Readout, TypicalScales};

/// The most reaction wheels in a cluster, and the most parts of one kind.
pub const MAX_PER_KIND: usize = 16;

/// The constant description of a kind of device.
pub struct DeviceInfo {
    /// The device's name as it is written within a sentence: "the reaction wheels".
    pub title: &'static str,
    /// The quantities that the device records at each sample.
    pub readouts: &'static [&'static Readout],
    /// The device is a momentum-exchange actuator.
    pub stores_momentum: bool,
    /// What the scene must have for the device to work.
    pub needs: EnvironmentRequirement,
    /// The device is a part of which a scene may list several.
    pub is_repeatable: bool,
    /// The device is either on or off, so it has no linear model.
    pub is_pulsed: bool,
    /// The device unloads by choosing the reference attitude.
    pub chooses_reference: bool,
    /// The assumption of the control laws' stability proofs that this device violates, as a clause for a message.
    /// `None` if it violates none.
    pub violated_assumption: Option<&'static str>,
}

impl DeviceInfo {
    pub const fn new(
        title: &'static str,
        readouts: &'static [&'static Readout],
        violated_assumption: Option<&'static str>,
    ) -> Self {
        Self {
            title,
            readouts,
            stores_momentum: false,
            needs: EnvironmentRequirement::Nothing,
            is_repeatable: false,
            is_pulsed: false,
            chooses_reference: false,
            violated_assumption,
        }
    }

    /// Whether the device is a set of magnetorquers.
    pub fn is_magnetic(&self) -> bool {
        self.needs == EnvironmentRequirement::Field
    }
}

/// An actuator, an unloading (momentum desaturation) device or a part of the internal dynamics, as a scene gives it.
pub trait ConfigurableDevice: Dynamics + Presentation + Clone + PartialEq + Debug + Send + Sync + 'static {
    const INFO: DeviceInfo;

    /// Reads the device from its table in the scene, with defaults that are scaled to the spacecraft.
    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self;

    /// After an event, takes over the held command and any discrete state of the device that this one replaces.
    fn resume_from(&mut self, _old: &Self) {}

    /// Why the device cannot be simulated on this spacecraft.
    fn validation_error(&self, _context: &DeviceContext) -> Option<ValidationError> {
        None
    }

    /// Why the device may be unable to do what the control law commands.
    fn validation_warning(&self, _context: &DeviceContext) -> Option<ValidationError> {
        None
    }
}

/// Reads a device's table in a scene. It adds the types of value that only devices have to those of [`KeyReader`].
///
/// `typical` is a value of typical size, which scales the key's slider.
pub trait DeviceKeys: KeyReader {
    /// A vector, or `default` if the key is absent.
    fn vector_or(&mut self, param: &'static Param, default: Vector, typical: f64) -> Vector;
    /// A number for each of `count` units, or one number for all. The default is zero.
    fn numbers(&mut self, param: &'static Param, count: usize, typical: f64) -> Vec<f64>;
    /// A flag for each of `count` units. The default is true.
    fn flags(&mut self, param: &'static Param, count: usize) -> Vec<bool>;
    /// Vectors that are not zero, given as a list or as the name of a layout. The first layout is the default.
    fn vectors(&mut self, param: &'static Param, layouts: &'static [AxisLayout]) -> Vec<Vector>;
    /// As [`Self::vectors`], normalised.
    fn axes(&mut self, param: &'static Param, layouts: &'static [AxisLayout]) -> Vec<Vector> {
        self.vectors(param, layouts).iter().map(Vector::normalize).collect()
    }
    /// Reports an error, which shows `example`, if the key is missing.
    fn require(&self, param: &Param, example: &str);
    /// Records an error in a key's value. Reading continues.
    fn report_error(&self, error: ValidationError);
}

/// A named arrangement of reaction wheels or of thrusters.
#[derive(Debug, PartialEq)]
pub struct AxisLayout {
    pub name: &'static str,
    pub axes: &'static [[f64; 3]],
}

impl AxisLayout {
    /// The axes in body components, not normalised.
    pub fn directions(&self) -> Vec<Vector> {
        self.axes.iter().copied().map(Vector::from).collect()
    }
}
