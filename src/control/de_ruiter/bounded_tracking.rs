//! The fixed-gain tracker (eq. 22).

use super::{PAPER, Surface};
use crate::attitude::{Matrix, Vector};
use crate::control::readout::SLIDING;
use crate::control::{About, Halt, Input, LYAPUNOV, Law, Report, Sizing, Truth};
use crate::quantity::{Keys, Param, Unit};

const K: Param = Param::new(
    "k",
    "feedback gain",
    "Torque for each unit of s. Raise it to tighten the guaranteed bound, until gyro noise takes over.",
)
.symbol("K")
.positive(Unit::MOMENTUM);

#[derive(Clone, Debug, PartialEq)]
pub struct BoundedTracking {
    pub surface: Surface,
    pub k: Matrix,
}

impl Law for BoundedTracking {
    const ABOUT: About = About::new(
        "Bounded tracking",
        PAPER,
        "Fixed gains, with a proof that the error ends inside a cone that can be computed before flight.",
        &[&LYAPUNOV, &SLIDING],
    );
    type State = ();

    fn read(keys: &mut impl Keys, craft: &Sizing) -> Self {
        Self {
            surface: Surface::read(keys, craft),
            k: keys.symmetric(&K, Matrix::from_diagonal_element(craft.damping())),
        }
    }

    fn start(&self, _: &Input) {}

    /// u = Ĵ(a − Λε̇) + (Cω_r − Λε)×Ĵω − Ks
    fn torque(&self, (): &mut (), input: &Input) -> Result<Vector, Halt> {
        let (error, inertia) = (&input.error, input.inertia);
        let sliding = self.surface.sliding(error);
        let wanted_rate = error.body_rate - sliding;
        Ok(inertia * self.surface.acceleration(error) + wanted_rate.cross(&(inertia * error.body_rate))
            - self.k * sliding)
    }

    /// V = ½sᵀJs
    fn report(&self, (): &(), truth: &Truth, out: &mut Report) {
        let sliding = self.surface.sliding(truth.error);
        out.value(truth.energy(&sliding));
        out.values(&sliding);
    }
}
