//! The attitude that follows from formulas for an angular velocity: the solution of q̇ = ½ q⊗ω, with q(0) = 1.

use std::sync::{Arc, Mutex, OnceLock, Weak};

use crate::attitude::Rotation;
use crate::formula::Formulas;
use crate::host::lock_ignoring_poison;

#[derive(Debug)]
pub struct RateIntegral {
    rate: Formulas,
    /// The integration step, s.
    step: f64,
    steps: u64,
    /// The attitude at each step. It is computed when it is first needed.
    attitudes: OnceLock<Vec<Rotation>>,
}

impl PartialEq for RateIntegral {
    fn eq(&self, other: &Self) -> bool {
        (&self.rate, self.step, self.steps) == (&other.rate, other.step, other.steps)
    }
}

impl RateIntegral {
    /// The most steps that the integrals of one scene may have in all.
    pub const MAX_STEPS: u64 = 1_000_000;

    /// A scene is read again for each edit and each event, so an equal integral that is still in use is shared.
    pub fn shared(rate: Formulas, step: f64, steps: u64) -> Arc<Self> {
        static IN_USE: Mutex<Vec<Weak<RateIntegral>>> = Mutex::new(Vec::new());
        let new = Self { rate, step, steps, attitudes: OnceLock::new() };
        let mut in_use = lock_ignoring_poison(&IN_USE);
        in_use.retain(|known| known.strong_count() > 0);
        let equal = in_use.iter().filter_map(Weak::upgrade).find(|known| **known == new);
        equal.unwrap_or_else(|| {
            let new = Arc::new(new);
            in_use.push(Arc::downgrade(&new));
            new
        })
    }

    pub fn at(&self, time: f64) -> Rotation {
        let attitudes = self.attitudes.get_or_init(|| {
            let mut attitudes = vec![Rotation::identity()];
            for index in 0..self.steps as usize {
                let next = attitudes[index] * self.rotation_over(index as f64 * self.step, self.step);
                attitudes.push(Rotation::new_normalize(next.into_inner()));
            }
            attitudes
        });
        let index = ((time / self.step).round() as usize).min(attitudes.len() - 1);
        let start = index as f64 * self.step;
        attitudes[index] * self.rotation_over(start, time - start)
    }

    /// One step of the fourth-order Magnus method: exp(h (ω₁ + ω₂)/2 + √3 h² ω₁×ω₂/12), with ω at the two Gauss points.
    /// These lie inside the step, so a rate that jumps between steps loses no accuracy.
    fn rotation_over(&self, start: f64, h: f64) -> Rotation {
        let offset = 3f64.sqrt() / 6.0;
        let [first, second] = [0.5 - offset, 0.5 + offset].map(|part| self.rate.vector(start + part * h).value);
        Rotation::from_scaled_axis(0.5 * h * (first + second) + 0.5 * offset * h * h * first.cross(&second))
    }
}
