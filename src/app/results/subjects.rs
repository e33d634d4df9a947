//! The title, unit, columns and help of each plot, and whether it applies to a run.

use super::SceneResults;
use crate::control::{INERTIA, Readout, Term};
use crate::guidance::RecordedAttitude;
use crate::plant::{EnvironmentRequirement, TorqueSource};
use crate::quantity::{Choice, Unit};
use crate::scene::{LoopPlot, PlotSubject, Setup, StandardPlot};

pub struct PlotDescription {
    pub title: &'static str,
    pub unit: Unit,
    /// The names of the plotted components. A plot of one column shows every controller, and a plot of several shows
    /// one controller's components.
    pub columns: &'static [&'static str],
    pub help: &'static str,
}

pub fn describe(subject: PlotSubject) -> PlotDescription {
    const AXES: &[&str] = &["x", "y", "z"];
    let (title, unit, columns, help): (_, _, &[&str], _) = match subject {
        PlotSubject::Readout(Readout { title, unit, columns, help, .. }) => (*title, *unit, columns, *help),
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
        PlotSubject::Standard(plot) => match plot {
            StandardPlot::Error => (
                "Attitude error",
                Unit::ANGLE,
                &["error"],
                "The angle of the shortest rotation between the body and the reference attitude.",
            ),
            StandardPlot::Pointing => (
                "Pointing error",
                Unit::ANGLE,
                &["pointing"],
                "The angle between the boresight and its reference direction.",
            ),
            StandardPlot::Quaternion => (
                "Error quaternion",
                Unit::NONE,
                &["x", "y", "z", "w"],
                "The body's attitude relative to the reference, scalar last. On target it is (0, 0, 0, ±1).",
            ),
            StandardPlot::RateError => {
                ("Rate error δω", Unit::RATE, AXES, "Angular velocity relative to the reference, in body axes.")
            }
            StandardPlot::Rate => ("Body rate ω", Unit::RATE, AXES, "Inertial angular velocity, in body axes."),
            StandardPlot::Angles => (
                "3-2-1 angles",
                Unit::ANGLE,
                &["roll", "pitch", "yaw"],
                "Euler angles of the body relative to LVLH, or to the inertial frame if there is no orbit.",
            ),
            StandardPlot::Torque => (
                "Torque u",
                Unit::TORQUE,
                AXES,
                "The actuator's torque on the body, in body axes, with its limits and noise.",
            ),
            StandardPlot::TorqueNorm => ("Torque ‖u‖", Unit::TORQUE, &["torque"], "The norm of the actuator's torque."),
            StandardPlot::Momentum => {
                ("Stored momentum h", Unit::MOMENTUM, AXES, "Momentum of the reaction wheels or CMGs, in body axes.")
            }
            StandardPlot::MomentumNorm => (
                "Stored momentum ‖h‖",
                Unit::MOMENTUM,
                &["momentum"],
                "The norm of the reaction wheel or CMG momentum.",
            ),
            StandardPlot::Inertia => {
                ("True inertia", Unit::INERTIA, INERTIA.columns, "Inertia of the spacecraft and payload, in body axes.")
            }
            StandardPlot::Payload => {
                ("Payload position", Unit::METRE, AXES, "Position from the main body's centre of mass, in body axes.")
            }
            StandardPlot::Terms => (
                "Terms of the torque",
                Unit::TORQUE,
                Term::NAMES,
                "The norm of each term of the commanded torque, before the actuator's limits.",
            ),
            StandardPlot::Difference => (
                "Angle from the file",
                Unit::ANGLE,
                &["difference"],
                "The angle between each spacecraft's attitude and that in the first replayed file.",
            ),
            StandardPlot::RateNorm => ("Body rate ‖ω‖", Unit::RATE, &["rate"], "The norm of the angular velocity."),
            StandardPlot::KnowledgeError => (
                "Knowledge error",
                Unit::ANGLE,
                &["knowledge"],
                "The angle between the true attitude and the estimate.",
            ),
            StandardPlot::TorqueBudget => (
                "Torque budget",
                Unit::TORQUE,
                TorqueSource::NAMES,
                "The norm of each disturbance torque. Constant, sine and friction torques are summed as “other”.",
            ),
            StandardPlot::Field => {
                ("Magnetic field B", Unit::MAGNETIC_FIELD, AXES, "The geomagnetic field, in body axes.")
            }
            StandardPlot::Altitude => ("Altitude", Unit::DISTANCE, &["altitude"], "Height above the spherical planet."),
            StandardPlot::PhasePlane => (
                "Phase plane",
                Unit::RATE,
                &["rate_error"],
                "The rate error against the error angle, both about the axis of the initial error.",
            ),
        },
    };
    PlotDescription { title, unit, columns, help }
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
        PlotSubject::Standard(StandardPlot::Payload) => setup.payload().is_some(),
        PlotSubject::Standard(StandardPlot::Momentum | StandardPlot::MomentumNorm) => setup.stores_momentum(),
        PlotSubject::Standard(StandardPlot::Difference) => {
            setup.controllers.len() > 1 && first_replayed_file(setup).is_some()
        }
        PlotSubject::Standard(StandardPlot::KnowledgeError) => setup.has_estimator(),
        PlotSubject::Standard(StandardPlot::TorqueBudget) => !run.scene.last_setup().disturbances.is_empty(),
        PlotSubject::Standard(StandardPlot::Field) => setup.environment_model.meets(EnvironmentRequirement::Field),
        PlotSubject::Standard(StandardPlot::Altitude) => setup.environment_model.meets(EnvironmentRequirement::Orbit),
        PlotSubject::Loop(_) => !setup.only_replays(),
        PlotSubject::Standard(_) => true,
    }
}

/// Whether the plot's peak sizes the hardware or loads the structure, so that it must be on scale however brief it is.
pub fn is_for_peaks(subject: PlotSubject, run: &SceneResults) -> bool {
    let setup = &run.scene.setup;
    match subject {
        PlotSubject::Standard(plot) => matches!(
            plot,
            StandardPlot::Torque
                | StandardPlot::TorqueNorm
                | StandardPlot::Terms
                | StandardPlot::TorqueBudget
                | StandardPlot::Momentum
                | StandardPlot::MomentumNorm
                | StandardPlot::Rate
                | StandardPlot::RateNorm
        ),
        PlotSubject::Readout(readout) => {
            let mut devices = setup.controllers.iter().flat_map(|controller| setup.devices(controller));
            devices.any(|device| device.info().readouts.contains(&readout))
        }
        PlotSubject::Loop(_) => false,
    }
}

/// The first controller that replays an attitude file: its index and the file's attitudes.
pub fn first_replayed_file(setup: &Setup) -> Option<(usize, &RecordedAttitude)> {
    setup.controllers.iter().enumerate().find_map(|(index, controller)| Some((index, controller.replayed()?)))
}
