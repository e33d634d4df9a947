//! The linear-quadratic regulator for Ĵθ̈ = u, whose Riccati equation has a closed form in principal axes.

use super::{ANGLE, PAPER};
use crate::attitude::{Matrix, rotation_vector};
use crate::control::{
    Equations, Halt, Law, LawInfo, LawInput, MODEL_TORQUE, ReadoutWriter, Symbol, Term, TorqueCommand, Truth,
    TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const ANGLE_WEIGHT: Param = Param::new(
    "q_angle",
    "angle weight",
    "State weight on the attitude error: the cost of one rad². Raise it for a stiffer, faster loop.",
)
.symbol("q_θ")
.positive(Unit::NONE);
const RATE_WEIGHT: Param = Param::new(
    "q_rate",
    "rate weight",
    "State weight on the rate error: the cost of one (rad/s)². At zero the damping ratio is 0.71; raise it for more.",
)
.symbol("q_ω")
.non_negative(Unit::NONE);
const TORQUE_WEIGHT: Param = Param::new(
    "r",
    "torque weight",
    "Control weight: the cost of one (N m)². Raise it for a gentler loop. Only the weights' ratios matter.",
)
.symbol("r")
.positive(Unit::NONE)
.untuned();

#[derive(Clone, Debug, PartialEq)]
pub struct Lqr {
    /// q_θ/r
    angle_weight: f64,
    /// q_ω/r
    rate_weight: f64,
}

/// The optimal gains. They are recomputed only when the weights or Ĵ change.
#[derive(Clone)]
pub struct LqrGains {
    designed_for: (Lqr, Matrix),
    stiffness: f64,
    damping: Matrix,
}

impl Law for Lqr {
    const INFO: LawInfo = LawInfo::new(
        "LQR",
        PAPER,
        "Linear-quadratic regulator: the PD gains that minimise a weighted integral of squared error, rate and torque.",
        &[],
    );
    const EQUATIONS: Equations = Equations {
        terms: &[(Term::Feedback, r"-`k_P``\theta` - `K_D`\,`\delta\omega`"), (Term::Feedforward, MODEL_TORQUE)],
        definitions: &[
            r"`k_P` = (`q_\theta`/`r`)^{1/2}, \quad `K_D` = (`q_\omega`/`r` + 2`k_P``\hat J`)^{1/2}",
            r"\text{least } \int `q_\theta``\theta`^2 + `q_\omega``\delta\omega`^2 + `r``u`^2 \, dt",
        ],
        symbols: &[
            ANGLE,
            Symbol::new("k_P", "The optimal proportional gain for these weights."),
            Symbol::new("K_D", "The optimal derivative gain, which is greater about an axis of greater inertia."),
            Symbol::gain(r"q_\theta", &ANGLE_WEIGHT),
            Symbol::gain(r"q_\omega", &RATE_WEIGHT),
            Symbol::gain("r", &TORQUE_WEIGHT),
        ],
        extends: None,
    };
    type State = LqrGains;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let angle = keys.number(&ANGLE_WEIGHT, scales.torque().powi(2));
        let rate = keys.number(&RATE_WEIGHT, 0.5 * scales.damping().powi(2));
        let torque = keys.number(&TORQUE_WEIGHT, 1.0);
        Self { angle_weight: angle / torque, rate_weight: rate / torque }
    }

    /// k_P = √(q_θ/r), and K_D = (q_ω/r + 2 k_P Ĵ)^½
    fn start(&self, input: &LawInput) -> LqrGains {
        let stiffness = self.angle_weight.sqrt();
        let mut principal = input.assumed_inertia.symmetric_eigen();
        principal.eigenvalues.apply(|moment| *moment = (self.rate_weight + 2.0 * stiffness * moment.max(0.0)).sqrt());
        LqrGains { designed_for: (self.clone(), *input.assumed_inertia), stiffness, damping: principal.recompose() }
    }

    fn torque(&self, gains: &mut LqrGains, input: &LawInput) -> Result<TorqueCommand, Halt> {
        if (&gains.designed_for.0, &gains.designed_for.1) != (self, input.assumed_inertia) {
            *gains = self.start(input);
        }
        let feedback = -gains.stiffness * rotation_vector(&input.error.attitude) - gains.damping * input.error.rate;
        Ok(TorqueCommand::new(feedback, input.model_torque()))
    }

    fn report(&self, _: &LqrGains, _: &Truth, _: &mut ReadoutWriter) {}
}
