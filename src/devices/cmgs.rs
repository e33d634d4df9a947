//! Four control moment gyros in a pyramid (Wie, Bailey and Heiberg 2001). Their states are their gimbal angles δ.
//!
//! h₀ is each rotor's momentum, s is a rotor's spin direction, and A is the Jacobian of Σs with respect to δ.

use std::f64::consts::FRAC_PI_2;

use nalgebra::{Matrix3x4, Vector4};

use super::shared::{COMPENSATE, numbered, nutation_bound};
use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::Navigation;
use crate::plant::device::{
    Actuator, ActuatorCommand, ActuatorLimits, ActuatorOutput, ActuatorTelemetry, ConfigurableDevice, DeviceContext,
    DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, DirectCommand, Dynamics, FastestMode, Gauge, Health,
    Presentation, Primitive, TimeSpan, Torques, TruthState, ValidationError, scale_to_limit,
};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, choices, round_significant};

const SKEW: Param = Param::new(
    "skew",
    "skew angle",
    "The tilt of each gimbal axis from the body's z axis. At 54.7° the momentum envelope is nearly a sphere.",
)
.symbol("β")
.within(0.0, FRAC_PI_2, Unit::ANGLE)
.fixed();
const ROTOR_MOMENTUM: Param = Param::new(
    "rotor_momentum",
    "rotor momentum",
    "The angular momentum of each of the four rotors. Raise it, and a torque needs less gimbal motion.",
)
.symbol("h₀")
.positive(Unit::MOMENTUM)
.fixed();
const GIMBALS: Param = Param::new(
    "gimbals",
    "initial gimbal angles",
    "The gimbal angles at t = 0. With all four at zero, no momentum is stored.",
)
.symbol("δ")
.signed(Unit::ANGLE)
.fixed();
const MAX_GIMBAL_RATE: Param = Param::new(
    "max_gimbal_rate",
    "gimbal rate limit",
    "The highest rate of each gimbal. All the rates are scaled together, so the torque keeps its direction.",
)
.non_negative(Unit::RATE)
.torque_limit();
const STEERING: Param = Param::new(
    "steering",
    "steering law",
    "How the commanded torque is converted to gimbal rates. At a singularity the pseudo-inverse asks for unbounded \
     rates, the singularity-robust inverse sticks, and `escape` dithers its way out.",
);

const GIMBAL_ANGLES: Readout =
    Readout::new("gimbals", "Gimbal angles δ", Unit::ANGLE, numbered!("gimbal"), "The gimbal angle of each CMG.")
        .per_device();
const SINGULARITY: Readout = Readout::new(
    "singularity",
    "Distance from singularity, det AAᵀ",
    Unit::NONE,
    &["singularity"],
    "The singularity measure of the CMGs. At zero, they can give no torque about some axis.",
);

/// Below this det AAᵀ, the cluster is shown as singular.
const NEARLY_SINGULAR: f64 = 0.02;
/// A torque error of more than this fraction of the command counts as saturation.
const MAX_TORQUE_ERROR: f64 = 0.05;

choices! {
    enum Steering {
        PseudoInverse = "pseudo-inverse",
        SingularityRobust = "singularity-robust",
        Escape = "escape",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cmgs {
    /// Each rotor's spin direction at δ = 0, in body axes.
    a: Matrix3x4<f64>,
    /// Each rotor's spin direction at δ = 90°, in body axes.
    b: Matrix3x4<f64>,
    rotor_momentum: f64,
    initial_gimbals: Vec<f64>,
    max_gimbal_rate: f64,
    steering: Steering,
    /// Whether the command also cancels ω×h.
    compensates: bool,
    held: HeldCommand,
}

/// The command that the CMGs hold over a control period.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct HeldCommand {
    /// The gimbal rates δ̇, rad/s.
    rates: Vector4<f64>,
    /// The gyroscopic torque ω×h that the command cancels, N m.
    gyroscopic: Vector,
    is_saturated: bool,
}

impl Cmgs {
    /// The spin directions s = a cos δ + b sin δ, and the Jacobian A = ds/dδ.
    fn spins_and_jacobian(&self, gimbals: &[f64]) -> [Matrix3x4<f64>; 2] {
        let mut spins = Matrix3x4::zeros();
        let mut jacobian = Matrix3x4::zeros();
        for (k, (sine, cosine)) in gimbals.iter().map(|angle| angle.sin_cos()).enumerate() {
            spins.set_column(k, &(self.a.column(k) * cosine + self.b.column(k) * sine));
            jacobian.set_column(k, &(self.b.column(k) * cosine - self.a.column(k) * sine));
        }
        [spins, jacobian]
    }

    fn gimbal_axis(&self, k: usize) -> Vector {
        self.a.column(k).cross(&self.b.column(k))
    }

    /// The steering law's regularisation λE, which is added to AAᵀ.
    fn regularization(&self, gram: &Matrix, time: f64) -> Matrix {
        let lambda = 0.01 * (-10.0 * gram.determinant()).exp();
        let [e23, e13, e12] = [0.0, 1.0, 2.0].map(|k| 0.01 * (FRAC_PI_2 * (time + k)).sin());
        match self.steering {
            Steering::PseudoInverse => Matrix::zeros(),
            Steering::SingularityRobust => lambda * Matrix::identity(),
            Steering::Escape => lambda * Matrix::new(1.0, e12, e13, e12, 1.0, e23, e13, e23, 1.0),
        }
    }
}

impl ConfigurableDevice for Cmgs {
    const INFO: DeviceInfo = DeviceInfo {
        stores_momentum: true,
        ..DeviceInfo::new(
            "the CMGs",
            &[&GIMBAL_ANGLES, &SINGULARITY],
            Some("the proof is for an ideal torque, and the CMGs' torque drifts as the gimbals turn"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let (s, c) = keys.number(&SKEW, 2f64.sqrt().atan()).sin_cos();
        Self {
            a: Matrix3x4::from_columns(&[Vector::y(), -Vector::x(), -Vector::y(), Vector::x()]),
            b: Matrix3x4::from_columns(&[[-c, 0.0, s], [0.0, -c, s], [c, 0.0, s], [0.0, c, s]].map(Vector::from)),
            rotor_momentum: keys.number(&ROTOR_MOMENTUM, round_significant(scales.damping(), 2)),
            initial_gimbals: keys.numbers(&GIMBALS, 4, 1.0),
            max_gimbal_rate: keys.number(&MAX_GIMBAL_RATE, 4.0 * scales.bandwidth),
            steering: keys.choice(&STEERING, Steering::Escape),
            compensates: keys.flag(&COMPENSATE, true),
            held: HeldCommand::default(),
        }
    }

    fn resume_from(&mut self, old: &Self) {
        self.held = old.held;
    }

    fn validation_warning(&self, _: &DeviceContext) -> Option<ValidationError> {
        let message = "lays every rotor in one plane, so their axes do not span space, and they give no torque about z";
        (self.b.m31 < 1e-3).then(|| ValidationError::new(&SKEW, message, "use about 55°"))
    }
}

impl Actuator for Cmgs {
    /// Applies the steering law δ̇ = Aᵀ(AAᵀ + λE)⁺ (−u − ω×h)/h₀.
    fn command(&mut self, command: &ActuatorCommand, gimbals: &[f64]) {
        let gyroscopic = if self.compensates { command.gyroscopic_torque() } else { Vector::zeros() };
        let required = -(command.noisy_torque() + gyroscopic) / self.rotor_momentum;
        let [_, jacobian] = self.spins_and_jacobian(gimbals);
        let gram = jacobian * jacobian.transpose();
        let mut rates =
            jacobian.tr_mul(&(inertia::pseudo_inverse(&(gram + self.regularization(&gram, command.time))) * required));
        let has_torque_error = (jacobian * rates - required).norm() > MAX_TORQUE_ERROR * required.norm();
        if let Some(direct) = command.direct.and_then(|direct| direct.gimbal_rates.as_ref()) {
            rates += Vector4::from_column_slice(direct);
        }
        let is_scaled = scale_to_limit(Some(self.max_gimbal_rate), rates.as_mut_slice());
        self.held = HeldCommand { rates, gyroscopic, is_saturated: has_torque_error || is_scaled };
    }

    fn output(&mut self, _: &TruthState, _: &Navigation, gimbals: &[f64], _: &TimeSpan) -> ActuatorOutput {
        // An event may have lowered the limit within the period.
        self.held.is_saturated |= scale_to_limit(Some(self.max_gimbal_rate), self.held.rates.as_mut_slice());
        let [_, jacobian] = self.spins_and_jacobian(gimbals);
        ActuatorOutput::exactly_known(
            -self.rotor_momentum * jacobian * self.held.rates - self.held.gyroscopic,
            self.held.is_saturated,
        )
    }

    /// At the usual skew, no singularity that traps the gimbals lies within ‖h‖ ≤ h₀, and the torque there is about
    /// half of what one CMG gives.
    fn limits(&self) -> Option<ActuatorLimits> {
        let torque = 0.5 * self.rotor_momentum * self.max_gimbal_rate;
        let momentum = self.rotor_momentum.max(self.stored_momentum(&self.initial_gimbals).norm() * 1.1);
        Some(ActuatorLimits { limits_reaction_torque: true, ..ActuatorLimits::per_axis(Some(torque), Some(momentum)) })
    }

    fn write_telemetry(&self, gimbals: &[f64], telemetry: &mut ActuatorTelemetry) {
        gimbals.clone_into(&mut telemetry.gimbals);
    }

    /// −h₀ Aδ̇.
    fn direct_torque(&self, direct: &DirectCommand, gimbals: &[f64]) -> Vector {
        let Some(rates) = &direct.gimbal_rates else { return Vector::zeros() };
        -self.rotor_momentum * self.spins_and_jacobian(gimbals)[1] * Vector4::from_column_slice(rates)
    }
}

impl Dynamics for Cmgs {
    fn initial_states(&self) -> Vec<f64> {
        self.initial_gimbals.clone()
    }

    /// h = h₀ Σs.
    fn stored_momentum(&self, gimbals: &[f64]) -> Vector {
        self.rotor_momentum * self.spins_and_jacobian(gimbals)[0].column_sum()
    }

    /// The gimbals' motion gives f = h₀ Aδ̇.
    fn add_torques(&self, truth: &TruthState, gimbals: &[f64], torques: &mut Torques) {
        let [spins, jacobian] = self.spins_and_jacobian(gimbals).map(|each| self.rotor_momentum * each);
        torques.exchange(truth, &spins.column_sum(), &(jacobian * self.held.rates));
    }

    fn derivatives(&self, _: &TruthState, _: &[f64], _: &Vector, rates: &mut [f64]) {
        rates.copy_from_slice(self.held.rates.as_slice());
    }

    fn fastest_mode(&self, free_inertia: &Matrix) -> Option<FastestMode> {
        Some(nutation_bound(self.stored_momentum(&self.initial_gimbals).norm(), free_inertia))
    }
}

impl Presentation for Cmgs {
    fn unit_count(&self) -> usize {
        self.initial_gimbals.len()
    }

    fn report(&self, gimbals: &[f64], out: &mut ReadoutWriter) {
        let [_, jacobian] = self.spins_and_jacobian(gimbals);
        out.values(gimbals);
        out.value((jacobian * jacobian.transpose()).determinant().max(0.0));
    }

    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        let [spins, _] = self.spins_and_jacobian(&telemetry.values[..4]);
        let health = if telemetry.values[4] < NEARLY_SINGULAR { Health::Singular } else { Health::Nominal };
        for (k, spin) in spins.column_iter().enumerate() {
            let axis = self.gimbal_axis(k);
            let spin_axis = spin.into_owned();
            visual.primitives.push(Primitive::Gimbal {
                number: k + 1,
                axis,
                spin_axis,
                rotation: telemetry.constant_spin_angle,
                health,
            });
        }
        visual.gauges.push(Gauge { readout: &SINGULARITY, column: 0, health, is_signed: false });
        // On the envelope, each rotor points as near to the direction as its gimbal allows.
        visual.add_envelope(|direction| {
            let nearest =
                |axis: Vector| (direction - axis * axis.dot(&direction)).try_normalize(1e-9).unwrap_or_default();
            self.rotor_momentum * (0..4).map(|k| nearest(self.gimbal_axis(k))).sum::<Vector>()
        });
    }
}
