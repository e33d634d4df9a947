//! A sensor that measures one direction in body axes, such as a Sun sensor or a magnetometer.

use std::f64::consts::PI;

use super::sensor::{SensorCone, SensorOutput, quantised, root_sum_square};
use super::{Observation, Sensor, SensorInfo, SensorKeys, VectorObservation};
use crate::attitude::{Vector, angle_between, from_small_rotation_vector, is_zero};
use crate::plant::{Direction, Environment, NoiseSource, State, TYPICAL_GEOMAGNETIC_FIELD};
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
const FIELD_NOISE: Param =
    Param::new("noise", "sensor noise", "The standard deviation of a magnetometer's reading on each axis.")
        .non_negative(Unit::MAGNETIC_FIELD);
const MISALIGNMENT: Param = Param::new(
    "misalignment",
    "sensor misalignment",
    "The rotation vector by which the sensor is mounted wrongly, in body axes.",
)
.signed(Unit::ANGLE);
const SCALE_ERROR: Param =
    Param::new("scale_error", "sensor scale error", "The fraction by which each body axis reads too high.")
        .signed(Unit::FRACTION);
const BIAS: Param = Param::new(
    "bias",
    "sensor bias",
    "A steady error in each component of the measured unit vector, which averaging does not remove. For a magnetometer it is a field, as in \"300 nT\".",
)
.signed(Unit::ANGLE);
const FIELD_BIAS: Param = Param::new("bias", "sensor bias", "A steady error in the measured field, in body axes.")
    .signed(Unit::MAGNETIC_FIELD);
const QUANTISATION: Param = Param::new(
    "quantisation",
    "sensor resolution",
    "The least step in each component of the reading. For a magnetometer it is a field.",
)
.non_negative(Unit::ANGLE);
const FIELD_QUANTISATION: Param =
    Param::new("quantisation", "sensor resolution", "The least step in each component of the measured field.")
        .non_negative(Unit::MAGNETIC_FIELD);
const BORESIGHT: Param =
    Param::new("boresight", "sensor boresight", "The centre of the sensor's field of view, in body axes.");
const FIELD_OF_VIEW: Param = Param::new(
    "field_of_view",
    "field of view",
    "The half angle about the boresight, outside which the sensor is blind. Unless given, it sees all round.",
)
.within(0.0, PI, Unit::ANGLE);
const ALBEDO: Param = Param::new(
    "albedo",
    "albedo",
    "For a coarse Sun sensor: the share of sunlight that the planet reflects, about 30 % for the Earth. That light pulls the reading towards nadir.",
)
.within(0.0, 1.0, Unit::FRACTION);

#[derive(Debug)]
pub struct VectorSensor {
    direction: Direction,
    /// The noise as an angle, rad, and a magnetometer's as a field, T. One of them is zero.
    noise: f64,
    field_noise: f64,
    misalignment: Vector,
    scale_error: Vector,
    /// These two are in tesla for a magnetometer.
    bias: Vector,
    quantisation: f64,
    field_of_view: Option<(Vector, f64)>,
    albedo: f64,
}

impl VectorSensor {
    pub const INFO: SensorInfo = SensorInfo {
        title: "vector sensor",
        max_count: MAX_VECTOR_SENSORS,
        noise_source: NoiseSource::VectorSensor,
        example_noise: None,
    };

    /// Whether noise in the direction is the only error.
    fn is_calibrated(&self) -> bool {
        [&self.misalignment, &self.scale_error, &self.bias].into_iter().all(is_zero)
            && self.field_noise + self.quantisation + self.albedo == 0.0
    }

    /// The planet's reflected light, as a flux vector that is relative to sunlight: a (R/r)² cos θ along nadir, with θ
    /// the Sun's zenith angle below the spacecraft. Opposite cosine cells measure the sum of such vectors.
    fn reflected_light(&self, environment: &Environment) -> Vector {
        environment.orbit_state.as_ref().filter(|_| self.albedo > 0.0).map_or(Vector::zeros(), |orbit_state| {
            let nadir = orbit_state.nadir();
            self.albedo
                * orbit_state.planet_angular_radius().sin().powi(2)
                * (-nadir.dot(&environment.sun)).max(0.0)
                * nadir
        })
    }
}

impl Sensor for VectorSensor {
    fn read(keys: &mut impl SensorKeys) -> Self {
        let direction = keys.direction(&AT, Direction::SUN);
        let is_magnetometer = direction == Direction::FIELD;
        let (noise, field_noise) = match is_magnetometer && keys.has_unit_of(&FIELD_NOISE) {
            true => (0.0, keys.values().number(&FIELD_NOISE, 1e-7)),
            false => (keys.values().number(&NOISE, 0.5f64.to_radians()), 0.0),
        };
        let (bias, quantisation, typical) = if is_magnetometer {
            (&FIELD_BIAS, &FIELD_QUANTISATION, 3e-7)
        } else {
            (&BIAS, &QUANTISATION, 1f64.to_radians())
        };
        let sensor = Self {
            misalignment: keys.values().vector(&MISALIGNMENT, 1f64.to_radians()),
            scale_error: keys.values().vector(&SCALE_ERROR, 0.02),
            bias: keys.values().vector(bias, typical),
            quantisation: keys.values().number_or_zero(quantisation, typical),
            field_of_view: (!is_magnetometer)
                .then(|| Some(keys.axis(&BORESIGHT)).zip(keys.values().optional(&FIELD_OF_VIEW, 60f64.to_radians())))
                .flatten(),
            albedo: if direction == Direction::SUN { keys.values().number_or_zero(&ALBEDO, 0.3) } else { 0.0 },
            direction,
            noise,
            field_noise,
        };
        for (param, size) in [(bias, sensor.bias.amax()), (quantisation, sensor.quantisation)] {
            if is_magnetometer && size > 100.0 * TYPICAL_GEOMAGNETIC_FIELD {
                keys.refuse(
                    param,
                    "is over a hundred times the Earth's field: a bare number is in tesla, so add a unit such as nT",
                );
            }
        }
        sensor
    }

    fn noise(&self) -> f64 {
        self.noise + self.field_noise / TYPICAL_GEOMAGNETIC_FIELD
    }

    fn measure(&self, state: &State, environment: &Environment, draw: &Vector) -> Option<SensorOutput> {
        if self.direction.is_occulted(environment) {
            return None;
        }
        let inertial = self.direction.unit_inertial(environment);
        let true_body = state.attitude.inverse_transform_vector(&inertial);
        if self.field_of_view.is_some_and(|(boresight, half_angle)| angle_between(&boresight, &true_body) > half_angle)
        {
            return None;
        }
        let strength = if self.direction == Direction::FIELD { environment.field_inertial().norm() } else { 1.0 };
        let error = from_small_rotation_vector(&(self.noise * draw));
        let (body, magnitude) = if self.is_calibrated() {
            (error * true_body, strength)
        } else {
            let incident =
                strength * true_body + state.attitude.inverse_transform_vector(&self.reflected_light(environment));
            let sensed = error * from_small_rotation_vector(&-self.misalignment) * incident;
            let reading = sensed + self.scale_error.component_mul(&sensed) + self.bias + self.field_noise * draw;
            let reading = quantised(reading, self.quantisation);
            (reading.try_normalize(0.0)?, reading.norm())
        };
        let noise =
            root_sum_square([self.noise, self.field_noise / strength, self.quantisation / 12f64.sqrt() / strength]);
        Some(SensorOutput {
            observation: Observation::Direction(VectorObservation { body, inertial }),
            noise,
            magnitude,
        })
    }

    fn cones(&self) -> Vec<SensorCone> {
        Vec::from_iter(self.field_of_view.map(|(axis, half_angle)| SensorCone {
            name: "field of view",
            axis,
            half_angle,
        }))
    }

    fn direction(&self) -> Option<&Direction> {
        Some(&self.direction)
    }
}
