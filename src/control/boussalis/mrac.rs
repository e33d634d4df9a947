//! Model-reference adaptive control (Boussalis et al. 1992, eqs. 3.19 and 3.37).

use super::PAPER;
use super::reference_model::{ANGLES, EQUATIONS, EulerState, GainMatrices, ReferenceModel, command};
use crate::attitude::{Matrix, Vector};
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, Readout, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::plant::{Disturbance, SecondOrderResponse};
use crate::quantity::{KeyReader, Param, Unit};

const ANGLE_GAIN: Param = Param::new(
    "angle_gain",
    "angle adaptation",
    "Adaptation gain of the angle feedback K₁. Raise it to adapt faster; too high, and the spacecraft oscillates.",
)
.symbol("λ₁")
.positive(Unit::TORQUE);
const RATE_GAIN: Param =
    Param::new("rate_gain", "rate adaptation", "Adaptation gain of the rate feedback K₂. Raise it to adapt faster.")
        .symbol("λ₂")
        .positive(Unit::INERTIA);
const COMMAND_GAIN: Param = Param::new(
    "command_gain",
    "command adaptation",
    "Adaptation gain of the command feedforward H. Raise it to adapt faster.",
)
.symbol("λ₃")
.positive(Unit::TORQUE);
const DISTURBANCE_GAIN: Param = Param::new(
    "disturbance_gain",
    "drag adaptation",
    "Adaptation gain for disturbance torques that are constant, or periodic at once or twice the orbit rate. \
     Raise it to reject them sooner.",
)
.symbol("λ₄")
.positive(Unit::TORQUE);

macro_rules! gain_readout {
    ($key:literal, $title:literal, $unit:expr, $name:literal, $help:literal) => {
        gain_readout!($key, $title, $unit, $name, $help; 11 12 13 21 22 23 31 32 33)
    };
    ($key:literal, $title:literal, $unit:expr, $name:literal, $help:literal; $($entry:literal)+) => {
        Readout::new($key, $title, $unit, &[$(concat!($name, "_", $entry)),+], $help)
    };
}

const ANGLE_GAINS: Readout = gain_readout!(
    "angle-gains",
    "Angle gains K₁",
    Unit::TORQUE,
    "K1",
    "The nine adaptive gains on roll, pitch and yaw."
);
const RATE_GAINS: Readout =
    gain_readout!("rate-gains", "Rate gains K₂", Unit::MOMENTUM, "K2", "The nine adaptive gains on the angle rates.");
const COMMAND_GAINS: Readout = gain_readout!(
    "command-gains",
    "Command gains H",
    Unit::TORQUE,
    "H",
    "The nine adaptive gains on the commanded angles."
);
const DISTURBANCE_GAINS: Readout = gain_readout!(
    "disturbance-gains",
    "Disturbance gains Jd",
    Unit::TORQUE,
    "Jd",
    "The nine adaptive gains on 1, sin nt and sin 2nt."
);

#[derive(Clone, Debug, PartialEq)]
pub struct Mrac {
    model: ReferenceModel,
    /// λ, in the order of [`GainMatrices`].
    adaptation: [f64; 4],
}

#[derive(Clone)]
pub struct MracState {
    /// x_m, the state of the reference model.
    model_state: EulerState,
    gains: GainMatrices,
    initial_gains: GainMatrices,
}

/// The part of the disturbances that is (q₀ q₁ q₂)·(1, sin nt, sin 2nt).
fn aero_torque(truth: &Truth) -> Matrix {
    let harmonic = |order: f64| {
        let wanted = order * truth.environment.mean_motion();
        let amplitude = |disturbance: &Disturbance| match *disturbance {
            Disturbance::Sine { torque, rate, phase } if (rate - wanted).abs() < 1e-3 * wanted => torque * phase.cos(),
            _ => Vector::zeros(),
        };
        truth.disturbances.iter().map(amplitude).sum()
    };
    Matrix::from_columns(&[truth.constant_torque(), harmonic(1.0), harmonic(2.0)])
}

impl Law for Mrac {
    const INFO: LawInfo = LawInfo::new(
        "MRAC",
        PAPER,
        "Starts from the model-reference gains, and adapts all 36 to a changing inertia and to aerodynamic torque.",
        &[&LYAPUNOV, &ANGLES, &ANGLE_GAINS, &RATE_GAINS, &COMMAND_GAINS, &DISTURBANCE_GAINS],
    );
    const CLAIM: Claim = Claim::new(Purpose::Adaptive, "small angles", "a reference model's response");
    const EQUATIONS: Equations = Equations {
        terms: &[
            EQUATIONS.terms[0],
            EQUATIONS.terms[1],
            (Term::Adaptive, r"`\Delta_1``x` + `\Delta_2``\dot x` + `\Delta_3``u_m` + `\Delta_4``d`"),
        ],
        definitions: &[
            r"`\dot\Delta_1` = `\lambda_1``v``x`^\top, \quad `\dot\Delta_2` = `\lambda_2``v``\dot x`^\top",
            r"`\dot\Delta_3` = `\lambda_3``v``u_m`^\top, \quad `\dot\Delta_4` = `\lambda_4``v``d`^\top",
            r"`v` = `P_{12}`(`x_m` - `x`) + `P_{22}`(`\dot x_m` - `\dot x`)",
            EQUATIONS.definitions[0],
        ],
        symbols: &[
            Symbol::new(r"\Delta_1", "The adaptive change in K₁."),
            Symbol::new(r"\Delta_2", "The adaptive change in K₂."),
            Symbol::new(r"\Delta_3", "The adaptive change in H."),
            Symbol::new(r"\Delta_4", "The adaptive change in the gains on the aerodynamic torque."),
            Symbol::new(r"\dot\Delta_1", "The update law for the angle gains."),
            Symbol::new(r"\dot\Delta_2", "The update law for the rate gains."),
            Symbol::new(r"\dot\Delta_3", "The update law for the command gains."),
            Symbol::new(r"\dot\Delta_4", "The update law for the gains on the aerodynamic torque."),
            Symbol::new(
                "v",
                "The weighted error between the reference model and the spacecraft. It drives all the adaptation.",
            ),
            Symbol::new("P_{12}", "A weight from the reference model's Lyapunov equation."),
            Symbol::new("P_{22}", "A weight from the reference model's Lyapunov equation."),
            Symbol::gain(r"\lambda_1", &ANGLE_GAIN),
            Symbol::gain(r"\lambda_2", &RATE_GAIN),
            Symbol::gain(r"\lambda_3", &COMMAND_GAIN),
            Symbol::gain(r"\lambda_4", &DISTURBANCE_GAIN),
        ],
        extends: Some(&EQUATIONS),
    };
    type State = MracState;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let spring = scales.min_inertia * scales.bandwidth.powi(2);
        Self {
            model: ReferenceModel::read(keys, scales),
            adaptation: [
                keys.number(&ANGLE_GAIN, 0.2 * spring),
                keys.number(&RATE_GAIN, 0.2 * spring / scales.typical_acceleration()),
                keys.number(&COMMAND_GAIN, 0.2 * spring),
                keys.number(&DISTURBANCE_GAIN, 2.0 * spring),
            ],
        }
    }

    fn response(&self) -> Option<SecondOrderResponse> {
        Some(self.model.response())
    }

    fn start(&self, input: &LawInput) -> MracState {
        let gains = self.model.matching_gains(
            input.assumed_inertia,
            input.sensed_state.environment.mean_motion(),
            &self.model.assumed_aero,
        );
        MracState { model_state: EulerState::measured(input, &Vector::zeros()), gains, initial_gains: gains }
    }

    /// u = Θ̂r; each gain moves at λ v rᵀ, with v = P₁₂(x_m − x₁) + P₂₂(ẋ_m − x₂).
    fn torque(
        &self,
        MracState { model_state, gains, initial_gains }: &mut MracState,
        input: &LawInput,
    ) -> Result<TorqueCommand, Halt> {
        let signals = self.model.signals(model_state, input)?;
        let torque = command(initial_gains, &signals).adapted_to(command(gains, &signals).torque);
        let [angles, rates, ..] = &signals;
        let v = self.model.lyapunov_form().half_gradient(&(model_state.angles - angles), &(model_state.rates - rates));
        for ((gain, signal), lambda) in gains.iter_mut().zip(&signals).zip(self.adaptation) {
            *gain += input.period * lambda * v * signal.transpose();
        }
        self.model.advance(model_state, &signals, input.period);
        Ok(torque)
    }

    fn visit_state(MracState { model_state, gains, .. }: &mut MracState, visit: &mut dyn FnMut(&mut [f64])) {
        visit(model_state.angles.as_mut_slice());
        visit(model_state.rates.as_mut_slice());
        gains.iter_mut().for_each(|gain| visit(gain.as_mut_slice()));
    }

    /// V = eᵀPe + Σ tr(ΦᵀJ⁻¹Φ)/λ, with Φ the error in each gain (eq. 3.28). It is exact for the linear plant only.
    fn report(&self, MracState { model_state, gains, .. }: &MracState, truth: &Truth, out: &mut ReadoutWriter) {
        let spacecraft = EulerState::actual(truth, &model_state.angles);
        let ideal = self.model.matching_gains(truth.inertia, truth.environment.mean_motion(), &aero_torque(truth));
        let mismatch = |k: usize| {
            let error = ideal[k] - gains[k];
            error.dot(&(truth.inverse_inertia * error)) / self.adaptation[k]
        };
        out.value(self.model.lyapunov(model_state, &spacecraft) + (0..gains.len()).map(mismatch).sum::<f64>());
        model_state.report(&spacecraft, out);
        for gain in gains {
            out.values(&gain.transpose());
        }
    }
}
