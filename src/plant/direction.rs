//! The directions that a spacecraft can point at or sense: inertial vectors, named directions and targets.

use std::sync::Arc;

use super::{Environment, Need, Orbit, Place};
use crate::attitude::{Moving, Vector};
use crate::quantity::{Choice, choices};

choices! {
    /// A direction that the environment defines, and that a scene gives by name.
    pub enum Landmark {
        Sun = "sun",
        Nadir = "nadir",
        Velocity = "velocity",
        OrbitNormal = "orbit-normal",
        Field = "field",
    }
}

/// A direction from the spacecraft, which may change with time.
#[derive(Clone, Debug, PartialEq)]
pub enum Sight {
    /// A fixed unit vector in inertial axes, such as the direction of a star.
    Inertial(Vector),
    Named(Landmark),
    Target(Arc<Target>),
}

/// A named ground site or other spacecraft.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub name: String,
    pub site: Site,
}

/// The location of a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Site {
    Orbit(Orbit),
    Ground {
        latitude: f64,
        longitude: f64,
        /// The least elevation above the site's horizon at which the spacecraft is visible, rad.
        elevation: f64,
    },
}

impl Landmark {
    pub fn need(self) -> Need {
        match self {
            Self::Sun => Need::Nothing,
            Self::Field => Need::Field,
            Self::Nadir | Self::Velocity | Self::OrbitNormal => Need::Orbit,
        }
    }
}

impl Sight {
    pub const SUN: Self = Self::Landmark(Landmark::Sun);
    pub const FIELD: Self = Self::Landmark(Landmark::Field);

    pub fn name(&self) -> &str {
        match self {
            Self::Inertial(_) => "a star",
            Self::Landmark(named) => named.name(),
            Self::Target(target) => &target.name,
        }
    }

    /// The direction as a unit vector in inertial axes.
    #[inline]
    pub fn direction(&self, environment: &Environment) -> Vector {
        if let Self::Inertial(fixed) = self { *fixed } else { self.moving(environment).value }
    }

    /// The direction as a unit vector in inertial axes, with its time derivatives.
    pub fn moving(&self, environment: &Environment) -> Moving {
        match (self, &environment.place) {
            (Self::Inertial(fixed), _) => Moving::still(*fixed),
            (Self::Landmark(Landmark::Sun), _) | (_, None) => Moving::still(environment.sun),
            (Self::Landmark(Landmark::OrbitNormal), Some(place)) => Moving::still(place.orbit.normal()),
            (Self::Landmark(Landmark::Nadir), Some(place)) => -place.position().unit(),
            (Self::Landmark(Landmark::Velocity), Some(place)) => place.velocity().unit(),
            (Self::Landmark(Landmark::Field), Some(place)) => place.field_line().unit(),
            (Self::Target(target), Some(place)) => (target.site.position(place) - place.position()).unit(),
        }
    }

    /// Whether the planet blocks the line of sight. A star is never hidden, since a sensor would track another.
    pub fn is_hidden(&self, environment: &Environment) -> bool {
        match (self, &environment.place) {
            (Self::Landmark(Landmark::Sun), _) => !environment.is_sunlit(),
            (Self::Target(target), Some(place)) => !target.site.is_visible(place),
            _ => false,
        }
    }
}

impl Site {
    /// The site's position from the planet's centre at the time of the spacecraft's state, in inertial axes, m.
    pub fn position(&self, craft: &Place) -> Moving {
        match *self {
            Self::Orbit(orbit) => orbit.at(craft.time).position(),
            Self::Ground { latitude, longitude, .. } => {
                let zenith =
                    Vector::new(latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin());
                craft.to_inertial(zenith) * craft.orbit.planet.globe().radius
            }
        }
    }

    /// Whether there is a line of sight between the site and the spacecraft.
    pub fn is_visible(&self, craft: &Place) -> bool {
        let site = self.position(craft).value;
        let line = craft.position().value - site;
        match self {
            Self::Ground { elevation, .. } => line.dot(&site) >= line.norm() * site.norm() * elevation.sin(),
            Self::Orbit(_) => {
                let nearest = site + line * (-site.dot(&line) / line.norm_squared().max(1e-9)).clamp(0.0, 1.0);
                nearest.norm() >= craft.orbit.planet.globe().radius
            }
        }
    }
}
