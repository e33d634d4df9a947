//! One control period of the craft, and of its law, as matrices. They are found by nudging the code that flies.

mod craft;
mod jacobian;
mod law;

use std::fmt;

use nalgebra::DMatrix;

use crate::attitude::{Frame, Rotation, Vector};
use crate::control::AnyLaw;
use crate::control::external::External;
use crate::plant::{Need, SensorErrors, State};
use crate::scene::{Controller, Scene, Setup, Timing};

/// Each adds three states, and finding poles costs the cube of their number.
const LONGEST_LAG: u64 = 100;
const LONGEST_STRIDE: u64 = 1000;
/// Of a law, with its filters.
const MOST_MEMORY: usize = 120;
/// The attitude error and the rate error.
pub const MEASURED: usize = 6;

/// x⁺ = Ax + Bu, y = Cx + Du, in SI.
#[derive(Clone, Debug)]
pub struct System {
    pub a: DMatrix<f64>,
    pub b: DMatrix<f64>,
    pub c: DMatrix<f64>,
    pub d: DMatrix<f64>,
}

impl System {
    /// From [[A, B], [C, D]].
    pub fn split(whole: &DMatrix<f64>, states: usize) -> Self {
        Self {
            a: whole.view_range(..states, ..states).into(),
            b: whole.view_range(..states, states..).into(),
            c: whole.view_range(states.., ..states).into(),
            d: whole.view_range(states.., states..).into(),
        }
    }

    pub fn states(&self) -> usize {
        self.a.nrows()
    }
}

/// A period starts when a command reaches the hardware. With a delay, the law measures part of the way through it.
#[derive(Clone, Debug)]
pub struct Sampled {
    /// From the torque to what is measured. Its states are the errors, and then the devices'.
    pub craft: System,
    /// From what is measured to the torque, through any filters.
    pub law: System,
    /// The periods from the one in which the law measures to the one in which that acts.
    pub lag: usize,
    pub period: f64,
}

/// Why no linear model holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    Replay,
    Elsewhere,
    HiddenMemory,
    Pulses,
    TurningField,
    Unsteady,
    Saturated,
    Switch,
    ChangesWithTime,
    Halted(String),
    LongDelay,
    LongPeriod,
    LargeMemory,
    /// The numbers overflow, or the search for poles does not end.
    Numerical,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Replay => write!(f, "a file moves this craft, so there is no loop"),
            Self::Elsewhere => write!(f, "its law is in another program; in Python, `margins` takes `laws`"),
            Self::HiddenMemory => {
                write!(
                    f,
                    "its law gives two answers to one measurement; keep all that it remembers as real numbers, in `this` in a script or in the array `state` in Python"
                )
            }
            Self::Pulses => {
                write!(f, "its thrusters fire in pulses; give it an ideal torque to see the law's own margins")
            }
            Self::TurningField => write!(f, "it acts through the Earth's field, which turns as it goes round"),
            Self::Unsteady => {
                write!(f, "its reference is not steady; it must end at rest, or turning at one rate about one axis")
            }
            Self::Saturated => write!(f, "its actuator is at its limit even on the reference"),
            Self::Switch => {
                write!(f, "its law has a switch or a corner at the target; a sliding law needs a `boundary_layer`")
            }
            Self::ChangesWithTime => write!(f, "its law's gains change with time"),
            Self::Halted(cause) => write!(f, "its law stops on the reference: {cause}"),
            Self::LongDelay => write!(f, "its delay is over {LONGEST_LAG} control periods; lengthen its `period`"),
            Self::LongPeriod => write!(f, "its period is over {LONGEST_STRIDE} steps; lengthen `time.step`"),
            Self::LargeMemory => write!(f, "its law remembers over {MOST_MEMORY} numbers, or ever more of them"),
            Self::Numerical => write!(f, "its gains are too extreme for its poles to be found"),
        }
    }
}

/// One controller's craft on its reference, as the scene stands at its end.
struct Operating<'a> {
    setup: &'a Setup,
    controller: &'a Controller,
    timing: Timing,
    /// They are never drawn, so they stay zero.
    errors: SensorErrors,
}

impl Operating<'_> {
    fn time(&self) -> f64 {
        self.timing.duration()
    }

    /// In no simple ratio to any period.
    fn later(&self) -> f64 {
        1.371 * self.time()
    }

    fn period(&self) -> f64 {
        self.timing.time(self.controller.stride)
    }

    fn reference(&self, time: f64) -> Frame {
        self.setup.target(self.controller, time)
    }

    /// The usual size of each thing that is measured.
    fn error_sizes(&self) -> [f64; MEASURED] {
        let rate = self.controller.sizing.bandwidth;
        [1.0, 1.0, 1.0, rate, rate, rate]
    }

    fn torque_sizes(&self) -> [f64; 3] {
        [self.controller.sizing.torque(); 3]
    }

    fn is_steady(&self) -> bool {
        let [now, later] = [self.time(), self.later()].map(|time| self.reference(time));
        let rate = now.rate.norm();
        let jumps = self.setup.reference_of(self.controller).jumps();
        let accelerates = now.acceleration.norm().max(later.acceleration.norm()) > 1e-6 * rate * rate + 1e-15;
        !jumps && !accelerates && (later.rate - now.rate).norm() <= 1e-6 * rate + 1e-15
    }

    fn obstacle(&self) -> Option<Obstacle> {
        let controller = self.controller;
        let actuator = self.controller.actuator.device.about();
        let needs_field = [actuator.needs, controller.about().needs].contains(&Need::Field);
        let all = [
            (controller.replayed().is_some(), Obstacle::Replay),
            (matches!(controller.law, AnyLaw::External(External::Absent | External::Logged(_))), Obstacle::Elsewhere),
            (controller.commands() && actuator.is_pulsed, Obstacle::Pulses),
            (controller.commands() && needs_field, Obstacle::TurningField),
            (!self.is_steady(), Obstacle::Unsteady),
            (controller.delay > LONGEST_LAG.saturating_mul(controller.stride), Obstacle::LongDelay),
            (controller.stride > LONGEST_STRIDE, Obstacle::LongPeriod),
        ];
        all.into_iter().find_map(|(holds, obstacle)| holds.then_some(obstacle))
    }
}

/// The body that has these errors: a rotation vector, and a rate.
fn displaced(reference: &Frame, errors: &[f64]) -> State {
    let [angle, rate] = [&errors[..3], &errors[3..MEASURED]].map(Vector::from_column_slice);
    let body = reference.then(&Frame { attitude: Rotation::from_scaled_axis(angle), rate, ..Frame::default() });
    State { attitude: body.attitude, rate: body.rate, stored_momentum: Vector::zeros() }
}

impl Sampled {
    /// Limits, noise, estimators and unloading are left out.
    pub fn of(scene: &Scene, controller: usize) -> Result<Self, Obstacle> {
        let setup = scene.last_setup();
        let controller = &setup.controllers[controller];
        let at = Operating { setup, controller, timing: scene.timing, errors: SensorErrors::new(0, &setup.sensors) };
        at.obstacle().map_or(Ok(()), Err)?;
        let (law, torque) = law::linearise(&at)?;
        let lag = controller.delay.div_ceil(controller.stride);
        let craft = craft::linearise(&at, torque, lag * controller.stride - controller.delay)?;
        Ok(Self { craft, law, lag: lag as usize, period: at.period() })
    }
}
