//! Reads `[[controller]]`, and warns of linear control laws that are used outside their range.

use super::environment_model::unmet_need;
use super::optimal_reference::Vehicle;
use super::reference::{self, Scope};
use super::spacecraft::SpacecraftTable;
use super::time::stride;
use super::{delay_and_filters, estimator, hardware};
use crate::attitude::{Vector, inertia};
use crate::control::external::ControllerFactory;
use crate::control::{AnyLaw, InertiaUse, LawKind, Replay, TypicalScales, boussalis};
use crate::guidance::Reference;
use crate::plant::Sensors;
use crate::quantity::{Choice, KeyReader, Param, Sizing, Unit};
use crate::scene::error::Diagnostic;
use crate::scene::key::{TomlPath, entries};
use crate::scene::numbers::NumberReader;
use crate::scene::setup::{ActuatorConfig, scale_inertia};
use crate::scene::table::Table;
use crate::scene::{Controller, Setup, Timing};

pub const LAW: Param =
    Param::new("law", "law", "The control law. Its own keys stand beside this one.").common().locked();
const NAME: Param = Param::new(
    "name",
    "name",
    "The controller's name in `--set`, events and exports. Unless given, it is the law's name.",
)
.common()
.locked();
const TITLE: Param = Param::new("title", "title", "The controller's name in the window.").common().locked();
const COLOUR: Param = Param::new(
    "colour",
    "colour",
    "The controller's number among the eight colours, which repeat. With 0 it takes the first that is free.",
)
.common()
.locked();
const PERIOD: Param = Param::new(
    "period",
    "control period",
    "The control law's sample period: a whole number of steps. Raise it, and high gains become unstable.",
)
.positive(Unit::SECOND)
.whole_steps()
.common()
.locked();
const ASSUMED_INERTIA: Param = Param::new(
    "assumed_inertia",
    "own assumed inertia",
    "The inertia matrix that this controller uses, in place of `spacecraft.assumed_inertia`.",
)
.symbol("Ĵ")
.non_negative(Unit::INERTIA)
.sized(Sizing::Independent)
.common();
const SHORTEST_PATH: Param = Param::new(
    "shortest_path",
    "shortest path",
    "Chooses the sign of the error quaternion so that the rotation is at most 180°. Without it, the spacecraft may unwind.",
).common();

/// The parts of the scene that reading a controller depends on.
pub struct Context<'a> {
    pub timing: &'a Timing,
    pub spacecraft: &'a SpacecraftTable,
    pub scope: &'a Scope<'a>,
    pub sensors: &'a Sensors,
    pub reference: &'a Reference,
    pub actuator: &'a ActuatorConfig,
    pub controller_factories: &'a [ControllerFactory],
    /// The configuration before any event, if this is the one after an event.
    pub initial: Option<&'a Setup>,
}

/// The longest period of the controllers that share the scene's reference, s. Errors are left to [`read_all`].
pub fn longest_period(root: &Table, timing: &Timing) -> f64 {
    let sharing = root.peek("controller").into_iter().flat_map(entries).filter(|it| it.get("reference").is_none());
    let stated = sharing.filter_map(|entry| entry.get(PERIOD.key));
    stated.filter_map(|item| NumberReader::new(Unit::SECOND, None).number(item).ok()).fold(timing.step, f64::max)
}

pub fn read_all(root: &mut Table, context: &Context) -> Vec<Controller> {
    let mut tables = root.tables("controller");
    if tables.is_empty() {
        root.push_error(
            Diagnostic::new("the scene has no controller")
                .help("add [[controller]] with `law = \"pd\"`, say, or `law = \"none\"` for uncontrolled motion"),
        );
    }
    let stated: Vec<_> = tables.iter_mut().map(|table| table.integer(&COLOUR, 0).checked_sub(1)).collect();
    let mut free = (0..).filter(|colour| !stated.contains(&Some(*colour)));
    let mut controllers: Vec<Controller> = Vec::new();
    for (index, mut table) in tables.into_iter().enumerate() {
        let colour = stated[index].or_else(|| free.next()).unwrap_or_default() as usize;
        let Some(controller) = read(&mut table, index, colour, context) else { continue };
        if controllers.iter().any(|other| other.name == controller.name) {
            let diagnostic = Diagnostic::new(format!("two controllers are named `{}`", controller.name))
                .help("give each its own `name`");
            table.push_error(diagnostic.at(table.toml_path.key(if table.has(&NAME) { NAME.key } else { LAW.key })));
        }
        controllers.push(controller);
    }
    let can_unload = controllers.iter().any(Controller::stores_momentum);
    let unloading = hardware::unloading(root.table("unloading"), can_unload, &context.scope.scales);
    for controller in controllers.iter_mut().filter(|it| it.stores_momentum() && it.unloading.is_none()) {
        controller.unloading.clone_from(&unloading);
    }
    let estimation = estimator::read(root.table("estimator"), context.sensors, context.timing);
    for controller in controllers.iter_mut().filter(|it| it.estimation.is_none()) {
        controller.estimation.clone_from(&estimation);
    }
    controllers
}

fn read(table: &mut Table, index: usize, colour: usize, context: &Context) -> Option<Controller> {
    let kind: LawKind = table.kind(&LAW, None)?;
    let name = table.name(&NAME, kind.name());
    let environment_model = context.scope.directions.environment_model;
    if let Some(diagnostic) = unmet_need(environment_model, kind.info().needs) {
        table.error(&LAW, diagnostic);
    }
    let title = table.text(&TITLE, if name == kind.name() { kind.info().title } else { &name });
    let period_steps = stride(table, &PERIOD, context.timing);
    let delay_steps = delay_and_filters::delay(table, context.timing, &context.scope.scales);
    let assumed_inertia = scale_inertia(
        &table.symmetric(&ASSUMED_INERTIA, context.spacecraft.assumed_inertia),
        &context.spacecraft.inertia_error,
    );
    if kind.info().inertia_use == InertiaUse::Inverts && !inertia::is_positive_definite(&assumed_inertia) {
        let diagnostic = Diagnostic::new("inverts the assumed inertia, which is zero about some axis");
        table.error(
            &LAW,
            diagnostic.help("give a positive definite `assumed_inertia`, and an `inertia_error` above −100 %"),
        );
    }
    let scene_scales = &context.scope.scales;
    let own_actuator =
        Some(table.table("actuator")).filter(Table::exists).map(|own| hardware::actuator(own, scene_scales));
    let actuator = own_actuator.unwrap_or_else(|| context.actuator.clone());
    let vehicle = Vehicle { assumed_inertia: &assumed_inertia, actuator: &actuator.device };
    context.scope.mode_period.set(context.timing.time(period_steps));
    let own_reference =
        Some(table.table("reference")).filter(Table::exists).map(|own| reference::read(own, context.scope, vehicle));
    let scales = context.initial.and_then(|initial| initial.controllers.get(index)).map_or_else(
        || TypicalScales {
            reference_rate: own_reference
                .as_ref()
                .unwrap_or(context.reference)
                .typical_rate(context.timing.duration(), environment_model),
            max_torque: actuator.device.max_torque(),
            ..scene_scales.at_period(context.timing.time(period_steps))
        },
        |initial| initial.scales,
    );
    let shortest_path = table.flag(&SHORTEST_PATH, true);
    let initial = context.initial.and_then(|initial| initial.controllers.get(index)).map(|initial| &initial.law);
    let law = match kind {
        LawKind::Script => {
            AnyLaw::Script(super::script::read(table, context.scope.folder, &name, initial.and_then(AnyLaw::get)))
        }
        LawKind::Replay => AnyLaw::Replay(Replay(super::attitude_file::read(table, context.scope))),
        LawKind::External => AnyLaw::External(super::external::read(
            table,
            context.controller_factories,
            &name,
            initial.and_then(AnyLaw::get),
        )),
        _ => kind.read(table, &scales),
    };
    let unloading = hardware::unloading(table.table("unloading"), actuator.device.info().stores_momentum, scene_scales);
    Some(Controller {
        name,
        title,
        colour,
        period_steps,
        delay_steps,
        filters: delay_and_filters::filters(table, &scales),
        assumed_inertia,
        shortest_path,
        reference: own_reference,
        actuator,
        unloading,
        estimation: estimator::read(table.table("estimator"), context.sensors, context.timing),
        law,
        scales,
    })
}

/// Boussalis's linear control laws assume small roll and yaw. Past this angle, rad, they may torque the wrong axes.
const MAX_ROLL_OR_YAW: f64 = 60f64.to_radians();

/// A warning for each law that is linear in its angles, and is asked to work far from LVLH.
pub fn large_angle_warnings(setup: &Setup, timing: &Timing) -> Vec<Diagnostic> {
    let warning = |(index, controller): (usize, &Controller)| {
        let toml_path = TomlPath::default().key("controller").entry(index).key(LAW.key);
        if setup.reference_of(controller).switches_modes() {
            let message = format!(
                "`{}` is designed for small angles, and a change of mode is a step, so it may lose tracking",
                controller.name
            );
            return Some(Diagnostic::new(message).at(toml_path).mark_as_advice());
        }
        let times = (0..=64).map(|k| timing.duration() * f64::from(k) / 64.0);
        let targets = times.map(|time| (time, setup.target_at(controller, time).attitude));
        let angles = targets.chain([(0.0, setup.initial_state(controller).attitude)]).map(|(time, attitude)| {
            boussalis::angles(&attitude, &setup.environment_model.at(time), &Vector::zeros()).xz().amax()
        });
        let peak_commanded = angles.fold(0.0, f64::max);
        // A well damped loop stops a rate ω within about ω/2ω_n.
        let excursion = setup.initial.rate.xz().amax() / (2.0 * setup.device_context(controller).response.bandwidth);
        let peak_angle = [peak_commanded, excursion.min(std::f64::consts::PI)]
            .into_iter()
            .find(|peak_angle| *peak_angle > MAX_ROLL_OR_YAW)?;
        let message = format!(
            "`{}` is designed for small roll and yaw, and this scene takes them to {}, so it may lose tracking",
            controller.name,
            Unit::ANGLE.show(peak_angle)
        );
        let warning = Diagnostic::new(message).at(toml_path);
        Some(if peak_angle == peak_commanded { warning } else { warning.mark_as_advice() })
    };
    linear_laws(setup).filter_map(warning).collect()
}

/// A warning for each linear law in an eccentric orbit, since their model assumes a circular one.
pub fn eccentricity_warnings(setup: &Setup) -> Vec<Diagnostic> {
    let warning = |(index, controller): (usize, &Controller)| {
        let message = format!("`{}` assumes a circular orbit, so it uses the ellipse's mean motion", controller.name);
        Diagnostic::new(message).at(TomlPath::default().key("controller").entry(index).key(LAW.key)).mark_as_advice()
    };
    linear_laws(setup)
        .filter(|_| setup.environment_model.orbit.is_some_and(|orbit| orbit.eccentricity > 0.0))
        .map(warning)
        .collect()
}

fn linear_laws(setup: &Setup) -> impl Iterator<Item = (usize, &Controller)> {
    setup
        .controllers
        .iter()
        .enumerate()
        .filter(|(_, it)| matches!(it.law.kind(), LawKind::ModelReference | LawKind::Mrac))
}
