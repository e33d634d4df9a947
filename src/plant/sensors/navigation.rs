//! The spacecraft's state as the flight software knows it.

use bevy_ecs::component::Component;

use crate::attitude::{Rotation, Vector};
use crate::plant::device::ActuatorTelemetry;
use crate::plant::{Environment, State};

/// The navigation solution: what the sensors read, as any estimator has refined it. Vectors are in body axes.
#[derive(Component, Clone, Debug, Default)]
pub struct Navigation {
    pub attitude: Rotation,
    /// The angular velocity ω, rad/s.
    pub rate: Vector,
    /// The momentum h stored in the actuator, N m s.
    pub stored_momentum: Vector,
    /// The magnetic field B, T. It is zero if there is none, if the magnetometer has failed, or if nothing aboard uses it.
    pub field: Vector,
    /// The Sun sensor's latest unit vector, or zero while it is blind. `None` if there is no such sensor.
    pub sun: Option<Vector>,
    /// The same for a nadir sensor.
    pub nadir: Option<Vector>,
    /// It is read only for a user's law.
    pub actuators: ActuatorTelemetry,
}

impl Navigation {
    /// What perfect sensors would read.
    pub fn exact(state: &State, environment: &Environment) -> Self {
        Self {
            attitude: state.attitude,
            rate: state.rate,
            stored_momentum: state.stored_momentum,
            field: state.attitude.inverse_transform_vector(&environment.field_inertial()),
            ..Self::default()
        }
    }
}

/// The navigation solution, with the ephemeris. Neither holds the true attitude or rate.
#[derive(Clone, Copy)]
pub struct SensedState<'a> {
    pub navigation: &'a Navigation,
    /// The environment and the orbital position, which the flight software knows exactly.
    pub environment: &'a Environment,
}

impl SensedState<'_> {
    #[inline]
    pub fn attitude(&self) -> Rotation {
        self.navigation.attitude
    }

    #[inline]
    pub fn rate(&self) -> Vector {
        self.navigation.rate
    }

    #[inline]
    pub fn stored_momentum(&self) -> Vector {
        self.navigation.stored_momentum
    }

    /// The magnetic field B in body axes, T. `None` if there is no field, or the magnetometer has failed.
    pub fn field_body(&self) -> Option<Vector> {
        Some(self.navigation.field).filter(|field| field.norm_squared() > 0.0)
    }

    /// The unit vector towards the Sun in body axes: measured, or else from the ephemeris. It is zero in eclipse.
    pub fn sun_body(&self) -> Vector {
        let sun_inertial = || self.environment.is_sunlit().then_some(self.environment.sun);
        self.navigation.sun.unwrap_or_else(|| self.in_body_axes(sun_inertial()))
    }

    /// The unit vector towards the planet's centre in body axes: measured, or else from the ephemeris.
    pub fn nadir_body(&self) -> Vector {
        let nadir_inertial = || self.environment.orbit_state.as_ref().map(|orbit_state| orbit_state.nadir());
        self.navigation.nadir.unwrap_or_else(|| self.in_body_axes(nadir_inertial()))
    }

    fn in_body_axes(&self, inertial: Option<Vector>) -> Vector {
        inertial.map_or(Vector::zeros(), |inertial| self.attitude().inverse_transform_vector(&inertial))
    }
}
