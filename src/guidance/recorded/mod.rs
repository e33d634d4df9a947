//! A smooth motion through a file's attitudes. `docs/attitude-files.md` gives the method.

mod knots;
mod piece;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use super::Peaks;
use crate::attitude::{Frame, Rotation};
use crate::ephemeris::{Ephemeris, Record, Spell, rates_are_noisy, rates_fit};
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
        let zero = whole.span().start;
        let mut knots = Vec::<Knot>::new();
        let mut ignores_rates = false;
        let mut usual_step = f64::INFINITY;
        for Spell { rows, useable } in whole.timeline() {
            let has_fitting_rates = rates_fit(rows);
            let has_good_rates = has_fitting_rates && !rates_are_noisy(rows);
            ignores_rates |= !has_fitting_rates && rows.iter().all(|row| row.rate.is_some());
            let mut kept: Vec<Record> = Vec::new();
            for (index, row) in rows.iter().enumerate() {
                let least = if index + 1 == rows.len() { 0.0 } else { spacing * (1.0 - 1e-9) };
                if kept.last().is_none_or(|last| row.time - zero - last.time > least) {
                    kept.push(Record { time: row.time - zero, rate: row.rate.filter(|_| has_good_rates), ..*row });
                }
            }
            let step = knots::usual_step(&kept);
            usual_step = usual_step.min(step);
            let first = knots.len();
            knots::extend(&mut knots, &kept, step);
            if let Some(span) = useable {
                let clipped = clip(knots.split_off(first), span.start - zero..span.end - zero, knots.last());
                knots.extend(clipped);
            }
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
        frame_at(&self.knots, time, 1e-12 * self.duration())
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

fn frame_at(knots: &[Knot], time: f64, slack: f64) -> Frame {
    let Some(index) = knots.partition_point(|knot| knot.time <= time + slack).checked_sub(1) else {
        return Frame::fixed(knots[0].frame.attitude);
    };
    let knot = &knots[index];
    match knot.onward.zip(knots.get(index + 1)) {
        _ if time <= knot.time + slack => knot.frame,
        Some((spin, next)) => piece::between(knot, next, &spin, time - knot.time),
        None => Frame::fixed(knot.frame.attitude),
    }
}

/// One segment's knots within a span, with one at each end, and with the sign that is nearer the knot before them.
fn clip(knots: Vec<Knot>, span: Range<f64>, before: Option<&Knot>) -> Vec<Knot> {
    let new_at = |time: f64| {
        let last = &knots[knots.partition_point(|knot| knot.time <= time).saturating_sub(1)];
        Knot { time, frame: frame_at(&knots, time, 0.0), ..*last }
    };
    let start = new_at(span.start);
    let end = Knot { onward: None, ..new_at(span.end) };
    let start = Some(start).filter(|_| span.start < span.end);
    let inside = knots.into_iter().filter(|knot| span.start < knot.time && knot.time < span.end);
    let mut clipped: Vec<_> = start.into_iter().chain(inside).chain([end]).collect();
    if before.is_some_and(|before| before.frame.attitude.dot(&clipped[0].frame.attitude) < 0.0) {
        clipped.iter_mut().for_each(|it| it.frame.attitude = Rotation::new_unchecked(-it.frame.attitude.into_inner()));
    }
    clipped
}

impl Recorded {
    pub fn at(&self, time: f64) -> Frame {
        let own = self.motion.at(time - self.start);
        self.carrier.map_or(own, |(orbit, turn)| orbit.lvlh(time).then(&Frame::fixed(turn)).then(&own))
    }

    pub(super) fn peaks(&self) -> Peaks {
        let Peaks { rate, acceleration } = self.motion.peaks;
        let lvlh = self.carrier.map_or(Peaks::default(), |(orbit, _)| Peaks::of_lvlh(&orbit));
        Peaks { rate: rate + lvlh.rate, acceleration: acceleration + lvlh.acceleration + lvlh.rate * rate }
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
