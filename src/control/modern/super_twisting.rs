//! The super-twisting algorithm, a second-order sliding mode (Levant 1993).

use crate::attitude::{Vector, flush_to_zero};
use crate::control::readout::SLIDING;
use crate::control::sliding_surface::{ALPHA, SURFACE, sliding_variable};
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K1: Param = Param::new(
    "k1",
    "root gain",
    "The gain on the square root of s. Raise it to reach the sliding surface sooner, with more ripple.",
)
.symbol("k₁")
.non_negative(Unit("1/s^1.5"));
const K2: Param = Param::new("k2", "integral gain", "The rate of the switching integrator. It must exceed the rate of change of the disturbance's angular acceleration.").symbol("k₂").non_negative(Unit("1/s³"));
const BOUNDARY_LAYER: Param = Param::new("boundary_layer", "boundary layer", "Half-width of the layer round the sliding surface in which the law is linear. It is needed only for poles and margins.").symbol("φ").non_negative(Unit::PER_SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct SuperTwisting {
    alpha: f64,
    k1: f64,
    k2: f64,
    boundary_layer: f64,
}

impl Law for SuperTwisting {
    const INFO: LawInfo = LawInfo::new(
        "Super-twisting",
        "Levant (1993)",
        "A sliding mode whose switch is under an integral, so that the torque is continuous.",
        &[&SLIDING],
    );
    const CLAIM: Claim = Claim::new(Purpose::Robust, "a disturbance of bounded rate", "sliding, without chattering");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (
                Term::Feedback,
                r"-`\hat J`\big(`\alpha``\dot\varepsilon` + `k_1`\sqrt{|`s`|}\,`\operatorname{sgn}`\,`s`\big)",
            ),
            (Term::Feedforward, MODEL_TORQUE),
            (Term::Adaptive, r"`\hat J``v`"),
        ],
        definitions: &[SURFACE, r"`\dot v` = -`k_2`\,`\operatorname{sgn}`\,`s`"],
        symbols: &[
            Symbol::gain(r"\alpha", &ALPHA),
            Symbol::gain("k_1", &K1),
            Symbol::gain("k_2", &K2),
            Symbol::gain(r"\operatorname{sgn}", &BOUNDARY_LAYER),
            Symbol::new("v", "The switching integrator. It converges to minus the disturbance's angular acceleration."),
            Symbol::new(r"\dot v", "The rate of the switching integrator, on each axis."),
        ],
        extends: None,
    };
    /// v, rad/s².
    type State = Vector;

    /// The default k₁ is above Levant's 1.5√L for k₂ = 1.1L, to reach the surface from a large error.
    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            alpha: keys.number(&ALPHA, 1.5 * scales.bandwidth),
            k1: keys.number(&K1, 0.9 * scales.bandwidth.powf(1.5)),
            k2: keys.number(&K2, 0.08 * scales.bandwidth.powi(3)),
            boundary_layer: keys.number_or_zero(&BOUNDARY_LAYER, 0.02 * scales.bandwidth),
        }
    }

    fn start(&self, _: &LawInput) -> Vector {
        Vector::zeros()
    }

    /// u = Ĵ(−αε̇ − k₁√|s| sgn s + v) + Ĵa + ω×Ĵω, with v̇ = −k₂ sgn s
    fn torque(&self, integral: &mut Vector, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let sliding = sliding_variable(self.alpha, input.error);
        let size = sliding.map(|s| s.abs().max(self.boundary_layer).max(f64::MIN_POSITIVE));
        let sign = sliding.component_div(&size);
        let deceleration = self.alpha * input.error.vector_rate() + self.k1 * size.map(f64::sqrt).component_mul(&sign);
        let command = TorqueCommand::new(-(input.assumed_inertia * deceleration), input.model_torque())
            .plus_term(Term::Adaptive, input.assumed_inertia * *integral);
        *integral = (*integral - input.period * self.k2 * sign).map(flush_to_zero);
        Ok(command)
    }

    fn visit_state(integral: &mut Vector, visit: &mut dyn FnMut(&mut [f64])) {
        visit(integral.as_mut_slice());
    }

    fn report(&self, _: &Vector, truth: &Truth, out: &mut ReadoutWriter) {
        out.values(&sliding_variable(self.alpha, truth.error));
    }
}
