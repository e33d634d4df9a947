//! What a user's law knows of the actuators, and the commands that it may give them directly.

use crate::attitude::Vector;

/// The state and geometry of a spacecraft's actuators. The lists of a device that is not aboard are empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ActuatorTelemetry {
    /// Each reaction wheel's speed relative to the body, rad/s.
    pub wheel_speeds: Vec<f64>,
    /// Each reaction wheel's unit spin axis, in body axes.
    pub wheel_axes: Vec<Vector>,
    /// Each CMG's gimbal angle, rad.
    pub gimbals: Vec<f64>,
    pub has_magnetorquers: bool,
}

/// Commands that bypass the allocation of a torque. Each is added to its device's share of the torque, if the law
/// gave one too, and the sum keeps the device's limits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DirectCommand {
    /// The magnetorquers' dipole in body axes, A m². It takes the place of magnetic unloading's own law.
    pub dipole: Option<Vector>,
    /// Each motor's torque on its reaction wheel, N m.
    pub wheel_torques: Option<Vec<f64>>,
    /// Each CMG's gimbal rate, rad/s.
    pub gimbal_rates: Option<Vec<f64>>,
    /// The law gave a body torque too. Otherwise nothing is allocated, not even the compensation of ω×h.
    pub has_torque: bool,
}

/// Why a spacecraft cannot take a [`DirectCommand`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum DirectCommandError {
    #[error("`{command}` needs {device}, and this spacecraft has none: {remedy}")]
    NoDevice { command: &'static str, device: &'static str, remedy: &'static str },
    #[error("`{command}` must have one number for each of the {expected} {device}, not {given}")]
    WrongCount { command: &'static str, device: &'static str, expected: usize, given: usize },
}

impl DirectCommand {
    pub fn is_finite(&self) -> bool {
        let lists = self.wheel_torques.iter().chain(&self.gimbal_rates).flatten();
        lists.chain(self.dipole.iter().flatten()).all(|value| value.is_finite())
    }
}

impl ActuatorTelemetry {
    /// Fails if the command names a device that is not aboard, or has the wrong number of values for it.
    pub fn check(&self, direct: &DirectCommand) -> Result<(), DirectCommandError> {
        if direct.dipole.is_some() && !self.has_magnetorquers {
            let remedy = "give its actuator or its unloading `kind = \"magnetorquers\"`";
            return Err(DirectCommandError::NoDevice { command: "dipole", device: "magnetorquers", remedy });
        }
        let check_list = |values: &Option<Vec<f64>>, expected, command, device, remedy| match values {
            Some(_) if expected == 0 => Err(DirectCommandError::NoDevice { command, device, remedy }),
            Some(values) if values.len() != expected => {
                Err(DirectCommandError::WrongCount { command, device, expected, given: values.len() })
            }
            _ => Ok(()),
        };
        let [wheels, cmgs] = ["give its actuator `kind = \"wheels\"`", "give its actuator `kind = \"cmgs\"`"];
        check_list(&direct.wheel_torques, self.wheel_axes.len(), "wheel_torques", "reaction wheels", wheels)?;
        check_list(&direct.gimbal_rates, self.gimbals.len(), "gimbal_rates", "CMGs", cmgs)
    }
}
