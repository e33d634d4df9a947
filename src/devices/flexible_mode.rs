//! One mode of a flexible appendage, with unit modal mass. Its states are the modal coordinate η and its rate η̇.

use super::shared::numbered;
use crate::attitude::{Matrix, Vector};
use crate::plant::device::{
    ConfigurableDevice, DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, Dynamics, FastestMode, Presentation,
    Primitive, Torques, TruthState,
};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const FREQUENCY: Param = Param::new(
    "frequency",
    "mode frequency",
    "The mode's natural frequency with the body held still, in rad/s. Lower it towards the control bandwidth, and \
     the mode interacts with the controller.",
)
.symbol("Ω")
.positive(Unit::PER_SECOND);
const DAMPING: Param =
    Param::new("damping", "mode damping", "The mode's damping ratio. Raise it, and vibration decays sooner.")
        .symbol("ζ")
        .non_negative(Unit::NONE);
const COUPLING: Param = Param::new(
    "coupling",
    "mode coupling",
    "The coupling vector, along the body axis that the mode vibrates about. Its square is the part of the inertia \
     that vibrates.",
)
.symbol("d")
.signed(Unit::MODAL)
.fixed();
const DISPLACEMENT: Param = Param::new("displacement", "initial displacement", "The modal coordinate at t = 0.")
    .symbol("η")
    .signed(Unit::MODAL)
    .fixed();

const MODES: Readout = Readout::new(
    "modes",
    "Flexible modes η",
    Unit::MODAL,
    numbered!("mode"),
    "The modal coordinate of each flexible mode.",
)
.per_device();

#[derive(Clone, Debug, PartialEq)]
pub struct FlexibleMode {
    /// The natural frequency Ω with the body held still, rad/s.
    frequency: f64,
    /// The damping ratio ζ.
    damping: f64,
    /// The coupling vector d, in body axes, √kg m.
    coupling: Vector,
    /// The modal coordinate η at t = 0, √kg m.
    displacement: f64,
}

impl FlexibleMode {
    /// The modal acceleration from stiffness and damping, −2ζΩη̇ − Ω²η.
    fn restoring_acceleration(&self, eta: &[f64]) -> f64 {
        -self.frequency * (2.0 * self.damping * eta[1] + self.frequency * eta[0])
    }
}

impl ConfigurableDevice for FlexibleMode {
    const INFO: DeviceInfo = DeviceInfo {
        is_repeatable: true,
        ..DeviceInfo::new("the flexible mode", &[&MODES], Some("the proof is for a rigid body, and this one flexes"))
    };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let typical = round_significant((0.1 * scales.min_inertia).sqrt(), 2);
        Self {
            frequency: keys.number(&FREQUENCY, 4.0 * scales.bandwidth),
            damping: keys.number(&DAMPING, 0.005),
            coupling: keys.vector_or(&COUPLING, Vector::x() * typical, typical),
            displacement: keys.number_or_zero(&DISPLACEMENT, 0.05 * typical),
        }
    }
}

impl Dynamics for FlexibleMode {
    fn initial_states(&self) -> Vec<f64> {
        vec![self.displacement, 0.0]
    }

    /// D = d dᵀ.
    fn inertia_coupling(&self) -> Matrix {
        self.coupling * self.coupling.transpose()
    }

    /// h = d η̇.
    fn momentum(&self, eta: &[f64]) -> Vector {
        self.coupling * eta[1]
    }

    fn energy(&self, rate: &Vector, eta: &[f64]) -> f64 {
        rate.dot(&self.momentum(eta)) + 0.5 * (eta[1].powi(2) + (self.frequency * eta[0]).powi(2))
    }

    fn add_torques(&self, truth: &TruthState, eta: &[f64], torques: &mut Torques) {
        torques.exchange(truth, &self.momentum(eta), &(self.coupling * self.restoring_acceleration(eta)));
    }

    /// The mode obeys η̈ = −2ζΩη̇ − Ω²η − dᵀω̇.
    fn derivatives(&self, _: &TruthState, eta: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        rates.copy_from_slice(&[eta[1], self.restoring_acceleration(eta) - self.coupling.dot(acceleration)]);
    }

    /// On a free spacecraft the mode vibrates at Ω√(1 + dᵀ(J − ΣD)⁻¹d). If it is overdamped, its fast pole is
    /// higher.
    fn fastest_mode(&self, free_inertia: &Matrix) -> Option<FastestMode> {
        let gain = 1.0 + self.coupling.dot(&(free_inertia.try_inverse()? * self.coupling));
        Some(FastestMode {
            name: "the flexible mode",
            rate: self.frequency * gain.sqrt().max(2.0 * self.damping * gain),
        })
    }
}

impl Presentation for FlexibleMode {
    fn report(&self, eta: &[f64], out: &mut ReadoutWriter) {
        out.value(eta[0]);
    }

    /// The mode is drawn as a rigid flap of inertia ‖d‖², which rotates by η/‖d‖.
    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        visual.primitives.push(Primitive::Flexure {
            rotation: self.coupling * telemetry.values[0] / self.coupling.norm_squared().max(f64::MIN_POSITIVE),
        });
    }
}
