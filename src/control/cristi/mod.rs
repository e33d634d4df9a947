//! Eigenaxis slews (Cristi, Burl and Russo 1994), extended from a fixed target to any reference.

mod direct_adaptive;
mod indirect_adaptive;
mod quaternion_feedback;
mod sliding_mode;

pub use direct_adaptive::DirectAdaptive;
pub use indirect_adaptive::IndirectAdaptive;
pub use quaternion_feedback::QuaternionFeedback;
pub use sliding_mode::SlidingMode;

const PAPER: &str = "Cristi, Burl and Russo (1994)";
