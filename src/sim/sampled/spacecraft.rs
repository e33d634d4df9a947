//! Linearises the plant, the spacecraft with its devices, over one control period.

use super::jacobian::BasePoint;
use super::{
    LinearizeError, MEASUREMENT_COUNT, OperatingPoint, StateSpace, hardware_without_unloading, state_with_errors,
};
use crate::attitude::{Frame, TrackingError, Vector};
use crate::plant::device::{ActuatorCommand, TimeSpan, TruthState};
use crate::plant::{IntegrationStep, Navigation, SensedState, State};

/// The attitude error as a rotation vector, then the rate error.
fn errors(state: &State, reference: &Frame) -> impl Iterator<Item = f64> + use<> {
    let error = TrackingError::new(&state.attitude, &state.rate, reference);
    // The quaternion's sign may have flipped. Twice its vector part is the rotation vector, to third order.
    let [angle, rate]: [[f64; 3]; 2] = [2.0 * error.scalar().signum() * error.vector(), error.rate].map(Into::into);
    angle.into_iter().chain(rate)
}

/// `torque` is the law's command at zero error. The actuator may cancel ω×h only if `compensates`. The law measures
/// `measured_after` steps into the period.
pub fn linearize(
    at: &OperatingPoint,
    torque: Vector,
    compensates: bool,
    measured_after: u64,
) -> Result<StateSpace, LinearizeError> {
    let setup = at.setup;
    let controller = at.controller;
    let step = at.timing.step;
    let time = |steps: u64| at.time() + at.timing.time(steps);
    let [first, measured, last] = [0, measured_after, controller.period_steps].map(|steps| at.reference(time(steps)));
    let device_states = &at.device_states;
    let states = MEASUREMENT_COUNT + device_states.len();

    let mut one_period = |numbers: &[f64]| {
        let mut hardware = hardware_without_unloading(setup, controller);
        let mut conditions = setup.step_conditions(at.time());
        let mut devices = numbers[MEASUREMENT_COUNT..states].to_vec();
        let stored_momentum = hardware.stored_momentum(&devices);
        let mut state = State { stored_momentum, ..state_with_errors(&first, numbers) };
        let navigation = Navigation::exact(&state, &conditions.end().environment);
        if controller.commands_actuators() {
            let sensed_state = SensedState { navigation: &navigation, environment: &conditions.end().environment };
            let torque = Vector::from_column_slice(&numbers[states..]);
            let command = ActuatorCommand::new(torque, at.time(), at.period(), sensed_state);
            hardware.command(ActuatorCommand { is_compensated: compensates, ..command }, &devices);
        }
        let mut measured_state = state;
        for steps in 0..controller.period_steps {
            let span = TimeSpan { start: time(steps), end: time(steps + 1), length: step };
            measured_state = if steps == measured_after { state } else { measured_state };
            let truth = TruthState::new(&state, &conditions.end().environment);
            if controller.commands_actuators() && hardware.output(&truth, &navigation, &devices, &span).is_saturated {
                return Err(LinearizeError::Saturated);
            }
            conditions.advance(&span, &setup.plant());
            state = hardware.integrate(
                &IntegrationStep {
                    plant: setup.plant(),
                    step_conditions: &conditions,
                    span,
                    random_torque: &Vector::zeros(),
                },
                &state,
                &mut devices,
            );
        }
        Ok(errors(&state, &last).chain(devices).chain(errors(&measured_state, &measured)).collect())
    };
    let sizes: Vec<_> =
        at.error_sizes().into_iter().chain(device_states.iter().map(|state| state.abs().max(1.0))).collect();
    let point = BasePoint {
        at: [&[0.0; MEASUREMENT_COUNT][..], device_states, torque.as_slice()].concat(),
        sizes_in: [&sizes[..], &at.torque_sizes()].concat(),
        sizes_out: [&sizes[..], &at.error_sizes()].concat(),
    };
    let mut system = StateSpace::split(&point.jacobian(&mut one_period)?, states);
    if measured_after == 0 {
        system.c.fill_with_identity();
    }
    Ok(system)
}
