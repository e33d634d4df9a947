//! Wheels or CMGs, lumped into an ideal store: ḣ = −ω×h − u.

use super::shared::MAX_TORQUE;
use super::torque::{Held, within};
use crate::attitude::Vector;
use crate::plant::device::{About, Declared, Delivery, Device, DeviceKeys, Look, Now, Order, Seen, Span, Torques};
use crate::plant::storing;
use crate::quantity::{Param, Sizing, Unit};

const MAX_MOMENTUM: Param = Param::new(
    "max_momentum",
    "momentum limit",
    "On the norm of the stored momentum. At the limit, the actuator cannot give a torque that would store more.",
)
.positive(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct LumpedMomentum {
    max_torque: Option<f64>,
    max_momentum: Option<f64>,
    held: Held,
}

impl Declared for LumpedMomentum {
    const ABOUT: About = About { stores_momentum: true, ..About::new("the store of momentum", &[], None) };

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        Self {
            max_torque: keys.optional(&MAX_TORQUE, craft.torque()),
            max_momentum: keys.optional(&MAX_MOMENTUM, 0.5 * craft.damping()),
            held: Held::default(),
        }
    }

    fn resume(&mut self, old: &Self) {
        self.held = old.held;
    }
}

/// The part of `torque` that can be held for `step` seconds, with `stored` momentum in hand.
fn possible(torque: Vector, most: Option<f64>, capacity: Option<f64>, stored: &Vector, step: f64) -> Vector {
    let torque = within(most, torque);
    let Some(capacity) = capacity else { return torque };
    // A limit that an event has lowered stops ‖h‖ growing; it does not throw momentum away.
    let capacity = if stored.norm() > 1.01 * capacity { stored.norm() } else { capacity };
    let next = stored - torque * step;
    if next.norm() <= capacity {
        return torque;
    }
    let possible = (stored - next.cap_magnitude(capacity)) / step;
    possible * (most.unwrap_or(f64::INFINITY) / possible.amax()).min(1.0)
}

impl Device for LumpedMomentum {
    fn start(&self) -> Vec<f64> {
        vec![0.0; 3]
    }

    #[inline]
    fn stored(&self, h: &[f64]) -> Vector {
        Vector::new(h[0], h[1], h[2])
    }

    #[inline(always)]
    fn command(&mut self, order: &Order, _: &[f64]) -> Vector {
        self.held.take(order);
        Vector::zeros()
    }

    #[inline(always)]
    fn deliver(&mut self, _: &Now, h: &[f64], span: &Span) -> Delivery {
        let stored = self.stored(h);
        self.held.deliver(|torque| possible(torque, self.max_torque, self.max_momentum, &stored, span.length))
    }

    /// ω×h + ḣ is just −u, so the body feels u as if it came from outside.
    #[inline(always)]
    fn act(&self, _: &Now, _: &[f64], torques: &mut Torques) {
        torques.outside += self.held.torque;
    }

    #[inline(always)]
    fn rates(&self, now: &Now, h: &[f64], _: &Vector, rates: &mut [f64]) {
        rates.copy_from_slice(storing(now.rate, &self.stored(h), &self.held.torque).as_slice());
    }

    fn max_torque(&self) -> Option<f64> {
        self.max_torque
    }

    fn max_momentum(&self) -> Option<f64> {
        self.max_momentum
    }

    fn show(&self, _: &Seen, look: &mut Look) {
        if let Some(capacity) = self.max_momentum {
            look.envelope_by(|direction| capacity * direction);
        }
    }
}
