//! Disturbance torques, which the control law does not command. All are in body axes, N m.

use std::sync::Arc;

use super::motion::mat_vec;
use super::{Environment, EnvironmentModel, Face, faces};
use crate::attitude::{Matrix, Vector};
use crate::formula::Formulas;
use crate::quantity::choices;

choices! {
    /// The physical source of a disturbance: one entry in the breakdown of the torque by source.
    pub enum TorqueSource {
        Gravity = "gravity",
        Drag = "drag",
        Solar = "solar",
        Magnetic = "magnetic",
        Other = "other",
    }
}

/// The model of one disturbance torque. In the formulae, `centre` is the centre of pressure.
#[derive(Clone, Debug, PartialEq)]
pub enum Disturbance {
    Constant {
        torque: Vector,
    },
    /// A sinusoidal torque, torque · sin(rate · t + phase).
    Sine {
        torque: Vector,
        rate: f64,
        phase: f64,
    },
    GravityGradient,
    /// Viscous friction, −cω.
    Friction {
        coefficient: f64,
    },
    /// A torque that is uniform within ±torque on each axis, and is drawn again at each step.
    Random {
        torque: Vector,
    },
    /// Aerodynamic drag, centre × (−½ρ C A ‖v‖ v). With no density given, ρ follows from the altitude.
    Drag {
        surface: ExposedSurface,
        density: Option<f64>,
    },
    /// Solar radiation pressure, centre × (−P C A ŝ). It is zero in eclipse.
    SolarPressure {
        surface: ExposedSurface,
    },
    /// The torque on a residual magnetic dipole, dipole × B.
    Magnetic {
        dipole: Vector,
    },
    /// A torque whose components are formulas of time.
    Formula {
        torque: Formulas,
    },
}

/// The surface that drag or solar radiation pressure acts on.
#[derive(Clone, Debug, PartialEq)]
pub struct ExposedSurface {
    /// The drag or reflectivity coefficient C. Sunlight on faces does not use it.
    pub coefficient: f64,
    pub shape: SurfaceShape,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SurfaceShape {
    Sphere {
        /// The projected area A, m².
        area: f64,
        /// The centre of pressure relative to the centre of mass, in body axes, m.
        centre: Vector,
    },
    Faces(Arc<[Face]>),
}

/// The solar radiation pressure P at 1 au, N/m².
const SOLAR_PRESSURE: f64 = 4.54e-6;

impl ExposedSurface {
    /// For a sphere, the product C · A · `centre`, m³. Its cross product with a pressure vector is the torque.
    fn torque_factor(&self) -> Option<Vector> {
        if let SurfaceShape::Sphere { area, centre } = &self.shape {
            Some(self.coefficient * area * centre)
        } else {
            None
        }
    }
}

/// The vector ½ρv² along the velocity through the air, in inertial axes, N/m².
fn dynamic_pressure(environment: &Environment, density: Option<f64>) -> Option<Vector> {
    let orbit_state = environment.orbit_state.as_ref()?;
    let velocity = orbit_state.airspeed();
    Some(0.5 * density.unwrap_or_else(|| orbit_state.air_density()) * velocity.norm() * velocity)
}

impl Disturbance {
    pub fn source(&self) -> TorqueSource {
        match self {
            Self::GravityGradient => TorqueSource::Gravity,
            Self::Drag { .. } => TorqueSource::Drag,
            Self::SolarPressure { .. } => TorqueSource::Solar,
            Self::Magnetic { .. } => TorqueSource::Magnetic,
            Self::Constant { .. }
            | Self::Sine { .. }
            | Self::Friction { .. }
            | Self::Random { .. }
            | Self::Formula { .. } => TorqueSource::Other,
        }
    }

    /// The factors [a, b] of a torque of the form a × Rᵀb, with a in body axes, b in inertial axes, and R the
    /// rotation from body to inertial axes. `None` if the disturbance has another form, or does not act in this
    /// environment.
    pub fn cross_factors(&self, environment: &Environment) -> Option<[Vector; 2]> {
        match self {
            Self::Drag { surface, density } => {
                Some([surface.torque_factor()?, -dynamic_pressure(environment, *density)?])
            }
            Self::SolarPressure { surface } => {
                let factor = surface.torque_factor()?;
                let flux = environment.solar_flux();
                (flux > 0.0).then(|| [factor, -SOLAR_PRESSURE * flux * environment.sun])
            }
            Self::Magnetic { dipole } => Some([*dipole, environment.field_inertial()]),
            _ => None,
        }
    }

    /// The faces that the disturbance acts on, if any.
    pub fn faces(&self) -> Option<&[Face]> {
        let (Self::Drag { surface, .. } | Self::SolarPressure { surface }) = self else { return None };
        if let SurfaceShape::Faces(faces) = &surface.shape { Some(faces) } else { None }
    }

    /// For a disturbance that acts on faces: those, and the two pressures of [`faces::torque`] in inertial axes.
    pub fn face_loads(&self, environment: &Environment) -> Option<(&Arc<[Face]>, [Vector; 2])> {
        match self {
            Self::Drag { surface: ExposedSurface { coefficient, shape: SurfaceShape::Faces(faces) }, density } => {
                Some((faces, [*coefficient * dynamic_pressure(environment, *density)?, Vector::zeros()]))
            }
            Self::SolarPressure { surface: ExposedSurface { shape: SurfaceShape::Faces(faces), .. } } => {
                Some((faces, [Vector::zeros(), SOLAR_PRESSURE * environment.solar_flux() * environment.sun]))
            }
            _ => None,
        }
    }

    /// An upper bound over the whole orbit on a torque that has [`Self::cross_factors`] or [`Self::face_loads`], N m.
    pub fn max_cross_torque(&self, environment_model: &EnvironmentModel) -> f64 {
        let orbit_state =
            environment_model.orbit.filter(|_| self.source() != TorqueSource::Solar).map(|orbit| orbit.at_periapsis());
        // The field at a pole is at most twice as strong as anywhere else at the same altitude.
        let margin = if self.source() == TorqueSource::Magnetic { 2.0 } else { 1.0 };
        // A date adds the seasons, the wind, the Earth's shape and the field's higher harmonics.
        let margin = margin * if environment_model.ephemeris.is_some() { 1.5 } else { 1.0 };
        let environment = Environment::undated(environment_model.sun, orbit_state);
        if let Some((faces, [drag, sunlight])) = self.face_loads(&environment) {
            return margin * faces::torque_bound(faces) * (drag.norm() + 2.0 * sunlight.norm());
        }
        self.cross_factors(&environment).map_or(0.0, |[body, inertial]| margin * body.norm() * inertial.norm())
    }
}

/// The sum of the constant torques.
pub fn constant_torque(disturbances: &[Disturbance]) -> Vector {
    let constant = |disturbance: &Disturbance| match disturbance {
        Disturbance::Constant { torque } => *torque,
        Disturbance::Formula { torque } => torque.constant_part(),
        _ => Vector::zeros(),
    };
    disturbances.iter().map(constant).sum()
}

/// The gravity-gradient torque 3n² ẑ×Jẑ, with n² = μ/r³ and ẑ the nadir in body axes.
#[inline(always)]
pub fn gravity_gradient(orbit_rate: f64, nadir_body: &Vector, inertia: &Matrix) -> Vector {
    3.0 * orbit_rate.powi(2) * nadir_body.cross(&mat_vec(inertia, nadir_body))
}
