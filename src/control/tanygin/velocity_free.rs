//! Tracking with no gyro (Tanygin 2001, eq. 49): a filter on the error quaternion supplies the damping.

use nalgebra::Quaternion;

use super::{K1, K2, KnownTorque, PAPER, SHARED_SYMBOLS};

use crate::attitude::flush_to_zero;
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const FILTER_RATE: Param = Param::new(
    "filter_rate",
    "filter rate",
    "Corner frequency of the lead filter that replaces the gyro. \
     Raise it for truer damping, with more attitude noise in the torque.",
)
.symbol("r")
.positive(Unit::PER_SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct VelocityFree {
    k1: f64,
    k2: f64,
    filter_rate: f64,
    known_torque: KnownTorque,
}

impl Law for VelocityFree {
    const INFO: LawInfo = LawInfo::new(
        "Velocity-free",
        PAPER,
        "Never reads the gyro: it damps the motion from the attitude alone.",
        &[&LYAPUNOV],
    );
    const CLAIM: Claim = Claim::new(Purpose::Special, "a known inertia, and no gyro", "asymptotic stability");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`k_1``\varepsilon` - 2`k_2`\,`\operatorname{vec}`(`q_e`^{*}\otimes`y`)"),
            (Term::Feedforward, r"`\hat J``\dot\omega_r` + `\omega_r`\times`\hat J``\omega_r` - `T_g`"),
        ],
        definitions: &[r"`y` = `\dot z` = `r`(`q_e` - `z`)"],
        symbols: &[
            Symbol::new("y", "The filtered rate of the error quaternion. It stands in for the gyro."),
            Symbol::new("z", "A lagged copy of the error quaternion."),
            Symbol::new(r"\dot z", "The rate of the lagged copy."),
            Symbol::new(r"\operatorname{vec}", "The vector part of a quaternion."),
            Symbol::gain("r", &FILTER_RATE),
        ],
        extends: Some(&SHARED_SYMBOLS),
    };
    /// z, the low-pass-filtered error quaternion.
    type State = Quaternion<f64>;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            k1: keys.number(&K1, 2.0 * scales.torque()),
            k2: keys.number(&K2, scales.damping()),
            filter_rate: keys.number(&FILTER_RATE, 10.0 * scales.bandwidth),
            known_torque: KnownTorque::read(keys),
        }
    }

    fn start(&self, input: &LawInput) -> Self::State {
        input.error.attitude.into_inner()
    }

    /// u = −k₁ε − 2k₂ vec(q_e*⊗y) + ĴCω̇_r + Cω_r×ĴCω_r, with ż = y = r(q_e − z)
    fn torque(&self, filter: &mut Self::State, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let error = input.error;
        let inertia = input.assumed_inertia;
        let attitude = error.attitude.into_inner();
        let y = (attitude - *filter) * self.filter_rate;
        filter.coords = (*filter + y * input.period).coords.map(flush_to_zero);
        let feedback = -self.k1 * error.vector() - 2.0 * self.k2 * (attitude.conjugate() * y).imag();
        let feedforward =
            inertia * error.reference_acceleration + error.reference_rate.cross(&(inertia * error.reference_rate));
        Ok(TorqueCommand::new(feedback, feedforward + self.known_torque.cancellation(input)))
    }

    fn visit_state(filter: &mut Self::State, visit: &mut dyn FnMut(&mut [f64])) {
        visit(filter.coords.as_mut_slice());
    }

    /// V = ½δωᵀJδω + 2k₁(1 − η) + 2k₂‖y‖²/r
    fn report(&self, filter: &Self::State, truth: &Truth, out: &mut ReadoutWriter) {
        let lag = truth.error.attitude.quaternion() - filter;
        let filter_energy = 2.0 * self.k2 * self.filter_rate * lag.norm_squared();
        out.value(
            truth.kinetic_energy(&truth.error.rate) + 2.0 * self.k1 * (1.0 - truth.error.scalar()) + filter_energy,
        );
    }
}
