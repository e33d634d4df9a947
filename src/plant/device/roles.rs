//! The roles that a device can have. Every device has dynamics and a presentation, and some take commands.
//!
//! Each spacecraft has its own copy of a device, which holds its last command; the integrator holds its states. Every
//! vector is in body axes. The symbols h, D and f are those of the equations of motion in `src/plant/dynamics.rs`.

use super::any::{CloneActuator, CloneUnloader};
use super::{
    ActuatorCommand, ActuatorLimits, ActuatorOutput, ActuatorTelemetry, Device, DeviceContext, DeviceTelemetry,
    DeviceVisual, DirectCommand, FastestMode, MotorTorque, TimeSpan, Torques, TruthState,
};
use crate::attitude::{Frame, Matrix, Vector};
use crate::plant::{Environment, MassProperties, Navigation, SensedState};
use crate::quantity::{Readout, ReadoutWriter};

/// A device's terms in the equations of motion.
pub trait Dynamics {
    /// The device's states at t = 0.
    fn initial_states(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Adds a mass that moves on the body, and sets how long the mass properties stay constant.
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

    /// Sets the device's on-off output from `time` onwards, and returns the time of its next change.
    fn apply_switching(&mut self, _time: f64) -> Option<f64> {
        None
    }

    /// If `states`, at the end of a step, are beyond a limit, reduces the command and returns true. The step is then
    /// integrated again.
    fn enforce_limits(&mut self, _states: &[f64], _span: &TimeSpan) -> bool {
        false
    }

    /// The device's fastest motion, which the step must resolve. `free_inertia` is J − ΣD.
    fn fastest_mode(&self, _free_inertia: &Matrix) -> Option<FastestMode> {
        None
    }
}

/// A device's columns, gauges and 3D model.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub trait Presentation {
    /// The number of like units in the device, such as wheels. Each has a column in a readout that is per unit.
    fn unit_count(&self) -> usize {
        1
    }

    /// Writes the current values of the device's readouts, in order.
    fn report(&self, _states: &[f64], _out: &mut ReadoutWriter) {}

    /// The largest limit on the magnitude of any of a readout's columns.
    fn readout_limit(&self, _readout: &Readout) -> Option<f64> {
        None
    }

    /// The limit on the magnitude of one of a readout's columns.
    fn column_limit(&self, readout: &Readout, _column: usize) -> Option<f64> {
        self.readout_limit(readout)
    }

    /// Adds the device's primitives, gauges and momentum envelope to `visual`.
    fn visualize(&self, _telemetry: &DeviceTelemetry, _visual: &mut DeviceVisual) {}
}

/// A device that produces the torque that a control law commands.
pub trait Actuator: Device + CloneActuator {
    /// Allocates the command for one control period.
    fn command(&mut self, command: &ActuatorCommand, states: &[f64]);

    /// Applies the limits to the held command, at each step. The torque that is reported back to the control law may
    /// depend on `navigation`, and not on `truth`.
    fn output(
        &mut self,
        truth: &TruthState,
        navigation: &Navigation,
        states: &[f64],
        span: &TimeSpan,
    ) -> ActuatorOutput;

    /// Writes what a user's law may know of the actuator.
    fn write_telemetry(&self, _states: &[f64], _telemetry: &mut ActuatorTelemetry) {}

    /// The torque on the body that a direct command of this actuator amounts to, before any limit, N m.
    fn direct_torque(&self, _direct: &DirectCommand, _states: &[f64]) -> Vector {
        Vector::zeros()
    }

    /// The torque limit on each body axis, N m.
    fn max_torque(&self) -> Option<f64> {
        None
    }

    /// Removes the effects that no time-invariant linear model can hold, such as stiction.
    fn prepare_for_linearization(&mut self) {}

    /// For reaction wheels: the torque that the motors are giving now.
    fn motor_torque(&self) -> Option<MotorTorque> {
        None
    }

    /// The limit on ‖h‖, N m s.
    fn max_momentum(&self) -> Option<f64> {
        None
    }

    /// The projection onto the axes about which the actuator can give no torque, if there are any.
    fn uncontrollable_projection(&self) -> Option<Matrix> {
        None
    }

    /// The limits that a planned slew must keep to; `None` if the actuator cannot give a torque about every axis.
    fn limits(&self) -> Option<ActuatorLimits> {
        Some(ActuatorLimits::per_axis(self.max_torque(), self.max_momentum()))
    }
}

/// A means of momentum desaturation: by an external torque, or by choosing the reference attitude.
pub trait Unloader: Device + CloneUnloader {
    /// Takes the command for one control period, before the actuator does. Returns the external torque that it expects
    /// to apply, N m.
    fn command(&mut self, _command: &ActuatorCommand, _states: &[f64]) -> Vector {
        Vector::zeros()
    }

    /// Whether the device is controlling the spacecraft by itself, with the actuator idle.
    fn overrides_actuator(&self) -> bool {
        false
    }

    /// Whether the device gives the control torque about any axes that the actuator cannot.
    fn shares_control(&self) -> bool {
        false
    }

    /// Tells a device that shares control of the projection onto those axes.
    fn take_over(&mut self, _projection: Option<Matrix>) {}

    /// Whether a limit keeps the device from giving the control torque that is asked of it.
    fn is_saturated(&self) -> bool {
        false
    }

    /// Updates the reference attitude, once per control period, before the control law runs.
    fn update_reference(&mut self, _sensed: &SensedState, _period: f64, _context: &DeviceContext) {}

    /// The reference attitude that replaces the scene's.
    fn reference_override(&self, _environment: &Environment) -> Option<Frame> {
        None
    }
}
