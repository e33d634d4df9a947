//! Bounds that theory puts on the late error, and the conditions that they rest on.

mod assumptions;
mod condition;
mod de_ruiter;
mod design;
mod envelope;

pub use assumptions::Assumed;
pub use condition::Condition;
pub use design::{Design, NoDesign};

use crate::control::AnyLaw;
use crate::quantity::Unit;
use crate::scene::Scene;
use crate::sim::{self, History};
use de_ruiter::Problem;

#[derive(Clone, Debug)]
pub struct Guarantee {
    pub theorem: Theorem,
    pub conditions: Vec<Condition>,
    /// What the theorem was told of the craft and its world.
    pub assumed: Vec<Assumed>,
    /// `None` unless every condition holds.
    pub bound: Option<Bound>,
    pub least_dead_zone: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Theorem {
    Tracking,
    Adaptive,
    Envelope,
}

#[derive(Clone, Debug)]
pub struct Bound {
    /// On the sine of half the error angle, after each round. There is at least one.
    pub rounds: Vec<f64>,
    /// On ‖δω‖, rad/s.
    pub rate: f64,
}

impl Theorem {
    pub fn title(self) -> &'static str {
        match self {
            Self::Tracking => "de Ruiter (2013), Algorithm 1",
            Self::Adaptive => "de Ruiter (2013), Algorithm 2",
            Self::Envelope => "Ramp and Papadopoulos (2015), eq. 25",
        }
    }

    pub fn label(self) -> &'static str {
        if self == Self::Envelope { "envelope (measured along this run)" } else { "guaranteed bound" }
    }
}

impl Bound {
    pub fn sine(&self) -> f64 {
        self.rounds.last().copied().unwrap_or(1.0)
    }

    pub fn cone(&self) -> f64 {
        cone_of(self.sine())
    }
}

/// The error angle whose half has this sine.
pub fn cone_of(sine: f64) -> f64 {
    2.0 * sine.min(1.0).asin()
}

/// What a run shows of the theorems' conditions, gathered piece by piece so that no history is kept.
pub struct Evidence<'a> {
    scene: &'a Scene,
    flights: Vec<Witness>,
}

#[derive(Default)]
struct Witness {
    maxima: envelope::Maxima,
    of_the_run: Vec<Condition>,
}

impl<'a> Evidence<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, flights: scene.setup.controllers.iter().map(|_| Witness::default()).collect() }
    }

    pub fn add(&mut self, rows: &History) {
        for (index, (witness, track)) in self.flights.iter_mut().zip(&rows.tracks).enumerate() {
            witness.of_the_run = condition::of_the_run(track).into();
            if let AnyLaw::TwoSphere(law) = &self.scene.last_setup().controllers[index].law {
                witness.maxima.add(self.scene, index, law, track);
            }
        }
    }

    /// For each controller; `None` where its law has no such theorem.
    pub fn guarantees(self) -> Vec<Option<Guarantee>> {
        let judge = |(index, witness): (usize, Witness)| {
            let mut guarantee = match &self.scene.last_setup().controllers[index].law {
                AnyLaw::TwoSphere(law) => witness.maxima.guarantee(self.scene, index, law),
                _ => Problem::of(self.scene, index)?.guarantee(),
            };
            guarantee.conditions.extend(witness.of_the_run);
            guarantee.bound = guarantee.bound.filter(|_| guarantee.conditions.iter().all(|condition| condition.holds));
            Some(guarantee)
        };
        self.flights.into_iter().enumerate().map(judge).collect()
    }
}

impl Guarantee {
    /// Flies the scene, since some conditions are on the run.
    pub fn all(scene: &Scene) -> Vec<Option<Self>> {
        let Ok(all) = Self::all_while(scene, || Ok::<_, std::convert::Infallible>(()));
        all
    }

    /// `goes_on` is asked every few hundred steps.
    pub fn all_while<E>(scene: &Scene, mut goes_on: impl FnMut() -> Result<(), E>) -> Result<Vec<Option<Self>>, E> {
        let mut evidence = Evidence::new(scene);
        for rows in sim::in_pieces(scene, 1) {
            evidence.add(&rows);
            goes_on()?;
        }
        Ok(evidence.guarantees())
    }

    /// The promise in one sentence, or why there is none.
    pub fn verdict(&self) -> String {
        let Some(bound) = &self.bound else {
            let reason = self.conditions.iter().find(|condition| !condition.holds).map(|condition| condition.remedy);
            return format!("No guarantee: {}.", reason.unwrap_or("a condition fails"));
        };
        let cone = Unit::ANGLE.show(bound.cone());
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
