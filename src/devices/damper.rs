//! Kane's nutation damper: a sphere in viscous fluid. Its state is its slip s, its rate relative to the body.

use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::device::{
    ConfigurableDevice, DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, Dynamics, FastestMode, Presentation,
    Primitive, Torques, TruthState,
};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const INERTIA: Param = Param::new(
    "inertia",
    "damper inertia",
    "The moment of inertia of the damper's sphere. Raise it, and nutation decays sooner.",
)
.symbol("J_d")
.positive(Unit::INERTIA)
.fixed();
const COEFFICIENT: Param = Param::new(
    "coefficient",
    "damper viscosity",
    "The viscous coefficient c: the fluid's torque is c times the slip. Damping is best when c/J_d is near the \
     nutation frequency.",
)
.symbol("c")
.non_negative(Unit::MOMENTUM);

const SLIP: Readout = Readout::new(
    "damper",
    "Damper's slip s",
    Unit::RATE,
    &["damper_x", "damper_y", "damper_z"],
    "The angular velocity of the damper's sphere relative to the body.",
);

#[derive(Clone, Debug, PartialEq)]
pub struct Damper {
    inertia: f64,
    coefficient: f64,
}

impl Damper {
    /// The slip's rate of change without the body's acceleration: −(c/J_d)s − ω×s.
    fn slip_rate(&self, truth: &TruthState, slip: &[f64]) -> Vector {
        let slip = Vector::from_column_slice(slip);
        -self.coefficient / self.inertia * slip - truth.rate.cross(&slip)
    }
}

impl ConfigurableDevice for Damper {
    const INFO: DeviceInfo = DeviceInfo::new(
        "the damper",
        &[&SLIP],
        Some("the proof is for a rigid body, and a damper slips inside this one"),
    );

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let inertia = keys.number(&INERTIA, round_significant(0.1 * scales.min_inertia, 1));
        Self { inertia, coefficient: keys.number(&COEFFICIENT, round_significant(inertia * scales.bandwidth, 1)) }
    }
}

impl Dynamics for Damper {
    fn initial_states(&self) -> Vec<f64> {
        vec![0.0; 3]
    }

    fn inertia_coupling(&self) -> Matrix {
        self.inertia * Matrix::identity()
    }

    fn momentum(&self, slip: &[f64]) -> Vector {
        self.inertia * Vector::from_column_slice(slip)
    }

    fn energy(&self, rate: &Vector, slip: &[f64]) -> f64 {
        (rate + 0.5 * Vector::from_column_slice(slip)).dot(&self.momentum(slip))
    }

    fn add_torques(&self, truth: &TruthState, slip: &[f64], torques: &mut Torques) {
        torques.exchange(truth, &self.momentum(slip), &(self.inertia * self.slip_rate(truth, slip)));
    }

    /// The slip obeys ṡ = −(c/J_d)s − ω×s − ω̇.
    fn derivatives(&self, truth: &TruthState, slip: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        rates.copy_from_slice((self.slip_rate(truth, slip) - acceleration).as_slice());
    }

    fn fastest_mode(&self, free_inertia: &Matrix) -> Option<FastestMode> {
        let rate = self.coefficient * (1.0 / self.inertia + 1.0 / inertia::principal_values(free_inertia)[0]);
        Some(FastestMode { name: "the damper", rate })
    }
}

impl Presentation for Damper {
    fn report(&self, slip: &[f64], out: &mut ReadoutWriter) {
        out.values(slip);
    }

    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        visual.primitives.push(Primitive::Damper { rotation: Vector::from_column_slice(telemetry.spin_angles) });
    }
}
