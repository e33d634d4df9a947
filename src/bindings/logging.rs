//! Logs an external controller's commands, so that its run can be replayed without it.

use std::sync::{Arc, Mutex};

use super::{ControllerFactory, ExternalController, Measurement, PlottedSignal, TorqueCommand, Vector};
use crate::control::external::TorqueLog;
use crate::control::plotted::{self, SignalError};
use crate::host::lock_ignoring_poison;

/// A value that a control law passes to `plot`.
pub enum PlotValue {
    Number(f64),
    Vector(Vector),
}

impl PlotValue {
    /// Adds the value to `plotted`. Fails if the name is invalid, is in use for the other kind of value, or is one too
    /// many.
    pub fn add_to(self, name: &str, plotted: &mut Vec<PlottedSignal>) -> Result<(), SignalError> {
        match self {
            Self::Number(number) => plotted::store(plotted, name, Vector::repeat(number), 1),
            Self::Vector(vector) => plotted::store(plotted, name, vector, 3),
        }
    }
}

/// A handle to the log of one external controller's commands.
pub struct CommandLog {
    /// The controller's name.
    pub controller: String,
    /// The log so far; `None` once it has grown too long.
    log: Arc<Mutex<Option<TorqueLog>>>,
}

/// An external controller whose commands are logged.
struct LoggedController {
    inner: Box<dyn ExternalController>,
    log: Arc<Mutex<Option<TorqueLog>>>,
}

impl CommandLog {
    /// Starts a log, and wraps `factory` so that its controller writes to it. The new factory is for one run only.
    pub fn open(factory: &ControllerFactory) -> (Self, ControllerFactory) {
        let command_log =
            Self { controller: factory.controller.clone(), log: Arc::new(Mutex::new(Some(TorqueLog::default()))) };
        let log = command_log.log.clone();
        let new_controller = factory.new_controller.clone();
        let logging = move || {
            Box::new(LoggedController { inner: new_controller(), log: log.clone() }) as Box<dyn ExternalController>
        };
        (command_log, ControllerFactory { controller: factory.controller.clone(), new_controller: Arc::new(logging) })
    }

    /// The log as a scene stores it; `None` if it grew too long.
    pub fn text(&self) -> Option<String> {
        lock_ignoring_poison(&self.log).as_ref().map(TorqueLog::text)
    }
}

impl ExternalController for LoggedController {
    fn command(&mut self, measurement: &Measurement, plotted: &mut Vec<PlottedSignal>) -> Option<TorqueCommand> {
        let command = self.inner.command(measurement, plotted)?;
        let mut log = lock_ignoring_poison(&self.log);
        log.take_if(|log| log.calls() == TorqueLog::MAX_CALLS);
        if let Some(log) = &mut *log {
            log.add(measurement, command.clone(), plotted);
        }
        Some(command)
    }
}
