//! What lights the craft.

use super::{Moment, Sky};
use crate::attitude::Vector;
use crate::plant::Planet;

#[derive(Clone, Default, PartialEq)]
pub struct Light {
    pub is_sunlit: bool,
    pub to_planet: Vector,
    /// The cosine of the angle from there to the planet's edge.
    pub horizon: f64,
    /// How bright the planet looks, in linear light.
    pub shine: Vector,
    /// The light theme's white is all round it.
    pub is_in_bright_room: bool,
    /// Craft stand in a row, and must not shade each other.
    pub has_neighbours: bool,
}

impl Light {
    pub(super) fn of(moment: &Moment, sky: &Sky, has_neighbours: bool) -> Self {
        let in_radii = |place: &crate::plant::Place| place.position().value / place.orbit.planet.globe().radius;
        let from_planet = moment.around.place.as_ref().map_or(sky.position, in_radii);
        let up = from_planet.normalize();
        // The part of the day side that is in sight shrinks to nothing a little past the terminator.
        let daylight = ((up.dot(&sky.sun) + 0.25) / 1.25).max(0.0).sqrt();
        let colour = match sky.planet {
            Planet::Earth => Vector::new(0.15, 0.25, 0.44),
            Planet::Mars => Vector::new(0.38, 0.20, 0.11),
            Planet::Moon => Vector::repeat(0.2),
        };
        Self {
            is_sunlit: moment.around.is_sunlit(),
            to_planet: -up,
            horizon: (1.0 - from_planet.norm_squared().recip()).max(0.0).sqrt(),
            shine: colour * daylight / from_planet.norm().max(1.0),
            is_in_bright_room: !moment.palette.dark,
            has_neighbours,
        }
    }
}
