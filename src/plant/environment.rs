//! The environment at one time, which disturbances, devices, references, sensors, control laws and the view all read.

use std::f64::consts::PI;
use std::sync::Arc;

use super::sky::{ASTRONOMICAL_UNIT, Date, Ephemeris, SunAndMoon};
use super::{Orbit, OrbitState};
use crate::attitude::{Frame, Vector, WithDerivatives, angle_between};

/// The Sun's angular radius at 1 au, rad.
const SUN_ANGULAR_RADIUS: f64 = 4.650_5e-3;

/// What determines the [`Environment`] at any time. It is constant over a run.
#[derive(Clone, Debug, PartialEq)]
pub struct EnvironmentModel {
    /// The orbit at t = 0.
    pub orbit: Option<Orbit>,
    /// The unit vector towards the Sun at t = 0, in inertial axes.
    pub sun: Vector,
    /// Present with a date or with J₂. Otherwise the orbit is Keplerian, and the Sun is fixed.
    pub ephemeris: Option<Arc<Ephemeris>>,
}

/// What a device, a control law, a disturbance or a direction requires of the [`EnvironmentModel`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EnvironmentRequirement {
    Nothing,
    Orbit,
    /// An orbit about a planet that has a magnetic field.
    Field,
    Date,
}

/// The environment at one time. Every vector is in inertial axes.
#[derive(Clone, Debug, Default)]
pub struct Environment {
    /// The unit vector towards the Sun.
    pub sun: Vector,
    /// The spacecraft's position in its orbit, or `None` if the scene has no orbit.
    pub orbit_state: Option<OrbitState>,
    /// `None` if the scene has no date.
    pub sun_and_moon: Option<SunAndMoon>,
}

impl EnvironmentModel {
    /// The environment at `time`.
    pub fn at(&self, time: f64) -> Environment {
        let mut environment = Environment::undated(self.sun, self.orbit.map(|orbit| orbit.at(time)));
        if self.ephemeris.is_some() {
            environment.propagate_to(time, self);
        }
        environment
    }

    pub fn date(&self) -> Option<&Date> {
        self.ephemeris.as_ref()?.source.date.as_ref()
    }

    /// Whether the environment changes with time.
    #[inline]
    pub fn moves(&self) -> bool {
        self.orbit.is_some() || self.ephemeris.is_some()
    }

    pub fn meets(&self, requirement: EnvironmentRequirement) -> bool {
        match requirement {
            EnvironmentRequirement::Nothing => true,
            EnvironmentRequirement::Orbit => self.orbit.is_some(),
            EnvironmentRequirement::Field => self.orbit.is_some_and(|orbit| orbit.planet.has_magnetic_field()),
            EnvironmentRequirement::Date => self.date().is_some(),
        }
    }
}

impl Environment {
    pub fn undated(sun: Vector, orbit_state: Option<OrbitState>) -> Self {
        Self { sun, orbit_state, sun_and_moon: None }
    }

    /// Moves to `time`, in the model that this environment is from.
    #[inline]
    pub fn propagate_to(&mut self, time: f64, model: &EnvironmentModel) {
        if let Some(ephemeris) = &model.ephemeris {
            self.look_up(time, ephemeris);
        } else if let Some(orbit_state) = &mut self.orbit_state {
            orbit_state.move_to(time, None);
        }
    }

    #[inline(never)]
    fn look_up(&mut self, time: f64, ephemeris: &Ephemeris) {
        let (sun_and_moon, point) = ephemeris.at(time);
        if let Some(bodies) = &sun_and_moon {
            self.sun = bodies.sun * bodies.sun.norm().recip();
        }
        self.sun_and_moon = sun_and_moon;
        if let Some(orbit_state) = &mut self.orbit_state {
            orbit_state.move_to(time, point);
        }
    }

    /// The local-vertical, local-horizontal frame, or the inertial frame if there is no orbit.
    pub fn lvlh(&self) -> Frame {
        self.orbit_state.as_ref().map(OrbitState::lvlh).unwrap_or_default()
    }

    /// The orbit's mean motion n, or zero if there is no orbit, rad/s.
    pub fn mean_motion(&self) -> f64 {
        self.orbit_state.as_ref().map_or(0.0, |orbit_state| orbit_state.orbit.mean_motion)
    }

    /// The magnetic field B, or zero if there is none, T.
    #[inline]
    pub fn field_inertial(&self) -> Vector {
        self.orbit_state.as_ref().map(OrbitState::field_inertial).unwrap_or_default()
    }

    /// The unit vector towards the Sun, with its time derivatives.
    pub fn sun_with_derivatives(&self) -> WithDerivatives {
        let moving =
            |bodies: SunAndMoon| WithDerivatives { rate: bodies.sun_velocity, ..WithDerivatives::constant(bodies.sun) };
        self.sun_and_moon.map_or(WithDerivatives::constant(self.sun), |bodies| moving(bodies).unit())
    }

    /// The unit vector from the spacecraft to the Moon, if the scene has a date.
    pub fn moon(&self) -> Option<WithDerivatives> {
        let bodies = self.sun_and_moon.as_ref()?;
        let moon = WithDerivatives { rate: bodies.moon_velocity, ..WithDerivatives::constant(bodies.moon) };
        Some((moon - self.orbit_state.as_ref().map(OrbitState::position).unwrap_or_default()).unit())
    }

    /// Whether the planet hides a distant object that is along this unit vector.
    pub fn is_behind_planet(&self, direction: &Vector) -> bool {
        self.orbit_state.as_ref().is_some_and(|orbit_state| {
            let nadir = orbit_state.nadir();
            nadir.dot(direction) > 0.0
                && orbit_state.radius() * nadir.cross(direction).norm() < orbit_state.orbit.planet.constants().radius
        })
    }

    /// Whether the Sun's centre is in view.
    pub fn is_sunlit(&self) -> bool {
        !self.is_behind_planet(&self.sun)
    }

    /// The visible fraction of the Sun's disc. With no date there is no penumbra, so it is 0 or 1.
    pub fn illumination(&self) -> f64 {
        let Some((bodies, orbit_state)) = self.sun_and_moon.as_ref().zip(self.orbit_state.as_ref()) else {
            return f64::from(self.is_sunlit());
        };
        let nadir = orbit_state.nadir();
        if nadir.dot(&self.sun) <= 0.0 {
            return 1.0;
        }
        let sun_radius = SUN_ANGULAR_RADIUS * ASTRONOMICAL_UNIT / bodies.sun.norm();
        uncovered_fraction(sun_radius, orbit_state.planet_angular_radius(), angle_between(&nadir, &self.sun))
    }

    /// The solar flux, as a fraction of that in full sunlight at 1 au.
    pub fn solar_flux(&self) -> f64 {
        let inverse_square =
            self.sun_and_moon.as_ref().map_or(1.0, |it| ASTRONOMICAL_UNIT.powi(2) / it.sun.norm_squared());
        inverse_square * self.illumination()
    }
}

/// The fraction of a disc of radius `a` that a disc of radius `b` leaves uncovered, with their centres `c` apart
/// (Montenbruck and Gill 2000, section 3.4.2).
fn uncovered_fraction(a: f64, b: f64, c: f64) -> f64 {
    if c >= a + b {
        return 1.0;
    } else if c <= (a - b).abs() {
        return (1.0 - (b / a).powi(2)).max(0.0);
    }
    let x = (c * c + a * a - b * b) / (2.0 * c);
    let sector = |radius: f64, chord_distance: f64| radius * radius * (chord_distance / radius).clamp(-1.0, 1.0).acos();
    let covered = sector(a, x) + sector(b, c - x) - c * (a * a - x * x).max(0.0).sqrt();
    (1.0 - covered / (PI * a * a)).clamp(0.0, 1.0)
}
