//! A Keplerian orbit about a rotating planet, and its secular drift under J₂.

use std::f64::consts::{PI, TAU};

use nalgebra::Quaternion;

use super::Planet;
use super::atmosphere::abridged_air_density;
use crate::attitude::{Frame, Rotation, Vector, WithDerivatives};

/// The classical orbital elements. With every angle zero, the spacecraft starts on inertial +x, moving along +y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Elements {
    /// The mean motion n, rad/s.
    pub mean_motion: f64,
    pub eccentricity: f64,
    /// The inclination to the planet's equator, rad.
    pub inclination: f64,
    /// The right ascension of the ascending node, rad.
    pub raan: f64,
    /// The argument of periapsis, rad.
    pub arg_periapsis: f64,
    /// The true anomaly at t = 0, rad.
    pub true_anomaly: f64,
    /// The longitude of the inertial x axis at t = 0, rad: minus the Greenwich sidereal angle.
    pub longitude: f64,
    /// Whether these are mean elements, which drift under the planet's oblateness.
    pub has_j2: bool,
}

impl Elements {
    /// The ellipse through a position (m) and a velocity (m/s). It is `None` if the orbit is open.
    pub fn osculating(planet: Planet, position: &Vector, velocity: &Vector) -> Option<Self> {
        let gm = planet.constants().gm;
        let momentum = position.cross(velocity);
        let normal = momentum.try_normalize(0.0)?;
        let node = Vector::z().cross(&normal).try_normalize(1e-12).unwrap_or(Vector::x());
        let from_node = |vector: &Vector| vector.dot(&normal.cross(&node)).atan2(vector.dot(&node));
        let eccentricity = velocity.cross(&momentum) / gm - position.normalize();
        let semi_major_axis = (2.0 / position.norm() - velocity.norm_squared() / gm).recip();
        (eccentricity.norm() < 1.0).then(|| Self {
            mean_motion: Orbit::mean_motion(planet, semi_major_axis),
            eccentricity: eccentricity.norm(),
            inclination: normal.xy().norm().atan2(normal.z),
            raan: node.y.atan2(node.x),
            arg_periapsis: from_node(&eccentricity),
            true_anomaly: from_node(position) - from_node(&eccentricity),
            ..Self::default()
        })
    }
}

/// A two-body orbit. Only [`Orbit::perturbed_position`] includes J₂. It dereferences to its [`Elements`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit {
    pub planet: Planet,
    elements: Elements,
    semi_major_axis: f64,
    /// The attitude of the LVLH frame at the ascending node.
    lvlh_at_node: Rotation,
    /// Unit vectors in the orbit's plane, in inertial axes: towards the ascending node, and 90° ahead of it.
    plane: [Vector; 2],
    /// With no date, kg/m³. In a circular orbit it holds all the way round.
    pub(super) periapsis_air_density: f64,
}

/// The spacecraft's position and velocity in the orbit's plane.
#[derive(Clone, Copy, Debug)]
pub(super) struct InPlaneState {
    /// The angle from the ascending node, rad. It is continuous in time, and is not wrapped.
    pub arg_latitude: f64,
    /// The semi-major axis over the radius.
    pub a_over_r: f64,
    /// The radial velocity over the radius, 1/s.
    pub r_dot_over_r: f64,
    /// The rate of the argument of latitude, rad/s.
    pub angular_rate: f64,
}

impl std::ops::Deref for Orbit {
    type Target = Elements;

    fn deref(&self) -> &Elements {
        &self.elements
    }
}

impl Orbit {
    pub fn new(planet: Planet, elements: Elements) -> Self {
        let to_node = Rotation::from_scaled_axis(Vector::z() * elements.raan);
        let equatorial = Rotation::new_unchecked(Quaternion::new(0.5, -0.5, -0.5, 0.5));
        let (sine, cosine) = elements.inclination.sin_cos();
        let semi_major_axis = (planet.constants().gm / elements.mean_motion.powi(2)).cbrt();
        let periapsis_radius = semi_major_axis * (1.0 - elements.eccentricity);
        Self {
            planet,
            elements,
            semi_major_axis,
            periapsis_air_density: abridged_air_density(periapsis_radius - planet.constants().radius),
            lvlh_at_node: to_node * (Rotation::from_scaled_axis(Vector::x() * elements.inclination) * equatorial),
            plane: [Vector::x(), Vector::new(0.0, cosine, sine)].map(|axis| to_node * axis),
        }
    }

    /// The mean motion √(μ/a³), rad/s.
    pub fn mean_motion(planet: Planet, semi_major_axis: f64) -> f64 {
        (planet.constants().gm / semi_major_axis.powi(3)).sqrt()
    }

    /// The semi-major axis a, m.
    pub fn semi_major_axis(&self) -> f64 {
        self.semi_major_axis
    }

    /// The altitude of periapsis, m.
    pub fn periapsis_altitude(&self) -> f64 {
        self.semi_major_axis * (1.0 - self.eccentricity) - self.planet.constants().radius
    }

    /// The altitude of apoapsis, m.
    pub fn apoapsis_altitude(&self) -> f64 {
        self.semi_major_axis * (1.0 + self.eccentricity) - self.planet.constants().radius
    }

    /// The orbital period, s.
    pub fn period(&self) -> f64 {
        TAU / self.mean_motion
    }

    /// The unit vector along r×v, in inertial axes.
    pub fn normal(&self) -> Vector {
        self.plane[0].cross(&self.plane[1])
    }

    /// The same orbit, with the spacecraft at the given true anomaly when t = 0.
    pub fn starting_at(&self, true_anomaly: f64) -> Self {
        Self { elements: Elements { true_anomaly, ..self.elements }, ..*self }
    }

    /// The scale of the drift under J₂, k = 3/2 n J₂ (R/p)², rad/s. The node drifts at −k cos i.
    pub fn j2_rate(&self) -> f64 {
        let constants = self.planet.constants();
        let semi_latus_rectum = self.semi_major_axis * (1.0 - self.eccentricity.powi(2));
        1.5 * self.mean_motion * constants.j2 * (constants.radius / semi_latus_rectum).powi(2)
    }

    /// The position at `time`, m, with the secular drift of the node, the periapsis and the mean anomaly under J₂
    /// (Vallado 2013, section 9.6).
    pub fn perturbed_position(&self, time: f64) -> WithDerivatives {
        if !self.has_j2 {
            return self.at(time).position();
        }
        let (k, (sine, cosine)) = (self.j2_rate(), self.inclination.sin_cos());
        let anomaly_drift = k * (1.0 - self.eccentricity.powi(2)).sqrt() * (1.0 - 1.5 * sine * sine);
        let time_scale = 1.0 + anomaly_drift / self.mean_motion;
        let WithDerivatives { value, rate, acceleration } = self.at(time_scale * time).position();
        WithDerivatives { value, rate: time_scale * rate, acceleration: time_scale.powi(2) * acceleration }
            .carried_by(&(self.normal() * k * (2.0 - 2.5 * sine * sine)), time)
            .carried_by(&(Vector::z() * -k * cosine), time)
    }

    #[inline]
    pub(super) fn in_plane(&self, time: f64) -> InPlaneState {
        if self.eccentricity == 0.0 {
            let arg_latitude = self.mean_motion * time + self.arg_periapsis + self.true_anomaly;
            return InPlaneState { arg_latitude, a_over_r: 1.0, r_dot_over_r: 0.0, angular_rate: self.mean_motion };
        }
        self.in_plane_on_ellipse(time)
    }

    fn in_plane_on_ellipse(&self, time: f64) -> InPlaneState {
        let e = self.eccentricity;
        let b_over_a = (1.0 - self.eccentricity.powi(2)).sqrt();
        // ν = E + 2 atan(β sin E/(1 − β cos E)), and the same formula with −β gives E from ν.
        let beta = e / (1.0 + b_over_a);
        let convert = |from: f64, beta: f64| from + 2.0 * (beta * from.sin()).atan2(1.0 - beta * from.cos());
        let initial_eccentric = convert(self.true_anomaly, -beta);
        let eccentric = solve_kepler(initial_eccentric - e * initial_eccentric.sin() + self.mean_motion * time, e);
        let a_over_r = 1.0 / (1.0 - e * eccentric.cos());
        let rate_scale = self.mean_motion * a_over_r * a_over_r;
        InPlaneState {
            arg_latitude: self.arg_periapsis + convert(eccentric, beta),
            a_over_r,
            r_dot_over_r: rate_scale * e * eccentric.sin(),
            angular_rate: rate_scale * b_over_a,
        }
    }

    /// The unit vector from the planet's centre to the spacecraft, in inertial axes.
    #[inline]
    pub(super) fn zenith(&self, in_plane: &InPlaneState) -> Vector {
        let (sine, cosine) = in_plane.arg_latitude.sin_cos();
        cosine * self.plane[0] + sine * self.plane[1]
    }

    /// The LVLH frame: z to nadir, y opposite to the orbit normal, and x = y×z.
    pub(super) fn lvlh_at(&self, in_plane: &InPlaneState) -> Frame {
        let about_y = |size: f64| Vector::new(0.0, size, 0.0);
        Frame {
            attitude: self.lvlh_at_node * Rotation::from_scaled_axis(about_y(-in_plane.arg_latitude)),
            rate: about_y(-in_plane.angular_rate),
            acceleration: about_y(2.0 * in_plane.r_dot_over_r * in_plane.angular_rate),
        }
    }
}

/// Solves Kepler's equation M = E − e sin E for the eccentric anomaly E. With M reduced to [0, 2π), Newton's
/// method always converges from E = π.
fn solve_kepler(mean: f64, e: f64) -> f64 {
    let revolutions = mean.div_euclid(TAU);
    let mean_in_revolution = mean.rem_euclid(TAU);
    let mut eccentric = PI;
    for _ in 0..50 {
        let change = (eccentric - e * eccentric.sin() - mean_in_revolution) / (1.0 - e * eccentric.cos());
        eccentric -= change;
        if change.abs() < 1e-12 {
            break;
        }
    }
    eccentric + TAU * revolutions
}
