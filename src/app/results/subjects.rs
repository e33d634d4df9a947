//! The title, unit, columns and help of each plot, and whether it applies to a run.

use super::SceneResults;
use crate::control::{Readout, Term};
use crate::quantity::{Choice, Unit};
use crate::scene::{Channel, DerivedPlot, LoopPlot, PlotSubject};

/// A plot's title, unit, columns and help. A plot of one column shows every controller, and a plot of several shows one
/// controller's components.
pub fn describe(subject: PlotSubject) -> Readout {
    const AXES: &[&str] = &["x", "y", "z"];
    let (title, unit, columns, help): (_, _, &[&str], _) = match subject {
        PlotSubject::Channel(channel) => return *channel.readout(),
        PlotSubject::Readout(readout) => return *readout,
        PlotSubject::Loop(plot) => match plot {
            LoopPlot::BodeGain => (
                "Bode gain",
                Unit::DECIBEL,
                AXES,
                "Open-loop gain of the sampled loop, broken at the commanded torque one axis at a time.",
            ),
            LoopPlot::BodePhase => (
                "Bode phase",
                Unit::ANGLE,
                AXES,
                "Open-loop phase. The phase margin is its distance from −180° where the gain is 0 dB.",
            ),
            LoopPlot::Nichols => (
                "Nichols chart",
                Unit::DECIBEL,
                AXES,
                "Open-loop gain against phase. The curve must keep clear of 0 dB at −180°.",
            ),
            LoopPlot::Nyquist => (
                "Nyquist plot",
                Unit::NONE,
                AXES,
                "Open-loop response in the complex plane, for positive frequencies. It must keep clear of −1.",
            ),
            LoopPlot::Poles => (
                "Poles",
                Unit::PER_SECOND,
                &["pole"],
                "Closed-loop poles, with the root locus of the last slider moved. Right half-plane poles are unstable.",
            ),
        },
        PlotSubject::Derived(plot) => match plot {
            DerivedPlot::Terms => (
                "Terms of the torque",
                Unit::TORQUE,
                Term::NAMES,
                "The norm of each term of the commanded torque, before the actuator's limits.",
            ),
            DerivedPlot::KnowledgeError => (
                "Knowledge error",
                Unit::ANGLE,
                &["knowledge"],
                "The angle between the true attitude and the estimate.",
            ),
            DerivedPlot::PhasePlane => (
                "Phase plane",
                Unit::RATE,
                &["rate_error"],
                "The rate error against the error angle, both about the axis of the initial error.",
            ),
        },
    };
    Readout::new(subject.name(), title, unit, columns, help)
}

/// The names of a plot's columns. A readout with a column for each device, such as wheel speed, has as many as the
/// spacecraft with the most such devices.
pub fn columns(subject: PlotSubject, run: &SceneResults) -> &'static [&'static str] {
    match subject {
        PlotSubject::Readout(readout) if readout.is_per_device => {
            let counts = run.history.tracks.iter().filter_map(|track| Some(track.device_columns_of(readout)?.len()));
            &readout.columns[..counts.max().unwrap_or(1)]
        }
        _ => describe(subject).columns,
    }
}

/// Whether the run has data for this plot.
pub fn has_data(subject: PlotSubject, run: &SceneResults) -> bool {
    let setup = &run.scene.setup;
    match subject {
        PlotSubject::Readout(readout) => run.history.tracks.iter().any(|track| track.has_readout(readout)),
        PlotSubject::Channel(channel) => channel.exists_in(&run.scene),
        PlotSubject::Derived(plot) => plot != DerivedPlot::KnowledgeError || setup.has_estimator(),
        PlotSubject::Loop(_) => !setup.only_replays(),
    }
}

/// Whether the plot's peak sizes the hardware or loads the structure, so that it must be on scale however brief it is.
pub fn is_for_peaks(subject: PlotSubject, run: &SceneResults) -> bool {
    let setup = &run.scene.setup;
    match subject {
        PlotSubject::Derived(plot) => plot == DerivedPlot::Terms,
        PlotSubject::Channel(channel) => matches!(
            channel,
            Channel::Torque
                | Channel::TorqueNorm
                | Channel::TorqueBudget
                | Channel::Momentum
                | Channel::MomentumNorm
                | Channel::Rate
                | Channel::RateNorm
        ),
        PlotSubject::Readout(readout) => {
            let mut devices = setup.controllers.iter().flat_map(|controller| setup.devices(controller));
            devices.any(|device| device.info().readouts.contains(&readout))
        }
        PlotSubject::Loop(_) => false,
    }
}
