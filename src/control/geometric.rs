//! Tracking on SO(3), with an error vector that does not vanish at 180° (Lee 2012).

use super::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::attitude::{Rotation, Vector};
use crate::quantity::{KeyReader, Param, Unit};

const KR: Param = Param::new(
    "kr",
    "stiffness",
    "Proportional gain: the torque at an error of 180°. Raise it to slew faster, with more overshoot.",
)
.symbol("k_R")
.positive(Unit::TORQUE);
pub(super) const K_OMEGA: Param = Param::new(
    "k_omega",
    "damping",
    "Derivative gain: torque per unit of rate error. Raise it to overshoot less, until delay makes the loop oscillate.",
)
.symbol("k_Ω")
.non_negative(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct Geometric {
    kr: f64,
    k_omega: f64,
}

/// Ψ = 2 − √(1 + tr R_dᵀR) = 2 − 2|η|
fn error_function(q: &Rotation) -> f64 {
    2.0 - 2.0 * q.w.abs()
}

/// e_R = (R_dᵀR − RᵀR_d)^∨/(2√(1 + tr R_dᵀR)) = sgn(η) ε
fn error_vector(q: &Rotation) -> Vector {
    // At 180° the paper has 0/0, and both directions of rotation are equally short.
    // The sign of ε breaks the tie, so that q and −q still agree.
    let leading = [q.w, q.i, q.j, q.k].into_iter().find(|part| *part != 0.0);
    leading.map_or(1.0, f64::signum) * q.imag()
}

impl Law for Geometric {
    const INFO: LawInfo = LawInfo::new(
        "Geometric",
        "Lee (2012)",
        "PD control on the rotation group SO(3). It takes the shortest path, and its torque is greatest at 180°.",
        &[&LYAPUNOV],
    );
    const CLAIM: Claim = Claim::new(Purpose::Feedback, "a known inertia", "almost global stability");
    const EQUATIONS: Equations = Equations {
        terms: &[(Term::Feedback, r"-`k_R``e_R` - `k_\Omega`\,`\delta\omega`"), (Term::Feedforward, MODEL_TORQUE)],
        definitions: &[r"`e_R` = \operatorname{sgn}(`\eta`)\,`\varepsilon`"],
        symbols: &[
            Symbol::gain("k_R", &KR),
            Symbol::gain(r"k_\Omega", &K_OMEGA),
            Symbol::new(
                "e_R",
                "The axis of the shortest rotation from the reference, times the sine of half its angle.",
            ),
            Symbol::new(r"\eta", "The scalar part of the error quaternion: the cosine of half the error's angle."),
        ],
        extends: None,
    };
    type State = ();

    /// Near the target e_R is half the angle, so the defaults damp it critically at the spacecraft's bandwidth.
    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self { kr: keys.number(&KR, 2.0 * scales.torque()), k_omega: keys.number(&K_OMEGA, scales.damping()) }
    }

    fn start(&self, _: &LawInput) {}

    /// u = −k_R e_R − k_Ω δω + Ĵa + ω×Ĵω
    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        let feedback = -self.kr * error_vector(&input.error.attitude) - self.k_omega * input.error.rate;
        Ok(TorqueCommand::new(feedback, input.model_torque()))
    }

    /// V = ½δωᵀJδω + k_R Ψ, so that V̇ = −k_Ω‖δω‖².
    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        out.value(truth.kinetic_energy(&truth.error.rate) + self.kr * error_function(&truth.error.attitude));
    }
}
