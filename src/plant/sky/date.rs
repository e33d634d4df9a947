//! The date of t = 0, in the time scales that the astronomical models take.

use std::ops::Range;

use crate::attitude_files::Epoch;
use crate::quantity::time_of_day::DAY;

/// The Julian date of J2000.
pub const J2000: f64 = 2_451_545.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Date {
    pub epoch: Epoch,
    /// Days since J2000, in UTC and in terrestrial time.
    utc: f64,
    tt: f64,
}

impl Date {
    /// The years that a run may span. The series for the Moon ends with them.
    pub const YEARS: Range<f64> = 1955.0..2100.0;

    pub fn new(epoch: Epoch) -> Self {
        let [utc, tt] = epoch.days_since_j2000();
        Self { epoch, utc, tt }
    }

    /// Days since J2000 at `time` (s), in UTC, which stands in for UT1. They differ by less than 0.9 s.
    pub fn utc_days(&self, time: f64) -> f64 {
        self.utc + time / DAY
    }

    /// Days since J2000 at `time` (s), in terrestrial time.
    pub fn tt_days(&self, time: f64) -> f64 {
        self.tt + time / DAY
    }

    /// The seconds from an earlier date to this one.
    pub fn seconds_since(&self, earlier: &Self) -> f64 {
        (self.tt - earlier.tt) * DAY
    }

    /// The decimal year at `time`, to within a day.
    pub fn year(&self, time: f64) -> f64 {
        2000.0 + (self.utc_days(time) + 0.5) / 365.25
    }

    /// The date at `time`, to the second: "2026-03-10 06:00:00 UTC".
    pub fn text(&self, time: f64) -> String {
        let iso = self.epoch.to_iso(time + 0.5).unwrap_or_default();
        format!("{} UTC", iso.split('.').next().unwrap_or_default().replace('T', " "))
    }
}
