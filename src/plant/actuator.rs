//! From a law's command to the torque on the body.

use crate::attitude::Vector;
use crate::quantity::choices;

choices! {
    pub enum ActuatorKind {
        /// An external torque, as from thrusters.
        Torque = "torque",
        /// Wheels or CMGs, lumped: ḣ = −ω×h − u.
        Momentum = "momentum",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Actuator {
    pub kind: ActuatorKind,
    /// On each axis.
    pub max_torque: Option<f64>,
    /// On ‖h‖.
    pub max_momentum: Option<f64>,
    /// Uniform within ± this on each axis.
    pub noise: f64,
}

impl Actuator {
    /// The part of `torque` that can be held for `step` seconds, with `stored` momentum in hand.
    #[inline]
    pub fn limit(&self, torque: &Vector, stored: &Vector, step: f64) -> Vector {
        if self.max_torque.is_none() && self.max_momentum.is_none() {
            return *torque;
        }
        self.within_limits(torque, stored, step)
    }

    fn within_limits(&self, torque: &Vector, stored: &Vector, step: f64) -> Vector {
        let most = self.max_torque.unwrap_or(f64::INFINITY);
        let torque = torque.map(|axis| axis.clamp(-most, most));
        let Some(capacity) = self.max_momentum else { return torque };
        // A limit that an event has lowered stops ‖h‖ growing; it does not throw momentum away.
        let capacity = if stored.norm() > 1.01 * capacity { stored.norm() } else { capacity };
        let next = stored - torque * step;
        if next.norm() <= capacity {
            return torque;
        }
        let possible = (stored - next.cap_magnitude(capacity)) / step;
        possible * (most / possible.amax()).min(1.0)
    }
}
