//! Reads a reference of `kind = "optimal"`, which states a slew for the planner.

use std::f64::consts::PI;

use super::reference::Scope;
use crate::attitude::{Frame, Matrix};
use crate::guidance::{OptimalSlew, SlewProblem};
use crate::plant::device::{ActuatorLimits, AnyActuator};
use crate::plant::{Direction, NamedDirection, State};
use crate::quantity::{KeyReader, Param, Sizing, Unit, round_significant};
use crate::scene::table::Table;

const ATTITUDE: Param =
    Param::new("attitude", "target attitude", "The attitude at which the slew ends, in the inertial frame.")
        .symbol("q_r");
const MAX_TORQUE: Param = Param::new(
    "max_torque",
    "torque to plan with",
    "The largest planned torque about each body axis. Unless given, it is the actuator's limit less the reserve.",
)
.positive(Unit::TORQUE)
.upper_limit();
const MAX_RATE: Param =
    Param::new("max_rate", "slew rate limit", "The largest planned body rate, ‖ω‖.").positive(Unit::RATE).upper_limit();
const DURATION: Param = Param::new(
    "duration",
    "slew duration",
    "The time in which to slew with the least integral of squared torque. Unless given, the slew is the fastest.",
)
.positive(Unit::SECOND);
const CLEARANCE: Param =
    Param::new("clearance", "clearance", "The angle by which the plan clears each keep-out cone, for tracking error.")
        .within(0.0, PI / 4.0, Unit::ANGLE)
        .sized(Sizing::Independent);
const RESERVE: Param = Param::new(
    "reserve",
    "reserve for feedback",
    "The share of the actuator's torque and momentum that the plan leaves for feedback. Raise it for a slower slew that is easier to track.",
)
.within(0.0, 0.9, Unit::FRACTION)
.sized(Sizing::Independent);

/// What a slew is planned for: the scene's assumed inertia and actuator, or a controller's own.
#[derive(Clone, Copy)]
pub struct Vehicle<'a> {
    pub assumed_inertia: &'a Matrix,
    pub actuator: &'a AnyActuator,
}

/// A key of the table that only an optimal slew has.
pub fn own_key(table: &Table) -> Option<&'static str> {
    [&MAX_TORQUE, &MAX_RATE, &DURATION, &CLEARANCE, &RESERVE].into_iter().find(|it| table.has(it)).map(|it| it.key)
}

pub fn read(table: &mut Table, scope: &Scope, vehicle: Vehicle) -> OptimalSlew {
    let bandwidth = scope.scales.bandwidth;
    let typical_torque = round_significant(0.5 * vehicle.assumed_inertia.trace() / 3.0 * bandwidth.powi(2), 1);
    let target = table.attitude(&ATTITUDE);
    let max_torque = table.optional(&MAX_TORQUE, vehicle.actuator.max_torque().unwrap_or(typical_torque));
    let max_rate = table.optional(&MAX_RATE, 0.5 * bandwidth);
    let duration = table.optional(&DURATION, 10.0 / bandwidth);
    let clearance = table.number(&CLEARANCE, 0.5f64.to_radians());
    let reserve = table.number(&RESERVE, 0.2);

    let environment_model = scope.directions.environment_model;
    let stored_momentum = vehicle.actuator.stored_momentum(&vehicle.actuator.initial_states());
    let Frame { attitude, rate, .. } = scope.initial.in_inertial_frame(environment_model, || Frame::fixed(target));
    let limits = vehicle.actuator.limits().map(|limits| {
        let limits = limits.reserving_momentum(reserve, &stored_momentum);
        let mut limits = limits.reserving_torque(if max_torque.is_some() { 0.0 } else { reserve });
        let per_axis = max_torque.or(limits.torque.is_empty().then_some(typical_torque));
        limits.torque.extend(ActuatorLimits::per_axis(per_axis, None).torque);
        limits
    });
    let mut keep_outs = scope.keep_outs.to_vec();
    for cone in &mut keep_outs {
        let is_fixed = match cone.axis {
            Direction::Named(NamedDirection::Sun) => environment_model.date().is_none(),
            Direction::Named(NamedDirection::OrbitNormal) => environment_model.ephemeris.is_none(),
            _ => false,
        };
        if is_fixed {
            cone.axis = Direction::Inertial(cone.axis.unit_inertial(&environment_model.at(0.0)));
        }
    }
    let has_moving_cone = keep_outs.iter().any(|cone| !matches!(cone.axis, Direction::Inertial(_)));
    let slew = OptimalSlew::new(SlewProblem {
        inertia: *vehicle.assumed_inertia,
        start: State { attitude, rate, stored_momentum },
        target,
        duration,
        max_rate,
        limits,
        clearance: if keep_outs.is_empty() { 0.0 } else { clearance },
        keep_outs,
        environment_model: has_moving_cone.then(|| environment_model.clone()),
    });
    let earlier = table.snapshot().warm_starts.iter().find(|(key, _)| *key == table.dotted_key);
    earlier.into_iter().fold(slew, |slew, (_, earlier)| slew.warm_started_from(earlier))
}
