//! A payload mass that may move along a straight line on the body.

use crate::attitude::{Matrix, Vector};
use crate::plant::device::{ConfigurableDevice, DeviceInfo, DeviceKeys, Dynamics, Presentation};
use crate::plant::{MassProperties, smooth_step};
use crate::quantity::{Param, TypicalScales, Unit};

const MASS: Param =
    Param::new("mass", "payload mass", "The payload's mass. Raise it, and the move changes the inertia more.")
        .positive(Unit::KILOGRAM);
const INERTIA: Param =
    Param::new("inertia", "payload inertia", "The payload's inertia matrix about its own centre of mass.")
        .non_negative(Unit::INERTIA);
const FROM: Param = Param::new(
    "from",
    "moves from",
    "The payload's initial position relative to the main body's centre of mass, in body axes.",
)
.signed(Unit::METRE);
const TO: Param =
    Param::new("to", "moves to", "The payload's final position. Unless this is given, the payload does not move.")
        .signed(Unit::METRE);
const START: Param =
    Param::new("start", "move starts", "The time at which the payload starts to move.").non_negative(Unit::SECOND);
const DURATION: Param =
    Param::new("duration", "move lasts", "The duration of the payload's move. Raise it for a gentler move.")
        .positive(Unit::SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct Payload {
    /// The reduced mass β = m_s m_p/(m_s + m_p) of the main body and the payload, kg.
    reduced_mass: f64,
    inertia: Matrix,
    /// The initial position relative to the main body's centre of mass, in body axes, m.
    pub from: Vector,
    /// The final position, measured like `from`, m.
    pub to: Vector,
    /// The time at which the move starts, s.
    start: f64,
    /// The duration of the move, s.
    pub duration: f64,
}

impl Payload {
    /// The payload's position s relative to the main body's centre of mass, in body axes, m.
    pub fn position(&self, time: f64) -> Vector {
        self.from.lerp(&self.to, smooth_step(time - self.start, self.duration).value)
    }
}

impl ConfigurableDevice for Payload {
    /// A payload violates no assumption of the stability proofs: they are asymptotic, and it stops in finite time.
    const INFO: DeviceInfo = DeviceInfo::new("the payload", &[], None);

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        keys.require(&MASS, "\"50 kg\"");
        let mass = keys.number(&MASS, 0.1 * scales.mass);
        let inertia = keys.symmetric(&INERTIA, Matrix::zeros());
        let from = keys.vector(&FROM, scales.radius_of_gyration());
        Self {
            reduced_mass: scales.mass * mass / (scales.mass + mass),
            inertia,
            from,
            to: keys.vector_or(&TO, from, scales.radius_of_gyration()),
            start: keys.number_or_zero(&START, 5.0 / scales.bandwidth),
            duration: keys.number(&DURATION, 10.0 / scales.bandwidth),
        }
    }
}

impl Dynamics for Payload {
    /// J = J_s + J_p − β [s×]², and h_p = β s×ṡ, where J_s is the main body's inertia and J_p is the payload's.
    fn add_mass_properties(&self, time: f64, mass: &mut MassProperties) {
        let travel = self.to - self.from;
        let beta = self.reduced_mass;
        let s = self.position(time).cross_matrix();
        mass.inertia += self.inertia - beta * s * s;
        if self.from == self.to || time - self.start >= self.duration {
            return;
        }
        mass.constant_until = mass.constant_until.min(self.start.max(time));
        let progress = smooth_step(time - self.start, self.duration);
        let s_rate = (travel * progress.rate).cross_matrix();
        let moving = mass.moving.get_or_insert_default();
        moving.inertia_rate += -beta * (s_rate * s + s * s_rate);
        moving.momentum += beta * progress.rate * (s * travel);
        moving.momentum_rate += beta * progress.acceleration * (s * travel);
        moving.energy += 0.5 * beta * (travel * progress.rate).norm_squared();
    }
}

impl Presentation for Payload {}
