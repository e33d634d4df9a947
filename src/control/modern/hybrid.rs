//! Hybrid quaternion feedback, which chooses between q and −q with hysteresis (Mayhew, Sanfelice and Teel 2011).

use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, Readout, ReadoutWriter, Symbol,
    Term, TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param = Param::new(
    "k",
    "stiffness",
    "Proportional gain on the error quaternion. Raise it to slew faster, with more overshoot.",
)
.symbol("k")
.positive(Unit::TORQUE);
const D: Param = Param::new(
    "d",
    "damping",
    "Derivative gain: torque per unit of rate error. Raise it to overshoot less, until delay makes the loop oscillate.",
)
.symbol("d")
.non_negative(Unit::MOMENTUM);
const HYSTERESIS: Param = Param::new(
    "hysteresis",
    "hysteresis",
    "How far past zero the error quaternion's scalar part must go before the law turns the other way. \
 Raise it to ignore more noise at 180°, with more unwinding.",
)
.symbol("δ")
.within(0.0, 1.0, Unit::NONE);

const LOGIC: Readout = Readout::new(
    "logic-variable",
    "Logic variable",
    Unit::NONE,
    &["logic_variable"],
    "The scalar part, +1 or −1, that the hybrid law is driving the error quaternion to.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct Hybrid {
    k: f64,
    d: f64,
    hysteresis: f64,
}

impl Law for Hybrid {
    const INFO: LawInfo = LawInfo::new(
        "Hybrid",
        "Mayhew, Sanfelice and Teel (2011)",
        "Quaternion feedback that turns the shorter way, with hysteresis so that noise cannot hold it at 180°.",
        &[&LYAPUNOV, &LOGIC],
    );
    const CLAIM: Claim = Claim::new(Purpose::Feedback, "a known inertia", "global stability, robust to noise");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`k`\,`c`\,`\varepsilon` - `d`\,`\delta\omega`"),
            (Term::Feedforward, MODEL_TORQUE),
        ],
        definitions: &[r"`c` \leftarrow -`c` \quad \text{if } `c`\,`\eta` < -`\delta`"],
        symbols: &[
            Symbol::gain("k", &K),
            Symbol::gain("d", &D),
            Symbol::gain(r"\delta", &HYSTERESIS),
            Symbol::new("c", "The logic variable, +1 or −1. It starts at +1."),
            Symbol::new(r"\eta", "The scalar part of the error quaternion: the cosine of half the error's angle."),
        ],
        extends: None,
    };
    /// The logic variable c.
    type State = f64;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            k: keys.number(&K, 2.0 * scales.torque()),
            d: keys.number(&D, scales.damping()),
            hysteresis: keys.number(&HYSTERESIS, 0.2),
        }
    }

    fn start(&self, _: &LawInput) -> f64 {
        1.0
    }

    fn observe(&self, logic: &mut f64, input: &LawInput) {
        if *logic * input.error.scalar() < -self.hysteresis {
            *logic = -*logic;
        }
    }

    /// u = −kcε − dδω + Ĵa + ω×Ĵω
    fn torque(&self, logic: &mut f64, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let feedback = -self.k * *logic * input.error.vector() - self.d * input.error.rate;
        Ok(TorqueCommand::new(feedback, input.model_torque()))
    }

    /// V = ½δωᵀJδω + 2k(1 − cη). It falls at the rate d‖δω‖², and by at least 4kδ at each jump.
    fn report(&self, logic: &f64, truth: &Truth, out: &mut ReadoutWriter) {
        out.value(truth.kinetic_energy(&truth.error.rate) + 2.0 * self.k * (1.0 - logic * truth.error.scalar()));
        out.value(*logic);
    }
}
