//! From a pointing requirement to gains that guarantee it.

use serde::Serialize;

use super::de_ruiter::{Gains, LONGEST_STRIDE, Problem, Spread};
use crate::quantity::{Unit, round_significant};
use crate::scene::{Editor, Scene};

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

impl Design {
    /// The slowest loop whose guaranteed cone is within `cone`, or why there is none.
    pub fn find(scene: &Scene, index: usize, cone: f64) -> Result<Self, String> {
        let name = &scene.setup.controllers[index].name;
        let problem = Problem::of(scene, index).ok_or("only de Ruiter's laws have a bound to design to")?;
        if let Some(broken) = problem.assumptions.conditions.iter().find(|condition| !condition.holds) {
            return Err(format!("no gains can help while {}", broken.remedy));
        }
        let mut tightest = f64::INFINITY;
        for (slope, rate) in loops(LONGEST_STRIDE / problem.period) {
            let Some(design) = Self::with(&problem, slope, rate) else { continue };
            // Friction's share of the disturbance grows with Λ, so the scene has the last word.
            let confirmed = || {
                let changes = design.changes().map(|(key, value)| format!("controller.{name}.{key}={value:e}"));
                let changed = Problem::of(&scene.with(&changes.collect::<Vec<_>>()).ok()?, index)?;
                let exact = Self::with(&changed, slope, rate)?;
                (exact.cone_deg <= cone.to_degrees()).then_some(exact)
            };
            if design.cone_deg > cone.to_degrees() {
                tightest = tightest.min(design.cone_deg);
            } else if let Some(exact) = confirmed() {
                return Ok(exact);
            }
        }
        let limit = "a shorter control period allows higher gains, and sensor noise sets a floor";
        Err(if tightest.is_finite() {
            format!("the tightest cone that can be guaranteed is {}: {limit}", Unit::ANGLE.show(tightest.to_radians()))
        } else {
            format!("no gains give any guarantee: {limit}")
        })
    }

    /// `rate` is how fast the feedback shrinks s.
    fn with(problem: &Problem, slope: f64, rate: f64) -> Option<Self> {
        let (lambda, k) = (round_significant(slope, 3), round_significant(rate * problem.gain_per_rate(), 3));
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

    pub fn write(&self, editor: &mut Editor, table: &str) -> Result<(), String> {
        self.changes().try_for_each(|(key, value)| editor.set(&format!("{table}.{key}"), value).map(drop))
    }
}

/// Pairs of a slope and a feedback rate, in order of the faster of the two.
fn loops(fastest: f64) -> impl Iterator<Item = (f64, f64)> {
    let count = PER_DECADE * DECADES;
    let rate = move |step: i32| 0.99 * fastest * 10f64.powf(f64::from(step - count) / f64::from(PER_DECADE));
    (0..=count).flat_map(move |high| (0..=high).flat_map(move |low| [(rate(low), rate(high)), (rate(high), rate(low))]))
}
