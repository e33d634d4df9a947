//! Magnetorquers that drain the part of the stored momentum that lies across the field.

use super::shared::{DIPOLE, MAX_DIPOLE, show_rods};
use crate::attitude::Vector;
use crate::control::BDot;
use crate::plant::device::{
    About, Declared, Delivery, Device, DeviceKeys, Look, Now, Order, Seen, Span, Torques, scale_to,
};
use crate::plant::{Need, TYPICAL_FIELD};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

const GAIN: Param = Param::new(
    "gain",
    "unloading gain",
    "The momentum across the field drains at this rate. Raise it to keep less stored.",
)
.symbol("k")
.non_negative(Unit::PER_SECOND);
const DETUMBLE_GAIN: Param = Param::new(
    "detumble_gain",
    "B-dot gain",
    "While it is above zero, the rods stop a tumble by the B-dot law, and the actuator rests. Let an event set it to zero.",
)
.non_negative(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct MagneticUnloading {
    gain: f64,
    max_dipole: f64,
    /// m, for this period.
    dipole: Vector,
    /// Whether the dipole limit has cut this period's command.
    is_scaled: bool,
    detumbling: BDot,
    last_field: Option<Vector>,
}

impl Declared for MagneticUnloading {
    const ABOUT: About = About {
        needs: Need::Field,
        ..About::new(
            "the magnetorquers",
            &[&DIPOLE],
            Some("the proof leaves out unloading, whose torque moves within each period"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        Self {
            gain: keys.number(&GAIN, 0.002),
            max_dipole: keys.number(&MAX_DIPOLE, round_significant(craft.inertia * 5e-5 / TYPICAL_FIELD, 1)),
            dipole: Vector::zeros(),
            is_scaled: false,
            detumbling: BDot { gain: keys.amount(&DETUMBLE_GAIN, BDot::usual_gain(craft)) },
            last_field: None,
        }
    }

    fn resume(&mut self, old: &Self) {
        self.dipole = old.dipole;
        self.last_field = old.last_field;
        self.is_scaled = old.is_scaled | scale_to(Some(self.max_dipole), self.dipole.as_mut_slice());
    }
}

impl Device for MagneticUnloading {
    fn takes_over(&self) -> bool {
        self.detumbling.gain > 0.0
    }

    /// m = k h×B/‖B‖²
    fn command(&mut self, order: &Order, _: &[f64]) -> Vector {
        let field = order.senses.field();
        let damping = self.detumbling.dipole(&mut self.last_field, field, order.period);
        let draining = |field: Vector| self.gain * order.stored_momentum.cross(&field) / field.norm_squared();
        self.dipole = field.filter(|_| !self.takes_over()).map_or(damping, draining);
        self.is_scaled = scale_to(Some(self.max_dipole), self.dipole.as_mut_slice());
        self.dipole.cross(&field.unwrap_or_default())
    }

    fn deliver(&mut self, now: &Now, _: &[f64], _: &Span) -> Delivery {
        Delivery::measured(self.dipole.cross(&now.field()), self.is_scaled)
    }

    fn act(&self, now: &Now, _: &[f64], torques: &mut Torques) {
        torques.outside += self.dipole.cross(&now.field());
    }

    fn report(&self, _: &[f64], out: &mut Report) {
        out.values(&self.dipole);
    }

    fn limit(&self, _: &Readout) -> Option<f64> {
        Some(self.max_dipole)
    }

    fn show(&self, seen: &Seen, look: &mut Look) {
        show_rods(seen.now, self.max_dipole, look);
    }
}
