//! The torque and momentum that an actuator can give, as convex sets that the slew planner can use.

use crate::attitude::{Matrix, Vector};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ActuatorLimits {
    /// A torque u is feasible if |n·u| ≤ 1 for each of these vectors n, 1/(N m).
    pub torque: Vec<Vector>,
    pub momentum: Vec<MomentumLimit>,
    /// Whether the limited torque is the reaction −ḣ. Otherwise it is the net torque on the body, −ḣ − ω×h.
    pub limits_reaction_torque: bool,
}

/// A stored momentum h is feasible if ‖Mh + c‖ ≤ 1. For one reaction wheel's speed, M has rank one.
#[derive(Clone, Debug, PartialEq)]
pub struct MomentumLimit {
    pub matrix: Matrix,
    pub offset: Vector,
}

impl ActuatorLimits {
    /// A limit on the torque about each body axis, N m, and one on ‖h‖, N m s.
    pub fn per_axis(max_torque: Option<f64>, max_momentum: Option<f64>) -> Self {
        let axes = |limit: f64| [Vector::x(), Vector::y(), Vector::z()].map(|axis| axis / limit);
        let ball = |limit: f64| MomentumLimit { matrix: Matrix::identity() / limit, offset: Vector::zeros() };
        Self {
            torque: max_torque.into_iter().flat_map(axes).collect(),
            momentum: max_momentum.into_iter().map(ball).collect(),
            limits_reaction_torque: false,
        }
    }

    /// These limits, less the fraction `reserve` of the torque.
    pub fn reserving_torque(self, reserve: f64) -> Self {
        Self { torque: self.torque.iter().map(|normal| normal / (1.0 - reserve)).collect(), ..self }
    }

    /// These limits, less the fraction `reserve` of the capacity that is left when the momentum is `stored`.
    pub fn reserving_momentum(self, reserve: f64, stored: &Vector) -> Self {
        let reduce = |limit: &MomentumLimit| {
            let radius = 1.0 - reserve * (1.0 - limit.usage(stored).norm());
            MomentumLimit { matrix: limit.matrix / radius, offset: limit.offset / radius }
        };
        Self { momentum: self.momentum.iter().map(reduce).collect(), ..self }
    }

    /// The torque as a fraction of the largest in its direction.
    pub fn torque_usage(&self, torque: &Vector) -> f64 {
        self.torque.iter().map(|normal| normal.dot(torque).abs()).fold(0.0, f64::max)
    }
}

impl MomentumLimit {
    /// Mh + c
    pub fn usage(&self, momentum: &Vector) -> Vector {
        self.matrix * momentum + self.offset
    }
}

/// The largest torque of any reaction wheel's motor, with the motors' limit, N m.
#[derive(Clone, Copy)]
pub struct MotorTorque {
    pub peak: f64,
    pub limit: Option<f64>,
}
