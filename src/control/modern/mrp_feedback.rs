//! MRP feedback with integral action, as in the textbook of Schaub and Junkins.

use crate::attitude::{Matrix, Vector, flush_to_zero};
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param =
    Param::new("k", "stiffness", "Proportional gain on the MRPs. Raise it to slew faster, with more overshoot.")
        .symbol("K")
        .positive(Unit::TORQUE);
const P: Param = Param::new(
    "p",
    "damping",
    "The rate gain matrix. Raise it to overshoot less, until delay makes the loop oscillate.",
)
.symbol("P")
.positive(Unit::MOMENTUM);
const KI: Param = Param::new(
    "ki",
    "integral gain",
    "Integral gain. Raise it to reject a constant disturbance sooner, with more windup in saturation.",
)
.symbol("K_I")
.non_negative(Unit("1/(kg m²)"));

#[derive(Clone, Debug, PartialEq)]
pub struct MrpFeedback {
    k: f64,
    p: Matrix,
    ki: f64,
}

impl Law for MrpFeedback {
    const INFO: LawInfo = LawInfo::new(
        "MRP feedback",
        "Schaub and Junkins",
        "The textbook's nonlinear feedback on modified Rodrigues parameters, with integral action.",
        &[&LYAPUNOV],
    );
    const CLAIM: Claim = Claim::new(Purpose::Feedback, "a known inertia", "zero error under a constant torque");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`K``\sigma` - `P`\,`\delta\omega`"),
            (Term::Feedforward, MODEL_TORQUE),
            (Term::Adaptive, r"-`K_I``P``z`"),
        ],
        definitions: &[r"`z` = `K`\int`\sigma`\,dt + `\hat J`\big(`\delta\omega` - `\delta\omega`(0)\big)"],
        symbols: &[
            Symbol::gain("K", &K),
            Symbol::gain("P", &P),
            Symbol::gain("K_I", &KI),
            Symbol::new("z", "The integral state. It has the units of angular momentum."),
        ],
        extends: None,
    };
    /// K∫σ dt − Ĵδω(0), which is z − Ĵδω.
    type State = Vector;

    /// Near the target σ is a quarter of the angle, so the defaults damp it critically at the spacecraft's bandwidth.
    /// The integral is off, since a slew winds it up and leaves a slow tail.
    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            k: keys.number(&K, 4.0 * scales.torque()),
            p: keys.symmetric(&P, scales.damping() * Matrix::identity()),
            ki: keys.number_or_zero(&KI, 0.2 / scales.inertia),
        }
    }

    fn start(&self, input: &LawInput) -> Vector {
        -(input.assumed_inertia * input.error.rate)
    }

    /// u = −Kσ − Pδω − K_I Pz + Ĵa + ω×Ĵω
    fn torque(&self, integral: &mut Vector, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let (mrp, rate) = (input.error.mrp(), input.error.rate);
        let z = *integral + input.assumed_inertia * rate;
        *integral = (*integral + input.period * self.k * mrp).map(flush_to_zero);
        let command = TorqueCommand::new(-self.k * mrp - self.p * rate, input.model_torque());
        Ok(command.plus_term(Term::Adaptive, -self.ki * (self.p * z)))
    }

    fn visit_state(integral: &mut Vector, visit: &mut dyn FnMut(&mut [f64])) {
        visit(integral.as_mut_slice());
    }

    /// V = ½δωᵀJδω + 2K ln(1 + σᵀσ) + ½K_I zᵀz, so that V̇ = −(δω + K_I z)ᵀP(δω + K_I z) with no disturbance.
    fn report(&self, integral: &Vector, truth: &Truth, out: &mut ReadoutWriter) {
        let z = integral + truth.assumed_inertia * truth.error.rate;
        let potential = 2.0 * self.k * truth.error.mrp().norm_squared().ln_1p();
        out.value(truth.kinetic_energy(&truth.error.rate) + potential + 0.5 * self.ki * z.norm_squared());
    }
}
