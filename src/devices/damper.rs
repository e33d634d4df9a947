//! Kane's damper: a sphere that turns in viscous fluid. Its state is its rate s against the body.

use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::device::{About, Declared, Device, DeviceKeys, Look, Now, Pace, Piece, Seen, Torques};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

const INERTIA: Param = Param::new("inertia", "damper inertia", "Of the sphere. Raise it, and a wobble dies sooner.")
    .symbol("J_d")
    .positive(Unit::INERTIA)
    .fixed();
const COEFFICIENT: Param = Param::new(
    "coefficient",
    "damper viscosity",
    "The fluid's torque is cs. It damps best when c/J_d is near the rate of the wobble.",
)
.symbol("c")
.non_negative(Unit::MOMENTUM);

const SLIP: Readout = Readout::new(
    "damper",
    "Damper's slip s",
    Unit::RATE,
    &["damper_x", "damper_y", "damper_z"],
    "The sphere's rate against the body.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct Damper {
    inertia: f64,
    coefficient: f64,
}

impl Damper {
    /// −(c/J_d)s − ω×s
    fn drag(&self, now: &Now, slip: &[f64]) -> Vector {
        let slip = Vector::from_column_slice(slip);
        -self.coefficient / self.inertia * slip - now.rate.cross(&slip)
    }
}

impl Declared for Damper {
    const ABOUT: About =
        About::new("the damper", &[&SLIP], Some("the proof is for a rigid body, and a damper slips inside this one"));

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        let inertia = keys.number(&INERTIA, round_significant(0.1 * craft.least_inertia, 1));
        Self { inertia, coefficient: keys.number(&COEFFICIENT, round_significant(inertia * craft.bandwidth, 1)) }
    }
}

impl Device for Damper {
    fn start(&self) -> Vec<f64> {
        vec![0.0; 3]
    }

    fn coupling(&self) -> Matrix {
        self.inertia * Matrix::identity()
    }

    fn momentum(&self, slip: &[f64]) -> Vector {
        self.inertia * Vector::from_column_slice(slip)
    }

    fn energy(&self, rate: &Vector, slip: &[f64]) -> f64 {
        (rate + 0.5 * Vector::from_column_slice(slip)).dot(&self.momentum(slip))
    }

    fn act(&self, now: &Now, slip: &[f64], torques: &mut Torques) {
        torques.exchange(now, &self.momentum(slip), &(self.inertia * self.drag(now, slip)));
    }

    /// ṡ = −(c/J_d)s − ω×s − ω̇
    fn rates(&self, now: &Now, slip: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        rates.copy_from_slice((self.drag(now, slip) - acceleration).as_slice());
    }

    fn report(&self, slip: &[f64], out: &mut Report) {
        out.values(slip);
    }

    fn show(&self, seen: &Seen, look: &mut Look) {
        look.pieces.push(Piece::Sphere { turn: Vector::from_column_slice(seen.turns) });
    }

    fn pace(&self, free: &Matrix) -> Option<Pace> {
        let rate = self.coefficient * (1.0 / self.inertia + 1.0 / inertia::principal_values(free)[0]);
        Some(Pace { what: "the damper", rate })
    }
}
