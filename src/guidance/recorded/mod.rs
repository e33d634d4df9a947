//! A smooth motion through a file's attitudes. `docs/attitude-files.md` gives the method.

mod knots;
mod piece;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::Peaks;
use crate::attitude::{Frame, Rotation};
use crate::ephemeris::{Ephemeris, Record, rates_fit};
use crate::plant::Orbit;
use knots::Knot;

/// Within a segment its rate and acceleration are continuous. Outside them it holds the last attitude.
pub struct Motion {
    /// In order of time, which counts from the first.
    knots: Vec<Knot>,
    pub peaks: Peaks,
    /// The time between rows that a quarter of the steps are within.
    pub usual_step: f64,
    /// Whether rates that the file states disagree with its attitudes, and so are not used.
    pub ignores_rates: bool,
}

/// A motion, placed in a scene.
#[derive(Clone, Debug)]
pub struct Recorded {
    pub motion: Arc<Motion>,
    /// The scene's time at the first row.
    pub start: f64,
    /// If the file's frame goes round with LVLH: the orbit, and the frame's attitude in LVLH.
    pub carrier: Option<(Orbit, Rotation)>,
}

impl Motion {
    /// Rows are used that are at least `spacing` apart, and the last of each segment.
    pub fn new(whole: &Ephemeris, spacing: f64) -> Self {
        let (zero, mut knots, mut ignores_rates) = (whole.span().start, Vec::<Knot>::new(), false);
        let mut usual_step = f64::INFINITY;
        for rows in whole.timeline() {
            let has_good_rates = rates_fit(rows);
            ignores_rates |= !has_good_rates && rows.iter().all(|row| row.rate.is_some());
            let mut kept: Vec<Record> = Vec::new();
            for (index, row) in rows.iter().enumerate() {
                let least = if index + 1 == rows.len() { 0.0 } else { spacing * (1.0 - 1e-9) };
                if kept.last().is_none_or(|last| row.time - zero - last.time > least) {
                    kept.push(Record { time: row.time - zero, rate: row.rate.filter(|_| has_good_rates), ..*row });
                }
            }
            let step = knots::usual_step(&kept);
            usual_step = usual_step.min(step);
            knots::extend(&mut knots, &kept, step);
        }
        let mut motion = Self { knots, peaks: Peaks::default(), usual_step, ignores_rates };
        motion.peaks = motion.find_peaks();
        motion
    }

    pub fn duration(&self) -> f64 {
        self.knots.last().map_or(0.0, |last| last.time)
    }

    pub fn rows(&self) -> usize {
        self.knots.len()
    }

    pub fn at(&self, time: f64) -> Frame {
        // A step that lands on an end, but for rounding, is on it.
        let slack = 1e-12 * self.duration();
        let Some(index) = self.knots.partition_point(|knot| knot.time <= time + slack).checked_sub(1) else {
            return Frame::fixed(self.knots[0].frame.attitude);
        };
        let knot = &self.knots[index];
        match knot.onward.zip(self.knots.get(index + 1)) {
            _ if time <= knot.time + slack => knot.frame,
            Some((spin, next)) => piece::between(knot, next, &spin, time - knot.time),
            None => Frame::fixed(knot.frame.attitude),
        }
    }

    /// At each row and, in a file of up to some thousands, between rows too.
    fn find_peaks(&self) -> Peaks {
        let parts = (100_000 / self.knots.len()).min(16);
        let between = self.knots.windows(2).flat_map(|pair| {
            (1..parts).map(move |k| self.at(pair[0].time + (pair[1].time - pair[0].time) * k as f64 / parts as f64))
        });
        self.knots.iter().map(|knot| knot.frame).chain(between).map(Peaks::of).fold(Peaks::default(), Peaks::max)
    }
}

impl Recorded {
    pub fn at(&self, time: f64) -> Frame {
        let own = self.motion.at(time - self.start);
        self.carrier.map_or(own, |(orbit, turn)| orbit.lvlh(time).then(&Frame::fixed(turn)).then(&own))
    }

    pub(super) fn peaks(&self) -> Peaks {
        let (Peaks { rate, acceleration }, orbit_rate) =
            (self.motion.peaks, self.carrier.map_or(0.0, |(orbit, _)| orbit.rate));
        Peaks { rate: rate + orbit_rate, acceleration: acceleration + orbit_rate * rate }
    }
}

/// A file is read once, so one motion has one address.
impl PartialEq for Recorded {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.motion, &other.motion) && (self.start, self.carrier) == (other.start, other.carrier)
    }
}

impl std::fmt::Debug for Motion {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Motion of {} rows", self.rows())
    }
}
