//! The positions of the planet and the Sun, for drawing the sky.

use egui::Color32;

use super::orbit::OrbitView;
use super::{DrawContext, Eye};
use crate::attitude::{Rotation, Vector};
use crate::guidance::Reference;
use crate::plant::Planet;

/// The least distance from which the planet is drawn, in planet radii. From a low orbit it would fill the view.
const MIN_DISTANCE: f64 = 1.2;

/// The background of the 3D view: the planet, the Sun and the stars.
#[derive(Clone, Default, PartialEq)]
pub struct Sky {
    pub planet: Planet,
    /// The eye's position from the planet's centre, in inertial axes and planet radii.
    pub position: Vector,
    pub inertial_from_planet: Rotation,
    /// The unit vector towards the Sun, in inertial axes.
    pub sun: Vector,
    /// The colour of empty space.
    pub colour: Color32,
    /// Whether the stars and the Sun are drawn.
    pub has_stars: bool,
    /// Whether the planet is a part of the subject, as in the view of the whole orbit, and not only a backdrop.
    pub is_planet_subject: bool,
    /// Whether nothing is drawn but `colour`.
    pub is_blank: bool,
    /// The angle that one point of the screen subtends, rad.
    pub point_angle: f64,
}

impl Sky {
    /// Makes the backdrop one plain colour, for a transparent frame.
    pub fn replace_with(&mut self, colour: Color32) {
        (self.colour, self.has_stars, self.is_blank) = (colour, false, !self.is_planet_subject);
    }

    /// The atmosphere's scattering strength in red, green and blue.
    pub fn atmosphere_scattering(&self) -> Vector {
        match self.planet {
            Planet::Earth => Vector::new(0.16, 0.36, 0.80),
            Planet::Mars => Vector::new(0.34, 0.19, 0.11),
            Planet::Moon => Vector::repeat(0.01),
        }
    }

    pub(super) fn of(context: &DrawContext, eye: &Eye, orbit_view: Option<&OrbitView>) -> Self {
        let setup = context.setup;
        let environment = &context.environment;
        let (position, inertial_from_planet) = match (&environment.orbit_state, orbit_view) {
            (Some(orbit_state), Some(orbit_view)) => {
                (eye.position / orbit_view.radius, orbit_state.inertial_from_planet())
            }
            (Some(orbit_state), None) => {
                // If there is a ground or orbiting target, use the true distance, so that it appears in the right
                // place.
                let has_target = matches!(setup.reference, Reference::GroundTarget(_)) || !setup.targets.is_empty();
                let distance = orbit_state.radius() / orbit_state.orbit.planet.constants().radius;
                (
                    -orbit_state.nadir() * distance.clamp(if has_target { 1.0 } else { MIN_DISTANCE }, 1e3),
                    orbit_state.inertial_from_planet(),
                )
            }
            // With no orbit the planet is a backdrop along −z, with the Mediterranean in the default camera's view.
            (None, _) => {
                let over_libya =
                    Rotation::from_scaled_axis(Vector::y() * -1.25) * Rotation::from_scaled_axis(Vector::z() * -0.28);
                (Vector::z() * MIN_DISTANCE, Rotation::from_scaled_axis(Vector::z() * 0.6) * over_libya)
            }
        };
        Self {
            planet: setup.environment_model.orbit.map_or(Planet::Earth, |orbit| orbit.planet),
            position,
            inertial_from_planet,
            sun: environment.sun,
            colour: context.palette.view_background,
            has_stars: context.palette.dark,
            is_planet_subject: orbit_view.is_some(),
            is_blank: false,
            point_angle: eye.field_of_view / f64::from(context.lab.view.size.y.max(1.0)),
        }
    }
}
