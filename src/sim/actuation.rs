//! The stages of a step between a spacecraft's control law and its integration: actuation and recording.

use super::run::Run;
use super::spacecraft::{Spacecraft, with_hardware};
use super::stop::StopCause;
use super::{Sample, Stop};
use crate::attitude::angle_between;
use crate::plant::device::ActuatorCommand;

impl Spacecraft {
    /// Whether to actuate and record in this step. A law that has just halted still gets its row of history.
    #[inline(always)]
    pub fn is_actuated(&self, run: &Run) -> bool {
        let has_just_halted = |stop: &Stop| stop.time >= run.clock.time && matches!(stop.cause, StopCause::Halted(_));
        run.is_running() && self.stop.as_ref().is_none_or(has_just_halted)
    }

    /// Passes the law's command through its filters and delay, and then to the actuator.
    #[inline(always)]
    pub fn apply_command(&mut self, run: &Run) {
        if let Some(output) = &mut self.output {
            output.filter_and_delay(&mut self.torque, run.clock.step, &run.setup.controllers[self.index]);
        }
        if self.is_commanded {
            self.actuate(run);
        }
    }

    /// The actuator allocates the commanded torque and applies its limits.
    #[inline(always)]
    fn actuate(&mut self, run: &Run) {
        let torque = &mut self.torque;
        with_hardware!(self, |hardware| {
            if std::mem::take(&mut torque.is_new) {
                let controller = &run.setup.controllers[self.index];
                let solution = self.determination.as_ref().map(|determination| &determination.solution);
                let commanded = torque.filtered.as_ref().unwrap_or(&torque.command);
                hardware.command(ActuatorCommand {
                    dipole: commanded.dipole,
                    ..run.actuator_command(controller, &self.state, solution, commanded.torque)
                });
            }
            let output = hardware.output(&run.truth_state(&self.state), &run.clock.next_span());
            torque.limited_sum += output.known_torque;
            torque.applied = output.torque;
            torque.saturated = output.is_saturated;
        });
    }

    /// Records the state at t and the torque held from t. Stops the spacecraft if a number is not finite.
    #[inline(always)]
    pub fn record(&mut self, run: &Run) {
        let is_finite = (self.torque.command.torque.norm_squared() + self.state.rate.norm_squared()).is_finite();
        if !is_finite || run.clock.records_row() && !self.record_row(run) {
            let is_nan = run.setup.controllers[self.index].is_user_defined()
                && !self.torque.command.torque.iter().all(|part| part.is_finite());
            self.stop = Some(Stop {
                time: run.clock.time,
                cause: if is_nan { StopCause::NotANumber } else { StopCause::Overflow },
            });
            self.track.metrics.update_error(&self.guidance.error, run, self.objective);
            return self.track.discard_unfinished_row();
        }
        self.track.metrics.add(&self.state, &self.guidance.error, &self.torque, run, self.objective);
    }

    /// Appends a row to the history. Returns false, leaving the row unfinished, if a readout is not finite.
    #[inline(never)]
    fn record_row(&mut self, run: &Run) -> bool {
        let track = &mut self.track;
        self.hardware.report(&self.state, &run.conditions().mass, &mut track.device_writer());
        if let Some(determination) = &self.determination {
            determination.report(&self.state.attitude, &mut track.device_writer());
        }
        if !track.readouts_are_finite() {
            return false;
        }
        let error = &self.guidance.error;
        let boresight = &run.setup.boresight;
        let sample = Sample {
            time: run.clock.time,
            state: self.state,
            error: error.attitude,
            rate_error: error.rate,
            pointing: angle_between(boresight, &(error.attitude * boresight)),
            torque: self.torque.applied,
        };
        track.push(sample, &self.torque.command);
        true
    }
}
