//! A mirror or an instrument that is driven to oscillate about a body axis. Its state is its phase φ, with φ̇ = Ω.

use super::shared::nutation_bound;
use crate::attitude::{Matrix, Vector};
use crate::plant::device::{
    ConfigurableDevice, DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, Dynamics, FastestMode, Health,
    Presentation, Primitive, Torques, TruthState, ValidationError,
};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const AXIS: Param = Param::new(
    "axis",
    "scanner axis",
    "The axis that the scanner oscillates about, in body axes. Its length does not matter.",
)
.signed(Unit::NONE)
.fixed();
const MOMENTUM: Param = Param::new(
    "momentum",
    "scanner momentum",
    "The scanner's peak angular momentum relative to the body. Raise it for more jitter.",
)
.symbol("h₀")
.non_negative(Unit::MOMENTUM)
.fixed();
const FREQUENCY: Param = Param::new(
    "frequency",
    "scanner frequency",
    "The frequency of the scanner's oscillation, in rad/s. Raise it, and the body oscillates through a smaller \
     angle at the same peak rate.",
)
.symbol("Ω")
.positive(Unit::PER_SECOND);

const SCANNER_MOMENTUM: Readout = Readout::new(
    "scanner",
    "Scanner's momentum",
    Unit::MOMENTUM,
    &["scanner"],
    "The scanner's angular momentum relative to the body, along the scanner's axis.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct Scanner {
    /// The unit axis e, in body axes.
    axis: Vector,
    /// The peak momentum h₀, N m s.
    peak_momentum: f64,
    /// The angular frequency Ω, rad/s.
    frequency: f64,
}

impl ConfigurableDevice for Scanner {
    const INFO: DeviceInfo = DeviceInfo::new(
        "the scanner",
        &[&SCANNER_MOMENTUM],
        Some("the proof is for a rigid body, and a scanner shakes this one"),
    );

    /// The defaults are well above the control bandwidth, and make the body oscillate through up to about a degree.
    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let axis = keys.vector_or(&AXIS, Vector::x(), 1.0).try_normalize(0.0);
        if axis.is_none() {
            keys.report_error(ValidationError::new(&AXIS, "must not be zero", "give a direction, as in [1, 0, 0]"));
        }
        let frequency = 4.0 * scales.bandwidth;
        Self {
            axis: axis.unwrap_or_else(Vector::x),
            peak_momentum: keys.number(&MOMENTUM, round_significant(0.01 * scales.min_inertia * frequency, 1)),
            frequency: keys.number(&FREQUENCY, frequency),
        }
    }
}

impl Dynamics for Scanner {
    /// With the phase as a state, h does not jump when an event changes Ω.
    fn initial_states(&self) -> Vec<f64> {
        vec![0.0]
    }

    /// h = e h₀ sin φ.
    fn momentum(&self, phase: &[f64]) -> Vector {
        self.axis * self.peak_momentum * phase[0].sin()
    }

    /// The scanner is driven by f = e h₀Ω cos φ.
    fn add_torques(&self, truth: &TruthState, phase: &[f64], torques: &mut Torques) {
        let drive = self.axis * self.peak_momentum * self.frequency * phase[0].cos();
        torques.exchange(truth, &self.momentum(phase), &drive);
    }

    fn derivatives(&self, _: &TruthState, _: &[f64], _: &Vector, rates: &mut [f64]) {
        rates[0] = self.frequency;
    }

    /// The scanner's frequency, or the body's nutation frequency about h₀ if that is higher.
    fn fastest_mode(&self, free_inertia: &Matrix) -> Option<FastestMode> {
        Some(FastestMode {
            name: "the scanner",
            rate: self.frequency.max(nutation_bound(self.peak_momentum, free_inertia).rate),
        })
    }
}

impl Presentation for Scanner {
    fn report(&self, phase: &[f64], out: &mut ReadoutWriter) {
        out.value(self.peak_momentum * phase[0].sin());
    }

    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        visual.primitives.push(Primitive::Wheel {
            number: None,
            axis: self.axis,
            rotation: telemetry.spin_angles[0],
            health: Health::Nominal,
        });
    }
}
