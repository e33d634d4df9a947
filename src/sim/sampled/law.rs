//! A law and its filters over one control period.

use nalgebra::DMatrix;

use super::jacobian::Point;
use super::{MEASURED, MOST_MEMORY, Obstacle, Operating, System, displaced};
use crate::attitude::{TrackingError, Vector};
use crate::control::{Filtered, Input, Law, LawVisitor};
use crate::plant::Senses;
use crate::sim::stop::Cause;

const ON_TARGET: [f64; MEASURED] = [0.0; MEASURED];
/// A run of more control periods than this is sampled evenly.
const MAX_TIMES_CHECKED: u64 = 2000;

/// Also gives the law's torque on the reference.
pub fn linearise(at: &Operating) -> Result<(System, Vector), Obstacle> {
    struct Visitor<'a>(&'a Operating<'a>, &'a mut Result<(System, Vector), Obstacle>);

    impl LawVisitor for Visitor<'_> {
        fn visit<L: Law>(self, law: &L) {
            *self.1 = Running::start(self.0, law).linearise();
        }
    }

    let mut found = Err(Obstacle::Numerical);
    at.controller.law.visit(Visitor(at, &mut found));
    found
}

/// When a law is called. Its clock can be set apart from its surroundings, to see whether its gains follow the clock.
#[derive(Clone, Copy)]
struct When {
    clock: f64,
    /// The time of the reference and the environment.
    surroundings: f64,
}

impl When {
    fn at(time: f64) -> Self {
        Self { clock: time, surroundings: time }
    }
}

fn told<T>(at: &Operating, when: When, errors: &[f64], take: impl FnOnce(&Input) -> T) -> T {
    let setup = at.setup;
    let reference = at.reference(when.surroundings);
    let environment = at.setup.world.at(when.surroundings);
    let mut state = displaced(&reference, errors);
    if !setup.sensors.gyro_works {
        state.rate = Vector::zeros();
    }
    take(&Input {
        time: when.clock,
        period: at.period(),
        attitude: state.attitude,
        error: &TrackingError::new(&state.attitude, &state.rate, &reference),
        reference: &reference,
        inertia: &at.controller.assumed_inertia,
        present_inertia: &|| setup.told(&setup.body.at(at.time()).inertia),
        last_torque: Vector::zeros(),
        was_saturated: false,
        boresight: &setup.boresight,
        senses: Senses::new(&environment, &state, &at.errors, None),
    })
}

struct Running<'a, L: Law> {
    at: &'a Operating<'a>,
    law: &'a L,
    state: L::State,
    filtered: Filtered,
}

impl<'a, L: Law> Running<'a, L> {
    fn start(at: &'a Operating<'a>, law: &'a L) -> Self {
        Self {
            at,
            law,
            state: told(at, When::at(at.time()), &ON_TARGET, |input| law.start(input)),
            filtered: Filtered::default(),
        }
    }

    fn visit(&mut self, mut visit: impl FnMut(&mut [f64])) {
        L::memory(&mut self.state, &mut visit);
        self.filtered.memory(&self.at.controller.filters, &mut visit);
    }

    fn memory(&mut self) -> Vec<f64> {
        let mut all = Vec::new();
        self.visit(|group| all.extend_from_slice(group));
        all
    }

    /// Before the filters.
    fn torque(&mut self, when: When, errors: &[f64]) -> Result<Vector, Obstacle> {
        let command = told(self.at, when, errors, |input| self.law.torque(&mut self.state, input));
        command.map(|command| command.torque).map_err(|halt| Obstacle::Halted(Cause::Halted(halt).to_string()))
    }

    /// A script builds its memory as it goes, so the law runs until that has its shape.
    fn warm_up(&mut self) -> Result<Vector, Obstacle> {
        let mut last = None;
        for _ in 0..=MOST_MEMORY {
            let torque = self.torque(When::at(self.at.time()), &ON_TARGET)?;
            let count = self.memory().len();
            if count > MOST_MEMORY {
                break;
            } else if last.replace(count) == Some(count) {
                return Ok(torque);
            }
        }
        Err(Obstacle::LargeMemory)
    }

    /// From the memory and the errors, to the next memory and the torque.
    fn step(&mut self, when: When, numbers: &[f64]) -> Result<Vec<f64>, Obstacle> {
        let (memory, errors) = numbers.split_at(numbers.len() - MEASURED);
        let mut rest = memory.iter();
        self.visit(|group| group.iter_mut().zip(&mut rest).for_each(|(own, new)| *own = *new));
        let asked = self.torque(when, errors)?;
        let passed = self.filtered.pass(&self.at.controller.filters, asked);
        let next = self.memory();
        if next.len() == memory.len() {
            Ok([&next[..], passed.as_slice()].concat())
        } else {
            Err(Obstacle::LargeMemory)
        }
    }

    /// A user's law may remember more than it hands over. Then an error between two calls changes the answer.
    fn check_memory(&mut self, point: &Point) -> Result<(), Obstacle> {
        let time = When::at(self.at.time());
        let nudged =
            |by: f64| point.at.iter().zip(&point.sizes_in).map(|(at, size)| at + by * size).collect::<Vec<_>>();
        let first = self.step(time, &nudged(1e-3))?;
        self.step(time, &nudged(2e-3))?;
        if self.step(time, &nudged(1e-3))? == first { Ok(()) } else { Err(Obstacle::HiddenMemory) }
    }

    /// A user's law may schedule its gains on `m.t`, or on a clock in its memory. So it is run on the reference
    /// through the whole run, and must have the same slopes all the way.
    fn check_time_invariance(&mut self, mut point: Point, slopes: &DMatrix<f64>) -> Result<(), Obstacle> {
        let at = self.at;
        let periods = at.timing.steps / at.controller.stride;
        let count = periods.clamp(1, MAX_TIMES_CHECKED);
        let states = point.at.len() - MEASURED;
        for call in 0..=count {
            let when =
                When { clock: at.timing.time(call * periods / count * at.controller.stride), surroundings: at.time() };
            if !point.is_linear(&mut |numbers: &[f64]| self.step(when, numbers), slopes)? {
                return Err(Obstacle::ChangesWithTime);
            }
            let next = self.step(when, &point.at)?;
            point.at[..states].copy_from_slice(&next[..states]);
        }
        Ok(())
    }

    fn linearise(mut self) -> Result<(System, Vector), Obstacle> {
        let at = self.at;
        let torque = self.warm_up()?;
        let mut sizes = Vec::new();
        L::memory(&mut self.state, &mut |group| {
            let greatest = group.iter().fold(0.0, |most: f64, each| most.max(each.abs()));
            sizes.extend(group.iter().map(|_| if greatest > 1e-10 { greatest } else { 1.0 }));
        });
        let memory = self.memory();
        // The rest are the filters', which hold torques.
        sizes.resize(memory.len(), at.controller.sizing.torque());
        let point = Point {
            at: [&memory[..], &ON_TARGET].concat(),
            sizes_in: [&sizes[..], &at.error_sizes()].concat(),
            sizes_out: [&sizes[..], &at.torque_sizes()].concat(),
        };
        if at.controller.is_users_own() {
            self.check_memory(&point)?;
        }
        let slopes = point.jacobian(&mut |numbers: &[f64]| self.step(When::at(at.time()), numbers))?;
        for (time, obstacle) in [(at.time(), Obstacle::Switch), (at.later(), Obstacle::ChangesWithTime)] {
            if !point.is_linear(&mut |numbers: &[f64]| self.step(When::at(time), numbers), &slopes)? {
                return Err(obstacle);
            }
        }
        if at.controller.is_users_own() {
            self.check_time_invariance(point, &slopes)?;
        }
        Ok((System::split(&slopes, memory.len()), torque))
    }
}
