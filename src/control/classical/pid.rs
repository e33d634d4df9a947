//! Proportional, integral and derivative control, with the integrator held while the actuator is saturated.

use super::{ANGLE, PAPER};
use crate::attitude::{Vector, flush_to_zero, rotation_vector};
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, Readout, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const KP: Param = Param::new(
    "kp",
    "stiffness",
    "Proportional gain: torque per radian of attitude error. Raise it to slew faster, with more overshoot.",
)
.symbol("k_P")
.positive(Unit::TORQUE)
.per_axis();
const KI: Param = Param::new(
    "ki",
    "integral gain",
    "Integral gain: how fast a constant error builds up torque. \
     Raise it to reject a constant disturbance sooner, with less phase margin.",
)
.symbol("k_I")
.non_negative(Unit("N m/s"))
.per_axis();
const KD: Param = Param::new(
    "kd",
    "damping",
    "Derivative gain: torque per unit of rate error. Raise it to overshoot less, until delay makes the loop oscillate.",
)
.symbol("k_D")
.non_negative(Unit::MOMENTUM)
.per_axis();
const ANTI_WINDUP: Param = Param::new(
    "anti_windup",
    "anti-windup",
    "Stops the integral from growing while the actuator is saturated. Without it, a long slew overshoots far.",
);

const INTEGRAL: Readout = Readout::new(
    "integral",
    "Integral torque",
    Unit::TORQUE,
    &["integral_x", "integral_y", "integral_z"],
    "The torque that the integrator has built up, beside the one that would cancel the true constant disturbance.",
)
.compared_with("ideal");

#[derive(Clone, Debug, PartialEq)]
pub struct Pid {
    kp: Vector,
    ki: Vector,
    kd: Vector,
    anti_windup: bool,
}

impl Law for Pid {
    const INFO: LawInfo = LawInfo::new(
        "PID",
        PAPER,
        "Proportional-integral-derivative control. The integrator rejects any constant disturbance torque.",
        &[&INTEGRAL],
    );
    const CLAIM: Claim = Claim::new(Purpose::Robust, "a constant disturbance", "no steady-state error");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`k_P``\theta` - `k_D`\,`\delta\omega`"),
            (Term::Feedforward, MODEL_TORQUE),
            (Term::Adaptive, "`b`"),
        ],
        definitions: &[r"`\dot b` = -`k_I``\theta`"],
        symbols: &[
            ANGLE,
            Symbol::gain("k_P", &KP),
            Symbol::gain("k_I", &KI),
            Symbol::gain("k_D", &KD),
            Symbol::new("b", "The torque that the integrator has built up."),
            Symbol::gain(r"\dot b", &ANTI_WINDUP),
        ],
        extends: None,
    };
    /// The integral torque b.
    type State = Vector;

    /// The defaults put all three poles at the spacecraft's bandwidth, so that the integrator leaves no slow tail.
    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            kp: keys.gains(&KP, 3.0 * scales.torque()),
            ki: keys.gains(&KI, scales.torque() * scales.bandwidth),
            kd: keys.gains(&KD, 1.5 * scales.damping()),
            anti_windup: keys.flag(&ANTI_WINDUP, true),
        }
    }

    fn start(&self, _: &LawInput) -> Vector {
        Vector::zeros()
    }

    /// u = −k_P θ − k_D δω + b + Ĵa + ω×Ĵω, with ḃ = −k_I θ
    fn torque(&self, integral: &mut Vector, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let angle = rotation_vector(&input.error.attitude);
        let feedback = -self.kp.component_mul(&angle) - self.kd.component_mul(&input.error.rate);
        let command = TorqueCommand::new(feedback, input.model_torque()).plus_term(Term::Adaptive, *integral);
        let growth = (-self.ki * input.period).component_mul(&angle);
        // While the actuator is saturated, the integral may still shrink.
        let winds_up = input.was_saturated && growth.dot(&command.torque) > 0.0;
        if !(self.anti_windup && winds_up) {
            *integral = (*integral + growth).map(flush_to_zero);
        }
        Ok(command)
    }

    fn visit_state(integral: &mut Vector, visit: &mut dyn FnMut(&mut [f64])) {
        visit(integral.as_mut_slice());
    }

    fn report(&self, integral: &Vector, truth: &Truth, out: &mut ReadoutWriter) {
        out.values(integral);
        out.values(&-truth.constant_torque());
    }
}
