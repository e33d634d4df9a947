//! Parsing of a time column: numbers in some unit, durations, dates or times of day.

use super::cells::TableScan;
use super::heading::ColumnHeading;
use crate::attitude_files::{Ambiguity, DateOrder, Epoch, FileError, ImportOptions, TimeUnit, date, epoch, rows};
use crate::quantity::Unit;
use crate::text::{self, DecimalMark, excerpt};

/// Plausible Unix times, s: from 2001 to 2096.
const UNIX_TIMES: std::ops::Range<f64> = 1e9..4e9;
/// The modified Julian date of the Unix epoch.
const UNIX_EPOCH_MJD: f64 = 40_587.0;
/// This century's day numbers: as a spreadsheet's serial day or a modified Julian date, and as a Julian date.
const DAY_NUMBERS: [std::ops::Range<f64>; 2] = [36_526.0..88_069.0, 2_451_544.0..2_488_070.0];

/// Converts the cells of a time column to seconds.
pub struct TimeParser {
    format: TimeFormat,
    pub epoch: Option<Epoch>,
    pub guess: Option<TimeUnitGuess>,
}

/// Records that whole numbers with no unit were assumed to be seconds, though they may be a device's clock ticks.
#[derive(Clone, Copy)]
pub struct TimeUnitGuess {
    /// The difference between the first two times.
    pub step: f64,
    /// Whether the column's name, or the size of its numbers, suggests a counter.
    pub is_counter: bool,
}

impl TimeUnitGuess {
    fn detect(heading: &ColumnHeading, first: f64, second: f64) -> Option<Self> {
        let has_counter_name = ["tick", "count", "cnt", "sample", "frame", "index", "clock", "clk", "raw"]
            .iter()
            .any(|word| heading.words.concat().contains(word));
        let step = (second - first).abs();
        let is_whole = first.fract() == 0.0 && step.fract() == 0.0 && !UNIX_TIMES.contains(&first);
        let is_large = first.abs() > 1e5 && step >= 10.0 && heading.words.len() > 1;
        let is_ambiguous = is_whole && heading.words != ["t"] && (has_counter_name || step > 1.0);
        is_ambiguous.then_some(Self { step, is_counter: has_counter_name || is_large })
    }
}

enum TimeFormat {
    /// Plain numbers. `zero`, in the column's unit, is subtracted from each.
    Count {
        unit: TimeUnit,
        zero: f64,
    },
    /// Durations, each of which states its unit.
    Durations,
    Dates {
        order: DateOrder,
        time_system: String,
    },
    /// Times of day, with the ticks of the first and of the latest row.
    TimesOfDay {
        first: i128,
        latest: i128,
        lacks_hours: bool,
    },
}

/// Whether one of the words is in the heading's name or in its brackets.
fn mentions(heading: &ColumnHeading, wanted: &[&str]) -> bool {
    heading.has_any_word(wanted) || heading.bracket_words.iter().any(|word| wanted.contains(&word.as_str()))
}

/// Parses a duration, s: "1.5 sec", as MATLAB writes it, or "0 days 00:00:01.5", as pandas does.
fn duration(cell: &str) -> Option<f64> {
    let clock_start = cell.find(':').map(|colon| cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (amount, clock) = cell.split_at(clock_start.unwrap_or(cell.len()));
    let amount = Some(amount.trim_end_matches([' ', ','])).filter(|text| text.ends_with(char::is_alphabetic))?;
    let rest = if clock.is_empty() {
        0.0
    } else {
        epoch::ticks_to_seconds(time_of_day(clock, false).ok()? - time_of_day("0:00", false).ok()?)
    };
    Some(Unit::SECOND.read(amount, 1.0).ok()? + rest)
}

fn time_of_day(cell: &str, lacks_hours: bool) -> Result<i128, FileError> {
    let read =
        |text: &str| date::parse(text, DateOrder::Auto).map(|calendar_time| epoch::to_ticks(&calendar_time, "UTC"));
    if lacks_hours { read(&format!("0:{cell}")) } else { read(cell) }
}

/// The likely unit of a time column that states none. `None` if the numbers could well be in another unit.
fn likely_unit(heading: &ColumnHeading, first: f64, second: Option<f64>) -> Option<TimeUnit> {
    // `t` is the name that Slewlab writes, and its files must read back in seconds.
    if heading.words == ["t"] && first.abs() <= rows::MAX_MAGNITUDE {
        return Some(TimeUnit::Second);
    }
    if UNIX_TIMES.contains(&(first / 1e9)) {
        return Some(TimeUnit::Nano);
    }
    let step = second.map_or(1.0, |second| (second - first).abs());
    let may_be_days = heading.has_any_word(&["date", "datum", "day"])
        || step < 9e-4 && DAY_NUMBERS.iter().any(|days| days.contains(&first));
    let is_whole = first.fract() == 0.0 && step.fract() == 0.0;
    let may_be_ticks =
        heading.has_any_word(&["timestamp", "stamp"]) && is_whole && step > 1.0 && !UNIX_TIMES.contains(&first);
    (first.abs() < 1e11 && !may_be_days && !may_be_ticks).then_some(TimeUnit::Second)
}

impl TimeParser {
    /// Infers the column's format from its first cell. `order` is the order of day and month, if it is known.
    pub fn new(
        heading: &ColumnHeading,
        first: &str,
        scan: &TableScan,
        options: &ImportOptions,
        order: DateOrder,
    ) -> Result<Self, FileError> {
        let stated = Some(options.time_unit).filter(|unit| *unit != TimeUnit::Auto);
        if text::parse_number(first, scan.decimal).is_none() {
            return Self::from_text(heading, first, stated, order);
        }
        let count = rows::parse_cell(first, scan.decimal)?;
        let second = scan.second_time.as_ref().and_then(|cell| text::parse_number(cell, scan.decimal));
        let is_julian = mentions(heading, &["jd", "mjd", "jdate"]);
        let unit = stated.or(heading.time_unit).or(is_julian.then_some(TimeUnit::Day));
        let guess = second.filter(|_| unit.is_none()).and_then(|second| TimeUnitGuess::detect(heading, count, second));
        let unit = unit.or_else(|| likely_unit(heading, count, second)).ok_or_else(|| {
            FileError::needs_option(
                Ambiguity::TimeUnit,
                format!("the time `{}` has no unit, and may not be seconds", excerpt(first)),
            )
        })?;
        let unix = match is_julian {
            true => Some(86400.0 * (if count > 2e6 { count - 2_400_000.5 } else { count } - UNIX_EPOCH_MJD)),
            false => Some(unit.seconds(count))
                .filter(|time| UNIX_TIMES.contains(time) && heading.words != ["t"] && !mentions(heading, &["gps"])),
        };
        let unix = unix.filter(|time| time.abs() < 1e11);
        // A day number is never a Unix time, whatever its size in seconds.
        let epoch = unix.filter(|_| is_julian || unit != TimeUnit::Day).map(Epoch::from_unix);
        let is_day_number = unit == TimeUnit::Day && DAY_NUMBERS.iter().any(|days| days.contains(&count));
        let zero = if epoch.is_some() || is_day_number { count } else { 0.0 };
        Ok(Self { format: TimeFormat::Count { unit, zero }, epoch, guess: guess.filter(|_| unit == TimeUnit::Second) })
    }

    fn from_text(
        heading: &ColumnHeading,
        first: &str,
        unit: Option<TimeUnit>,
        order: DateOrder,
    ) -> Result<Self, FileError> {
        let calendar_time = match date::parse(first, order) {
            Ok(calendar_time) => calendar_time,
            Err(error) if error.ambiguity.is_some() => return Err(error),
            Err(_) if duration(first).is_some() => {
                return Ok(Self { format: TimeFormat::Durations, epoch: None, guess: None });
            }
            Err(error) => return Err(FileError::new(format!("{}, or a number", error.message))),
        };
        if calendar_time.day.is_some() {
            let time_system = ["tai", "gps", "tt", "tdb"].into_iter().find(|name| mentions(heading, &[name]));
            let time_system = time_system.unwrap_or("utc").to_uppercase();
            let epoch =
                Epoch { ticks: epoch::to_ticks(&calendar_time, &time_system), time_system: time_system.clone() };
            return Ok(Self { epoch: Some(epoch), guess: None, format: TimeFormat::Dates { order, time_system } });
        }
        let is_two_numbers =
            first.split_once(':').is_some_and(|(_, last)| last.bytes().all(|byte| byte.is_ascii_digit()));
        let lacks_hours = match unit {
            _ if !is_two_numbers => false,
            Some(TimeUnit::Second) => true,
            Some(TimeUnit::Minute) => false,
            _ => {
                let message = format!("`{}` may end in seconds (s) or in minutes (min)", excerpt(first));
                return Err(FileError::needs_option(Ambiguity::TimeUnit, message));
            }
        };
        let ticks = time_of_day(first, lacks_hours)?;
        Ok(Self {
            epoch: None,
            guess: None,
            format: TimeFormat::TimesOfDay { first: ticks, latest: ticks, lacks_hours },
        })
    }

    /// Whether the column holds plain numbers, which unlike dates could be anything.
    pub fn is_numeric(&self) -> bool {
        matches!(self.format, TimeFormat::Count { .. })
    }

    /// Parses a cell as a time, s.
    pub fn time(&mut self, cell: &str, decimal: DecimalMark) -> Result<f64, FileError> {
        const DAY: i128 = 86_400 * epoch::TICKS_PER_SECOND;
        match &mut self.format {
            TimeFormat::Count { unit, zero } => Ok(unit.seconds(rows::parse_cell(cell, decimal)? - *zero)),
            TimeFormat::Durations => duration(cell).ok_or_else(|| {
                FileError::new(format!("`{}` is not a time with a unit, as the first row's is", excerpt(cell)))
            }),
            TimeFormat::Dates { order, time_system } => {
                let zero = self.epoch.as_ref().map_or(0, |epoch| epoch.ticks);
                Ok(epoch::ticks_to_seconds(epoch::to_ticks(&date::parse_with_date(cell, *order)?, time_system) - zero))
            }
            TimeFormat::TimesOfDay { first, latest, lacks_hours } => {
                let shown = time_of_day(cell, *lacks_hours)?;
                // The times may pass midnight.
                *latest = shown + DAY * ((*latest - shown).max(0) + DAY / 2).div_euclid(DAY);
                Ok(epoch::ticks_to_seconds(*latest - *first))
            }
        }
    }
}
