//! Characteristic scales of a spacecraft, from which defaults are computed so that any law or device suits it.

use super::round_significant;
use crate::attitude::{Matrix, inertia};

/// Order-of-magnitude values for one spacecraft, from which default gains, limits and the default step are derived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TypicalScales {
    /// The mean principal moment of inertia, kg m².
    pub inertia: f64,
    pub min_inertia: f64,
    pub max_inertia: f64,
    /// The spacecraft's mass, kg.
    pub mass: f64,
    /// A natural frequency for the closed loop, rad/s.
    pub bandwidth: f64,
    /// The control period, s.
    pub period: f64,
    /// The reference's peak angular rate, rad/s.
    pub reference_rate: f64,
    /// The actuator's torque limit on each axis, N m.
    pub max_torque: Option<f64>,
}

impl TypicalScales {
    /// Scales from the inertia alone. A slew takes seconds for a small satellite, and minutes for a space station.
    pub fn of(inertia: &Matrix) -> Self {
        let [min_inertia, _, max_inertia] = inertia::principal_values(inertia);
        let inertia = inertia.trace() / 3.0;
        let bandwidth = round_significant(inertia.powf(-0.28).min(0.5), 1);
        // A solid of about a tenth of the density of water.
        let mass = 20.0 * inertia.powf(0.6);
        Self { inertia, min_inertia, max_inertia, mass, bandwidth, period: 0.0, reference_rate: 0.0, max_torque: None }
            .with_bandwidth(bandwidth)
    }

    /// Sets the bandwidth, and a control period that suits it.
    pub fn with_bandwidth(self, bandwidth: f64) -> Self {
        Self { bandwidth, period: 10f64.powf((0.05 / bandwidth).log10().floor()), ..self }
    }

    /// Sets the control period, and lowers the bandwidth until the loop is stable about the minor axis.
    pub fn at_period(self, period: f64) -> Self {
        let stable = (0.06 / period).min(0.2 * self.min_inertia / (self.inertia * period));
        Self { bandwidth: self.bandwidth.min(round_significant(stable, 1)), period, ..self }
    }

    /// The radius of gyration, m.
    pub fn radius_of_gyration(&self) -> f64 {
        (self.inertia / self.mass).sqrt()
    }

    /// J ω², with ω the bandwidth: about the torque of a large slew, N m.
    pub fn torque(&self) -> f64 {
        self.inertia * self.bandwidth.powi(2)
    }

    /// A default disturbance torque, N m: large enough to see, and small enough to reject.
    pub fn disturbance_torque(&self) -> f64 {
        0.03 * self.torque()
    }

    /// 2 J ω, N m s: the rate gain that damps the loop critically. It also serves as a typical angular momentum.
    pub fn damping(&self) -> f64 {
        2.0 * self.inertia * self.bandwidth
    }

    /// A typical angular acceleration, 1/s². Default adaptation gains are scaled by it.
    pub fn typical_acceleration(&self) -> f64 {
        self.bandwidth.max(self.reference_rate).powi(2)
    }
}
