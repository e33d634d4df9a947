//! The readouts that several laws share.

use nalgebra::Vector6;

use crate::attitude::{Matrix, inertia};
use crate::quantity::{Readout, Unit};

pub const LYAPUNOV: Readout = Readout::new(
    "lyapunov",
    "Lyapunov function V",
    Unit::NONE,
    &["lyapunov"],
    "Each law's Lyapunov function, from the true state and inertia. \
     It never increases while the law's assumptions hold.",
);

pub const INERTIA: Readout = Readout::new(
    "inertia-estimates",
    "Inertia estimates",
    Unit::INERTIA,
    &["J11", "J22", "J33", "J12", "J13", "J23"],
    "The inertia that the law is using, in body axes, beside the true one.",
)
.compared_with("true");

pub const SLIDING: Readout = Readout::new(
    "sliding",
    "Sliding variable s",
    Unit::PER_SECOND,
    &["s_x", "s_y", "s_z"],
    "A weighted sum of rate error and attitude error. Once it is zero, the attitude error decays by itself.",
);

pub const INERTIA_ESTIMATE_ERROR: Readout = Readout::new(
    "inertia-estimate-error",
    "Inertia estimate error",
    Unit::FRACTION,
    &["inertia_estimate_error"],
    "‖θ̂ − θ‖/‖θ‖: the error in the estimates of the six inertia parameters, relative to the true ones.",
);

pub fn inertia_estimate_error(estimate: &Vector6<f64>, truth: &Matrix) -> f64 {
    let truth = inertia::parameters(truth);
    (estimate - truth).norm() / truth.norm()
}

pub const OBSERVED_DISTURBANCE: Readout = Readout::new(
    "disturbance-estimate",
    "Disturbance estimate",
    Unit::TORQUE,
    &["disturbance_estimate_x", "disturbance_estimate_y", "disturbance_estimate_z"],
    "The disturbance torque that the law cancels, in body axes, beside the constant part of the true one.",
)
.compared_with("true constant");
