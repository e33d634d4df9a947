//! Algorithms 1 and 2 of de Ruiter (2013). `docs/papers/de-ruiter.md` gives the equations, and
//! where they differ from the paper's.

use super::assumptions::{Assumptions, BoundValues};
use super::{Condition, Guarantee, Theorem, UltimateBound};
use crate::attitude::{Matrix, inertia};
use crate::control::AnyLaw;
use crate::control::de_ruiter::{BoundedAdaptive, ModelParameters};
use crate::quantity::Unit;
use crate::scene::Scene;

/// The iteration limit. Each iteration's bound is valid, so stopping early only leaves it slightly loose.
const MAX_ITERATIONS: usize = 200;
/// The largest product of control period and gain for which sampled control is treated as continuous. It is the
/// fraction of an error that one period may correct.
pub const MAX_PERIOD_GAIN_PRODUCT: f64 = 0.5;

/// The smallest and largest eigenvalues of a gain matrix.
#[derive(Clone, Copy, Debug)]
pub struct EigenvalueRange {
    pub min: f64,
    pub max: f64,
}

impl EigenvalueRange {
    fn of(gain: &Matrix) -> Self {
        let [min, _, max] = inertia::principal_values(gain);
        Self { min, max }
    }
}

/// The gains Λ and K, and the adaptive law's dead zone Ω (zero for the tracking law).
#[derive(Clone, Copy, Debug)]
pub struct Gains {
    pub lambda: EigenvalueRange,
    pub k: EigenvalueRange,
    pub dead_zone: f64,
}

/// The inputs of Algorithm 1 or 2 for one controller.
pub struct BoundProblem {
    pub assumptions: Assumptions,
    pub gains: Gains,
    /// The control period, s.
    pub period: f64,
    /// ‖Ĵ‖, the spectral norm of the assumed inertia, kg m².
    assumed_norm: f64,
    /// N = ‖ϑ̂(0)‖ + ρ, the bound on the estimated gyroscopic coefficients; `None` for the law that does not adapt.
    pub theta_bound: Option<f64>,
}

/// The paper's bounds on how measurement errors enter the control law while ‖ε‖ ≤ q, named by its symbols.
struct NoiseBounds {
    kappa: f64,
    rho: f64,
    v_delta: f64,
    v_d: f64,
    v_s: f64,
    g: f64,
}

impl NoiseBounds {
    fn new(bounds: &BoundValues, lambda: f64, q: f64) -> Self {
        let v = bounds.attitude_error;
        let w = bounds.reference_rate;
        let kappa = 2.0 * v * (v + 1.0);
        let rho = 1.0 - (1.0 - v * v).sqrt();
        let v_d = q * lambda * (rho + v) + kappa * w + lambda * v;
        let g = kappa * w + 0.5 * lambda * (rho + v * (1.0 + 2.0 * q));
        Self { kappa, rho, v_delta: bounds.rate_error + kappa * w, v_d, v_s: bounds.rate_error + v_d, g }
    }
}

/// The terms of the ultimate bound on the sliding variable s: `forcing` / (λmin(K) − `min_gain`).
pub struct BoundTerms {
    forcing: f64,
    min_gain: f64,
}

impl BoundTerms {
    /// The ultimate bound on ‖s‖ for the gain `k`. It is infinite if the gain is too low.
    pub fn sliding_bound(&self, k: EigenvalueRange) -> f64 {
        if k.min > self.min_gain { self.forcing / (k.min - self.min_gain) } else { f64::INFINITY }
    }
}

impl BoundProblem {
    /// Returns `None` unless the controller uses one of de Ruiter's laws.
    pub fn of(scene: &Scene, index: usize) -> Option<Self> {
        Self::with_slope(scene, index, None)
    }

    /// Like [`Self::of`], but with `slope` in place of λmax(Λ) in the assumptions.
    pub fn with_slope(scene: &Scene, index: usize, slope: Option<f64>) -> Option<Self> {
        let controller = &scene.last_setup().controllers[index];
        let (lambda, k, adaptive) = match &controller.law {
            AnyLaw::BoundedTracking(law) => (&law.surface.lambda, &law.k, None),
            AnyLaw::BoundedAdaptive(law) => (&law.surface.lambda, &law.k, Some(law)),
            _ => return None,
        };
        let dead_zone = adaptive.map_or(0.0, |law| law.dead_zone);
        let gains = Gains { lambda: EigenvalueRange::of(lambda), k: EigenvalueRange::of(k), dead_zone };
        let mut assumptions = Assumptions::of(scene, controller, slope.unwrap_or(gains.lambda.max));
        // The parameter estimates start from the assumed inertia at t = 0.
        let initial_estimate = &scene.setup_at(0.0).controllers[index].assumed_inertia;
        if let Some(law) = adaptive {
            let truth = scene.last_setup().body.at(scene.timing.duration()).inertia;
            assumptions.conditions.extend(projection_conditions(law, initial_estimate, &truth));
        }
        Some(Self {
            assumptions,
            gains,
            period: scene.timing.time(controller.period_steps),
            assumed_norm: inertia::spectral_norm(&controller.assumed_inertia),
            theta_bound: adaptive.map(|law| ModelParameters::of(initial_estimate).theta.norm() + law.theta_radius),
        })
    }

    /// The terms of Algorithm 1: the minimum gain is c, and the forcing is (d + τ)√(λ_hi/λ_lo).
    fn tracking_terms(&self, gains: &Gains, q: f64) -> BoundTerms {
        let bounds = &self.assumptions.bounds;
        let p = bounds.inertia_mismatch;
        let w = bounds.reference_rate;
        let w_dot = bounds.reference_acceleration;
        let lambda = gains.lambda.max;
        let j = self.assumed_norm;
        let v_omega = bounds.rate_error;
        let NoiseBounds { kappa, v_delta, v_d, v_s, g, .. } = NoiseBounds::new(bounds, lambda, q);
        let rate = w + lambda * q;
        let c = p * (2.0 * w + lambda * (0.5 + q)) + j * (g + v_d);
        let d = p * (w_dot + lambda * (w + lambda / 2.0) * q + rate * rate)
            + j * (lambda * q * g
                + v_delta * (w + lambda / 2.0)
                + kappa * w_dot
                + v_d * (rate + v_omega)
                + v_omega * rate)
            + gains.k.max * v_s;
        BoundTerms { forcing: (d + bounds.disturbance) * (bounds.inertia_max / bounds.inertia_min).sqrt(), min_gain: c }
    }

    /// The terms of Algorithm 2: the forcing is b + d + f + τ/λ_lo, and the minimum gain is DN + g + e. The bound on
    /// ‖s‖ that they give is the smallest valid dead zone.
    pub fn adaptive_terms(&self, lambda: f64, theta_bound: f64) -> BoundTerms {
        let bounds = &self.assumptions.bounds;
        let w = bounds.reference_rate;
        let w_dot = bounds.reference_acceleration;
        let v = bounds.attitude_error;
        let v_dot = bounds.attitude_error_rate;
        let v_omega = bounds.rate_error;
        let NoiseBounds { kappa, rho, v_delta, v_s, g, .. } = NoiseBounds::new(bounds, lambda, 1.0);
        let big_d = 6f64.sqrt() * v_omega;
        let v4_dot = v * v_dot / (1.0 - v * v).sqrt();
        let b = (v_omega * v_omega + big_d * (v_s + w + lambda)) * theta_bound;
        let d = (v_s + lambda) * g + v_delta * (w + lambda / 2.0) + kappa * w_dot;
        let e = kappa * w + 0.5 * lambda * (rho + 2.0 * v);
        let f = (v_s + lambda) * e
            + bounds.rate_error_rate
            + 2.0 * (v_dot * (2.0 * v + 1.0) + v * v4_dot) * w
            + kappa * w_dot
            + lambda * (v4_dot + 2.0 * v_dot);
        BoundTerms {
            forcing: b + d + f + bounds.disturbance / bounds.inertia_min,
            min_gain: big_d * theta_bound + g + e,
        }
    }

    /// One iteration: from the bound `q` on ‖ε‖ to the next, r/λmin(Λ).
    fn next_bound(&self, gains: &Gains, q: f64) -> f64 {
        let radius = match self.theta_bound {
            Some(_) => gains.dead_zone + NoiseBounds::new(&self.assumptions.bounds, gains.lambda.max, q).v_s,
            None => self.tracking_terms(gains, q).sliding_bound(gains.k),
        };
        radius / gains.lambda.min
    }

    /// Iterates the bound until it converges. Returns `None` unless the first iteration gives less than 1.
    pub fn bound(&self, gains: &Gains) -> Option<UltimateBound> {
        let first = Some(self.next_bound(gains, 1.0)).filter(|q| *q < 1.0)?;
        let shrink = |q: &f64| Some(self.next_bound(gains, *q)).filter(|next| *next < q * (1.0 - 1e-9) && *q > 1e-12);
        let iterates: Vec<_> = std::iter::successors(Some(first), shrink).take(MAX_ITERATIONS).collect();
        // (λ/λmin(Λ) + 1) r
        Some(UltimateBound { rate: (gains.lambda.max + gains.lambda.min) * iterates.last()?, iterates })
    }

    /// The feedback gain K for which the sliding variable s decays at a rate of 1 s⁻¹.
    pub fn gain_per_rate(&self) -> f64 {
        if self.theta_bound.is_some() { 1.0 } else { self.assumptions.bounds.inertia_min }
    }

    /// Checks the theorem's conditions on the gains, and computes the error bound.
    pub fn guarantee(self) -> Guarantee {
        let Gains { lambda, k, dead_zone } = self.gains;
        let (theorem, terms, threshold, unit) = match self.theta_bound {
            Some(theta_bound) => {
                (Theorem::Adaptive, self.adaptive_terms(lambda.max, theta_bound), "DN + g + e", Unit::PER_SECOND)
            }
            None => (Theorem::Tracking, self.tracking_terms(&self.gains, 1.0), "c", Unit::MOMENTUM),
        };
        let least_dead_zone = self.theta_bound.map(|_| terms.sliding_bound(k));
        let fastest = lambda.max.max(k.max / self.gain_per_rate());
        let mut conditions = vec![Condition::greater_than(
            "The gain dominates the uncertainty",
            ("λmin(K)", k.min),
            (threshold, terms.min_gain),
            unit,
            "the feedback is too weak; raise K, or lower Λ",
        )];
        conditions.extend(least_dead_zone.map(|least| {
            let remedy = "noise and disturbances reach past the dead zone; widen it, or raise K";
            Condition::greater_than(
                "The dead zone is wide enough",
                ("Ω", dead_zone),
                ("", least),
                Unit::PER_SECOND,
                remedy,
            )
        }));
        conditions.push(Condition::less_than(
            "The first round gives a cone",
            ("q₁", self.next_bound(&self.gains, 1.0)),
            ("", 1.0),
            Unit::NONE,
            if theorem == Theorem::Adaptive {
                "the dead zone and the noise are too large for Λ; narrow the dead zone, or raise Λ"
            } else {
                "the gains are too weak for these errors and disturbances; raise K"
            },
        ));
        conditions.push(Condition::at_most(
            "The control period is short enough",
            ("period × fastest gain", self.period * fastest),
            ("", MAX_PERIOD_GAIN_PRODUCT),
            Unit::NONE,
            "the theorem is for continuous control; shorten the period, or lower the gains",
        ));
        let bound = self.bound(&self.gains);
        conditions.extend(self.assumptions.conditions);
        Guarantee { theorem, conditions, assumed: self.assumptions.entries, bound, least_dead_zone }
    }
}

/// The conditions that the adaptive law's parameter projection needs.
fn projection_conditions(law: &BoundedAdaptive, initial_estimate: &Matrix, truth: &Matrix) -> [Condition; 3] {
    let estimate = ModelParameters::of(initial_estimate);
    let truth = ModelParameters::of(truth);
    let per_inertia = Unit("1/kg m²");
    [
        Condition::at_most(
            "The true ϑ is within its radius",
            ("‖ϑ − ϑ̂(0)‖", (truth.theta - estimate.theta).norm()),
            ("ρ", law.theta_radius),
            Unit::NONE,
            "the true gyroscopic coefficients lie outside their ball; raise theta_radius",
        ),
        Condition::at_most(
            "The true p is within its radius",
            ("‖p − p̂(0)‖", (truth.p - estimate.p).norm()),
            ("ρ_p", law.p_radius),
            per_inertia,
            "the true inverse inertia lies outside its ball; raise p_radius, or improve the assumed inertia",
        ),
        Condition::less_than(
            "The estimate stays invertible (eq. 51)",
            ("ρ_p √(1 + margin)", law.p_radius * law.outer_radius_ratio()),
            ("λmin(Ĵ⁻¹)/√6", 1.0 / (inertia::spectral_norm(initial_estimate) * 6f64.sqrt())),
            per_inertia,
            "the estimate of the inverse inertia could become singular; lower p_radius",
        ),
    ]
}
