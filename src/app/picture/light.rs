//! The lighting of the spacecraft: sunlight and the planet's albedo.

use super::{DrawContext, Sky};
use crate::attitude::Vector;
use crate::plant::Planet;

/// The light that falls on the spacecraft.
#[derive(Clone, Default, PartialEq)]
pub struct Light {
    pub is_sunlit: bool,
    /// The unit vector towards the planet's centre, in inertial axes.
    pub to_planet: Vector,
    /// The cosine of the planet's angular radius.
    pub cos_planet_radius: f64,
    /// The planet's reflected light, in linear RGB.
    pub albedo: Vector,
    /// Whether the light theme adds white ambient light.
    pub has_ambient: bool,
    /// Whether spacecraft are drawn side by side. They must not shadow each other.
    pub has_neighbours: bool,
}

impl Light {
    pub(super) fn of(context: &DrawContext, sky: &Sky, has_neighbours: bool) -> Self {
        let in_radii = |orbit_state: &crate::plant::OrbitState| {
            orbit_state.position().value / orbit_state.orbit.planet.constants().radius
        };
        let from_planet = context.environment.orbit_state.as_ref().map_or(sky.position, in_radii);
        let up = from_planet.normalize();
        // The visible part of the day side vanishes a little past the terminator.
        let daylight = ((up.dot(&sky.sun) + 0.25) / 1.25).max(0.0).sqrt();
        let colour = match sky.planet {
            Planet::Earth => Vector::new(0.15, 0.25, 0.44),
            Planet::Mars => Vector::new(0.38, 0.20, 0.11),
            Planet::Moon => Vector::repeat(0.2),
        };
        Self {
            is_sunlit: context.environment.is_sunlit(),
            to_planet: -up,
            cos_planet_radius: (1.0 - from_planet.norm_squared().recip()).max(0.0).sqrt(),
            albedo: colour * daylight / from_planet.norm().max(1.0),
            has_ambient: !context.palette.dark,
            has_neighbours,
        }
    }
}
