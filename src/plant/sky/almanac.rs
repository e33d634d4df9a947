//! The Sun, the Moon and the Earth's orientation on a date, from the IAU's SOFA routines. Vectors are in GCRS axes.

use std::f64::consts::TAU;

use nalgebra::Rotation3;
use sofars::{eph, erst, pnp};

use super::date::{Date, J2000};
use crate::attitude::{Matrix, Rotation, Vector};
use crate::quantity::time_of_day::DAY;

/// In metres.
pub const ASTRONOMICAL_UNIT: f64 = 1.495_978_707e11;
/// The rate of the mean Sun's right ascension: one revolution in a sidereal year, rad/s.
pub const MEAN_SUN_RATE: f64 = TAU / (365.256_363 * DAY);
/// The Moon's share of the mass of the Earth and the Moon.
const MOON_MASS_FRACTION: f64 = 0.012_150_58;
/// The time that light takes to cross one astronomical unit, days.
const LIGHT_TIME: f64 = 0.005_775_518;
/// The Earth-Moon barycentre's number in `plan94`.
const BARYCENTRE: i32 = 3;

/// Positions from the Earth's centre, m, and their velocities, m/s.
#[derive(Clone, Copy, Debug, Default)]
pub struct SunAndMoon {
    /// The apparent position, which includes aberration.
    pub sun: Vector,
    pub sun_velocity: Vector,
    pub moon: Vector,
    pub moon_velocity: Vector,
}

impl SunAndMoon {
    pub fn on(date: &Date, time: f64) -> Self {
        let days = date.tt_days(time);
        let [moon, moon_velocity] = eph::moon98(J2000, days).map(Vector::from);
        // `plan94` fails only for an unknown planet.
        let barycentre = eph::plan94(J2000, days - LIGHT_TIME, BARYCENTRE).map_or([[1.0; 3]; 2], |(state, _)| state);
        let [position, velocity] = barycentre.map(Vector::from);
        Self {
            sun: (MOON_MASS_FRACTION * moon - position) * ASTRONOMICAL_UNIT,
            sun_velocity: -velocity * ASTRONOMICAL_UNIT / DAY,
            moon: moon * ASTRONOMICAL_UNIT,
            moon_velocity: moon_velocity * ASTRONOMICAL_UNIT / DAY,
        }
    }

    /// The same with the velocities that lead to `later` in `span` seconds, along straight lines.
    pub(super) fn towards(self, later: &Self, span: f64) -> Self {
        Self { sun_velocity: (later.sun - self.sun) / span, moon_velocity: (later.moon - self.moon) / span, ..self }
    }

    #[inline]
    pub(super) fn after(&self, time: f64) -> Self {
        Self { sun: self.sun + time * self.sun_velocity, moon: self.moon + time * self.moon_velocity, ..*self }
    }
}

/// The rotation from the true equator and mean equinox of the date (TEME), which SGP4 uses, to GCRS.
pub fn inertial_from_teme(date: &Date, time: f64) -> Rotation {
    let days = date.tt_days(time);
    // The rows of the precession-nutation matrix are read as columns, which inverts it.
    let from_true_of_date = Rotation3::from_matrix_unchecked(Matrix::from(pnp::pnm80(J2000, days)));
    Rotation::from_rotation_matrix(&from_true_of_date)
        * Rotation::from_scaled_axis(Vector::z() * erst::eqeq94(J2000, days))
}

/// Greenwich mean sidereal time: the angle from TEME's x axis to the prime meridian, rad.
pub fn sidereal_angle(date: &Date, time: f64) -> f64 {
    erst::gmst82(J2000, date.utc_days(time))
}

/// The right ascension of the mean Sun at t = 0, from the equinox of J2000, rad.
pub fn mean_sun_right_ascension(date: &Date) -> f64 {
    280.460_6_f64.to_radians() + MEAN_SUN_RATE * DAY * date.utc_days(0.0)
}
