//! Sliding-mode control (section III). The two adaptive laws are this one with a changing Ĵ.

use nalgebra::Matrix3x6;

use super::PAPER;
use crate::attitude::{TrackingError, Vector, inertia};
use crate::control::readout::{INERTIA, SLIDING};
use crate::control::{About, Halt, Input, LYAPUNOV, Law, Report, Sizing, Truth};
use crate::quantity::{Keys, Param, Unit};

const ALPHA: Param = Param::new(
    "alpha",
    "surface slope",
    "How fast the error dies away once the craft is on the sliding surface. Raise it to slew faster.",
)
.symbol("α")
.positive(Unit::PER_SECOND);
const GAMMA: Param = Param::new("gamma", "reaching rate", "How fast the craft is drawn on to the sliding surface. Raise it to get there sooner, with a higher first peak of torque.")
    .symbol("γ").non_negative(Unit::PER_SECOND);
const SWITCHING_GAIN: Param = Param::new("switching_gain", "switching torque", "A torque that always pushes towards the surface. Raise it to beat larger disturbances and inertia errors, with more chatter.")
    .symbol("F").non_negative(Unit::TORQUE);
const BOUNDARY_LAYER: Param = Param::new("boundary_layer", "boundary layer", "Within this distance of the surface the switch becomes a ramp. Raise it to end chatter, at the price of a small steady error.")
    .symbol("φ").non_negative(Unit::PER_SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct SlidingMode {
    alpha: f64,
    gamma: f64,
    switching_gain: f64,
    boundary_layer: f64,
}

impl SlidingMode {
    /// s = δω + αε
    pub(super) fn sliding(&self, error: &TrackingError) -> Vector {
        error.rate + self.alpha * error.vector()
    }

    /// Φᵀ = L(e) − ω×L(ω) with e = γs + αε̇ − a, so that Φᵀθ = Je − ω×Jω.
    /// The paper's eq. 13 adds the second term, which is right only for the indirect estimator.
    pub(super) fn regressor(&self, error: &TrackingError) -> Matrix3x6<f64> {
        let e = self.gamma * self.sliding(error) + self.alpha * error.vector_rate() - error.seen_acceleration();
        inertia::product_regressor(&e) - inertia::gyroscopic_regressor(&error.body_rate)
    }

    /// ū = −F sgn(s), or −F sat(s/φ), on each axis.
    pub(super) fn switching(&self, error: &TrackingError) -> Vector {
        let saturate = |s: f64| if s == 0.0 { 0.0 } else { (s / self.boundary_layer).clamp(-1.0, 1.0) };
        -self.switching_gain * self.sliding(error).map(saturate)
    }
}

impl Law for SlidingMode {
    const ABOUT: About = About::new(
        "Sliding mode",
        PAPER,
        "Keeps its assumed inertia, and overpowers the error in it with a switching torque.",
        &[&LYAPUNOV, &INERTIA, &SLIDING],
    );
    type State = ();

    fn read(keys: &mut impl Keys, craft: &Sizing) -> Self {
        Self {
            alpha: keys.number(&ALPHA, 1.5 * craft.bandwidth),
            gamma: keys.number(&GAMMA, 1.5 * craft.bandwidth),
            switching_gain: keys.number(&SWITCHING_GAIN, 0.1 * craft.torque()),
            boundary_layer: keys.amount(&BOUNDARY_LAYER, 0.02 * craft.bandwidth),
        }
    }

    fn start(&self, _: &Input) {}

    /// u = −Ĵe + ω×Ĵω + ū
    fn torque(&self, (): &mut (), input: &Input) -> Result<Vector, Halt> {
        Ok(self.switching(&input.error) - self.regressor(&input.error) * inertia::parameters(input.inertia))
    }

    /// V = ½sᵀJs
    fn report(&self, (): &(), truth: &Truth, out: &mut Report) {
        let sliding = self.sliding(truth.error);
        out.value(truth.energy(&sliding));
        out.inertia(truth.assumed_inertia, truth.inertia);
        out.values(&sliding);
    }
}
