//! The horizontal lines on plots: actuator limits, the pointing cone's half-angle and theoretical error bounds.

use egui::Color32;

use super::SceneResults;
use super::curves::{columns, plotted_controller};
use crate::analysis::guarantees::Theorem;
use crate::app::theme::Palette;
use crate::scene::{Channel, Controller, PlotSubject, Setup};

/// A horizontal line on a plot, which may step at events.
pub struct LimitLine {
    pub name: &'static str,
    pub colour: Color32,
    /// Pairs of a start time and the value from then on, in SI units.
    pub steps: Vec<(f64, f64)>,
    /// Whether the negative of the value is drawn too.
    pub is_two_sided: bool,
    /// Whether the line is drawn even when no curve comes near it.
    pub always_shown: bool,
}

/// The limit lines that belong on the plot of `subject`. `selected` is the selected controller's index.
pub fn limit_lines(subject: PlotSubject, run: &SceneResults, selected: usize, palette: &Palette) -> Vec<LimitLine> {
    let scene = &run.scene;
    let plotted_controller = plotted_controller(subject, run, selected).unwrap_or(selected);
    let limit_line = |name, colour, is_two_sided, value_of: &dyn Fn(&Setup) -> Option<f64>| {
        let changes = scene.events_reached().iter().map(|event| (scene.timing.time(event.step), &event.setup));
        let steps: Vec<_> = std::iter::once((0.0, &scene.setup))
            .chain(changes)
            .filter_map(|(time, setup)| Some((time, value_of(setup)?)))
            .collect();
        (!steps.is_empty()).then_some(LimitLine { name, colour, steps, is_two_sided, always_shown: false })
    };
    let limit = |name, value_of: &dyn Fn(&Setup, &Controller) -> Option<f64>| {
        let of_spacecraft = |setup: &Setup| value_of(setup, &setup.controllers[plotted_controller]);
        limit_line(name, palette.danger, columns(subject, run).len() > 1, &of_spacecraft).into_iter().collect()
    };
    let bound = |is_pointing: bool| {
        let guarantee =
            run.guarantee(selected).filter(|guarantee| guarantee.theorem != Theorem::Envelope || is_pointing)?;
        Some(LimitLine {
            name: if guarantee.theorem == Theorem::Envelope { "envelope" } else { "bound" },
            colour: palette.bound,
            steps: vec![(0.0, guarantee.bound.as_ref()?.error_angle())],
            is_two_sided: false,
            always_shown: true,
        })
    };
    match subject {
        PlotSubject::Channel(plot @ (Channel::Error | Channel::Pointing)) => {
            let cone = limit_line("cone", palette.on_target, false, &|setup| Some(setup.pointing_cone));
            cone.into_iter().chain(bound(plot == Channel::Pointing)).collect()
        }
        PlotSubject::Channel(Channel::Torque) => limit("limit", &|_, it| it.actuator.device.max_torque()),
        PlotSubject::Channel(Channel::TorqueNorm) => limit("limit per axis", &|_, it| it.actuator.device.max_torque()),
        PlotSubject::Channel(Channel::Momentum | Channel::MomentumNorm) => {
            limit("limit", &|_, it| it.actuator.device.max_momentum())
        }
        PlotSubject::Channel(_) | PlotSubject::Derived(_) | PlotSubject::Loop(_) => Vec::new(),
        PlotSubject::Readout(readout) => limit("limit", &|setup, controller| {
            let mut reporting = setup.devices(controller).filter(|device| device.info().readouts.contains(&readout));
            reporting.find_map(|device| device.readout_limit(readout))
        }),
    }
}
