//! On-off thrusters that are placed one by one. The commanded torque is allocated among them, and sets their pulse widths.

use super::minimum_pulse::MinimumPulse;
use super::propellant::Propellant;
use super::thruster_allocation::ThrusterAllocation;
use super::thrusters::Thrusters;
use crate::attitude::Vector;
use crate::plant::Navigation;
use crate::plant::device::{
    Actuator, ActuatorCommand, ActuatorLimits, ActuatorOutput, AxisLayout, ConfigurableDevice, DeviceContext,
    DeviceInfo, DeviceKeys, DeviceTelemetry, DeviceVisual, Dynamics, Health, MAX_PER_KIND, Presentation, Primitive,
    TimeSpan, Torques, TruthState, ValidationError, scale_to_limit,
};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const POSITIONS: Param = Param::new(
    "positions",
    "thruster positions",
    "Each thruster's position from the centre of mass, in body axes. The layout `six` has two at 1 m along each axis.",
)
.signed(Unit::METRE)
.fixed();
const DIRECTIONS: Param = Param::new(
    "directions",
    "thrust directions",
    "The direction of each thruster's force on the spacecraft, in body axes, which is opposite to its plume.",
)
.fixed();
const THRUST: Param =
    Param::new("thrust", "thrust", "Each thruster's force while it fires.").non_negative(Unit("N")).torque_limit();
const THRUST_ERROR: Param = Param::new(
    "thrust_error",
    "thrust error",
    "The fraction by which each thruster's force differs from what the allocation assumes. At −200 % it is reversed, as by a wrong table.",
)
.signed(Unit::FRACTION);
const WORKING: Param =
    Param::new("working", "working", "Whether each thruster works. The allocation leaves out one that has failed.");

const SIX_POSITIONS: &[AxisLayout] = &[AxisLayout {
    name: "six",
    axes: &[[0.0, 1.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [1.0, 0.0, 0.0]],
}];
const SIX_DIRECTIONS: &[AxisLayout] = &[AxisLayout {
    name: "six",
    axes: &[[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [1.0, 0.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, -1.0, 0.0]],
}];

#[derive(Clone, Debug, PartialEq)]
pub struct PlacedThrusters {
    /// Each thruster's torque r×F as the allocation assumes it, N m. It is zero if the thruster has failed.
    torques: Vec<Vector>,
    placements: Vec<Placement>,
    /// The largest torque that can be given about all three body axes at once, in any sense, N m.
    max_torque: f64,
    thrust: f64,
    /// Each thruster's true force over the assumed one.
    scale_factors: Vec<f64>,
    has_unpaired_entries: bool,
    allocation: ThrusterAllocation,
    min_pulse: MinimumPulse,
    /// Its moment arm is 1 m, so it takes forces in place of torques.
    propellant: Propellant,
    held: HeldCommand,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Placement {
    /// From the centre of mass, m.
    position: Vector,
    /// The unit vector along the force.
    direction: Vector,
    is_working: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct HeldCommand {
    /// The time at which each thruster's pulse ends, s.
    pulse_end_times: [f64; MAX_PER_KIND],
    is_saturated: bool,
    /// The torque (N m) and the sum of the forces' magnitudes (N) at this instant.
    current_torque: Vector,
    current_thrust: f64,
    /// The mean torque over this step, N m.
    mean_torque: Vector,
}

impl PlacedThrusters {
    fn assumed_torque(&self, duty: impl Fn(usize) -> f64) -> Vector {
        self.torques.iter().enumerate().map(|(thruster, torque)| torque * duty(thruster)).sum()
    }

    fn torque_about_every_axis(&self) -> f64 {
        let corners = (0..8).map(|bits| Vector::from_fn(|axis, _| if bits >> axis & 1 == 0 { 1.0 } else { -1.0 }));
        let reach = |corner: Vector| {
            let duties = self.allocation.duties(&corner);
            let is_exact = (self.assumed_torque(|thruster| duties[thruster]) - corner).norm() < 1e-6;
            if is_exact { duties.into_iter().fold(0.0, f64::max).recip() } else { 0.0 }
        };
        corners.map(reach).fold(f64::INFINITY, f64::min)
    }
}

impl ConfigurableDevice for PlacedThrusters {
    const INFO: DeviceInfo = Thrusters::INFO;

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        let (positions, directions) = (keys.vectors(&POSITIONS, SIX_POSITIONS), keys.axes(&DIRECTIONS, SIX_DIRECTIONS));
        let count = positions.len().min(directions.len());
        let thrust = keys.number(&THRUST, round_significant(2.0 * scales.torque(), 1));
        let scale_factors = keys.numbers(&THRUST_ERROR, count, 0.1).iter().map(|error| 1.0 + error).collect();
        let working = keys.flags(&WORKING, count);
        let placed =
            |at: usize| Placement { position: positions[at], direction: directions[at], is_working: working[at] };
        let placements: Vec<_> = (0..count).map(placed).collect();
        let torque = |it: &Placement| it.position.cross(&it.direction) * thrust * f64::from(it.is_working);
        let torques: Vec<_> = placements.iter().map(torque).collect();
        let thrusters = Self {
            allocation: ThrusterAllocation::new(&torques),
            has_unpaired_entries: positions.len() != directions.len(),
            min_pulse: MinimumPulse::read(keys, scales),
            propellant: Propellant::read_with_arm(keys, scales, 1.0),
            held: HeldCommand::default(),
            max_torque: 0.0,
            torques,
            placements,
            thrust,
            scale_factors,
        };
        Self { max_torque: thrusters.torque_about_every_axis(), ..thrusters }
    }

    fn resume_from(&mut self, old: &Self) {
        self.held = old.held;
    }

    fn validation_warning(&self, context: &DeviceContext) -> Option<ValidationError> {
        if self.has_unpaired_entries {
            let message =
                format!("and `positions` differ in length, so there are only {} thrusters", self.torques.len());
            Some(ValidationError::new(&DIRECTIONS, message, "give each thruster a position and a direction"))
        } else if self.max_torque == 0.0 {
            let help = "a thruster only pushes, so at least four must work, with torques that are not all to one side of any plane";
            Some(ValidationError::new(&DIRECTIONS, "do not give a torque in every direction", help))
        } else {
            self.min_pulse.validation_warning(context)
        }
    }
}

impl Actuator for PlacedThrusters {
    /// Each thruster fires from the start of the period, for its duty cycle.
    fn command(&mut self, command: &ActuatorCommand, used_mass: &[f64]) {
        let commanded = command.noisy_torque();
        let mut duties = self.allocation.duties(&commanded);
        let is_out_of_reach =
            (self.assumed_torque(|thruster| duties[thruster]) - commanded).norm() > 1e-6 * commanded.norm();
        let is_scaled = scale_to_limit(Some(1.0), &mut duties);
        let widths = duties.map(|duty| self.min_pulse.fired(duty * command.period));
        let impulse: f64 = widths
            .iter()
            .zip(&self.scale_factors)
            .map(|(width, scale_factor)| width * self.thrust * scale_factor.abs())
            .sum();
        let available_fraction = self.propellant.available_fraction(impulse, used_mass[0]);
        self.held.pulse_end_times = widths.map(|width| command.time + self.min_pulse.fired(width * available_fraction));
        self.held.is_saturated = is_scaled || is_out_of_reach || available_fraction < 1.0;
    }

    fn output(&mut self, _: &TruthState, _: &Navigation, _: &[f64], span: &TimeSpan) -> ActuatorOutput {
        let ends = self.held.pulse_end_times;
        let duty = |thruster: usize| ((ends[thruster] - span.start) / span.length).clamp(0.0, 1.0);
        self.held.mean_torque = self.assumed_torque(|thruster| duty(thruster) * self.scale_factors[thruster]);
        ActuatorOutput {
            torque: self.held.mean_torque,
            known_torque: self.assumed_torque(duty),
            is_saturated: self.held.is_saturated,
        }
    }

    fn max_torque(&self) -> Option<f64> {
        Some(self.max_torque).filter(|torque| *torque > 0.0)
    }

    fn limits(&self) -> Option<ActuatorLimits> {
        Some(ActuatorLimits::per_axis(Some(self.max_torque()?), None))
    }
}

impl Dynamics for PlacedThrusters {
    /// The only state is the mass of propellant used, kg.
    fn initial_states(&self) -> Vec<f64> {
        vec![0.0]
    }

    fn apply_switching(&mut self, time: f64) -> Option<f64> {
        let ends = self.held.pulse_end_times;
        let scale_factor = |thruster: usize| if time < ends[thruster] { self.scale_factors[thruster] } else { 0.0 };
        let thrust = self.thrust * (0..self.torques.len()).map(|thruster| scale_factor(thruster).abs()).sum::<f64>();
        (self.held.current_torque, self.held.current_thrust) = (self.assumed_torque(scale_factor), thrust);
        ends.into_iter().filter(|end| time < *end).reduce(f64::min)
    }

    fn add_torques(&self, _: &TruthState, _: &[f64], torques: &mut Torques) {
        torques.external += self.held.current_torque;
    }

    fn derivatives(&self, _: &TruthState, _: &[f64], _: &Vector, rates: &mut [f64]) {
        rates[0] = self.propellant.mass_flow(self.held.current_thrust);
    }
}

impl Presentation for PlacedThrusters {
    fn report(&self, used_mass: &[f64], out: &mut ReadoutWriter) {
        self.propellant.report(used_mass[0], &self.held.mean_torque, out);
    }

    fn readout_limit(&self, readout: &Readout) -> Option<f64> {
        self.propellant.readout_limit(readout)
    }

    fn visualize(&self, telemetry: &DeviceTelemetry, visual: &mut DeviceVisual) {
        let duties = self.allocation.duties(&Propellant::recent_torque(telemetry));
        let farthest = self.placements.iter().map(|it| it.position.norm()).fold(f64::MIN_POSITIVE, f64::max);
        visual.primitives.extend(self.placements.iter().zip(duties).zip(1..).map(
            |((placement, duty_cycle), number)| Primitive::Thruster {
                number,
                position: placement.position / farthest,
                plume: -placement.direction,
                duty_cycle,
                health: if placement.is_working { Health::Nominal } else { Health::Failed },
            },
        ));
        visual.gauges.push(self.propellant.gauge(telemetry));
    }
}
