//! On-off thrusters about each body axis, pulse-width modulated by the commanded torque.

use super::minimum_pulse::MinimumPulse;
use super::propellant::{Propellant, READOUTS};
use crate::attitude::Vector;
use crate::plant::Navigation;
use crate::plant::device::{
    Actuator, ActuatorCommand, ActuatorOutput, ConfigurableDevice, DeviceContext, DeviceInfo, DeviceKeys,
    DeviceTelemetry, DeviceVisual, Dynamics, Presentation, TimeSpan, Torques, TruthState, ValidationError,
};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const MAX_TORQUE: Param = Param::new(
    "max_torque",
    "thruster torque",
    "The torque about each axis while its thrusters fire. Raise it for faster slews and coarser pointing.",
)
.non_negative(Unit::TORQUE)
.torque_limit();

#[derive(Clone, Debug, PartialEq)]
pub struct Thrusters {
    max_torque: f64,
    min_pulse: MinimumPulse,
    propellant: Propellant,
    held: HeldCommand,
}

/// The pulses that the thrusters fire in one control period.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct HeldCommand {
    /// The torque about each axis during its pulse, N m.
    pulse_torques: Vector,
    /// The time at which each axis's pulse ends, s.
    pulse_end_times: Vector,
    is_saturated: bool,
    /// The torque at this instant, N m.
    current_torque: Vector,
    /// The mean torque over this step, N m.
    mean_torque: Vector,
}

impl ConfigurableDevice for Thrusters {
    const INFO: DeviceInfo = DeviceInfo {
        is_pulsed: true,
        ..DeviceInfo::new(
            "the thrusters",
            READOUTS,
            Some("the proof is for a smooth torque, and thrusters fire in pulses"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        Self {
            max_torque: keys.number(&MAX_TORQUE, round_significant(2.0 * scales.torque(), 1)),
            min_pulse: MinimumPulse::read(keys, scales),
            propellant: Propellant::read(keys, scales),
            held: HeldCommand::default(),
        }
    }

    fn resume_from(&mut self, old: &Self) {
        self.held = old.held;
    }

    fn validation_warning(&self, context: &DeviceContext) -> Option<ValidationError> {
        self.min_pulse.validation_warning(context)
    }
}

impl Actuator for Thrusters {
    /// Each axis fires from the start of the period, for the fraction |u|/max_torque of it.
    fn command(&mut self, command: &ActuatorCommand, used_mass: &[f64]) {
        let commanded = command.noisy_torque();
        // If `max_torque` is zero the fraction may be NaN, which `min` replaces by 1.
        let widths =
            commanded.map(|axis| self.min_pulse.fired((axis.abs() / self.max_torque).min(1.0) * command.period));
        let available_fraction = self.propellant.available_fraction((widths * self.max_torque).sum(), used_mass[0]);
        self.held.pulse_torques = commanded.map(|axis| self.max_torque.copysign(axis));
        self.held.pulse_end_times = widths.map(|width| command.time + self.min_pulse.fired(width * available_fraction));
        self.held.is_saturated = commanded.amax() > self.max_torque || available_fraction < 1.0;
    }

    fn output(&mut self, _: &TruthState, _: &Navigation, _: &[f64], span: &TimeSpan) -> ActuatorOutput {
        let fraction = |end: f64| ((end - span.start) / span.length).clamp(0.0, 1.0);
        self.held.mean_torque =
            self.held.pulse_torques.zip_map(&self.held.pulse_end_times, |torque, end| torque * fraction(end));
        ActuatorOutput::exactly_known(self.held.mean_torque, self.held.is_saturated)
    }

    fn max_torque(&self) -> Option<f64> {
        Some(self.max_torque)
    }
}

impl Dynamics for Thrusters {
    /// The only state is the mass of propellant used, kg.
    fn initial_states(&self) -> Vec<f64> {
        vec![0.0]
    }

    fn apply_switching(&mut self, time: f64) -> Option<f64> {
        self.held.current_torque = self
            .held
            .pulse_torques
            .zip_map(&self.held.pulse_end_times, |torque, end| if time < end { torque } else { 0.0 });
        self.held.pulse_end_times.iter().copied().filter(|end| time < *end).reduce(f64::min)
    }

    fn add_torques(&self, _: &TruthState, _: &[f64], torques: &mut Torques) {
        torques.external += self.held.current_torque;
    }

    fn derivatives(&self, _: &TruthState, _: &[f64], _: &Vector, rates: &mut [f64]) {
        rates[0] = self.propellant.mass_flow(self.held.current_torque.abs().sum());
    }
}

impl Presentation for Thrusters {
    fn report(&self, used_mass: &[f64], out: &mut ReadoutWriter) {
        self.propellant.report(used_mass[0], &self.held.mean_torque, out);
    }

    fn readout_limit(&self, readout: &Readout) -> Option<f64> {
        self.propellant.readout_limit(readout)
    }

    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        self.propellant.visualize(telemetry, self.max_torque, visual);
    }
}
