//! B-dot: a magnetic dipole against the change in the measured field (Stickler and Alfriend 1976).

use super::{About, Command, Equations, Goal, Halt, Input, Law, Report, Sizing, Symbol, Term, Truth};
use crate::attitude::Vector;
use crate::plant::Need;
use crate::quantity::{Keys, Param, Unit, round_significant};

const GAIN: Param = Param::new(
    "gain",
    "damping gain",
    "Torque for each unit of rate across the field. Raise it to slow a tumble sooner; too far, and the craft locks on to the field.",
)
.symbol("k")
.non_negative(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct BDot {
    pub gain: f64,
}

impl BDot {
    /// 4nJ in a low orbit, with the least moment (Avanzini and Giulietti 2012).
    pub fn usual_gain(craft: &Sizing) -> f64 {
        round_significant(4.0 * 0.0011 * craft.least_inertia, 1)
    }

    /// m = −kḂ/‖B‖². It is zero unless the field was measured both now and one period ago.
    pub fn dipole(&self, last: &mut Option<Vector>, field: Option<Vector>, period: f64) -> Vector {
        let both = std::mem::replace(last, field).zip(field);
        both.map_or(Vector::zeros(), |(last, field)| -self.gain * (field - last) / period / field.norm_squared())
    }
}

impl Law for BDot {
    const ABOUT: About = About {
        goal: Goal::Rest,
        needs: Need::Field,
        ..About::new(
            "B-dot",
            "Stickler and Alfriend (1976)",
            "Stops a tumble with only a magnetometer. It points at nothing.",
            &[],
        )
    };
    const EQUATIONS: Equations = Equations {
        terms: &[(Term::Feedback, r"`m`\times`B`")],
        definitions: &[r"`m` = -`k`\,`\dot B`/\|`B`\|^2"],
        symbols: &[
            Symbol::gain("k", &GAIN),
            Symbol::new("m", "The magnetic dipole that gives the torque."),
            Symbol::new("B", "The planet's field, as measured in body axes."),
            Symbol::new(r"\dot B", "How fast that changed over the last control period. In a tumble it is about B×ω."),
        ],
        extends: None,
    };
    /// The field, one period ago.
    type State = Option<Vector>;

    fn read(keys: &mut impl Keys, craft: &Sizing) -> Self {
        Self { gain: keys.number(&GAIN, Self::usual_gain(craft)) }
    }

    fn start(&self, _: &Input) -> Self::State {
        None
    }

    fn torque(&self, last: &mut Self::State, input: &Input) -> Result<Command, Halt> {
        let field = input.senses.field();
        Ok(Command::magnetic(self.dipole(last, field, input.period), &field.unwrap_or_default()))
    }

    fn report(&self, _: &Self::State, _: &Truth, _: &mut Report) {}
}
