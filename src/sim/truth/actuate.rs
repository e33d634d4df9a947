//! The stage Actuate: the devices allocate the command, and apply their limits.

use bevy_ecs::prelude::*;

use super::TrueState;
use crate::plant::device::ActuatorCommand;
use crate::plant::{Hardware, Navigation, SensedState};
use crate::sim::flight_software::TorqueSignals;
use crate::sim::run::Runs;
use crate::sim::spacecraft::Spacecraft;

pub fn actuate(
    runs: Res<Runs>,
    mut fleet: Query<(&Spacecraft, &Navigation, &mut TorqueSignals, &mut Hardware, &mut TrueState)>,
) {
    for (spacecraft, navigation, signals, hardware, truth) in &mut fleet {
        let Some(run) = runs.of_actuated(spacecraft).filter(|_| spacecraft.is_commanded) else { continue };
        let (signals, hardware, truth) = (signals.into_inner(), hardware.into_inner(), truth.into_inner());
        if std::mem::take(&mut signals.is_new) {
            let controller = run.controller(spacecraft);
            let commanded = signals.filtered.as_ref().unwrap_or(&signals.command);
            let period = run.clock.period(controller.period_steps);
            let sensed_state = SensedState { navigation, environment: run.environment() };
            let command = ActuatorCommand {
                dipole: commanded.dipole,
                direct: commanded.direct.as_deref(),
                noise: controller.actuator.noise * run.plant.noise.actuator_noise,
                ..ActuatorCommand::new(commanded.torque, run.clock.time, period, sensed_state)
            };
            hardware.command(command, &truth.devices);
        }
        let span = run.clock.next_span();
        let output = hardware.output(&run.plant.truth_state(&truth.body), navigation, &truth.devices, &span);
        truth.control_torque = output.torque;
        signals.limited_sum += output.known_torque;
        signals.saturated = output.is_saturated;
    }
}
