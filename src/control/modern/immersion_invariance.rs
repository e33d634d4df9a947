//! Adaptive control by immersion and invariance, without certainty equivalence (Seo and Akella 2008).

use nalgebra::{Matrix3x6, Vector6};

use crate::attitude::{Vector, flush_to_zero, inertia};
use crate::control::readout::{INERTIA, INERTIA_ESTIMATE_ERROR, inertia_estimate_error};
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const KP: Param =
    Param::new("kp", "attitude gain", "The gain on the attitude error. Raise it to slew faster, with more overshoot.")
        .symbol("k_p")
        .positive(Unit::PER_SECOND);
const KV: Param = Param::new(
    "kv",
    "rate gain",
    "The gain on the rate error. Raise it to overshoot less, until delay makes the loop oscillate.",
)
.symbol("k_v")
.positive(Unit::PER_SECOND);
const ADAPTATION_GAIN: Param = Param::new("adaptation_gain", "adaptation gain", "How fast the part of the inertia error that the motion reveals decays. Raise it to adapt faster, until the control period is too long for it.").symbol("γ").non_negative(Unit("kg m² s"));

#[derive(Clone, Debug, PartialEq)]
pub struct ImmersionInvariance {
    kp: f64,
    kv: f64,
    adaptation_gain: f64,
}

#[derive(Clone)]
pub struct FilteredEstimator {
    /// θ̂
    estimate: Vector6<f64>,
    /// W_f
    regressor: Matrix3x6<f64>,
    /// ω_f
    rate: Vector,
}

impl Law for ImmersionInvariance {
    const INFO: LawInfo = LawInfo::new(
        "Immersion and invariance",
        "Seo and Akella (2008)",
        "Adapts so that the error in its inertia estimate never grows. An estimate that is right stays right.",
        &[&INERTIA, &INERTIA_ESTIMATE_ERROR],
    );
    const CLAIM: Claim = Claim::new(Purpose::Adaptive, "a constant inertia", "an estimate that never gets worse");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`\hat J``e`"),
            (Term::Feedforward, MODEL_TORQUE),
            (Term::Adaptive, r"-`W`(`\hat\theta` - `\hat\theta_0`) - `W_f``\dot{\hat\theta}`"),
        ],
        definitions: &[
            r"`e` = `k_v`\,`\delta\omega` + `k_p`(`\beta``\varepsilon` + `\dot\varepsilon`), \quad `\beta` = `k_p` + `k_v`",
            r"`W` = `L`(`e` - `a`) - `\omega`\times`L`(`\omega`)",
            r"`\dot{\hat\theta}` = `\gamma``W_f`^\top\big(`k_p`(`\varepsilon` - `\omega_f`) + `\delta\omega`\big)",
            r"`\dot W_f` = `W` - `\beta``W_f`, \quad `\dot\omega_f` = `\delta\omega` - `\beta``\omega_f`",
        ],
        symbols: &[
            Symbol::gain("k_p", &KP),
            Symbol::gain("k_v", &KV),
            Symbol::gain(r"\gamma", &ADAPTATION_GAIN),
            Symbol::new("e", "The deceleration that the feedback asks for."),
            Symbol::new(r"\beta", "The corner frequency of both filters."),
            Symbol::new("W", "The regressor: how much torque each of the six inertia parameters calls for."),
            Symbol::new("W_f", "The filtered regressor. It starts at zero."),
            Symbol::new(r"\dot W_f", "The rate of the filtered regressor."),
            Symbol::new(r"\omega_f", "The filtered rate error. It starts where the update law is zero."),
            Symbol::new(r"\dot\omega_f", "The rate of the filtered rate error."),
        ],
        extends: None,
    };
    type State = FilteredEstimator;

    /// A small error has the stiffness k_pβ/2 and the damping k_v + k_p/2, so the defaults damp it critically.
    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let adaptation_gain = scales.min_inertia * scales.bandwidth / scales.typical_acceleration();
        Self {
            kp: keys.number(&KP, 0.8 * scales.bandwidth),
            kv: keys.number(&KV, 1.6 * scales.bandwidth),
            adaptation_gain: keys.number(&ADAPTATION_GAIN, adaptation_gain),
        }
    }

    fn start(&self, input: &LawInput) -> FilteredEstimator {
        FilteredEstimator {
            estimate: inertia::parameters(input.assumed_inertia),
            regressor: Matrix3x6::zeros(),
            rate: input.error.vector() + input.error.rate / self.kp,
        }
    }

    /// u = −Wθ̂ − W_f dθ̂/dt. The estimate's error then obeys dθ̃/dt = −γW_fᵀJ⁻¹W_f θ̃.
    fn torque(&self, filtered: &mut FilteredEstimator, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let (error, period, beta) = (input.error, input.period, self.kp + self.kv);
        let e = self.kv * error.rate + self.kp * (beta * error.vector() + error.vector_rate());
        let regressor = inertia::product_regressor(&(e - error.reference_rate_derivative()))
            - inertia::gyroscopic_regressor(&error.body_rate);
        let residual = self.kp * (error.vector() - filtered.rate) + error.rate;
        let update = self.adaptation_gain * filtered.regressor.tr_mul(&residual);
        let adapted = filtered.estimate - inertia::parameters(input.assumed_inertia);
        let adaptive = -(regressor * adapted) - filtered.regressor * update;
        filtered.estimate += period * update;
        filtered.regressor.zip_apply(&regressor, |old, new| *old = flush_to_zero(*old + period * (new - beta * *old)));
        filtered.rate.zip_apply(&error.rate, |old, new| *old = flush_to_zero(*old + period * (new - beta * *old)));
        Ok(TorqueCommand::new(-(input.assumed_inertia * e), input.model_torque()).plus_term(Term::Adaptive, adaptive))
    }

    fn visit_state(filtered: &mut FilteredEstimator, visit: &mut dyn FnMut(&mut [f64])) {
        visit(filtered.estimate.as_mut_slice());
        visit(filtered.regressor.as_mut_slice());
        visit(filtered.rate.as_mut_slice());
    }

    fn report(&self, filtered: &FilteredEstimator, truth: &Truth, out: &mut ReadoutWriter) {
        out.inertia(&inertia::from_parameters(&filtered.estimate), truth.inertia);
        out.value(inertia_estimate_error(&filtered.estimate, truth.inertia));
    }
}
