//! The surroundings at one time. Disturbances, devices, references, sensors, laws and the view all read this.

use std::sync::OnceLock;

use super::orbit::Phase;
use super::{Orbit, planet};
use crate::attitude::{Frame, Moving, Rotation, Vector};

/// What stays as it is for a whole run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct World {
    pub orbit: Option<Orbit>,
    /// A unit vector towards it, in inertial axes.
    pub sun: Vector,
}

/// What something must have of the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Nothing,
    Orbit,
    /// An orbit about a planet that has one.
    Field,
}

/// Every vector is in inertial axes.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    pub sun: Vector,
    pub place: Option<Place>,
}

/// A point of an orbit.
#[derive(Clone, Debug)]
pub struct Place {
    pub orbit: Orbit,
    pub time: f64,
    phase: Phase,
    /// From the planet's centre, if it has been [located](Environment::locate).
    up: Option<Vector>,
    /// Few runs ask for it, and those ask often.
    field: OnceLock<Vector>,
}

impl World {
    pub fn at(&self, time: f64) -> Environment {
        Environment { sun: self.sun, place: self.orbit.map(|orbit| orbit.at(time)) }
    }

    pub fn meets(&self, need: Need) -> bool {
        match need {
            Need::Nothing => true,
            Need::Orbit => self.orbit.is_some(),
            Need::Field => self.orbit.is_some_and(|orbit| orbit.planet.has_field()),
        }
    }
}

impl Environment {
    #[inline]
    pub fn move_to(&mut self, time: f64) {
        if let Some(place) = &mut self.place {
            place.time = time;
            place.phase = place.orbit.phase(time);
            place.up = None;
            place.field = OnceLock::new();
        }
    }

    /// Keeps the nadir, for a run that asks for it often. An orbit that is only a backdrop should not pay for it.
    pub(super) fn locate(&mut self) {
        if let Some(place) = &mut self.place {
            place.up = Some(place.orbit.up(&place.phase));
        }
    }

    /// With no orbit it is the inertial frame.
    pub fn lvlh(&self) -> Frame {
        self.place.as_ref().map(Place::lvlh).unwrap_or_default()
    }

    /// n, or else zero.
    pub fn mean_rate(&self) -> f64 {
        self.place.as_ref().map_or(0.0, |place| place.orbit.rate)
    }

    /// B, T
    #[inline]
    pub fn field(&self) -> Vector {
        self.place.as_ref().map(Place::field).unwrap_or_default()
    }

    /// The planet's shadow is a cylinder.
    pub fn is_sunlit(&self) -> bool {
        self.place.as_ref().is_none_or(|place| {
            let nadir = place.nadir();
            nadir.dot(&self.sun) <= 0.0
                || place.radius() * nadir.cross(&self.sun).norm() >= place.orbit.planet.globe().radius
        })
    }
}

impl Orbit {
    pub fn at(&self, time: f64) -> Place {
        Place { orbit: *self, time, phase: self.phase(time), up: None, field: OnceLock::new() }
    }

    /// Where the craft is lowest and fastest.
    pub fn lowest(&self) -> Place {
        self.starting_at(0.0).at(0.0)
    }
}

impl Place {
    #[inline]
    pub fn nadir(&self) -> Vector {
        -self.up.unwrap_or_else(|| self.orbit.up(&self.phase))
    }

    /// From the planet's centre, m.
    pub fn radius(&self) -> f64 {
        self.orbit.semi_major_axis() / self.phase.closeness
    }

    /// r, ṙ and r̈
    pub fn radial(&self) -> [f64; 3] {
        let radius = self.radius();
        let Phase { closeness, climb, rate, .. } = self.phase;
        [radius, radius * climb, radius * (rate.powi(2) - self.orbit.rate.powi(2) * closeness.powi(3))]
    }

    pub fn altitude(&self) -> f64 {
        self.radius() - self.orbit.planet.globe().radius
    }

    /// √(μ/r³), which sets the gravity gradient. In a circle it is n.
    #[inline]
    pub fn gradient_rate(&self) -> f64 {
        self.orbit.rate * self.phase.closeness * self.phase.closeness.sqrt()
    }

    pub fn lvlh(&self) -> Frame {
        self.orbit.lvlh_at(&self.phase)
    }

    pub fn position(&self) -> Moving {
        let value = -self.nadir() * self.radius();
        let rate = self.phase.climb * value + self.phase.rate * self.orbit.normal().cross(&value);
        Moving { value, rate, acceleration: -self.gradient_rate().powi(2) * value }
    }

    pub fn velocity(&self) -> Moving {
        let Moving { value, rate, acceleration } = self.position();
        let jerk = -self.gradient_rate().powi(2) * (rate - 3.0 * self.phase.climb * value);
        Moving { value: rate, rate: acceleration, acceleration: jerk }
    }

    /// Turns planet-fixed components (x through the prime meridian, z north) into inertial ones.
    pub fn inertial_from_planet(&self) -> Rotation {
        Rotation::from_scaled_axis(Vector::z() * (self.orbit.planet.globe().rate * self.time - self.orbit.longitude))
    }

    /// A planet-fixed vector, as it turns with the planet.
    pub fn carried(&self, fixed: Vector) -> Moving {
        Moving::turning(self.inertial_from_planet() * fixed, &(Vector::z() * self.orbit.planet.globe().rate))
    }

    fn field(&self) -> Vector {
        let of_earth = || planet::field(&(self.inertial_from_planet() * planet::DIPOLE), &-self.nadir(), self.radius());
        if self.orbit.planet.has_field() { *self.field.get_or_init(of_earth) } else { Vector::zeros() }
    }

    pub(super) fn field_line(&self) -> Moving {
        planet::field_line(self.carried(planet::DIPOLE), self.position().unit())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plant::{Elements, Planet};

    #[test]
    fn lvlh_has_z_to_nadir_and_x_along_the_velocity() {
        let circle = Orbit::new(Planet::Earth, Elements { rate: 0.0011, inclination: 0.9, ..Elements::default() });
        for time in [0.0, 700.0, 4000.0] {
            let lvlh = circle.lvlh(time).attitude;
            let velocity = (circle.at(time - 0.1).nadir() - circle.at(time + 0.1).nadir()).normalize();
            assert!((lvlh * Vector::z() - circle.at(time).nadir()).norm() < 1e-12);
            assert!((lvlh * Vector::x() - velocity).norm() < 1e-9);
        }
    }

    #[test]
    fn an_ellipse_starts_where_it_is_told_and_obeys_newton() {
        let elements = Elements {
            rate: 2e-4,
            eccentricity: 0.7,
            inclination: 0.9,
            node: 0.4,
            periapsis: 1.0,
            anomaly: -2.0,
            longitude: 0.0,
        };
        let orbit = Orbit::new(Planet::Earth, elements);
        let latus = orbit.semi_major_axis() * (1.0 - 0.49);
        let turn = Rotation::from_euler_angles(0.9, 0.0, 0.4) * Rotation::from_euler_angles(0.0, 0.0, -1.0);
        assert!((orbit.at(0.0).position().value - turn * Vector::x() * latus / (1.0 + 0.7 * 2f64.cos())).norm() < 1e-6);
        for time in (0..100).map(|k| 700.0 * f64::from(k)) {
            let [before, now, after] = [-0.01, 0.0, 0.01].map(|shift| orbit.at(time + shift).position());
            assert!(((after.value - before.value) / 0.02 - now.rate).norm() < 1e-4);
            assert!(
                ((after.rate - before.rate) / 0.02 + 3.986_004_418e14 * now.value / now.value.norm().powi(3)).norm()
                    < 1e-7
            );
        }
    }

    /// They are 35,786 km above the Earth and 17,032 km above Mars. The Moon turns once in 27.3217 days.
    #[test]
    fn stationary_orbits_turn_with_their_planets() {
        for (planet, altitude) in [(Planet::Earth, 35_786e3), (Planet::Mars, 17_031.5e3)] {
            let globe = planet.globe();
            assert!((Orbit::mean_rate(planet, globe.radius + altitude) / globe.rate - 1.0).abs() < 1e-5, "{planet:?}");
        }
        assert!((Planet::Moon.globe().rate * 27.3217 * 86_400.0 / std::f64::consts::TAU - 1.0).abs() < 1e-5);
    }
}
