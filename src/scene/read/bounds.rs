//! Reads `[bounds]`: the uncertainty bounds that de Ruiter's theorems on the ultimate attitude error assume.

use crate::control::TypicalScales;
use crate::quantity::{KeyReader, Param, Unit};
use crate::scene::Bounds;
use crate::scene::table::Table;

pub const INERTIA_MISMATCH: Param = Param::new("inertia_mismatch", "inertia mismatch", "An upper bound on ‖Ĵ − J‖₂.")
    .symbol("p")
    .non_negative(Unit::INERTIA);
pub const INERTIA_MIN: Param =
    Param::new("inertia_min", "minimum inertia", "A lower bound on the smallest principal moment.")
        .symbol("λ_lo")
        .positive(Unit::INERTIA);
pub const INERTIA_MAX: Param =
    Param::new("inertia_max", "maximum inertia", "An upper bound on the largest principal moment.")
        .symbol("λ_hi")
        .positive(Unit::INERTIA);
pub const REFERENCE_RATE: Param =
    Param::new("reference_rate", "reference rate", "An upper bound on the norm of the reference's rate.")
        .symbol("w")
        .non_negative(Unit::RATE);
pub const REFERENCE_ACCELERATION: Param = Param::new(
    "reference_acceleration",
    "reference acceleration",
    "An upper bound on the norm of the reference's acceleration.",
)
.symbol("ẇ")
.non_negative(Unit::ACCELERATION);
pub const DISTURBANCE: Param = Param::new(
    "disturbance",
    "disturbance",
    "An upper bound on the norm of all disturbances and actuator noise together.",
)
.symbol("τ")
.non_negative(Unit::TORQUE);
pub const ATTITUDE_ERROR: Param = Param::new(
    "attitude_error",
    "attitude noise",
    "An upper bound on the norm of the vector part of the attitude sensor's error.",
)
.symbol("v")
.within(0.0, 0.9, Unit::NONE);
pub const RATE_ERROR: Param =
    Param::new("rate_error", "gyro error", "An upper bound on the norm of the gyro's noise and bias together.")
        .symbol("v_ω")
        .non_negative(Unit::RATE);
pub const ATTITUDE_ERROR_RATE: Param = Param::new(
    "attitude_error_rate",
    "attitude noise rate",
    "An upper bound on the rate at which the attitude sensor's error changes.",
)
.non_negative(Unit::PER_SECOND);
pub const RATE_ERROR_RATE: Param =
    Param::new("rate_error_rate", "gyro error rate", "An upper bound on the rate at which the gyro's error changes.")
        .non_negative(Unit::ACCELERATION);

pub fn read(mut table: Table, scales: &TypicalScales) -> Bounds {
    let rate = scales.bandwidth;
    Bounds {
        inertia_mismatch: table.optional(&INERTIA_MISMATCH, 0.1 * scales.inertia),
        inertia_min: table.optional(&INERTIA_MIN, 0.9 * scales.min_inertia),
        inertia_max: table.optional(&INERTIA_MAX, 1.1 * scales.max_inertia),
        reference_rate: table.optional(&REFERENCE_RATE, 0.1 * rate),
        reference_acceleration: table.optional(&REFERENCE_ACCELERATION, 0.01 * rate * rate),
        disturbance: table.optional(&DISTURBANCE, 0.01 * scales.torque()),
        attitude_error: table.optional(&ATTITUDE_ERROR, 1e-4),
        rate_error: table.optional(&RATE_ERROR, 1e-4 * rate),
        attitude_error_rate: table.optional(&ATTITUDE_ERROR_RATE, 1e-4 * rate),
        rate_error_rate: table.optional(&RATE_ERROR_RATE, 1e-4 * rate * rate),
    }
}
