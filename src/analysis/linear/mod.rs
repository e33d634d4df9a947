//! Linear analysis of the sampled control loop: its poles and stability margins. `docs/design.md` describes them.

mod margins;
mod poles;
mod response;
mod systems;

use nalgebra::ComplexField;

pub use margins::{AxisMargins, Margins};
pub use response::FrequencyResponse;
pub use systems::open_loop;

use crate::guidance::Reference;
use crate::plant::{Disturbance, TorqueSource};
use crate::scene::Scene;
pub use crate::sim::sampled::{LinearizeError, SampledLoop, StateSpace};

pub type Complex = nalgebra::Complex<f64>;

/// The names of the body axes.
pub const AXES: [&str; 3] = ["x", "y", "z"];

/// The poles, frequency response and margins of one controller's linearised loop.
pub struct LoopAnalysis {
    /// The spacecraft and the control law, linearised over one control period.
    pub model: SampledLoop,
    /// The closed-loop poles in the s-plane, ln(z)/period, slowest first, 1/s.
    pub poles: Vec<Complex>,
    pub is_stable: bool,
    /// The open-loop frequency response, up to the Nyquist frequency. It is empty if there is no feedback.
    pub responses: Vec<FrequencyResponse>,
    /// The margins on each body axis. For an unstable loop, only the crossover frequencies are set.
    pub axes: [AxisMargins; 3],
    /// How much `controller.delay` may grow, s.
    pub delay_margin: Option<f64>,
    /// Sentences on what the linear model leaves out, and on results that may surprise.
    pub notes: Vec<String>,
}

/// Whether a loop is stable, and by how much: the part of the analysis that goals and studies use.
#[derive(Clone, Debug, PartialEq)]
pub enum Stability {
    Stable(Margins),
    Unstable {
        /// The real part of the rightmost pole, 1/s.
        growth_rate: f64,
    },
    /// The loop could not be linearised.
    Unknown(LinearizeError),
}

impl Stability {
    pub fn of(scene: &Scene, controller: usize) -> Self {
        LoopAnalysis::of(scene, controller).map_or_else(Self::Unknown, |analysis| analysis.stability())
    }

    /// The stability of each controller's loop.
    pub fn all(scene: &Scene) -> Vec<Self> {
        (0..scene.setup.controllers.len()).map(|controller| Self::of(scene, controller)).collect()
    }

    pub fn margins(&self) -> Option<&Margins> {
        if let Self::Stable(margins) = self { Some(margins) } else { None }
    }
}

/// The closed-loop poles alone, which are quicker to find than a whole analysis.
pub fn closed_loop_poles(model: &SampledLoop) -> Result<Vec<Complex>, LinearizeError> {
    poles::of(&systems::closed_loop(model), model.period)
}

impl LoopAnalysis {
    /// Linearises and analyses the loop of the controller with this index.
    pub fn of(scene: &Scene, controller: usize) -> Result<Self, LinearizeError> {
        let model = SampledLoop::of(scene, controller)?;
        let poles = closed_loop_poles(&model)?;
        let undelayed = systems::undelayed_loop(&model);
        let mut is_stable = poles.iter().all(|pole| !poles::is_unstable_pole(pole, model.period));
        let mut responses = Vec::new();
        let mut axes = Default::default();
        let mut delay_margin = None;
        if undelayed.c.amax() > 0.0 {
            let transfer = response::TransferFunction::new(&undelayed, model.delay_periods, model.period);
            // Where L = −1, the feedback causes the oscillation, so even slow growth is real.
            let is_from_feedback = |pole: &&Complex| {
                transfer.at(pole.im.abs()).characteristic_gains().iter().any(|gain| (gain + 1.0).modulus() < 0.01)
            };
            is_stable = is_stable
                && poles
                    .iter()
                    .filter(|pole| poles::is_slowly_growing(pole, model.period))
                    .find(is_from_feedback)
                    .is_none();
            responses = transfer.sweep(&poles, &poles::of(&undelayed.a, model.period)?);
            axes = [0, 1, 2].map(|axis| AxisMargins::of(&transfer, &responses, axis, is_stable));
            delay_margin = margins::common_delay_margin(&transfer, &responses).filter(|_| is_stable);
        }
        let notes = notes(scene, controller, &poles);
        Ok(Self { model, poles, is_stable, responses, axes, delay_margin, notes })
    }

    /// The rightmost pole, which grows fastest or decays most slowly.
    pub fn worst_pole(&self) -> Complex {
        self.poles
            .iter()
            .copied()
            .filter(|pole| pole.im >= 0.0)
            .max_by(|a, b| a.re.total_cmp(&b.re))
            .unwrap_or_default()
    }

    /// Whether `pole` counts as unstable.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn is_unstable_pole(&self, pole: &Complex) -> bool {
        poles::is_unstable_pole(pole, self.model.period)
            || !self.is_stable && poles::is_slowly_growing(pole, self.model.period)
    }

    pub fn stability(&self) -> Stability {
        match self.is_stable {
            true => Stability::Stable(Margins::worst_of(&self.axes, self.delay_margin)),
            false => Stability::Unstable { growth_rate: self.worst_pole().re },
        }
    }

    /// "Stable", or a phrase on how the loop is unstable.
    pub fn verdict(&self) -> String {
        let worst = self.worst_pole();
        let number = |value| crate::quantity::format_significant(value, 3);
        let doubling = format!("doubles every {} s", number(std::f64::consts::LN_2 / worst.re));
        match self.is_stable {
            true if self.responses.is_empty() => "There is no feedback, and no pole grows".to_owned(),
            true => "Stable".to_owned(),
            false if worst.im == 0.0 => format!("Unstable: an error {doubling}"),
            false => format!("Unstable: an oscillation at {} rad/s {doubling}", number(worst.im)),
        }
    }
}

fn notes(scene: &Scene, controller: usize, poles: &[Complex]) -> Vec<String> {
    let setup = scene.last_setup();
    let config = &setup.controllers[controller];
    let in_lvlh = matches!(setup.reference_of(config), Reference::Lvlh { .. });
    let varies =
        |it: &Disturbance| it.source() != TorqueSource::Other && !(in_lvlh && *it == Disturbance::GravityGradient);
    let at_zero = poles.iter().filter(|pole| **pole == Complex::default()).count();
    let count = if at_zero == 1 { "1 pole is".to_owned() } else { format!("{at_zero} poles are") };
    let zeros =
        format!("{count} at zero, for states that are conserved, adapted or uncontrolled. That is not instability.");
    let all = [
        (at_zero > 0, zeros.as_str()),
        (
            !config.commands_actuators(),
            "This is the motion about the reference, which an uncontrolled spacecraft need not stay near.",
        ),
        (!scene.events_reached().is_empty(), "This is the loop after the last event."),
        (config.estimation.is_some(), "The estimator is taken to be exact."),
        (config.unloading.is_some(), "Momentum desaturation is left out."),
        (setup.disturbances.iter().any(varies), "The environment is held as it is at the end of the run."),
    ];
    all.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned()).collect()
}
