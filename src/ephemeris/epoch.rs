//! Instants, kept exactly, with UTC's leap seconds.

use std::sync::LazyLock;

use chrono::{Datelike, NaiveDate};
use hifitime::leap_seconds::LatestLeapSeconds;

use super::date::{self, Reading};
use super::rows::LARGEST;
use super::{DateOrder, FileError};

/// CCSDS allows a second this many decimals.
pub const DECIMALS: usize = 16;
pub const TICKS: i128 = 10_i128.pow(DECIMALS as u32);
const DAY: i64 = 86_400;
/// As chrono numbers them, from the year 1.
const DAY_OF_1900: i64 = 693_596;
const DAY_OF_1970: i64 = 719_163;
const UTC: &str = "UTC";
/// Mission elapsed time and mission relative time, whose "dates" are durations such as 0000-000T00:10:00.
const ELAPSED_SYSTEMS: [&str; 2] = ["MET", "MRT"];
/// Day 0 of an elapsed time is kept as the day before 0000-01-01.
const ELAPSED_DAY_ZERO: i64 = -366;
const MAX_ELAPSED_DAYS: i64 = 999;

#[derive(Clone, Debug, PartialEq)]
pub struct Epoch {
    /// Elapsed since the year 1. For UTC they are TAI's.
    pub(super) ticks: i128,
    /// As CCSDS names it.
    pub(super) system: String,
}

/// TAI − UTC in whole seconds, from each day on.
static LEAPS: LazyLock<Vec<(i64, i64)>> = LazyLock::new(|| {
    let announced = LatestLeapSeconds::default().filter(|leap| leap.announced_by_iers);
    announced.map(|leap| (DAY_OF_1900 + leap.timestamp_tai_s as i64 / DAY, leap.delta_at as i64)).collect()
});

fn start_of(day: i64, system: &str) -> i64 {
    let leaps = || LEAPS[LEAPS.partition_point(|(from, _)| *from <= day).saturating_sub(1)].1;
    day * DAY + if system == UTC { leaps() } else { 0 }
}

pub fn ticks_of(reading: &Reading, system: &str) -> i128 {
    let day = reading.day.map_or(0, |day| day.num_days_from_ce().into());
    // A zone's midnight is not where the leap second falls.
    let minutes = i64::from(reading.minutes);
    let day = day + minutes.div_euclid(1440);
    let minutes = minutes.rem_euclid(1440);
    i128::from(start_of(day, system) + 60 * minutes) * TICKS + reading.ticks
}

/// The ticks of a time in a CCSDS message. An elapsed time counts its days from 0.
pub fn read_ccsds(text: &str, system: &str) -> Result<i128, FileError> {
    let read = |text: &str| date::read_dated(text, DateOrder::Auto).map(|reading| ticks_of(&reading, system));
    let elapsed = || {
        let (days, clock) = text.trim().strip_prefix("0000-")?.split_once(['T', 't', ' '])?;
        let days: i64 = days.strip_prefix("00-").unwrap_or(days).parse().ok()?;
        let on_day_one = read(&format!("0000-001T{clock}")).ok()?;
        (0..=MAX_ELAPSED_DAYS).contains(&days).then(|| on_day_one + i128::from((days - 1) * DAY) * TICKS)
    };
    ELAPSED_SYSTEMS.contains(&system).then(elapsed).flatten().map_or_else(|| read(text), Ok)
}

/// The nearest number to the decimal, so that a time that was written reads back as itself.
pub fn seconds(ticks: i128) -> f64 {
    const NANOSECOND: i128 = TICKS / 1_000_000_000;
    if ticks % NANOSECOND == 0 && ticks.abs() < NANOSECOND << 53 {
        return (ticks / NANOSECOND) as f64 / 1e9;
    }
    format!("{ticks}e-{DECIMALS}").parse().unwrap_or(f64::NAN)
}

/// Of the shortest decimal, so 0.1 s is a tenth exactly. Times are within 1e15 s, so they fit.
fn ticks(seconds: f64) -> i128 {
    date::decimal_ticks(&seconds.abs().to_string()).unwrap_or(0) * seconds.signum() as i128
}

impl Epoch {
    /// For a file that has no date, in a format that needs one.
    pub(super) fn usual() -> Self {
        Self::from_unix(946_728_000.0)
    }

    pub(super) fn from_unix(seconds: f64) -> Self {
        let day = (seconds / DAY as f64).floor() as i64;
        let leaps = start_of(DAY_OF_1970 + day, UTC) - day * DAY;
        Self::utc(i128::from(leaps) * TICKS + ticks(seconds))
    }

    pub(super) fn utc(ticks: i128) -> Self {
        Self { ticks, system: UTC.to_owned() }
    }

    /// A date in UTC.
    pub fn parse(text: &str) -> Result<Self, FileError> {
        date::read_dated(text, DateOrder::Auto).map(|reading| Self::utc(ticks_of(&reading, UTC)))
    }

    pub(super) fn later(&self, seconds: f64) -> Self {
        Self { ticks: self.ticks + ticks(seconds.clamp(-LARGEST, LARGEST)), system: self.system.clone() }
    }

    /// `None` for a clock whose offset is not known, such as a mission's own.
    pub(super) fn in_utc(&self) -> Option<Self> {
        let milliseconds = match self.system.as_str() {
            UTC | "TAI" => 0,
            "GPS" => 19_000,
            // TDB keeps within 2 ms of TT.
            "TT" | "TDT" | "TDB" => -32_184,
            _ => return None,
        };
        Some(Self::utc(self.ticks + milliseconds * TICKS / 1000))
    }

    /// The day and "12:00:00.000", so many seconds later.
    pub(super) fn calendar(&self, later: f64) -> std::io::Result<(NaiveDate, String)> {
        let ticks = self.ticks + ticks(later);
        let whole = ticks.div_euclid(TICKS) as i64;
        let fraction = ticks.rem_euclid(TICKS) as u64;
        let day = whole.div_euclid(DAY) - i64::from(start_of(whole.div_euclid(DAY), &self.system) > whole);
        let date = i32::try_from(day).ok().and_then(NaiveDate::from_num_days_from_ce_opt);
        let date = date.filter(|date| (0..=9999).contains(&date.year()));
        let date = date.ok_or_else(|| std::io::Error::other("its dates would not be within the years 0 to 9999"))?;
        let of_day = whole - start_of(day, &self.system);
        // The last minute of a day may have 61 seconds.
        let minutes = (of_day / 60).min(1439);
        let decimals = format!("{fraction:0DECIMALS$}");
        let hour = minutes / 60;
        let minute = minutes % 60;
        let second = of_day - 60 * minutes;
        Ok((date, format!("{hour:02}:{minute:02}:{second:02}.{:0<3}", decimals.trim_end_matches('0'))))
    }

    /// Whole days of elapsed time, so many seconds later. `None` for a calendar date.
    pub(super) fn elapsed_days(&self, later: f64) -> Option<i64> {
        let days = (self.ticks + ticks(later)).div_euclid(i128::from(DAY) * TICKS) as i64 - ELAPSED_DAY_ZERO;
        (ELAPSED_SYSTEMS.contains(&self.system.as_str()) && (0..=MAX_ELAPSED_DAYS).contains(&days)).then_some(days)
    }

    pub fn iso(&self, later: f64) -> std::io::Result<String> {
        if let Some(days) = self.elapsed_days(later) {
            // Day 0 is not in the calendar, and the next day has the same clock.
            return self.later(DAY as f64).calendar(later).map(|(_, time)| format!("0000-{days:03}T{time}"));
        }
        self.calendar(later).map(|(date, time)| format!("{date}T{time}"))
    }
}
