//! `[sensors]` and `[actuator]`

use crate::control::Sizing;
use crate::plant::{Actuator, ActuatorKind, NoiseKind, Sensors};
use crate::quantity::{Keys, Param, Unit};
use crate::scene::error::Mistake;
use crate::scene::table::Table;

const NOISE: Param = Param::new(
    "noise",
    "kind of noise",
    "Gaussian noise is white, with a σ on each component. Smooth noise is bounded in norm, as guaranteed bounds need.",
);
const QUATERNION_NOISE: Param = Param::new(
    "quaternion_noise",
    "attitude noise",
    "Error in the measured quaternion; 0.01 is about 1°. Raise it for a noisier torque. Gaussian noise is drawn for each sample, so a shorter step or control period acts as a better sensor.",
)
.within(0.0, 0.5, Unit::NONE)
.per_sample();
const RATE_NOISE: Param = Param::new(
    "rate_noise",
    "gyro noise",
    "Error in the measured rate. Raise it for a noisier torque, and poorer estimates. Gaussian noise is drawn for each sample, so a shorter step or control period acts as a better gyro.",
)
.non_negative(Unit::RATE)
.per_sample();
const NOISE_RATE: Param = Param::new(
    "noise_rate",
    "noise frequency",
    "The highest frequency in smooth noise. Raise it for errors that change faster.",
)
.positive(Unit::RATE);
const RATE_BIAS: Param = Param::new(
    "rate_bias",
    "gyro bias",
    "A steady error in the measured rate, in body axes. Raise it, and laws that read the gyro settle off target.",
)
.signed(Unit::RATE);

const KIND: Param =
    Param::new("kind", "actuator", "A pure torque, as from thrusters; or wheels or CMGs, which store momentum.");
const MAX_TORQUE: Param = Param::new("max_torque", "torque limit", "On each axis. Lower it, and large slews saturate.")
    .non_negative(Unit::TORQUE);
const MAX_MOMENTUM: Param = Param::new(
    "max_momentum",
    "momentum limit",
    "On the norm of the stored momentum. At the limit, the actuator cannot give a torque that would store more.",
)
.positive(Unit::MOMENTUM);
const ACTUATOR_NOISE: Param = Param::new(
    "noise",
    "actuator noise",
    "Uniform within ± this on each axis, drawn each control period, so a shorter step or period averages more of it away. Raise it for more jitter.",
)
.non_negative(Unit::TORQUE)
.per_sample();

pub fn sensors(mut table: Table, craft: &Sizing) -> Sensors {
    Sensors {
        noise: table.choice(&NOISE, NoiseKind::Gaussian),
        quaternion_noise: table.amount(&QUATERNION_NOISE, 0.003),
        rate_noise: table.amount(&RATE_NOISE, 0.003 * craft.bandwidth),
        noise_rate: table.number(&NOISE_RATE, 1.0),
        rate_bias: table.vector(&RATE_BIAS, 0.02 * craft.bandwidth),
    }
}

pub fn actuator(mut table: Table, craft: &Sizing) -> Actuator {
    let kind = table.choice(&KIND, ActuatorKind::Torque);
    let max_torque = table.optional(&MAX_TORQUE, craft.torque());
    let max_momentum = match kind {
        ActuatorKind::Momentum => table.optional(&MAX_MOMENTUM, 0.5 * craft.damping()),
        ActuatorKind::Torque => {
            if table.item(MAX_MOMENTUM.key).is_some() {
                table.refuse(
                    &MAX_MOMENTUM,
                    Mistake::new("needs an actuator that stores momentum").help("add `kind = \"momentum\"`"),
                );
            }
            None
        }
    };
    Actuator { kind, max_torque, max_momentum, noise: table.amount(&ACTUATOR_NOISE, 0.05 * craft.torque()) }
}
