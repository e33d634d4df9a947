//! The planner's model: a rigid body's equations of motion, and the constraints along its path.

use std::f64::consts::TAU;

use nalgebra::Quaternion;

use super::problem::{MAX_BRAKING_REVOLUTIONS, PlanError, SlewProblem};
use crate::attitude::{Matrix, Rotation, Vector, angle_between, inertia};
use crate::plant::device::ActuatorLimits;
use crate::plant::{Direction, NamedDirection, StateVector, omega_dot, q_dot};

/// The solver aims this far inside each path constraint, so that its own error cannot break one. It is a fraction of a
/// limit, or an angle in radians.
pub const MARGIN: f64 = 5e-5;

/// The state at one time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub time: f64,
    pub attitude: Rotation,
    pub rate: Vector,
}

/// What is held constant over a part of a slew, in body axes.
#[derive(Clone, Copy, Debug)]
pub enum Input {
    /// The torque that the actuator's limits apply to, N m.
    Torque(Vector),
    /// rad/s²
    Acceleration(Vector),
}

/// A constraint on the state, which must hold throughout the slew. Indices are into the problem's lists.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PathConstraint {
    Rate(f64),
    Momentum(usize),
    /// The cone's half angle, with its clearance, is `least_angle`.
    KeepOut {
        cone: usize,
        least_angle: f64,
    },
}

/// A problem that has passed the checks that need no search.
#[derive(Clone, Debug)]
pub struct Model {
    pub problem: SlewProblem,
    pub limits: ActuatorLimits,
    pub constraints: Vec<PathConstraint>,
    pub inverse_inertia: Matrix,
    /// H = Ĵω + h in inertial axes, which a momentum-exchange actuator conserves, N m s.
    total_momentum: Vector,
}

impl Model {
    pub fn new(problem: &SlewProblem) -> Result<Self, PlanError> {
        let limits = problem.limits.clone().filter(|limits| limits.torque.iter().flatten().all(|it| it.is_finite()));
        let inverse = problem.inertia.try_inverse().filter(|_| inertia::is_positive_definite(&problem.inertia));
        let start = &problem.start;
        let mut model = Self {
            problem: problem.clone(),
            inverse_inertia: inverse.ok_or(PlanError::SingularInertia)?,
            limits: limits.ok_or(PlanError::Underactuated)?,
            constraints: Vec::from_iter(problem.max_rate.map(PathConstraint::Rate)),
            total_momentum: start.attitude * (problem.inertia * start.rate + start.stored_momentum),
        };
        model.constraints.extend((0..model.limits.momentum.len()).map(PathConstraint::Momentum));
        let ends = [model.start(), Node { attitude: problem.target, ..Node::default() }];
        let is_broken = |constraint: &&_| ends.iter().any(|end| model.excess(**constraint, end) > 0.0);
        match model.constraints.iter().find(is_broken) {
            Some(PathConstraint::Rate(_)) => return Err(PlanError::StartTooFast),
            Some(_) => return Err(PlanError::Momentum),
            None => {}
        }
        for cone in 0..problem.keep_outs.len() {
            model.constraints.push(PathConstraint::KeepOut { cone, least_angle: model.least_angle(cone, &ends)? });
        }
        let braking_angle = 0.5 * start.rate.norm() * model.braking_time();
        if braking_angle > MAX_BRAKING_REVOLUTIONS * TAU { Err(PlanError::Tumbling) } else { Ok(model) }
    }

    /// A cone's half angle with its clearance, which is reduced to what the ends of the slew have.
    fn least_angle(&self, cone: usize, [start, target]: &[Node; 2]) -> Result<f64, PlanError> {
        let keep_out = &self.problem.keep_outs[cone];
        let room = |node: &Node| self.angle_from_cone(cone, node) - keep_out.half_angle;
        let at_target = match keep_out.axis {
            Direction::Inertial(_) => room(target),
            // These drift by a few degrees a day at most, for which a tenth of the room is kept.
            Direction::Named(NamedDirection::Sun | NamedDirection::OrbitNormal) => 0.9 * room(target),
            // Where any other cone will be at the end is not known yet.
            _ => f64::INFINITY,
        };
        if room(start) < 0.0 {
            Err(PlanError::StartInCone(keep_out.name.clone()))
        } else if at_target < 0.0 {
            Err(PlanError::TargetInCone(keep_out.name.clone()))
        } else {
            let at_ends = room(start).min(at_target) - 2.0 * MARGIN;
            Ok(keep_out.half_angle + self.problem.clearance.min(at_ends).max(0.0))
        }
    }

    pub fn start(&self) -> Node {
        Node { time: 0.0, attitude: self.problem.start.attitude, rate: self.problem.start.rate }
    }

    /// The time that full torque takes to remove the initial rate, without gyroscopic torques, s.
    pub fn braking_time(&self) -> f64 {
        self.limits.torque_usage(&(self.problem.inertia * self.problem.start.rate))
    }

    /// The momentum whose gyroscopic torque acts beside the limited torque, in body axes.
    fn gyroscopic_momentum(&self, attitude: &Quaternion<f64>, rate: &Vector) -> Vector {
        if self.limits.limits_reaction_torque {
            Rotation::new_normalize(*attitude).inverse_transform_vector(&self.total_momentum)
        } else {
            self.problem.inertia * rate
        }
    }

    pub fn acceleration(&self, attitude: &Quaternion<f64>, rate: &Vector, input: &Input) -> Vector {
        match input {
            Input::Acceleration(acceleration) => *acceleration,
            Input::Torque(torque) => {
                omega_dot(&self.inverse_inertia, rate, &self.gyroscopic_momentum(attitude, rate), torque, &[])
            }
        }
    }

    /// The limited torque that gives this acceleration, by the inverse dynamics.
    pub fn torque(&self, node: &Node, acceleration: &Vector) -> Vector {
        self.problem.inertia * acceleration + node.rate.cross(&self.gyroscopic_momentum(&node.attitude, &node.rate))
    }

    /// The state `duration` seconds after `from`, by RK4 in this many steps.
    pub fn propagate(&self, from: &Node, input: &Input, duration: f64, steps: usize) -> Node {
        let derivative = |state: &StateVector<0>, _| StateVector {
            q: q_dot(&state.q, &state.omega),
            omega: self.acceleration(&state.q, &state.omega, input),
            states: [],
        };
        let start = StateVector { q: from.attitude.into_inner(), omega: from.rate, states: [] };
        let end = (0..steps).fold(start, |state, _| state.runge_kutta(duration / steps as f64, derivative));
        Node { time: from.time + duration, attitude: Rotation::new_normalize(end.q), rate: end.omega }
    }

    fn angle_from_cone(&self, cone: usize, node: &Node) -> f64 {
        let keep_out = &self.problem.keep_outs[cone];
        let axis = match (&keep_out.axis, &self.problem.environment_model) {
            (Direction::Inertial(axis), _) => *axis,
            (moving, model) => {
                moving.unit_inertial(&model.as_ref().map(|model| model.at(node.time)).unwrap_or_default())
            }
        };
        angle_between(&(node.attitude * keep_out.body_axis), &axis)
    }

    /// A vector whose norm the constraint limits to 1. For a cone, the first component is 1 plus the angle of entry.
    pub fn usage(&self, constraint: PathConstraint, node: &Node) -> Vector {
        match constraint {
            PathConstraint::Rate(limit) => node.rate / limit,
            PathConstraint::Momentum(index) => {
                let total = node.attitude.inverse_transform_vector(&self.total_momentum);
                self.limits.momentum[index].usage(&(total - self.problem.inertia * node.rate))
            }
            PathConstraint::KeepOut { cone, least_angle } => {
                Vector::x() * (1.0 + least_angle - self.angle_from_cone(cone, node))
            }
        }
    }

    /// How far a constraint is broken, as a fraction of a limit or in radians. It is negative if the constraint holds.
    pub fn excess(&self, constraint: PathConstraint, node: &Node) -> f64 {
        let usage = self.usage(constraint, node);
        (if let PathConstraint::KeepOut { .. } = constraint { usage.x } else { usage.norm() }) - 1.0
    }

    /// The failure that is due to this constraint.
    pub fn blame(&self, constraint: PathConstraint) -> PlanError {
        match constraint {
            PathConstraint::Rate(_) => PlanError::NotConverged,
            PathConstraint::Momentum(_) => PlanError::Momentum,
            PathConstraint::KeepOut { cone, .. } => PlanError::Blocked(self.problem.keep_outs[cone].name.clone()),
        }
    }
}
