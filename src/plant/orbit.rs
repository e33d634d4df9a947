//! A circular orbit of a turning, spherical Earth, and its LVLH frame.

use std::f64::consts::TAU;

use nalgebra::Quaternion;

use crate::attitude::{Frame, Rotation, Vector};

/// m³/s², WGS 84
const EARTH_GM: f64 = 3.986_004_418e14;
/// m, WGS 84
pub const EARTH_RADIUS: f64 = 6_378_137.0;
/// rad/s, WGS 84
pub const EARTH_RATE: f64 = 7.292_115e-5;

/// At t = 0 the craft is on inertial +x, moving along (0, cos i, sin i).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit {
    /// n, rad/s
    pub rate: f64,
    pub inclination: f64,
    /// The longitude beneath the craft at t = 0.
    pub longitude: f64,
}

impl Orbit {
    pub fn rate_at_altitude(altitude: f64) -> f64 {
        (EARTH_GM / (EARTH_RADIUS + altitude).powi(3)).sqrt()
    }

    pub fn radius(&self) -> f64 {
        (EARTH_GM / self.rate.powi(2)).cbrt()
    }

    pub fn period(&self) -> f64 {
        TAU / self.rate
    }

    /// z to nadir, x along the velocity, y = z×x.
    pub fn lvlh(&self, time: f64) -> Frame {
        let equatorial = Rotation::new_unchecked(Quaternion::new(0.5, -0.5, -0.5, 0.5));
        let start = Rotation::from_scaled_axis(Vector::x() * self.inclination) * equatorial;
        Frame::fixed(start).then(&Frame::spinning(Vector::new(0.0, -self.rate, 0.0), time))
    }

    /// In inertial axes.
    pub fn nadir(&self, time: f64) -> Vector {
        let (sine, cosine) = (self.rate * time).sin_cos();
        -Vector::new(cosine, sine * self.inclination.cos(), sine * self.inclination.sin())
    }

    /// Turns Earth-fixed components (x through Greenwich, z north) into inertial ones.
    pub fn inertial_from_earth(&self, time: f64) -> Rotation {
        Rotation::from_scaled_axis(Vector::z() * (EARTH_RATE * time - self.longitude))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lvlh_has_z_to_nadir_and_x_along_the_velocity() {
        let orbit = Orbit { rate: 0.0011, inclination: 0.9, longitude: 0.0 };
        for time in [0.0, 700.0, 4000.0] {
            let lvlh = orbit.lvlh(time).attitude;
            let velocity = (orbit.nadir(time - 0.1) - orbit.nadir(time + 0.1)).normalize();
            assert!((lvlh * Vector::z() - orbit.nadir(time)).norm() < 1e-12);
            assert!((lvlh * Vector::x() - velocity).norm() < 1e-9);
        }
    }

    #[test]
    fn the_geostationary_altitude_turns_with_the_earth() {
        assert!((Orbit::rate_at_altitude(35_786e3) / EARTH_RATE - 1.0).abs() < 1e-5);
    }
}
