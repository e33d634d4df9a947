//! The stages of a step before a spacecraft's control law: attitude determination and guidance.

use super::run::Run;
use super::spacecraft::Spacecraft;
use crate::attitude::Vector;
use crate::estimation::DeterminationInput;
use crate::guidance::Reference;
use crate::scene::Controller;

impl Spacecraft {
    #[inline(always)]
    pub fn measure(&mut self, run: &Run) {
        if self.guidance.is_reference_constant {
            self.guidance.error.update_for_fixed_reference(
                &self.state.attitude,
                &self.state.rate,
                &self.guidance.reference.attitude,
            );
        } else {
            self.measure_in_full(run);
        }
    }

    #[inline(never)]
    fn measure_in_full(&mut self, run: &Run) {
        let controller = &run.setup.controllers[self.index];
        self.replay(run, controller);
        self.estimate(run, controller);
        self.update_guidance(run, controller);
        self.apply_desaturation_reference(run, controller);
        self.guidance.is_reference_constant = matches!(run.setup.reference_of(controller), Reference::Fixed { .. })
            && !self.is_replayed
            && self.determination.is_none()
            && controller.unloading.is_none();
    }

    fn replay(&mut self, run: &Run, controller: &Controller) {
        if let Some(frame) = controller.replayed().map(|file| file.at(run.clock.time)) {
            self.state.attitude = frame.attitude;
            self.state.rate = frame.rate;
        }
    }

    /// Updates the reference and the true tracking error.
    fn update_guidance(&mut self, run: &Run, controller: &Controller) {
        let guidance = &mut self.guidance;
        let reference_override = controller.reference.as_ref();
        let new_reference = reference_override.map_or(run.reference, |it| it.at(run.clock.time, run.environment()));
        let reference = run.setup.reference_of(controller);
        if !reference.has_continuous_sign() {
            // Keep the quaternion's sign continuous with the last step, unless the mode has changed.
            let mode = reference_override.map_or(run.mode, |it| it.mode(run.environment()));
            let is_continuous =
                std::mem::replace(&mut guidance.mode, mode) == mode && guidance.is_sign_flipped.is_some();
            guidance.is_sign_flipped =
                is_continuous.then(|| new_reference.attitude.dot(&guidance.reference.attitude) < 0.0);
        }
        // Flight software chooses the shortest path, so the choice uses the measured or estimated attitude.
        let sensed_state =
            run.sensed_state(&self.state, self.determination.as_ref().map(|determination| &determination.solution));
        let is_long_way_round = || new_reference.attitude.dot(&sensed_state.attitude()) < 0.0;
        guidance.is_sign_flipped.get_or_insert_with(|| controller.shortest_path && is_long_way_round());
        guidance.set_reference(new_reference, &self.state);
    }

    /// Reads the sensors and runs the estimator, if the spacecraft has attitude determination.
    fn estimate(&mut self, run: &Run, controller: &Controller) {
        let Some(determination) = &mut self.determination else { return };
        let clock = &run.clock;
        determination.update(&DeterminationInput {
            step: clock.step,
            length: clock.timing.step,
            is_due: clock.is_due(controller.period_steps),
            state: &self.state,
            environment: run.environment(),
            sensors: &run.setup.sensors,
            errors: &run.noise.sensors,
            estimation: controller.estimation.as_ref(),
        });
        if let Some(error) = determination.knowledge_error(&self.state.attitude) {
            self.track.metrics.knowledge.add(&error, determination.outage, clock);
        }
    }

    /// Lets momentum desaturation choose the reference attitude, from the measurements.
    fn apply_desaturation_reference(&mut self, run: &Run, controller: &Controller) {
        if controller.unloading.is_none() || !self.is_commanded {
            return;
        }
        let solution = self.determination.as_ref().map(|determination| &determination.solution);
        let inputs = || {
            (
                run.actuator_command(controller, &self.state, solution, Vector::zeros()),
                run.setup.device_context(controller),
            )
        };
        let inputs = run.clock.is_due(controller.period_steps).then(inputs);
        let inputs = inputs.as_ref().map(|(command, context)| (command, context));
        if let Some(new_reference) = self.hardware.unloading_reference(&run.truth_state(&self.state), inputs) {
            self.guidance.set_reference(new_reference, &self.state);
        }
    }
}
