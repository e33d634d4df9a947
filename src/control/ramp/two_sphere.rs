//! Tracks the pointing direction and the spin rate about it, but not the roll angle
//! (Ramp and Papadopoulos 2015, eq. 18).

use crate::attitude::{Matrix, TrackingError, Vector};
use crate::control::readout::SLIDING;
use crate::control::{
    Claim, ControlObjective, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, Readout, ReadoutWriter,
    Symbol, Term, TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const LAMBDA: Param = Param::new(
    "lambda",
    "pointing weight",
    "The weight of the pointing error in s. Raise it to turn to the target faster.",
)
.symbol("Λ")
.positive(Unit::NONE);
const ETA: Param = Param::new("eta", "rate weight", "The weight of the rate error in s. Raise it to turn more gently.")
    .symbol("η")
    .positive(Unit::SECOND);
const GAMMA: Param = Param::new(
    "gamma",
    "reaching rate",
    "The decay rate of ‖s‖ when the model is exact. Raise it to shrink the envelope that model errors leave.",
)
.symbol("γ")
.positive(Unit::PER_SECOND);
const ASSUMED_FRICTION: Param = Param::new(
    "assumed_friction",
    "assumed friction",
    "The viscous friction coefficient that the law cancels. Raise it past the true one, and the law spins the body up.",
)
.symbol("ĉ")
.non_negative(Unit::MOMENTUM);

const PSI: Readout = Readout::new(
    "psi",
    "Pointing error function Ψ",
    Unit::NONE,
    &["psi"],
    "The pointing error function: zero on target, and 2 at the antipode.",
);
const ERROR_VECTOR: Readout = Readout::new(
    "pointing-vector",
    "Pointing error vector",
    Unit::NONE,
    &["eq_x", "eq_y", "eq_z"],
    "The gradient of Ψ, in body axes. Its length is the sine of half the pointing error.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct TwoSphere {
    pub lambda: f64,
    pub eta: f64,
    pub gamma: f64,
    pub assumed_friction: f64,
}

pub struct PointingError {
    /// Ψ = 2 − r, with r = ‖b + b_d‖
    pub psi: f64,
    /// e_q = b_d×b/r
    pub vector: Vector,
    /// E, with ė_q = Eδω
    pub kinematics: Matrix,
}

impl PointingError {
    pub fn new(error: &TrackingError, boresight: &Vector) -> Self {
        let target = error.attitude.inverse_transform_vector(boresight);
        let r = (boresight + target).norm();
        if r < 1e-6 {
            // At the antipode Ψ decreases in every direction, so choose one, along which e_q is constant.
            let vector = boresight.cross(&Vector::ith(boresight.iamin(), 1.0)).normalize();
            return Self { psi: 2.0 - r, vector, kinematics: Matrix::zeros() };
        }
        let vector = target.cross(boresight) / r;
        // ė_q = (ḃ_d×b + Ψ̇e_q)/r, with ḃ_d = b_d×δω and Ψ̇ = e_qᵀδω.
        let kinematics = (vector * vector.transpose() - boresight.cross_matrix() * target.cross_matrix()) / r;
        Self { psi: 2.0 - r, vector, kinematics }
    }
}

impl TwoSphere {
    /// s = (Λ + Ψ)e_q + ηδω
    fn sliding_variable(&self, pointing: &PointingError, rate: &Vector) -> Vector {
        (self.lambda + pointing.psi) * pointing.vector + self.eta * rate
    }

    /// e_q e_qᵀ + (Λ + Ψ)E, which times δω is the rate of (Λ + Ψ)e_q.
    pub fn surface_kinematics(&self, pointing: &PointingError) -> Matrix {
        pointing.vector * pointing.vector.transpose() + (self.lambda + pointing.psi) * pointing.kinematics
    }

    /// λ_J: the least eigenvalue of J⁻¹Ĵ, found from the symmetric matrix that is similar to it.
    pub fn inertia_ratio(inertia: &Matrix, assumed: &Matrix) -> f64 {
        let root = inertia.cholesky().and_then(|factor| factor.l().try_inverse()).unwrap_or_default();
        crate::attitude::inertia::principal_values(&(root * assumed * root.transpose()))[0]
    }
}

impl Law for TwoSphere {
    const INFO: LawInfo = LawInfo {
        objective: ControlObjective::Pointing,
        ..LawInfo::new(
            "Two-sphere",
            "Ramp and Papadopoulos (2015)",
            "Points the boresight and matches the spin about it, leaving the roll angle free.",
            &[&LYAPUNOV, &PSI, &ERROR_VECTOR, &SLIDING],
        )
    };
    const CLAIM: Claim = Claim::new(Purpose::Special, "a bounded model error", "pointing, with the roll free");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (
                Term::Feedback,
                r"-`\hat J`\big((`\Lambda` + `\Psi`)`\dot e_q` + `\dot\Psi``e_q` + `\gamma``s`\big)/`\eta`",
            ),
            (Term::Feedforward, r"`\hat J``a` + `\omega`\times`\hat J``\omega` + `\hat c`\,`\omega`"),
        ],
        definitions: &[
            r"`s` = (`\Lambda` + `\Psi`)`e_q` + `\eta`\,`\delta\omega`",
            r"`\Psi` = 2 - \|`b` + `b_d`\|, \quad `e_q` = \frac{`b_d`\times`b`}{\|`b` + `b_d`\|}",
        ],
        symbols: &[
            Symbol::new(r"\Psi", "The pointing error function: 0 on target, and 2 when pointing the opposite way."),
            Symbol::new(r"\dot\Psi", "The rate of the pointing error function."),
            Symbol::new(
                "e_q",
                "The pointing error vector. It is perpendicular to the boresight, so it never commands roll.",
            ),
            Symbol::new(r"\dot e_q", "The rate of the pointing error vector."),
            Symbol::new("b", "The boresight, in body axes."),
            Symbol::new("b_d", "Where the boresight should point, in body axes."),
            Symbol::gain(r"\Lambda", &LAMBDA),
            Symbol::gain(r"\eta", &ETA),
            Symbol::gain(r"\gamma", &GAMMA),
            Symbol::gain(r"\hat c", &ASSUMED_FRICTION),
        ],
        extends: None,
    };
    type State = ();

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            lambda: keys.number(&LAMBDA, 1.0),
            eta: keys.number(&ETA, 0.8 / scales.bandwidth),
            gamma: keys.number(&GAMMA, 2.0 * scales.bandwidth),
            assumed_friction: keys.number_or_zero(&ASSUMED_FRICTION, 0.02 * scales.damping()),
        }
    }

    fn start(&self, _: &LawInput) {}

    /// u = ω×Ĵω + ĉω + Ĵ(a − ((Λ + Ψ)ė_q + Ψ̇e_q + γs)/η)
    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        let error = input.error;
        let inertia = input.assumed_inertia;
        let rate = input.error.body_rate;
        let pointing = PointingError::new(error, input.boresight);
        let correction = self.surface_kinematics(&pointing) * error.rate
            + self.gamma * self.sliding_variable(&pointing, &error.rate);
        Ok(TorqueCommand::new(inertia * correction / -self.eta, input.model_torque() + self.assumed_friction * rate))
    }

    /// V = ½sᵀs + 2ηΛ(γ₂ + γ₃)λ_J Ψ, with γ₂ = γ₃ = γ/3 (eq. 20).
    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        let pointing = PointingError::new(truth.error, truth.boresight);
        let sliding = self.sliding_variable(&pointing, &truth.error.rate);
        let weight =
            4.0 / 3.0 * self.eta * self.lambda * self.gamma * Self::inertia_ratio(truth.inertia, truth.assumed_inertia);
        out.value(0.5 * sliding.norm_squared() + weight * pointing.psi);
        out.value(pointing.psi);
        out.values(&pointing.vector);
        out.values(&sliding);
    }
}
