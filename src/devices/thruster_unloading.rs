//! Thrusters that push against the stored momentum, from when it is high until it is low.

use super::propellant::{Propellant, READOUTS};
use crate::attitude::Vector;
use crate::plant::device::{About, Declared, Device, DeviceKeys, Look, Now, Objection, Order, Seen, Torques};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

const START: Param = Param::new("start", "unloading starts", "When ‖h‖ passes this. Raise it for fewer, longer burns.")
    .positive(Unit::MOMENTUM);
const STOP: Param = Param::new("stop", "unloading stops", "When ‖h‖ has fallen to this.").non_negative(Unit::MOMENTUM);
const TORQUE: Param = Param::new(
    "torque",
    "unloading torque",
    "Along −h. The actuator must take it all up, so keep it under that limit. Raise it for shorter burns.",
)
.non_negative(Unit::TORQUE);

#[derive(Clone, Debug, PartialEq)]
pub struct ThrusterUnloading {
    start: f64,
    stop: f64,
    torque: f64,
    propellant: Propellant,
    is_burning: bool,
    /// For this period.
    thrust: Vector,
}

impl Declared for ThrusterUnloading {
    const ABOUT: About = About::new("the thrusters", READOUTS, Some("the proof leaves out unloading"));

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        let start = keys.number(&START, round_significant(0.3 * craft.damping(), 1));
        let stop = keys.number(&STOP, round_significant(0.1 * start, 1));
        if stop >= start {
            let message = format!("must be less than `start`, {}", Unit::MOMENTUM.show(start));
            keys.object(Objection::new(&STOP, message, "a burn runs from `start` down to `stop`"));
        }
        Self {
            start,
            stop,
            torque: keys.number(&TORQUE, round_significant(0.1 * craft.torque(), 1)),
            propellant: Propellant::read(keys, craft),
            is_burning: false,
            thrust: Vector::zeros(),
        }
    }

    fn resume(&mut self, old: &Self) {
        self.is_burning = old.is_burning;
        self.thrust = old.thrust;
    }
}

impl Device for ThrusterUnloading {
    fn start(&self) -> Vec<f64> {
        vec![0.0]
    }

    fn command(&mut self, order: &Order, used: &[f64]) -> Vector {
        let stored = order.stored_momentum;
        let size = order.stored_momentum.norm();
        self.is_burning = size > if self.is_burning { self.stop } else { self.start };
        // No period takes out more than there is, so a burn always ends.
        let is_last = size <= self.torque * order.period;
        let thrust =
            if self.is_burning { -stored / size * self.torque.min(size / order.period) } else { Vector::zeros() };
        self.is_burning &= !is_last;
        self.thrust = thrust * self.propellant.affordable(&(thrust * order.period), used[0]);
        self.thrust
    }

    fn act(&self, _: &Now, _: &[f64], torques: &mut Torques) {
        torques.outside += self.thrust;
    }

    fn rates(&self, _: &Now, _: &[f64], _: &Vector, rates: &mut [f64]) {
        rates[0] = self.propellant.flow(&self.thrust);
    }

    fn report(&self, used: &[f64], out: &mut Report) {
        self.propellant.report(used[0], &self.thrust, out);
    }

    fn limit(&self, readout: &Readout) -> Option<f64> {
        self.propellant.limit(readout)
    }

    fn show(&self, seen: &Seen, look: &mut Look) {
        self.propellant.show(seen, self.torque, look);
    }
}
