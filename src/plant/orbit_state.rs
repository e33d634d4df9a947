//! The spacecraft's place in its orbit at one time: on a Keplerian ellipse, or from an ephemeris.

use super::Orbit;
use super::atmosphere::{abridged_air_density, air_density};
use super::orbit::InPlaneState;
use super::planet::{self, EARTH_FLATTENING};
use super::sky::EphemerisPoint;
use crate::attitude::{Frame, Rotation, Vector, WithDerivatives};

/// A position in an orbit at one time. Every vector is in inertial axes.
#[derive(Clone, Debug)]
pub struct OrbitState {
    /// The orbit at t = 0.
    pub orbit: Orbit,
    /// The simulation time, s.
    pub time: f64,
    motion: Motion,
}

#[derive(Clone, Debug)]
enum Motion {
    Keplerian(KeplerianPoint),
    Tabulated(EphemerisPoint),
}

#[derive(Clone, Debug)]
struct KeplerianPoint {
    in_plane: InPlaneState,
    /// The unit vector from the planet's centre to the spacecraft, if [cached](OrbitState::cache_zenith).
    zenith: Option<Vector>,
    /// The magnetic field, if [cached](OrbitState::cache_field).
    field: Option<Vector>,
}

impl Orbit {
    /// The spacecraft's position on the unperturbed ellipse at `time`.
    pub fn at(&self, time: f64) -> OrbitState {
        OrbitState { orbit: *self, time, motion: self.motion_at(time) }
    }

    /// The state at periapsis, where the spacecraft is lowest and fastest.
    pub fn at_periapsis(&self) -> OrbitState {
        self.starting_at(0.0).at(0.0)
    }

    #[inline]
    fn motion_at(&self, time: f64) -> Motion {
        Motion::Keplerian(KeplerianPoint { in_plane: self.in_plane(time), zenith: None, field: None })
    }
}

impl OrbitState {
    /// Moves to `time`: to `point` if there is one, and otherwise along the ellipse.
    #[inline]
    pub(super) fn move_to(&mut self, time: f64, point: Option<EphemerisPoint>) {
        self.time = time;
        self.motion = point.map_or_else(|| self.orbit.motion_at(time), Motion::Tabulated);
    }

    /// Caches the zenith, for a run that needs the nadir often. A run whose orbit is only drawn avoids this cost.
    pub(super) fn cache_zenith(&mut self) {
        if let Motion::Keplerian(point) = &mut self.motion {
            point.zenith = Some(self.orbit.zenith(&point.in_plane));
        }
    }

    /// Caches the magnetic field, for a run whose torques read it many times a step.
    pub(super) fn cache_field(&mut self) {
        let field = self.field_inertial();
        if let Motion::Keplerian(point) = &mut self.motion {
            point.field = Some(field);
        }
    }

    /// Whether the state is from an ephemeris. The sign of its LVLH quaternion may then jump.
    #[inline]
    pub fn is_tabulated(&self) -> bool {
        matches!(self.motion, Motion::Tabulated(_))
    }

    /// The planet's flattening: that of WGS 84 in a scene with a date, and otherwise zero.
    pub fn flattening(&self) -> f64 {
        if self.is_dated() { EARTH_FLATTENING } else { 0.0 }
    }

    fn is_dated(&self) -> bool {
        matches!(&self.motion, Motion::Tabulated(point) if point.is_dated)
    }

    /// The unit vector towards the planet's centre.
    #[inline]
    pub fn nadir(&self) -> Vector {
        match &self.motion {
            Motion::Keplerian(point) => -point.zenith.unwrap_or_else(|| self.orbit.zenith(&point.in_plane)),
            Motion::Tabulated(point) => point.position.value * -point.radius.recip(),
        }
    }

    /// The distance r from the planet's centre, m.
    pub fn radius(&self) -> f64 {
        match &self.motion {
            Motion::Keplerian(point) => self.orbit.semi_major_axis() / point.in_plane.a_over_r,
            Motion::Tabulated(point) => point.radius,
        }
    }

    /// The distance from the planet's centre and its time derivatives: r, ṙ and r̈.
    pub fn radius_and_derivatives(&self) -> [f64; 3] {
        let Motion::Keplerian(point) = &self.motion else {
            let radius = self.position().dot(&self.position()).powf(0.5);
            return [radius.value, radius.rate, radius.acceleration];
        };
        let radius = self.radius();
        let InPlaneState { a_over_r, r_dot_over_r, angular_rate, .. } = point.in_plane;
        let acceleration = radius * (angular_rate.powi(2) - self.orbit.mean_motion.powi(2) * a_over_r.powi(3));
        [radius, radius * r_dot_over_r, acceleration]
    }

    /// The height above the planet's surface, m. Above an ellipsoid, it is to first order in the flattening.
    pub fn altitude(&self) -> f64 {
        let polar_drop = if self.is_dated() { EARTH_FLATTENING * self.nadir().z.powi(2) } else { 0.0 };
        self.radius() - self.orbit.planet.constants().radius * (1.0 - polar_drop)
    }

    /// The planet's angular radius, as a sphere seen from the spacecraft, rad.
    pub fn planet_angular_radius(&self) -> f64 {
        (self.orbit.planet.constants().radius / self.radius()).min(1.0).asin()
    }

    /// The density of the Earth's atmosphere, kg/m³.
    pub fn air_density(&self) -> f64 {
        match self.motion {
            Motion::Keplerian(_) if self.orbit.eccentricity == 0.0 => self.orbit.periapsis_air_density,
            _ if self.is_dated() => air_density(self.altitude()),
            _ => abridged_air_density(self.altitude()),
        }
    }

    /// The velocity through the atmosphere, m/s. With a date the air rotates with the Earth, and otherwise it is still.
    pub fn airspeed(&self) -> Vector {
        let WithDerivatives { value, rate, .. } = self.position();
        if self.is_dated() { rate - (Vector::z() * self.orbit.planet.constants().rate).cross(&value) } else { rate }
    }

    /// The rate √(μ/r³), whose square scales the gravity-gradient torque, rad/s. In a circular orbit it is the mean
    /// motion.
    #[inline]
    pub fn gravity_gradient_rate(&self) -> f64 {
        match &self.motion {
            Motion::Keplerian(KeplerianPoint { in_plane, .. }) => {
                self.orbit.mean_motion * in_plane.a_over_r * in_plane.a_over_r.sqrt()
            }
            Motion::Tabulated(point) => Orbit::mean_motion(self.orbit.planet, point.radius),
        }
    }

    /// The LVLH frame: z to nadir, y opposite to the orbit normal, and x = y×z.
    pub fn lvlh(&self) -> Frame {
        match &self.motion {
            Motion::Keplerian(point) => self.orbit.lvlh_at(&point.in_plane),
            Motion::Tabulated(point) => {
                let normal = self.normal();
                Frame::from_axes(normal.cross(&point.position.unit()), -normal)
            }
        }
    }

    /// The unit vector along r×v.
    pub fn normal(&self) -> WithDerivatives {
        match &self.motion {
            Motion::Keplerian(_) => WithDerivatives::constant(self.orbit.normal()),
            Motion::Tabulated(point) => point.position.cross(&self.velocity()).unit(),
        }
    }

    /// The position relative to the planet's centre, m.
    #[inline]
    pub fn position(&self) -> WithDerivatives {
        let in_plane = match &self.motion {
            Motion::Keplerian(point) => &point.in_plane,
            Motion::Tabulated(point) => return point.position,
        };
        let value = -self.nadir() * self.radius();
        let rate = in_plane.r_dot_over_r * value + in_plane.angular_rate * self.orbit.normal().cross(&value);
        WithDerivatives { value, rate, acceleration: -self.gravity_gradient_rate().powi(2) * value }
    }

    /// The velocity relative to the planet's centre, m/s.
    pub fn velocity(&self) -> WithDerivatives {
        let WithDerivatives { value, rate, acceleration } = self.position();
        let jerk = match &self.motion {
            Motion::Keplerian(KeplerianPoint { in_plane, .. }) => {
                -self.gravity_gradient_rate().powi(2) * (rate - 3.0 * in_plane.r_dot_over_r * value)
            }
            Motion::Tabulated(point) => point.jerk,
        };
        WithDerivatives { value: rate, rate: acceleration, acceleration: jerk }
    }

    /// The ellipse that the spacecraft is on at this time.
    #[cfg(feature = "gui")]
    pub fn osculating_orbit(&self) -> Orbit {
        let (planet, position) = (self.orbit.planet, self.position());
        let elements =
            super::Elements::osculating(planet, &position.value, &position.rate).filter(|_| self.is_tabulated());
        elements.map_or(self.orbit, |elements| Orbit::new(planet, elements))
    }

    /// The rotation that takes planet-fixed components (x through the prime meridian, z north) to inertial ones.
    pub fn inertial_from_planet(&self) -> Rotation {
        match &self.motion {
            Motion::Keplerian(_) => Rotation::from_scaled_axis(
                Vector::z() * (self.orbit.planet.constants().rate * self.time - self.orbit.longitude),
            ),
            Motion::Tabulated(point) => point.equator * Rotation::from_scaled_axis(Vector::z() * point.sidereal_angle),
        }
    }

    /// The planet's angular velocity, rad/s.
    pub fn planet_rate(&self) -> Vector {
        let about_pole = Vector::z() * self.orbit.planet.constants().rate;
        if let Motion::Tabulated(point) = &self.motion { point.equator * about_pole } else { about_pole }
    }

    /// The inertial components of a planet-fixed vector, which rotates with the planet.
    pub fn planet_fixed_to_inertial(&self, fixed: Vector) -> WithDerivatives {
        WithDerivatives::rotating(self.inertial_from_planet() * fixed, &self.planet_rate())
    }

    #[inline]
    pub(super) fn field_inertial(&self) -> Vector {
        match &self.motion {
            Motion::Keplerian(point) => point.field.unwrap_or_else(|| self.dipole_field()),
            Motion::Tabulated(point) => point.field.value,
        }
    }

    #[inline(never)]
    fn dipole_field(&self) -> Vector {
        if !self.orbit.planet.has_magnetic_field() {
            return Vector::zeros();
        }
        planet::field(&(self.inertial_from_planet() * planet::DIPOLE), &-self.nadir(), self.radius())
    }

    /// A vector along the magnetic field, of no particular length.
    pub(super) fn along_field(&self) -> WithDerivatives {
        match &self.motion {
            Motion::Keplerian(_) => {
                planet::along_field(self.planet_fixed_to_inertial(planet::DIPOLE), self.position().unit())
            }
            Motion::Tabulated(point) => point.field,
        }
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
            let lvlh = circle.at(time).lvlh().attitude;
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
            ..Elements::default()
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
