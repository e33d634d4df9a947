//! What a design review assumes: the models, and the numbers that the scene states.

use super::html::{Html, duration_text, paragraph, table, text};
use crate::attitude::{Vector, inertia, is_zero, principal_angle};
use crate::plant::Orbit;
use crate::plant::sky::FieldModel;
use crate::quantity::{DisplayUnit, Key, KeySegment, Unit, format_significant};
use crate::scene::vary::{Distribution, NumericDistribution, ValueForm, Vary};
use crate::scene::{Controller, Event, Scene, Setting, Value};

fn orbit_text(scene: &Scene, orbit: &Orbit) -> String {
    let trajectory = scene.setup.environment_model.ephemeris.as_ref().and_then(|it| it.source.trajectory.as_ref());
    let propagator = match trajectory {
        Some(trajectory) if trajectory.tle.is_some() => {
            "That is from the element set's mean motion, with the osculating eccentricity and inclination at the start. SGP4 propagates it"
        }
        _ if orbit.has_j2 => "Keplerian, with the secular drift under J₂",
        _ => "Keplerian",
    };
    let field = match trajectory {
        _ if !orbit.planet.has_magnetic_field() => "absent",
        Some(trajectory) if trajectory.field == FieldModel::Igrf => "IGRF-14",
        _ => "a tilted dipole",
    };
    let [low, high] = [orbit.periapsis_altitude(), orbit.apoapsis_altitude()].map(|it| Unit::DISTANCE.show(it));
    let (planet, inclination) = (orbit.planet.constants().title, Unit::ANGLE.show(orbit.inclination));
    let local_time = scene.setup.setting(Key::LTAN).and_then(Setting::scalar_value);
    let node =
        local_time.map(|time| format!(", Sun-synchronous with its ascending node at {}", Unit::TIME_OF_DAY.show(time)));
    let shape = format!("{low} by {high}, inclined at {inclination}{}", node.unwrap_or_default());
    format!("About {planet}, {shape}. {propagator}. The magnetic field is {field}.")
}

/// A line for each item.
fn lines(items: impl IntoIterator<Item = String>, if_none: &str) -> Html {
    let lines: Vec<_> = items.into_iter().map(|item| text(item).within("div")).collect();
    if lines.is_empty() { text(if_none) } else { lines.into_iter().collect() }
}

fn numbers_text(values: &[f64], unit: Unit) -> String {
    // A magnetometer's errors are in nanotesla on its data sheet.
    let shown =
        if unit == Unit::MAGNETIC_FIELD { DisplayUnit { symbol: "nT", per_si: 1e9 } } else { unit.display_unit() };
    let each: Vec<_> = values.iter().map(|value| shown.show(*value)).collect();
    if let [only] = &each[..] { only.clone() } else { format!("({})", each.join(", ")) }
}

fn value_text(setting: &Setting) -> Option<String> {
    let numbers = |values: &[f64]| numbers_text(values, setting.param.unit);
    Some(match &setting.value {
        Value::Number(number) | Value::Optional(Some(number)) => numbers(&[*number]),
        Value::Vector(vector) | Value::PerAxis(vector) => numbers(vector.as_slice()),
        Value::Numbers(values) => numbers(values),
        Value::Axes { axes, .. } => axes.iter().map(|axis| numbers(axis.as_slice())).collect::<Vec<_>>().join(", "),
        Value::Choice { names, index } => names[*index].to_owned(),
        Value::Flag(flag) => flag.to_string(),
        Value::Flags(flags) => format!("{flags:?}"),
        Value::Text(words) if !words.is_empty() => words.clone(),
        _ => return None,
    })
}

fn settings_text<'a>(settings: impl IntoIterator<Item = &'a Setting>) -> String {
    // An entry of a list is named after its kind or its direction, which need not be said twice.
    let said = |setting: &Setting| {
        value_text(setting)
            .filter(|value| value != setting.table.last())
            .map(|it| format!("{} = {it}", setting.param.key))
    };
    settings.into_iter().filter_map(said).collect::<Vec<_>>().join("; ")
}

/// A line for each table at or below `top`, with the keys that the scene gives.
fn stated(scene: &Scene, top: &Key) -> Vec<String> {
    let is_listed = |it: &&Setting| it.table.is_in(top) && it.is_stated && !it.is(KeySegment::Name);
    let settings: Vec<_> = scene.setup.settings.iter().filter(is_listed).collect();
    let firsts =
        settings.iter().enumerate().filter(|(at, it)| settings[..*at].iter().all(|other| other.table != it.table));
    let line = |table: &Key| {
        let keys = settings_text(settings.iter().copied().filter(|it| it.table == *table));
        let parts = [table.relative_to(top).unwrap_or_default(), &keys];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
    };
    firsts.map(|(_, first)| line(&first.table)).filter(|line| !line.is_empty()).collect()
}

fn controller_text(scene: &Scene, controller: &Controller) -> String {
    let period = Unit::SECOND.show(scene.timing.time(controller.period_steps));
    let gains = settings_text(scene.setup.gains_of(controller));
    format!(
        "{}: {}, every {period}{}{gains}",
        controller.title,
        controller.law_name(),
        if gains.is_empty() { "" } else { "; " }
    )
}

/// One line if every controller starts alike, and otherwise a line for each.
fn initial_states(scene: &Scene) -> Vec<String> {
    let setup = &scene.setup;
    let describe = |controller: &Controller| {
        let state = setup.initial_state(controller);
        let error = principal_angle(&(setup.target_at(controller, 0.0).attitude.inverse() * state.attitude));
        let rate = numbers_text(state.rate.as_slice(), Unit::RATE);
        format!("{} from the reference, at a body rate of {rate}", Unit::ANGLE.show(error))
    };
    let each: Vec<_> = setup.controllers.iter().map(describe).collect();
    if each.iter().all(|state| *state == each[0]) {
        return each.into_iter().take(1).collect();
    }
    setup.controllers.iter().zip(each).map(|(controller, state)| format!("{}: {state}", controller.title)).collect()
}

fn event_text(scene: &Scene, event: &Event) -> String {
    let change = |key: &Key| match event.setup.setting(key).and_then(value_text) {
        Some(value) => format!("{key} = {value}"),
        None => format!("{key} changes"),
    };
    let kick = Some(event.kick).filter(|kick| !is_zero(kick));
    let kick = kick.map(|kick| format!("an angular impulse of {}", numbers_text(kick.as_slice(), Unit::MOMENTUM)));
    let changes: Vec<_> = event.keys.iter().map(change).chain(kick).collect();
    format!("At {}: {}", duration_text(scene.timing.time(event.step)), changes.join("; "))
}

/// The conditions of the scene's modes that are single words, such as "sunlit".
fn mode_words(scene: &Scene) -> Vec<String> {
    let editor = scene.file.editor().ok();
    let conditions = scene.setup.settings.iter().filter(|it| it.is(KeySegment::When) || it.is(KeySegment::Until));
    let line =
        |key: Key| Some(format!("{}: {}", key.relative_to(Key::REFERENCE)?, editor.as_ref()?.get(&key)?.as_str()?));
    conditions.map(Setting::key).filter_map(line).collect()
}

fn dispersion_text(vary: &Vary) -> String {
    let what = match &vary.distribution {
        Distribution::Numeric(numbers, form) => {
            let count = if matches!(form, ValueForm::Vector) { 3 } else { 1 };
            let show = |vector: &Vector| numbers_text(&vector.as_slice()[..count], vary.unit);
            match numbers {
                NumericDistribution::Uniform { from, to } => format!("uniform from {} to {}", show(from), show(to)),
                NumericDistribution::Normal { mean, sigma } => {
                    format!("normal about {}, with σ = {}", show(mean), show(sigma))
                }
                NumericDistribution::Grid { from, to, count, .. } => {
                    format!("{count} values from {} to {}", show(from), show(to))
                }
            }
        }
        Distribution::List(values) => format!("a list of {} values", values.len()),
        Distribution::Attitude { within, .. } => format!("uniform within {}", Unit::ANGLE.show(*within)),
        Distribution::Inertia { spread, tilt, .. } => {
            format!("moments within {}, and axes within {}", Unit::FRACTION.show(*spread), Unit::ANGLE.show(*tilt))
        }
    };
    format!("{}: {what}", vary.key)
}

pub fn assumptions(scene: &Scene) -> Html {
    let (setup, timing) = (&scene.setup, &scene.timing);
    let moments = inertia::principal_values(&setup.body.inertia).map(|moment| format_significant(moment, 3)).join(", ");
    let date = setup.environment_model.date();
    let surface = stated(scene, Key::SURFACE).into_iter().map(|line| format!("surface: {line}"));
    let controllers = setup.controllers.iter().map(|controller| controller_text(scene, controller));
    let step = Unit::SECOND.show(timing.step);
    let rows = [
        ("Date", lines(date.map(|date| date.text(0.0)), "None: the Sun is fixed, and the shadow has no penumbra.")),
        ("Orbit", lines(setup.environment_model.orbit.map(|orbit| orbit_text(scene, &orbit)), "None")),
        ("Simulation", text(format!("{}, by RK4 with a step of {step}", duration_text(timing.duration())))),
        ("Principal moments", text(format!("{moments} kg m²"))),
        ("Initial state", lines(initial_states(scene), "None")),
        ("Disturbances", lines(stated(scene, Key::DISTURBANCES).into_iter().chain(surface), "None")),
        ("Actuator", lines(stated(scene, Key::ACTUATOR), "An ideal torque, unless a controller has its own")),
        ("Unloading", lines(stated(scene, Key::UNLOADING), "None")),
        ("Sensors", lines(stated(scene, Key::SENSORS), "Perfect")),
        ("Estimator", lines(stated(scene, Key::ESTIMATOR), "None, unless a controller has its own")),
        (
            "Reference and modes",
            lines([stated(scene, Key::REFERENCE), mode_words(scene)].concat(), "Fixed in inertial axes"),
        ),
        ("Control", lines(controllers, "None")),
        (
            "Failures and other events",
            lines(scene.events_reached().iter().map(|event| event_text(scene, event)), "None"),
        ),
        ("Dispersions", lines(scene.varied.iter().map(dispersion_text), "Only the noise")),
    ];
    let mut html = text("Assumptions").within("h2");
    html.push(table(&["Part", "As simulated"], rows.map(|(name, value)| vec![text(name), value])));
    html.push(paragraph(
        "The flight software knows its orbit exactly. Forces do not change the orbit, no face shades another, and the \
         atmosphere has no solar cycle.",
    ));
    scene.warnings.iter().for_each(|warning| html.push(paragraph(format!("Warning: {}", warning.explanation()))));
    html
}
