//! All in the equations of motion that depends on time alone, so that craft flying side by side share it.

use nalgebra::Quaternion;

use super::device::Span;
use super::{Body, Disturbance, Environment, MassProperties, World, gravity_gradient};
use crate::attitude::{Matrix, Rotation, Vector};

/// The craft and its world.
#[derive(Clone, Copy)]
pub struct Plant<'a> {
    pub body: &'a Body,
    pub disturbances: &'a [Disturbance],
    pub world: &'a World,
}

#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub environment: Environment,
    pub mass: MassProperties,
    /// The constant and sine torques.
    pub(super) torque: Vector,
    friction: f64,
    gravity: Option<Gravity>,
    /// Σ lever pullᵀ, over the torques that are a lever in the body crossed with a pull from outside.
    leverage: Option<Matrix>,
    /// No disturbance has asked the time or the place, so the torques are the same at any other.
    is_timeless: bool,
    /// No disturbance depends on the craft's attitude or rate.
    is_stateless: bool,
}

#[derive(Clone, Copy, Debug)]
struct Gravity {
    /// √(μ/r³)
    rate: f64,
    /// In inertial axes.
    nadir: Vector,
}

impl Conditions {
    pub fn new(time: f64, plant: &Plant) -> Self {
        let mut conditions = Self { environment: plant.world.at(time), mass: plant.body.at(time), ..Self::default() };
        conditions.disturb(time, plant.disturbances);
        conditions
    }

    /// Works out the disturbances afresh, in the environment as it stands.
    pub fn disturb<'a>(&mut self, time: f64, disturbances: impl IntoIterator<Item = &'a Disturbance>) {
        self.torque = Vector::zeros();
        self.friction = 0.0;
        self.gravity = None;
        self.leverage = None;
        self.is_timeless = true;
        self.is_stateless = true;
        let mut now = || {
            self.is_timeless = false;
            (time, &self.environment)
        };
        for disturbance in disturbances {
            self.is_stateless &= matches!(
                disturbance,
                Disturbance::Constant { .. } | Disturbance::Sine { .. } | Disturbance::Random { .. }
            );
            match *disturbance {
                Disturbance::Constant { torque } => self.torque += torque,
                Disturbance::Sine { torque, rate, phase } => self.torque += torque * (rate * now().0 + phase).sin(),
                Disturbance::Friction { coefficient } => self.friction += coefficient,
                Disturbance::GravityGradient => {
                    let place = now().1.place.as_ref();
                    self.gravity = place.map(|place| Gravity { rate: place.gradient_rate(), nadir: place.nadir() });
                }
                Disturbance::Random { .. } => {}
                Disturbance::Drag { .. } | Disturbance::SolarPressure { .. } | Disturbance::Magnetic { .. } => {
                    if let Some([lever, pull]) = disturbance.leverage(now().1) {
                        *self.leverage.get_or_insert_default() += lever * pull.transpose();
                    }
                }
            }
        }
    }

    /// T, but for the random part.
    #[inline(always)]
    pub fn disturbance(&self, attitude: &Quaternion<f64>, rate: &Vector) -> Vector {
        let mut torque = self.torque;
        if let Some(gravity) = &self.gravity {
            torque += gravity.torque(attitude, &self.mass.inertia);
        }
        if let Some(leverage) = &self.leverage {
            torque += levered(leverage, attitude);
        }
        if self.friction != 0.0 {
            torque -= self.friction * rate;
        }
        torque
    }
}

impl Gravity {
    fn torque(&self, attitude: &Quaternion<f64>, inertia: &Matrix) -> Vector {
        gravity_gradient(self.rate, &Rotation::new_normalize(*attitude).inverse_transform_vector(&self.nadir), inertia)
    }
}

/// Σ lever × Rᵀpull
fn levered(leverage: &Matrix, attitude: &Quaternion<f64>) -> Vector {
    let m = leverage * Rotation::new_normalize(*attitude).to_rotation_matrix();
    Vector::new(m.m23 - m.m32, m.m31 - m.m13, m.m12 - m.m21)
}

/// The conditions at the start, the middle and the end of one step.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub(super) moments: [Conditions; 3],
    is_plain: bool,
}

impl Stretch {
    /// One that ends at `time`.
    pub fn new(time: f64, plant: &Plant) -> Self {
        let conditions = Conditions::new(time, plant);
        let is_plain = conditions.is_stateless && conditions.mass.moving.is_none();
        Self { moments: [conditions.clone(), conditions.clone(), conditions], is_plain }
    }

    pub fn end(&self) -> &Conditions {
        &self.moments[2]
    }

    /// The mass stays as it is, and no disturbance depends on the craft's attitude or rate.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// To the step that follows it.
    #[inline(always)]
    pub fn advance(&mut self, span: &Span, plant: &Plant) {
        let [start, middle, end] = &mut self.moments;
        if !end.is_timeless || span.end > start.mass.steady_until.min(end.mass.steady_until) {
            self.work_out(span, plant);
        } else if end.environment.place.is_some() {
            start.environment.move_to(span.start);
            middle.environment.move_to(span.middle());
            end.environment.move_to(span.end);
        }
    }

    #[inline(never)]
    fn work_out(&mut self, span: &Span, plant: &Plant) {
        let [start, middle, end] = &mut self.moments;
        start.clone_from(end);
        for (conditions, time) in [(middle, span.middle()), (end, span.end)] {
            if span.end > conditions.mass.steady_until {
                conditions.mass = if span.end > start.mass.steady_until { plant.body.at(time) } else { start.mass };
            }
            conditions.environment.move_to(time);
            if conditions.gravity.is_some() || conditions.leverage.is_some() {
                conditions.environment.locate();
            }
            conditions.disturb(time, plant.disturbances);
        }
        let mass = &self.moments[0].mass;
        self.is_plain = self.end().is_stateless && mass.moving.is_none() && span.end <= mass.steady_until;
    }
}
