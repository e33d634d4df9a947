//! Holds the boresight on a place on the turning Earth, by the least tilt from LVLH.

use nalgebra::Quaternion;

use crate::attitude::{Frame, Vector, turn_between};
use crate::plant::{EARTH_RADIUS, EARTH_RATE, Orbit};

#[derive(Clone, Debug, PartialEq)]
pub struct GroundTarget {
    pub orbit: Orbit,
    pub latitude: f64,
    pub longitude: f64,
    pub boresight: Vector,
}

impl GroundTarget {
    /// From the Earth's centre, in inertial axes, m.
    pub fn position(&self, time: f64) -> Vector {
        let (latitude, longitude) = (self.latitude, self.longitude);
        let up = Vector::new(latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin());
        self.orbit.inertial_from_earth(time) * up * EARTH_RADIUS
    }

    pub fn at(&self, time: f64) -> Frame {
        let lvlh = self.orbit.lvlh(time);
        // The target p and the Earth's rate Ω in LVLH axes, where p turns at Ω − ω and Ω at −ω.
        let place = lvlh.attitude.inverse_transform_vector(&self.position(time));
        let earth_rate = lvlh.attitude.inverse_transform_vector(&(Vector::z() * EARTH_RATE));
        let relative_rate = earth_rate - lvlh.rate;
        let velocity = relative_rate.cross(&place);
        let acceleration =
            (earth_rate.cross(&lvlh.rate) - lvlh.acceleration).cross(&place) + relative_rate.cross(&velocity);
        let [depth, sinking, falling] = self.orbit.radius(time).map(|radial| Vector::z() * radial);
        let tilt = tilt_towards(&(place + depth), &(velocity + sinking), &(acceleration + falling));
        let mounting = Frame::fixed(turn_between(&self.boresight, &Vector::z()));
        lvlh.then(&tilt).then(&mounting)
    }
}

/// The least turn from z to a moving vector d. The Earth lies below, so d is never along −z.
fn tilt_towards(d: &Vector, d_rate: &Vector, d_acceleration: &Vector) -> Frame {
    let range = d.norm();
    let range_rate = d.dot(d_rate) / range;
    let range_acceleration = (d_rate.norm_squared() + d.dot(d_acceleration) - range_rate.powi(2)) / range;
    // q is along p = (z×d, ‖d‖ + d_z).
    let lift = |length: f64, v: &Vector| Quaternion::from_parts(length + v.z, Vector::z().cross(v));
    Frame::along([lift(range, d), lift(range_rate, d_rate), lift(range_acceleration, d_acceleration)])
}
