//! Ultimate bounds on the tracking error from the papers' theorems, and the conditions that they rest on.

mod assumptions;
mod condition;
mod de_ruiter;
mod design;
mod envelope;

pub use assumptions::AssumedBound;
pub use condition::Condition;
pub use design::{DesignError, GainDesign};

use crate::control::AnyLaw;
use crate::quantity::Unit;
use crate::scene::Scene;
use crate::sim::{self, History};
use de_ruiter::BoundProblem;

/// What a theorem guarantees for one controller.
#[derive(Clone, Debug)]
pub struct Guarantee {
    pub theorem: Theorem,
    pub conditions: Vec<Condition>,
    /// The bounds on the spacecraft and its environment that the theorem assumed.
    pub assumed: Vec<AssumedBound>,
    /// The error bound; `None` unless every condition holds.
    pub bound: Option<UltimateBound>,
    /// The smallest dead zone for which Algorithm 2 holds, 1/s; `None` for the other theorems.
    pub least_dead_zone: Option<f64>,
}

/// The published result that a guarantee rests on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Theorem {
    /// Algorithm 1 of de Ruiter (2013), for the law `bounded-tracking`.
    Tracking,
    /// Algorithm 2 of de Ruiter (2013), for the law `bounded-adaptive`.
    Adaptive,
    /// The error envelope of Ramp and Papadopoulos (2015), for the law `two-sphere`.
    Envelope,
}

/// An ultimate bound on the attitude and rate errors.
#[derive(Clone, Debug)]
pub struct UltimateBound {
    /// The bound on ‖ε‖, the sine of half the error angle, after each iteration of the algorithm. It is never empty.
    pub iterates: Vec<f64>,
    /// The bound on the rate error ‖δω‖, rad/s.
    pub rate: f64,
}

impl Theorem {
    /// The theorem's citation.
    pub fn title(self) -> &'static str {
        match self {
            Self::Tracking => "de Ruiter (2013), Algorithm 1",
            Self::Adaptive => "de Ruiter (2013), Algorithm 2",
            Self::Envelope => "Ramp and Papadopoulos (2015), eq. 25",
        }
    }

    /// A short name for the kind of bound that the theorem gives.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn label(self) -> &'static str {
        if self == Self::Envelope { "envelope (measured along this run)" } else { "guaranteed bound" }
    }
}

impl UltimateBound {
    /// The final bound on ‖ε‖, the sine of half the error angle.
    pub fn half_angle_sine(&self) -> f64 {
        self.iterates.last().copied().unwrap_or(1.0)
    }

    /// The final bound on the error angle, rad.
    pub fn error_angle(&self) -> f64 {
        error_angle_of(self.half_angle_sine())
    }
}

/// The error angle θ for which sin(θ/2) is `sine`, rad.
pub fn error_angle_of(sine: f64) -> f64 {
    2.0 * sine.min(1.0).asin()
}

/// Checks the theorems' conditions against a run, one chunk of history at a time, so that no history is kept.
pub struct GuaranteeChecker<'a> {
    scene: &'a Scene,
    records: Vec<RunRecord>,
}

/// What one controller's run has shown so far.
#[derive(Default)]
struct RunRecord {
    maxima: envelope::Maxima,
    run_conditions: Vec<Condition>,
}

impl<'a> GuaranteeChecker<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, records: scene.setup.controllers.iter().map(|_| RunRecord::default()).collect() }
    }

    /// Takes in the next chunk of the run's history.
    pub fn add(&mut self, chunk: &History) {
        for (index, (record, track)) in self.records.iter_mut().zip(&chunk.tracks).enumerate() {
            record.run_conditions = condition::run_conditions(track).into();
            if let AnyLaw::TwoSphere(law) = &self.scene.last_setup().controllers[index].law {
                record.maxima.add(self.scene, index, law, track);
            }
        }
    }

    /// The guarantee of each controller; `None` where its law has no such theorem.
    pub fn guarantees(self) -> Vec<Option<Guarantee>> {
        let evaluate = |(index, record): (usize, RunRecord)| {
            let mut guarantee = match &self.scene.last_setup().controllers[index].law {
                AnyLaw::TwoSphere(law) => record.maxima.guarantee(self.scene, index, law),
                _ => BoundProblem::of(self.scene, index)?.guarantee(),
            };
            guarantee.conditions.extend(record.run_conditions);
            guarantee.bound = guarantee.bound.filter(|_| guarantee.conditions.iter().all(|condition| condition.holds));
            Some(guarantee)
        };
        self.records.into_iter().enumerate().map(evaluate).collect()
    }
}

impl Guarantee {
    /// The guarantee of each controller. It simulates the scene, since some conditions depend on the run.
    pub fn all(scene: &Scene) -> Vec<Option<Self>> {
        let Ok(all) = Self::all_cancellable(scene, || Ok::<_, std::convert::Infallible>(()));
        all
    }

    /// Like [`Self::all`], but calls `check_cancelled` every few hundred steps, and returns its first error.
    pub fn all_cancellable<E>(
        scene: &Scene,
        mut check_cancelled: impl FnMut() -> Result<(), E>,
    ) -> Result<Vec<Option<Self>>, E> {
        let mut checker = GuaranteeChecker::new(scene);
        for chunk in sim::simulate_in_chunks(scene, 1) {
            checker.add(&chunk);
            check_cancelled()?;
        }
        Ok(checker.guarantees())
    }

    /// The guarantee in one sentence, or why there is none.
    pub fn verdict(&self) -> String {
        let Some(bound) = &self.bound else {
            let reason = self.conditions.iter().find(|condition| !condition.holds).map(|condition| condition.remedy);
            return format!("No guarantee: {}.", reason.unwrap_or("a condition fails"));
        };
        let cone = Unit::ANGLE.show(bound.error_angle());
        let rate = Unit::RATE.show(bound.rate);
        match self.theorem {
            Theorem::Envelope => {
                format!(
                    "Measured along this run, the pointing error ends within {cone} and the rate error within {rate}."
                )
            }
            _ => format!("Guaranteed: the error ends within {cone}, and the rate error within {rate}."),
        }
    }
}
