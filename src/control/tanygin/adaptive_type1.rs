//! The adaptive law with 9 states (Tanygin 2001, Theorem 8). An added cross gain removes the steady attitude error
//! that the paper notes in Remark 7.

use nalgebra::Vector6;

use super::operator::TrackingOperator;
use super::{
    K1, K2, KnownTorque, OPERATOR_FEEDFORWARD, PAPER, PD_FEEDBACK, SHARED_SYMBOLS, TORQUE_ESTIMATE, TORQUE_UPDATE,
    read_leakage,
};
use crate::attitude::{Vector, inertia};
use crate::control::readout::INERTIA;
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const INERTIA_GAIN: Param = Param::new(
    "inertia_gain",
    "inertia adaptation",
    "Adaptation gain of the six inertia estimates. Raise it to adapt faster; too high, and they oscillate.",
)
.symbol("g_J")
.positive(Unit("kg m² s²"));
const TORQUE_GAIN: Param = Param::new(
    "torque_gain",
    "torque adaptation",
    "Adaptation gain of the estimate of a constant disturbance torque. Raise it to reject one sooner.",
)
.symbol("g_b")
.positive(Unit::TORQUE);
const CROSS_GAIN: Param = Param::new(
    "cross_gain",
    "cross gain",
    "The weight of the attitude error in the update laws. At zero, the paper's law stops at a constant offset; \
     above zero and below k₂/(1.5 λmax(J)), the offset goes.",
)
.symbol("c")
.non_negative(Unit::PER_SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct AdaptiveType1 {
    k1: f64,
    k2: f64,
    inertia_gain: f64,
    torque_gain: f64,
    cross_gain: f64,
    leakage: f64,
    known_torque: KnownTorque,
}

#[derive(Clone)]
pub struct Estimates {
    /// θ̂
    inertia: Vector6<f64>,
    initial_inertia: Vector6<f64>,
    /// b̂
    torque: Vector,
}

impl Law for AdaptiveType1 {
    const INFO: LawInfo = LawInfo::new(
        "Adaptive, Type 1",
        PAPER,
        "PD control that estimates the inertia and a constant torque, with 9 states. \
         Without a cross gain it can stop short of the target.",
        &[&LYAPUNOV, &INERTIA, &TORQUE_ESTIMATE],
    );
    const CLAIM: Claim = Claim::new(Purpose::Adaptive, "a constant inertia and torque", "zero rate error");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, PD_FEEDBACK),
            (Term::Feedforward, OPERATOR_FEEDFORWARD),
            (Term::Adaptive, r"`F`(`\hat\theta` - `\hat\theta_0`) + `\hat b`"),
        ],
        definitions: &[
            r"`w` = `\delta\omega` + `c``\sigma`",
            r"`\dot{\hat\theta}` = -`g_J``F`^\top`w` - `\ell`(`\hat\theta` - `\hat\theta_0`)",
            TORQUE_UPDATE,
            r"`F` = `L`(`a`) + `\omega`\times`L`(`\omega`) - `\delta\omega`\times`L`(`\delta\omega`)",
        ],
        symbols: &[
            Symbol::new("F", "The regressor: how much feedforward each of the six inertia parameters calls for."),
            Symbol::gain("c", &CROSS_GAIN),
            Symbol::gain("g_J", &INERTIA_GAIN),
            Symbol::gain("g_b", &TORQUE_GAIN),
        ],
        extends: Some(&SHARED_SYMBOLS),
    };
    type State = Estimates;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            k1: keys.number(&K1, 4.0 * scales.torque()),
            k2: keys.number(&K2, scales.damping()),
            inertia_gain: keys.number(&INERTIA_GAIN, 0.2 * scales.torque() / scales.typical_acceleration().powi(2)),
            // With no cross gain, b̂ is a second spring anchored at the start: the offset is g_b/(Jω²) of the slew.
            torque_gain: keys.number(&TORQUE_GAIN, 0.01 * scales.torque()),
            cross_gain: keys.number_or_zero(&CROSS_GAIN, 0.5 * scales.bandwidth),
            leakage: read_leakage(keys, scales),
            known_torque: KnownTorque::read(keys),
        }
    }

    fn start(&self, input: &LawInput) -> Estimates {
        let inertia = inertia::parameters(input.assumed_inertia);
        Estimates { inertia, initial_inertia: inertia, torque: Vector::zeros() }
    }

    /// u = −k₁σ − k₂δω + Fθ̂ + b̂, θ̂̇ = −g_J Fᵀw, b̂̇ = −g_b w, with w = δω + cσ
    fn torque(&self, estimates: &mut Estimates, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let error = input.error;
        let sigma = input.error.mrp();
        let regressor = TrackingOperator::regressor(error);
        let assumed = inertia::parameters(input.assumed_inertia);
        let feedforward = regressor * assumed + self.known_torque.cancellation(input);
        let command = TorqueCommand::new(-self.k1 * sigma - self.k2 * error.rate, feedforward)
            .plus_term(Term::Adaptive, regressor * (estimates.inertia - assumed) + estimates.torque);
        let w = error.rate + self.cross_gain * sigma;
        let adapted = estimates.inertia - estimates.initial_inertia;
        estimates.inertia -= input.period * (self.inertia_gain * regressor.tr_mul(&w) + self.leakage * adapted);
        estimates.torque -= input.period * (self.torque_gain * w + self.leakage * estimates.torque);
        Ok(command)
    }

    fn visit_state(estimates: &mut Estimates, visit: &mut dyn FnMut(&mut [f64])) {
        visit(estimates.inertia.as_mut_slice());
        visit(estimates.torque.as_mut_slice());
    }

    /// V = ½δωᵀJδω + 2(k₁ + c k₂) ln(1 + σᵀσ) + cσᵀJδω + ‖θ̂ − θ‖²/2g_J + ‖b̂ + T₀‖²/2g_b
    fn report(&self, estimates: &Estimates, truth: &Truth, out: &mut ReadoutWriter) {
        let rate = truth.error.rate;
        let sigma = truth.error.mrp();
        let ideal_torque = -truth.constant_torque();
        out.value(
            truth.kinetic_energy(&rate)
                + 2.0 * (self.k1 + self.cross_gain * self.k2) * sigma.norm_squared().ln_1p()
                + self.cross_gain * sigma.dot(&(truth.inertia * rate))
                + (estimates.inertia - inertia::parameters(truth.inertia)).norm_squared() / (2.0 * self.inertia_gain)
                + (estimates.torque - ideal_torque).norm_squared() / (2.0 * self.torque_gain),
        );
        out.inertia(&inertia::from_parameters(&estimates.inertia), truth.inertia);
        out.values(&estimates.torque);
        out.values(&ideal_torque);
    }
}
