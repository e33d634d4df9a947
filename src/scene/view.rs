//! A scene's display settings: camera, overlays, plots and 3D model. None of them affects the simulation.

use std::path::{Path, PathBuf};

use super::{Channel, SceneError};
use crate::control::{LawKind, Readout};
use crate::devices;
use crate::estimation::{GYRO_BIAS, KNOWLEDGE_ERROR, KNOWLEDGE_ERROR_SIGMA};
use crate::plant::{ANGULAR_MOMENTUM, ENERGY};
use crate::quantity::{Choice, Key, choices};

#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub camera_pose: CameraPose,
    /// Playback speed: simulated seconds per real second.
    pub speed: f64,
    /// The factor by which the bending of flexible arrays is exaggerated.
    pub exaggeration: f64,
    pub layout: ViewLayout,
    pub card: Card,
    pub overlays: Vec<Overlay>,
    /// The plots, from the top. `None` leaves the choice to the app.
    pub plots: Option<Vec<Plot>>,
    /// The key whose root locus the pole map draws, if any.
    pub locus: Key,
    /// The keys whose sliders are still shown in Present mode, which hides the others.
    pub pinned: Vec<Key>,
}

/// The camera's frame, direction and zoom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CameraPose {
    pub frame: CameraFrame,
    /// The bearing about the frame's up axis, rad.
    pub azimuth: f64,
    /// The angle above the frame's horizontal plane, rad.
    pub elevation: f64,
    /// The zoom factor. At 1 the view just holds the unit sphere on which the axes are traced; more is closer.
    pub zoom: f64,
}

impl CameraPose {
    pub const MIN_ZOOM: f64 = 0.4;
    pub const MAX_ZOOM: f64 = 3.0;

    /// Interpolates towards `other`. The result keeps this pose's frame, since frames cannot be interpolated.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn interpolate(&self, other: &Self, fraction: f64) -> Self {
        Self {
            frame: self.frame,
            azimuth: self.azimuth + fraction * (other.azimuth - self.azimuth),
            elevation: self.elevation + fraction * (other.elevation - self.elevation),
            zoom: self.zoom * (other.zoom / self.zoom).powf(fraction),
        }
    }
}

choices! {
    /// The frame that the camera is fixed in.
    pub enum CameraFrame {
        Inertial = "inertial",
        Lvlh = "lvlh",
        Body = "body",
        Boresight = "boresight",
        /// The whole orbit, from outside.
        Orbit = "orbit",
    }
}

impl CameraFrame {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn needs_orbit(self) -> bool {
        matches!(self, Self::Lvlh | Self::Orbit)
    }
}

choices! {
    /// How several controllers' spacecraft are drawn: superimposed, or side by side.
    pub enum ViewLayout {
        Ghosts = "ghosts",
        Row = "row",
    }
}

choices! {
    /// The panel, called a card, that is open above the plots.
    pub enum Card {
        None = "none",
        About = "about",
        /// The selected control law's equations, or its script.
        Equations = "equations",
        Guarantees = "guarantees",
        MonteCarlo = "monte-carlo",
        Attitude = "attitude",
        Text = "text",
        Clip = "clip",
        /// Margins, goals and tuning.
        Design = "design",
        /// Every control law on the standard trials.
        Compare = "compare",
    }
}

choices! {
    /// An annotation of the 3D view that can be switched on and off.
    pub enum Overlay {
        Body = "body",
        Reference = "reference",
        Lvlh = "lvlh",
        Inertial = "inertial",
        Sphere = "sphere",
        Trails = "trails",
        Cone = "cone",
        KeepOut = "keep-out",
        Bound = "bound",
        Eigenaxis = "eigenaxis",
        Rate = "rate",
        Torque = "torque",
        Momentum = "momentum",
        Ellipsoids = "ellipsoids",
        Gauges = "gauges",
        Cutaway = "cutaway",
        Envelope = "envelope",
        Polhode = "polhode",
        Sun = "sun",
        Field = "field",
        Measured = "measured",
        Estimate = "estimate",
        Faces = "faces",
    }
}

impl Overlay {
    /// The overlays that are shown if a scene lists none.
    pub const DEFAULTS: &[Self] = &[
        Self::Body,
        Self::Reference,
        Self::Lvlh,
        Self::Sphere,
        Self::Trails,
        Self::Cone,
        Self::KeepOut,
        Self::Bound,
        Self::Cutaway,
        Self::Measured,
        Self::Estimate,
    ];
}

choices! {
    /// A plot that needs more of a run than one [`Channel`] or one readout.
    pub enum DerivedPlot {
        PhasePlane = "phase",
        Terms = "terms",
        KnowledgeError = "knowledge-error",
    }
}

choices! {
    /// A plot of the selected controller's linear model.
    pub enum LoopPlot {
        BodeGain = "bode",
        BodePhase = "bode-phase",
        Nichols = "nichols",
        Nyquist = "nyquist",
        Poles = "poles",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plot {
    pub subject: PlotSubject,
    /// Whether the vertical axis is logarithmic.
    pub log: bool,
}

/// The quantity that a plot shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlotSubject {
    Channel(Channel),
    Derived(DerivedPlot),
    Loop(LoopPlot),
    Readout(&'static Readout),
}

impl PlotSubject {
    pub fn all() -> Vec<Self> {
        let channels = Channel::ALL.iter().copied().filter(|channel| *channel != Channel::Time);
        let mut all: Vec<_> = channels.map(Self::Channel).collect();
        all.extend(DerivedPlot::ALL.iter().copied().map(Self::Derived));
        all.extend(LoopPlot::ALL.iter().copied().map(Self::Loop));
        let of_laws = LawKind::ALL.iter().flat_map(|law| law.info().readouts).copied();
        for readout in [&KNOWLEDGE_ERROR, &KNOWLEDGE_ERROR_SIGMA, &GYRO_BIAS, &ANGULAR_MOMENTUM, &ENERGY]
            .into_iter()
            .chain(devices::readouts())
            .chain(of_laws)
        {
            if !all.contains(&Self::Readout(readout)) {
                all.push(Self::Readout(readout));
            }
        }
        all
    }

    /// Whether a script defines the plot. Such a plot is shown whenever its script is selected, so no scene names it.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn is_scripted(self) -> bool {
        matches!(self, Self::Readout(readout) if readout.key == Readout::SCRIPTED)
    }

    /// Whether the plot is drawn against time.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn is_time_series(self) -> bool {
        !matches!(self, Self::Loop(_) | Self::Derived(DerivedPlot::PhasePlane))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Channel(channel) => channel.name(),
            Self::Derived(plot) => plot.name(),
            Self::Loop(plot) => plot.name(),
            Self::Readout(readout) => readout.key,
        }
    }
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Plot {
    pub const LOG_PREFIX: &str = "log ";

    pub fn linear(subject: PlotSubject) -> Self {
        Self { subject, log: false }
    }

    pub fn named(name: &str) -> Result<Self, SceneError> {
        super::read::plot(name).map_err(|diagnostic| diagnostic.in_source(name.to_owned()))
    }

    pub fn name(self) -> String {
        format!("{}{}", if self.log { Self::LOG_PREFIX } else { "" }, self.subject.name())
    }
}

choices! {
    /// A built-in 3D model of a spacecraft.
    pub enum BuiltInModel {
        Satellite = "satellite",
        CubeSat = "cubesat",
        Telescope = "telescope",
        Retriever = "retriever",
        Station = "station",
        /// The solid block that has the spacecraft's inertia.
        Block = "block",
    }
}

/// The 3D model of the spacecraft.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    BuiltIn(BuiltInModel),
    File(PathBuf),
}

choices! {
    /// The 3D model formats, named by their file extensions.
    pub enum ModelFormat {
        Glb = "glb",
        Gltf = "gltf",
        Stl = "stl",
        Obj = "obj",
    }
}

impl ModelFormat {
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.name()))
    }
}
