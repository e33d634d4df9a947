//! What both of the paper's laws share: the reference model, the signals r, and the gains Θ of u = Θr (eq. 3.16).

use super::linear_model::{LinearModel, angle_rates, angles, check_yaw};
use crate::attitude::{Matrix, Vector, flush_to_zero};
use crate::control::oscillator::OscillatorLyapunov;
use crate::control::{
    Equations, Halt, LawInput, Readout, ReadoutWriter, Symbol, Term, TorqueCommand, Truth, TypicalScales,
};
use crate::plant::SecondOrderResponse;
use crate::quantity::{KeyReader, Param, Unit};

const BANDWIDTH: Param = Param::new(
    "bandwidth",
    "bandwidth",
    "The natural frequency of the reference model. Raise it to respond faster, with more torque.",
)
.symbol("ω_n")
.positive(Unit::PER_SECOND);
const DAMPING: Param =
    Param::new("damping", "model damping", "The damping ratio of the reference model. Raise it to overshoot less.")
        .symbol("ζ")
        .positive(Unit::NONE);
const ASSUMED_AERO: Param = Param::new(
    "assumed_aero",
    "assumed aero torque",
    "The aerodynamic torque that the law expects. Its columns multiply 1, sin nt and sin 2nt.",
)
.signed(Unit::TORQUE);

pub const ANGLES: Readout = Readout::new(
    "model-angles",
    "2-3-1 angles",
    Unit::ANGLE,
    &["roll", "pitch", "yaw"],
    "The spacecraft's 2-3-1 Euler angles from LVLH (from the inertial frame with no orbit), beside those of the \
     reference model.",
)
.compared_with("model");

pub const EQUATIONS: Equations = Equations {
    terms: &[
        (Term::Feedback, r"`K_1`(`x` - `u_m`) + `K_2``\dot x`"),
        (Term::Feedforward, r"(`K_1` + `H`)`u_m` + `J_d``d`"),
    ],
    definitions: &[
        r"`\ddot x_m` = `\omega_n`^2(`u_m` - `x_m`) - 2`\zeta``\omega_n``\dot x_m`",
        r"`H` = `\omega_n`^2`\hat J`, \quad `K_1` = `S` - `H`",
        r"`K_2` = `D` - 2`\zeta``\omega_n``\hat J`",
    ],
    symbols: &[
        Symbol::new("x", "The spacecraft's roll, pitch and yaw from LVLH."),
        Symbol::new(r"\dot x", "The rates of roll, pitch and yaw."),
        Symbol::new("u_m", "The commanded roll, pitch and yaw."),
        Symbol::new("x_m", "The angles of the reference model, which the spacecraft should follow."),
        Symbol::new(r"\dot x_m", "The rates of the reference model."),
        Symbol::new(r"\ddot x_m", "The acceleration of the reference model."),
        Symbol::new("K_1", "The gains on the angles, from the assumed inertia."),
        Symbol::new("K_2", "The gains on the rates, from the assumed inertia."),
        Symbol::new("H", "The gains on the command, from the assumed inertia."),
        Symbol::new("S", "The stiffness that the orbit and gravity gradient give the spacecraft."),
        Symbol::new("D", "The gyroscopic coupling that the orbit's rate gives the spacecraft."),
        Symbol::new(
            "d",
            "The basis functions of the aerodynamic torque: 1, sin nt and sin 2nt, with n the mean motion.",
        ),
        Symbol::gain("J_d", &ASSUMED_AERO),
        Symbol::gain(r"\omega_n", &BANDWIDTH),
        Symbol::gain(r"\zeta", &DAMPING),
    ],
    extends: None,
};

/// ẍ_m = −2ζω_n ẋ_m + ω_n²(u_m − x_m)
#[derive(Clone, Debug, PartialEq)]
pub struct ReferenceModel {
    pub bandwidth: f64,
    damping: f64,
    pub assumed_aero: Matrix,
}

/// Roll, pitch and yaw (rad), and their rates (rad/s).
#[derive(Clone)]
pub struct EulerState {
    pub angles: Vector,
    pub rates: Vector,
}

/// [K₁, K₂, H, J_d]: the gains on each of the [`Signals`].
pub type GainMatrices = [Matrix; 4];
/// [x₁, x₂, u_m, d]: the Euler angles, their rates, the commanded angles, and (1, sin nt, sin 2nt).
pub type Signals = [Vector; 4];

/// u = K₁x₁ + K₂x₂ + Hu_m + J_d d, with the part that is zero at the commanded angles taken for feedback.
pub fn command([k1, k2, h, jd]: &GainMatrices, [angles, rates, commanded, harmonics]: &Signals) -> TorqueCommand {
    TorqueCommand::new(k1 * (angles - commanded) + k2 * rates, (k1 + h) * commanded + jd * harmonics)
}

impl EulerState {
    pub fn measured(input: &LawInput, near: &Vector) -> Self {
        let angles = angles(&input.attitude, input.sensed_state.environment, near);
        Self {
            rates: angle_rates(&angles, &input.error.body_rate, input.sensed_state.environment.mean_motion()),
            angles,
        }
    }

    pub fn actual(truth: &Truth, near: &Vector) -> Self {
        let angles = angles(&truth.attitude, truth.environment, near);
        Self { rates: angle_rates(&angles, &truth.error.body_rate, truth.environment.mean_motion()), angles }
    }

    /// Fills [`ANGLES`], with `self` as the model.
    pub fn report(&self, spacecraft: &Self, out: &mut ReadoutWriter) {
        out.values(&spacecraft.angles);
        out.values(&self.angles);
    }
}

impl ReferenceModel {
    pub fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            bandwidth: keys.number(&BANDWIDTH, scales.bandwidth),
            damping: keys.number(&DAMPING, 0.707),
            assumed_aero: keys.matrix(&ASSUMED_AERO, 0.02 * scales.torque()),
        }
    }

    pub fn response(&self) -> SecondOrderResponse {
        SecondOrderResponse { bandwidth: self.bandwidth, damping: self.damping }
    }

    /// The gains that make a linear plant with inertia `j` and aerodynamic torque `aero` follow the model (eq. 3.14).
    pub fn matching_gains(&self, j: &Matrix, orbit_rate: f64, aero_torque: &Matrix) -> GainMatrices {
        let plant = LinearModel::new(j, orbit_rate);
        let spring = self.bandwidth.powi(2) * j;
        let bias = Matrix::from_columns(&[plant.bias, Vector::zeros(), Vector::zeros()]);
        [plant.stiffness - spring, plant.damping - 2.0 * self.damping * self.bandwidth * j, spring, -bias - aero_torque]
    }

    pub fn signals(&self, model: &EulerState, input: &LawInput) -> Result<Signals, Halt> {
        let spacecraft = EulerState::measured(input, &model.angles);
        check_yaw(&spacecraft.angles, &spacecraft.rates, input.period)?;
        let command = angles(&input.reference.attitude, input.sensed_state.environment, &model.angles);
        let phase = input.sensed_state.environment.mean_motion() * input.time;
        Ok([spacecraft.angles, spacecraft.rates, command, Vector::new(1.0, phase.sin(), (2.0 * phase).sin())])
    }

    pub fn advance(&self, model: &mut EulerState, [_, _, command, _]: &Signals, period: f64) {
        let acceleration =
            self.bandwidth * (self.bandwidth * (command - model.angles) - 2.0 * self.damping * model.rates);
        model.angles = (model.angles + period * model.rates).map(flush_to_zero);
        model.rates = (model.rates + period * acceleration).map(flush_to_zero);
    }

    /// P, with A_mᵀP + PA_m = −ω_n diag(ω_n², 1).
    pub fn lyapunov_form(&self) -> OscillatorLyapunov {
        OscillatorLyapunov::new(2.0 * self.damping * self.bandwidth, self.bandwidth.powi(2), self.bandwidth)
    }

    /// eᵀPe, with e = x_m − x.
    pub fn lyapunov(&self, model: &EulerState, spacecraft: &EulerState) -> f64 {
        self.lyapunov_form().value(&(model.angles - spacecraft.angles), &(model.rates - spacecraft.rates))
    }
}
