//! Indirect adaptive slew: recursive least squares on Yθ = u (Cristi et al. 1994, eqs. 26 to 33).

use nalgebra::{Matrix6, Vector6};

use super::sliding_mode::{ADAPTIVE, FEEDBACK, REGRESSOR, SWITCHING};
use super::{PAPER, SlidingMode};
use crate::attitude::{Matrix, Vector, inertia};
use crate::control::filtered_regressor::{FILTER_RATE, FilteredRegressor};
use crate::control::readout::{INERTIA, SLIDING};
use crate::control::sliding_surface::SURFACE;
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, Purpose, Readout, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const ESTIMATOR_PERIOD: Param = Param::new(
    "estimator_period",
    "estimator period",
    "The time between least-squares updates, rounded to whole control periods. Raise it to update less often.",
)
.positive(Unit::SECOND);
const INITIAL_COVARIANCE: Param = Param::new(
    "initial_covariance",
    "initial covariance",
    "The uncertainty of the initial inertia estimate. Raise it, and the first data move the estimate further.",
)
.symbol("P₀")
.non_negative(Unit("s⁴"));
const FORGETTING: Param = Param::new(
    "forgetting",
    "forgetting",
    "Process noise, added to the covariance at each update. \
     Raise it to track a changing inertia, with a noisier estimate.",
)
.symbol("Q")
.non_negative(Unit("s⁴"));
const PROBE_TORQUE: Param = Param::new(
    "probe_torque",
    "probing torque",
    "Amplitude of a sinusoidal torque, at a different frequency on each axis, that gives persistent excitation. \
     It is not in the paper.",
)
.symbol("A")
.non_negative(Unit::TORQUE)
.untuned();
const PROBE_RATE: Param = Param::new(
    "probe_rate",
    "probing frequency",
    "Frequency of the probing torque about x, in rad/s. About y it is 1.5 times this, and about z 2.25 times.",
)
.symbol("ν")
.positive(Unit::PER_SECOND)
.untuned();
const PROBE_UNTIL: Param = Param::new(
    "probe_until",
    "probing ends",
    "The time at which the probing torque stops. \
         Unless given, it never stops, and the spacecraft never comes to rest.",
)
.non_negative(Unit::SECOND)
.upper_limit();

const UNCERTAINTY: Readout = Readout::new(
    "inertia-unseen",
    "Inertia uncertainty",
    Unit::NONE,
    &["unseen_J11", "unseen_J22", "unseen_J33", "unseen_J12", "unseen_J13", "unseen_J23"],
    "√(P/P₀) for each of the six inertia parameters: the fraction of its initial uncertainty that remains. \
     Use a log axis.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct IndirectAdaptive {
    surface: SlidingMode,
    filter_rate: f64,
    estimator_period: f64,
    initial_covariance: f64,
    forgetting: f64,
    probe_torque: f64,
    probe_rate: f64,
    probe_until: f64,
}

/// The state of the recursive least-squares estimator.
#[derive(Clone)]
pub struct RlsEstimator {
    /// θ̂, the estimates of the six inertia parameters.
    estimate: Vector6<f64>,
    /// P
    covariance: Matrix6<f64>,
    filtered: FilteredRegressor,
    periods_since_update: f64,
}

impl RlsEstimator {
    /// K = PYᵀ(I + YPYᵀ)⁻¹, θ̂ += K(u − Yθ̂), P ← P − KYP + Q·I
    fn update(&mut self, forgetting: f64) {
        let FilteredRegressor { regressor, torque, .. } = &self.filtered;
        let p_yt = self.covariance * regressor.transpose();
        let Some(weight) = (Matrix::identity() + regressor * p_yt).try_inverse() else { return };
        let gain = p_yt * weight;
        self.estimate += gain * (torque - regressor * self.estimate);
        let covariance = self.covariance - gain * p_yt.transpose() + forgetting * Matrix6::identity();
        self.covariance = covariance.symmetric_part();
    }
}

impl Law for IndirectAdaptive {
    const INFO: LawInfo = LawInfo::new(
        "Indirect adaptive (RLS)",
        PAPER,
        "Identifies the inertia by recursive least squares from the response to its torques, and controls with that \
         estimate.",
        &[&INERTIA, &SLIDING, &UNCERTAINTY],
    );
    const CLAIM: Claim = Claim::new(Purpose::Adaptive, "persistent excitation", "the true inertia");
    const EQUATIONS: Equations = Equations {
        terms: &[
            FEEDBACK,
            (Term::Feedforward, r"`\hat J``a` + `\omega`\times`\hat J``\omega` + `A`\sin `\nu`t"),
            ADAPTIVE,
            SWITCHING,
        ],
        definitions: &[
            SURFACE,
            REGRESSOR,
            r"`\hat\theta` \leftarrow `\hat\theta` + `K`(`u_f` - `Y_f``\hat\theta`)",
            r"`K` = `P``Y_f`^\top(I + `Y_f``P``Y_f`^\top)^{-1}",
            r"`P` \leftarrow `P` - `K``Y_f``P` + `Q`I, \quad `P`(0) = `P_0`I",
            r"`\dot Y_f` = `\sigma`\big(`L`(`\dot\omega`) + `\omega`\times`L`(`\omega`) - `Y_f`\big)",
        ],
        symbols: &[
            Symbol::new("K", "The least-squares gain: how far a torque residual moves each estimate."),
            Symbol::new("P", "The covariance of the inertia estimates."),
            Symbol::new("u_f", "The torque that was applied, through the same filter as Y."),
            Symbol::new(
                "Y_f",
                "The filtered regressor of Euler's equation: \
                 times the true inertia parameters, it gives the filtered torque.",
            ),
            Symbol::new(r"\dot Y_f", "The rate of the filtered regressor."),
            Symbol::new(r"\dot\omega", "The change in the measured rate over one period, divided by the period."),
            Symbol::gain("A", &PROBE_TORQUE),
            Symbol::gain(r"\nu", &PROBE_RATE),
            Symbol::gain("Q", &FORGETTING),
            Symbol::gain("P_0", &INITIAL_COVARIANCE),
            Symbol::gain(r"\sigma", &FILTER_RATE),
        ],
        extends: Some(&SlidingMode::EQUATIONS),
    };
    type State = RlsEstimator;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let covariance = scales.typical_acceleration().powi(-2);
        Self {
            surface: SlidingMode::read(keys, scales),
            filter_rate: keys.number(&FILTER_RATE, 2.0 * scales.bandwidth),
            estimator_period: keys.number(&ESTIMATOR_PERIOD, scales.period),
            initial_covariance: keys.number(&INITIAL_COVARIANCE, 1e3 * covariance),
            forgetting: keys.number(&FORGETTING, 1e-3 * covariance),
            probe_torque: keys.number_or_zero(&PROBE_TORQUE, 0.2 * scales.torque()),
            probe_rate: keys.number(&PROBE_RATE, 1.5 * scales.bandwidth),
            probe_until: keys.optional(&PROBE_UNTIL, 6.0 / scales.bandwidth).unwrap_or(f64::INFINITY),
        }
    }

    fn start(&self, input: &LawInput) -> RlsEstimator {
        RlsEstimator {
            estimate: inertia::parameters(input.assumed_inertia),
            covariance: self.initial_covariance * Matrix6::identity(),
            filtered: FilteredRegressor::default(),
            periods_since_update: 0.0,
        }
    }

    fn observe(&self, estimator: &mut RlsEstimator, input: &LawInput) {
        if !estimator.filtered.update(self.filter_rate, input) {
            return;
        }
        estimator.periods_since_update += 1.0;
        if estimator.periods_since_update >= (self.estimator_period / input.period).round() {
            estimator.periods_since_update = 0.0;
            estimator.update(self.forgetting);
        }
    }

    /// u = ū − Φᵀθ̂ + A sin((1, 1.5, 2.25) νt)
    fn torque(&self, estimator: &mut RlsEstimator, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let command = self.surface.command_with(&estimator.estimate, input);
        if self.probe_torque == 0.0 || input.time >= self.probe_until {
            return Ok(command);
        }
        let phases = Vector::new(1.0, 1.5, 2.25) * self.probe_rate * input.time;
        Ok(command.plus_term(Term::Feedforward, self.probe_torque * phases.map(f64::sin)))
    }

    fn visit_state(estimator: &mut RlsEstimator, visit: &mut dyn FnMut(&mut [f64])) {
        visit(estimator.estimate.as_mut_slice());
    }

    fn report(&self, estimator: &RlsEstimator, truth: &Truth, out: &mut ReadoutWriter) {
        out.inertia(&inertia::from_parameters(&estimator.estimate), truth.inertia);
        out.values(&self.surface.sliding_variable(truth.error));
        // With zero initial covariance the ratio is undefined, and is reported as zero.
        let per_initial = if self.initial_covariance > 0.0 { self.initial_covariance.recip() } else { 0.0 };
        out.values(&estimator.covariance.diagonal().map(|variance| (variance.max(0.0) * per_initial).sqrt()));
    }
}
