//! The adaptive law with 30 states (Tanygin 2001, Theorem 9), built on the dynamic-inversion law.

use nalgebra::{SMatrix, SVector};

use super::dynamic_inversion::{DESIRED_ACCELERATION, FEEDBACK, FEEDFORWARD, STIFFNESS};
use super::{DynamicInversion, PAPER, TORQUE_ESTIMATE, TORQUE_UPDATE, read_leakage};
use crate::attitude::{Matrix, Vector, inertia};
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, Readout, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const MATRIX_GAIN: Param = Param::new(
    "matrix_gain",
    "matrix adaptation",
    "Adaptation gain of the 27 entries of the gain matrix. Raise it to adapt faster; too high, and they oscillate.",
)
.symbol("g_Q")
.positive(Unit("kg m² s"));
const TORQUE_GAIN: Param = Param::new(
    "torque_gain",
    "torque adaptation",
    "Adaptation gain of the estimate of a constant disturbance torque. Raise it to reject one sooner.",
)
.symbol("g_b")
.positive(Unit("N m/s"));

#[rustfmt::skip]
const MATRIX_ESTIMATE: Readout = Readout::new(
    "matrix-estimates",
    "Gain matrix Q",
    Unit::INERTIA,
    &[
        "Q11", "Q12", "Q13", "Q14", "Q15", "Q16", "Q17", "Q18", "Q19",
        "Q21", "Q22", "Q23", "Q24", "Q25", "Q26", "Q27", "Q28", "Q29",
        "Q31", "Q32", "Q33", "Q34", "Q35", "Q36", "Q37", "Q38", "Q39",
    ],
    "The 27 adapted entries of [G(J) J]. All come from six inertia parameters, but the law cannot use that.",
)
.compared_with("true");

type GainMatrix = SMatrix<f64, 3, 9>;

#[derive(Clone, Debug, PartialEq)]
pub struct AdaptiveType2 {
    inversion: DynamicInversion,
    matrix_gain: f64,
    torque_gain: f64,
    leakage: f64,
}

#[derive(Clone)]
pub struct Estimates {
    /// Q̂
    matrix: GainMatrix,
    initial_matrix: GainMatrix,
    /// b̂
    torque: Vector,
}

/// [G(J) J]
fn gain_matrix(j: &Matrix) -> GainMatrix {
    let gyroscopic = inertia::gyroscopic_coefficients(j);
    GainMatrix::from_iterator(gyroscopic.iter().chain(j).copied())
}

impl Law for AdaptiveType2 {
    const INFO: LawInfo = LawInfo::new(
        "Adaptive, Type 2",
        PAPER,
        "Dynamic inversion that adapts its whole gain matrix and a constant torque, with 30 states.",
        &[&LYAPUNOV, &TORQUE_ESTIMATE, &MATRIX_ESTIMATE],
    );
    const CLAIM: Claim =
        Claim::new(Purpose::Adaptive, "a constant inertia and torque", "zero error, with 30 estimates");
    const EQUATIONS: Equations = Equations {
        terms: &[FEEDBACK, FEEDFORWARD, (Term::Adaptive, r"(`\hat Q` - `\hat Q_0`)`m` + `\hat b`")],
        definitions: &[
            r"`m` = \big(`\varphi`(`\omega`),\ `\alpha_d` + `a`\big)",
            r"`\dot{\hat Q}` = -`g_Q``w``m`^\top - `\ell`(`\hat Q` - `\hat Q_0`)",
            TORQUE_UPDATE,
            r"`w` = \partial`V_0`/\partial`\delta\omega`",
            DESIRED_ACCELERATION,
            STIFFNESS,
        ],
        symbols: &[
            Symbol::new("m", "The regressor: the nine signals in which the torque is linear."),
            Symbol::new(r"\hat Q", "The 3 × 9 matrix of adapted gains."),
            Symbol::new(r"\hat Q_0", "The gains that Ĵ gives."),
            Symbol::new(r"\dot{\hat Q}", "The update law for the 27 gains."),
            Symbol::new("V_0", "The energy of the oscillator that the error should follow."),
            Symbol::gain("g_Q", &MATRIX_GAIN),
            Symbol::gain("g_b", &TORQUE_GAIN),
        ],
        extends: Some(&DynamicInversion::EQUATIONS),
    };
    type State = Estimates;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let torque_gain = 12.0 * scales.min_inertia * scales.bandwidth.powi(3);
        Self {
            inversion: DynamicInversion::read(keys, scales),
            matrix_gain: keys.number(&MATRIX_GAIN, 0.4 * torque_gain / scales.typical_acceleration().powi(2)),
            torque_gain: keys.number(&TORQUE_GAIN, torque_gain),
            leakage: read_leakage(keys, scales),
        }
    }

    fn start(&self, input: &LawInput) -> Estimates {
        let matrix = gain_matrix(input.assumed_inertia);
        Estimates { matrix, initial_matrix: matrix, torque: Vector::zeros() }
    }

    /// u = Q̂m + b̂, Q̂̇ = −g_Q w mᵀ, b̂̇ = −g_b w, with m = (φ(ω), α_d + a)
    fn torque(&self, estimates: &mut Estimates, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let products = inertia::quadratic_terms(&input.error.body_rate);
        let acceleration = self.inversion.acceleration(input.error);
        let m = SVector::<f64, 9>::from_iterator(products.iter().chain(&acceleration).copied());
        let torque = estimates.matrix * m + estimates.torque;
        let w = self.inversion.lyapunov_gradient(input.error);
        let adapted = estimates.matrix - estimates.initial_matrix;
        estimates.matrix -= input.period * (self.matrix_gain * w * m.transpose() + self.leakage * adapted);
        estimates.torque -= input.period * (self.torque_gain * w + self.leakage * estimates.torque);
        Ok(self.inversion.command(input).adapted_to(torque + self.inversion.known_torque.cancellation(input)))
    }

    fn visit_state(estimates: &mut Estimates, visit: &mut dyn FnMut(&mut [f64])) {
        visit(estimates.matrix.as_mut_slice());
        visit(estimates.torque.as_mut_slice());
    }

    /// V = V₀ + tr(Q̃ᵀJ⁻¹Q̃)/2g_Q + b̃ᵀJ⁻¹b̃/2g_b
    fn report(&self, estimates: &Estimates, truth: &Truth, out: &mut ReadoutWriter) {
        let true_matrix = gain_matrix(truth.inertia);
        let ideal_torque = -truth.constant_torque();
        let matrix_error = estimates.matrix - true_matrix;
        let torque_error = estimates.torque - ideal_torque;
        out.value(
            self.inversion.lyapunov(truth.error)
                + matrix_error.dot(&(truth.inverse_inertia * matrix_error)) / (2.0 * self.matrix_gain)
                + torque_error.dot(&(truth.inverse_inertia * torque_error)) / (2.0 * self.torque_gain),
        );
        out.values(&estimates.torque);
        out.values(&ideal_torque);
        out.values(&estimates.matrix.transpose());
        out.values(&true_matrix.transpose());
    }
}
