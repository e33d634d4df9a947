//! When a craft's run has diverged, and the likely cause.

use std::fmt;

use super::craft::Torque;
use crate::control::Halt;
use crate::control::script::Fault;
use crate::plant::{MassProperties, State};
use crate::quantity::Unit;

/// A turn of more radians than this in one step is beyond RK4.
const LONGEST_TURN: f64 = 1.5;

#[derive(Clone, Debug, PartialEq)]
pub struct Stop {
    pub time: f64,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    Overcorrection,
    TooFast,
    Overflow,
    /// A user's law gave NaN or infinity.
    NotANumber,
    Halted(Halt),
}

impl Stop {
    /// If it is a script that failed, not the craft that diverged.
    pub fn script_fault(&self) -> Option<&Fault> {
        if let Cause::Halted(Halt::Script(fault)) = &self.cause { Some(fault) } else { None }
    }

    /// "stopped" if the law gave no usable torque, and otherwise "diverged".
    pub fn verb(&self) -> &'static str {
        match self.cause {
            Cause::NotANumber | Cause::Halted(Halt::Script(_) | Halt::Unanswered(_)) => "stopped",
            _ => "diverged",
        }
    }

    /// The end of a sentence that starts with the controller.
    pub fn story(&self) -> String {
        format!("{} at {}: {}", self.verb(), Unit::SECOND.show(self.time), self.cause)
    }
}

/// `None` if the state is one that can be flown on from.
#[inline(always)]
pub fn diagnose(next: &State, torque: &Torque, mass: &MassProperties, step: f64) -> Option<Cause> {
    if next.rate.norm_squared() * step * step <= LONGEST_TURN * LONGEST_TURN && next.attitude.w.is_finite() {
        return None;
    }
    let violent = (mass.inverse * torque.held).norm() * step * step > 0.3 * LONGEST_TURN;
    Some(if violent || torque.reversals >= 2 { Cause::Overcorrection } else { Cause::TooFast })
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Overcorrection => "each correction overshot the last: lower the gains or the assumed inertia, or shorten the control period",
            Self::TooFast => "the craft spun too fast for the step: remove what spins it up, or shorten the step",
            Self::Overflow => "the law's own numbers grew without limit: lower its adaptation or filter gains, or shorten the control period",
            Self::NotANumber => "the torque is not a number: look for a division by zero, as `v / norm(v)` makes at rest, or the root or logarithm of a negative number",
            Self::Halted(Halt::Singular(reason) | Halt::Unanswered(reason)) => reason,
            Self::Halted(Halt::Script(fault)) => return fault.fmt(f),
        })
    }
}
