//! A mirror or an instrument that is driven to and fro about a body axis. Its state is its phase φ, with φ̇ = Ω.

use super::shared::nutation;
use crate::attitude::{Matrix, Vector};
use crate::plant::device::{
    About, Declared, Device, DeviceKeys, Health, Look, Now, Objection, Pace, Piece, Seen, Torques,
};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

const AXIS: Param =
    Param::new("axis", "scanner axis", "What it swings about, in body axes. Its length does not matter.")
        .signed(Unit::NONE)
        .fixed();
const MOMENTUM: Param =
    Param::new("momentum", "scanner momentum", "Against the body, in the middle of a swing. Raise it for more jitter.")
        .symbol("h₀")
        .non_negative(Unit::MOMENTUM)
        .fixed();
const FREQUENCY: Param = Param::new(
    "frequency",
    "scanner frequency",
    "Of its swing, in rad/s. Raise it, and the body swings less far, and as fast.",
)
.symbol("Ω")
.positive(Unit::PER_SECOND);

const SWING: Readout = Readout::new(
    "scanner",
    "Scanner's momentum",
    Unit::MOMENTUM,
    &["scanner"],
    "Against the body, along the scanner's axis.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct Scanner {
    axis: Vector,
    /// h₀
    peak: f64,
    frequency: f64,
}

impl Declared for Scanner {
    const ABOUT: About =
        About::new("the scanner", &[&SWING], Some("the proof is for a rigid body, and a scanner shakes this one"));

    /// By default it is well above a law's bandwidth, and swings the body through up to about a degree.
    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        let axis = keys.vector_or(&AXIS, Vector::x(), 1.0).try_normalize(0.0);
        if axis.is_none() {
            keys.object(Objection::new(&AXIS, "must not be zero", "give a direction, as in [1, 0, 0]"));
        }
        let frequency = 4.0 * craft.bandwidth;
        Self {
            axis: axis.unwrap_or_else(Vector::x),
            peak: keys.number(&MOMENTUM, round_significant(0.01 * craft.least_inertia * frequency, 1)),
            frequency: keys.number(&FREQUENCY, frequency),
        }
    }
}

impl Device for Scanner {
    /// With the phase as a state, h does not jump when an event changes Ω.
    fn start(&self) -> Vec<f64> {
        vec![0.0]
    }

    /// h = e h₀ sin φ
    fn momentum(&self, phase: &[f64]) -> Vector {
        self.axis * self.peak * phase[0].sin()
    }

    /// f = e h₀Ω cos φ
    fn act(&self, now: &Now, phase: &[f64], torques: &mut Torques) {
        let drive = self.axis * self.peak * self.frequency * phase[0].cos();
        torques.exchange(now, &self.momentum(phase), &drive);
    }

    fn rates(&self, _: &Now, _: &[f64], _: &Vector, rates: &mut [f64]) {
        rates[0] = self.frequency;
    }

    fn report(&self, phase: &[f64], out: &mut Report) {
        out.value(self.peak * phase[0].sin());
    }

    fn show(&self, seen: &Seen, look: &mut Look) {
        look.pieces.push(Piece::Wheel { number: None, axis: self.axis, turn: seen.turns[0], health: Health::Well });
    }

    /// Its swing, unless the body wobbles about h₀ faster still.
    fn pace(&self, free: &Matrix) -> Option<Pace> {
        Some(Pace { what: "the scanner", rate: self.frequency.max(nutation(self.peak, free).rate) })
    }
}
