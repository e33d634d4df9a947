//! An ideal torque from outside.

use super::shared::MAX_TORQUE;
use crate::attitude::{Vector, is_zero};
use crate::plant::device::{About, Declared, Delivery, Device, DeviceKeys, Now, Order, Span, Torques};
use crate::quantity::Sizing;

#[derive(Clone, Debug, PartialEq)]
pub struct IdealTorque {
    max_torque: Option<f64>,
    held: Held,
}

/// An ideal actuator's command. Its noise comes after its limits, and is limited in turn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Held {
    asked: Vector,
    noise: Vector,
    /// On the body, through this step.
    pub torque: Vector,
}

impl Held {
    #[inline]
    pub fn take(&mut self, order: &Order) {
        self.asked = order.torque;
        self.noise = order.noise;
    }

    #[inline(always)]
    pub fn deliver(&mut self, limit: impl Fn(Vector) -> Vector) -> Delivery {
        let known = limit(self.asked);
        let is_saturated = known != self.asked;
        self.torque = if is_zero(&self.noise) && !is_saturated { known } else { limit(known + self.noise) };
        Delivery { torque: self.torque, known, is_saturated }
    }
}

#[inline]
pub(super) fn within(most: Option<f64>, torque: Vector) -> Vector {
    most.map_or(torque, |most| torque.map(|axis| axis.clamp(-most, most)))
}

impl Declared for IdealTorque {
    const ABOUT: About = About::new("the ideal torque", &[], None);

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        Self { max_torque: keys.optional(&MAX_TORQUE, craft.torque()), held: Held::default() }
    }

    fn resume(&mut self, old: &Self) {
        self.held = old.held;
    }
}

impl Device for IdealTorque {
    #[inline(always)]
    fn command(&mut self, order: &Order, _: &[f64]) -> Vector {
        self.held.take(order);
        Vector::zeros()
    }

    #[inline(always)]
    fn deliver(&mut self, _: &Now, _: &[f64], _: &Span) -> Delivery {
        self.held.deliver(|torque| within(self.max_torque, torque))
    }

    #[inline(always)]
    fn act(&self, _: &Now, _: &[f64], torques: &mut Torques) {
        torques.outside += self.held.torque;
    }

    fn max_torque(&self) -> Option<f64> {
        self.max_torque
    }
}
