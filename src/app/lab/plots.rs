//! Which plots are shown.

use super::Lab;
use crate::control::{ControlObjective, LYAPUNOV, SLIDING, Term};
use crate::estimation::KNOWLEDGE_ERROR;
use crate::quantity::Choice;
use crate::scene::{Card, Channel, DerivedPlot, Plot, PlotSubject};

impl Lab {
    /// The chosen plots, plus the selected script's plots, and the torque terms while the Equations card is open.
    pub fn plots_shown(&self) -> Vec<Plot> {
        let run = &self.runs.shown;
        let mut plots = self.plots_chosen();
        let track = run.history.tracks.get(self.selected_in(&run.scene.setup));
        let script_plots =
            track.into_iter().flat_map(|track| &track.law_readouts).map(|readout| PlotSubject::Readout(readout));
        let script_plots: Vec<_> = script_plots.filter(|subject| subject.is_scripted()).collect();
        plots.retain(|plot| !plot.subject.is_scripted() || script_plots.contains(&plot.subject));
        let terms = PlotSubject::Derived(DerivedPlot::Terms);
        let has_terms = track.is_some_and(|track| Term::ALL.iter().any(|term| track.uses_term(*term)));
        let shows_terms = self.view.settings.card == Card::Equations && has_terms;
        let mut at = plots.len().min(1);
        for subject in script_plots.into_iter().chain(shows_terms.then_some(terms)) {
            if !plots.iter().any(|plot| plot.subject == subject) {
                let is_user_defined = run.scene.setup.controllers[self.selected_in(&run.scene.setup)].is_user_defined();
                plots.insert(if is_user_defined { at } else { 0 }, Plot::linear(subject));
                at += 1;
            }
        }
        plots
    }

    /// The plot that has the large area, if it is still among those shown.
    pub fn enlarged_plot(&self) -> Option<Plot> {
        let subject = self.view.enlarged?;
        self.plots_shown().into_iter().find(|plot| plot.subject == subject)
    }

    /// The plots that the scene or the user chose, or else defaults for the selected law and its hardware.
    fn plots_chosen(&self) -> Vec<Plot> {
        self.view.settings.plots.clone().unwrap_or_else(|| {
            let setup = &self.runs.shown.scene.setup;
            let controller = &setup.controllers[self.selected_in(setup)];
            let law = controller.info();
            let mut device_readouts = setup.devices(controller).flat_map(|it| it.info().readouts);
            let law_readout =
                law.readouts.iter().find(|readout| ![&LYAPUNOV, &SLIDING].contains(readout)).or(law.readouts.first());
            let error = match law.objective {
                ControlObjective::Attitude => Channel::Error,
                ControlObjective::Pointing => Channel::Pointing,
                ControlObjective::Detumble => Channel::RateNorm,
            };
            let third =
                law_readout.map_or(PlotSubject::Channel(Channel::Rate), |readout| PlotSubject::Readout(readout));
            let [error, quaternion, torque] = [error, Channel::Quaternion, Channel::Torque].map(PlotSubject::Channel);
            let knowledge = controller.estimation.as_ref().map(|_| &KNOWLEDGE_ERROR);
            let second = knowledge.or(device_readouts.next().copied()).map_or(quaternion, PlotSubject::Readout);
            let subjects = if self.shows_pinned_only() { &[error, third][..] } else { &[error, second, third, torque] };
            subjects.iter().copied().map(Plot::linear).collect()
        })
    }
}
