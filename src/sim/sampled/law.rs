//! Linearises a control law and its filters over one control period.

use nalgebra::DMatrix;

use super::jacobian::BasePoint;
use super::unmodelled::{self, UnmodelledInput};
use super::{LinearizeError, MAX_LAW_STATES, MEASUREMENT_COUNT, OperatingPoint, StateSpace, state_with_errors};
use crate::attitude::Vector;
use crate::control::{FilterStates, Law, LawInput, LawVisitor, TorqueCommand};
use crate::plant::{Navigation, SensedState};
use crate::sim::flight_software::OnboardData;
use crate::sim::stop::StopCause;

const ZERO_ERRORS: [f64; MEASUREMENT_COUNT] = [0.0; MEASUREMENT_COUNT];
/// The time-invariance check covers at most this many control periods, evenly spaced over the run.
const MAX_TIMES_CHECKED: u64 = 2000;
/// Below this fraction of the bandwidth, a gimbal rate is a rounding error.
const NEGLIGIBLE_RATE: f64 = 1e-10;

/// A law's linear model. Its output is the torque on the body, to which any direct commands are converted.
pub struct LinearLaw {
    pub system: StateSpace,
    /// The torque at zero error, N m.
    pub torque: Vector,
    /// The law gives a torque for the actuator to allocate, so the actuator may cancel ω×h.
    pub compensates: bool,
}

pub fn linearize(at: &OperatingPoint) -> Result<LinearLaw, LinearizeError> {
    struct Visitor<'a>(&'a OperatingPoint<'a>, &'a mut Result<LinearLaw, LinearizeError>);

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

/// Builds the law's input, and passes it to `take`. `inputs` are the attitude and rate errors, and then the offsets of
/// any unmodelled inputs.
fn with_input<T>(at: &OperatingPoint, when: CallTime, inputs: &[f64], take: impl FnOnce(&LawInput) -> T) -> T {
    let (errors, offsets) = inputs.split_at(MEASUREMENT_COUNT);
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
    let mut last_torque = Vector::zeros();
    unmodelled::add_offsets(at, offsets, &mut navigation, &mut last_torque);
    let onboard = OnboardData {
        setup,
        controller: at.controller,
        time: when.clock,
        schedule_time: at.time(),
        period: at.period(),
        sensed_state: SensedState { navigation: &navigation, environment: &environment },
        reference: &reference,
        mode: setup.reference_of(at.controller).mode_name(0),
        last_torque,
        was_saturated: false,
    };
    onboard.with_input(take)
}

/// Whether the actuator is given a torque to allocate.
fn has_torque(command: &TorqueCommand) -> bool {
    command.direct.as_ref().is_none_or(|direct| direct.has_torque)
}

/// The wheel torques and the gimbal rates of a command. Each list is empty if it is not commanded.
fn direct_commands(command: &TorqueCommand) -> [&[f64]; 2] {
    let Some(direct) = &command.direct else { return [&[], &[]] };
    [&direct.wheel_torques, &direct.gimbal_rates].map(|values| values.as_deref().unwrap_or_default())
}

/// A law and its filters, run outside the simulation so that their state can be perturbed.
struct LawProbe<'a, L: Law> {
    at: &'a OperatingPoint<'a>,
    law: &'a L,
    state: L::State,
    filter_states: FilterStates,
    unmodelled: Vec<UnmodelledInput>,
    /// The command at zero error.
    nominal: TorqueCommand,
}

impl<'a, L: Law> LawProbe<'a, L> {
    fn start(at: &'a OperatingPoint<'a>, law: &'a L) -> Self {
        Self {
            at,
            law,
            state: with_input(at, CallTime::at(at.time()), &ZERO_ERRORS, |input| law.start(input)),
            filter_states: FilterStates::default(),
            unmodelled: unmodelled::inputs(at),
            nominal: TorqueCommand::default(),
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

    fn input_count(&self) -> usize {
        MEASUREMENT_COUNT + self.unmodelled.len()
    }

    /// The law's command before the filters.
    fn command(&mut self, when: CallTime, inputs: &[f64]) -> Result<TorqueCommand, LinearizeError> {
        let command = with_input(self.at, when, inputs, |input| self.law.torque(&mut self.state, input))
            .map_err(|halt| LinearizeError::Halted(StopCause::Halted(halt).to_string()))?;
        match &command.direct {
            Some(direct) if direct.dipole.is_some() => Err(LinearizeError::TimeVaryingField),
            _ => Ok(command),
        }
    }

    /// The torque on the body that a command amounts to: u, plus −Gτ of the wheels or −h₀Aδ̇ of the CMGs.
    fn body_torque(&self, command: &TorqueCommand) -> Vector {
        match &command.direct {
            Some(direct) => command.torque + self.at.hardware.direct_torque(direct, &self.at.device_states),
            None => command.torque,
        }
    }

    /// Runs the law until its state stops growing, since a script creates its state as it runs. Returns the command.
    fn warm_up(&mut self) -> Result<TorqueCommand, LinearizeError> {
        let mut last = None;
        for _ in 0..=MAX_LAW_STATES {
            let command = self.command(CallTime::at(self.at.time()), &ZERO_ERRORS)?;
            let count = self.state_vector().len();
            if count > MAX_LAW_STATES {
                break;
            } else if last.replace(count) == Some(count) {
                return Ok(command);
            }
        }
        Err(LinearizeError::TooManyStates)
    }

    /// One control period: maps the law's state and its inputs to its next state, the torque and any direct commands.
    fn step(&mut self, when: CallTime, numbers: &[f64]) -> Result<Vec<f64>, LinearizeError> {
        let (law_state, inputs) = numbers.split_at(numbers.len() - self.input_count());
        let mut rest = law_state.iter();
        self.visit(|group| group.iter_mut().zip(&mut rest).for_each(|(own, new)| *own = *new));
        let command = self.command(when, inputs)?;
        let form = |command| (has_torque(command), direct_commands(command).map(<[f64]>::len));
        if form(&command) != form(&self.nominal) {
            let is_now = when.clock == self.at.time();
            return Err(if is_now { LinearizeError::Discontinuous } else { LinearizeError::ChangesWithTime });
        }
        let torque = self.body_torque(&command);
        let output = self.filter_states.filter(&self.at.controller.filters, torque);
        let [wheel_torques, gimbal_rates] = direct_commands(&command);
        let next = self.state_vector();
        if next.len() == law_state.len() {
            Ok([&next[..], output.as_slice(), wheel_torques, gimbal_rates].concat())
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
        let states = point.at.len() - self.input_count();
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

    /// Fails if any output depends to first order on an unmodelled input. Those are the Jacobian's last columns.
    fn check_no_unmodelled_feedback(&self, jacobian: &DMatrix<f64>) -> Result<(), LinearizeError> {
        let columns = jacobian.column_iter().skip(jacobian.ncols() - self.unmodelled.len());
        if let Some((input, _)) = self.unmodelled.iter().zip(columns).find(|(_, column)| column.amax() > 0.0) {
            return Err(LinearizeError::UnmodelledFeedback(input.name));
        }
        // Gimbals that turn even at zero error give a torque that depends on their angles, through A(δ).
        let [_, gimbal_rates] = direct_commands(&self.nominal);
        match gimbal_rates.iter().any(|rate| rate.abs() > NEGLIGIBLE_RATE * self.at.controller.scales.bandwidth) {
            true => Err(LinearizeError::UnmodelledFeedback("gimbals")),
            false => Ok(()),
        }
    }

    fn linearize(mut self) -> Result<LinearLaw, LinearizeError> {
        let at = self.at;
        self.nominal = self.warm_up()?;
        let mut sizes = Vec::new();
        L::visit_state(&mut self.state, &mut |group| {
            let greatest = group.iter().fold(0.0, |most: f64, each| most.max(each.abs()));
            sizes.extend(group.iter().map(|_| if greatest > 1e-10 { greatest } else { 1.0 }));
        });
        let law_state = self.state_vector();
        // The remaining states belong to the filters, and are torques.
        sizes.resize(law_state.len(), at.controller.scales.torque());
        let unmodelled_sizes: Vec<_> = self.unmodelled.iter().map(|input| input.typical_size).collect();
        let [wheels, gimbals] = direct_commands(&self.nominal).map(<[f64]>::len);
        let direct_sizes = [vec![at.controller.scales.torque(); wheels], vec![at.controller.scales.bandwidth; gimbals]];
        let point = BasePoint {
            at: [&law_state[..], &vec![0.0; self.input_count()]].concat(),
            sizes_in: [&sizes[..], &at.error_sizes(), &unmodelled_sizes].concat(),
            sizes_out: [&sizes[..], &at.torque_sizes(), &direct_sizes.concat()].concat(),
        };
        if at.controller.is_user_defined() {
            self.check_no_hidden_state(&point)?;
        }
        let jacobian = point.jacobian(&mut |numbers: &[f64]| self.step(CallTime::at(at.time()), numbers))?;
        self.check_no_unmodelled_feedback(&jacobian)?;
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
        let states = law_state.len();
        let modelled = jacobian.view_range(..states + 3, ..states + MEASUREMENT_COUNT).into_owned();
        Ok(LinearLaw {
            system: StateSpace::split(&modelled, states),
            torque: self.body_torque(&self.nominal),
            compensates: has_torque(&self.nominal),
        })
    }
}
