//! A device on one craft, under one law: what it may know of them, and what it may have against them.

use crate::attitude::Matrix;
use crate::plant::Orbit;
use crate::quantity::Param;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    /// Ĵ
    pub assumed_inertia: Matrix,
    pub response: Response,
    /// Of the control law, s.
    pub period: f64,
    pub orbit: Option<Orbit>,
    pub has_gravity_gradient: bool,
    /// Its reference is still in LVLH.
    pub follows_lvlh: bool,
}

/// How a law turns the craft to a new target: θ̈ = ω_n²(c − θ) − 2ζω_n θ̇.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Response {
    pub bandwidth: f64,
    pub damping: f64,
}

pub struct Objection {
    pub param: &'static Param,
    /// Continues a sentence that starts with the key.
    pub message: String,
    pub help: &'static str,
}

impl Objection {
    pub fn new(param: &'static Param, message: impl Into<String>, help: &'static str) -> Self {
        Self { param, message: message.into(), help }
    }
}

pub struct Pace {
    pub what: &'static str,
    /// Of its swing or its decay, 1/s.
    pub rate: f64,
}
