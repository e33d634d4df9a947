//! What flight software is told of its craft.

use super::SensorErrors;
use crate::attitude::{Rotation, Vector};
use crate::plant::{Environment, State};

/// What a craft that remembers has made of its sensors.
#[derive(Clone, Copy, Debug, Default)]
pub struct Known {
    pub attitude: Rotation,
    pub rate: Vector,
    /// The magnetometer's last reading, T, or zero if it has failed. With none aboard, the field is known exactly.
    pub field: Option<Vector>,
}

#[derive(Clone, Copy)]
pub struct Senses<'a> {
    /// Where the craft is, which it knows exactly.
    pub environment: &'a Environment,
    state: &'a State,
    errors: &'a SensorErrors,
    known: Option<&'a Known>,
}

impl<'a> Senses<'a> {
    #[inline]
    pub fn new(
        environment: &'a Environment,
        state: &'a State,
        errors: &'a SensorErrors,
        known: Option<&'a Known>,
    ) -> Self {
        Self { environment, state, errors, known }
    }

    #[inline]
    pub fn are_perfect(&self) -> bool {
        self.known.is_none() && self.errors.are_perfect()
    }

    #[inline]
    pub fn attitude(&self) -> Rotation {
        self.known.map_or_else(|| self.errors.measure_attitude(&self.state.attitude), |known| known.attitude)
    }

    #[inline]
    pub fn rate(&self) -> Vector {
        self.known.map_or_else(|| self.errors.measure_rate(&self.state.rate), |known| known.rate)
    }

    /// B, in body axes, unless none can be measured.
    pub fn field(&self) -> Option<Vector> {
        let exact = || self.state.attitude.inverse_transform_vector(&self.environment.field());
        Some(self.known.and_then(|known| known.field).unwrap_or_else(exact)).filter(|field| field.norm_squared() > 0.0)
    }
}
