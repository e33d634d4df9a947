//! Disturbance torques, which the control law does not command. All are in body axes, N m.

use super::{Environment, EnvironmentModel, air_density};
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
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ExposedSurface {
    /// The drag or reflectivity coefficient C.
    pub coefficient: f64,
    /// The projected area A, taken as the same from every direction, m².
    pub area: f64,
    /// The centre of pressure relative to the centre of mass, in body axes, m.
    pub centre: Vector,
}

/// The solar radiation pressure P at 1 au, N/m².
const SOLAR_PRESSURE: f64 = 4.54e-6;

impl ExposedSurface {
    /// The product C · A · `centre`, m³. Its cross product with a pressure vector is the torque.
    fn torque_factor(&self) -> Vector {
        self.coefficient * self.area * self.centre
    }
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
                let orbit_state = environment.orbit_state.as_ref()?;
                let velocity = orbit_state.position().rate;
                let density = density.unwrap_or_else(|| air_density(orbit_state.altitude()));
                Some([surface.torque_factor(), -0.5 * density * velocity.norm() * velocity])
            }
            Self::SolarPressure { surface } => {
                environment.is_sunlit().then(|| [surface.torque_factor(), -SOLAR_PRESSURE * environment.sun])
            }
            Self::Magnetic { dipole } => Some([*dipole, environment.field_inertial()]),
            _ => None,
        }
    }

    /// An upper bound over the whole orbit on a torque that has [`Self::cross_factors`], N m.
    pub fn max_cross_torque(&self, environment_model: &EnvironmentModel) -> f64 {
        let orbit_state =
            environment_model.orbit.filter(|_| self.source() != TorqueSource::Solar).map(|orbit| orbit.at_periapsis());
        // The field at a pole is at most twice as strong as anywhere else at the same altitude.
        let margin = if self.source() == TorqueSource::Magnetic { 2.0 } else { 1.0 };
        self.cross_factors(&Environment { sun: environment_model.sun, orbit_state })
            .map_or(0.0, |[body, inertial]| margin * body.norm() * inertial.norm())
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
pub fn gravity_gradient(orbit_rate: f64, nadir_body: &Vector, inertia: &Matrix) -> Vector {
    3.0 * orbit_rate.powi(2) * nadir_body.cross(&(inertia * nadir_body))
}
