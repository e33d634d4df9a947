//! From a TOML document to a checked [`Scene`], one file to a group of tables.

mod bounds;
mod clip;
mod controller;
mod environment;
mod events;
mod goals;
mod hardware;
mod reference;
mod script;
mod spacecraft;
mod time;
mod vary;
mod view;

use std::path::Path;
use std::sync::Arc;

pub use environment::DisturbanceKind;
pub(super) use view::plot;

use super::error::Mistake;
use super::key::Place;
use super::table::{Findings, Table};
use super::{Editor, FORMAT, Scene, SceneFile, Setup, Timing};

use crate::quantity::Param;

/// Keys that are spoken of even where a scene does not have them.
pub mod params {
    pub use super::bounds::{
        ATTITUDE_ERROR, ATTITUDE_ERROR_RATE, DISTURBANCE, INERTIA_MAX, INERTIA_MIN, INERTIA_MISMATCH, RATE_ERROR,
        RATE_ERROR_RATE, REFERENCE_ACCELERATION, REFERENCE_RATE,
    };
    pub use super::environment::CONSTANT_TORQUE;
}

const VERSION: Param = Param::new("format", "format", "The version of the scene format.");
const TITLE: Param = Param::new("title", "title", "The scene's name in lists and in the window.");
const QUESTION: Param = Param::new("question", "question", "One line, shown above the view.");
const DESCRIPTION: Param = Param::new("description", "description", "Markdown, shown beside the view.");

/// Also gives the warnings, which the caller traces to their lines.
pub fn scene(file: SceneFile, editor: Editor) -> Result<(Scene, Vec<Mistake>), Mistake> {
    let findings = Findings::default();
    let mut root = Table::root(editor.root(), &findings);
    let format = root.whole(&VERSION, FORMAT);
    if format != FORMAT {
        let help =
            if format > FORMAT { "install a newer Slewlab".to_owned() } else { format!("write `format = {FORMAT}`") };
        let message = format!("this scene has format {format}, and this Slewlab reads format {FORMAT}");
        return Err(Mistake::new(message).help(help).at(Place::default().key(VERSION.key)));
    }
    let stem = Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy();
    let title = root.text(&TITLE, &stem);
    let question = root.text(&QUESTION, "");
    let description = root.text(&DESCRIPTION, "");
    let (mut setup, timing) = setup(&mut root, &findings, &file.folder, None);
    let view = view::read(root.table("view"), &setup, &timing, &findings);
    let clip = clip::read(root.table("clip"), &view, &timing);
    let goals = goals::read(&mut root, &setup);
    let planned = events::plan(&mut root, &timing, &setup.sizing);
    let varied = vary::read(&mut root, &findings);
    drop(root);
    findings.verdict()?;
    findings.warnings.borrow_mut().extend(controller::far_from_level(&setup, &timing));
    setup.settings = findings.settings.take();
    let setup = Arc::new(setup);
    let events = events::apply(planned, editor, &setup, &file.folder)?;
    let scene = Scene {
        file,
        title,
        question,
        description,
        timing,
        setup,
        events,
        goals,
        varied,
        view,
        clip,
        warnings: Vec::new(),
    };
    Ok((scene, findings.warnings.take()))
}

/// Defaults come from the craft as it was in `first`, so that an event changes only what it names.
fn setup(root: &mut Table, findings: &Findings, folder: &Path, first: Option<&Setup>) -> (Setup, Timing) {
    let orbit = environment::orbit(root.table("orbit"));
    findings.orbit_period.set(orbit.map(|orbit| orbit.period()));
    let mut craft_table = root.table("spacecraft");
    let body = spacecraft::body(&mut craft_table, root.table("payload"));
    let first_inertia = first.map_or(&body, |first| &first.body).at(0.0).inertia;
    let sizing = spacecraft::sizing(&mut craft_table, &first_inertia);
    let timing = time::read(root.table("time"), &sizing);
    let sizing = sizing.at_period(timing.step);
    let craft = spacecraft::read(&mut craft_table, &first_inertia, orbit.is_some(), folder, &sizing);
    let disturbances = environment::disturbances(root, orbit.is_some(), &sizing);
    let world =
        reference::World { orbit, body: &body, boresight: craft.boresight, disturbances: &disturbances, sizing };
    let reference = reference::read(root.table("reference"), &world);
    let actuator = hardware::actuator(root.table("actuator"), &sizing);
    let context =
        controller::Context { timing: &timing, craft: &craft, world: &world, reference: &reference, first, folder };
    let setup = Setup {
        controllers: controller::read_all(root, &context),
        cone: reference::cone(root.table("pointing")),
        keep_outs: reference::keep_outs(root),
        sensors: hardware::sensors(root.table("sensors"), &sizing),
        bounds: bounds::read(root.table("bounds"), &sizing),
        model: craft.model,
        inertia_error: craft.inertia_error,
        boresight: craft.boresight,
        start: craft.start,
        settings: Vec::new(),
        body,
        orbit,
        reference,
        disturbances,
        actuator,
        sizing,
    };
    (setup, timing)
}
