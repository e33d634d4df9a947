//! `[sensors]`

use crate::control::Sizing;
use crate::plant::{NoiseKind, Sensors};
use crate::quantity::{Keys, Param, Unit};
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

pub fn read(mut table: Table, craft: &Sizing) -> Sensors {
    Sensors {
        noise: table.choice(&NOISE, NoiseKind::Gaussian),
        quaternion_noise: table.amount(&QUATERNION_NOISE, 0.003),
        rate_noise: table.amount(&RATE_NOISE, 0.003 * craft.bandwidth),
        noise_rate: table.number(&NOISE_RATE, 1.0),
        rate_bias: table.vector(&RATE_BIAS, 0.02 * craft.bandwidth),
    }
}
