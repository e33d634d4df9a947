//! A loop that another program closes, one control period at a time.

use std::sync::{Arc, Mutex};

use super::flying::check_room;
use super::piloting::Logbook;
use super::{Crew, Document, Error, Flown, Measurement, Pilot, Plotted, Vector, Watch, within};
use crate::analysis::study::{MOST_RUNS, Study};
use crate::attitude::principal_angle;
use crate::host::locked;
use crate::report::controllers;
use crate::sim::{History, Paused};

/// The runs of a scene's study, each as a scene of its own.
pub struct Runs(Study);

impl Runs {
    pub fn of(Document(scene): &Document) -> Result<Self, Error> {
        Ok(Self(Study::new(scene)?))
    }

    pub fn scene(&self, number: u64) -> Result<Document, Error> {
        let text = self.0.text(within("run", number, 0..=MOST_RUNS)?)?;
        Ok(Document(self.0.scene.file.with_text(text).read()?))
    }
}

/// It is held until the next one.
#[derive(Default)]
struct Answer {
    torque: Vector,
    plotted: Vec<Plotted>,
}

struct Relay(Arc<Mutex<Answer>>);

impl Pilot for Relay {
    fn torque(&mut self, _: &Measurement, plotted: &mut Vec<Plotted>) -> Option<Vector> {
        let answer = locked(&self.0);
        plotted.clone_from(&answer.plotted);
        Some(answer.torque)
    }
}

pub struct Loop {
    document: Document,
    controller: usize,
    paused: Paused,
    answer: Arc<Mutex<Answer>>,
    book: Logbook,
    history: History,
}

impl Loop {
    pub fn new(document: &Document, name: &str) -> Result<Self, Error> {
        let document = document.with_room_for(&[name])?;
        check_room(&document.0)?;
        let controller = controllers::index_of(&document.0, name).map_err(Error::refused)?;
        let answer = Arc::new(Mutex::new(Answer::default()));
        let relayed = answer.clone();
        let new_pilot = Arc::new(move || Box::new(Relay(relayed.clone())) as Box<dyn Pilot>);
        let (book, crew) = Logbook::open(&Crew { controller: name.to_owned(), new_pilot });
        let paused = Paused::new(&document.flown_by(vec![crew])?, controller);
        Ok(Self { document, controller, paused, answer, book, history: History::default() })
    }

    pub fn measurement(&self) -> Measurement {
        self.paused.measurement()
    }

    pub fn has_diverged(&self) -> bool {
        self.paused.has_stopped()
    }

    pub fn is_done(&self) -> bool {
        self.has_diverged() || self.paused.is_last_step()
    }

    /// The true one, rad.
    pub fn error_angle(&self) -> f64 {
        principal_angle(&self.paused.true_error().attitude)
    }

    /// The actuator's limit on each axis, or else about the torque of a large slew, N m.
    pub fn usual_torque(&self) -> f64 {
        let sizing = self.document.0.setup.controllers[self.controller].sizing;
        sizing.max_torque.unwrap_or(sizing.torque())
    }

    /// The natural frequency that suits the craft, rad/s.
    pub fn usual_rate(&self) -> f64 {
        self.document.0.setup.controllers[self.controller].sizing.bandwidth
    }

    /// Holds the torque for one period. Once the craft is done, the others fly to their end.
    pub fn step(&mut self, torque: Vector, plotted: &[Plotted], watch: &mut Watch) -> Result<(), Error> {
        if self.is_done() {
            return Err(Error::Refused("the flight has ended: call `reset` to start another".to_owned()));
        }
        *locked(&self.answer) = Answer { torque, plotted: plotted.to_vec() };
        while self.paused.advance() && (self.is_done() || !self.paused.is_due()) {
            watch.check()?;
        }
        Ok(())
    }

    /// Up to now.
    pub fn flown(&mut self, watch: &mut Watch) -> Result<Flown, Error> {
        self.history.append(self.paused.take_history());
        Flown::of(self.document.clone(), &self.history, &[], std::slice::from_ref(&self.book), watch)
    }
}
