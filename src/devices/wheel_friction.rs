//! The friction in a reaction wheel's bearings: viscous, Coulomb and stiction.

use crate::plant::device::{DeviceKeys, ValidationError};
use crate::quantity::{Param, TypicalScales, Unit};

const VISCOUS: Param = Param::new(
    "friction",
    "wheel friction",
    "The viscous friction coefficient c: each bearing drags with a torque cΩ, which the motors do not compensate.",
)
.symbol("c")
.non_negative(Unit::MOMENTUM);
const COULOMB: Param = Param::new(
    "coulomb_friction",
    "Coulomb friction",
    "The constant torque with which each bearing opposes its wheel's motion. It jumps as a wheel reverses.",
)
.non_negative(Unit::TORQUE);
const STICTION: Param = Param::new(
    "stiction",
    "breakaway torque",
    "The motor torque that a wheel at rest needs to start. Unless given, it is the Coulomb friction.",
)
.non_negative(Unit::TORQUE);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WheelFriction {
    /// In N m s.
    pub viscous: f64,
    /// These two are in N m.
    coulomb: f64,
    breakaway: f64,
    /// I_w/h: the torque that stops a wheel in one step h, per unit of its speed, N m s.
    stopping: f64,
}

impl WheelFriction {
    pub fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales, wheel_inertia: f64) -> Self {
        let viscous = keys.number_or_zero(&VISCOUS, 0.01 * wheel_inertia * scales.bandwidth);
        let coulomb = keys.number_or_zero(&COULOMB, 0.01 * scales.torque());
        let stiction = keys.optional(&STICTION, (1.5 * coulomb).max(0.015 * scales.torque()));
        if stiction.is_some_and(|stiction| stiction < coulomb) {
            keys.report_error(ValidationError::new(
                &STICTION,
                "is less than `coulomb_friction`",
                "a wheel at rest needs at least that torque",
            ));
        }
        Self { viscous, coulomb, breakaway: stiction.unwrap_or(coulomb), stopping: wheel_inertia / scales.period }
    }

    pub fn viscous_part(self) -> Self {
        Self { coulomb: 0.0, breakaway: 0.0, ..self }
    }

    /// The torque that opposes a wheel at this speed while its motor gives `motor` (N m), by Karnopp's (1985) model. A
    /// wheel that stiction can stop within a step is held, and any other slips against the Coulomb friction.
    #[inline]
    pub fn torque(&self, speed: f64, motor: f64) -> f64 {
        if self.breakaway == 0.0 {
            return self.viscous * speed;
        }
        let to_stop = self.stopping * speed;
        let to_hold = motor + to_stop;
        if to_stop.abs() <= self.breakaway && to_hold.abs() <= self.breakaway {
            return to_hold;
        }
        self.viscous * speed + self.coulomb.copysign(if speed == 0.0 { motor } else { speed })
    }
}
