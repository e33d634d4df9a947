//! A sensor that measures one direction in body axes, such as a Sun sensor or a magnetometer.

use super::{Observation, Sensor, SensorInfo, SensorKeys, VectorObservation};
use crate::attitude::Rotation;
use crate::plant::{Direction, Environment, NoiseSource, State};
use crate::quantity::{KeyReader, Param, Unit};

pub const MAX_VECTOR_SENSORS: usize = 8;

const AT: Param = Param::new(
    "at",
    "measures",
    "The direction that the sensor measures. The sensor is blind while the planet hides the Sun or a target.",
)
.direction()
.fixed();
const NOISE: Param = Param::new(
    "noise",
    "sensor noise",
    "The standard deviation of each measurement, about each axis across the direction.",
)
.within(0.0, 1.0, Unit::ANGLE);

#[derive(Debug)]
pub struct VectorSensor {
    direction: Direction,
    noise: f64,
}

impl VectorSensor {
    pub const INFO: SensorInfo = SensorInfo {
        title: "vector sensor",
        max_count: MAX_VECTOR_SENSORS,
        noise_source: NoiseSource::VectorSensor,
        example_noise: None,
    };
}

impl Sensor for VectorSensor {
    fn read(keys: &mut impl SensorKeys) -> Self {
        Self {
            direction: keys.direction(&AT, Direction::SUN),
            noise: keys.values().number(&NOISE, 0.5f64.to_radians()),
        }
    }

    fn noise(&self) -> f64 {
        self.noise
    }

    fn measure(&self, state: &State, environment: &Environment, error: &Rotation) -> Option<Observation> {
        (!self.direction.is_occulted(environment)).then(|| {
            let inertial = self.direction.unit_inertial(environment);
            let body = error * state.attitude.inverse_transform_vector(&inertial);
            Observation::Direction(VectorObservation { body, inertial })
        })
    }

    fn direction(&self) -> Option<&Direction> {
        Some(&self.direction)
    }
}
