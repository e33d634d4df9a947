//! A sequence of attitudes, joined by rest-to-rest eigenaxis slews.

use super::Shaper;
use crate::attitude::{Frame, Rotation, Vector};
use crate::plant::smooth_step;

pub struct Waypoint {
    /// When the slew to this attitude begins, s.
    pub start: f64,
    /// The duration of that slew, s.
    pub duration: f64,
    pub attitude: Rotation,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Waypoints {
    first: Rotation,
    slews: Vec<Slew>,
    shaper: Shaper,
}

#[derive(Clone, Debug, PartialEq)]
struct Slew {
    start: f64,
    duration: f64,
    from: Rotation,
    /// The slew's rotation vector in body axes, by the shortest path, rad.
    rotation: Vector,
}

impl Waypoints {
    /// `first` is the attitude before any slew. `waypoints` are in order of time, and do not overlap.
    pub fn new(first: Rotation, waypoints: &[Waypoint], shaper: Shaper) -> Self {
        let slews = waypoints.iter().scan(first, |from, waypoint| {
            let rotation = (from.inverse() * waypoint.attitude).scaled_axis();
            let slew = Slew { start: waypoint.start, duration: waypoint.duration, from: *from, rotation };
            // Not `waypoint.attitude`, whose quaternion may have the opposite sign.
            *from *= Rotation::from_scaled_axis(rotation);
            Some(slew)
        });
        Self { first, slews: slews.collect(), shaper }
    }

    /// When each slew has its greatest acceleration, and its greatest rate.
    pub(super) fn peak_times(&self) -> impl Iterator<Item = f64> {
        let fractions = [0.5 - 3f64.sqrt() / 6.0, 0.5];
        // A shaped slew is a sum of overlapping parts, so it is sampled throughout for its peaks.
        let sample_count = if self.shaper.duration() > 0.0 { 64 } else { 0 };
        self.slews.iter().flat_map(move |slew| {
            let quintic_peaks = self
                .shaper
                .0
                .iter()
                .flat_map(move |impulse| fractions.map(|fraction| impulse.delay + fraction * slew.duration));
            let uniform_samples = (0..sample_count)
                .map(move |sample| (slew.duration + self.shaper.duration()) * f64::from(sample) / 64.0);
            quintic_peaks.chain(uniform_samples).map(|elapsed| slew.start + elapsed)
        })
    }

    /// The duration of the shortest slew through a non-zero angle, s.
    pub fn shortest_slew(&self) -> Option<f64> {
        self.slews.iter().filter(|slew| slew.rotation.norm() > 1e-9).map(|slew| slew.duration).reduce(f64::min)
    }

    /// The reference frame at `time`. If a shaped slew overlaps the next one, their rotations are composed.
    pub fn at(&self, time: f64) -> Frame {
        let Some(last) = self.slews.iter().rposition(|slew| slew.start <= time) else {
            return Frame::fixed(self.first);
        };
        let is_over = |slew: &Slew| slew.start + slew.duration + self.shaper.duration() <= time;
        let first = self.slews[..last].iter().rposition(is_over).map_or(0, |over| over + 1);
        let slew_rotation = self.slew_rotation(&self.slews[first], time);
        let outer = Frame { attitude: self.slews[first].from * slew_rotation.attitude, ..slew_rotation };
        self.slews[first + 1..=last].iter().fold(outer, |outer, slew| outer.compose(&self.slew_rotation(slew, time)))
    }

    /// The frame at `time`, relative to the attitude from which the slew starts.
    #[inline(always)]
    fn slew_rotation(&self, slew: &Slew, time: f64) -> Frame {
        let mut value = 0.0;
        let mut rate = 0.0;
        let mut acceleration = 0.0;
        for impulse in &self.shaper.0 {
            let progress = smooth_step(time - slew.start - impulse.delay, slew.duration);
            value += impulse.amplitude * progress.value;
            rate += impulse.amplitude * progress.rate;
            acceleration += impulse.amplitude * progress.acceleration;
        }
        Frame {
            attitude: Rotation::from_scaled_axis(slew.rotation * value),
            rate: slew.rotation * rate,
            acceleration: slew.rotation * acceleration,
        }
    }
}
