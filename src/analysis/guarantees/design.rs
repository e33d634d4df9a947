//! From a pointing requirement to gains that guarantee it.

use serde::Serialize;

use super::de_ruiter::{Gains, LONGEST_STRIDE, Problem, Spread};
use crate::quantity::{Unit, round_significant};
use crate::scene::Scene;

/// Gains are tried at this many values a decade, over this many decades below the fastest allowed.
const PER_DECADE: i32 = 24;
const DECADES: i32 = 5;

/// Λ and K are these numbers times the identity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Design {
    pub lambda: f64,
    pub k: f64,
    pub dead_zone: Option<f64>,
    pub cone_deg: f64,
}

const LIMIT: &str = "a shorter control period allows higher gains, and sensor noise sets a floor";

#[derive(Debug, thiserror::Error)]
pub enum NoDesign {
    #[error("only de Ruiter's laws have a bound to design to")]
    NoBound,
    /// With what an assumption that fails would need.
    #[error("no gains can help, since {0}")]
    Broken(&'static str),
    #[error("the tightest cone that can be guaranteed is {}: {LIMIT}", Unit::ANGLE.show(*tightest))]
    TooTight { tightest: f64 },
    #[error("no gains give any guarantee: {LIMIT}")]
    NoGains,
}

impl Design {
    /// The slowest loop whose guaranteed cone is within `cone`, or why there is none.
    pub fn find(scene: &Scene, index: usize, cone: f64) -> Result<Self, NoDesign> {
        let at_slope = |slope| Problem::with_slope(scene, index, Some(slope));
        let gentlest = at_slope(0.0).ok_or(NoDesign::NoBound)?;
        if let Some(broken) = gentlest.assumptions.broken() {
            return Err(NoDesign::Broken(broken.remedy));
        }
        let count = PER_DECADE * DECADES;
        let step =
            |k: i32| 0.99 * LONGEST_STRIDE / gentlest.period * 10f64.powf(f64::from(k - count) / f64::from(PER_DECADE));
        let rates: Vec<_> = (0..=count).map(|k| round_significant(step(k), 3)).collect();
        let usable = |slope: &f64| at_slope(*slope).filter(|problem| problem.assumptions.broken().is_none());
        let problems: Vec<_> = rates.iter().map(usable).collect();
        // Pairs of a slope and a feedback rate, in order of the faster of the two.
        let pairs = (0..rates.len()).flat_map(|high| (0..=high).flat_map(move |low| [(low, high), (high, low)]));
        let mut tightest = f64::INFINITY;
        for design in pairs.filter_map(|(slope, rate)| Self::with(problems[slope].as_ref()?, rates[slope], rates[rate]))
        {
            if design.cone_deg <= cone.to_degrees() {
                return Ok(design);
            }
            tightest = tightest.min(design.cone_deg);
        }
        Err(if tightest.is_finite() {
            NoDesign::TooTight { tightest: tightest.to_radians() }
        } else {
            NoDesign::NoGains
        })
    }

    /// `rate` is how fast the feedback shrinks s.
    fn with(problem: &Problem, lambda: f64, rate: f64) -> Option<Self> {
        let k = round_significant(rate * problem.gain_per_rate(), 3);
        let k_spread = Spread { min: k, max: k };
        let least_dead_zone = problem.theta_size.map(|size| problem.adaptive_balance(lambda, size).radius(k_spread));
        let dead_zone = least_dead_zone.map(|least| round_significant(1.02 * least, 3).max(1e-12));
        let gains =
            Gains { lambda: Spread { min: lambda, max: lambda }, k: k_spread, dead_zone: dead_zone.unwrap_or(0.0) };
        Some(Self { lambda, k, dead_zone, cone_deg: problem.bound(&gains)?.cone().to_degrees() })
    }

    /// The controller's keys, with their new values.
    pub fn changes(&self) -> impl Iterator<Item = (&'static str, f64)> {
        [("lambda", self.lambda), ("k", self.k)].into_iter().chain(self.dead_zone.map(|width| ("dead_zone", width)))
    }
}
