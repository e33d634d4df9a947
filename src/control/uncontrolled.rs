//! The law `none`: uncontrolled motion.

use super::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, Purpose, ReadoutWriter, TorqueCommand, Truth, TypicalScales,
};

use crate::quantity::KeyReader;

#[derive(Clone, Debug, PartialEq)]
pub struct Uncontrolled;

impl Law for Uncontrolled {
    const INFO: LawInfo = LawInfo::new("No control", "", "The spacecraft moves freely, with its actuator off.", &[]);
    const CLAIM: Claim = Claim::new(Purpose::Special, "nothing", "free motion, as a baseline");
    const EQUATIONS: Equations = Equations::NONE;
    type State = ();

    fn read(_: &mut impl KeyReader, _: &TypicalScales) -> Self {
        Self
    }

    fn start(&self, _: &LawInput) {}

    fn torque(&self, (): &mut (), _: &LawInput) -> Result<TorqueCommand, Halt> {
        Ok(TorqueCommand::default())
    }

    fn report(&self, (): &(), _: &Truth, _: &mut ReadoutWriter) {}
}
