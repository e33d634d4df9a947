//! A control loop that another program closes, one control period at a time.

use std::sync::{Arc, Mutex};

use super::logging::CommandLog;
use super::run::check_memory;
use super::{
    CancelCheck, ControllerFactory, Error, ExternalController, Measurement, NominalSizes, PlottedSignal, RunResults,
    SceneHandle, TorqueCommand, check_range,
};
use crate::analysis::study::{MAX_RUNS, Study};
use crate::attitude::principal_angle;
use crate::host::lock_ignoring_poison;
use crate::report::controllers;
use crate::sim::{History, SteppedSimulation};

/// The runs of a scene's study, each as a scene of its own.
pub struct StudyRuns(Study);

impl StudyRuns {
    pub fn of(SceneHandle(scene): &SceneHandle) -> Result<Self, Error> {
        Ok(Self(Study::new(scene)?))
    }

    pub fn scene(&self, number: u64) -> Result<SceneHandle, Error> {
        let text = self.0.scene_text(check_range("run", number, 0..=MAX_RUNS)?)?;
        Ok(SceneHandle(self.0.scene.file.with_text(text).read()?))
    }
}

/// The caller's latest command, which is held until the next one.
#[derive(Default)]
struct HeldCommand {
    command: TorqueCommand,
    plotted: Vec<PlottedSignal>,
}

/// An external controller that returns the caller's latest command.
struct Relay(Arc<Mutex<HeldCommand>>);

impl ExternalController for Relay {
    fn command(&mut self, _: &Measurement, plotted: &mut Vec<PlottedSignal>) -> Option<TorqueCommand> {
        let held = lock_ignoring_poison(&self.0);
        plotted.clone_from(&held.plotted);
        Some(held.command.clone())
    }
}

/// A simulation that pauses at each update of one external controller.
pub struct SteppedLoop {
    handle: SceneHandle,
    controller: usize,
    simulation: SteppedSimulation,
    command: Arc<Mutex<HeldCommand>>,
    command_log: CommandLog,
    history: History,
}

impl SteppedLoop {
    /// Starts a run in which the caller is the controller `name`. That controller is added if the scene lacks it.
    pub fn new(handle: &SceneHandle, name: &str) -> Result<Self, Error> {
        let handle = handle.with_external(&[name])?;
        check_memory(&handle.0)?;
        let controller = controllers::index_of(&handle.0, name).map_err(Error::invalid)?;
        let command = Arc::new(Mutex::new(HeldCommand::default()));
        let relayed = command.clone();
        let new_controller = Arc::new(move || Box::new(Relay(relayed.clone())) as Box<dyn ExternalController>);
        let (command_log, factory) =
            CommandLog::open(&ControllerFactory { controller: name.to_owned(), new_controller });
        let simulation = SteppedSimulation::new(&handle.with_factories(vec![factory])?, controller);
        Ok(Self { handle, controller, simulation, command, command_log, history: History::default() })
    }

    /// The input to the control law at the current time.
    pub fn measurement(&self) -> Measurement {
        self.simulation.measurement()
    }

    pub fn has_diverged(&self) -> bool {
        self.simulation.has_stopped()
    }

    pub fn is_done(&self) -> bool {
        self.has_diverged() || self.simulation.is_last_step()
    }

    /// The true attitude error, rad.
    pub fn error_angle(&self) -> f64 {
        principal_angle(&self.simulation.true_error().attitude)
    }

    /// The nominal size of each quantity that the caller measures or commands.
    pub fn nominal_sizes(&self) -> NominalSizes {
        NominalSizes::of(&self.handle.0.setup, &self.handle.0.setup.controllers[self.controller])
    }

    /// The names of the reference's modes, if it has any.
    pub fn mode_names(&self) -> Vec<String> {
        let setup = &self.handle.0.setup;
        let modes = setup.reference_of(&setup.controllers[self.controller]).modes();
        modes.into_iter().flat_map(|modes| &modes.0).map(|mode| mode.name.clone()).collect()
    }

    /// Holds the command for one control period. Once this controller's run is done, the others run to their end.
    pub fn step(
        &mut self,
        command: TorqueCommand,
        plotted: &[PlottedSignal],
        cancel: &mut CancelCheck,
    ) -> Result<(), Error> {
        if self.is_done() {
            return Err(Error::Invalid("the run has ended: call `reset` to start another".to_owned()));
        }
        *lock_ignoring_poison(&self.command) = HeldCommand { command, plotted: plotted.to_vec() };
        while self.simulation.advance() && (self.is_done() || !self.simulation.is_due()) {
            cancel.check()?;
        }
        Ok(())
    }

    /// The results so far.
    pub fn results(&mut self, cancel: &mut CancelCheck) -> Result<RunResults, Error> {
        self.history.append(self.simulation.take_history());
        RunResults::of(self.handle.clone(), &self.history, &[], std::slice::from_ref(&self.command_log), cancel)
    }
}
