//! The linear-quadratic regulator for Ĵθ̈ = u, whose Riccati equation has a closed form in principal axes.

use nalgebra::DMatrix;

use super::{ANGLE, PAPER};
use crate::attitude::{Matrix, Vector, rotation_vector};
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales, riccati,
};
use crate::quantity::{KeyReader, Param, Unit};

const ANGLE_WEIGHT: Param = Param::new(
    "q_angle",
    "angle weight",
    "State weight on the attitude error: the cost of one rad². Raise it for a stiffer, faster loop.",
)
.symbol("q_θ")
.positive(Unit::NONE)
.per_axis();
const RATE_WEIGHT: Param = Param::new(
    "q_rate",
    "rate weight",
    "State weight on the rate error: the cost of one (rad/s)². At zero the damping ratio is 0.71; raise it for more.",
)
.symbol("q_ω")
.non_negative(Unit::NONE)
.per_axis();
const TORQUE_WEIGHT: Param = Param::new(
    "r",
    "torque weight",
    "Control weight: the cost of one (N m)². Raise it for a gentler loop. Only the weights' ratios matter.",
)
.symbol("r")
.positive(Unit::NONE)
.untuned()
.per_axis();

#[derive(Clone, Debug, PartialEq)]
pub struct Lqr {
    angle_weight: Vector,
    rate_weight: Vector,
    torque_weight: Vector,
}

/// The proportional gain, N m.
#[derive(Clone)]
enum Stiffness {
    Diagonal(Vector),
    Full(Matrix),
}

/// The optimal gains. They are recomputed only when the weights or Ĵ change.
#[derive(Clone)]
pub struct LqrGains {
    designed_for: (Lqr, Matrix),
    stiffness: Stiffness,
    damping: Matrix,
}

impl Law for Lqr {
    const INFO: LawInfo = LawInfo::new(
        "LQR",
        PAPER,
        "Linear-quadratic regulator: the PD gains that minimise a weighted integral of squared error, rate and torque.",
        &[],
    );
    const CLAIM: Claim =
        Claim::new(Purpose::Constrained, "small angles and a known inertia", "the least quadratic cost");
    const EQUATIONS: Equations = Equations {
        terms: &[(Term::Feedback, r"-`k_P``\theta` - `K_D`\,`\delta\omega`"), (Term::Feedforward, MODEL_TORQUE)],
        definitions: &[
            r"`k_P` = (`q_\theta`/`r`)^{1/2}, \quad `K_D` = (`q_\omega`/`r` + 2`k_P``\hat J`)^{1/2}",
            r"\text{least } \int `q_\theta``\theta`^2 + `q_\omega``\delta\omega`^2 + `r``u`^2 \, dt",
        ],
        symbols: &[
            ANGLE,
            Symbol::new(
                "k_P",
                "The optimal proportional gain. If the weights differ between axes that products of inertia couple, \
                 both gains are matrices from the Riccati equation, in place of these closed forms.",
            ),
            Symbol::new("K_D", "The optimal derivative gain, which is greater about an axis of greater inertia."),
            Symbol::gain(r"q_\theta", &ANGLE_WEIGHT),
            Symbol::gain(r"q_\omega", &RATE_WEIGHT),
            Symbol::gain("r", &TORQUE_WEIGHT),
        ],
        extends: None,
    };
    type State = LqrGains;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            angle_weight: keys.gains(&ANGLE_WEIGHT, scales.torque().powi(2)),
            rate_weight: keys.gains(&RATE_WEIGHT, 0.5 * scales.damping().powi(2)),
            torque_weight: keys.gains(&TORQUE_WEIGHT, 1.0),
        }
    }

    /// k_P = √(q_θ/r), and K_D = (q_ω/r + 2 k_P Ĵ)^½
    fn start(&self, input: &LawInput) -> LqrGains {
        let inertia = input.assumed_inertia;
        let stiffness = self.angle_weight.component_div(&self.torque_weight).map(f64::sqrt);
        let damping_about = |axis: usize, moment: f64| {
            (self.rate_weight[axis] / self.torque_weight[axis] + 2.0 * stiffness[axis] * moment.max(0.0)).sqrt()
        };
        let weights = [self.angle_weight, self.rate_weight, self.torque_weight];
        let (stiffness, damping) = if weights.iter().all(|weight| weight.min() == weight.max()) {
            let mut principal = inertia.symmetric_eigen();
            principal.eigenvalues.apply(|moment| *moment = damping_about(0, *moment));
            (Stiffness::Diagonal(stiffness), principal.recompose())
        } else if let Some([stiffness, damping]) = self.coupled_gains(inertia) {
            (Stiffness::Full(stiffness), damping)
        } else {
            let damping = Vector::from_fn(|axis, _| damping_about(axis, inertia[(axis, axis)]));
            (Stiffness::Diagonal(stiffness), Matrix::from_diagonal(&damping))
        };
        LqrGains { designed_for: (self.clone(), *inertia), stiffness, damping }
    }

    fn torque(&self, gains: &mut LqrGains, input: &LawInput) -> Result<TorqueCommand, Halt> {
        if (&gains.designed_for.0, &gains.designed_for.1) != (self, input.assumed_inertia) {
            *gains = self.start(input);
        }
        let angle = rotation_vector(&input.error.attitude);
        let proportional = match &gains.stiffness {
            Stiffness::Diagonal(stiffness) => stiffness.component_mul(&angle),
            Stiffness::Full(stiffness) => stiffness * angle,
        };
        let feedback = -proportional - gains.damping * input.error.rate;
        Ok(TorqueCommand::new(feedback, input.model_torque()))
    }

    fn report(&self, _: &LqrGains, _: &Truth, _: &mut ReadoutWriter) {}
}

impl Lqr {
    /// [K_P, K_D] from the Riccati equation, for weights that differ between axes which Ĵ couples. `None` if Ĵ is
    /// diagonal or singular: each axis is then designed alone.
    fn coupled_gains(&self, inertia: &Matrix) -> Option<[Matrix; 2]> {
        let inverse = inertia.try_inverse().filter(|_| *inertia != Matrix::from_diagonal(&inertia.diagonal()))?;
        // The angles, the torques and the time are scaled so that the problem's numbers are near 1.
        let angle_scale = Matrix::from_diagonal(&self.angle_weight.map(f64::sqrt));
        let torque_scale = Matrix::from_diagonal(&self.torque_weight.map(|weight| weight.sqrt().recip()));
        let input = angle_scale * inverse * torque_scale;
        let squared_frequency = input.norm();
        let mut a = DMatrix::<f64>::zeros(6, 6);
        a.fixed_view_mut::<3, 3>(0, 3).fill_with_identity();
        let mut b = DMatrix::<f64>::zeros(6, 3);
        b.fixed_view_mut::<3, 3>(3, 0).copy_from(&(input / squared_frequency));
        let rate_weight = squared_frequency * self.rate_weight.component_div(&self.angle_weight);
        let mut weight = DMatrix::<f64>::identity(6, 6);
        weight.fixed_view_mut::<3, 3>(3, 3).set_diagonal(&rate_weight);
        let gain = riccati::weighted_gain(&a, &b, &weight)?;
        let block = |column: usize| -> Matrix { torque_scale * gain.fixed_view::<3, 3>(0, column) * angle_scale };
        Some([block(0), block(3) / squared_frequency.sqrt()])
    }
}
