//! The fixed-gain tracker (de Ruiter 2013, eq. 22).

use super::{LAMBDA, PAPER, SURFACE, SlidingSurface};
use crate::attitude::Matrix;
use crate::control::readout::SLIDING;
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param = Param::new(
    "k",
    "feedback gain",
    "Feedback gain: torque per unit of the sliding variable s. \
     Raise it to tighten the guaranteed bound, until gyro noise dominates.",
)
.symbol("K")
.positive(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct BoundedTracking {
    pub surface: SlidingSurface,
    pub k: Matrix,
}

impl Law for BoundedTracking {
    const INFO: LawInfo = LawInfo::new(
        "Bounded tracking",
        PAPER,
        "Fixed gains, with a proof that the error ends inside a cone that can be computed before flight.",
        &[&LYAPUNOV, &SLIDING],
    );
    const CLAIM: Claim = Claim::new(Purpose::Robust, "bounded errors and noise", "an ultimate bound on the error");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (
                Term::Feedback,
                r"-`K``s` - `\hat J``\Lambda``\dot\varepsilon` - `\Lambda``\varepsilon`\times`\hat J``\omega`",
            ),
            (Term::Feedforward, r"`\hat J``a` + `\omega_r`\times`\hat J``\omega`"),
        ],
        definitions: &[SURFACE],
        symbols: &[Symbol::gain("K", &K), Symbol::gain(r"\Lambda", &LAMBDA)],
        extends: None,
    };
    type State = ();

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            surface: SlidingSurface::read(keys, scales),
            k: keys.symmetric(&K, Matrix::from_diagonal_element(scales.damping())),
        }
    }

    fn start(&self, _: &LawInput) {}

    /// u = Ĵ(a − Λε̇) + (Cω_r − Λε)×Ĵω − Ks
    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        let error = input.error;
        let inertia = input.assumed_inertia;
        let lambda = &self.surface.lambda;
        let momentum = inertia * error.body_rate;
        let feedback = -self.k * self.surface.sliding_variable(error)
            - inertia * (lambda * error.vector_rate())
            - (lambda * error.vector()).cross(&momentum);
        Ok(TorqueCommand::new(
            feedback,
            inertia * error.reference_rate_derivative() + error.reference_rate.cross(&momentum),
        ))
    }

    /// V = ½sᵀJs
    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        let sliding = self.surface.sliding_variable(truth.error);
        out.value(truth.kinetic_energy(&sliding));
        out.values(&sliding);
    }
}
