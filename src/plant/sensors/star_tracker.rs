//! A star tracker, which measures the whole attitude unless a bright body or a high rate blinds it.

use std::f64::consts::PI;

use super::sensor::{SensorCone, SensorOutput, quantised, root_sum_square};
use super::{Observation, Sensor, SensorInfo, SensorKeys};
use crate::attitude::{Rotation, Vector, angle_between, from_small_rotation_vector, is_zero};
use crate::plant::{Environment, NoiseSource, State};
use crate::quantity::{KeyReader, Param, Unit};

const ARCSECOND: f64 = (1.0f64 / 3600.0).to_radians();

const NOISE: Param =
    Param::new("noise", "star tracker noise", "The standard deviation of each measurement, about each axis.")
        .non_negative(Unit::FINE_ANGLE);
const MISALIGNMENT: Param = Param::new(
    "misalignment",
    "star tracker misalignment",
    "The rotation vector by which the tracker is mounted wrongly, in body axes. It is a bias that no estimator can see.",
)
.signed(Unit::FINE_ANGLE);
const QUANTISATION: Param =
    Param::new("quantisation", "star tracker resolution", "The least step in the measured attitude, about each axis.")
        .non_negative(Unit::FINE_ANGLE);
const BORESIGHT: Param =
    Param::new("boresight", "star tracker boresight", "The direction that the tracker looks in, in body axes.");
const SUN_EXCLUSION: Param = Param::new(
    "sun_exclusion",
    "Sun exclusion angle",
    "The tracker is blind while the Sun is in view within this angle of its boresight.",
)
.within(0.0, PI, Unit::ANGLE);
const EARTH_EXCLUSION: Param = Param::new(
    "earth_exclusion",
    "Earth exclusion angle",
    "The tracker is blind while its boresight is on the planet, or within this angle of the limb.",
)
.within(0.0, PI, Unit::ANGLE);
const MOON_EXCLUSION: Param = Param::new(
    "moon_exclusion",
    "Moon exclusion angle",
    "The tracker is blind while the Moon is in view within this angle of its boresight. With no date there is no Moon.",
)
.within(0.0, PI, Unit::ANGLE);
const MAX_RATE: Param = Param::new(
    "max_rate",
    "tracking rate limit",
    "The tracker is blind while the body rate is above this, since the stars smear.",
)
.positive(Unit::RATE)
.upper_limit();

#[derive(Debug)]
pub struct StarTracker {
    noise: f64,
    misalignment: Vector,
    quantisation: f64,
    boresight: Vector,
    sun_exclusion: Option<f64>,
    earth_exclusion: Option<f64>,
    moon_exclusion: Option<f64>,
    max_rate: Option<f64>,
}

impl StarTracker {
    pub const INFO: SensorInfo = SensorInfo {
        title: "star tracker",
        max_count: 1,
        noise_source: NoiseSource::StarTracker,
        example_noise: Some("10 arcsec"),
    };

    fn is_blind(&self, state: &State, environment: &Environment) -> bool {
        let from_boresight = |direction: &Vector| angle_between(&(state.attitude * self.boresight), direction);
        let dazzles = |body: Vector, angle: f64| from_boresight(&body) < angle && !environment.is_behind_planet(&body);
        let sees_limb = |angle: f64| {
            let orbit_state = environment.orbit_state.as_ref();
            orbit_state.is_some_and(|it| from_boresight(&it.nadir()) < it.planet_angular_radius() + angle)
        };
        self.max_rate.is_some_and(|limit| state.rate.norm() > limit)
            || self.sun_exclusion.is_some_and(|angle| dazzles(environment.sun, angle))
            || self
                .moon_exclusion
                .is_some_and(|angle| environment.moon().is_some_and(|moon| dazzles(moon.value, angle)))
            || self.earth_exclusion.is_some_and(sees_limb)
    }
}

impl Sensor for StarTracker {
    fn read(keys: &mut impl SensorKeys) -> Self {
        Self {
            noise: keys.values().number(&NOISE, 10.0 * ARCSECOND),
            misalignment: keys.values().vector(&MISALIGNMENT, 60.0 * ARCSECOND),
            quantisation: keys.values().number_or_zero(&QUANTISATION, 10.0 * ARCSECOND),
            boresight: keys.axis(&BORESIGHT),
            sun_exclusion: keys.values().optional(&SUN_EXCLUSION, 35f64.to_radians()),
            earth_exclusion: keys.values().optional(&EARTH_EXCLUSION, 25f64.to_radians()),
            moon_exclusion: keys.values().optional(&MOON_EXCLUSION, 15f64.to_radians()),
            max_rate: keys.values().optional(&MAX_RATE, 1f64.to_radians()),
        }
    }

    fn noise(&self) -> f64 {
        root_sum_square([self.noise, self.quantisation / 12f64.sqrt()])
    }

    fn measure(&self, state: &State, environment: &Environment, draw: &Vector) -> Option<SensorOutput> {
        if self.is_blind(state, environment) {
            return None;
        }
        let mut attitude = state.attitude * from_small_rotation_vector(&(self.noise * draw));
        if !is_zero(&self.misalignment) {
            attitude *= from_small_rotation_vector(&self.misalignment);
        }
        if self.quantisation > 0.0 {
            attitude = Rotation::from_scaled_axis(quantised(attitude.scaled_axis(), self.quantisation));
        }
        Some(SensorOutput { observation: Observation::Attitude(attitude), noise: self.noise(), magnitude: 1.0 })
    }

    fn cones(&self) -> Vec<SensorCone> {
        let all = [
            ("Sun exclusion", self.sun_exclusion),
            ("Earth exclusion", self.earth_exclusion),
            ("Moon exclusion", self.moon_exclusion),
        ];
        all.into_iter()
            .filter_map(|(name, angle)| Some(SensorCone { name, axis: self.boresight, half_angle: angle? }))
            .collect()
    }
}
