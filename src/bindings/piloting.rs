//! Logs the torques that an external controller commands, so that its run can be replayed without it.

use std::sync::{Arc, Mutex};

use super::{Crew, Measurement, Pilot, Plotted, Vector};
use crate::control::external::Log;
use crate::control::plotted::{self, BadPlot};
use crate::host::locked;

/// A value that a control law passes to `plot`.
pub enum PlotValue {
    Number(f64),
    Vector(Vector),
}

impl PlotValue {
    /// Adds the value to `plotted`. Fails if the name is invalid, is in use for the other kind of value, or is one too
    /// many.
    pub fn add_to(self, name: &str, plotted: &mut Vec<Plotted>) -> Result<(), BadPlot> {
        match self {
            Self::Number(number) => plotted::keep(plotted, name, Vector::repeat(number), 1),
            Self::Vector(vector) => plotted::keep(plotted, name, vector, 3),
        }
    }
}

/// A handle to the log of one external controller's commands.
pub struct CommandLog {
    /// The controller's name.
    pub controller: String,
    /// The log so far; `None` once it has grown too long.
    log: Arc<Mutex<Option<Log>>>,
}

/// An external controller whose commands are logged.
struct LoggedController {
    inner: Box<dyn Pilot>,
    log: Arc<Mutex<Option<Log>>>,
}

impl CommandLog {
    /// Starts a log, and wraps `factory` so that its controller writes to it. The new factory is for one run only.
    pub fn open(factory: &Crew) -> (Self, Crew) {
        let command_log = Self { controller: factory.controller.clone(), log: Arc::new(Mutex::new(Some(Log::default()))) };
        let log = command_log.log.clone();
        let new_pilot = factory.new_pilot.clone();
        let logging = move || Box::new(LoggedController { inner: new_pilot(), log: log.clone() }) as Box<dyn Pilot>;
        (command_log, Crew { controller: factory.controller.clone(), new_pilot: Arc::new(logging) })
    }

    /// The log as a scene stores it; `None` if it grew too long.
    pub fn text(&self) -> Option<String> {
        locked(&self.log).as_ref().map(Log::text)
    }
}

impl Pilot for LoggedController {
    fn torque(&mut self, measurement: &Measurement, plotted: &mut Vec<Plotted>) -> Option<Vector> {
        let torque = self.inner.torque(measurement, plotted)?;
        let mut log = locked(&self.log);
        log.take_if(|log| log.calls() == Log::MOST_CALLS);
        if let Some(log) = &mut *log {
            log.add(measurement, torque, plotted);
        }
        Some(torque)
    }
}
