//! A law's torque, and the terms that it is made of.

use crate::attitude::Vector;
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
    pub fn help(self) -> &'static str {
        match self {
            Self::Feedback => "Answers the error, with fixed gains. It is zero on target.",
            Self::Feedforward => "What the law's model says that the motion needs, even with no error.",
            Self::Adaptive => "All that the law has added by moving its estimates from their first guess.",
            Self::Switching => "Pushes towards the sliding surface, as hard for a small error as for a large one.",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Command {
    pub torque: Vector,
    /// In the order of [`Term`]. They add up to the torque, unless it is [`Self::unsplit`].
    pub terms: [Vector; Term::ALL.len()],
    /// A magnetic law's dipole, A m². Magnetorquers hold it whole: the torque has lost its part along the field.
    pub dipole: Option<Vector>,
}

impl Command {
    pub fn new(feedback: Vector, feedforward: Vector) -> Self {
        let terms = [feedback, feedforward, Vector::zeros(), Vector::zeros()];
        Self { torque: feedback + feedforward, terms, dipole: None }
    }

    /// u = m×B, as feedback.
    pub fn magnetic(dipole: Vector, field: &Vector) -> Self {
        Self { dipole: Some(dipole), ..Self::new(dipole.cross(field), Vector::zeros()) }
    }

    pub fn unsplit(torque: Vector) -> Self {
        Self { torque, ..Self::default() }
    }

    pub fn plus(mut self, term: Term, torque: Vector) -> Self {
        self.torque += torque;
        self.terms[term.index()] += torque;
        self
    }

    /// `self` is what the law would ask for on its first guess, and `torque` is what it asks for now.
    pub fn adapted_to(self, torque: Vector) -> Self {
        Self { torque, ..self.plus(Term::Adaptive, torque - self.torque) }
    }
}
