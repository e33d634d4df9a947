//! A column of times: numbers in some unit, durations, or dates.

use super::cells::Survey;
use super::heading::Heading;
use crate::ephemeris::{DateOrder, Doubt, Epoch, FileError, Hints, TimeUnit, date, epoch, rows};
use crate::quantity::Unit;
use crate::text::{self, DecimalMark, excerpt};

/// From 2001 to 2096.
const UNIX_TIMES: std::ops::Range<f64> = 1e9..4e9;
const UNIX_AS_MJD: f64 = 40_587.0;
/// This century, as a spreadsheet's day or a modified Julian date; and as a Julian date.
const DAY_NUMBERS: [std::ops::Range<f64>; 2] = [36_526.0..88_069.0, 2_451_544.0..2_488_070.0];

pub struct Clock {
    kind: Kind,
    pub epoch: Option<Epoch>,
    pub guess: Option<Guess>,
}

/// Whole numbers with no unit, which were taken for seconds and may be a device's ticks.
#[derive(Clone, Copy)]
pub struct Guess {
    pub step: f64,
    /// Their name, or their size, is a counter's.
    pub is_counter: bool,
}

impl Guess {
    fn about(heading: &Heading, first: f64, second: f64) -> Option<Self> {
        let is_named_so = ["tick", "count", "cnt", "sample", "frame", "index", "clock", "clk", "raw"]
            .iter()
            .any(|word| heading.words.concat().contains(word));
        let step = (second - first).abs();
        let is_whole = first.fract() == 0.0 && step.fract() == 0.0 && !UNIX_TIMES.contains(&first);
        let is_large = first.abs() > 1e5 && step >= 10.0 && heading.words.len() > 1;
        let is_doubtful = is_whole && heading.words != ["t"] && (is_named_so || step > 1.0);
        is_doubtful.then_some(Self { step, is_counter: is_named_so || is_large })
    }
}

enum Kind {
    /// `zero` is taken from each, in the column's own unit.
    Count {
        unit: TimeUnit,
        zero: f64,
    },
    /// Each has its own unit.
    Durations,
    Dates {
        order: DateOrder,
        system: String,
    },
    /// Times of day, with the ticks of the first and of the latest.
    Watch {
        first: i128,
        latest: i128,
        lacks_hours: bool,
    },
}

fn says(heading: &Heading, wanted: &[&str]) -> bool {
    heading.has(wanted) || heading.remark.iter().any(|word| wanted.contains(&word.as_str()))
}

/// "1.5 sec", as MATLAB writes it, or "0 days 00:00:01.5", as pandas does.
fn duration(cell: &str) -> Option<f64> {
    let clock_start = cell.find(':').map(|colon| cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (amount, clock) = cell.split_at(clock_start.unwrap_or(cell.len()));
    let amount = Some(amount.trim_end_matches([' ', ','])).filter(|it| it.ends_with(char::is_alphabetic))?;
    let rest = if clock.is_empty() {
        0.0
    } else {
        epoch::seconds(time_of_day(clock, false).ok()? - time_of_day("0:00", false).ok()?)
    };
    Some(Unit::SECOND.read(amount, 1.0).ok()? + rest)
}

fn time_of_day(cell: &str, lacks_hours: bool) -> Result<i128, FileError> {
    let read = |text: &str| date::read(text, DateOrder::Auto).map(|reading| epoch::ticks_of(&reading, "UTC"));
    if lacks_hours { read(&format!("0:{cell}")) } else { read(cell) }
}

/// Of numbers whose column has no unit, unless they could well be in another.
fn likely_unit(heading: &Heading, first: f64, second: Option<f64>) -> Option<TimeUnit> {
    // Slewlab's own name, so that what it writes reads back.
    if heading.words == ["t"] && first.abs() <= rows::LARGEST {
        return Some(TimeUnit::Second);
    }
    if UNIX_TIMES.contains(&(first / 1e9)) {
        return Some(TimeUnit::Nano);
    }
    let step = second.map_or(1.0, |second| (second - first).abs());
    let may_be_days =
        heading.has(&["date", "datum", "day"]) || step < 9e-4 && DAY_NUMBERS.iter().any(|days| days.contains(&first));
    let is_whole = first.fract() == 0.0 && step.fract() == 0.0;
    let may_be_ticks = heading.has(&["timestamp", "stamp"]) && is_whole && step > 1.0 && !UNIX_TIMES.contains(&first);
    (first.abs() < 1e11 && !may_be_days && !may_be_ticks).then_some(TimeUnit::Second)
}

impl Clock {
    /// From the first cell. `order` is how the column's dates are written, if that can be told.
    pub fn new(
        heading: &Heading,
        first: &str,
        survey: &Survey,
        hints: &Hints,
        order: DateOrder,
    ) -> Result<Self, FileError> {
        let stated = Some(hints.time_unit).filter(|unit| *unit != TimeUnit::Auto);
        if text::number(first, survey.decimal).is_none() {
            return Self::of_words(heading, first, stated, order);
        }
        let count = rows::number(first, survey.decimal)?;
        let second = survey.second_time.as_ref().and_then(|cell| text::number(cell, survey.decimal));
        let is_julian = says(heading, &["jd", "mjd", "jdate"]);
        let unit = stated.or(heading.time_unit).or(is_julian.then_some(TimeUnit::Day));
        let guess = second.filter(|_| unit.is_none()).and_then(|second| Guess::about(heading, count, second));
        let unit = unit.or_else(|| likely_unit(heading, count, second)).ok_or_else(|| {
            FileError::doubt(
                Doubt::TimeUnit,
                format!("the time `{}` has no unit, and may not be seconds", excerpt(first)),
            )
        })?;
        let unix = match is_julian {
            true => Some(86400.0 * (if count > 2e6 { count - 2_400_000.5 } else { count } - UNIX_AS_MJD)),
            false => Some(unit.seconds(count))
                .filter(|time| UNIX_TIMES.contains(time) && heading.words != ["t"] && !says(heading, &["gps"])),
        };
        let unix = unix.filter(|time| time.abs() < 1e11);
        // A day's number is no Unix time, whatever its size in seconds.
        let epoch = unix.filter(|_| is_julian || unit != TimeUnit::Day).map(Epoch::from_unix);
        let is_day_number = unit == TimeUnit::Day && DAY_NUMBERS.iter().any(|days| days.contains(&count));
        let zero = if epoch.is_some() || is_day_number { count } else { 0.0 };
        Ok(Self { kind: Kind::Count { unit, zero }, epoch, guess: guess.filter(|_| unit == TimeUnit::Second) })
    }

    fn of_words(heading: &Heading, first: &str, unit: Option<TimeUnit>, order: DateOrder) -> Result<Self, FileError> {
        let reading = match date::read(first, order) {
            Ok(reading) => reading,
            Err(error) if error.doubt.is_some() => return Err(error),
            Err(_) if duration(first).is_some() => return Ok(Self { kind: Kind::Durations, epoch: None, guess: None }),
            Err(error) => return Err(FileError::new(format!("{}, or a number", error.message))),
        };
        if reading.day.is_some() {
            let system = ["tai", "gps", "tt", "tdb"].into_iter().find(|name| says(heading, &[name]));
            let system = system.unwrap_or("utc").to_uppercase();
            let epoch = Epoch { ticks: epoch::ticks_of(&reading, &system), system: system.clone() };
            return Ok(Self { epoch: Some(epoch), guess: None, kind: Kind::Dates { order, system } });
        }
        let is_two_numbers =
            first.split_once(':').is_some_and(|(_, last)| last.bytes().all(|byte| byte.is_ascii_digit()));
        let lacks_hours = match unit {
            _ if !is_two_numbers => false,
            Some(TimeUnit::Second) => true,
            Some(TimeUnit::Minute) => false,
            _ => {
                let message = format!("`{}` may end in seconds (s) or in minutes (min)", excerpt(first));
                return Err(FileError::doubt(Doubt::TimeUnit, message));
            }
        };
        let ticks = time_of_day(first, lacks_hours)?;
        Ok(Self { epoch: None, guess: None, kind: Kind::Watch { first: ticks, latest: ticks, lacks_hours } })
    }

    /// Whether the column holds plain numbers, which unlike dates could be anything.
    pub fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Count { .. })
    }

    pub fn time(&mut self, cell: &str, decimal: DecimalMark) -> Result<f64, FileError> {
        const DAY: i128 = 86_400 * epoch::TICKS;
        match &mut self.kind {
            Kind::Count { unit, zero } => Ok(unit.seconds(rows::number(cell, decimal)? - *zero)),
            Kind::Durations => duration(cell).ok_or_else(|| {
                FileError::new(format!("`{}` is not a time with a unit, as the first row's is", excerpt(cell)))
            }),
            Kind::Dates { order, system } => {
                let zero = self.epoch.as_ref().map_or(0, |epoch| epoch.ticks);
                Ok(epoch::seconds(epoch::ticks_of(&date::read_dated(cell, *order)?, system) - zero))
            }
            Kind::Watch { first, latest, lacks_hours } => {
                let shown = time_of_day(cell, *lacks_hours)?;
                // It may pass midnight.
                *latest = shown + DAY * ((*latest - shown).max(0) + DAY / 2).div_euclid(DAY);
                Ok(epoch::seconds(*latest - *first))
            }
        }
    }
}
