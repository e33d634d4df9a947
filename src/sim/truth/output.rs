//! The filters and the transport delay between a control law and its actuator.

use std::collections::VecDeque;

use bevy_ecs::prelude::*;

use crate::attitude::Vector;
use crate::control::{FilterStates, Filters, TorqueCommand};
use crate::sim::flight_software::TorqueSignals;
use crate::sim::run::Runs;
use crate::sim::spacecraft::Spacecraft;

#[derive(Component, Default)]
pub struct OutputStage {
    torque_filters: FilterStates,
    dipole_filters: FilterStates,
    /// For the torques of the wheels or the rates of the gimbals, three units to each.
    unit_filters: Vec<FilterStates>,
    /// The filtered commands that have yet to reach the hardware, each with the step in which the law issued it.
    waiting: VecDeque<(u64, TorqueCommand)>,
}

pub fn filter_and_delay(runs: Res<Runs>, mut fleet: Query<(&Spacecraft, &mut OutputStage, &mut TorqueSignals)>) {
    for (spacecraft, mut stage, mut signals) in &mut fleet {
        let Some(run) = runs.of_actuated(spacecraft) else { continue };
        let (step, controller) = (run.clock.step, run.controller(spacecraft));
        if std::mem::take(&mut signals.is_new) {
            let filtered = stage.filter(&controller.filters, signals.command.clone());
            stage.waiting.push_back((step, filtered));
        }
        while let Some((_, due)) = stage.waiting.pop_front_if(|(issued, _)| *issued + controller.delay_steps <= step) {
            signals.filtered = Some(due);
            signals.is_new = true;
        }
    }
}

impl OutputStage {
    fn filter(&mut self, filters: &Filters, mut command: TorqueCommand) -> TorqueCommand {
        command.torque = self.torque_filters.filter(filters, command.torque);
        let mut dipole = command.dipole.as_mut();
        if let Some(direct) = command.direct.as_deref_mut() {
            dipole = dipole.or(direct.dipole.as_mut());
            if let Some(values) = direct.wheel_torques.as_mut().or(direct.gimbal_rates.as_mut()) {
                self.unit_filters.resize_with(values.len().div_ceil(3), FilterStates::default);
                for (values, states) in values.chunks_mut(3).zip(&mut self.unit_filters) {
                    let input = Vector::from_fn(|unit, _| values.get(unit).copied().unwrap_or_default());
                    values.copy_from_slice(&states.filter(filters, input).as_slice()[..values.len()]);
                }
            }
        }
        if let Some(dipole) = dipole {
            *dipole = self.dipole_filters.filter(filters, *dipole);
        }
        command
    }
}
