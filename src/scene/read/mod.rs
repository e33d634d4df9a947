//! Reads a TOML document into a validated [`Scene`]. Each submodule reads one group of tables.

mod align;
mod assignment;
mod attitude_file;
mod baselines;
mod bounds;
pub(super) mod clip;
mod consistency;
mod controller;
mod delay_and_filters;
mod disturbances;
mod environment_model;
mod estimator;
mod events;
mod external;
mod formula_reference;
mod formulas;
mod goals;
mod hardware;
mod metrics;
mod modes;
mod optimal_reference;
mod orbit;
mod reference;
mod script;
mod sensors;
mod sky;
mod spacecraft;
mod surface;
mod time;
mod time_scales;
mod tune;
mod vary;
pub(super) mod view;

use std::path::Path;
use std::sync::Arc;

pub(super) use attitude_file::PATH;
pub use disturbances::DisturbanceKind;
pub use formula_reference::FormulaKey;
#[cfg(feature = "gui")]
pub use spacecraft::unsupported_model_format_hint;
pub(super) use view::plot;

use super::error::Diagnostic;
use super::key::TomlPath;
use super::setup::scale_inertia;
use super::snapshot::Snapshot;
use super::table::{ParseContext, Table};
use super::vary::Vary;
use super::{
    AssignmentConfig, Baseline, Clip, Editor, FORMAT, Goal, Scene, SceneFile, Setting, Setup, Timing, Tune, View,
};
use crate::quantity::Param;

/// Keys that other modules refer to even where a scene does not have them.
pub mod params {
    pub use super::bounds::{
        ATTITUDE_ERROR, ATTITUDE_ERROR_RATE, DISTURBANCE, INERTIA_MAX, INERTIA_MIN, INERTIA_MISMATCH, RATE_ERROR,
        RATE_ERROR_RATE, REFERENCE_ACCELERATION, REFERENCE_RATE,
    };
    pub use super::controller::LAW;
    pub use super::disturbances::CONSTANT_TORQUE;
    pub use super::orbit::{ELEMENTS, ORBIT_RATE, SEMI_MAJOR_AXIS};
}

const VERSION: Param = Param::new("format", "format", "The version of the scene format.");
const TITLE: Param = Param::new("title", "title", "The scene's name in lists and in the window.");
const QUESTION: Param = Param::new("question", "question", "One line, shown above the view.");
const DESCRIPTION: Param = Param::new("description", "description", "Markdown, shown beside the view.");

/// A scene before its events are applied.
struct SceneParts {
    title: String,
    question: String,
    description: String,
    setup: Setup,
    timing: Timing,
    view: View,
    clip: Clip,
    baselines: Vec<Baseline>,
    goals: Vec<Goal>,
    metrics: Vec<metrics::UnresolvedMetric>,
    tune: Tune,
    assignment: AssignmentConfig,
    planned: Vec<events::PlannedEvent>,
    varied: Vec<Vary>,
}

impl SceneParts {
    fn read(root: &mut Table, parse_context: &ParseContext, file: &SceneFile) -> Result<Self, Diagnostic> {
        let format = root.integer(&VERSION, FORMAT);
        if format != FORMAT {
            let help = if format > FORMAT {
                "install a newer Slewlab".to_owned()
            } else {
                format!("write `format = {FORMAT}`")
            };
            let message = format!("this scene has format {format}, and this Slewlab reads format {FORMAT}");
            return Err(Diagnostic::new(message).help(help).at(TomlPath::default().key(VERSION.key)));
        }
        let title = root.text(&TITLE, &Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy());
        let question = root.text(&QUESTION, "");
        let description = root.text(&DESCRIPTION, "");
        let (setup, timing) = setup(root, parse_context, file, None);
        let view = view::read(root.table("view"), &setup, &timing, parse_context);
        let clip = clip::read(root.table("clip"), &view, &timing);
        let goals = goals::read(root, &setup);
        let metrics = metrics::read(root, &setup, &timing);
        let planned = events::plan(root, &timing, &setup.scales);
        let varied = vary::read(root, parse_context);
        let tune = tune::read(root.table("tune"), &setup, parse_context);
        let assignment = assignment::read(root.table("assignment"));
        let baselines = baselines::read(root);
        Ok(Self {
            title,
            question,
            description,
            setup,
            timing,
            view,
            clip,
            baselines,
            goals,
            metrics,
            tune,
            assignment,
            planned,
            varied,
        })
    }
}

/// The setting of every key that the reader looks for, ignoring any errors.
pub fn settings(editor: &Editor) -> Vec<Setting> {
    let parse_context = ParseContext::default();
    _ = SceneParts::read(
        &mut Table::root(editor.root(), &parse_context),
        &parse_context,
        &SceneFile::unsaved("scene", ""),
    );
    parse_context.settings.take()
}

/// Reads a scene. Also returns the warnings, which the caller locates at their lines.
pub fn scene(file: SceneFile, editor: Editor, snapshot: Snapshot) -> Result<(Scene, Vec<Diagnostic>), Diagnostic> {
    let parse_context = ParseContext::with_snapshot(snapshot);
    let mut root = Table::root(editor.root(), &parse_context);
    let parts = SceneParts::read(&mut root, &parse_context, &file)?;
    drop(root);
    parse_context.first_error()?;
    let SceneParts {
        title,
        question,
        description,
        mut setup,
        timing,
        view,
        clip,
        baselines,
        goals,
        metrics,
        tune,
        assignment,
        planned,
        varied,
    } = parts;
    parse_context.warnings.borrow_mut().extend(controller::large_angle_warnings(&setup, &timing));
    parse_context
        .warnings
        .borrow_mut()
        .extend(controller::eccentricity_warnings(&setup).into_iter().chain(estimator::unread_sensors_warning(&setup)));
    consistency::check(&setup)?;
    setup.settings = parse_context.settings.take();
    let setup = Arc::new(setup);
    let events = events::apply(planned, editor, &setup, &file, &parse_context)?;
    let mut scene = Scene {
        file,
        title,
        question,
        description,
        timing,
        setup,
        events,
        goals,
        metrics: Vec::new(),
        tune,
        assignment,
        varied,
        view,
        clip,
        baselines,
        warnings: Vec::new(),
        snapshot: parse_context.snapshot.clone(),
    };
    let of_metrics = metrics::resolve(metrics, &mut scene)?;
    parse_context.warnings.borrow_mut().extend(of_metrics);
    formulas::check(&scene)?;
    parse_context
        .warnings
        .borrow_mut()
        .extend(time_scales::warnings(&scene).into_iter().chain(consistency::warnings(&scene)));
    Ok((scene, parse_context.warnings.take()))
}

/// Reads the configuration. After an event, defaults come from `initial`, the configuration at t = 0, so that the
/// event changes only the keys that it names.
fn setup(root: &mut Table, parse_context: &ParseContext, file: &SceneFile, initial: Option<&Setup>) -> (Setup, Timing) {
    let folder = &file.folder;
    let mut time_table = root.table("time");
    let environment_model = environment_model::read(root, &mut time_table);
    parse_context.orbit_period.set(environment_model.orbit.map(|orbit| orbit.period()));
    let targets = environment_model::targets(root, &environment_model);
    let directions = environment_model::DirectionScope { environment_model: &environment_model, targets: &targets };
    let mut spacecraft_table = root.table("spacecraft");
    let body = spacecraft::body(&mut spacecraft_table, root, initial.map(|initial| &initial.body));
    let initial_inertia = initial.map_or(&body, |initial| &initial.body).at(0.0).inertia;
    let scales = spacecraft::scales(&mut spacecraft_table, &initial_inertia);
    let timing = time::read(time_table, &scales);
    let ephemeris = environment_model.ephemeris.as_ref().filter(|_| initial.is_none());
    if let Some(Err(diagnostic)) = ephemeris.map(|ephemeris| sky::check_span(ephemeris, timing.duration())) {
        root.push_error(diagnostic);
    }
    let scales = scales.at_period(timing.step);
    let spacecraft =
        spacecraft::read(&mut spacecraft_table, &initial_inertia, environment_model.orbit.is_some(), folder, &scales);
    let disturbances = disturbances::read(root, &environment_model, &scales);
    let keep_outs = reference::keep_outs(root, directions, spacecraft.boresight);
    let sensors = sensors::read(root.table("sensors"), &scales, &timing, directions);
    let scope = reference::Scope {
        directions,
        body: &body,
        boresight: spacecraft.boresight,
        initial: &spacecraft.start,
        keep_outs: &keep_outs,
        disturbances: &disturbances,
        sensors: &sensors,
        mode_laws: Default::default(),
        mode_period: controller::longest_period(root, &timing).into(),
        scales,
        timing,
        rate_formula_steps: 0.into(),
        folder,
    };
    let actuator = hardware::actuator(root.table("actuator"), &scales);
    let assumed_inertia = &scale_inertia(&spacecraft.assumed_inertia, &spacecraft.inertia_error);
    let vehicle = optimal_reference::Vehicle { assumed_inertia, actuator: &actuator.device };
    let reference = reference::read(root.table("reference"), &scope, vehicle);
    let context = controller::Context {
        timing: &timing,
        spacecraft: &spacecraft,
        scope: &scope,
        sensors: &sensors,
        reference: &reference,
        actuator: &actuator,
        controller_factories: &file.controller_factories,
        initial,
    };
    let setup = Setup {
        controllers: controller::read_all(root, &context),
        mode_laws: scope.mode_laws.take(),
        pointing_cone: reference::cone(root.table("pointing")),
        keep_outs,
        bounds: bounds::read(root.table("bounds"), &scales),
        model: spacecraft.model,
        inertia_error: spacecraft.inertia_error,
        boresight: spacecraft.boresight,
        initial: spacecraft.start,
        attitude_files: parse_context.files.take(),
        settings: Vec::new(),
        body,
        environment_model,
        targets,
        sensors,
        reference,
        disturbances,
        scales,
    };
    (setup, timing)
}
