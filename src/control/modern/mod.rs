//! Adaptive, robust, hybrid and constrained control laws from the literature that followed the five papers.

mod composite_adaptive;
mod constrained_geometric;
mod disturbance_observer;
mod hybrid;
mod immersion_invariance;
mod mrp_feedback;
mod prescribed_performance;
mod super_twisting;

pub use composite_adaptive::CompositeAdaptive;
pub use constrained_geometric::ConstrainedGeometric;
pub use disturbance_observer::DisturbanceObserver;
pub use hybrid::Hybrid;
pub use immersion_invariance::ImmersionInvariance;
pub use mrp_feedback::MrpFeedback;
#[cfg(feature = "gui")]
pub use prescribed_performance::FUNNEL;
pub use prescribed_performance::PrescribedPerformance;
pub use super_twisting::SuperTwisting;
