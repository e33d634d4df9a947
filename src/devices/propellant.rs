//! The propellant tank of a set of thrusters. Its state is the mass that has been used.

use crate::attitude::Vector;
use crate::plant::device::{DeviceKeys, DeviceTelemetry, DeviceVisual, Gauge, Health, Primitive};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

/// Standard gravity g₀, m/s².
const STANDARD_GRAVITY: f64 = 9.806_65;

const ARM: Param = Param::new(
    "arm",
    "thruster arm",
    "The moment arm from the centre of mass to each thruster. Raise it, and a torque takes less propellant.",
)
.positive(Unit::METRE);
const SPECIFIC_IMPULSE: Param = Param::new(
    "specific_impulse",
    "specific impulse",
    "The impulse per unit weight of propellant: about 70 s for cold gas, and 220 s for hydrazine. Raise it to use \
     less propellant.",
)
.symbol("I_sp")
.positive(Unit::SECOND);
const TANK: Param = Param::new(
    "tank",
    "propellant aboard",
    "The mass of propellant in the tank. Once it has been used, no thruster fires.",
)
.non_negative(Unit::KILOGRAM)
.upper_limit();

const PROPELLANT_USED: Readout = Readout::new(
    "propellant",
    "Propellant used",
    Unit::KILOGRAM,
    &["propellant"],
    "The mass of propellant used since t = 0.",
);
const THRUST: Readout = Readout::new(
    "thrust",
    "Thrusters' torque",
    Unit::TORQUE,
    &["thrust_x", "thrust_y", "thrust_z"],
    "The thrusters' torque in body axes, averaged over each step.",
);
pub const READOUTS: &[&Readout] = &[&PROPELLANT_USED, &THRUST];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Propellant {
    /// The propellant used per unit of angular impulse, kg/(N m s).
    mass_per_impulse: f64,
    /// The mass of propellant at t = 0, kg, or `None` if it is unlimited.
    tank: Option<f64>,
}

impl Propellant {
    pub fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let arm = keys.number(&ARM, round_significant(2.0 * scales.radius_of_gyration(), 1));
        Self::read_with_arm(keys, scales, arm)
    }

    /// Reads the tank of thrusters whose moment arm is known, m.
    pub fn read_with_arm(keys: &mut impl DeviceKeys, scales: &TypicalScales, arm: f64) -> Self {
        let mass_per_impulse = 1.0 / (arm * STANDARD_GRAVITY * keys.number(&SPECIFIC_IMPULSE, 220.0));
        Self { mass_per_impulse, tank: keys.optional(&TANK, 3.0 * scales.damping() * mass_per_impulse) }
    }

    /// The mass flow ṁ = Σ|T|/(arm g₀ I_sp), kg/s, from the sum of the thrusters' torques' magnitudes.
    pub fn mass_flow(&self, total_torque: f64) -> f64 {
        self.mass_per_impulse * total_torque
    }

    /// The fraction of an angular impulse that the remaining propellant can supply.
    pub fn available_fraction(&self, impulse: f64, used_mass: f64) -> f64 {
        let needed = self.mass_flow(impulse);
        self.tank
            .filter(|tank| used_mass + needed > *tank && needed > 0.0)
            .map_or(1.0, |tank| (tank - used_mass).max(0.0) / needed)
    }

    /// Writes [`READOUTS`].
    pub fn report(&self, used_mass: f64, thrust: &Vector, out: &mut ReadoutWriter) {
        out.value(used_mass);
        out.values(thrust);
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn readout_limit(&self, readout: &Readout) -> Option<f64> {
        self.tank.filter(|_| readout == &PROPELLANT_USED)
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn visualize(&self, telemetry: &DeviceTelemetry, full_torque: f64, visual: &mut DeviceVisual) {
        let fractions = Self::recent_torque(telemetry) / full_torque.max(f64::MIN_POSITIVE);
        visual.primitives.push(Primitive::Thrusters { fractions });
        visual.gauges.push(self.gauge(telemetry));
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn gauge(&self, telemetry: &DeviceTelemetry) -> Gauge {
        let health = Health::from_limit(telemetry.values[0], self.tank);
        Gauge { readout: &PROPELLANT_USED, column: 0, health, is_signed: false }
    }

    /// The thrusters' largest recent torque about each axis, N m.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn recent_torque(telemetry: &DeviceTelemetry) -> Vector {
        Vector::from_column_slice(&telemetry.recent_peaks[1..])
    }
}
