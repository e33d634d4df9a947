//! The trait that every control law implements, and the inputs that a law may use.

use super::script::ScriptDiagnostic;
use super::{Command, Equations, PlottedSignal, Readout, Report, Sizing};
use crate::attitude::{Frame, Matrix, Rotation, TrackingError, Vector};
use crate::plant::{Disturbance, Environment, Need, SecondOrderResponse, SensedState, constant_torque};
use crate::quantity::Keys;

/// A control law. The implementing type holds the gains. They are separate from the state, so an event can retune a
/// law during a run without resetting its estimates.
pub trait Law: Send + Sync + 'static {
    const ABOUT: LawInfo;
    const EQUATIONS: Equations;
    type State: Send + Sync + 'static;

    /// Reads the gains from the controller's table, with defaults scaled to the spacecraft.
    fn read(keys: &mut impl Keys, spacecraft: &Sizing) -> Self;

    /// The initial state, from the first measurement.
    fn start(&self, input: &Input) -> Self::State;

    /// Takes in the newest measurement, for a law whose estimate at t depends on it.
    /// Linearisation holds fixed whatever is estimated here.
    fn observe(&self, _state: &mut Self::State, _input: &Input) {}

    /// The torque to hold on the body for one control period. The state advances by that period.
    fn torque(&self, state: &mut Self::State, input: &Input) -> Result<Command, Halt>;

    /// Visits each group of states that `torque` carries between periods, so that linearisation can perturb them.
    fn memory(_state: &mut Self::State, _visit: &mut dyn FnMut(&mut [f64])) {}

    /// Writes [`LawInfo::readouts`] in order. This is for display: the law never acts on it.
    fn report(&self, state: &Self::State, truth: &Truth, out: &mut Report);

    /// The closed loop's bandwidth and damping ratio, for a law that specifies them.
    fn response(&self) -> Option<SecondOrderResponse> {
        None
    }

    /// Readouts that are not known until the law has run.
    fn plotted(_state: &Self::State) -> &[PlottedSignal] {
        &[]
    }
}

/// A law's description and requirements.
pub struct LawInfo {
    pub title: &'static str,
    /// Author and year; empty if there is no paper.
    pub paper: &'static str,
    pub summary: &'static str,
    pub readouts: &'static [&'static Readout],
    pub goal: ControlObjective,
    pub inertia: InertiaUse,
    /// What the scene must provide for the law to work.
    pub needs: Need,
}

impl LawInfo {
    pub const fn new(
        title: &'static str,
        paper: &'static str,
        summary: &'static str,
        readouts: &'static [&'static Readout],
    ) -> Self {
        Self {
            title,
            paper,
            summary,
            readouts,
            goal: ControlObjective::Attitude,
            inertia: InertiaUse::Multiplies,
            needs: Need::Nothing,
        }
    }
}

/// What a law is scored on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ControlObjective {
    Attitude,
    /// The boresight alone; the roll about it is free.
    Pointing,
    /// Detumbling: only the body rate matters.
    Rest,
}

/// How a law uses the assumed inertia.
#[derive(Clone, Copy, PartialEq)]
pub enum InertiaUse {
    Multiplies,
    /// The law inverts the assumed inertia, which must therefore be positive definite.
    Inverts,
}

/// All that a law may use: measurements, the reference and the assumed inertia. Vectors are in body axes.
pub struct Input<'a> {
    pub time: f64,
    /// The control period, s.
    pub period: f64,
    /// q, as measured or estimated.
    pub attitude: Rotation,
    /// The tracking error, from the measured attitude and rate.
    pub error: &'a TrackingError,
    pub reference: &'a Frame,
    /// The assumed inertia Ĵ, kg m².
    pub inertia: &'a Matrix,
    /// Ĵ updated for every change in the true inertia so far. It is for gain scheduling only.
    pub present_inertia: &'a dyn Fn() -> Matrix,
    /// The mean torque commanded over the last period, after the actuator's limits.
    pub last_torque: Vector,
    /// The actuator saturated on the last command.
    pub was_saturated: bool,
    pub boresight: &'a Vector,
    pub sensed_state: SensedState<'a>,
}

impl Input<'_> {
    /// The model-based feedforward torque, Ĵa + ω×Ĵω.
    pub fn model_torque(&self) -> Vector {
        let rate = &self.error.body_rate;
        self.inertia * self.error.reference_rate_derivative() + rate.cross(&(self.inertia * rate))
    }
}

/// The true state and parameters. They are for readouts such as Lyapunov functions, never for control.
pub struct Truth<'a> {
    pub attitude: Rotation,
    pub error: &'a TrackingError,
    /// The true inertia J, kg m².
    pub inertia: &'a Matrix,
    pub inverse_inertia: &'a Matrix,
    /// The assumed inertia Ĵ, kg m².
    pub assumed_inertia: &'a Matrix,
    pub disturbances: &'a [Disturbance],
    pub boresight: &'a Vector,
    pub environment: &'a Environment,
}

impl Truth<'_> {
    /// The constant disturbance torque T₀ in body axes, N m.
    pub fn constant_torque(&self) -> Vector {
        constant_torque(self.disturbances)
    }

    /// ½vᵀJv
    pub fn energy(&self, v: &Vector) -> f64 {
        0.5 * v.dot(&(self.inertia * v))
    }
}

/// Why a law cannot go on.
#[derive(Clone, Debug, PartialEq)]
pub enum Halt {
    /// The law has reached a singularity. The message gives the cause and the remedy.
    Singular(&'static str),
    Script(Box<ScriptDiagnostic>),
    /// An external controller returned no torque.
    NoTorque(&'static str),
}
