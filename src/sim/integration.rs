//! Moves every craft to the next step. Those that can share vector lanes do, which changes no bit of any.

use super::craft::{Craft, Fit, with_hardware};
use super::run::{Phase, Run};
use super::{Stop, stop};
use crate::plant::{LANES, PlainStep, State, Step};

/// The places of craft that wait for the lanes to fill.
#[derive(Default)]
struct Convoy {
    places: [usize; LANES],
    count: usize,
}

#[inline(always)]
pub fn integrate(fleet: &mut [Craft], runs: &mut [Run]) {
    let mut convoys = [Convoy::default(), Convoy::default()];
    for place in 0..fleet.len() {
        let craft = &mut fleet[place];
        let run = &mut runs[craft.run];
        if craft.stop.is_some() || run.clock.phase == Phase::Finished {
            continue;
        }
        if craft.is_replayed {
            run.clock.phase = Phase::Flying;
        } else if craft.fit == Fit::Other || !run.stretch.is_plain() {
            craft.fly_alone(run);
        } else {
            let stores = craft.fit == Fit::Store;
            convoys[usize::from(stores)].join(place, stores, fleet, runs);
        }
    }
    for (convoy, stores) in convoys.iter_mut().zip([false, true]) {
        match convoy.count {
            0 => {}
            1 => {
                let craft = &mut fleet[convoy.places[0]];
                craft.fly_plainly(&mut runs[craft.run], stores);
            }
            _ => convoy.fly(stores, fleet, runs),
        }
    }
}

impl Convoy {
    #[inline(always)]
    fn join(&mut self, place: usize, stores: bool, fleet: &mut [Craft], runs: &mut [Run]) {
        self.places[self.count] = place;
        self.count += 1;
        if self.count == LANES {
            self.fly(stores, fleet, runs);
        }
    }

    /// Spare lanes repeat the last craft.
    #[inline(never)]
    fn fly(&mut self, stores: bool, fleet: &mut [Craft], runs: &mut [Run]) {
        let places = &self.places[..std::mem::take(&mut self.count)];
        let step = |lane: usize| {
            let craft = &fleet[places[lane.min(places.len() - 1)]];
            craft.plain_step(&runs[craft.run])
        };
        let next = PlainStep::fly_together(&std::array::from_fn(step), stores);
        for (place, next) in places.iter().zip(&next) {
            let craft = &mut fleet[*place];
            craft.arrive_plainly(next, &mut runs[craft.run], stores);
        }
    }
}

impl Craft {
    #[inline(always)]
    fn plain_step<'a>(&'a self, run: &'a Run) -> PlainStep<'a> {
        PlainStep {
            state: &self.state,
            stretch: &run.stretch,
            length: run.clock.span.length,
            torque: &self.torque.held,
            random: &run.draws.random_torque,
        }
    }

    #[inline(never)]
    fn fly_plainly(&mut self, run: &mut Run, stores: bool) {
        let next = self.plain_step(run).fly(stores);
        self.arrive_plainly(&next, run, stores);
    }

    #[inline(never)]
    fn fly_alone(&mut self, run: &mut Run) {
        let random = &run.draws.random_torque;
        let step = Step { plant: run.setup.plant(), stretch: &run.stretch, span: run.clock.span, random };
        let next = with_hardware!(self, |hardware| hardware.fly(&step, &self.state));
        self.arrive(&next, run);
    }

    #[inline(always)]
    fn arrive_plainly(&mut self, next: &State, run: &mut Run, stores: bool) {
        if stores {
            self.hardware.states().copy_from_slice(next.stored_momentum.as_slice());
        }
        self.arrive(next, run);
    }

    #[inline(always)]
    fn arrive(&mut self, next: &State, run: &mut Run) {
        match stop::diagnose(next, &self.torque, &run.conditions().mass, run.clock.span.length) {
            Some(cause) => self.stop = Some(Stop { time: run.clock.time, cause }),
            None => {
                self.state = *next;
                run.clock.phase = Phase::Flying;
            }
        }
    }
}
