//! Reads `[view]`: the camera, overlays, plots and pinned sliders.

use std::f64::consts::FRAC_PI_2;

use crate::quantity::{Key, KeyReader, Param, Referent, Unit, round_significant};
use crate::scene::error::{Diagnostic, unknown_key};
use crate::scene::syntax::without_alias;
use crate::scene::table::{ParseContext, Table, index_of_name, parse_choice};
use crate::scene::{
    CameraFrame, CameraPose, Card, Overlay, Plot, PlotSubject, Setting, Setup, Timing, View, ViewLayout,
};

const CAMERA: Param = Param::new(
    "camera",
    "camera",
    "The frame that the camera is fixed in, the view down the boresight, or the whole orbit.",
);
const AZIMUTH: Param =
    Param::new("azimuth", "camera azimuth", "The camera's angle about the vertical.").signed(Unit::ANGLE);
const ELEVATION: Param = Param::new("elevation", "camera elevation", "The camera's angle above the horizontal.")
    .within(-FRAC_PI_2, FRAC_PI_2, Unit::ANGLE);
const ZOOM: Param = Param::new("zoom", "zoom", "The zoom factor. 1 frames the attitude sphere; more is closer.")
    .within(CameraPose::MIN_ZOOM, CameraPose::MAX_ZOOM, Unit::NONE);
const SPEED: Param = Param::new(
    "speed",
    "speed",
    "The playback speed, in simulated seconds per real second. Unless given, the run takes about half a minute.",
)
.positive(Unit::NONE);
const EXAGGERATION: Param = Param::new(
    "exaggeration",
    "flex exaggeration",
    "The factor by which the bending of flexible arrays is exaggerated in the view.",
)
.positive(Unit::NONE);
const LAYOUT: Param =
    Param::new("layout", "layout", "How several controllers are drawn: as ghosts on one spacecraft, or in a row.");
const CARD: Param = Param::new("card", "card", "The card that is open above the plots.");
pub const SHOW: Param = Param::new("show", "overlays", "The overlays that are drawn.");
pub const PLOTS: Param = Param::new("plots", "plots", "The plots, from the top. `\"log error\"` has a log axis.");
const LOCUS: Param = Param::new(
    "locus",
    "root locus",
    "The key whose root locus the plot `poles` draws, until another slider is dragged.",
)
.names(Referent::Key);
const PINNED: Param =
    Param::new("pinned", "pinned sliders", "The keys whose sliders stay in Present mode.").names(Referent::Key);

pub fn read(mut table: Table, setup: &Setup, timing: &Timing, context: &ParseContext) -> View {
    let mut actuators = setup.controllers.iter().map(|controller| &controller.actuator.device);
    let limited = actuators.any(|it| it.max_torque().or(it.max_momentum()).is_some() || !it.info().readouts.is_empty());
    let defaults = Overlay::DEFAULTS.iter().copied().chain(limited.then_some(Overlay::Gauges));
    let first = CameraPose {
        frame: CameraFrame::Inertial,
        azimuth: 35f64.to_radians(),
        elevation: 24f64.to_radians(),
        zoom: 1.0,
    };
    let view = View {
        camera_pose: camera_pose(&mut table, first),
        speed: table.number(&SPEED, round_significant(timing.duration() / 30.0, 1)),
        exaggeration: table.number(&EXAGGERATION, 1.0),
        layout: table.choice(&LAYOUT, ViewLayout::Ghosts),
        overlays: table.strings(&SHOW, parse_choice).unwrap_or(defaults.collect()),
        card: table.choice(&CARD, Card::None),
        plots: table.strings(&PLOTS, plot),
        locus: without_alias(&table.text(&LOCUS, "")).into(),
        pinned: table.strings(&PINNED, |key| Ok(without_alias(key).into())).unwrap_or_default(),
    };
    if !view.pinned.is_empty() || !view.locus.is_empty() {
        let mut known: Vec<_> = context.settings.borrow().iter().map(Setting::key).collect();
        // The window offers a constant torque even when the scene has none.
        known.push(Key::CONSTANT_TORQUE.clone());
        let locus = (!view.locus.is_empty()).then_some((&LOCUS, &view.locus));
        for (param, key) in view.pinned.iter().map(|key| (&PINNED, key)).chain(locus) {
            if let Some(warning) = unknown_key(key, &known, "this scene does not have") {
                table.warn(param, warning);
            }
        }
    }
    view
}

/// Reads the camera, overlays and plots of a film's shot. Those that it does not state stay as they are in `view`.
pub fn override_view(table: &mut Table, view: &mut View) {
    view.camera_pose = camera_pose(table, view.camera_pose);
    view.overlays = table.strings(&SHOW, parse_choice).unwrap_or(std::mem::take(&mut view.overlays));
    view.plots = table.strings(&PLOTS, plot).or(view.plots.take());
}

pub const CAMERA_KEYS: [&Param; 4] = [&CAMERA, &AZIMUTH, &ELEVATION, &ZOOM];

pub fn camera_pose(table: &mut Table, default: CameraPose) -> CameraPose {
    CameraPose {
        frame: table.choice(&CAMERA, default.frame),
        azimuth: table.number(&AZIMUTH, default.azimuth),
        elevation: table.number(&ELEVATION, default.elevation),
        zoom: table.number(&ZOOM, default.zoom),
    }
}

pub fn plot(word: &str) -> Result<Plot, Diagnostic> {
    let subjects = PlotSubject::all();
    let names: Vec<_> = subjects.iter().map(|subject| subject.name()).collect();
    let word = &word.trim().to_lowercase();
    let on_log_axis = word.strip_prefix(Plot::LOG_PREFIX);
    Ok(Plot { subject: subjects[index_of_name(on_log_axis.unwrap_or(word), &names)?], log: on_log_axis.is_some() })
}
