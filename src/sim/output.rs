//! The filters and the transport delay between a control law and its actuator.

use std::collections::VecDeque;

use super::spacecraft::TorqueSignals;
use crate::attitude::Vector;
use crate::control::{FilterStates, TorqueCommand};
use crate::scene::Controller;

#[derive(Default)]
pub struct OutputStage {
    torque_filters: FilterStates,
    dipole_filters: FilterStates,
    waiting: VecDeque<Delayed>,
}

/// A filtered command that has yet to reach the hardware.
struct Delayed {
    /// The step in which the law issued the command.
    step: u64,
    torque: Vector,
    dipole: Option<Vector>,
}

impl OutputStage {
    pub fn filter_and_delay(&mut self, torque: &mut TorqueSignals, step: u64, controller: &Controller) {
        if std::mem::take(&mut torque.is_new) {
            self.waiting.push_back(Delayed {
                step,
                torque: self.torque_filters.filter(&controller.filters, torque.command.torque),
                dipole: torque.command.dipole.map(|dipole| self.dipole_filters.filter(&controller.filters, dipole)),
            });
        }
        while let Some(due) = self.waiting.pop_front_if(|delayed| delayed.step + controller.delay_steps <= step) {
            torque.filtered = Some(TorqueCommand { dipole: due.dipole, ..TorqueCommand::without_terms(due.torque) });
            torque.is_new = true;
        }
    }
}
