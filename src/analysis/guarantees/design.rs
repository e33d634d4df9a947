//! Finds gains for de Ruiter's laws that guarantee a pointing requirement.

use serde::Serialize;

use super::de_ruiter::{BoundProblem, EigenvalueRange, Gains, MAX_PERIOD_GAIN_PRODUCT};
use crate::quantity::{Unit, round_significant};
use crate::scene::Scene;

/// The search tries `PER_DECADE` gains in each of the `DECADES` decades below the fastest gain allowed.
const PER_DECADE: i32 = 24;
const DECADES: i32 = 5;

/// Gains that meet a requirement, with the error angle that they guarantee. Λ = `lambda` I, and K = `k` I.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct GainDesign {
    pub lambda: f64,
    pub k: f64,
    /// The adaptive law's dead zone Ω, 1/s; `None` for the law that does not adapt.
    pub dead_zone: Option<f64>,
    /// The guaranteed ultimate bound on the attitude error.
    pub cone_deg: f64,
}

const HINT: &str = "a shorter control period allows higher gains, and sensor noise sets a floor";

/// Why no gains meet a requirement.
#[derive(Debug, thiserror::Error)]
pub enum DesignError {
    #[error("only de Ruiter's laws have a bound to design to")]
    NoBound,
    /// An assumption of the theorem fails, whatever the gains. The text is that condition's remedy.
    #[error("no gains can help, since {0}")]
    AssumptionFails(&'static str),
    #[error("the tightest cone that can be guaranteed is {}: {HINT}", Unit::ANGLE.show(*tightest))]
    TooTight { tightest: f64 },
    #[error("no gains give any guarantee: {HINT}")]
    NoGains,
}

impl GainDesign {
    /// Finds the slowest loop whose guaranteed error angle is at most `cone`, rad. `index` is the controller's.
    pub fn find(scene: &Scene, index: usize, cone: f64) -> Result<Self, DesignError> {
        let at_slope = |slope| BoundProblem::with_slope(scene, index, Some(slope));
        let zero_slope = at_slope(0.0).ok_or(DesignError::NoBound)?;
        if let Some(failed_condition) = zero_slope.assumptions.failed_condition() {
            return Err(DesignError::AssumptionFails(failed_condition.remedy));
        }
        let count = PER_DECADE * DECADES;
        let step = |k: i32| {
            0.99 * MAX_PERIOD_GAIN_PRODUCT / zero_slope.period
                * 10f64.powf(f64::from(k - count) / f64::from(PER_DECADE))
        };
        let rates: Vec<_> = (0..=count).map(|k| round_significant(step(k), 3)).collect();
        let usable = |slope: &f64| at_slope(*slope).filter(|problem| problem.assumptions.failed_condition().is_none());
        let problems: Vec<_> = rates.iter().map(usable).collect();
        // Pairs of a slope Λ and a feedback rate, ordered by the faster of the two.
        let pairs = (0..rates.len()).flat_map(|high| (0..=high).flat_map(move |low| [(low, high), (high, low)]));
        let mut tightest = f64::INFINITY;
        for design in
            pairs.filter_map(|(slope, rate)| Self::from_rates(problems[slope].as_ref()?, rates[slope], rates[rate]))
        {
            if design.cone_deg <= cone.to_degrees() {
                return Ok(design);
            }
            tightest = tightest.min(design.cone_deg);
        }
        Err(if tightest.is_finite() {
            DesignError::TooTight { tightest: tightest.to_radians() }
        } else {
            DesignError::NoGains
        })
    }

    /// The design for the slope `lambda` and the decay rate `rate` of s, both in 1/s, if they give a bound.
    fn from_rates(problem: &BoundProblem, lambda: f64, rate: f64) -> Option<Self> {
        let k = round_significant(rate * problem.gain_per_rate(), 3);
        let k_range = EigenvalueRange { min: k, max: k };
        let least_dead_zone =
            problem.theta_bound.map(|theta_bound| problem.adaptive_terms(lambda, theta_bound).sliding_bound(k_range));
        let dead_zone = least_dead_zone.map(|least| round_significant(1.02 * least, 3).max(1e-12));
        let gains = Gains {
            lambda: EigenvalueRange { min: lambda, max: lambda },
            k: k_range,
            dead_zone: dead_zone.unwrap_or(0.0),
        };
        Some(Self { lambda, k, dead_zone, cone_deg: problem.bound(&gains)?.error_angle().to_degrees() })
    }

    /// The controller's keys, with their new values.
    pub fn changes(&self) -> impl Iterator<Item = (&'static str, f64)> {
        [("lambda", self.lambda), ("k", self.k)].into_iter().chain(self.dead_zone.map(|width| ("dead_zone", width)))
    }
}
