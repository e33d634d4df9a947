//! Linearises a control law and its filters over one control period.

use nalgebra::DMatrix;

use super::jacobian::BasePoint;
use super::{LinearizeError, MAX_LAW_STATES, MEASUREMENT_COUNT, OperatingPoint, StateSpace, state_with_errors};
use crate::attitude::Vector;
use crate::control::{FilterStates, Law, LawInput, LawVisitor};
use crate::plant::{Navigation, SensedState};
use crate::sim::flight_software::OnboardData;
use crate::sim::stop::StopCause;

const ZERO_ERRORS: [f64; MEASUREMENT_COUNT] = [0.0; MEASUREMENT_COUNT];
/// The time-invariance check covers at most this many control periods, evenly spaced over the run.
const MAX_TIMES_CHECKED: u64 = 2000;

/// The law's linear model, and its torque at zero error.
pub fn linearize(at: &OperatingPoint) -> Result<(StateSpace, Vector), LinearizeError> {
    struct Visitor<'a>(&'a OperatingPoint<'a>, &'a mut Result<(StateSpace, Vector), LinearizeError>);

    impl LawVisitor for Visitor<'_> {
        fn visit<L: Law>(self, law: &L) {
            *self.1 = LawProbe::start(self.0, law).linearize();
        }
    }

    let mut found = Err(LinearizeError::Numerical);
    at.controller.law.visit(Visitor(at, &mut found));
    found
}

/// The time of a call to a law. The law's clock can differ from the environment's, to detect time-varying gains.
#[derive(Clone, Copy)]
struct CallTime {
    clock: f64,
    /// The time of the reference and the environment.
    environment: f64,
}

impl CallTime {
    fn at(time: f64) -> Self {
        Self { clock: time, environment: time }
    }
}

/// Builds the law's input for these attitude and rate errors, and passes it to `take`.
fn with_input<T>(at: &OperatingPoint, when: CallTime, errors: &[f64], take: impl FnOnce(&LawInput) -> T) -> T {
    let setup = at.setup;
    let reference = at.reference(when.environment);
    let environment = at.setup.environment_model.at(when.environment);
    let mut state = state_with_errors(&reference, errors);
    if !setup.sensors.is_gyro_working {
        state.rate = Vector::zeros();
    }
    state.stored_momentum = at.hardware.stored_momentum(&at.device_states);
    let mut navigation = Navigation::exact(&state, &environment);
    at.hardware.write_telemetry(&at.device_states, &mut navigation.actuators);
    navigation.actuators.has_magnetorquers = setup.devices(at.controller).any(|device| device.info().is_magnetic());
    let onboard = OnboardData {
        setup,
        controller: at.controller,
        time: when.clock,
        schedule_time: at.time(),
        period: at.period(),
        sensed_state: SensedState { navigation: &navigation, environment: &environment },
        reference: &reference,
        mode: setup.reference_of(at.controller).mode_name(0),
        last_torque: Vector::zeros(),
        was_saturated: false,
    };
    onboard.with_input(take)
}

/// A law and its filters, run outside the simulation so that their state can be perturbed.
struct LawProbe<'a, L: Law> {
    at: &'a OperatingPoint<'a>,
    law: &'a L,
    state: L::State,
    filter_states: FilterStates,
}

impl<'a, L: Law> LawProbe<'a, L> {
    fn start(at: &'a OperatingPoint<'a>, law: &'a L) -> Self {
        Self {
            at,
            law,
            state: with_input(at, CallTime::at(at.time()), &ZERO_ERRORS, |input| law.start(input)),
            filter_states: FilterStates::default(),
        }
    }

    fn visit(&mut self, mut visit: impl FnMut(&mut [f64])) {
        L::visit_state(&mut self.state, &mut visit);
        self.filter_states.visit_state(&self.at.controller.filters, &mut visit);
    }

    fn state_vector(&mut self) -> Vec<f64> {
        let mut all = Vec::new();
        self.visit(|group| all.extend_from_slice(group));
        all
    }

    /// The law's torque before the filters.
    fn torque(&mut self, when: CallTime, errors: &[f64]) -> Result<Vector, LinearizeError> {
        let command = with_input(self.at, when, errors, |input| self.law.torque(&mut self.state, input));
        command
            .map(|command| command.torque)
            .map_err(|halt| LinearizeError::Halted(StopCause::Halted(halt).to_string()))
    }

    /// Runs the law until its state stops growing, since a script creates its state as it runs. Returns the torque.
    fn warm_up(&mut self) -> Result<Vector, LinearizeError> {
        let mut last = None;
        for _ in 0..=MAX_LAW_STATES {
            let torque = self.torque(CallTime::at(self.at.time()), &ZERO_ERRORS)?;
            let count = self.state_vector().len();
            if count > MAX_LAW_STATES {
                break;
            } else if last.replace(count) == Some(count) {
                return Ok(torque);
            }
        }
        Err(LinearizeError::TooManyStates)
    }

    /// One control period: maps the law's state and the errors to its next state and the torque.
    fn step(&mut self, when: CallTime, numbers: &[f64]) -> Result<Vec<f64>, LinearizeError> {
        let (law_state, errors) = numbers.split_at(numbers.len() - MEASUREMENT_COUNT);
        let mut rest = law_state.iter();
        self.visit(|group| group.iter_mut().zip(&mut rest).for_each(|(own, new)| *own = *new));
        let commanded = self.torque(when, errors)?;
        let output = self.filter_states.filter(&self.at.controller.filters, commanded);
        let next = self.state_vector();
        if next.len() == law_state.len() {
            Ok([&next[..], output.as_slice()].concat())
        } else {
            Err(LinearizeError::TooManyStates)
        }
    }

    /// Detects state that a user's law does not expose: the same input must give the same output after another call.
    fn check_no_hidden_state(&mut self, point: &BasePoint) -> Result<(), LinearizeError> {
        let time = CallTime::at(self.at.time());
        let perturbed =
            |by: f64| point.at.iter().zip(&point.sizes_in).map(|(at, size)| at + by * size).collect::<Vec<_>>();
        let first = self.step(time, &perturbed(1e-3))?;
        self.step(time, &perturbed(2e-3))?;
        if self.step(time, &perturbed(1e-3))? == first { Ok(()) } else { Err(LinearizeError::HiddenState) }
    }

    /// A user's law may schedule its gains on `m.t`, or on a clock in its state. So it is run on the reference
    /// through the whole run, and must have the same Jacobian throughout.
    fn check_time_invariance(&mut self, mut point: BasePoint, jacobian: &DMatrix<f64>) -> Result<(), LinearizeError> {
        let at = self.at;
        let periods = at.timing.steps / at.controller.period_steps;
        let count = periods.clamp(1, MAX_TIMES_CHECKED);
        let states = point.at.len() - MEASUREMENT_COUNT;
        for call in 0..=count {
            let when = CallTime {
                clock: at.timing.time(call * periods / count * at.controller.period_steps),
                environment: at.time(),
            };
            if !point.is_linear(&mut |numbers: &[f64]| self.step(when, numbers), jacobian)? {
                return Err(LinearizeError::ChangesWithTime);
            }
            let next = self.step(when, &point.at)?;
            point.at[..states].copy_from_slice(&next[..states]);
        }
        Ok(())
    }

    fn linearize(mut self) -> Result<(StateSpace, Vector), LinearizeError> {
        let at = self.at;
        let torque = self.warm_up()?;
        let mut sizes = Vec::new();
        L::visit_state(&mut self.state, &mut |group| {
            let greatest = group.iter().fold(0.0, |most: f64, each| most.max(each.abs()));
            sizes.extend(group.iter().map(|_| if greatest > 1e-10 { greatest } else { 1.0 }));
        });
        let law_state = self.state_vector();
        // The remaining states belong to the filters, and are torques.
        sizes.resize(law_state.len(), at.controller.scales.torque());
        let point = BasePoint {
            at: [&law_state[..], &ZERO_ERRORS].concat(),
            sizes_in: [&sizes[..], &at.error_sizes()].concat(),
            sizes_out: [&sizes[..], &at.torque_sizes()].concat(),
        };
        if at.controller.is_user_defined() {
            self.check_no_hidden_state(&point)?;
        }
        let jacobian = point.jacobian(&mut |numbers: &[f64]| self.step(CallTime::at(at.time()), numbers))?;
        for (time, reason) in
            [(at.time(), LinearizeError::Discontinuous), (at.second_time(), LinearizeError::ChangesWithTime)]
        {
            if !point.is_linear(&mut |numbers: &[f64]| self.step(CallTime::at(time), numbers), &jacobian)? {
                return Err(reason);
            }
        }
        if at.controller.is_user_defined() {
            self.check_time_invariance(point, &jacobian)?;
        }
        Ok((StateSpace::split(&jacobian, law_state.len()), torque))
    }
}
