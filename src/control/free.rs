//! The law `none`: uncontrolled motion.

use super::{Command, Equations, Halt, LawInput, Law, LawInfo, Report, Sizing, Truth};

use crate::quantity::Keys;

#[derive(Clone, Debug, PartialEq)]
pub struct Free;

impl Law for Free {
    const ABOUT: LawInfo = LawInfo::new("No control", "", "The spacecraft moves freely, with its actuator off.", &[]);
    const EQUATIONS: Equations = Equations::NONE;
    type State = ();

    fn read(_: &mut impl Keys, _: &Sizing) -> Self {
        Self
    }

    fn start(&self, _: &LawInput) {}

    fn torque(&self, (): &mut (), _: &LawInput) -> Result<Command, Halt> {
        Ok(Command::default())
    }

    fn report(&self, (): &(), _: &Truth, _: &mut Report) {}
}
