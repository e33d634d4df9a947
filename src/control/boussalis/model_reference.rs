//! Model-reference control with fixed or scheduled gains (eqs. 3.11 and 3.14).

use super::PAPER;
use super::reference_model::{ANGLES, EQUATIONS, EulerState, ReferenceModel, command};
use crate::attitude::Vector;
use crate::control::{Command, Equations, Halt, Input, LYAPUNOV, Law, LawInfo, Report, Sizing, Truth};
use crate::plant::SecondOrderResponse;
use crate::quantity::{Keys, Param};

const SCHEDULED: Param = Param::new(
    "scheduled",
    "schedule the gains",
    "Gain scheduling: the assumed inertia follows changes in the true one, and the law recomputes its gains from it.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct ModelReference {
    model: ReferenceModel,
    scheduled: bool,
}

impl Law for ModelReference {
    const ABOUT: LawInfo = LawInfo::new(
        "Model reference",
        PAPER,
        "Linear gains that make roll, pitch and yaw follow a second-order model. \
         It is meant for small angles and a steady command.",
        &[&LYAPUNOV, &ANGLES],
    );
    const EQUATIONS: Equations = EQUATIONS;
    /// x_m
    type State = EulerState;

    fn read(keys: &mut impl Keys, spacecraft: &Sizing) -> Self {
        Self { model: ReferenceModel::read(keys, spacecraft), scheduled: keys.flag(&SCHEDULED, false) }
    }

    fn response(&self) -> Option<SecondOrderResponse> {
        Some(self.model.response())
    }

    fn start(&self, input: &Input) -> EulerState {
        EulerState::measured(input, &Vector::zeros())
    }

    fn torque(&self, motion: &mut EulerState, input: &Input) -> Result<Command, Halt> {
        let inertia = if self.scheduled { &(input.present_inertia)() } else { input.inertia };
        let gains =
            self.model.matching_gains(inertia, input.sensed_state.environment.mean_motion(), &self.model.assumed_aero);
        let signals = self.model.signals(motion, input)?;
        self.model.advance(motion, &signals, input.period);
        Ok(command(&gains, &signals))
    }

    fn memory(motion: &mut EulerState, visit: &mut dyn FnMut(&mut [f64])) {
        visit(motion.angles.as_mut_slice());
        visit(motion.rates.as_mut_slice());
    }

    fn report(&self, motion: &EulerState, truth: &Truth, out: &mut Report) {
        let spacecraft = EulerState::actual(truth, &motion.angles);
        out.value(self.model.lyapunov(motion, &spacecraft));
        motion.report(&spacecraft, out);
    }
}
