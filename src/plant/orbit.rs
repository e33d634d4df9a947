//! A Kepler ellipse about a turning, spherical Earth, and its LVLH frame.

use std::f64::consts::{PI, TAU};

use nalgebra::Quaternion;

use super::earth::{self, EARTH_GM, EARTH_RADIUS, EARTH_RATE};
use crate::attitude::{Frame, Rotation, Vector};

/// With every angle zero, the craft starts on inertial +x, moving along +y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Orbit {
    /// The mean motion n, rad/s.
    pub rate: f64,
    pub eccentricity: f64,
    pub inclination: f64,
    /// The right ascension of the ascending node.
    pub node: f64,
    /// Its argument.
    pub periapsis: f64,
    /// The true anomaly at t = 0.
    pub anomaly: f64,
    /// That of inertial +x at t = 0.
    pub longitude: f64,
}

/// Where the craft is in the orbit's plane.
struct Place {
    /// From the node, continuous in time.
    angle: f64,
    /// a/r
    closeness: f64,
    /// ṙ/r, 1/s
    climb: f64,
    /// Of the angle.
    rate: f64,
}

impl Orbit {
    pub fn rate_at_altitude(altitude: f64, eccentricity: f64) -> f64 {
        (EARTH_GM / ((EARTH_RADIUS + altitude) / (1.0 - eccentricity)).powi(3)).sqrt()
    }

    pub fn semi_major_axis(&self) -> f64 {
        (EARTH_GM / self.rate.powi(2)).cbrt()
    }

    pub fn period(&self) -> f64 {
        TAU / self.rate
    }

    /// The same orbit, with the craft at its lowest and fastest when t = 0.
    pub fn at_periapsis(&self) -> Self {
        Self { anomaly: 0.0, ..*self }
    }

    #[inline]
    fn place(&self, time: f64) -> Place {
        if self.eccentricity == 0.0 {
            let angle = self.rate * time + self.periapsis + self.anomaly;
            return Place { angle, closeness: 1.0, climb: 0.0, rate: self.rate };
        }
        self.place_on_ellipse(time)
    }

    fn place_on_ellipse(&self, time: f64) -> Place {
        let (e, flatness) = (self.eccentricity, (1.0 - self.eccentricity.powi(2)).sqrt());
        // ν = E + 2 atan(β sin E/(1 − β cos E)), and the same with −β leads back.
        let beta = e / (1.0 + flatness);
        let convert = |from: f64, beta: f64| from + 2.0 * (beta * from.sin()).atan2(1.0 - beta * from.cos());
        let first = convert(self.anomaly, -beta);
        let eccentric = solve_kepler(first - e * first.sin() + self.rate * time, e);
        let closeness = 1.0 / (1.0 - e * eccentric.cos());
        let pace = self.rate * closeness * closeness;
        Place {
            angle: self.periapsis + convert(eccentric, beta),
            closeness,
            climb: pace * e * eccentric.sin(),
            rate: pace * flatness,
        }
    }

    /// r, ṙ and r̈, from the Earth's centre.
    pub fn radius(&self, time: f64) -> [f64; 3] {
        let place = self.place(time);
        let radius = self.semi_major_axis() / place.closeness;
        let pull = self.rate.powi(2) * place.closeness.powi(3);
        [radius, radius * place.climb, radius * (place.rate.powi(2) - pull)]
    }

    /// √(μ/r³), which sets the gravity gradient. In a circle it is n.
    pub fn gradient_rate(&self, time: f64) -> f64 {
        let closeness = self.place(time).closeness;
        self.rate * closeness * closeness.sqrt()
    }

    /// z to nadir, y against the orbit's normal, x = y×z.
    pub fn lvlh(&self, time: f64) -> Frame {
        let equatorial = Rotation::new_unchecked(Quaternion::new(0.5, -0.5, -0.5, 0.5));
        let start = Rotation::from_scaled_axis(Vector::x() * self.inclination) * equatorial;
        let start = if self.node == 0.0 { start } else { self.turn_to_node() * start };
        let (place, about_y) = (self.place(time), |size: f64| Vector::new(0.0, size, 0.0));
        Frame {
            attitude: start * Rotation::from_scaled_axis(about_y(-place.angle)),
            rate: about_y(-place.rate),
            acceleration: about_y(2.0 * place.climb * place.rate),
        }
    }

    fn turn_to_node(&self) -> Rotation {
        Rotation::from_scaled_axis(Vector::z() * self.node)
    }

    /// In inertial axes, as are the four that follow.
    pub fn nadir(&self, time: f64) -> Vector {
        let (sine, cosine) = self.place(time).angle.sin_cos();
        let nadir = -Vector::new(cosine, sine * self.inclination.cos(), sine * self.inclination.sin());
        if self.node == 0.0 { nadir } else { self.turn_to_node() * nadir }
    }

    pub fn position(&self, time: f64) -> Vector {
        -self.nadir(time) * self.radius(time)[0]
    }

    pub fn velocity(&self, time: f64) -> Vector {
        let (lvlh, [radius, climb, _]) = (self.lvlh(time), self.radius(time));
        lvlh.attitude * Vector::new(-lvlh.rate.y * radius, 0.0, -climb)
    }

    /// B, T
    pub fn field(&self, time: f64) -> Vector {
        let turn = self.inertial_from_earth(time);
        turn * earth::field(&turn.inverse_transform_vector(&self.position(time)))
    }

    /// The Earth's shadow is a cylinder.
    pub fn is_sunlit(&self, time: f64, sun: &Vector) -> bool {
        let position = self.position(time);
        position.dot(sun) >= 0.0 || position.cross(sun).norm() >= EARTH_RADIUS
    }

    /// Turns Earth-fixed components (x through Greenwich, z north) into inertial ones.
    pub fn inertial_from_earth(&self, time: f64) -> Rotation {
        Rotation::from_scaled_axis(Vector::z() * (EARTH_RATE * time - self.longitude))
    }
}

/// E, with M = E − e sin E. From the middle of M's turn, Newton's method always converges.
fn solve_kepler(mean: f64, e: f64) -> f64 {
    let (turns, within) = (mean.div_euclid(TAU), mean.rem_euclid(TAU));
    let mut eccentric = PI;
    for _ in 0..50 {
        let change = (eccentric - e * eccentric.sin() - within) / (1.0 - e * eccentric.cos());
        eccentric -= change;
        if change.abs() < 1e-12 {
            break;
        }
    }
    eccentric + TAU * turns
}

#[cfg(test)]
mod tests {
    use super::*;

    const CIRCLE: Orbit = Orbit {
        rate: 0.0011,
        eccentricity: 0.0,
        inclination: 0.9,
        node: 0.0,
        periapsis: 0.0,
        anomaly: 0.0,
        longitude: 0.0,
    };

    #[test]
    fn lvlh_has_z_to_nadir_and_x_along_the_velocity() {
        for time in [0.0, 700.0, 4000.0] {
            let lvlh = CIRCLE.lvlh(time).attitude;
            let velocity = (CIRCLE.nadir(time - 0.1) - CIRCLE.nadir(time + 0.1)).normalize();
            assert!((lvlh * Vector::z() - CIRCLE.nadir(time)).norm() < 1e-12);
            assert!((lvlh * Vector::x() - velocity).norm() < 1e-9);
        }
    }

    #[test]
    fn an_ellipse_starts_where_it_is_told_and_obeys_newton() {
        let orbit = Orbit { rate: 2e-4, eccentricity: 0.7, node: 0.4, periapsis: 1.0, anomaly: -2.0, ..CIRCLE };
        let latus = orbit.semi_major_axis() * (1.0 - 0.49);
        let turn = Rotation::from_euler_angles(0.9, 0.0, 0.4) * Rotation::from_euler_angles(0.0, 0.0, -1.0);
        assert!((orbit.position(0.0) - turn * Vector::x() * latus / (1.0 + 0.7 * 2f64.cos())).norm() < 1e-6);
        for time in (0..100).map(|k| 700.0 * f64::from(k)) {
            let (position, slope) = (orbit.position(time), |of: fn(&Orbit, f64) -> Vector| {
                (of(&orbit, time + 0.01) - of(&orbit, time - 0.01)) / 0.02
            });
            assert!((slope(Orbit::position) - orbit.velocity(time)).norm() < 1e-4);
            assert!((slope(Orbit::velocity) + EARTH_GM * position / position.norm().powi(3)).norm() < 1e-7);
        }
    }

    #[test]
    fn the_geostationary_altitude_turns_with_the_earth() {
        assert!((Orbit::rate_at_altitude(35_786e3, 0.0) / EARTH_RATE - 1.0).abs() < 1e-5);
    }
}
