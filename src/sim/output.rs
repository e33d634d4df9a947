//! Filters and a delay, between a law and its hardware.

use std::collections::VecDeque;

use super::craft::Torque;
use crate::attitude::Vector;
use crate::control::{Command, Filtered};
use crate::scene::Controller;

#[derive(Default)]
pub struct Output {
    torque_filters: Filtered,
    dipole_filters: Filtered,
    waiting: VecDeque<Delayed>,
}

/// A filtered command that has yet to reach the hardware.
struct Delayed {
    /// The step in which the law gave it.
    step: u64,
    torque: Vector,
    dipole: Option<Vector>,
}

impl Output {
    pub fn pass(&mut self, torque: &mut Torque, step: u64, controller: &Controller) {
        if std::mem::take(&mut torque.is_new) {
            self.waiting.push_back(Delayed {
                step,
                torque: self.torque_filters.pass(&controller.filters, torque.command.torque),
                dipole: torque.command.dipole.map(|dipole| self.dipole_filters.pass(&controller.filters, dipole)),
            });
        }
        while let Some(due) = self.waiting.pop_front_if(|delayed| delayed.step + controller.delay <= step) {
            torque.passed = Some(Command { dipole: due.dipole, ..Command::unsplit(due.torque) });
            torque.is_new = true;
        }
    }
}
