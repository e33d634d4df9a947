//! The nominal sizes by which a learning agent's observations and actions are scaled.

use crate::plant::TYPICAL_GEOMAGNETIC_FIELD;
use crate::scene::{Controller, Setup, Value};

/// The limit of each quantity, or else its typical size, in SI. It is `None` if its device is not aboard.
pub struct NominalSizes {
    /// The torque on each body axis. With no limit, it is roughly the torque of a large slew.
    pub torque: f64,
    /// The bandwidth for which the default gains are sized.
    pub rate: f64,
    pub momentum: f64,
    pub field: f64,
    pub dipole: Option<f64>,
    pub wheel_torque: Option<f64>,
    pub wheel_speed: Option<f64>,
    pub gimbal_rate: Option<f64>,
}

impl NominalSizes {
    pub(super) fn of(setup: &Setup, controller: &Controller) -> Self {
        let size = |key: &str| {
            let setting = setup.devices(controller).find_map(|device| setup.setting(&device.table.entry(key)))?;
            Some(match setting.value {
                Value::Number(limit) | Value::Optional(Some(limit)) => limit,
                _ => setting.typical,
            })
        };
        let scales = &controller.scales;
        let wheel_speed = size("max_speed");
        Self {
            torque: scales.max_torque.unwrap_or(scales.torque()),
            rate: scales.bandwidth,
            momentum: size("max_momentum").unwrap_or(scales.damping()),
            field: TYPICAL_GEOMAGNETIC_FIELD,
            dipole: size("max_dipole"),
            // Other actuators have a `max_torque` too, but only reaction wheels have a speed.
            wheel_torque: wheel_speed.and(size("max_torque")),
            wheel_speed,
            gimbal_rate: size("max_gimbal_rate"),
        }
    }
}
