//! The measurement `m` that a user's law receives at each call, in a script or in another program.

use super::LawInput;
use crate::attitude::{Matrix, TrackingError};

#[derive(Clone, Copy)]
pub struct Measurement {
    pub time: f64,
    pub period: f64,
    /// The tracking error, from the measured attitude and rate.
    pub error: TrackingError,
    /// The assumed inertia Ĵ, kg m².
    pub inertia: Matrix,
}

impl Measurement {
    pub fn of(input: &LawInput) -> Self {
        Self { time: input.time, period: input.period, error: *input.error, inertia: *input.assumed_inertia }
    }
}
