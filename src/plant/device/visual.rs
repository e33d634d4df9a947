//! A device's appearance at one instant, as plain data in body axes, for the window to draw.

use std::f64::consts::{PI, TAU};

use crate::attitude::Vector;
use crate::quantity::Readout;

/// One device's recorded values at the playhead (the time that is being shown).
/// Each list is in the order of the device's columns.
pub struct DeviceTelemetry<'a> {
    /// Each column's value at the playhead.
    pub values: &'a [f64],
    /// Each column's largest recent value, so that a short pulse is visible.
    pub recent_peaks: &'a [f64],
    /// Each column's time integral, scaled to an angle that changes slowly enough to follow by eye, rad.
    pub spin_angles: &'a [f64],
    /// The angle at which to draw a rotor that spins at constant speed, slowed in the same way, rad.
    pub constant_spin_angle: f64,
}

/// Everything that is drawn for one device.
#[derive(Default)]
pub struct DeviceVisual {
    pub primitives: Vec<Primitive>,
    pub gauges: Vec<Gauge>,
    /// Curves on the momentum envelope, the boundary of the momentum that the device can store, N m s.
    pub envelope: Vec<Vec<Vector>>,
}

impl DeviceVisual {
    /// Adds a smooth envelope. `farthest` gives the momentum that reaches farthest along a unit vector.
    pub fn add_envelope(&mut self, farthest: impl Fn(Vector) -> Vector) {
        let at = |colatitude: f64, azimuth: f64| {
            farthest(Vector::new(colatitude.sin() * azimuth.cos(), colatitude.sin() * azimuth.sin(), colatitude.cos()))
        };
        let circle = || (0..=60).map(|k| TAU * f64::from(k) / 60.0);
        for ring in [1.0, 2.0, 3.0, 4.0, 5.0] {
            self.envelope.push(circle().map(|azimuth| at(ring * PI / 6.0, azimuth)).collect());
        }
        for meridian in [0.5, 1.5, 2.5, 3.5] {
            self.envelope.push(circle().map(|colatitude| at(colatitude, meridian * PI / 4.0)).collect());
        }
    }
}

/// One drawable component of a device.
pub enum Primitive {
    /// A wheel that has spun through `rotation` rad. `number` counts reaction wheels from 1, and is `None` for a
    /// rotor or a scanner.
    Wheel { number: Option<usize>, axis: Vector, rotation: f64, health: Health },
    /// A control moment gyro on the gimbal axis `axis`, whose rotor has spun through `rotation` rad.
    Gimbal { number: usize, axis: Vector, spin_axis: Vector, rotation: f64, health: Health },
    /// A pair of thrusters for each sense of each body axis. The signed fraction of full thrust says which pair
    /// fires.
    Thrusters { fractions: Vector },
    /// One placed thruster. Its position is relative to the farthest one's distance, and `plume` is a unit vector.
    Thruster { number: usize, position: Vector, plume: Vector, duty_cycle: f64, health: Health },
    /// A magnetorquer on each body axis, with its signed fraction of the dipole limit.
    Magnetorquers { fractions: Vector },
    /// The bending of the solar arrays, as a rotation vector.
    Flexure { rotation: Vector },
    /// The damper's sphere, with its attitude relative to the body as a rotation vector.
    Damper { rotation: Vector },
}

/// The status that is shown for a device or one of its units.
#[derive(Clone, Copy, PartialEq)]
pub enum Health {
    Nominal,
    AtLimit,
    Failed,
    Singular,
}

impl Health {
    /// The label that is shown for a status other than nominal.
    pub fn fault_label(self) -> Option<&'static str> {
        match self {
            Self::Nominal => None,
            Self::AtLimit => Some("at limit"),
            Self::Failed => Some("failed"),
            Self::Singular => Some("singular"),
        }
    }

    /// `AtLimit` if the value's magnitude is at least 99.5 % of the limit, and otherwise `Nominal`.
    pub fn from_limit(value: f64, limit: Option<f64>) -> Self {
        if limit.is_some_and(|limit| value.abs() >= 0.995 * limit) { Self::AtLimit } else { Self::Nominal }
    }
}

/// A bar in the window that shows the current value of one column of a readout, such as one wheel's speed.
pub struct Gauge {
    pub readout: &'static Readout,
    pub column: usize,
    pub health: Health,
    /// Whether the value can be negative.
    pub is_signed: bool,
}
