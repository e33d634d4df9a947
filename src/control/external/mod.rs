//! A control law that runs in another program, such as Python, or the log of such a run, which replays it.

mod log;

use std::fmt;
use std::sync::Arc;

pub use log::TorqueLog;

use super::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, Measurement, PlottedSignal, Purpose, ReadoutWriter, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::KeyReader;

/// A controller in another program. One instance controls one spacecraft for one run.
pub trait ExternalController: Send + Sync {
    /// The command for one control period. `None` ends the run, and the other program reports why.
    fn command(&mut self, measurement: &Measurement, plotted: &mut Vec<PlottedSignal>) -> Option<TorqueCommand>;

    /// Visits the controller's state, as [`Law::visit_state`] does.
    fn visit_state(&mut self, _visit: &mut dyn FnMut(&mut [f64])) {}
}

/// Creates a fresh [`ExternalController`] for each run of the scene's controller that is named `controller`.
#[derive(Clone)]
pub struct ControllerFactory {
    pub controller: String,
    pub new_controller: Arc<dyn Fn() -> Box<dyn ExternalController> + Send + Sync>,
}

impl PartialEq for ControllerFactory {
    fn eq(&self, other: &Self) -> bool {
        self.controller == other.controller && Arc::ptr_eq(&self.new_controller, &other.new_controller)
    }
}

impl fmt::Debug for ControllerFactory {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("ControllerFactory").field(&self.controller).finish()
    }
}

/// Where the commands come from: nowhere, a live program, or a log. The scene reader chooses.
#[derive(Clone, Debug, PartialEq)]
pub enum External {
    Absent,
    Live(ControllerFactory),
    Logged(Arc<TorqueLog>),
}

#[derive(Default)]
pub struct ExternalState {
    controller: Option<Box<dyn ExternalController>>,
    calls: usize,
    plotted: Vec<PlottedSignal>,
}

impl Law for External {
    const INFO: LawInfo = LawInfo::new(
        "Another program",
        "Your own",
        "Its torques come from another program, such as Python. A log of them holds only for the scene that it ran in.",
        &[],
    );
    const CLAIM: Claim = Claim::new(Purpose::UserDefined, "what you choose", "what you can prove");
    const EQUATIONS: Equations = Equations::NONE;
    type State = ExternalState;

    fn read(_: &mut impl KeyReader, _: &TypicalScales) -> Self {
        Self::Absent
    }

    fn start(&self, _: &LawInput) -> ExternalState {
        match self {
            Self::Live(factory) => {
                ExternalState { controller: Some((factory.new_controller)()), ..ExternalState::default() }
            }
            _ => ExternalState::default(),
        }
    }

    fn torque(&self, state: &mut ExternalState, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let measurement = Measurement::of(input);
        let command = match (self, &mut state.controller) {
            (Self::Logged(log), _) => log.replay(state.calls, &measurement, &mut state.plotted),
            (_, Some(controller)) => {
                controller.command(&measurement, &mut state.plotted).ok_or("its program gave no torque")
            }
            (_, None) => Err("no program runs it: give it a law from Python, by `laws`"),
        };
        state.calls += 1;
        let command = command.map_err(Halt::NoTorque)?;
        if let Some(direct) = &command.direct {
            measurement.actuators.check(direct).map_err(Halt::Command)?;
        }
        Ok(command)
    }

    fn visit_state(state: &mut ExternalState, visit: &mut dyn FnMut(&mut [f64])) {
        if let Some(controller) = &mut state.controller {
            controller.visit_state(visit);
        }
    }

    fn report(&self, _: &ExternalState, _: &Truth, _: &mut ReadoutWriter) {}

    fn plotted(state: &ExternalState) -> &[PlottedSignal] {
        &state.plotted
    }
}
