//! A tour of attitudes, joined by rest-to-rest eigenaxis slews.

use crate::attitude::{Frame, Rotation, Vector};
use crate::plant::smooth_step;

pub struct Waypoint {
    /// When the slew to this attitude begins.
    pub start: f64,
    pub duration: f64,
    pub attitude: Rotation,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Waypoints {
    first: Rotation,
    slews: Vec<Slew>,
}

#[derive(Clone, Debug, PartialEq)]
struct Slew {
    start: f64,
    duration: f64,
    from: Rotation,
    /// Axis times angle, the short way.
    turn: Vector,
}

impl Waypoints {
    /// `stops` are in order of time, and do not overlap.
    pub fn new(first: Rotation, stops: &[Waypoint]) -> Self {
        let slews = stops.iter().scan(first, |from, stop| {
            let turn = (from.inverse() * stop.attitude).scaled_axis();
            let slew = Slew { start: stop.start, duration: stop.duration, from: *from, turn };
            // Not `stop.attitude`, whose sign may be the other one.
            *from *= Rotation::from_scaled_axis(turn);
            Some(slew)
        });
        Self { first, slews: slews.collect() }
    }

    /// When each slew has its greatest acceleration, and its greatest rate.
    pub(super) fn peak_times(&self) -> impl Iterator<Item = f64> {
        let shares = [0.5 - 3f64.sqrt() / 6.0, 0.5];
        self.slews.iter().flat_map(move |slew| shares.map(|share| slew.start + share * slew.duration))
    }

    /// How long the quickest lasts, of those that turn at all.
    pub fn shortest_slew(&self) -> Option<f64> {
        self.slews.iter().filter(|slew| slew.turn.norm() > 1e-9).map(|slew| slew.duration).reduce(f64::min)
    }

    pub fn at(&self, time: f64) -> Frame {
        let Some(slew) = self.slews.iter().rfind(|slew| slew.start <= time) else {
            return Frame::fixed(self.first);
        };
        let progress = smooth_step(time - slew.start, slew.duration);
        Frame {
            attitude: slew.from * Rotation::from_scaled_axis(slew.turn * progress.value),
            rate: slew.turn * progress.rate,
            acceleration: slew.turn * progress.acceleration,
        }
    }
}
