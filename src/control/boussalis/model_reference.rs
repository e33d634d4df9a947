//! Model-reference control with fixed or scheduled gains (Boussalis et al. 1992, eqs. 3.11 and 3.14).

use super::PAPER;
use super::reference_model::{ANGLES, EQUATIONS, EulerState, ReferenceModel, command};
use crate::attitude::Vector;
use crate::control::{
    Claim, Equations, Halt, LYAPUNOV, Law, LawInfo, LawInput, Purpose, ReadoutWriter, TorqueCommand, Truth,
    TypicalScales,
};
use crate::plant::SecondOrderResponse;
use crate::quantity::{KeyReader, Param};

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
    const INFO: LawInfo = LawInfo::new(
        "Model reference",
        PAPER,
        "Linear gains that make roll, pitch and yaw follow a second-order model. \
         It is meant for small angles and a steady command.",
        &[&LYAPUNOV, &ANGLES],
    );
    const CLAIM: Claim =
        Claim::new(Purpose::Feedback, "small angles and a known inertia", "a reference model's response");
    const EQUATIONS: Equations = EQUATIONS;
    /// x_m, the state of the reference model.
    type State = EulerState;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self { model: ReferenceModel::read(keys, scales), scheduled: keys.flag(&SCHEDULED, false) }
    }

    fn response(&self) -> Option<SecondOrderResponse> {
        Some(self.model.response())
    }

    fn start(&self, input: &LawInput) -> EulerState {
        EulerState::measured(input, &Vector::zeros())
    }

    fn torque(&self, model_state: &mut EulerState, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let inertia = if self.scheduled { &(input.scheduled_inertia)() } else { input.assumed_inertia };
        let gains =
            self.model.matching_gains(inertia, input.sensed_state.environment.mean_motion(), &self.model.assumed_aero);
        let signals = self.model.signals(model_state, input)?;
        self.model.advance(model_state, &signals, input.period);
        Ok(command(&gains, &signals))
    }

    fn visit_state(model_state: &mut EulerState, visit: &mut dyn FnMut(&mut [f64])) {
        visit(model_state.angles.as_mut_slice());
        visit(model_state.rates.as_mut_slice());
    }

    fn report(&self, model_state: &EulerState, truth: &Truth, out: &mut ReadoutWriter) {
        let spacecraft = EulerState::actual(truth, &model_state.angles);
        out.value(self.model.lyapunov(model_state, &spacecraft));
        model_state.report(&spacecraft, out);
    }
}
