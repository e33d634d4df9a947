//! Quaternion feedback with gains in proportion to the inertia (Cristi et al. 1994, eq. 8).

use super::PAPER;
use crate::attitude::Vector;
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param = Param::new(
    "k",
    "stiffness",
    "Proportional gain: angular acceleration per unit of the error quaternion. \
     Raise it to slew faster, with more torque and more overshoot.",
)
.symbol("k")
.positive(Unit::PER_SECOND_SQUARED)
.per_axis();
const D: Param = Param::new(
    "d",
    "damping",
    "Derivative gain: angular acceleration per unit of rate error. Raise it to overshoot less, and arrive later.",
)
.symbol("d")
.non_negative(Unit::PER_SECOND)
.per_axis();

#[derive(Clone, Debug, PartialEq)]
pub struct QuaternionFeedback {
    k: Vector,
    d: Vector,
}

impl Law for QuaternionFeedback {
    const INFO: LawInfo = LawInfo::new(
        "Quaternion feedback",
        PAPER,
        "Slews about the eigenaxis, the shortest path, if the assumed inertia is exact and the axes share their gains.",
        &[&LYAPUNOV],
    );
    const CLAIM: Claim = Claim::new(Purpose::Feedback, "a known inertia", "an eigenaxis slew from rest");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`\hat J`(`k``\varepsilon` + `d`\,`\delta\omega`)"),
            (Term::Feedforward, MODEL_TORQUE),
        ],
        definitions: &[],
        symbols: &[Symbol::gain("k", &K), Symbol::gain("d", &D)],
        extends: None,
    };
    type State = ();

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self { k: keys.gains(&K, 2.0 * scales.bandwidth.powi(2)), d: keys.gains(&D, 2.0 * scales.bandwidth) }
    }

    fn start(&self, _: &LawInput) {}

    /// u = ω×Ĵω + Ĵ(a − d δω − k ε)
    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        let acceleration = -self.d.component_mul(&input.error.rate) - self.k.component_mul(&input.error.vector());
        Ok(TorqueCommand::new(input.assumed_inertia * acceleration, input.model_torque()))
    }

    /// V = ½k δωᵀK⁻¹δω + 2k(1 − η), with K the diagonal matrix of the gains and k the largest (Wie et al. 1989).
    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        let k = self.k.max();
        let weighted_rate = truth.error.rate.zip_map(&self.k, |rate, gain| rate * (k / gain).sqrt());
        out.value(0.5 * weighted_rate.norm_squared() + 2.0 * k * (1.0 - truth.error.scalar()));
    }
}
