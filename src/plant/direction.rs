//! The directions that a spacecraft can point at or sense: inertial vectors, named directions and targets.

use std::sync::Arc;

use super::{Environment, EnvironmentRequirement, Orbit, OrbitState};
use crate::attitude::{Vector, WithDerivatives};
use crate::quantity::{Choice, choices};

choices! {
    /// A direction that the environment defines, and that a scene gives by name.
    pub enum NamedDirection {
        Sun = "sun",
        Nadir = "nadir",
        Velocity = "velocity",
        OrbitNormal = "orbit-normal",
        Field = "field",
        Moon = "moon",
    }
}

/// A direction from the spacecraft, which may change with time.
#[derive(Clone, Debug, PartialEq)]
pub enum Direction {
    /// A fixed unit vector in inertial axes, such as the direction of a star.
    Inertial(Vector),
    Named(NamedDirection),
    Target(Arc<Target>),
}

/// A named object that can be pointed at: a ground site or another spacecraft.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    pub name: String,
    pub location: TargetLocation,
}

/// The location of a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TargetLocation {
    /// Another spacecraft, in this orbit.
    Orbit(Orbit),
    /// A site on the planet's surface. Latitude is north and longitude is east, rad.
    Ground {
        latitude: f64,
        longitude: f64,
        /// The least elevation above the site's horizon at which the spacecraft is visible, rad.
        min_elevation: f64,
    },
}

impl NamedDirection {
    /// What the scene must have for this direction to be defined.
    pub fn requirement(self) -> EnvironmentRequirement {
        match self {
            Self::Sun => EnvironmentRequirement::Nothing,
            Self::Moon => EnvironmentRequirement::Date,
            Self::Field => EnvironmentRequirement::Field,
            Self::Nadir | Self::Velocity | Self::OrbitNormal => EnvironmentRequirement::Orbit,
        }
    }
}

impl Direction {
    pub const SUN: Self = Self::Named(NamedDirection::Sun);
    pub const FIELD: Self = Self::Named(NamedDirection::Field);

    pub fn name(&self) -> &str {
        match self {
            Self::Inertial(_) => "a star",
            Self::Named(named) => named.name(),
            Self::Target(target) => &target.name,
        }
    }

    /// The direction as a unit vector in inertial axes.
    #[inline]
    pub fn unit_inertial(&self, environment: &Environment) -> Vector {
        match (self, &environment.orbit_state) {
            (Self::Inertial(fixed), _) => *fixed,
            (Self::Named(NamedDirection::Sun), _) => environment.sun,
            (Self::Named(NamedDirection::Nadir), Some(orbit_state)) => orbit_state.nadir(),
            (Self::Named(NamedDirection::Field), Some(orbit_state))
                if orbit_state.orbit.planet.has_magnetic_field() =>
            {
                orbit_state.field_inertial().normalize()
            }
            _ => self.with_derivatives(environment).value,
        }
    }

    /// The direction as a unit vector in inertial axes, with its time derivatives.
    pub fn with_derivatives(&self, environment: &Environment) -> WithDerivatives {
        match (self, &environment.orbit_state) {
            (Self::Inertial(fixed), _) => WithDerivatives::constant(*fixed),
            (Self::Named(NamedDirection::Moon), _) => {
                environment.moon().unwrap_or(WithDerivatives::constant(Vector::x()))
            }
            (Self::Named(NamedDirection::Sun), _) | (_, None) => environment.sun_with_derivatives(),
            (Self::Named(NamedDirection::OrbitNormal), Some(orbit_state)) => orbit_state.normal(),
            (Self::Named(NamedDirection::Nadir), Some(orbit_state)) => -orbit_state.position().unit(),
            (Self::Named(NamedDirection::Velocity), Some(orbit_state)) => orbit_state.velocity().unit(),
            (Self::Named(NamedDirection::Field), Some(orbit_state)) => orbit_state.along_field().unit(),
            (Self::Target(target), Some(orbit_state)) => {
                (target.location.position(orbit_state) - orbit_state.position()).unit()
            }
        }
    }

    /// Whether the planet blocks the line of sight. A star is never occulted, since a sensor would track another.
    pub fn is_occulted(&self, environment: &Environment) -> bool {
        match (self, &environment.orbit_state) {
            (Self::Named(NamedDirection::Sun), _) => !environment.is_sunlit(),
            (Self::Named(NamedDirection::Moon), _) => environment.is_behind_planet(&self.unit_inertial(environment)),
            (Self::Target(target), Some(orbit_state)) => !target.location.is_visible(orbit_state),
            _ => false,
        }
    }
}

impl TargetLocation {
    /// The target's position relative to the planet's centre at the time of `spacecraft`, in inertial axes, m.
    pub fn position(&self, spacecraft: &OrbitState) -> WithDerivatives {
        match *self {
            Self::Orbit(orbit) => orbit.perturbed_position(spacecraft.time),
            Self::Ground { latitude, longitude, .. } => {
                let (fixed, size) = on_ellipsoid(&zenith(latitude, longitude), spacecraft);
                spacecraft.planet_fixed_to_inertial(fixed) * size
            }
        }
    }

    /// The spacecraft's elevation above a ground site's horizon, rad. It is `None` for a target in orbit.
    pub fn elevation(&self, spacecraft: &OrbitState) -> Option<f64> {
        self.sine_of_elevation(spacecraft).map(|sine| sine.clamp(-1.0, 1.0).asin())
    }

    fn sine_of_elevation(&self, spacecraft: &OrbitState) -> Option<f64> {
        let Self::Ground { latitude, longitude, .. } = *self else { return None };
        let (zenith, inertial_from_planet) = (zenith(latitude, longitude), spacecraft.inertial_from_planet());
        let (fixed, size) = on_ellipsoid(&zenith, spacecraft);
        let line = spacecraft.position().value - inertial_from_planet * fixed * size;
        Some(line.dot(&(inertial_from_planet * zenith)) / line.norm())
    }

    /// Whether there is a line of sight between the target and the spacecraft.
    pub fn is_visible(&self, spacecraft: &OrbitState) -> bool {
        match self {
            Self::Ground { min_elevation, .. } => self.sine_of_elevation(spacecraft) >= Some(min_elevation.sin()),
            Self::Orbit(_) => {
                let target = self.position(spacecraft).value;
                let line = spacecraft.position().value - target;
                let nearest = target + line * (-target.dot(&line) / line.norm_squared().max(1e-9)).clamp(0.0, 1.0);
                nearest.norm() >= spacecraft.orbit.planet.constants().radius
            }
        }
    }
}

/// The upward normal at a geodetic latitude and a longitude, in planet-fixed axes.
fn zenith(latitude: f64, longitude: f64) -> Vector {
    Vector::new(latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin())
}

/// The position of the site whose upward normal is n, as the factors (n_x, n_y, (1 − e²) n_z) and N = R/√(1 − e² n_z²).
fn on_ellipsoid(zenith: &Vector, spacecraft: &OrbitState) -> (Vector, f64) {
    let flattening = spacecraft.flattening();
    let e_squared = flattening * (2.0 - flattening);
    let size = spacecraft.orbit.planet.constants().radius / (1.0 - e_squared * zenith.z.powi(2)).sqrt();
    (Vector::new(zenith.x, zenith.y, (1.0 - e_squared) * zenith.z), size)
}
