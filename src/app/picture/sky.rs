//! Where the Earth and the Sun are.

use egui::Color32;

use super::{Eye, Moment};
use crate::attitude::{Rotation, Vector};
use crate::guidance::Reference;
use crate::host;
use crate::plant::EARTH_RADIUS;

/// From a low orbit the Earth would fill the view, so it is drawn from at least this many radii.
const LEAST_DISTANCE: f64 = 1.2;

#[derive(Clone, Default, PartialEq)]
pub struct Sky {
    /// From the Earth's centre to the craft, in Earth radii.
    pub position: Vector,
    pub inertial_from_earth: Rotation,
    /// Towards the Sun.
    pub sun: Vector,
    pub colour: Color32,
    pub has_stars: bool,
    /// When this changes, a renderer takes the map again.
    pub has_fine_map: bool,
    /// The angle that one point of the screen covers.
    pub point_angle: f64,
}

impl Sky {
    pub(super) fn of(moment: &Moment, eye: &Eye) -> Self {
        let setup = moment.setup;
        let (position, inertial_from_earth, sun) = match &setup.orbit {
            Some(orbit) => {
                // A ground target must be seen where it is.
                let least = if matches!(setup.reference, Reference::GroundTarget(_)) { 1.0 } else { LEAST_DISTANCE };
                let position =
                    -orbit.nadir(moment.time) * (orbit.position(moment.time).norm() / EARTH_RADIUS).clamp(least, 1e3);
                (position, orbit.inertial_from_earth(moment.time), setup.sun)
            }
            // A backdrop, below −z, with the Mediterranean where the usual camera looks.
            None => {
                let over_libya =
                    Rotation::from_scaled_axis(Vector::y() * -1.27) * Rotation::from_scaled_axis(Vector::z() * -0.28);
                (
                    Vector::z() * LEAST_DISTANCE,
                    Rotation::from_scaled_axis(Vector::z() * 0.6) * over_libya,
                    Vector::new(0.55, -0.1, 0.8),
                )
            }
        };
        let named_sun = setup.keep_outs.iter().find(|cone| cone.name.eq_ignore_ascii_case("sun"));
        Self {
            position,
            inertial_from_earth,
            sun: named_sun.map_or(sun.normalize(), |cone| cone.direction),
            colour: moment.palette.space,
            has_stars: moment.palette.dark,
            has_fine_map: host::maps::have_arrived(),
            point_angle: eye.field_of_view / f64::from(moment.lab.view.size.y.max(1.0)),
        }
    }
}
