//! Keys, readouts and calculations that several devices share.

use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::device::{DeviceVisual, FastestMode, Gauge, Health, Primitive, scale_to_limit};
use crate::quantity::{Param, Readout, Unit};

pub const MAX_TORQUE: Param = Param::new(
    "max_torque",
    "torque limit",
    "The largest torque about each body axis. Lower it, and large slews saturate the actuator.",
)
.non_negative(Unit::TORQUE)
.torque_limit()
.upper_limit();
pub const COMPENSATE: Param = Param::new(
    "compensate",
    "cancel ω×h",
    "Cancels the gyroscopic torque of all stored momentum, so that the body gets the commanded torque.",
);
pub const MAX_DIPOLE: Param = Param::new(
    "max_dipole",
    "dipole limit",
    "The largest magnetic dipole of the magnetorquer on each axis. Raise it for more torque from the same field.",
)
.non_negative(Unit::DIPOLE)
.per_axis();

pub const DIPOLE: Readout = Readout::new(
    "dipole",
    "Magnetic dipole m",
    Unit::DIPOLE,
    &["dipole_x", "dipole_y", "dipole_z"],
    "The magnetorquers' dipole, in body axes. Their torque is m×B.",
);

/// The column names `name_1`, `name_2` and so on, up to `MAX_PER_KIND`.
macro_rules! numbered {
    ($name:literal) => { numbered!($name; 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16) };
    ($name:literal; $($number:literal)+) => { &[$(concat!($name, "_", $number)),+] };
}

pub(super) use numbered;

/// An upper bound on the nutation frequency of a body with this inertia and this much stored momentum.
pub fn nutation_bound(momentum: f64, inertia: &Matrix) -> FastestMode {
    let [least, middle, _] = inertia::principal_values(inertia);
    FastestMode { name: "the nutation about the stored momentum", rate: momentum / (least * middle).sqrt() }
}

/// Scales a dipole to the limit of each axis, and returns whether that was needed. An axis whose limit is zero has no
/// magnetorquer, and so does not hold the others back.
pub fn limit_dipole(dipole: &mut Vector, limits: &Vector) -> bool {
    if limits.min() == limits.max() {
        return scale_to_limit(Some(limits.x), dipole.as_mut_slice());
    }
    let mut fractions = dipole.zip_map(limits, |axis, limit| if limit > 0.0 { axis / limit } else { 0.0 });
    let is_scaled = scale_to_limit(Some(1.0), fractions.as_mut_slice());
    *dipole = fractions.component_mul(limits);
    is_scaled
}

/// Adds the magnetorquers and their gauges to `visual`.
pub fn visualize_magnetorquers(dipole: &[f64], limits: &Vector, visual: &mut DeviceVisual) {
    let fractions =
        Vector::from_column_slice(dipole).zip_map(limits, |axis, limit| axis / limit.max(f64::MIN_POSITIVE));
    visual.primitives.push(Primitive::Magnetorquers { fractions });
    for (column, value) in dipole.iter().enumerate() {
        let health = Health::from_limit(*value, Some(limits[column]));
        visual.gauges.push(Gauge { readout: &DIPOLE, column, health, is_signed: true });
    }
}
