//! The traits that every device implements. The devices themselves are in `src/devices/`.

mod any;
mod command;
mod context;
mod direct;
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
mod visual;

use std::any::Any;
use std::fmt::Debug;

pub use any::AnyDevice;
pub use command::{ActuatorCommand, ActuatorOutput, TimeSpan, Torques, TruthState, scale_to_limit};
pub use context::{DeviceContext, FastestMode, SecondOrderResponse, ValidationError};
pub use direct::{ActuatorTelemetry, DirectCommand, DirectCommandError};
pub use visual::{DeviceTelemetry, DeviceVisual, Gauge, Health, Primitive};

use super::{EnvironmentRequirement, MassProperties};
use crate::attitude::{Frame, Matrix, Vector};
use crate::quantity::{KeyReader, Param, Readout, ReadoutWriter, TypicalScales};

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
            violated_assumption,
        }
    }
}

/// A device that can be read from a scene.
pub trait ConfigurableDevice: Device + Clone + PartialEq {
    const INFO: DeviceInfo;

    /// Reads the device from its table in the scene, with defaults that are scaled to the spacecraft.
    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self;

    /// After an event, takes over the held command and any discrete state of the device that this one replaces.
    fn resume_from(&mut self, _old: &Self) {}
}

/// An actuator, an unloading (momentum desaturation) device or a part of the internal dynamics, during a run.
///
/// Each spacecraft has its own copy, which holds its last command; the integrator holds its states. Every vector is
/// in body axes. The symbols h, D and f are those of the equations of motion in `src/plant/dynamics.rs`.
pub trait Device: Any + Debug + Send + Sync {
    /// The device's states at t = 0.
    fn initial_states(&self) -> Vec<f64> {
        Vec::new()
    }

    /// The number of like units in the device, such as wheels. Each has a column in a readout that is per unit.
    fn unit_count(&self) -> usize {
        1
    }

    /// For a part: adds a mass that moves on the body, and sets how long the mass properties stay constant.
    fn add_mass_properties(&self, _time: f64, _mass: &mut MassProperties) {}

    /// The inertia coupling D, in ḣ = f − Dω̇, kg m².
    fn inertia_coupling(&self) -> Matrix {
        Matrix::zeros()
    }

    /// The part of the device's momentum that the flight software knows of, N m s.
    fn stored_momentum(&self, _states: &[f64]) -> Vector {
        Vector::zeros()
    }

    /// The device's angular momentum h relative to the body, N m s.
    fn momentum(&self, states: &[f64]) -> Vector {
        self.stored_momentum(states)
    }

    /// The energy that the device adds to ½ωᵀJω, J.
    fn energy(&self, _rate: &Vector, _states: &[f64]) -> f64 {
        0.0
    }

    /// Adds the device's terms to the body's equation of motion.
    fn add_torques(&self, _truth: &TruthState, _states: &[f64], _torques: &mut Torques) {}

    /// Writes the time derivatives of the device's states, given the body's angular acceleration ω̇.
    fn derivatives(&self, _truth: &TruthState, _states: &[f64], _acceleration: &Vector, _rates: &mut [f64]) {}

    /// For unloading: updates the reference attitude, once per control period, before the control law runs.
    fn update_reference(&mut self, _command: &ActuatorCommand, _context: &DeviceContext) {}

    /// For unloading: the reference attitude that replaces the scene's.
    fn reference_override(&self, _truth: &TruthState) -> Option<Frame> {
        None
    }

    /// For unloading: whether the device is controlling the spacecraft by itself, with the actuator idle.
    fn overrides_actuator(&self) -> bool {
        false
    }

    /// Takes the command for one control period. An unloading device is called first, and returns the external
    /// torque to subtract from the actuator's command. An actuator returns zero.
    fn command(&mut self, _command: &ActuatorCommand, _states: &[f64]) -> Vector {
        Vector::zeros()
    }

    /// For an actuator, or unloading that overrides it: applies the limits to the held command, at each step.
    fn output(&mut self, _truth: &TruthState, _states: &[f64], _span: &TimeSpan) -> ActuatorOutput {
        ActuatorOutput::default()
    }

    /// Sets the device's on-off output from `time` onwards, and returns the time of its next change.
    fn apply_switching(&mut self, _time: f64) -> Option<f64> {
        None
    }

    /// If `states`, at the end of a step, are beyond a limit, reduces the command and returns true. The step is then
    /// integrated again.
    fn enforce_limits(&mut self, _states: &[f64], _span: &TimeSpan) -> bool {
        false
    }

    /// Writes the current values of [`DeviceInfo::readouts`], in order.
    fn report(&self, _states: &[f64], _out: &mut ReadoutWriter) {}

    /// The torque limit on each body axis, N m.
    fn max_torque(&self) -> Option<f64> {
        None
    }

    /// The limit on ‖h‖, N m s.
    fn max_momentum(&self) -> Option<f64> {
        None
    }

    /// The limit on the magnitude of each of a readout's columns.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    fn readout_limit(&self, _readout: &Readout) -> Option<f64> {
        None
    }

    /// Adds the device's primitives, gauges and momentum envelope to `visual`.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    fn visualize(&self, _telemetry: &DeviceTelemetry, _visual: &mut DeviceVisual) {}

    /// The device's fastest motion, which the step must resolve. `free_inertia` is J − ΣD.
    fn fastest_mode(&self, _free_inertia: &Matrix) -> Option<FastestMode> {
        None
    }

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
    /// Unit vectors, given as a list of directions or as the name of a layout. The first layout is the default.
    fn axes(&mut self, param: &'static Param, layouts: &'static [AxisLayout]) -> Vec<Vector>;
    /// Reports an error, which shows `example`, if the key is missing.
    fn require(&self, param: &Param, example: &str);
    /// Records an error in a key's value. Reading continues.
    fn report_error(&self, error: ValidationError);
}

/// A named arrangement of reaction wheel axes.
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
