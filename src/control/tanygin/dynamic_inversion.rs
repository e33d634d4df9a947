//! Dynamic inversion (Tanygin 2001, Corollary 5): the error obeys σ̈ + cσ̇ + kσ = 0 exactly.

use super::{KnownTorque, PAPER, SHARED_SYMBOLS};
use crate::attitude::{Matrix, TrackingError, Vector};
use crate::control::oscillator::OscillatorLyapunov;
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, Readout, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const C: Param = Param::new(
    "c",
    "damping",
    "Damping coefficient of the linear error dynamics; 2√k is critical. Raise it to overshoot less.",
)
.symbol("c")
.positive(Unit::PER_SECOND);
const K: Param = Param::new(
    "k",
    "stiffness",
    "The square of the natural frequency of the linear error dynamics. Raise it to slew faster.",
)
.symbol("k")
.positive(Unit::PER_SECOND_SQUARED);

const ERROR_MRP: Readout = Readout::new(
    "mrp",
    "Error MRPs σ",
    Unit::NONE,
    &["sigma_x", "sigma_y", "sigma_z"],
    "The modified Rodrigues parameters of the attitude error. With an exact model each is a damped linear oscillator.",
);

pub(super) const FEEDBACK: (Term, &str) = (Term::Feedback, r"`\hat J``\alpha_d`");
pub(super) const FEEDFORWARD: (Term, &str) =
    (Term::Feedforward, r"`\hat J``a` + `\omega`\times`\hat J``\omega` - `T_g`");
pub(super) const DESIRED_ACCELERATION: &str =
    r"`\alpha_d` = -(`c` + `\sigma`^\top`\delta\omega`)\,`\delta\omega` - `\kappa``\sigma`";
pub(super) const STIFFNESS: &str =
    r"`\kappa` = \frac{4`k`}{1 + `\sigma`^\top`\sigma`} - \frac{`\delta\omega`^\top`\delta\omega`}{2}";

#[derive(Clone, Debug, PartialEq)]
pub struct DynamicInversion {
    c: f64,
    k: f64,
    pub(super) known_torque: KnownTorque,
}

/// B = (1 − σᵀσ)I + 2σ× + 2σσᵀ, with σ̇ = ¼Bδω.
fn kinematics(sigma: &Vector) -> Matrix {
    Matrix::from_diagonal_element(1.0 - sigma.norm_squared()) + 2.0 * (sigma.cross_matrix() + sigma * sigma.transpose())
}

impl DynamicInversion {
    /// α_d + a, with α_d = −cδω − δω δωᵀσ − (4k/(1 + σᵀσ) − ½δωᵀδω)σ
    pub(super) fn acceleration(&self, error: &TrackingError) -> Vector {
        let sigma = error.mrp();
        let rate = error.rate;
        let stiffness = 4.0 * self.k / (1.0 + sigma.norm_squared()) - 0.5 * rate.norm_squared();
        error.reference_rate_derivative() - (self.c + rate.dot(&sigma)) * rate - stiffness * sigma
    }

    /// u = Ĵ(α_d + a) + ω×Ĵω. The paper's eq. 47 also subtracts δω×Jδω, which spoils the linear motion.
    pub(super) fn command(&self, input: &LawInput) -> TorqueCommand {
        let feedback =
            input.assumed_inertia * (self.acceleration(input.error) - input.error.reference_rate_derivative());
        TorqueCommand::new(feedback, input.model_torque() + self.known_torque.cancellation(input))
    }

    /// V₀ = P₁₁σᵀσ + 2P₁₂σᵀσ̇ + P₂₂σ̇ᵀσ̇
    pub(super) fn lyapunov(&self, error: &TrackingError) -> f64 {
        let sigma = error.mrp();
        OscillatorLyapunov::new(self.c, self.k, 1.0).value(&sigma, &(0.25 * kinematics(&sigma) * error.rate))
    }

    /// ∂V₀/∂δω = ½Bᵀ(P₁₂σ + P₂₂σ̇)
    pub(super) fn lyapunov_gradient(&self, error: &TrackingError) -> Vector {
        let sigma = error.mrp();
        let b = kinematics(&sigma);
        0.5 * b.tr_mul(&OscillatorLyapunov::new(self.c, self.k, 1.0).half_gradient(&sigma, &(0.25 * b * error.rate)))
    }
}

impl Law for DynamicInversion {
    const INFO: LawInfo = LawInfo::new(
        "Dynamic inversion",
        PAPER,
        "Cancels the nonlinear dynamics, so that the error moves as a linear oscillator. It needs the true inertia.",
        &[&LYAPUNOV, &ERROR_MRP],
    );
    const CLAIM: Claim = Claim::new(Purpose::Feedback, "a known inertia", "linear error dynamics");
    const EQUATIONS: Equations = Equations {
        terms: &[FEEDBACK, FEEDFORWARD],
        definitions: &[DESIRED_ACCELERATION, STIFFNESS],
        symbols: &[
            Symbol::new(r"\alpha_d", "The acceleration that makes the error move as a linear oscillator."),
            Symbol::new(r"\kappa", "The stiffness, corrected for the curvature of the MRPs."),
            Symbol::gain("c", &C),
            Symbol::gain("k", &K),
        ],
        extends: Some(&SHARED_SYMBOLS),
    };
    type State = ();

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            c: keys.number(&C, 2.0 * scales.bandwidth),
            k: keys.number(&K, scales.bandwidth.powi(2)),
            known_torque: KnownTorque::read(keys),
        }
    }

    fn start(&self, _: &LawInput) {}

    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        Ok(self.command(input))
    }

    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        out.value(self.lyapunov(truth.error));
        out.values(&truth.error.mrp());
    }
}
