//! The sky on a given date, and orbits that are not Keplerian. `docs/environment.md` has the models and their accuracy.

mod almanac;
mod date;
mod ephemeris;
mod igrf;
mod polynomial;
mod tle;

pub use almanac::{ASTRONOMICAL_UNIT, MEAN_SUN_RATE, SunAndMoon, mean_sun_right_ascension};
pub use date::Date;
pub use ephemeris::{Ephemeris, EphemerisPoint, EphemerisSource, FieldModel, Trajectory};
pub use igrf::{IGRF_LAST_DAY, IGRF_YEARS};
pub use tle::Tle;
