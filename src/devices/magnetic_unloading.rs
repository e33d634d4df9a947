//! Momentum desaturation by magnetorquers, which remove the stored momentum that is perpendicular to the field.

use super::shared::{DIPOLE, MAX_DIPOLE, visualize_magnetorquers};
use crate::attitude::Vector;
use crate::control::BDot;
use crate::plant::device::{
    ActuatorCommand, ConfigurableDevice, DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, Dynamics, Presentation,
    Torques, TruthState, Unloader, scale_to_limit,
};
use crate::plant::{EnvironmentRequirement, TYPICAL_GEOMAGNETIC_FIELD};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const GAIN: Param = Param::new(
    "gain",
    "unloading gain",
    "The decay rate of the stored momentum that is perpendicular to the field. Raise it to keep less momentum stored.",
)
.symbol("k")
.non_negative(Unit::PER_SECOND);
const DETUMBLE_GAIN: Param = Param::new(
    "detumble_gain",
    "B-dot gain",
    "The gain of the B-dot law. While it is above zero, the magnetorquers detumble the spacecraft and the actuator \
     is idle. Use an event to set it to zero.",
)
.non_negative(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct MagneticUnloading {
    gain: f64,
    max_dipole: f64,
    /// The commanded dipole m for this period, in body axes, A m².
    dipole: Vector,
    /// The dipole limit has scaled this period's command down.
    is_scaled: bool,
    /// A user's law gave this period's dipole.
    is_direct: bool,
    detumbling: BDot,
    /// The previous period's measured field, which the B-dot law differences, T.
    last_field: Option<Vector>,
}

impl ConfigurableDevice for MagneticUnloading {
    const INFO: DeviceInfo = DeviceInfo {
        needs: EnvironmentRequirement::Field,
        ..DeviceInfo::new(
            "the magnetorquers",
            &[&DIPOLE],
            Some("the proof leaves out momentum desaturation, whose torque varies within each period"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        Self {
            gain: keys.number(&GAIN, 0.002),
            max_dipole: keys
                .number(&MAX_DIPOLE, round_significant(scales.inertia * 5e-5 / TYPICAL_GEOMAGNETIC_FIELD, 1)),
            dipole: Vector::zeros(),
            is_scaled: false,
            is_direct: false,
            detumbling: BDot { gain: keys.number_or_zero(&DETUMBLE_GAIN, BDot::default_gain(scales)) },
            last_field: None,
        }
    }

    fn resume_from(&mut self, old: &Self) {
        self.dipole = old.dipole;
        self.is_direct = old.is_direct;
        self.last_field = old.last_field;
        self.is_scaled = old.is_scaled | scale_to_limit(Some(self.max_dipole), self.dipole.as_mut_slice());
    }
}

impl Unloader for MagneticUnloading {
    fn overrides_actuator(&self) -> bool {
        self.detumbling.gain > 0.0
    }

    /// Applies the cross-product law m = k h×B/‖B‖², or the B-dot law while detumbling. A user's dipole replaces both.
    fn command(&mut self, command: &ActuatorCommand, _: &[f64]) -> Vector {
        let field = command.sensed_state.field_body();
        let damping = self.detumbling.dipole(&mut self.last_field, field, command.period);
        let unloading =
            |field: Vector| self.gain * command.sensed_state.stored_momentum().cross(&field) / field.norm_squared();
        let own = || field.filter(|_| !self.overrides_actuator()).map_or(damping, unloading);
        self.dipole = command.direct_dipole().unwrap_or_else(own);
        self.is_direct = command.direct_dipole().is_some();
        self.is_scaled = scale_to_limit(Some(self.max_dipole), self.dipole.as_mut_slice());
        self.dipole.cross(&field.unwrap_or_default())
    }

    fn is_saturated(&self) -> bool {
        self.is_scaled && (self.is_direct || self.overrides_actuator())
    }
}

impl Dynamics for MagneticUnloading {
    fn add_torques(&self, truth: &TruthState, _: &[f64], torques: &mut Torques) {
        torques.external += self.dipole.cross(&truth.field_body());
    }
}

impl Presentation for MagneticUnloading {
    fn report(&self, _: &[f64], out: &mut ReadoutWriter) {
        out.values(&self.dipole);
    }

    fn readout_limit(&self, _: &Readout) -> Option<f64> {
        Some(self.max_dipole)
    }

    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        visualize_magnetorquers(telemetry.values, self.max_dipole, visual);
    }
}
