//! A momentum-bias rotor: a wheel that a motor holds at constant speed relative to the body.

use super::shared::nutation_bound;
use crate::attitude::{Matrix, Vector};
use crate::plant::device::{
    ConfigurableDevice, DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, Dynamics, FastestMode, Health,
    Presentation, Primitive, Torques, TruthState,
};
use crate::quantity::{Param, TypicalScales, Unit, round_significant};

const MOMENTUM: Param = Param::new(
    "momentum",
    "rotor momentum",
    "The rotor's angular momentum relative to the body, in body axes. Raise it for more gyroscopic stiffness.",
)
.symbol("h")
.signed(Unit::MOMENTUM)
.fixed();

#[derive(Clone, Debug, PartialEq)]
pub struct Rotor {
    momentum: Vector,
}

impl ConfigurableDevice for Rotor {
    const INFO: DeviceInfo = DeviceInfo {
        is_repeatable: true,
        ..DeviceInfo::new(
            "the rotor",
            &[],
            Some("the proof is for a rigid body, and a rotor adds its gyroscopic torque"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let typical = round_significant(0.2 * scales.damping(), 1);
        Self { momentum: keys.vector_or(&MOMENTUM, Vector::new(0.0, -typical, 0.0), typical) }
    }
}

impl Dynamics for Rotor {
    fn stored_momentum(&self, _: &[f64]) -> Vector {
        self.momentum
    }

    fn add_torques(&self, truth: &TruthState, _: &[f64], torques: &mut Torques) {
        torques.exchange(truth, &self.momentum, &Vector::zeros());
    }

    fn fastest_mode(&self, free_inertia: &Matrix) -> Option<FastestMode> {
        Some(nutation_bound(self.momentum.norm(), free_inertia))
    }
}

impl Presentation for Rotor {
    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        let wheel = |axis| Primitive::Wheel {
            number: None,
            axis,
            rotation: telemetry.constant_spin_angle,
            health: Health::Nominal,
        };
        visual.primitives.extend(self.momentum.try_normalize(0.0).map(wheel));
    }
}
