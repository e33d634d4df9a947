//! One mode of a flexible appendage, with a modal mass of 1. Its states are η and η̇.

use super::shared::numbered;
use crate::attitude::{Matrix, Vector};
use crate::plant::device::{About, Declared, Device, DeviceKeys, Look, Now, Pace, Piece, Seen, Torques};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

const FREQUENCY: Param = Param::new(
    "frequency",
    "mode frequency",
    "With the body held still, in rad/s. Lower it towards a law's bandwidth, and the two fight.",
)
.symbol("Ω")
.positive(Unit::PER_SECOND);
const DAMPING: Param = Param::new("damping", "mode damping", "Its damping ratio. Raise it, and ringing dies sooner.")
    .symbol("ζ")
    .non_negative(Unit::NONE);
const COUPLING: Param = Param::new(
    "coupling",
    "mode coupling",
    "Along the body axis that it swings about. Its square is the part of the inertia that swings.",
)
.symbol("d")
.signed(Unit::MODAL)
.fixed();
const DISPLACEMENT: Param = Param::new("displacement", "first displacement", "How far it is bent at the start.")
    .symbol("η")
    .signed(Unit::MODAL)
    .fixed();

const MODES: Readout =
    Readout::new("modes", "Flexible modes η", Unit::MODAL, numbered!("mode"), "How far each mode is bent.").numbered();

#[derive(Clone, Debug, PartialEq)]
pub struct FlexibleMode {
    frequency: f64,
    damping: f64,
    coupling: Vector,
    displacement: f64,
}

impl FlexibleMode {
    /// −2ζΩη̇ − Ω²η
    fn restoring(&self, eta: &[f64]) -> f64 {
        -self.frequency * (2.0 * self.damping * eta[1] + self.frequency * eta[0])
    }
}

impl Declared for FlexibleMode {
    const ABOUT: About = About {
        is_listed: true,
        ..About::new("the flexible mode", &[&MODES], Some("the proof is for a rigid body, and this one flexes"))
    };

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        let typical = round_significant((0.1 * craft.least_inertia).sqrt(), 2);
        Self {
            frequency: keys.number(&FREQUENCY, 4.0 * craft.bandwidth),
            damping: keys.number(&DAMPING, 0.005),
            coupling: keys.vector_or(&COUPLING, Vector::x() * typical, typical),
            displacement: keys.amount(&DISPLACEMENT, 0.05 * typical),
        }
    }
}

impl Device for FlexibleMode {
    fn start(&self) -> Vec<f64> {
        vec![self.displacement, 0.0]
    }

    /// d dᵀ
    fn coupling(&self) -> Matrix {
        self.coupling * self.coupling.transpose()
    }

    /// d η̇
    fn momentum(&self, eta: &[f64]) -> Vector {
        self.coupling * eta[1]
    }

    fn energy(&self, rate: &Vector, eta: &[f64]) -> f64 {
        rate.dot(&self.momentum(eta)) + 0.5 * (eta[1].powi(2) + (self.frequency * eta[0]).powi(2))
    }

    fn act(&self, now: &Now, eta: &[f64], torques: &mut Torques) {
        torques.exchange(now, &self.momentum(eta), &(self.coupling * self.restoring(eta)));
    }

    /// η̈ = −2ζΩη̇ − Ω²η − dᵀω̇
    fn rates(&self, _: &Now, eta: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        rates.copy_from_slice(&[eta[1], self.restoring(eta) - self.coupling.dot(acceleration)]);
    }

    fn report(&self, eta: &[f64], out: &mut Report) {
        out.value(eta[0]);
    }

    /// As a rigid flap of inertia ‖d‖², it turns by η/‖d‖.
    fn show(&self, seen: &Seen, look: &mut Look) {
        look.pieces.push(Piece::Bend {
            turn: self.coupling * seen.now[0] / self.coupling.norm_squared().max(f64::MIN_POSITIVE),
        });
    }

    /// On a free craft it rings at Ω√(1 + dᵀ(J − ΣD)⁻¹d), or creeps back faster if it is overdamped.
    fn pace(&self, free: &Matrix) -> Option<Pace> {
        let gain = 1.0 + self.coupling.dot(&(free.try_inverse()? * self.coupling));
        Some(Pace { what: "the flexible mode", rate: self.frequency * gain.sqrt().max(2.0 * self.damping * gain) })
    }
}
