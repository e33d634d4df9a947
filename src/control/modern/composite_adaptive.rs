//! Composite adaptive control (Slotine and Li 1989), with a memory of all past data as in concurrent learning.

use nalgebra::{Matrix6, Vector6};

use crate::attitude::inertia;
use crate::control::filtered_regressor::{FILTER_RATE, FilteredRegressor};
use crate::control::readout::{INERTIA, INERTIA_ESTIMATE_ERROR, SLIDING, inertia_estimate_error};
use crate::control::sliding_surface::{ALPHA, SURFACE, sliding_variable};
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param = Param::new(
    "k",
    "damping",
    "Torque per unit of the sliding variable. Raise it to reach the sliding surface sooner.",
)
.symbol("k")
.positive(Unit::MOMENTUM);
const ADAPTATION_GAIN: Param = Param::new("adaptation_gain", "adaptation gain", "The gain from both errors to the rate of the inertia estimate. Raise it to adapt faster; too high, and the estimate oscillates.").symbol("γ").positive(Unit("kg m² s²"));
const MEMORY_GAIN: Param = Param::new("memory_gain", "memory gain", "The weight of the remembered prediction error. At zero this is direct adaptive control. Raise it to identify the inertia sooner, with more bias from noise and disturbances.").symbol("κ").non_negative(Unit("1/(kg m²)"));

#[derive(Clone, Debug, PartialEq)]
pub struct CompositeAdaptive {
    alpha: f64,
    k: f64,
    adaptation_gain: f64,
    memory_gain: f64,
    filter_rate: f64,
}

#[derive(Clone, Default)]
pub struct CompositeEstimator {
    /// θ̂
    estimate: Vector6<f64>,
    filtered: FilteredRegressor,
    /// Ω = ∫Y_fᵀY_f dt
    information: Matrix6<f64>,
    /// b = ∫Y_fᵀu_f dt, which is Ωθ if there is no disturbance.
    moment: Vector6<f64>,
}

impl Law for CompositeAdaptive {
    const INFO: LawInfo = LawInfo::new(
        "Composite adaptive",
        "Slotine and Li (1989)",
        "Adapts on the tracking error and on all past prediction errors, so one slew can identify the inertia.",
        &[&LYAPUNOV, &INERTIA, &SLIDING, &INERTIA_ESTIMATE_ERROR],
    );
    const CLAIM: Claim = Claim::new(Purpose::Adaptive, "finite excitation", "zero error and the true inertia");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`k``s` - `\alpha``\hat J``\dot\varepsilon`"),
            (Term::Feedforward, MODEL_TORQUE),
            (Term::Adaptive, r"`Y`(`\hat\theta` - `\hat\theta_0`)"),
        ],
        definitions: &[
            SURFACE,
            r"`Y` = `L`(`a` - `\alpha``\dot\varepsilon`) + `\omega`\times`L`(`\omega`)",
            r"`\dot{\hat\theta}` = -`\gamma`\big(`Y`^\top`s` + `\kappa`(`\Omega``\hat\theta` - `b`)\big)",
            r"`\Omega` = \int`Y_f`^\top`Y_f`\,dt, \quad `b` = \int`Y_f`^\top`u_f`\,dt",
        ],
        symbols: &[
            Symbol::gain(r"\alpha", &ALPHA),
            Symbol::gain("k", &K),
            Symbol::gain(r"\gamma", &ADAPTATION_GAIN),
            Symbol::gain(r"\kappa", &MEMORY_GAIN),
            Symbol::new("Y", "The regressor: how much torque each of the six inertia parameters calls for."),
            Symbol::new(r"\Omega", "The information matrix. Once it has full rank, the estimates converge."),
            Symbol::new("b", "The information matrix times the true inertia parameters, as measured."),
            Symbol::new("Y_f", "The regressor of Euler's equation, through a low-pass filter."),
            Symbol::new("u_f", "The torque that was applied, through the same filter."),
        ],
        extends: None,
    };
    type State = CompositeEstimator;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            alpha: keys.number(&ALPHA, 1.5 * scales.bandwidth),
            k: keys.number(&K, scales.damping()),
            adaptation_gain: keys.number(&ADAPTATION_GAIN, 0.2 * scales.min_inertia / scales.typical_acceleration()),
            memory_gain: keys.number(&MEMORY_GAIN, 2.0 / scales.inertia),
            filter_rate: keys.number(&FILTER_RATE, 2.0 * scales.bandwidth),
        }
    }

    fn start(&self, input: &LawInput) -> CompositeEstimator {
        CompositeEstimator { estimate: inertia::parameters(input.assumed_inertia), ..Default::default() }
    }

    fn observe(&self, estimator: &mut CompositeEstimator, input: &LawInput) {
        estimator.filtered.update(self.filter_rate, input);
        let FilteredRegressor { regressor, torque, .. } = &estimator.filtered;
        estimator.information += input.period * regressor.tr_mul(regressor);
        estimator.moment += input.period * regressor.tr_mul(torque);
    }

    /// u = Yθ̂ − ks. The term in Ω is stiff, so its step is implicit: (I + hγκΩ)Δθ̂ = −hγ(Yᵀs + κ(Ωθ̂ − b)).
    fn torque(&self, estimator: &mut CompositeEstimator, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let CompositeEstimator { estimate, information, moment, .. } = estimator;
        let (error, sliding) = (input.error, sliding_variable(self.alpha, input.error));
        let regressor =
            inertia::product_regressor(&(error.reference_rate_derivative() - self.alpha * error.vector_rate()))
                + inertia::gyroscopic_regressor(&error.body_rate);
        let feedback = -self.k * sliding - self.alpha * (input.assumed_inertia * error.vector_rate());
        let adaptive = regressor * (*estimate - inertia::parameters(input.assumed_inertia));
        let step = input.period * self.adaptation_gain;
        let gradient = regressor.tr_mul(&sliding) + self.memory_gain * (*information * *estimate - *moment);
        let implicit = Matrix6::identity() + step * self.memory_gain * *information;
        *estimate -= implicit.cholesky().map(|factor| factor.solve(&(step * gradient))).unwrap_or_default();
        Ok(TorqueCommand::new(feedback, input.model_torque()).plus_term(Term::Adaptive, adaptive))
    }

    fn visit_state(estimator: &mut CompositeEstimator, visit: &mut dyn FnMut(&mut [f64])) {
        visit(estimator.estimate.as_mut_slice());
    }

    /// V = ½sᵀJs + ‖θ̂ − θ‖²/2γ, so that V̇ = −k‖s‖² − κ(θ̂ − θ)ᵀΩ(θ̂ − θ).
    fn report(&self, CompositeEstimator { estimate, .. }: &CompositeEstimator, truth: &Truth, out: &mut ReadoutWriter) {
        let (sliding, mismatch) =
            (sliding_variable(self.alpha, truth.error), estimate - inertia::parameters(truth.inertia));
        out.value(truth.kinetic_energy(&sliding) + mismatch.norm_squared() / (2.0 * self.adaptation_gain));
        out.inertia(&inertia::from_parameters(estimate), truth.inertia);
        out.values(&sliding);
        out.value(inertia_estimate_error(estimate, truth.inertia));
    }
}
