//! On-off thrusters about each body axis, with the width of each pulse set by the torque that is asked for.

use super::propellant::{Propellant, READOUTS};
use crate::attitude::Vector;
use crate::plant::device::{
    About, Declared, Delivery, Device, DeviceKeys, Fitting, Look, Now, Objection, Order, Seen, Span, Torques,
};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

const MAX_TORQUE: Param = Param::new(
    "max_torque",
    "thruster torque",
    "About each axis, while it fires. Raise it for quicker slews and a coarser hold.",
)
.non_negative(Unit::TORQUE);
const MIN_PULSE: Param = Param::new(
    "min_pulse",
    "shortest pulse",
    "One that would be shorter is not fired. Raise it for a wider dead band and a faster limit cycle.",
)
.non_negative(Unit::SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct Thrusters {
    max_torque: f64,
    min_pulse: f64,
    propellant: Propellant,
    held: Held,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Held {
    /// Each axis's torque in this period's pulse, and the time at which that ends.
    pulses: Vector,
    ends: Vector,
    is_saturated: bool,
    /// The torque at this instant, and its mean over this step.
    firing: Vector,
    mean: Vector,
}

impl Declared for Thrusters {
    const ABOUT: About = About {
        is_pulsed: true,
        ..About::new("the thrusters", READOUTS, Some("the proof is for a smooth torque, and thrusters fire in pulses"))
    };

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        Self {
            max_torque: keys.number(&MAX_TORQUE, round_significant(2.0 * craft.torque(), 1)),
            min_pulse: keys.number(&MIN_PULSE, round_significant(0.0002 / craft.bandwidth, 1)),
            propellant: Propellant::read(keys, craft),
            held: Held::default(),
        }
    }

    fn resume(&mut self, old: &Self) {
        self.held = old.held;
    }
}

impl Device for Thrusters {
    fn start(&self) -> Vec<f64> {
        vec![0.0]
    }

    /// Each axis fires from the period's start, for |u|/max_torque of it.
    fn command(&mut self, order: &Order, used: &[f64]) -> Vector {
        let asked = order.noisy_torque();
        let long_enough = |width: f64| if width >= self.min_pulse { width } else { 0.0 };
        // With no thrust the share is NaN, which `min` drops.
        let widths = asked.map(|axis| long_enough((axis.abs() / self.max_torque).min(1.0) * order.period));
        let affordable = self.propellant.affordable(&(widths * self.max_torque), used[0]);
        self.held.pulses = asked.map(|axis| self.max_torque.copysign(axis));
        self.held.ends = widths.map(|width| order.time + long_enough(width * affordable));
        self.held.is_saturated = asked.amax() > self.max_torque || affordable < 1.0;
        Vector::zeros()
    }

    fn deliver(&mut self, _: &Now, _: &[f64], span: &Span) -> Delivery {
        let share = |end: f64| ((end - span.start) / span.length).clamp(0.0, 1.0);
        self.held.mean = self.held.pulses.zip_map(&self.held.ends, |torque, end| torque * share(end));
        Delivery::measured(self.held.mean, self.held.is_saturated)
    }

    fn switch(&mut self, time: f64) -> Option<f64> {
        self.held.firing =
            self.held.pulses.zip_map(&self.held.ends, |torque, end| if time < end { torque } else { 0.0 });
        self.held.ends.iter().copied().filter(|end| time < *end).reduce(f64::min)
    }

    fn act(&self, _: &Now, _: &[f64], torques: &mut Torques) {
        torques.outside += self.held.firing;
    }

    fn rates(&self, _: &Now, _: &[f64], _: &Vector, rates: &mut [f64]) {
        rates[0] = self.propellant.flow(&self.held.firing);
    }

    fn report(&self, used: &[f64], out: &mut Report) {
        self.propellant.report(used[0], &self.held.mean, out);
    }

    fn max_torque(&self) -> Option<f64> {
        Some(self.max_torque)
    }

    fn limit(&self, readout: &Readout) -> Option<f64> {
        self.propellant.limit(readout)
    }

    fn show(&self, seen: &Seen, look: &mut Look) {
        self.propellant.show(seen, self.max_torque, look);
    }

    fn warning(&self, craft: &Fitting) -> Option<Objection> {
        let message =
            format!("is longer than the control period, {}, so nothing ever fires", Unit::SECOND.show(craft.period));
        (self.min_pulse > craft.period)
            .then(|| Objection::new(&MIN_PULSE, message, "shorten it, or raise the controller's `period`"))
    }
}
