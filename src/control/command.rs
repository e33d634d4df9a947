//! A control law's torque command, and the terms that make it up.

use crate::attitude::Vector;
use crate::plant::device::DirectCommand;
use crate::quantity::{Choice, choices};

choices! {
    pub enum Term {
        Feedback = "feedback",
        Feedforward = "feedforward",
        Adaptive = "adaptive",
        Switching = "switching",
    }
}

impl Term {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn help(self) -> &'static str {
        match self {
            Self::Feedback => "The fixed-gain response to the tracking error. It is zero on target.",
            Self::Feedforward => "The torque that the law's model predicts for the motion, even with no error.",
            Self::Adaptive => "The torque that adaptation or integral action has added since the initial estimates.",
            Self::Switching => {
                "Drives the state towards the sliding surface, as hard for a small error as for a large one."
            }
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TorqueCommand {
    /// In body axes, N m.
    pub torque: Vector,
    /// In the order of [`Term`]. They add up to the torque, unless it is [`Self::without_terms`].
    pub terms: [Vector; Term::ALL.len()],
    /// A magnetic law's dipole in body axes, A m². Magnetorquers apply it directly, since the torque m×B has lost the
    /// dipole's component along the field.
    pub dipole: Option<Vector>,
    /// What a user's law commands of single devices.
    pub direct: Option<Box<DirectCommand>>,
}

impl TorqueCommand {
    pub fn new(feedback: Vector, feedforward: Vector) -> Self {
        let terms = [feedback, feedforward, Vector::zeros(), Vector::zeros()];
        Self { torque: feedback + feedforward, terms, dipole: None, direct: None }
    }

    /// u = m×B, as feedback.
    pub fn magnetic(dipole: Vector, field: &Vector) -> Self {
        Self { dipole: Some(dipole), ..Self::new(dipole.cross(field), Vector::zeros()) }
    }

    /// A torque with no breakdown into terms.
    pub fn without_terms(torque: Vector) -> Self {
        Self { torque, ..Self::default() }
    }

    pub fn plus_term(mut self, term: Term, torque: Vector) -> Self {
        self.torque += torque;
        self.terms[term.index()] += torque;
        self
    }

    /// Sets the total to `torque`, and counts its difference from `self`, the unadapted command, as the adaptive term.
    pub fn adapted_to(self, torque: Vector) -> Self {
        let adaptive = torque - self.torque;
        Self { torque, ..self.plus_term(Term::Adaptive, adaptive) }
    }
}
