//! B-dot detumbling: a magnetic dipole that opposes the measured field's rate of change (Stickler and Alfriend 1976).

use super::{
    Claim, ControlObjective, Equations, Halt, Law, LawInfo, LawInput, Purpose, ReadoutWriter, Symbol, Term,
    TorqueCommand, Truth, TypicalScales,
};
use crate::attitude::Vector;
use crate::plant::EnvironmentRequirement;
use crate::quantity::{KeyReader, Param, Unit, round_significant};

const GAIN: Param = Param::new(
    "gain",
    "damping gain",
    "B-dot gain: torque per unit of body rate perpendicular to the geomagnetic field. Raise it to detumble sooner; \
     too high, and the spacecraft locks on to the field.",
)
.symbol("k")
.non_negative(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct BDot {
    pub gain: f64,
}

impl BDot {
    /// 4nJ, with n the mean motion of a low orbit and J the least principal moment (Avanzini and Giulietti 2012).
    pub fn default_gain(scales: &TypicalScales) -> f64 {
        round_significant(4.0 * 0.0011 * scales.min_inertia, 1)
    }

    /// m = −kḂ/‖B‖². It is zero unless the field was measured both now and one period ago.
    pub fn dipole(&self, last: &mut Option<Vector>, field: Option<Vector>, period: f64) -> Vector {
        let both = std::mem::replace(last, field).zip(field);
        both.map_or(Vector::zeros(), |(last, field)| -self.gain * (field - last) / period / field.norm_squared())
    }
}

impl Law for BDot {
    const INFO: LawInfo = LawInfo {
        objective: ControlObjective::Detumble,
        needs: EnvironmentRequirement::Field,
        ..LawInfo::new(
            "B-dot",
            "Stickler and Alfriend (1976)",
            "Detumbles the spacecraft using only a magnetometer. It does not control the attitude.",
            &[],
        )
    };
    const CLAIM: Claim = Claim::new(Purpose::Special, "magnetorquers in orbit", "detumbling");
    const EQUATIONS: Equations = Equations {
        terms: &[(Term::Feedback, r"`m`\times`B`")],
        definitions: &[r"`m` = -`k`\,`\dot B`/\|`B`\|^2"],
        symbols: &[
            Symbol::gain("k", &GAIN),
            Symbol::new("m", "The commanded magnetic dipole moment."),
            Symbol::new("B", "The geomagnetic field, as measured in body axes."),
            Symbol::new(
                r"\dot B",
                "The rate of change of the measured field over the last control period. In a tumble it is about B×ω.",
            ),
        ],
        extends: None,
    };
    /// The field measured one control period ago, in body axes.
    type State = Option<Vector>;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self { gain: keys.number(&GAIN, Self::default_gain(scales)) }
    }

    fn start(&self, _: &LawInput) -> Self::State {
        None
    }

    fn torque(&self, last: &mut Self::State, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let field = input.sensed_state.field_body();
        Ok(TorqueCommand::magnetic(self.dipole(last, field, input.period), &field.unwrap_or_default()))
    }

    fn report(&self, _: &Self::State, _: &Truth, _: &mut ReadoutWriter) {}
}
