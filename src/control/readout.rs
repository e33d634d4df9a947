//! The readouts that several laws share.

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
