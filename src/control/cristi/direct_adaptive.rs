//! Direct adaptive slew (Cristi et al. 1994, eqs. 11 and 16).

use nalgebra::Vector6;

use super::sliding_mode::{ADAPTIVE, FEEDBACK, FEEDFORWARD, REGRESSOR, SWITCHING};
use super::{PAPER, SlidingMode};
use crate::attitude::inertia;
use crate::control::readout::{INERTIA, SLIDING};
use crate::control::sliding_surface::SURFACE;
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, ReadoutWriter, Symbol, TorqueCommand, Truth,
    TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const ADAPTATION_GAIN: Param = Param::new(
    "adaptation_gain",
    "adaptation gain",
    "The gain from tracking error to the rate of the inertia estimate. Raise it to adapt faster; \
     too high, and the estimate oscillates.",
)
.symbol("λ")
.positive(Unit("kg m² s²"));

#[derive(Clone, Debug, PartialEq)]
pub struct DirectAdaptive {
    surface: SlidingMode,
    adaptation_gain: f64,
}

impl Law for DirectAdaptive {
    const INFO: LawInfo = LawInfo::new(
        "Direct adaptive",
        PAPER,
        "Adapts its inertia estimate to reduce the tracking error. The error converges; the estimate need not.",
        &[&LYAPUNOV, &INERTIA, &SLIDING],
    );
    const CLAIM: Claim = Claim::new(Purpose::Adaptive, "a constant inertia", "zero error, but not the true inertia");
    const EQUATIONS: Equations = Equations {
        terms: &[FEEDBACK, FEEDFORWARD, ADAPTIVE, SWITCHING],
        definitions: &[SURFACE, r"`\dot{\hat\theta}` = `\lambda``\Phi``s`", REGRESSOR],
        symbols: &[Symbol::gain(r"\lambda", &ADAPTATION_GAIN)],
        extends: Some(&SlidingMode::EQUATIONS),
    };
    /// θ̂, the estimates of the six inertia parameters.
    type State = Vector6<f64>;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            surface: SlidingMode::read(keys, scales),
            adaptation_gain: keys.number(&ADAPTATION_GAIN, 0.2 * scales.min_inertia / scales.typical_acceleration()),
        }
    }

    fn start(&self, input: &LawInput) -> Self::State {
        inertia::parameters(input.assumed_inertia)
    }

    /// u = ū − Φᵀθ̂, θ̂̇ = λΦs
    fn torque(&self, estimate: &mut Self::State, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let regressor = self.surface.regressor(input.error);
        let command = self.surface.command_with(estimate, input);
        *estimate +=
            input.period * self.adaptation_gain * regressor.tr_mul(&self.surface.sliding_variable(input.error));
        Ok(command)
    }

    fn visit_state(estimate: &mut Vector6<f64>, visit: &mut dyn FnMut(&mut [f64])) {
        visit(estimate.as_mut_slice());
    }

    /// V = ½sᵀJs + ‖θ − θ̂‖²/2λ
    fn report(&self, estimate: &Self::State, truth: &Truth, out: &mut ReadoutWriter) {
        let sliding = self.surface.sliding_variable(truth.error);
        let mismatch = inertia::parameters(truth.inertia) - estimate;
        out.value(truth.kinetic_energy(&sliding) + mismatch.norm_squared() / (2.0 * self.adaptation_gain));
        out.inertia(&inertia::from_parameters(estimate), truth.inertia);
        out.values(&sliding);
    }
}
