//! What each plot is of, and whether a run has it.

use super::Run;
use crate::control::{INERTIA, Readout, Term};
use crate::guidance::Recorded;
use crate::plant::{Cause, Need};
use crate::quantity::{Choice, Unit};
use crate::scene::{LoopPlot, Setup, StandardPlot, Subject};

pub struct Description {
    pub title: &'static str,
    pub unit: Unit,
    /// With one, every controller is drawn. With more, one controller's are.
    pub columns: &'static [&'static str],
    pub help: &'static str,
}

pub fn describe(subject: Subject) -> Description {
    const AXES: &[&str] = &["x", "y", "z"];
    let (title, unit, columns, help): (_, _, &[&str], _) = match subject {
        Subject::Readout(Readout { title, unit, columns, help, .. }) => (*title, *unit, columns, *help),
        Subject::Loop(plot) => match plot {
            LoopPlot::BodeGain => (
                "Bode gain",
                Unit::DECIBEL,
                AXES,
                "Of the sampled loop, broken at the law's torque on one axis at a time.",
            ),
            LoopPlot::BodePhase => (
                "Bode phase",
                Unit::ANGLE,
                AXES,
                "Of the same loop. The phase margin is its distance from −180° where the gain is 0 dB.",
            ),
            LoopPlot::Nichols => (
                "Nichols chart",
                Unit::DECIBEL,
                AXES,
                "The loop's gain against its phase. It must keep clear of 0 dB at −180°.",
            ),
            LoopPlot::Nyquist => (
                "Nyquist plot",
                Unit::NONE,
                AXES,
                "The loop's response in the complex plane, for positive frequencies. It must keep clear of −1.",
            ),
            LoopPlot::Poles => (
                "Poles",
                Unit::PER_SECOND,
                &["pole"],
                "Of the closed loop, with the root locus of the last slider that was moved. One on the right grows.",
            ),
        },
        Subject::Standard(plot) => match plot {
            StandardPlot::Error => (
                "Attitude error",
                Unit::ANGLE,
                &["error"],
                "The angle of the shortest turn from the body to the reference.",
            ),
            StandardPlot::Pointing => (
                "Pointing error",
                Unit::ANGLE,
                &["pointing"],
                "The angle from the boresight to where the reference has it.",
            ),
            StandardPlot::Quaternion => (
                "Error quaternion",
                Unit::NONE,
                &["x", "y", "z", "w"],
                "The body against the reference, scalar last. On target it is (0, 0, 0, ±1).",
            ),
            StandardPlot::RateError => {
                ("Rate error δω", Unit::RATE, AXES, "The body's rate against the reference, in body axes.")
            }
            StandardPlot::Rate => ("Body rate ω", Unit::RATE, AXES, "Against the inertial frame, in body axes."),
            StandardPlot::Angles => (
                "3-2-1 angles",
                Unit::ANGLE,
                &["roll", "pitch", "yaw"],
                "The body's angles from LVLH, or from the inertial frame if there is no orbit.",
            ),
            StandardPlot::Torque => (
                "Torque u",
                Unit::TORQUE,
                AXES,
                "The actuator's torque on the body, in body axes, with its limits and noise.",
            ),
            StandardPlot::TorqueSize => ("Torque ‖u‖", Unit::TORQUE, &["torque"], "The norm of the actuator's torque."),
            StandardPlot::Momentum => {
                ("Stored momentum h", Unit::MOMENTUM, AXES, "What the wheels or CMGs hold, in body axes.")
            }
            StandardPlot::MomentumSize => {
                ("Stored momentum ‖h‖", Unit::MOMENTUM, &["momentum"], "The norm of what the wheels or CMGs hold.")
            }
            StandardPlot::Inertia => {
                ("True inertia", Unit::INERTIA, INERTIA.columns, "Of the craft with its payload, in body axes.")
            }
            StandardPlot::Payload => {
                ("Payload position", Unit::METRE, AXES, "From the main body's centre of mass, in body axes.")
            }
            StandardPlot::Terms => (
                "Terms of the torque",
                Unit::TORQUE,
                Term::NAMES,
                "The norm of each term that the law asks for, before the actuator's limits.",
            ),
            StandardPlot::Difference => (
                "Angle from the file",
                Unit::ANGLE,
                &["difference"],
                "The angle from each craft to the first that follows a file.",
            ),
            StandardPlot::RateSize => ("Body rate ‖ω‖", Unit::RATE, &["rate"], "How fast it turns against the stars."),
            StandardPlot::KnowledgeError => (
                "Knowledge error",
                Unit::ANGLE,
                &["knowledge"],
                "The angle from the body to where its estimator takes it to be.",
            ),
            StandardPlot::Budget => (
                "Torque budget",
                Unit::TORQUE,
                Cause::NAMES,
                "The norm of each torque from outside. The other is constant, sine and friction together.",
            ),
            StandardPlot::Field => ("Magnetic field B", Unit::FIELD, AXES, "The Earth's, in body axes."),
            StandardPlot::Altitude => ("Altitude", Unit::DISTANCE, &["altitude"], "Above the spherical planet."),
            StandardPlot::Phase => (
                "Phase plane",
                Unit::RATE,
                &["rate_error"],
                "The rate error against the error angle, both about the axis of the first error.",
            ),
        },
    };
    Description { title, unit, columns, help }
}

/// A numbered readout has only as many as the craft with most of it.
pub fn columns(subject: Subject, run: &Run) -> &'static [&'static str] {
    match subject {
        Subject::Readout(readout) if readout.is_numbered => {
            let counts = run.history.tracks.iter().filter_map(|track| Some(track.place_of(readout)?.len()));
            &readout.columns[..counts.max().unwrap_or(1)]
        }
        _ => describe(subject).columns,
    }
}

/// Whether the run has anything to show of it.
pub fn applies(subject: Subject, run: &Run) -> bool {
    let setup = &run.scene.setup;
    match subject {
        Subject::Readout(readout) => run.history.tracks.iter().any(|track| track.has(readout)),
        Subject::Standard(StandardPlot::Payload) => setup.payload().is_some(),
        Subject::Standard(StandardPlot::Momentum | StandardPlot::MomentumSize) => setup.stores_momentum(),
        Subject::Standard(StandardPlot::Difference) => setup.controllers.len() > 1 && first_file(setup).is_some(),
        Subject::Standard(StandardPlot::KnowledgeError) => setup.has_estimator(),
        Subject::Standard(StandardPlot::Budget) => !run.scene.last_setup().disturbances.is_empty(),
        Subject::Standard(StandardPlot::Field) => setup.world.meets(Need::Field),
        Subject::Standard(StandardPlot::Altitude) => setup.world.meets(Need::Orbit),
        Subject::Loop(_) => !setup.only_replays(),
        Subject::Standard(_) => true,
    }
}

pub fn first_file(setup: &Setup) -> Option<(usize, &Recorded)> {
    setup.controllers.iter().enumerate().find_map(|(index, controller)| Some((index, controller.replayed()?)))
}
