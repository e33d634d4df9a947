//! The environment at one time, which disturbances, devices, references, sensors, control laws and the view all read.

use std::sync::OnceLock;

use super::orbit::InPlaneState;
use super::{Orbit, planet};
use crate::attitude::{Frame, Rotation, Vector, WithDerivatives};

/// The orbit and the Sun's direction, which are constant over a run. They determine the [`Environment`] at any time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EnvironmentModel {
    pub orbit: Option<Orbit>,
    /// The unit vector towards the Sun, in inertial axes.
    pub sun: Vector,
}

/// What a device, a control law, a disturbance or a direction requires of the [`EnvironmentModel`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EnvironmentRequirement {
    Nothing,
    Orbit,
    /// An orbit about a planet that has a magnetic field.
    Field,
}

/// The environment at one time. Every vector is in inertial axes.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// The unit vector towards the Sun.
    pub sun: Vector,
    /// The spacecraft's position in its orbit, or `None` if the scene has no orbit.
    pub orbit_state: Option<OrbitState>,
}

/// A position in an orbit at one time. Every vector is in inertial axes.
#[derive(Clone, Debug)]
pub struct OrbitState {
    pub orbit: Orbit,
    /// The simulation time, s.
    pub time: f64,
    in_plane: InPlaneState,
    /// The unit vector from the planet's centre to the spacecraft, if [cached](Environment::cache_zenith).
    zenith: Option<Vector>,
    /// The magnetic field, computed on first use: most runs never read it, and the others read it many times a step.
    field_cache: OnceLock<Vector>,
}

impl EnvironmentModel {
    /// The environment at `time`.
    pub fn at(&self, time: f64) -> Environment {
        Environment { sun: self.sun, orbit_state: self.orbit.map(|orbit| orbit.at(time)) }
    }

    pub fn meets(&self, requirement: EnvironmentRequirement) -> bool {
        match requirement {
            EnvironmentRequirement::Nothing => true,
            EnvironmentRequirement::Orbit => self.orbit.is_some(),
            EnvironmentRequirement::Field => self.orbit.is_some_and(|orbit| orbit.planet.has_magnetic_field()),
        }
    }
}

impl Environment {
    /// Propagates the orbit to `time`.
    #[inline]
    pub fn propagate_to(&mut self, time: f64) {
        if let Some(orbit_state) = &mut self.orbit_state {
            orbit_state.time = time;
            orbit_state.in_plane = orbit_state.orbit.in_plane(time);
            orbit_state.zenith = None;
            orbit_state.field_cache = OnceLock::new();
        }
    }

    /// Caches the zenith, for a run that needs the nadir often. A run whose orbit is only drawn avoids this cost.
    pub(super) fn cache_zenith(&mut self) {
        if let Some(orbit_state) = &mut self.orbit_state {
            orbit_state.zenith = Some(orbit_state.orbit.zenith(&orbit_state.in_plane));
        }
    }

    /// The local-vertical, local-horizontal frame, or the inertial frame if there is no orbit.
    pub fn lvlh(&self) -> Frame {
        self.orbit_state.as_ref().map(OrbitState::lvlh).unwrap_or_default()
    }

    /// The orbit's mean motion n, or zero if there is no orbit, rad/s.
    pub fn mean_motion(&self) -> f64 {
        self.orbit_state.as_ref().map_or(0.0, |orbit_state| orbit_state.orbit.mean_motion)
    }

    /// The magnetic field B, or zero if there is none, T.
    #[inline]
    pub fn field_inertial(&self) -> Vector {
        self.orbit_state.as_ref().map(OrbitState::field_inertial).unwrap_or_default()
    }

    /// Whether the spacecraft is outside the planet's shadow, which is modelled as a cylinder.
    pub fn is_sunlit(&self) -> bool {
        self.orbit_state.as_ref().is_none_or(|orbit_state| {
            let nadir = orbit_state.nadir();
            nadir.dot(&self.sun) <= 0.0
                || orbit_state.radius() * nadir.cross(&self.sun).norm() >= orbit_state.orbit.planet.constants().radius
        })
    }
}

impl Orbit {
    /// The spacecraft's position in the orbit at `time`.
    pub fn at(&self, time: f64) -> OrbitState {
        OrbitState { orbit: *self, time, in_plane: self.in_plane(time), zenith: None, field_cache: OnceLock::new() }
    }

    /// The state at periapsis, where the spacecraft is lowest and fastest.
    pub fn at_periapsis(&self) -> OrbitState {
        self.starting_at(0.0).at(0.0)
    }
}

impl OrbitState {
    /// The unit vector towards the planet's centre.
    #[inline]
    pub fn nadir(&self) -> Vector {
        -self.zenith.unwrap_or_else(|| self.orbit.zenith(&self.in_plane))
    }

    /// The distance r from the planet's centre, m.
    pub fn radius(&self) -> f64 {
        self.orbit.semi_major_axis() / self.in_plane.a_over_r
    }

    /// The distance from the planet's centre and its time derivatives: r, ṙ and r̈.
    pub fn radius_and_derivatives(&self) -> [f64; 3] {
        let radius = self.radius();
        let InPlaneState { a_over_r, r_dot_over_r, angular_rate, .. } = self.in_plane;
        let acceleration = radius * (angular_rate.powi(2) - self.orbit.mean_motion.powi(2) * a_over_r.powi(3));
        [radius, radius * r_dot_over_r, acceleration]
    }

    /// The height above the planet's surface, m.
    pub fn altitude(&self) -> f64 {
        self.radius() - self.orbit.planet.constants().radius
    }

    /// The rate √(μ/r³), whose square scales the gravity-gradient torque, rad/s. In a circular orbit it is the mean
    /// motion.
    #[inline]
    pub fn gravity_gradient_rate(&self) -> f64 {
        self.orbit.mean_motion * self.in_plane.a_over_r * self.in_plane.a_over_r.sqrt()
    }

    pub fn lvlh(&self) -> Frame {
        self.orbit.lvlh_at(&self.in_plane)
    }

    /// The position relative to the planet's centre, m.
    pub fn position(&self) -> WithDerivatives {
        let value = -self.nadir() * self.radius();
        let rate = self.in_plane.r_dot_over_r * value + self.in_plane.angular_rate * self.orbit.normal().cross(&value);
        WithDerivatives { value, rate, acceleration: -self.gravity_gradient_rate().powi(2) * value }
    }

    /// The velocity relative to the planet's centre, m/s.
    pub fn velocity(&self) -> WithDerivatives {
        let WithDerivatives { value, rate, acceleration } = self.position();
        let jerk = -self.gravity_gradient_rate().powi(2) * (rate - 3.0 * self.in_plane.r_dot_over_r * value);
        WithDerivatives { value: rate, rate: acceleration, acceleration: jerk }
    }

    /// The rotation that takes planet-fixed components (x through the prime meridian, z north) to inertial ones.
    pub fn inertial_from_planet(&self) -> Rotation {
        Rotation::from_scaled_axis(
            Vector::z() * (self.orbit.planet.constants().rate * self.time - self.orbit.longitude),
        )
    }

    /// The inertial components of a planet-fixed vector, which rotates with the planet.
    pub fn planet_fixed_to_inertial(&self, fixed: Vector) -> WithDerivatives {
        WithDerivatives::rotating(
            self.inertial_from_planet() * fixed,
            &(Vector::z() * self.orbit.planet.constants().rate),
        )
    }

    fn field_inertial(&self) -> Vector {
        let compute = || planet::field(&(self.inertial_from_planet() * planet::DIPOLE), &-self.nadir(), self.radius());
        if self.orbit.planet.has_magnetic_field() { *self.field_cache.get_or_init(compute) } else { Vector::zeros() }
    }

    /// A vector along the magnetic field, of no particular length.
    pub(super) fn along_field(&self) -> WithDerivatives {
        planet::along_field(self.planet_fixed_to_inertial(planet::DIPOLE), self.position().unit())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plant::{Elements, Planet};

    #[test]
    fn lvlh_has_z_to_nadir_and_x_along_the_velocity() {
        let circle =
            Orbit::new(Planet::Earth, Elements { mean_motion: 0.0011, inclination: 0.9, ..Elements::default() });
        for time in [0.0, 700.0, 4000.0] {
            let lvlh = circle.lvlh(time).attitude;
            let velocity = (circle.at(time - 0.1).nadir() - circle.at(time + 0.1).nadir()).normalize();
            assert!((lvlh * Vector::z() - circle.at(time).nadir()).norm() < 1e-12);
            assert!((lvlh * Vector::x() - velocity).norm() < 1e-9);
        }
    }

    #[test]
    fn an_ellipse_starts_at_its_elements_and_obeys_newtons_law() {
        let elements = Elements {
            mean_motion: 2e-4,
            eccentricity: 0.7,
            inclination: 0.9,
            raan: 0.4,
            arg_periapsis: 1.0,
            true_anomaly: -2.0,
            longitude: 0.0,
        };
        let orbit = Orbit::new(Planet::Earth, elements);
        let semi_latus_rectum = orbit.semi_major_axis() * (1.0 - 0.49);
        let plane = Rotation::from_euler_angles(0.9, 0.0, 0.4) * Rotation::from_euler_angles(0.0, 0.0, -1.0);
        assert!(
            (orbit.at(0.0).position().value - plane * Vector::x() * semi_latus_rectum / (1.0 + 0.7 * 2f64.cos()))
                .norm()
                < 1e-6
        );
        for time in (0..100).map(|k| 700.0 * f64::from(k)) {
            let [before, now, after] = [-0.01, 0.0, 0.01].map(|shift| orbit.at(time + shift).position());
            assert!(((after.value - before.value) / 0.02 - now.rate).norm() < 1e-4);
            assert!(
                ((after.rate - before.rate) / 0.02 + 3.986_004_418e14 * now.value / now.value.norm().powi(3)).norm()
                    < 1e-7
            );
        }
    }

    /// Stationary orbits are 35,786 km above the Earth and 17,032 km above Mars. The Moon rotates in 27.3217 days.
    #[test]
    fn stationary_orbits_rotate_with_their_planets() {
        for (planet, altitude) in [(Planet::Earth, 35_786e3), (Planet::Mars, 17_031.5e3)] {
            let constants = planet.constants();
            assert!(
                (Orbit::mean_motion(planet, constants.radius + altitude) / constants.rate - 1.0).abs() < 1e-5,
                "{planet:?}"
            );
        }
        assert!((Planet::Moon.constants().rate * 27.3217 * 86_400.0 / std::f64::consts::TAU - 1.0).abs() < 1e-5);
    }
}
