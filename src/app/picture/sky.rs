//! Where the planet and the Sun are.

use egui::Color32;

use super::orbit::Map;
use super::{Eye, Moment};
use crate::attitude::{Rotation, Vector};
use crate::guidance::Reference;
use crate::host;
use crate::plant::Planet;

/// From a low orbit the planet would fill the view, so it is drawn from at least this many radii.
const LEAST_DISTANCE: f64 = 1.2;

#[derive(Clone, Default, PartialEq)]
pub struct Sky {
    /// From the planet's centre to the eye, in its radii.
    pub position: Vector,
    pub inertial_from_planet: Rotation,
    /// Towards the Sun.
    pub sun: Vector,
    /// That, as it lights the craft: zero in eclipse.
    pub sunlight: Vector,
    /// Of a planet that has no map, in linear light. It is zero for the Earth.
    pub soil: Vector,
    /// The colour of the planet's rim, in linear light.
    pub air: Vector,
    pub colour: Color32,
    pub has_stars: bool,
    /// When this changes, a renderer takes the map again.
    pub has_fine_map: bool,
    /// The angle that one point of the screen covers.
    pub point_angle: f64,
}

impl Sky {
    pub(super) fn of(moment: &Moment, eye: &Eye, map: Option<&Map>) -> Self {
        let (setup, around) = (moment.setup, &moment.around);
        let (position, inertial_from_planet) = match (&around.place, map) {
            (Some(place), Some(map)) => (eye.position / map.radius, place.inertial_from_planet()),
            (Some(place), None) => {
                // A target must be seen where it is.
                let has_target = matches!(setup.reference, Reference::GroundTarget(_)) || !setup.targets.is_empty();
                let distance = place.radius() / place.orbit.planet.globe().radius;
                (
                    -place.nadir() * distance.clamp(if has_target { 1.0 } else { LEAST_DISTANCE }, 1e3),
                    place.inertial_from_planet(),
                )
            }
            // A backdrop, below −z, with the Mediterranean where the usual camera looks.
            (None, _) => {
                let over_libya =
                    Rotation::from_scaled_axis(Vector::y() * -1.27) * Rotation::from_scaled_axis(Vector::z() * -0.28);
                (Vector::z() * LEAST_DISTANCE, Rotation::from_scaled_axis(Vector::z() * 0.6) * over_libya)
            }
        };
        let (soil, air) = match setup.world.orbit.map_or(Planet::Earth, |orbit| orbit.planet) {
            Planet::Earth => (Vector::zeros(), Vector::new(0.16, 0.36, 0.80)),
            Planet::Mars => (Vector::new(0.52, 0.19, 0.08), Vector::new(0.42, 0.24, 0.15)),
            Planet::Moon => (Vector::new(0.34, 0.33, 0.31), Vector::repeat(0.01)),
        };
        Self {
            position,
            inertial_from_planet,
            sun: around.sun,
            sunlight: around.sun * f64::from(around.is_sunlit()),
            soil,
            air,
            colour: moment.palette.space,
            has_stars: moment.palette.dark,
            has_fine_map: host::maps::have_arrived(),
            point_angle: eye.field_of_view / f64::from(moment.lab.view.size.y.max(1.0)),
        }
    }
}
