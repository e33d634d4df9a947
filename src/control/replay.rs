//! The law `replay`: the spacecraft follows an attitude file, for playback or comparison.

use super::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, Purpose, ReadoutWriter, TorqueCommand, Truth, TypicalScales,
};
use crate::guidance::RecordedAttitude;
use crate::quantity::KeyReader;

/// Holds the file's attitude history, which the scene reader supplies.
#[derive(Clone, Debug, PartialEq)]
pub struct Replay(pub Option<RecordedAttitude>);

impl Law for Replay {
    const INFO: LawInfo =
        LawInfo::new("From a file", "", "The spacecraft follows an attitude file. Its torque is not known.", &[]);
    const CLAIM: Claim = Claim::new(Purpose::Special, "an attitude file", "its recorded motion");
    const EQUATIONS: Equations = Equations::NONE;
    type State = ();

    fn read(_: &mut impl KeyReader, _: &TypicalScales) -> Self {
        Self(None)
    }

    fn start(&self, _: &LawInput) {}

    fn torque(&self, (): &mut (), _: &LawInput) -> Result<TorqueCommand, Halt> {
        Ok(TorqueCommand::default())
    }

    fn report(&self, (): &(), _: &Truth, _: &mut ReadoutWriter) {}
}
