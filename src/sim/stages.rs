//! The systems that every run has.

use bevy_ecs::prelude::*;

use super::craft::{Craft, Guidance, Torque};
use super::stop::{self, Cause};
use super::world::{Clock, Draws, Present};
use super::{Sample, Stop, Track};
use crate::attitude::{Rotation, TrackingError, angle_between};
use crate::plant;

pub fn guide(clock: Res<Clock>, present: Res<Present>, mut fleet: Query<(&Craft, &mut Guidance)>) {
    let shared = present.setup.reference.at(clock.time);
    for (craft, mut guidance) in fleet.iter_mut().filter(|(craft, _)| craft.stop.is_none()) {
        let controller = &present.setup.controllers[craft.index];
        let mut reference = controller.reference.as_ref().map_or(shared, |own| own.at(clock.time));
        let choose = || controller.shortest_path && reference.attitude.dot(&craft.state.attitude) < 0.0;
        if *guidance.negated.get_or_insert_with(choose) {
            reference.attitude = Rotation::new_unchecked(-reference.attitude.into_inner());
        }
        guidance.error = TrackingError::new(&craft.state.attitude, &craft.state.rate, &reference);
        guidance.reference = reference;
    }
}

pub fn sense(clock: Res<Clock>, present: Res<Present>, mut draws: ResMut<Draws>) {
    draws.draw(&present.setup, clock.time);
}

pub fn actuate(clock: Res<Clock>, present: Res<Present>, mut fleet: Query<(&Craft, &mut Torque)>) {
    for (craft, mut torque) in &mut fleet {
        let limit = |torque: &_| present.setup.actuator.limit(torque, &craft.state.stored_momentum, clock.timing.step);
        let limited = limit(&torque.command.torque);
        torque.limited_sum += limited;
        torque.saturated = limited != torque.command.torque;
        torque.held = limit(&(limited + torque.noise));
    }
}

pub fn record(
    clock: Res<Clock>,
    present: Res<Present>,
    mut fleet: Query<(&mut Craft, &Guidance, &Torque, &mut Track)>,
) {
    let setup = &*present.setup;
    for (mut craft, guidance, torque, mut track) in &mut fleet {
        // A law that has just halted still gets its row.
        if craft.stop.as_ref().is_some_and(|stop| stop.time < clock.time || !matches!(stop.cause, Cause::Halted(_))) {
            continue;
        }
        if !(torque.command.torque.norm_squared() + craft.state.rate.norm_squared()).is_finite()
            || !track.readouts_are_finite()
        {
            craft.stop = Some(Stop { time: clock.time, cause: Cause::Overflow });
            track.drop_readouts();
            continue;
        }
        let sample = Sample {
            time: clock.time,
            state: craft.state,
            error: guidance.error.attitude,
            rate_error: guidance.error.rate,
            pointing: angle_between(&setup.boresight, &(guidance.error.attitude * setup.boresight)),
            torque: torque.held,
        };
        let held_for = if clock.is_last() { 0.0 } else { clock.timing.step };
        track.tally.add(&sample, torque.saturated, held_for, setup, setup.controllers[craft.index].about().goal);
        if clock.keeps_row() {
            track.push(sample, &torque.command);
        }
    }
}

pub fn integrate(
    mut clock: ResMut<Clock>,
    mut present: ResMut<Present>,
    draws: Res<Draws>,
    mut fleet: Query<(&mut Craft, &Torque)>,
) {
    let (step, middle) = (clock.timing.step, clock.time + 0.5 * clock.timing.step);
    clock.tick();
    if clock.finished {
        return;
    }
    let conditions = [present.conditions, present.setup.conditions(middle), present.setup.conditions(clock.time)];
    clock.finished = true;
    for (mut craft, torque) in fleet.iter_mut().filter(|(craft, _)| craft.stop.is_none()) {
        let next = plant::integrate(
            &craft.state,
            &torque.held,
            &draws.random_torque,
            present.setup.actuator.kind,
            &conditions,
            step,
        );
        match stop::diagnose(&next, torque, &conditions[0].mass, step) {
            Some(cause) => craft.stop = Some(Stop { time: clock.time, cause }),
            None => (craft.state, clock.finished) = (next, false),
        }
    }
    present.conditions = conditions[2];
}
