//! Quaternion feedback with gains in proportion to the inertia (Cristi et al. 1994, eq. 8).

use super::PAPER;

use crate::control::{
    Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, ReadoutWriter, Symbol, Term, TorqueCommand, Truth,
    TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param = Param::new(
    "k",
    "stiffness",
    "Proportional gain: angular acceleration per unit of the error quaternion. \
     Raise it to slew faster, with more torque and more overshoot.",
)
.symbol("k")
.positive(Unit::PER_SECOND_SQUARED);
const D: Param = Param::new(
    "d",
    "damping",
    "Derivative gain: angular acceleration per unit of rate error. Raise it to overshoot less, and arrive later.",
)
.symbol("d")
.non_negative(Unit::PER_SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct QuaternionFeedback {
    k: f64,
    d: f64,
}

impl Law for QuaternionFeedback {
    const INFO: LawInfo = LawInfo::new(
        "Quaternion feedback",
        PAPER,
        "Slews about the eigenaxis, the shortest path, if the assumed inertia is exact.",
        &[&LYAPUNOV],
    );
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
        Self { k: keys.number(&K, 2.0 * scales.bandwidth.powi(2)), d: keys.number(&D, 2.0 * scales.bandwidth) }
    }

    fn start(&self, _: &LawInput) {}

    /// u = ω×Ĵω + Ĵ(a − d δω − k ε)
    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        let acceleration = -self.d * input.error.rate - self.k * input.error.vector();
        Ok(TorqueCommand::new(input.assumed_inertia * acceleration, input.model_torque()))
    }

    /// V = ½δωᵀδω + 2k(1 − η)
    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        out.value(0.5 * truth.error.rate.norm_squared() + 2.0 * self.k * (1.0 - truth.error.scalar()));
    }
}
