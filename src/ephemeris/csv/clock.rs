//! A column of times: numbers in some unit, or dates.

use super::heading::Heading;
use crate::ephemeris::{DateOrder, Doubt, Epoch, FileError, Hints, TimeUnit, date, epoch, rows};
use crate::text::{DecimalMark, excerpt};

/// From 2001 to 2096.
const UNIX_TIMES: std::ops::Range<f64> = 1e9..4e9;
const UNIX_AS_MJD: f64 = 40_587.0;

pub struct Clock {
    kind: Kind,
    pub epoch: Option<Epoch>,
}

enum Kind {
    /// `zero` is taken from each, in the column's own unit.
    Count {
        unit: TimeUnit,
        zero: f64,
    },
    Dates {
        order: DateOrder,
        system: String,
    },
    /// Times of day, with the ticks of the first and of the latest.
    Watch {
        first: i128,
        latest: i128,
    },
}

impl Clock {
    /// From the first cell. `order` is how the column's dates are written, if that can be told.
    pub fn new(
        heading: &Heading,
        first: &str,
        decimal: DecimalMark,
        hints: &Hints,
        order: DateOrder,
    ) -> Result<Self, FileError> {
        let says =
            |wanted: &[&str]| heading.has(wanted) || heading.remark.iter().any(|word| wanted.contains(&word.as_str()));
        let Some(count) = crate::text::number(first, decimal) else {
            let system =
                ["tai", "gps", "tt", "tdb"].into_iter().find(|name| says(&[name])).unwrap_or("utc").to_uppercase();
            let reading = date::read(first, order).map_err(|error| match error.doubt {
                Some(_) => error,
                None => FileError::new(format!("{}, or a plain number with its unit in the header", error.message)),
            })?;
            let ticks = epoch::ticks_of(&reading, &system);
            return Ok(match reading.day {
                Some(_) => {
                    Self { epoch: Some(Epoch { ticks, system: system.clone() }), kind: Kind::Dates { order, system } }
                }
                None => Self { epoch: None, kind: Kind::Watch { first: ticks, latest: ticks } },
            });
        };
        rows::number(first, decimal)?;
        let is_julian = says(&["jd", "mjd", "jdate"]);
        let stated = Some(hints.time_unit).filter(|unit| *unit != TimeUnit::Auto);
        let unit = match stated.or(heading.time_unit).or(is_julian.then_some(TimeUnit::Day)) {
            Some(unit) => unit,
            None if count.abs() < 1e11 && !heading.has(&["date", "datum", "day"]) => TimeUnit::Second,
            None => {
                return Err(FileError::doubt(
                    Doubt::TimeUnit,
                    format!("the time `{}` has no unit, and is unlike seconds", excerpt(first)),
                ));
            }
        };
        let unix = match is_julian {
            true => Some(86400.0 * (if count > 2e6 { count - 2_400_000.5 } else { count } - UNIX_AS_MJD)),
            false => Some(unit.seconds(count))
                .filter(|time| UNIX_TIMES.contains(time) && heading.words != ["t"] && !says(&["gps"])),
        };
        let unix = unix.filter(|time| time.abs() < 1e11);
        Ok(Self {
            kind: Kind::Count { unit, zero: if unix.is_some() { count } else { 0.0 } },
            epoch: unix.map(Epoch::from_unix),
        })
    }

    pub fn time(&mut self, cell: &str, decimal: DecimalMark) -> Result<f64, FileError> {
        const DAY: i128 = 86_400 * epoch::TICKS;
        match &mut self.kind {
            Kind::Count { unit, zero } => Ok(unit.seconds(rows::number(cell, decimal)? - *zero)),
            Kind::Dates { order, system } => {
                let zero = self.epoch.as_ref().map_or(0, |epoch| epoch.ticks);
                Ok(epoch::seconds(epoch::ticks_of(&date::read_dated(cell, *order)?, system) - zero))
            }
            Kind::Watch { first, latest } => {
                let shown = epoch::ticks_of(&date::read(cell, DateOrder::Auto)?, "UTC");
                // It may pass midnight.
                *latest = shown + DAY * ((*latest - shown).max(0) + DAY / 2).div_euclid(DAY);
                Ok(epoch::seconds(*latest - *first))
            }
        }
    }
}
