//! What a device looks like at one instant, as plain data in body axes. The window draws it.

use std::f64::consts::{PI, TAU};

use crate::attitude::Vector;
use crate::quantity::Readout;

/// One device's readings round the playhead. Each list is in the order of its columns.
pub struct Seen<'a> {
    pub now: &'a [f64],
    /// The largest of each in the last moment, so that a short pulse shows.
    pub lately: &'a [f64],
    /// The integral of each, slowed until an eye can follow it, rad.
    pub turns: &'a [f64],
    /// The same, for what spins at a held speed.
    pub steady_turn: f64,
}

#[derive(Default)]
pub struct Look {
    pub pieces: Vec<Piece>,
    pub gauges: Vec<Gauge>,
    /// Curves on the edge of all the momentum that it can hold, N m s.
    pub envelope: Vec<Vec<Vector>>,
}

impl Look {
    /// A smooth envelope, from the momentum that reaches farthest in each direction.
    pub fn envelope_by(&mut self, farthest: impl Fn(Vector) -> Vector) {
        let at = |tilt: f64, bearing: f64| {
            farthest(Vector::new(tilt.sin() * bearing.cos(), tilt.sin() * bearing.sin(), tilt.cos()))
        };
        let round = || (0..=60).map(|k| TAU * f64::from(k) / 60.0);
        for ring in [1.0, 2.0, 3.0, 4.0, 5.0] {
            self.envelope.push(round().map(|bearing| at(ring * PI / 6.0, bearing)).collect());
        }
        for meridian in [0.5, 1.5, 2.5, 3.5] {
            self.envelope.push(round().map(|tilt| at(tilt, meridian * PI / 4.0)).collect());
        }
    }
}

pub enum Piece {
    /// `number` is from 1, or `None` for a rotor.
    Wheel {
        number: Option<usize>,
        axis: Vector,
        turn: f64,
        health: Health,
    },
    Gimbal {
        number: usize,
        axis: Vector,
        spin_axis: Vector,
        turn: f64,
        health: Health,
    },
    /// A pair of thrusters for each way round each body axis. The sign of its share of full thrust says which fires.
    Jets {
        shares: Vector,
    },
    /// A magnetic rod on each body axis, with its share of the full dipole.
    Rods {
        shares: Vector,
    },
    /// The arrays are turned by this rotation vector.
    Bend {
        turn: Vector,
    },
    /// A sphere in fluid, turned by this rotation vector.
    Sphere {
        turn: Vector,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Health {
    Well,
    AtLimit,
    Failed,
    Singular,
}

impl Health {
    pub fn complaint(self) -> Option<&'static str> {
        match self {
            Self::Well => None,
            Self::AtLimit => Some("at limit"),
            Self::Failed => Some("failed"),
            Self::Singular => Some("singular"),
        }
    }

    pub fn against(value: f64, limit: Option<f64>) -> Self {
        if limit.is_some_and(|limit| value.abs() >= 0.995 * limit) { Self::AtLimit } else { Self::Well }
    }
}

/// One column of a readout, as a bar.
pub struct Gauge {
    pub readout: &'static Readout,
    pub column: usize,
    pub health: Health,
    /// Otherwise it is never negative.
    pub is_signed: bool,
}
