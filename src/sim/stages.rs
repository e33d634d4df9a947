//! The systems that every run has.

use bevy_ecs::prelude::*;

use super::craft::{Craft, Guidance, Torque};
use super::stop::{self, Cause};
use super::world::{Phase, Runs};
use super::{Sample, Stop, Track};
use crate::attitude::{Rotation, TrackingError, Vector, angle_between};
use crate::control::Goal;
use crate::guidance::Reference;

pub fn replay(runs: Res<Runs>, mut fleet: Query<&mut Craft>) {
    for mut craft in &mut fleet {
        let run = &runs.0[craft.run];
        if let Some(frame) = run.setup.controllers[craft.index].replayed().map(|file| file.at(run.clock.time)) {
            (craft.state.attitude, craft.state.rate) = (frame.attitude, frame.rate);
        }
    }
}

pub fn guide(mut runs: ResMut<Runs>, mut fleet: Query<(&Craft, &mut Guidance)>) {
    for run in
        runs.0.iter_mut().filter(|run| !matches!(run.setup.reference, Reference::Fixed { .. }) && run.is_flying())
    {
        run.reference = run.setup.reference.at(run.clock.time);
    }
    let runs = &runs.0;
    for (craft, guidance) in &mut fleet {
        let (run, guidance) = (&runs[craft.run], guidance.into_inner());
        if craft.stop.is_some() || !run.is_flying() {
            continue;
        }
        let controller = &run.setup.controllers[craft.index];
        let reference = &mut guidance.reference;
        *reference = controller.reference.as_ref().map_or(run.reference, |own| own.at(run.clock.time));
        let choose = || controller.shortest_path && reference.attitude.dot(&craft.state.attitude) < 0.0;
        if *guidance.negated.get_or_insert_with(choose) {
            reference.attitude = Rotation::new_unchecked(-reference.attitude.into_inner());
        }
        guidance.error = TrackingError::new(&craft.state.attitude, &craft.state.rate, reference);
    }
}

pub fn sense(mut runs: ResMut<Runs>) {
    for run in runs.0.iter_mut().filter(|run| run.is_flying()) {
        run.draws.draw(&run.setup, run.clock.time);
    }
}

pub fn actuate(runs: Res<Runs>, mut fleet: Query<(&Craft, &mut Torque)>) {
    for (craft, torque) in &mut fleet {
        let (run, torque) = (&runs.0[craft.run], torque.into_inner());
        let limit = |torque: &_| run.setup.actuator.limit(torque, &craft.state.stored_momentum, run.clock.timing.step);
        let limited = limit(&torque.command.torque);
        torque.limited_sum += limited;
        torque.saturated = limited != torque.command.torque;
        torque.held = if torque.noise == Vector::zeros() && !torque.saturated {
            limited
        } else {
            limit(&(limited + torque.noise))
        };
    }
}

pub fn record(runs: Res<Runs>, mut fleet: Query<(&mut Craft, &Guidance, &Torque, &mut Track)>) {
    for (craft, guidance, torque, track) in &mut fleet {
        let (craft, track) = (craft.into_inner(), track.into_inner());
        let run = &runs.0[craft.run];
        let (clock, boresight) = (&run.clock, &run.setup.boresight);
        // A law that has just halted still gets its row.
        let has_stopped = |stop: &Stop| stop.time < clock.time || !matches!(stop.cause, Cause::Halted(_));
        if !run.is_flying() || craft.stop.as_ref().is_some_and(has_stopped) {
            continue;
        }
        let is_finite = (torque.command.torque.norm_squared() + craft.state.rate.norm_squared()).is_finite();
        if !is_finite || clock.keeps_row() && !track.readouts_are_finite() {
            craft.stop = Some(Stop { time: clock.time, cause: Cause::Overflow });
            track.drop_readouts();
            continue;
        }
        // Its arctangent is the dearest thing here, so it is found only where it is used.
        let needs_pointing = clock.keeps_row() || craft.goal == Goal::Pointing;
        let sample = Sample {
            time: clock.time,
            state: craft.state,
            error: guidance.error.attitude,
            rate_error: guidance.error.rate,
            pointing: if needs_pointing {
                angle_between(boresight, &(guidance.error.attitude * boresight))
            } else {
                f64::NAN
            },
            torque: torque.held,
        };
        track.tally.add(&sample, torque.saturated, run, craft.goal);
        if clock.keeps_row() {
            track.push(sample, &torque.command);
        }
    }
}

pub fn integrate(runs: ResMut<Runs>, mut fleet: Query<(&mut Craft, &Torque)>) {
    let runs = &mut runs.into_inner().0;
    for run in runs.iter_mut() {
        let (clock, setup) = (&mut run.clock, &run.setup);
        if clock.phase != Phase::Flying || clock.is_last() {
            clock.phase = Phase::Finished;
            continue;
        }
        let middle = clock.time + 0.5 * clock.timing.step;
        clock.tick();
        clock.phase = Phase::Stepping;
        run.stretch.advance([middle, clock.time], &setup.body, &setup.disturbances, setup.orbit.as_ref());
    }
    for (craft, torque) in &mut fleet {
        let craft = craft.into_inner();
        let run = &mut runs[craft.run];
        if craft.stop.is_some() || run.clock.phase == Phase::Finished {
            continue;
        }
        if craft.is_replayed {
            run.clock.phase = Phase::Flying;
            continue;
        }
        let step = run.clock.timing.step;
        let next =
            run.stretch.integrate(&craft.state, &torque.held, &run.draws.random_torque, run.setup.actuator.kind, step);
        match stop::diagnose(&next, torque, &run.conditions().mass, step) {
            Some(cause) => craft.stop = Some(Stop { time: run.clock.time, cause }),
            None => (craft.state, run.clock.phase) = (next, Phase::Flying),
        }
    }
}
