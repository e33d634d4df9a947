//! Keys, readouts and sums that several devices have.

use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::device::{Gauge, Health, Look, Pace, Piece};
use crate::quantity::{Param, Readout, Unit};

pub const MAX_TORQUE: Param =
    Param::new("max_torque", "torque limit", "On each axis. Lower it, and large slews saturate.")
        .non_negative(Unit::TORQUE);
pub const COMPENSATE: Param = Param::new(
    "compensate",
    "cancel ω×h",
    "Also cancels the gyroscopic torque of all stored momentum, so that the body gets the torque that the law asked for.",
);
pub const MAX_DIPOLE: Param =
    Param::new("max_dipole", "dipole limit", "Of the rod on each axis. Raise it for more torque from the same field.")
        .non_negative(Unit::DIPOLE);

pub const DIPOLE: Readout = Readout::new(
    "dipole",
    "Magnetic dipole m",
    Unit::DIPOLE,
    &["dipole_x", "dipole_y", "dipole_z"],
    "Of the magnetorquers, in body axes. Their torque is m×B.",
);

/// `name_1`, and so on, for as many as a craft can have.
macro_rules! numbered {
    ($name:literal) => { numbered!($name; 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16) };
    ($name:literal; $($number:literal)+) => { &[$(concat!($name, "_", $number)),+] };
}

pub(super) use numbered;

/// How fast a body of this inertia wobbles about the momentum that is stored in it, at most.
pub fn nutation(momentum: f64, inertia: &Matrix) -> Pace {
    let [least, middle, _] = inertia::principal_values(inertia);
    Pace { what: "the wobble about the stored momentum", rate: momentum / (least * middle).sqrt() }
}

pub fn show_rods(dipole: &[f64], limit: f64, look: &mut Look) {
    look.pieces.push(Piece::Rods { shares: Vector::from_column_slice(dipole) / limit.max(f64::MIN_POSITIVE) });
    for (column, value) in dipole.iter().enumerate() {
        look.gauges.push(Gauge {
            readout: &DIPOLE,
            column,
            health: Health::against(*value, Some(limit)),
            is_signed: true,
        });
    }
}
