//! Proportional-derivative control, through the tracking operator (Tanygin 2001, eqs. 7 and 45).

use super::operator::TrackingOperator;
use super::{KnownTorque, OPERATOR_FEEDFORWARD, PAPER, PD_FEEDBACK, SHARED_SYMBOLS};
use crate::attitude::{Rotation, Vector, mrp, rotation_vector};
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, choices};

const K1: Param = Param {
    help: "Proportional gain: torque per unit of attitude error. \
           Raise it to slew faster and point more tightly, with more overshoot. \
           If it differs between the axes, V is a Lyapunov function only for small errors.",
    ..super::K1.per_axis()
};
const K2: Param = super::K2.per_axis();
const REPRESENTATION: Param = Param::new(
    "representation",
    "attitude error",
    "The attitude parameters in which the error is fed back. \
     They differ in scale near the target, and in how hard they push far from it.",
);
const FEEDFORWARD: Param = Param::new(
    "feedforward",
    "tracking operator",
    "Adds the feedforward torque for tracking a moving reference. Without it the spacecraft lags behind.",
);

choices! {
    enum Representation {
        Mrp = "mrp",
        Quaternion = "quaternion",
        Gibbs = "gibbs",
        RotationVector = "rotation-vector",
    }
}

impl Representation {
    fn of(self, q: &Rotation) -> Vector {
        match self {
            Self::Mrp => mrp(q),
            Self::Quaternion => q.imag(),
            Self::Gibbs => q.imag() / q.w.abs().max(1e-12).copysign(q.w),
            Self::RotationVector => rotation_vector(q),
        }
    }

    /// The function of attitude whose rate is the representation dotted with δω.
    fn potential(self, q: &Rotation) -> f64 {
        let squared = self.of(q).norm_squared();
        match self {
            Self::Mrp => 2.0 * squared.ln_1p(),
            Self::Quaternion => 2.0 * (1.0 - q.w),
            Self::Gibbs => squared.ln_1p(),
            Self::RotationVector => 0.5 * squared,
        }
    }

    /// The angle that one unit stands for, near the target.
    fn radians_per_unit(self) -> f64 {
        match self {
            Self::Mrp => 4.0,
            Self::Quaternion | Self::Gibbs => 2.0,
            Self::RotationVector => 1.0,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pd {
    k1: Vector,
    k2: Vector,
    representation: Representation,
    feedforward: bool,
    known_torque: KnownTorque,
}

impl Law for Pd {
    const INFO: LawInfo = LawInfo::new(
        "PD",
        PAPER,
        "Proportional-derivative control on the attitude error. \
         The tracking operator makes it follow a moving frame as it would a fixed one.",
        &[&LYAPUNOV],
    );
    const CLAIM: Claim = Claim::new(Purpose::Feedback, "a known inertia, to track", "asymptotic stability");
    const EQUATIONS: Equations = Equations {
        terms: &[(Term::Feedback, PD_FEEDBACK), (Term::Feedforward, OPERATOR_FEEDFORWARD)],
        definitions: &[],
        symbols: &[Symbol::gain(r"\sigma", &REPRESENTATION), Symbol::gain("k_1", &K1), Symbol::gain("k_2", &K2)],
        extends: Some(&SHARED_SYMBOLS),
    };
    type State = ();

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let representation = keys.choice(&REPRESENTATION, Representation::Mrp);
        Self {
            k1: keys.gains(&K1, representation.radians_per_unit() * scales.torque()),
            k2: keys.gains(&K2, scales.damping()),
            representation,
            feedforward: keys.flag(&FEEDFORWARD, true),
            known_torque: KnownTorque::read(keys),
        }
    }

    fn start(&self, _: &LawInput) {}

    /// u₀ = −k₁σ − k₂δω
    #[inline(always)]
    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        let error = input.error;
        if self.representation == Representation::Gibbs && error.scalar().abs() < 1e-6 {
            return Err(Halt::Singular(
                "the Gibbs vector is infinite at an error of 180°: choose another representation",
            ));
        }
        let regulator =
            -self.k1.component_mul(&self.representation.of(&error.attitude)) - self.k2.component_mul(&error.rate);
        let tracker = if self.feedforward && error.has_moving_reference() {
            TrackingOperator::new(error, input.assumed_inertia).apply(&regulator)
        } else {
            regulator
        };
        Ok(TorqueCommand::new(regulator, tracker - regulator + self.known_torque.cancellation(input)))
    }

    /// V = ½δωᵀJδω + 2k₁ ln(1 + σᵀσ), for MRPs. Unequal gains have no potential, so k₁ is then the stiffness about the
    /// error's axis, which is right to second order in the error.
    fn report(&self, (): &(), truth: &Truth, out: &mut ReadoutWriter) {
        let is_uniform = self.k1.x == self.k1.y && self.k1.x == self.k1.z;
        let axis = if is_uniform { None } else { truth.error.vector().try_normalize(0.0) };
        let k1 = axis.map_or(self.k1.x, |axis| axis.dot(&self.k1.component_mul(&axis)));
        out.value(truth.kinetic_energy(&truth.error.rate) + k1 * self.representation.potential(&truth.error.attitude));
    }
}
