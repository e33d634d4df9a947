//! A momentum-bias rotor: a wheel that a motor holds at constant speed relative to the body.

use super::shared::nutation;
use crate::attitude::{Matrix, Vector};
use crate::plant::device::{DeviceInfo, ConfigurableDevice, Device, DeviceKeys, Health, Look, Now, Pace, Piece, Seen, Torques};
use crate::quantity::{Param, Sizing, Unit, round_significant};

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
    const ABOUT: DeviceInfo = DeviceInfo {
        is_listed: true,
        ..DeviceInfo::new("the rotor", &[], Some("the proof is for a rigid body, and a rotor adds its gyroscopic torque"))
    };

    fn read(keys: &mut impl DeviceKeys, sizing: &Sizing) -> Self {
        let typical = round_significant(0.2 * sizing.damping(), 1);
        Self { momentum: keys.vector_or(&MOMENTUM, Vector::new(0.0, -typical, 0.0), typical) }
    }
}

impl Device for Rotor {
    fn stored(&self, _: &[f64]) -> Vector {
        self.momentum
    }

    fn add_torques(&self, truth: &Now, _: &[f64], torques: &mut Torques) {
        torques.exchange(truth, &self.momentum, &Vector::zeros());
    }

    fn show(&self, telemetry: &Seen, visual: &mut Look) {
        let wheel = |axis| Piece::Wheel { number: None, axis, turn: telemetry.steady_turn, health: Health::Well };
        visual.pieces.extend(self.momentum.try_normalize(0.0).map(wheel));
    }

    fn pace(&self, free_inertia: &Matrix) -> Option<Pace> {
        Some(nutation(self.momentum.norm(), free_inertia))
    }
}
