//! What every device is. The devices themselves are in `src/devices/`.

mod any;
mod fitting;
mod look;
mod order;

use std::any::Any;
use std::fmt::Debug;

pub use any::AnyDevice;
pub use fitting::{Fitting, Objection, Pace, Response};
pub use look::{Gauge, Health, Look, Piece, Seen};
pub use order::{Delivery, Now, Order, Span, Torques, scale_to};

use super::{MassProperties, Need};
use crate::attitude::{Frame, Matrix, Vector};
use crate::quantity::{Keys, Param, Readout, Report, Sizing};

/// Of wheels in a cluster, and of each kind of part.
pub const MOST_ALIKE: usize = 16;

pub struct About {
    /// As a sentence names it: "the wheels".
    pub title: &'static str,
    pub readouts: &'static [&'static Readout],
    pub stores_momentum: bool,
    pub needs: Need,
    /// For a part: a scene may have a list of them.
    pub is_listed: bool,
    /// It is either on or off, so it has no linear model.
    pub is_pulsed: bool,
    /// Why no law's theorem holds with it aboard. `None` if it is as ideal as the theorems assume.
    pub spoils: Option<&'static str>,
}

impl About {
    pub const fn new(title: &'static str, readouts: &'static [&'static Readout], spoils: Option<&'static str>) -> Self {
        Self {
            title,
            readouts,
            stores_momentum: false,
            needs: Need::Nothing,
            is_listed: false,
            is_pulsed: false,
            spoils,
        }
    }
}

/// A device as a scene has it.
pub trait Declared: Device + Clone + PartialEq {
    const ABOUT: About;

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self;

    /// After an event, takes over what the device that it replaces was told, and has learnt.
    fn resume(&mut self, _old: &Self) {}
}

/// A device in flight. Each craft has its own copy, which holds its last command; the integrator holds its states.
/// Every vector is in body axes.
pub trait Device: Any + Debug + Send + Sync {
    /// Its states at the start.
    fn start(&self) -> Vec<f64> {
        Vec::new()
    }

    /// How many columns it adds to a numbered readout.
    fn count(&self) -> usize {
        1
    }

    /// For a part: adds a mass that travels on the body, and says how long it stays as it is.
    fn carry(&self, _time: f64, _mass: &mut MassProperties) {}

    /// D
    fn coupling(&self) -> Matrix {
        Matrix::zeros()
    }

    /// The part of its momentum that flight software knows of.
    fn stored(&self, _states: &[f64]) -> Vector {
        Vector::zeros()
    }

    /// h, against the body.
    fn momentum(&self, states: &[f64]) -> Vector {
        self.stored(states)
    }

    /// What it adds to ½ωᵀJω.
    fn energy(&self, _rate: &Vector, _states: &[f64]) -> f64 {
        0.0
    }

    fn act(&self, _now: &Now, _states: &[f64], _torques: &mut Torques) {}

    /// Of its states, given ω̇.
    fn rates(&self, _now: &Now, _states: &[f64], _acceleration: &Vector, _rates: &mut [f64]) {}

    /// For unloading: each control period, before the law runs.
    fn plan(&mut self, _order: &Order, _craft: &Fitting) {}

    /// For unloading: the target that takes the place of the scene's.
    fn reference(&self, _now: &Now) -> Option<Frame> {
        None
    }

    /// For unloading: it turns the craft by itself, so the actuator rests.
    fn takes_over(&self) -> bool {
        false
    }

    /// Each control period. Unloading goes first, and gives the outside torque that the actuator is told of.
    fn command(&mut self, _order: &Order, _states: &[f64]) -> Vector {
        Vector::zeros()
    }

    /// For an actuator, or unloading that has taken over: each step, what it makes of its last command.
    fn deliver(&mut self, _now: &Now, _states: &[f64], _span: &Span) -> Delivery {
        Delivery::default()
    }

    /// Takes up what it does from this time on, and says when that next changes.
    fn switch(&mut self, _time: f64) -> Option<f64> {
        None
    }

    /// If a step has ended past a limit, it eases its command and says so, and the step is flown again.
    fn correct(&mut self, _states: &[f64], _span: &Span) -> bool {
        false
    }

    /// Writes [`About::readouts`] in order.
    fn report(&self, _states: &[f64], _out: &mut Report) {}

    /// On each body axis.
    fn max_torque(&self) -> Option<f64> {
        None
    }

    /// On ‖h‖.
    fn max_momentum(&self) -> Option<f64> {
        None
    }

    /// On the size of each column.
    fn limit(&self, _readout: &Readout) -> Option<f64> {
        None
    }

    fn show(&self, _seen: &Seen, _look: &mut Look) {}

    /// Its quickest motion, which a step must follow. `free` is J − ΣD.
    fn pace(&self, _free: &Matrix) -> Option<Pace> {
        None
    }

    /// Why it cannot fly on this craft.
    fn refusal(&self, _craft: &Fitting) -> Option<Objection> {
        None
    }

    /// Why it may not do what a law asks of it.
    fn warning(&self, _craft: &Fitting) -> Option<Objection> {
        None
    }
}

/// The forms of value that devices take, beyond those of laws.
pub trait DeviceKeys: Keys {
    fn vector_or(&mut self, param: &'static Param, default: Vector, typical: f64) -> Vector;
    /// One for each of `count` things, or one for all; zero unless given.
    fn numbers(&mut self, param: &'static Param, count: usize, typical: f64) -> Vec<f64>;
    /// One for each; true unless given.
    fn flags(&mut self, param: &'static Param, count: usize) -> Vec<bool>;
    /// Unit vectors, given as such or by the name of a layout. The first layout is the default.
    fn axes(&mut self, param: &'static Param, layouts: &'static [Layout]) -> Vec<Vector>;
    fn require(&self, param: &Param, example: &str);
    fn object(&self, objection: Objection);
}

#[derive(Debug, PartialEq)]
pub struct Layout {
    pub name: &'static str,
    pub axes: &'static [[f64; 3]],
}

impl Layout {
    /// They are not of unit length.
    pub fn directions(&self) -> Vec<Vector> {
        self.axes.iter().copied().map(Vector::from).collect()
    }
}
