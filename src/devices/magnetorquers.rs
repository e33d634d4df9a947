//! A magnetic rod on each body axis. Their torque m×B has no part along the field.

use super::shared::{DIPOLE, MAX_DIPOLE, show_rods};
use crate::attitude::Vector;
use crate::plant::device::{
    About, Declared, Delivery, Device, DeviceKeys, Look, Now, Order, Seen, Span, Torques, scale_to,
};
use crate::plant::{Need, TYPICAL_FIELD};
use crate::quantity::{Readout, Report, Sizing, round_significant};

#[derive(Clone, Debug, PartialEq)]
pub struct Magnetorquers {
    max_dipole: f64,
    /// m, for this period.
    dipole: Vector,
    is_scaled: bool,
}

impl Declared for Magnetorquers {
    const ABOUT: About = About {
        needs: Need::Field,
        ..About::new(
            "the magnetorquers",
            &[&DIPOLE],
            Some("the proof needs a torque about every axis, and magnetorquers give none about the field"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        // Enough to swing the craft round a few times in an orbit.
        let typical = round_significant(craft.inertia * 5e-5 / TYPICAL_FIELD, 1);
        Self { max_dipole: keys.number(&MAX_DIPOLE, typical), dipole: Vector::zeros(), is_scaled: false }
    }

    fn resume(&mut self, old: &Self) {
        self.dipole = old.dipole;
        self.is_scaled = old.is_scaled | scale_to(Some(self.max_dipole), self.dipole.as_mut_slice());
    }
}

impl Device for Magnetorquers {
    /// m = B×u/‖B‖², unless the law commands the dipole itself.
    fn command(&mut self, order: &Order, _: &[f64]) -> Vector {
        let giving = |torque: Vector| {
            order.senses.field().map(|field| field.cross(&torque) / field.norm_squared()).unwrap_or_default()
        };
        self.dipole = order.dipole.map_or_else(|| giving(order.noisy_torque()), |dipole| dipole + giving(order.noise));
        self.is_scaled = scale_to(Some(self.max_dipole), self.dipole.as_mut_slice());
        Vector::zeros()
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
