//! The tank that thrusters draw on. Its state is the mass that has been used.

use crate::attitude::Vector;
use crate::plant::device::{DeviceKeys, Gauge, Health, Look, Piece, Seen};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

/// m/s²
const STANDARD_GRAVITY: f64 = 9.806_65;

const ARM: Param = Param::new(
    "arm",
    "thruster arm",
    "From the centre of mass to each thruster. Raise it, and a torque takes less propellant.",
)
.positive(Unit::METRE);
const SPECIFIC_IMPULSE: Param = Param::new(
    "specific_impulse",
    "specific impulse",
    "About 70 s for cold gas, and 220 s for hydrazine. Raise it to use less propellant.",
)
.symbol("I_sp")
.positive(Unit::SECOND);
const TANK: Param = Param::new("tank", "propellant aboard", "Once this much has been used, nothing fires.")
    .non_negative(Unit::KILOGRAM);

const USED: Readout =
    Readout::new("propellant", "Propellant used", Unit::KILOGRAM, &["propellant"], "Since the start.");
const THRUST: Readout = Readout::new(
    "thrust",
    "Thrusters' torque",
    Unit::TORQUE,
    &["thrust_x", "thrust_y", "thrust_z"],
    "In body axes, as a mean over each step.",
);
pub const READOUTS: &[&Readout] = &[&USED, &THRUST];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Propellant {
    /// kg for each N m s
    cost: f64,
    tank: Option<f64>,
}

impl Propellant {
    pub fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        let arm = keys.number(&ARM, round_significant(2.0 * craft.reach(), 1));
        let cost = 1.0 / (arm * STANDARD_GRAVITY * keys.number(&SPECIFIC_IMPULSE, 220.0));
        Self { cost, tank: keys.optional(&TANK, 3.0 * craft.damping() * cost) }
    }

    /// ṁ = Σ|T|/(arm g₀ I_sp), since each axis has its own thrusters.
    pub fn flow(&self, torque: &Vector) -> f64 {
        self.cost * torque.abs().sum()
    }

    /// The share of this impulse that is left in the tank.
    pub fn affordable(&self, impulse: &Vector, used: f64) -> f64 {
        let needed = self.flow(impulse);
        self.tank
            .filter(|tank| used + needed > *tank && needed > 0.0)
            .map_or(1.0, |tank| (tank - used).max(0.0) / needed)
    }

    /// Fills [`READOUTS`].
    pub fn report(&self, used: f64, thrust: &Vector, out: &mut Report) {
        out.value(used);
        out.values(thrust);
    }

    pub fn limit(&self, readout: &Readout) -> Option<f64> {
        self.tank.filter(|_| readout == &USED)
    }

    pub fn show(&self, seen: &Seen, full_torque: f64, look: &mut Look) {
        look.pieces.push(Piece::Jets {
            shares: Vector::from_column_slice(&seen.lately[1..]) / full_torque.max(f64::MIN_POSITIVE),
        });
        look.gauges.push(Gauge {
            readout: &USED,
            column: 0,
            health: Health::against(seen.now[0], self.tank),
            is_signed: false,
        });
    }
}
