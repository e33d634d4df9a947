//! A star tracker, which measures the whole attitude.

use super::{Observation, Sensor, SensorInfo, SensorKeys};
use crate::attitude::Rotation;
use crate::plant::{Environment, NoiseSource, State};
use crate::quantity::{KeyReader, Param, Unit};

const NOISE: Param =
    Param::new("noise", "star tracker noise", "The standard deviation of each measurement, about each axis.")
        .non_negative(Unit::FINE_ANGLE);

#[derive(Debug)]
pub struct StarTracker {
    noise: f64,
}

impl StarTracker {
    pub const INFO: SensorInfo = SensorInfo {
        title: "star tracker",
        max_count: 1,
        noise_source: NoiseSource::StarTracker,
        example_noise: Some("10 arcsec"),
    };
}

impl Sensor for StarTracker {
    fn read(keys: &mut impl SensorKeys) -> Self {
        Self { noise: keys.values().number(&NOISE, (10.0f64 / 3600.0).to_radians()) }
    }

    fn noise(&self) -> f64 {
        self.noise
    }

    fn measure(&self, state: &State, _: &Environment, error: &Rotation) -> Option<Observation> {
        Some(Observation::Attitude(state.attitude * error))
    }
}
