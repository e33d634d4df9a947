//! The laws of Tanygin (2001), which treats stabilisation and tracking as one problem, and seeks adaptive laws with
//! the fewest states.

mod adaptive_type1;
mod adaptive_type2;
mod dynamic_inversion;
mod operator;
mod pd;
mod velocity_free;

pub use adaptive_type1::AdaptiveType1;
pub use adaptive_type2::AdaptiveType2;
pub use dynamic_inversion::DynamicInversion;
pub use pd::Pd;
pub use velocity_free::VelocityFree;

use super::{Equations, LawInput, Readout, Symbol, TypicalScales};
use crate::attitude::Vector;
use crate::plant::gravity_gradient;
use crate::quantity::{KeyReader, Param, Unit};

const PAPER: &str = "Tanygin (2001)";

const K1: Param = Param::new(
    "k1",
    "stiffness",
    "Proportional gain: torque per unit of attitude error. \
     Raise it to slew faster and point more tightly, with more overshoot.",
)
.symbol("k₁")
.positive(Unit::TORQUE);
const K2: Param = Param::new(
    "k2",
    "damping",
    "Derivative gain: torque per unit of rate error. Raise it to overshoot less, and arrive later.",
)
.symbol("k₂")
.non_negative(Unit::MOMENTUM);
const LEAKAGE: Param = Param::new(
    "leakage",
    "leakage",
    "The rate at which each estimate decays to its initial value (σ-modification). \
     Raise it to stop parameter drift under noise or changing torques, at the price of a steady-state error.",
)
.symbol("ℓ")
.non_negative(Unit::PER_SECOND);
const CANCEL_KNOWN_TORQUE: Param = Param::new(
    "cancel_known_torque",
    "cancel gravity gradient",
    "Subtracts the gravity-gradient torque that the assumed inertia predicts. It does nothing without an orbit.",
);

const TORQUE_ESTIMATE: Readout = Readout::new(
    "torque-estimate",
    "Torque compensation",
    Unit::TORQUE,
    &["b_x", "b_y", "b_z"],
    "The adaptive compensation for a constant torque, beside the value that would cancel the true constant \
     disturbance.",
)
.compared_with("ideal");

/// The symbols that this paper's laws share.
const SHARED_SYMBOLS: Equations = Equations {
    symbols: &[
        Symbol::gain("k_1", &K1),
        Symbol::gain("k_2", &K2),
        Symbol::gain(r"\ell", &LEAKAGE),
        Symbol::gain("T_g", &CANCEL_KNOWN_TORQUE),
        Symbol::new(r"\hat b", "The adaptive compensation for a constant disturbance torque."),
        Symbol::new(r"\dot{\hat b}", "The update law for the torque compensation."),
        Symbol::new("w", "The combination of errors that drives the adaptation. When it is zero, adaptation stops."),
    ],
    ..Equations::NONE
};
const PD_FEEDBACK: &str = r"-`k_1``\sigma` - `k_2`\,`\delta\omega`";
const OPERATOR_FEEDFORWARD: &str =
    r"`\hat J``a` + `\omega`\times`\hat J``\omega` - `\delta\omega`\times`\hat J``\delta\omega` - `T_g`";
const TORQUE_UPDATE: &str = r"`\dot{\hat b}` = -`g_b``w` - `\ell``\hat b`";

/// Known-torque cancellation (eq. 16), which every law of this paper offers.
#[derive(Clone, Copy, Debug, PartialEq)]
struct KnownTorque {
    cancel: bool,
}

impl KnownTorque {
    fn read(keys: &mut impl KeyReader) -> Self {
        Self { cancel: keys.flag(&CANCEL_KNOWN_TORQUE, false) }
    }

    /// −(3μ/r³) ẑ×Ĵẑ
    #[inline(always)]
    fn cancellation(self, input: &LawInput) -> Vector {
        let Some(orbit_state) = input.sensed_state.environment.orbit_state.as_ref().filter(|_| self.cancel) else {
            return Vector::zeros();
        };
        let nadir = input.attitude.inverse_transform_vector(&orbit_state.nadir());
        -gravity_gradient(orbit_state.gravity_gradient_rate(), &nadir, input.assumed_inertia)
    }
}

fn read_leakage(keys: &mut impl KeyReader, scales: &TypicalScales) -> f64 {
    keys.number_or_zero(&LEAKAGE, 0.02 * scales.bandwidth)
}
