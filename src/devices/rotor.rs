//! A wheel that a motor holds at one speed against the body.

use super::shared::nutation;
use crate::attitude::{Matrix, Vector};
use crate::plant::device::{About, Declared, Device, DeviceKeys, Health, Look, Now, Pace, Piece, Seen, Torques};
use crate::quantity::{Param, Sizing, Unit, round_significant};

const MOMENTUM: Param = Param::new(
    "momentum",
    "rotor momentum",
    "Against the body, in body axes. Raise it, and the craft stiffens about that axis.",
)
.symbol("h")
.signed(Unit::MOMENTUM)
.fixed();

#[derive(Clone, Debug, PartialEq)]
pub struct Rotor {
    momentum: Vector,
}

impl Declared for Rotor {
    const ABOUT: About = About {
        is_listed: true,
        ..About::new("the rotor", &[], Some("the proof is for a rigid body, and a rotor adds its gyroscopic torque"))
    };

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        let typical = round_significant(0.2 * craft.damping(), 1);
        Self { momentum: keys.vector_or(&MOMENTUM, Vector::new(0.0, -typical, 0.0), typical) }
    }
}

impl Device for Rotor {
    fn stored(&self, _: &[f64]) -> Vector {
        self.momentum
    }

    fn act(&self, now: &Now, _: &[f64], torques: &mut Torques) {
        torques.exchange(now, &self.momentum, &Vector::zeros());
    }

    fn show(&self, seen: &Seen, look: &mut Look) {
        let wheel = |axis| Piece::Wheel { number: None, axis, turn: seen.steady_turn, health: Health::Well };
        look.pieces.extend(self.momentum.try_normalize(0.0).map(wheel));
    }

    fn pace(&self, free: &Matrix) -> Option<Pace> {
        Some(nutation(self.momentum.norm(), free))
    }
}
