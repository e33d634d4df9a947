//! Discrete-time state-space models of the spacecraft and its control law. They are found by central differences of
//! the simulation's own code over one control period.

mod jacobian;
mod law;
mod spacecraft;
mod unmodelled;

use std::fmt;

use law::LinearLaw;
use nalgebra::DMatrix;

use crate::attitude::{Frame, Rotation, Vector};
use crate::control::AnyLaw;
use crate::control::external::External;
use crate::plant::{EnvironmentRequirement, Hardware, State};
use crate::scene::{Controller, Scene, Setup, Timing};

/// The longest delay, in control periods. Each adds three states, and finding poles costs the cube of their number.
const MAX_DELAY_PERIODS: u64 = 100;
/// The longest control period, in steps.
const MAX_PERIOD_STEPS: u64 = 1000;
/// The most states that a law and its filters may have.
const MAX_LAW_STATES: usize = 120;
/// Number of measured variables: three of attitude error and three of rate error.
pub const MEASUREMENT_COUNT: usize = 6;

/// x⁺ = Ax + Bu, y = Cx + Du, in SI.
#[derive(Clone, Debug)]
pub struct StateSpace {
    pub a: DMatrix<f64>,
    pub b: DMatrix<f64>,
    pub c: DMatrix<f64>,
    pub d: DMatrix<f64>,
}

impl StateSpace {
    /// Splits the block matrix [[A, B], [C, D]].
    pub fn split(matrix: &DMatrix<f64>, states: usize) -> Self {
        Self {
            a: matrix.view_range(..states, ..states).into(),
            b: matrix.view_range(..states, states..).into(),
            c: matrix.view_range(states.., ..states).into(),
            d: matrix.view_range(states.., states..).into(),
        }
    }

    pub fn states(&self) -> usize {
        self.a.nrows()
    }
}

/// The linearised plant and controller. A control period starts when a command reaches the hardware, so with a
/// delay the law's measurement falls part of the way through the period.
#[derive(Clone, Debug)]
pub struct SampledLoop {
    /// The plant, from torque to measured errors. The states are the errors, followed by the devices' states.
    pub spacecraft: StateSpace,
    /// The controller, from measured errors to torque, including any filters.
    pub law: StateSpace,
    /// Whole control periods between a measurement and the torque that results from it.
    pub delay_periods: usize,
    pub period: f64,
}

/// Why no linear model holds.
#[derive(Clone, Debug, PartialEq)]
pub enum LinearizeError {
    Replay,
    ExternalLaw,
    HiddenState,
    /// The command depends on this field of the measurement, which the linear model holds constant.
    UnmodelledFeedback(&'static str),
    PulsedActuator,
    TimeVaryingField,
    Modes,
    Unsteady,
    Saturated,
    Discontinuous,
    ChangesWithTime,
    Halted(String),
    LongDelay,
    LongPeriod,
    TooManyStates,
    /// The numbers overflow, or the eigenvalue iteration does not converge.
    Numerical,
}

impl fmt::Display for LinearizeError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Replay => write!(f, "a file moves this spacecraft, so there is no loop"),
            Self::ExternalLaw => write!(f, "its law is in another program; in Python, `margins` takes `laws`"),
            Self::HiddenState => {
                write!(
                    f,
                    "its law gives two answers to one measurement; keep all of its state as real numbers, \
                     in `this` in a script or in the array `state` in Python"
                )
            }
            Self::UnmodelledFeedback(name) => {
                write!(f, "its law's effect depends on `m.{name}`, which the linear model does not feed back")
            }
            Self::PulsedActuator => {
                write!(f, "its thrusters fire in pulses; give it an ideal torque to see the law's own margins")
            }
            Self::TimeVaryingField => write!(f, "it acts through the geomagnetic field, which turns along the orbit"),
            Self::Modes => {
                write!(f, "its reference has modes; give it one mode's reference and law to see their margins")
            }
            Self::Unsteady => {
                write!(f, "its reference is not steady; it must end at rest, or turning at one rate about one axis")
            }
            Self::Saturated => write!(f, "its actuator is saturated even on the reference"),
            Self::Discontinuous => {
                write!(f, "its law has a switch or a corner at the target; a sliding law needs a `boundary_layer`")
            }
            Self::ChangesWithTime => write!(f, "its law's gains change with time"),
            Self::Halted(cause) => write!(f, "its law stops on the reference: {cause}"),
            Self::LongDelay => {
                write!(f, "its delay is over {MAX_DELAY_PERIODS} control periods; lengthen its `period`")
            }
            Self::LongPeriod => write!(f, "its period is over {MAX_PERIOD_STEPS} steps; lengthen `time.step`"),
            Self::TooManyStates => write!(f, "its law has over {MAX_LAW_STATES} states, or their number keeps growing"),
            Self::Numerical => write!(f, "its gains are too extreme for its poles to be found"),
        }
    }
}

/// The operating point: one controller's spacecraft on its reference, with the setup at the end of the run.
struct OperatingPoint<'a> {
    setup: &'a Setup,
    controller: &'a Controller,
    timing: Timing,
    /// The spacecraft's devices without any unloading, and their states at t = 0.
    hardware: Hardware,
    device_states: Vec<f64>,
}

impl OperatingPoint<'_> {
    fn time(&self) -> f64 {
        self.timing.duration()
    }

    /// A second time at which to check steadiness, in no simple ratio to any period.
    fn second_time(&self) -> f64 {
        1.371 * self.time()
    }

    fn period(&self) -> f64 {
        self.timing.time(self.controller.period_steps)
    }

    fn reference(&self, time: f64) -> Frame {
        self.setup.reference_at(self.controller, time)
    }

    /// The typical size of each measured error.
    fn error_sizes(&self) -> [f64; MEASUREMENT_COUNT] {
        let rate = self.controller.scales.bandwidth;
        [1.0, 1.0, 1.0, rate, rate, rate]
    }

    fn torque_sizes(&self) -> [f64; 3] {
        [self.controller.scales.torque(); 3]
    }

    fn is_steady(&self) -> bool {
        let [now, later] = [self.time(), self.second_time()].map(|time| self.reference(time));
        let rate = now.rate.norm();
        // On an ephemeris no rate is constant: J₂ turns a circular orbit's plane, and the Sun's rate has seasons.
        let tolerance = if self.setup.environment_model.ephemeris.is_some() { 0.01 } else { 1e-6 };
        let acceleration = now.acceleration.norm().max(later.acceleration.norm());
        acceleration <= tolerance * rate * rate + 1e-15 && (later.rate - now.rate).norm() <= tolerance * rate + 1e-15
    }

    fn precondition_error(&self) -> Option<LinearizeError> {
        let controller = self.controller;
        let actuator = self.controller.actuator.device.info();
        let shares_control = controller.unloading.as_ref().is_some_and(|unloader| unloader.shares_control())
            && controller.actuator.device.uncontrollable_projection().is_some();
        let needs_field =
            shares_control || [actuator.needs, controller.info().needs].contains(&EnvironmentRequirement::Field);
        let all = [
            (controller.replayed().is_some(), LinearizeError::Replay),
            (
                matches!(controller.law, AnyLaw::External(External::Absent | External::Logged(_))),
                LinearizeError::ExternalLaw,
            ),
            (controller.commands_actuators() && actuator.is_pulsed, LinearizeError::PulsedActuator),
            (controller.commands_actuators() && needs_field, LinearizeError::TimeVaryingField),
            (self.setup.is_mode_dependent(controller), LinearizeError::Modes),
            (!self.is_steady(), LinearizeError::Unsteady),
            (
                controller.delay_steps > MAX_DELAY_PERIODS.saturating_mul(controller.period_steps),
                LinearizeError::LongDelay,
            ),
            (controller.period_steps > MAX_PERIOD_STEPS, LinearizeError::LongPeriod),
        ];
        all.into_iter().find_map(|(holds, reason)| holds.then_some(reason))
    }
}

fn hardware_without_unloading(setup: &Setup, controller: &Controller) -> Hardware {
    let mut actuator = controller.actuator.device.clone();
    actuator.prepare_for_linearization();
    Hardware::new(actuator, None, setup.body.parts.clone())
}

/// The state that has these errors from the reference: a rotation vector, then a rate error.
fn state_with_errors(reference: &Frame, errors: &[f64]) -> State {
    let [angle, rate] = [&errors[..3], &errors[3..MEASUREMENT_COUNT]].map(Vector::from_column_slice);
    let body = reference.compose(&Frame { attitude: Rotation::from_scaled_axis(angle), rate, ..Frame::default() });
    State { attitude: body.attitude, rate: body.rate, stored_momentum: Vector::zeros() }
}

impl SampledLoop {
    /// Linearises one controller's loop. Saturation, dry friction, imbalance, noise, estimators and momentum desaturation
    /// are left out.
    pub fn of(scene: &Scene, controller: usize) -> Result<Self, LinearizeError> {
        let setup = scene.last_setup();
        let controller = &setup.controllers[controller];
        let hardware = hardware_without_unloading(setup, controller);
        let at = OperatingPoint {
            setup,
            controller,
            timing: scene.timing,
            device_states: hardware.initial_states(),
            hardware,
        };
        at.precondition_error().map_or(Ok(()), Err)?;
        let LinearLaw { system: law, torque, compensates } = law::linearize(&at)?;
        let delay_periods = controller.delay_steps.div_ceil(controller.period_steps);
        let spacecraft = spacecraft::linearize(
            &at,
            torque,
            compensates,
            delay_periods * controller.period_steps - controller.delay_steps,
        )?;
        Ok(Self { spacecraft, law, delay_periods: delay_periods as usize, period: at.period() })
    }
}
