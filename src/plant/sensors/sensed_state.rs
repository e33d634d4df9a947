//! The spacecraft's state as the flight software knows it.

use super::SensorErrors;
use crate::attitude::{Rotation, Vector};
use crate::plant::{Environment, State};

/// The output of attitude determination: the attitude, rate and magnetic field, as measured or estimated.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeterminationSolution {
    pub attitude: Rotation,
    /// The angular velocity, in body axes, rad/s.
    pub rate: Vector,
    /// The magnetometer's last measurement in body axes, T, or zero if it has failed. `None` if there is no
    /// magnetometer, and the field is then known exactly.
    pub field: Option<Vector>,
}

/// The state that a control law receives: the attitude determination's solution if there is one, and otherwise the
/// true state with this step's sensor errors.
#[derive(Clone, Copy)]
pub struct SensedState<'a> {
    /// The environment and the orbital position, which the flight software knows exactly.
    pub environment: &'a Environment,
    state: &'a State,
    errors: &'a SensorErrors,
    solution: Option<&'a DeterminationSolution>,
}

impl<'a> SensedState<'a> {
    #[inline]
    pub fn new(
        environment: &'a Environment,
        state: &'a State,
        errors: &'a SensorErrors,
        solution: Option<&'a DeterminationSolution>,
    ) -> Self {
        Self { environment, state, errors, solution }
    }

    /// Whether the sensed attitude and rate equal the true ones.
    #[inline]
    pub fn is_exact(&self) -> bool {
        self.solution.is_none() && self.errors.are_zero()
    }

    #[inline]
    pub fn attitude(&self) -> Rotation {
        self.solution.map_or_else(|| self.errors.measure_attitude(&self.state.attitude), |solution| solution.attitude)
    }

    #[inline]
    pub fn rate(&self) -> Vector {
        self.solution.map_or_else(|| self.errors.measure_rate(&self.state.rate), |solution| solution.rate)
    }

    /// The magnetic field B in body axes, T. `None` if there is no field, or the magnetometer has failed.
    pub fn field_body(&self) -> Option<Vector> {
        let exact = || self.state.attitude.inverse_transform_vector(&self.environment.field_inertial());
        Some(self.solution.and_then(|solution| solution.field).unwrap_or_else(exact))
            .filter(|field| field.norm_squared() > 0.0)
    }
}
