//! Keeping a log of what a pilot answers.

use std::sync::{Arc, Mutex};

use super::{Crew, Measurement, Pilot, Plotted, Vector};
use crate::control::external::Log;
use crate::control::plotted::{self, BadPlot};
use crate::host::locked;

/// What a law gives to `plot`.
pub enum Plot {
    Number(f64),
    Vector(Vector),
}

impl Plot {
    /// It is refused if its name is unfit, is a plot of the other kind, or is one too many.
    pub fn keep(self, name: &str, plotted: &mut Vec<Plotted>) -> Result<(), BadPlot> {
        match self {
            Self::Number(number) => plotted::keep(plotted, name, Vector::repeat(number), 1),
            Self::Vector(vector) => plotted::keep(plotted, name, vector, 3),
        }
    }
}

pub struct Logbook {
    pub controller: String,
    /// `None` once it is too long.
    log: Arc<Mutex<Option<Log>>>,
}

struct Logging {
    pilot: Box<dyn Pilot>,
    log: Arc<Mutex<Option<Log>>>,
}

impl Logbook {
    /// The crew that it gives is for one flight.
    pub fn open(crew: &Crew) -> (Self, Crew) {
        let book = Self { controller: crew.controller.clone(), log: Arc::new(Mutex::new(Some(Log::default()))) };
        let log = book.log.clone();
        let new_pilot = crew.new_pilot.clone();
        let logging = move || Box::new(Logging { pilot: new_pilot(), log: log.clone() }) as Box<dyn Pilot>;
        (book, Crew { controller: crew.controller.clone(), new_pilot: Arc::new(logging) })
    }

    pub fn text(&self) -> Option<String> {
        locked(&self.log).as_ref().map(Log::text)
    }
}

impl Pilot for Logging {
    fn torque(&mut self, measurement: &Measurement, plotted: &mut Vec<Plotted>) -> Option<Vector> {
        let torque = self.pilot.torque(measurement, plotted)?;
        let mut log = locked(&self.log);
        log.take_if(|log| log.calls() == Log::MOST_CALLS);
        if let Some(log) = &mut *log {
            log.add(measurement, torque, plotted);
        }
        Some(torque)
    }
}
