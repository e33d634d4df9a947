//! The terms of the equations of motion that depend only on time, which all the spacecraft of a scene share.

use std::sync::Arc;

use super::device::TimeSpan;
use super::motion::mat_vec;
use super::{Body, Disturbance, Environment, EnvironmentModel, Face, MassProperties, faces, gravity_gradient};
use crate::attitude::{Matrix, Rotation, Vector};

/// What a scene's spacecraft have in common: the body, the disturbances and the environment model.
#[derive(Clone, Copy)]
pub struct Plant<'a> {
    pub body: &'a Body,
    pub disturbances: &'a [Disturbance],
    pub environment_model: &'a EnvironmentModel,
}

/// The environment, the mass properties and the disturbance terms at one instant.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub environment: Environment,
    pub mass: MassProperties,
    /// The sum of the constant, sine and formula torques, in body axes, N m.
    pub(super) torque: Vector,
    /// The coefficient c of the friction torque −cω, N m s.
    friction: f64,
    gravity: Option<GravityGradientInputs>,
    /// Σ abᵀ over the torques a × Rᵀb, where a is fixed in the body and b is in inertial axes. See
    /// [`Disturbance::cross_factors`].
    cross_products: Option<Matrix>,
    /// The spacecraft's faces, and the sums of their [`Disturbance::face_loads`].
    face_loads: Option<(Arc<[Face]>, [Vector; 2])>,
    /// No disturbance depends on the time or the orbital position, so these terms hold at every time.
    is_time_invariant: bool,
    /// No disturbance depends on the spacecraft's attitude or rate.
    is_state_independent: bool,
}

/// The inputs of the gravity-gradient torque.
#[derive(Clone, Copy, Debug)]
struct GravityGradientInputs {
    /// √(μ/r³), rad/s.
    rate: f64,
    nadir_inertial: Vector,
}

impl Conditions {
    pub fn new(time: f64, plant: &Plant) -> Self {
        let mut conditions =
            Self { environment: plant.environment_model.at(time), mass: plant.body.at(time), ..Self::default() };
        conditions.set_disturbances(time, plant.disturbances);
        conditions
    }

    /// Recomputes the disturbance terms for the current environment.
    pub fn set_disturbances<'a>(&mut self, time: f64, disturbances: impl IntoIterator<Item = &'a Disturbance>) {
        self.torque = Vector::zeros();
        self.friction = 0.0;
        self.gravity = None;
        self.cross_products = None;
        self.face_loads = None;
        self.is_time_invariant = true;
        self.is_state_independent = true;
        let mut time_dependent = || {
            self.is_time_invariant = false;
            (time, &self.environment)
        };
        for disturbance in disturbances {
            self.is_state_independent &= matches!(
                disturbance,
                Disturbance::Constant { .. }
                    | Disturbance::Sine { .. }
                    | Disturbance::Random { .. }
                    | Disturbance::Formula { .. }
            );
            match *disturbance {
                Disturbance::Constant { torque } => self.torque += torque,
                Disturbance::Sine { torque, rate, phase } => {
                    self.torque += torque * (rate * time_dependent().0 + phase).sin()
                }
                Disturbance::Formula { ref torque } => {
                    // A formula is proved finite only up to the end of the run, which the linearisation steps past.
                    let value = torque.vector(time_dependent().0).value;
                    self.torque += value.map(|axis| if axis.is_finite() { axis } else { 0.0 });
                }
                Disturbance::Friction { coefficient } => self.friction += coefficient,
                Disturbance::GravityGradient => {
                    let orbit_state = time_dependent().1.orbit_state.as_ref();
                    self.gravity = orbit_state.map(|it| GravityGradientInputs {
                        rate: it.gravity_gradient_rate(),
                        nadir_inertial: it.nadir(),
                    });
                }
                Disturbance::Random { .. } => {}
                Disturbance::Drag { .. } | Disturbance::SolarPressure { .. } | Disturbance::Magnetic { .. } => {
                    let (_, environment) = time_dependent();
                    if let Some([body, inertial]) = disturbance.cross_factors(environment) {
                        *self.cross_products.get_or_insert_default() += body * inertial.transpose();
                    } else if let Some((faces, loads)) = disturbance.face_loads(environment) {
                        let (_, sums) = self.face_loads.get_or_insert_with(|| (faces.clone(), Default::default()));
                        *sums = [sums[0] + loads[0], sums[1] + loads[1]];
                    }
                }
            }
        }
    }

    /// The disturbance torque T without its random part, in body axes, N m.
    #[inline(always)]
    pub fn disturbance_torque(&self, attitude: &Rotation, rate: &Vector) -> Vector {
        let mut torque = self.torque;
        if let Some(gravity) = &self.gravity {
            let nadir_body = attitude.inverse_transform_vector(&gravity.nadir_inertial);
            torque += gravity_gradient(gravity.rate, &nadir_body, &self.mass.inertia);
        }
        if let Some(cross_products) = &self.cross_products {
            torque += cross_torque(cross_products, attitude);
        }
        if let Some((faces, [drag, sunlight])) = &self.face_loads {
            let in_body_axes = |load| attitude.inverse_transform_vector(load);
            torque += faces::torque(faces, &in_body_axes(drag), &in_body_axes(sunlight));
        }
        if self.friction != 0.0 {
            torque -= self.friction * rate;
        }
        torque
    }
}

/// The torque Σ a × Rᵀb in body axes, from the sum Σ abᵀ.
#[inline(always)]
fn cross_torque(cross_products: &Matrix, attitude: &Rotation) -> Vector {
    let [x, y, z] = attitude.to_rotation_matrix().into_inner().data.0;
    let column = |axis: [f64; 3]| mat_vec(cross_products, &axis.into());
    let (x, y, z) = (column(x), column(y), column(z));
    Vector::new(z.y - y.z, x.z - z.x, y.x - x.y)
}

/// The conditions at the start, the middle and the end of one step.
#[derive(Clone, Debug)]
pub struct StepConditions {
    /// Indexed by `StepPoint`. They are boxed so that one step's end becomes the next one's start without a copy.
    pub(super) points: [Box<Conditions>; 3],
    allows_fast_path: bool,
    /// A torque depends on the magnetic field, which is then worked out once for each point.
    pub(super) uses_field: bool,
}

impl StepConditions {
    /// The conditions of a step of zero length at `time`, from which [`Self::advance`] continues. `uses_field` only
    /// affects the speed: it says whether a device will read the magnetic field.
    pub fn new(time: f64, plant: &Plant, uses_field: bool) -> Self {
        let conditions = Box::new(Conditions::new(time, plant));
        let uses_field = uses_field || plant.disturbances.iter().any(|it| matches!(it, Disturbance::Magnetic { .. }));
        let allows_fast_path = conditions.is_state_independent && conditions.mass.moving.is_none();
        Self { points: [conditions.clone(), conditions.clone(), conditions], allows_fast_path, uses_field }
    }

    /// The conditions at the end of the step.
    pub fn end(&self) -> &Conditions {
        &self.points[2]
    }

    /// Whether the step can be integrated as a [`super::RigidStep`]: the mass properties are constant, and no
    /// disturbance depends on the attitude or the rate.
    #[inline]
    pub fn allows_fast_path(&self) -> bool {
        self.allows_fast_path
    }

    /// Moves on to the next step, which covers `span`.
    #[inline(always)]
    pub fn advance(&mut self, span: &TimeSpan, plant: &Plant) {
        let [start, middle, end] = &mut self.points;
        let changes_mass = span.end > start.mass.constant_until.min(end.mass.constant_until);
        if !end.is_time_invariant || changes_mass || self.uses_field {
            self.recompute(span, plant);
        } else if plant.environment_model.moves() {
            start.environment.propagate_to(span.start, plant.environment_model);
            middle.environment.propagate_to(span.middle(), plant.environment_model);
            end.environment.propagate_to(span.end, plant.environment_model);
        }
    }

    #[inline(never)]
    fn recompute(&mut self, span: &TimeSpan, plant: &Plant) {
        self.points.swap(0, 2);
        let [start, middle, end] = &mut self.points;
        for (conditions, time) in [(middle, span.middle()), (end, span.end)] {
            if span.end > conditions.mass.constant_until {
                conditions.mass = if span.end > start.mass.constant_until { plant.body.at(time) } else { start.mass };
            }
            conditions.environment.propagate_to(time, plant.environment_model);
            if let Some(orbit_state) = &mut conditions.environment.orbit_state {
                if self.uses_field || conditions.gravity.is_some() || conditions.cross_products.is_some() {
                    orbit_state.cache_zenith();
                }
                if self.uses_field {
                    orbit_state.cache_field();
                }
            }
            conditions.set_disturbances(time, plant.disturbances);
        }
        let mass = &self.points[0].mass;
        self.allows_fast_path =
            self.end().is_state_independent && mass.moving.is_none() && span.end <= mass.constant_until;
    }
}
