//! A value that changes during a shot, by interpolation between keyframes.

use crate::scene::{CameraPose, Easing};

pub trait Interpolate: Copy {
    /// The value `fraction` of the way to `other`.
    fn towards(self, other: Self, fraction: f64) -> Self;
}

impl Interpolate for f64 {
    fn towards(self, other: Self, fraction: f64) -> Self {
        self + fraction * (other - self)
    }
}

impl Interpolate for CameraPose {
    fn towards(self, other: Self, fraction: f64) -> Self {
        self.interpolate(&other, fraction)
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Knot<T> {
    /// Seconds from the start of the shot.
    at: f64,
    value: T,
    /// The easing of the move that ends here.
    easing: Easing,
}

/// Keyframes in order of time, of which the first is at the start of the shot.
#[derive(Clone, Debug, PartialEq)]
pub struct Track<T>(Vec<Knot<T>>);

impl<T: Interpolate> Track<T> {
    pub fn starting_at(value: T) -> Self {
        Self(vec![Knot { at: 0.0, value, easing: Easing::Linear }])
    }

    /// Adds a keyframe, `at` seconds into the shot. One that is too early is moved to the time of the last.
    pub fn push(&mut self, at: f64, value: T, easing: Easing) {
        self.0.push(Knot { at: at.max(self.0[self.0.len() - 1].at), value, easing });
    }

    pub fn first(&self) -> T {
        self.0[0].value
    }

    pub fn last(&self) -> T {
        self.0[self.0.len() - 1].value
    }

    pub fn keyframe_count(&self) -> usize {
        self.0.len()
    }

    /// The value `at` seconds into the shot. It holds still after the last keyframe.
    pub fn at(&self, at: f64) -> T {
        let passed = self.0.partition_point(|knot| knot.at <= at).max(1);
        let from = &self.0[passed - 1];
        let between =
            |to: &Knot<T>| from.value.towards(to.value, to.easing.apply(((at - from.at) / (to.at - from.at)).max(0.0)));
        self.0.get(passed).map_or(from.value, between)
    }
}
