//! Sliding-mode control (Cristi et al. 1994, section III). The two adaptive laws are this one with a changing Ĵ.

use nalgebra::{Matrix3x6, Vector6};

use super::PAPER;
use crate::attitude::{TrackingError, Vector, inertia};
use crate::control::readout::{INERTIA, SLIDING};
use crate::control::sliding_surface::{ALPHA, SURFACE, sliding_variable};
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const GAMMA: Param = Param::new(
    "gamma",
    "reaching rate",
    "The rate at which the state converges to the sliding surface. \
     Raise it to get there sooner, with a higher initial peak of torque.",
)
.symbol("γ")
.non_negative(Unit::PER_SECOND);
const SWITCHING_GAIN: Param = Param::new(
    "switching_gain",
    "switching torque",
    "Amplitude of the switching torque, which drives the state towards the sliding surface. \
     Raise it to reject larger disturbances and inertia errors, with more chattering.",
)
.symbol("F")
.non_negative(Unit::TORQUE);
const BOUNDARY_LAYER: Param = Param::new(
    "boundary_layer",
    "boundary layer",
    "Half-width of the layer round the sliding surface in which the switch becomes a ramp. \
     Raise it to remove chattering, at the price of a small steady-state error.",
)
.symbol("φ")
.non_negative(Unit::PER_SECOND);

pub(super) const FEEDBACK: (Term, &str) = (Term::Feedback, r"-`\hat J`(`\gamma``s` + `\alpha``\dot\varepsilon`)");
pub(super) const FEEDFORWARD: (Term, &str) = (Term::Feedforward, MODEL_TORQUE);
pub(super) const ADAPTIVE: (Term, &str) = (Term::Adaptive, r"-`\Phi`^\top(`\hat\theta` - `\hat\theta_0`)");
pub(super) const SWITCHING: (Term, &str) = (Term::Switching, r"-`F`\,`\operatorname{sat}`(`s`/`\phi`)");
pub(super) const REGRESSOR: &str =
    r"`\Phi`^\top = `L`(`\gamma``s` + `\alpha``\dot\varepsilon` - `a`) - `\omega`\times`L`(`\omega`)";

#[derive(Clone, Debug, PartialEq)]
pub struct SlidingMode {
    alpha: f64,
    gamma: f64,
    switching_gain: f64,
    boundary_layer: f64,
}

impl SlidingMode {
    pub(super) fn sliding_variable(&self, error: &TrackingError) -> Vector {
        sliding_variable(self.alpha, error)
    }

    /// Φᵀ = L(e) − ω×L(ω) with e = γs + αε̇ − a, so that Φᵀθ = Je − ω×Jω.
    /// The paper's eq. 13 adds the second term, which is right only for the indirect estimator.
    pub(super) fn regressor(&self, error: &TrackingError) -> Matrix3x6<f64> {
        let e = self.gamma * self.sliding_variable(error) + self.alpha * error.vector_rate()
            - error.reference_rate_derivative();
        inertia::product_regressor(&e) - inertia::gyroscopic_regressor(&error.body_rate)
    }

    /// ū = −F sgn(s), or −F sat(s/φ), on each axis.
    fn switching(&self, error: &TrackingError) -> Vector {
        let saturate = |s: f64| if s == 0.0 { 0.0 } else { (s / self.boundary_layer).clamp(-1.0, 1.0) };
        -self.switching_gain * self.sliding_variable(error).map(saturate)
    }

    /// u = −Ĵe + ω×Ĵω + ū
    fn command(&self, input: &LawInput) -> TorqueCommand {
        let error = input.error;
        let feedback =
            -(input.assumed_inertia * (self.gamma * self.sliding_variable(error) + self.alpha * error.vector_rate()));
        TorqueCommand::new(feedback, input.model_torque()).plus_term(Term::Switching, self.switching(error))
    }

    /// u = ū − Φᵀθ̂
    pub(super) fn command_with(&self, estimate: &Vector6<f64>, input: &LawInput) -> TorqueCommand {
        let adapted = estimate - inertia::parameters(input.assumed_inertia);
        self.command(input).plus_term(Term::Adaptive, -(self.regressor(input.error) * adapted))
    }
}

impl Law for SlidingMode {
    const INFO: LawInfo = LawInfo::new(
        "Sliding mode",
        PAPER,
        "Keeps its assumed inertia fixed, and overcomes any error in it with a switching torque.",
        &[&LYAPUNOV, &INERTIA, &SLIDING],
    );
    const CLAIM: Claim = Claim::new(Purpose::Robust, "errors below its switching gain", "convergence, with chattering");
    const EQUATIONS: Equations = Equations {
        terms: &[FEEDBACK, FEEDFORWARD, SWITCHING],
        definitions: &[SURFACE],
        symbols: &[
            Symbol::gain(r"\alpha", &ALPHA),
            Symbol::gain(r"\gamma", &GAMMA),
            Symbol::gain("F", &SWITCHING_GAIN),
            Symbol::gain(r"\phi", &BOUNDARY_LAYER),
            Symbol::new(
                r"\operatorname{sat}",
                "Limits each component to ±1. With no boundary layer, it is the sign of s.",
            ),
            Symbol::new(r"\Phi", "The regressor: how much torque each of the six inertia parameters calls for."),
        ],
        extends: None,
    };
    type State = ();

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            alpha: keys.number(&ALPHA, 1.5 * scales.bandwidth),
            gamma: keys.number(&GAMMA, 1.5 * scales.bandwidth),
            switching_gain: keys.number(&SWITCHING_GAIN, 0.1 * scales.torque()),
            boundary_layer: keys.number_or_zero(&BOUNDARY_LAYER, 0.02 * scales.bandwidth),
        }
    }

    fn start(&self, _: &LawInput) {}

    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        Ok(self.command(input))
    }

    /// V = ½sᵀJs
    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        let sliding = self.sliding_variable(truth.error);
        out.value(truth.kinetic_energy(&sliding));
        out.inertia(truth.assumed_inertia, truth.inertia);
        out.values(&sliding);
    }
}
