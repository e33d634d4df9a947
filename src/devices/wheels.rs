//! Reaction wheels, whose unit axes are the columns of G. Their states are their speeds Ω relative to the body,
//! followed by those of any imbalance.

use std::f64::consts::SQRT_2;

use super::shared::{COMPENSATE, numbered, nutation_bound};
use super::wheel_friction::WheelFriction;
use super::wheel_imbalance::WheelImbalance;
use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::Navigation;
use crate::plant::device::{
    Actuator, ActuatorCommand, ActuatorLimits, ActuatorOutput, ActuatorTelemetry, AxisLayout, ConfigurableDevice,
    DeviceContext, DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, DirectCommand, Dynamics, FastestMode, Gauge,
    Health, MAX_PER_KIND, MomentumLimit, MotorTorque, Presentation, Primitive, TimeSpan, Torques, TruthState,
    ValidationError, scale_to_limit,
};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const AXES: Param = Param::new(
    "axes",
    "wheel axes",
    "The spin axis of each reaction wheel, in body axes, or a layout: `orthogonal` (three wheels), `pyramid` or \
     `tetrahedron` (four).",
)
.fixed();
const WHEEL_INERTIA: Param = Param::new(
    "wheel_inertia",
    "wheel inertia",
    "Each reaction wheel's moment of inertia about its spin axis. Raise it to store more momentum at the same speed.",
)
.symbol("I_w")
.positive(Unit::INERTIA)
.fixed();
const SPEEDS: Param =
    Param::new("speeds", "initial speeds", "Each reaction wheel's speed relative to the body at t = 0.")
        .symbol("Ω")
        .signed(Unit::ROTOR_SPEED)
        .fixed();
const MAX_TORQUE: Param = Param::new(
    "max_torque",
    "motor torque limit",
    "The largest torque of each wheel's motor. All the motors' torques are scaled together, so the total keeps its \
     direction.",
)
.non_negative(Unit::TORQUE)
.torque_limit()
.upper_limit();
const MAX_SPEED: Param = Param::new(
    "max_speed",
    "speed limit",
    "The highest speed of each reaction wheel. At the limit, a wheel gets no torque that would speed it up.",
)
.positive(Unit::ROTOR_SPEED)
.upper_limit();
const TORQUE_LOSS: Param = Param::new(
    "torque_loss",
    "torque loss",
    "A partial failure: the share of its commanded torque that each motor fails to give. The flight software does not know of it.",
)
.signed(Unit::FRACTION);
const WORKING: Param = Param::new(
    "working",
    "working",
    "Whether each reaction wheel works. A failed wheel coasts, and the others share its torque.",
);

const WHEEL_SPEEDS: Readout = Readout::new(
    "wheels",
    "Wheel speeds",
    Unit::ROTOR_SPEED,
    numbered!("wheel"),
    "Each reaction wheel's speed relative to the body.",
)
.per_device();

/// The named arrangements. In both of those with four wheels, GGᵀ is a multiple of the identity.
const LAYOUTS: &[AxisLayout] = &[
    AxisLayout { name: "orthogonal", axes: &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] },
    AxisLayout {
        name: "pyramid",
        axes: &[[SQRT_2, 0.0, 1.0], [0.0, SQRT_2, 1.0], [-SQRT_2, 0.0, 1.0], [0.0, -SQRT_2, 1.0]],
    },
    AxisLayout {
        name: "tetrahedron",
        axes: &[[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]],
    },
];

#[derive(Clone, Debug, PartialEq)]
pub struct Wheels {
    axes: Vec<Vector>,
    /// Each wheel's moment of inertia I_w about its axis, kg m².
    inertia: f64,
    initial_speeds: Vec<f64>,
    max_torque: Option<f64>,
    max_speed: Option<f64>,
    friction: WheelFriction,
    imbalance: Option<WheelImbalance>,
    torque_loss: Vec<f64>,
    working: Vec<bool>,
    /// Whether the command also cancels ω×h.
    compensates: bool,
    /// The pseudo-inverse (GGᵀ)⁺ over the working wheels, which allocates a torque among them.
    allocation: Matrix,
    held: HeldCommand,
}

/// The command that the wheels hold over a control period.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct HeldCommand {
    /// The commanded motor torques τ for this period, N m.
    commanded: [f64; MAX_PER_KIND],
    /// The torque limit has scaled the command down.
    is_scaled: bool,
    /// The gyroscopic torque ω×h that the command cancels, N m.
    gyroscopic: Vector,
    /// The motor torques τ that are applied in this step, N m.
    applied: [f64; MAX_PER_KIND],
    /// Each wheel's speed limit in this step, if its motor works and has one, rad/s.
    speed_limits: [Option<f64>; MAX_PER_KIND],
}

impl Wheels {
    /// The vector Gv in body axes, where `component` gives the component of v for each wheel.
    fn sum_along_axes(&self, component: impl Fn(usize) -> f64) -> Vector {
        self.axes.iter().enumerate().map(|(wheel, axis)| axis * component(wheel)).sum()
    }

    /// The Gram matrix GGᵀ, over the wheels for which `includes` is true.
    fn gram(&self, includes: impl Fn(usize) -> bool) -> Matrix {
        self.axes
            .iter()
            .enumerate()
            .filter(|(wheel, _)| includes(*wheel))
            .map(|(_, axis)| axis * axis.transpose())
            .sum()
    }

    /// The wheels' speeds, and the states of their imbalance.
    #[inline]
    fn split<'a>(&self, states: &'a [f64]) -> (&'a [f64], &'a [f64]) {
        states.split_at(self.axes.len())
    }

    /// A motor's torque less the friction, N m.
    #[inline]
    fn net_torque(&self, wheel: usize, speed: f64) -> f64 {
        self.held.applied[wheel] - self.friction.torque(speed, self.held.applied[wheel])
    }

    fn clamp_motor_torque(&self, torque: f64) -> f64 {
        self.max_torque.map_or(torque, |limit| torque.clamp(-limit, limit))
    }

    /// The faces of the momentum envelope: one for each pair of working wheels, with all the others at their limit.
    fn envelope(&self, speeds: &[f64], limit: f64) -> Vec<Vec<Vector>> {
        let working = || (0..self.axes.len()).filter(|wheel| self.working[*wheel]);
        let pairs = working().flat_map(|i| working().filter(move |j| *j != i).map(move |j| (i, j)));
        let face = |(i, j): (usize, usize)| {
            let normal = self.axes[i].cross(&self.axes[j]);
            let speed = |wheel: usize, [a, b]: [f64; 2]| match normal.dot(&self.axes[wheel]) {
                _ if !self.working[wheel] => speeds[wheel],
                _ if wheel == i => a * limit,
                _ if wheel == j => b * limit,
                side => limit.copysign(side),
            };
            let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
            corners.map(|signs| self.inertia * self.sum_along_axes(|wheel| speed(wheel, signs))).into()
        };
        pairs.map(face).collect()
    }
}

impl ConfigurableDevice for Wheels {
    const INFO: DeviceInfo = DeviceInfo {
        stores_momentum: true,
        ..DeviceInfo::new(
            "the reaction wheels",
            &[&WHEEL_SPEEDS],
            Some("the proof is for an ideal torque, and reaction wheels add their own inertia, friction and spin"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let axes = keys.axes(&AXES, LAYOUTS);
        let inertia = keys.number(&WHEEL_INERTIA, round_significant(0.002 * scales.min_inertia, 1));
        let typical_speed = scales.damping() / inertia;
        let mut wheels = Self {
            inertia,
            initial_speeds: keys.numbers(&SPEEDS, axes.len(), 0.2 * typical_speed),
            max_torque: keys.optional(&MAX_TORQUE, scales.torque()),
            max_speed: keys.optional(&MAX_SPEED, typical_speed),
            friction: WheelFriction::read(keys, scales, inertia),
            imbalance: WheelImbalance::read(keys, scales, &axes, inertia),
            torque_loss: keys.numbers(&TORQUE_LOSS, axes.len(), 0.3),
            working: keys.flags(&WORKING, axes.len()),
            compensates: keys.flag(&COMPENSATE, true),
            axes,
            allocation: Matrix::zeros(),
            held: HeldCommand::default(),
        };
        if !wheels.torque_loss.iter().all(|loss| (0.0..=1.0).contains(loss)) {
            keys.report_error(ValidationError::new(&TORQUE_LOSS, "must be between 0 and 100 %", "write half as 0.5"));
        }
        wheels.allocation = inertia::pseudo_inverse(&wheels.gram(|wheel| wheels.working[wheel]));
        wheels
    }

    fn resume_from(&mut self, old: &Self) {
        self.held = old.held;
    }

    fn validation_error(&self, _: &DeviceContext) -> Option<ValidationError> {
        let limit = self.max_speed?;
        let wheel = self.initial_speeds.iter().position(|speed| speed.abs() > limit)?;
        let [speed, limit] = [self.initial_speeds[wheel], limit].map(|speed| Unit::ROTOR_SPEED.show(speed));
        let message = format!("starts wheel {} at {speed}, which is past `max_speed`, {limit}", wheel + 1);
        Some(ValidationError::new(
            &SPEEDS,
            message,
            "a bare number is in rad/s; write revolutions per minute as \"3000 rpm\"",
        ))
    }

    fn validation_warning(&self, context: &DeviceContext) -> Option<ValidationError> {
        let is_only = |projection: Matrix, axis: Vector| (projection - axis * axis.transpose()).norm() < 1e-6;
        if context.is_control_shared
            || self.uncontrollable_projection().zip(context.free_axis).is_some_and(|(it, axis)| is_only(it, axis))
        {
            return None;
        }
        let uncontrollable_axis = |gram: Matrix| {
            let principal = inertia::principal_axes(&gram).filter(|it| it.eigenvalues.min() < 1e-6)?;
            let axis = principal.eigenvectors.column(principal.eigenvalues.imin());
            let [x, y, z]: [f64; 3] =
                (axis * axis[axis.iamax()].signum()).map(|it| (it * 100.0).round() / 100.0 + 0.0).into();
            Some(format!("so they can give no torque about ({x}, {y}, {z})"))
        };
        if let Some(consequence) = uncontrollable_axis(self.gram(|_| true)) {
            let help = "use three wheels or more that are not in one plane, such as `axes = \"pyramid\"`; or magnetorquers, with `unloading.share_control = true`";
            return Some(ValidationError::new(&AXES, format!("do not span space, {consequence}"), help));
        }
        let consequence = uncontrollable_axis(self.gram(|wheel| self.working[wheel]))?;
        let help = "a fourth wheel, as in `axes = \"pyramid\"`, lets any one wheel fail";
        Some(ValidationError::new(&WORKING, format!("leaves wheels whose axes do not span space, {consequence}"), help))
    }
}

impl Actuator for Wheels {
    /// Allocates the motor torques τ = G⁺(−u − ω×h).
    fn command(&mut self, command: &ActuatorCommand, _: &[f64]) {
        self.held.gyroscopic = if self.compensates { command.gyroscopic_torque() } else { Vector::zeros() };
        let allocated = self.allocation * -(command.noisy_torque() + self.held.gyroscopic);
        for (wheel, axis) in self.axes.iter().enumerate() {
            self.held.commanded[wheel] = if self.working[wheel] { axis.dot(&allocated) } else { 0.0 };
        }
        let direct = command.direct.and_then(|direct| direct.wheel_torques.as_ref());
        for (wheel, torque) in direct.into_iter().flatten().enumerate().filter(|(wheel, _)| self.working[*wheel]) {
            self.held.commanded[wheel] += torque;
        }
        self.held.is_scaled = scale_to_limit(self.max_torque, &mut self.held.commanded[..self.axes.len()]);
    }

    fn output(&mut self, _: &TruthState, _: &Navigation, states: &[f64], span: &TimeSpan) -> ActuatorOutput {
        let (speeds, _) = self.split(states);
        let mut lost = Vector::zeros();
        let mut is_saturated = self.held.is_scaled;
        for (wheel, speed) in speeds.iter().enumerate() {
            let mut commanded = if self.working[wheel] { self.held.commanded[wheel] } else { 0.0 };
            if self.torque_loss[wheel] > 0.0 {
                lost -= self.axes[wheel] * commanded * self.torque_loss[wheel];
                commanded *= 1.0 - self.torque_loss[wheel];
            }
            // If an event has lowered the limit below a wheel's speed, the wheel cannot speed up, but is not braked.
            let speed_limit = self.max_speed.filter(|_| self.working[wheel]).map(|limit| limit.max(speed.abs()));
            let torque_to_reach = |final_speed: f64| {
                self.inertia * (final_speed - speed) / span.length + self.friction.torque(*speed, commanded)
            };
            let achievable = speed_limit
                .map_or(commanded, |limit| commanded.max(torque_to_reach(-limit)).min(torque_to_reach(limit)));
            self.held.applied[wheel] = self.clamp_motor_torque(achievable);
            self.held.speed_limits[wheel] = speed_limit;
            is_saturated |= self.held.applied[wheel] != commanded;
        }
        let torque = -self.sum_along_axes(|wheel| self.held.applied[wheel]) - self.held.gyroscopic;
        ActuatorOutput { torque, known_torque: torque + lost, is_saturated }
    }

    fn prepare_for_linearization(&mut self) {
        self.friction = self.friction.viscous_part();
        self.imbalance = None;
    }

    fn motor_torque(&self) -> Option<MotorTorque> {
        let applied = &self.held.applied[..self.axes.len()];
        let peak = applied.iter().fold(0.0, |largest, torque| torque.abs().max(largest));
        Some(MotorTorque { peak, limit: self.max_torque })
    }

    /// I − GG⁺, over the working wheels.
    fn uncontrollable_projection(&self) -> Option<Matrix> {
        let projection = Matrix::identity() - self.gram(|wheel| self.working[wheel]) * self.allocation;
        (projection.trace() > 0.5).then_some(projection)
    }

    /// The allocation gives each motor τ = −G⁺u, and so each wheel Ω = Ω₀ + G⁺(h − h₀)/I_w.
    fn limits(&self) -> Option<ActuatorLimits> {
        let working = || (0..self.axes.len()).filter(|wheel| self.working[*wheel]);
        let share = |wheel: usize| self.allocation * self.axes[wheel];
        let speed_limit = |wheel: usize, limit: f64| {
            let matrix = Vector::x() * share(wheel).transpose() / (self.inertia * limit);
            let initial = Vector::x() * self.initial_speeds[wheel] / limit;
            MomentumLimit { matrix, offset: initial - matrix * self.stored_momentum(&self.initial_speeds) }
        };
        (inertia::principal_values(&self.gram(|wheel| self.working[wheel]))[0] > 1e-6).then(|| ActuatorLimits {
            torque: working().filter_map(|wheel| Some(share(wheel) / self.max_torque?)).collect(),
            momentum: working().filter_map(|wheel| Some(speed_limit(wheel, self.max_speed?))).collect(),
            limits_reaction_torque: true,
        })
    }

    fn write_telemetry(&self, states: &[f64], telemetry: &mut ActuatorTelemetry) {
        self.split(states).0.clone_into(&mut telemetry.wheel_speeds);
        telemetry.wheel_axes.clone_from(&self.axes);
    }

    /// −Gτ, over the working wheels.
    fn direct_torque(&self, direct: &DirectCommand, _: &[f64]) -> Vector {
        let Some(torques) = &direct.wheel_torques else { return Vector::zeros() };
        -self.sum_along_axes(|wheel| if self.working[wheel] { torques[wheel] } else { 0.0 })
    }
}

impl Dynamics for Wheels {
    fn initial_states(&self) -> Vec<f64> {
        let of_imbalance = self.imbalance.iter().flat_map(|it| it.initial_states(&self.initial_speeds));
        self.initial_speeds.iter().copied().chain(of_imbalance).collect()
    }

    /// D = I_w GGᵀ.
    fn inertia_coupling(&self) -> Matrix {
        self.inertia * self.gram(|_| true)
    }

    /// h = I_w GΩ.
    fn stored_momentum(&self, speeds: &[f64]) -> Vector {
        self.inertia * self.sum_along_axes(|wheel| speeds[wheel])
    }

    fn momentum(&self, states: &[f64]) -> Vector {
        let stored = self.stored_momentum(states);
        self.imbalance.as_ref().map_or(stored, |imbalance| stored + imbalance.momentum(self.split(states).1))
    }

    fn energy(&self, rate: &Vector, states: &[f64]) -> f64 {
        let (speeds, _) = self.split(states);
        rate.dot(&self.stored_momentum(speeds))
            + 0.5 * self.inertia * speeds.iter().map(|speed| speed * speed).sum::<f64>()
    }

    /// The body's acceleration changes Ω a little, which no command can foresee, so a wheel may pass its limit.
    fn enforce_limits(&mut self, states: &[f64], span: &TimeSpan) -> bool {
        if self.max_speed.is_none() {
            return false;
        }
        let (mut is_reduced, (speeds, _)) = (false, self.split(states));
        for (wheel, speed) in speeds.iter().enumerate() {
            let Some(speed_limit) = self.held.speed_limits[wheel].filter(|speed_limit| speed.abs() > *speed_limit)
            else {
                continue;
            };
            let excess = 1.1 * (speed.abs() - speed_limit) + 1e-9 * speed_limit;
            let before = self.held.applied[wheel];
            self.held.applied[wheel] =
                self.clamp_motor_torque(before - self.inertia * excess.copysign(*speed) / span.length);
            is_reduced |= self.held.applied[wheel] != before;
        }
        is_reduced
    }

    /// The wheels are driven by f = G(τ − τ_f), with τ_f the friction.
    fn add_torques(&self, truth: &TruthState, states: &[f64], torques: &mut Torques) {
        let (speeds, rest) = self.split(states);
        let f = self.sum_along_axes(|wheel| self.net_torque(wheel, speeds[wheel]));
        torques.exchange(truth, &self.stored_momentum(speeds), &f);
        if let Some(imbalance) = &self.imbalance {
            torques.exchange(truth, &imbalance.momentum(rest), &imbalance.torque(speeds, rest));
        }
    }

    /// The speeds obey Ω̇ = (τ − τ_f)/I_w − Gᵀω̇.
    fn derivatives(&self, _: &TruthState, states: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        let (speeds, rest) = self.split(states);
        for (wheel, axis) in self.axes.iter().enumerate() {
            rates[wheel] = self.net_torque(wheel, speeds[wheel]) / self.inertia - axis.dot(acceleration);
        }
        if let Some(imbalance) = &self.imbalance {
            imbalance.derivatives(speeds, rest, &mut rates[speeds.len()..]);
        }
    }

    fn fastest_mode(&self, free_inertia: &Matrix) -> Option<FastestMode> {
        let friction_mode = FastestMode { name: "the wheels' friction", rate: self.friction.viscous / self.inertia };
        let nutation_mode = nutation_bound(self.stored_momentum(&self.initial_speeds).norm(), free_inertia);
        let fastest_speed =
            self.initial_speeds.iter().fold(self.max_speed.unwrap_or(0.0), |max, speed| max.max(speed.abs()));
        let jitter =
            self.imbalance.as_ref().map(|_| FastestMode { name: "the wheels' imbalance", rate: fastest_speed });
        [friction_mode, nutation_mode].into_iter().chain(jitter).max_by(|a, b| a.rate.total_cmp(&b.rate))
    }
}

impl Presentation for Wheels {
    fn unit_count(&self) -> usize {
        self.axes.len()
    }

    fn report(&self, states: &[f64], out: &mut ReadoutWriter) {
        out.values(self.split(states).0);
    }

    fn readout_limit(&self, _: &Readout) -> Option<f64> {
        self.max_speed
    }

    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        for (wheel, axis) in self.axes.iter().enumerate() {
            let health = if self.working[wheel] {
                Health::from_limit(telemetry.values[wheel], self.max_speed)
            } else {
                Health::Failed
            };
            visual.primitives.push(Primitive::Wheel {
                number: Some(wheel + 1),
                axis: *axis,
                rotation: telemetry.spin_angles[wheel],
                health,
            });
            visual.gauges.push(Gauge { readout: &WHEEL_SPEEDS, column: wheel, health, is_signed: true });
        }
        visual.envelope.extend(self.max_speed.into_iter().flat_map(|limit| self.envelope(telemetry.values, limit)));
    }
}
