//! Reads `[[metric]]`. A metric names a column, and the columns follow from the whole scene, so it is read in two passes.

use toml_edit::Item;

use super::goals::indices_named;
use crate::quantity::{KeyReader, Param, Referent, Unit, choices};
use crate::scene::columns::{self, Column};
use crate::scene::error::{Diagnostic, spelling_hint};
use crate::scene::key::TomlPath;
use crate::scene::numbers::{NumberReader, doubtful_angle, doubtful_rate};
use crate::scene::table::Table;
use crate::scene::{Controller, Goal, Limit, Requirement, Scene, Setup, Statistic, Timing, UserMetric};

const NAME: Param =
    Param::new("name", "metric's name", "The metric's name in the scoreboard, in JSON and in a study's CSV.");
const OF: Param = Param::new(
    "of",
    "column",
    "A column of the run, such as `pointing_deg`; or a vector, such as `w` or `h`, for its norm.",
);
const ABSOLUTE: Param = Param::new(
    "absolute",
    "absolute value",
    "Whether the statistic is of the column's absolute value, as for the speed of a wheel that may spin either way.",
);
const STATISTIC: Param =
    Param::new("statistic", "statistic", "What is worked out from the column. `peak` is the largest magnitude.");
const LEVEL: Param = Param::new(
    "level",
    "level",
    "For `percentile`: the share of the steps that are below the result.",
)
.within(0.0, 1.0, Unit::FRACTION);
const ABOVE: Param =
    Param::new("above", "threshold", "For `time-above`: the threshold, in the column's unit or with a unit.");
const BELOW: Param = Param::new(
    "below",
    "threshold",
    "For `settles`: what the magnitude must stay below, in the column's unit or with a unit.",
);
const FROM: Param = Param::new("from", "from", "The first time that the metric covers.").non_negative(Unit::SECOND);
const TO: Param = Param::new("to", "to", "The last time that the metric covers.").non_negative(Unit::SECOND);
const MODE: Param = Param::new("mode", "in the mode", "The name of a mode, if only the time in that mode counts.");
const AT_MOST: Param = Param::new(
    "at_most",
    "at most",
    "An upper limit, which makes the metric a goal: in the metric's unit, or with a unit.",
);
const AT_LEAST: Param = Param::new("at_least", "at least", "A lower limit, which makes the metric a goal.");
const CONTROLLER: Param = Param::new(
    "controller",
    "controller",
    "The name of the controller that must meet the metric's limits. Unless given, all must.",
)
.names(Referent::Entry("controller"));

choices! {
    enum Kind {
        Min = "min",
        Max = "max",
        Peak = "peak",
        Mean = "mean",
        Rms = "rms",
        Percentile = "percentile",
        Integral = "integral",
        IntegralSquare = "integral-square",
        TimeAbove = "time-above",
        Settles = "settles",
    }
}

/// A metric whose column has not been looked up, so that its threshold and its limits are still as they were written.
pub struct UnresolvedMetric {
    metric: UserMetric,
    toml_path: TomlPath,
    controller: Option<usize>,
    threshold: Option<(&'static Param, Item)>,
    limits: [Option<Item>; 2],
}

pub fn read(root: &mut Table, setup: &Setup, timing: &Timing) -> Vec<UnresolvedMetric> {
    let controllers: Vec<_> = setup.controllers.iter().map(|controller| controller.name.as_str()).collect();
    let mut all: Vec<UnresolvedMetric> = Vec::new();
    for mut table in root.tables("metric") {
        table.require(&NAME, "\"pointing\"");
        table.require(&OF, "\"pointing_deg\"");
        let (name, of) = (table.name(&NAME, "metric"), table.text(&OF, ""));
        if all.iter().any(|other| other.metric.name == name) {
            table.error(&NAME, Diagnostic::new(format!("cannot be \"{name}\", which is taken")));
        }
        let is_absolute = table.flag(&ABSOLUTE, false);
        let (statistic, threshold) = match table.choice(&STATISTIC, Kind::Peak) {
            Kind::Min => (Statistic::Min, None),
            Kind::Max => (Statistic::Max, None),
            Kind::Peak => (Statistic::Peak, None),
            Kind::Mean => (Statistic::Mean, None),
            Kind::Rms => (Statistic::Rms, None),
            Kind::Percentile => (Statistic::Percentile(0.0), None),
            Kind::Integral => (Statistic::Integral, None),
            Kind::IntegralSquare => (Statistic::IntegralSquare, None),
            Kind::TimeAbove => (Statistic::TimeAbove(0.0), Some(&ABOVE)),
            Kind::Settles => (Statistic::Settles(0.0), Some(&BELOW)),
        };
        // These three are read whatever the statistic, so that switching it leaves a valid scene.
        let level = table.number(&LEVEL, 0.95);
        let written = [&ABOVE, &BELOW].map(|param| (param, table.untyped(param).cloned()));
        threshold.iter().for_each(|param| table.require(param, "0.5"));
        let threshold =
            written.into_iter().find_map(|(param, item)| (Some(param) == threshold).then_some((param, item?)));
        let statistic = if let Statistic::Percentile(_) = statistic { Statistic::Percentile(level) } else { statistic };
        let (from, to) = (table.number_or_zero(&FROM, 0.5 * timing.duration()), table.optional(&TO, timing.duration()));
        if to.is_some_and(|to| to < from) {
            table.error(&TO, Diagnostic::new("is before `from`"));
        } else if timing.step_at(from) > timing.steps {
            table.warn(
                &FROM,
                Diagnostic::new("is after the end of the run, so the metric has no value").mark_as_advice(),
            );
        }
        let steps = timing.step_at(from)..=to.map_or(u64::MAX, |to| (to / timing.step + 1e-6) as u64);
        let mode = Some(table.text(&MODE, "")).filter(|mode| !mode.is_empty());
        all.push(UnresolvedMetric {
            metric: UserMetric { name, of, is_absolute, statistic, steps, mode, unit: Unit::ANY, per_si: 1.0 },
            limits: [&AT_MOST, &AT_LEAST].map(|param| table.untyped(param).cloned()),
            controller: indices_named(&mut table, &CONTROLLER, &controllers).first().copied(),
            toml_path: table.toml_path.clone(),
            threshold,
        });
    }
    all
}

/// Adds the metrics to the scene, and their limits to its goals. Returns any warnings.
pub fn resolve(unresolved: Vec<UnresolvedMetric>, scene: &mut Scene) -> Result<Vec<Diagnostic>, Diagnostic> {
    let mut warnings = Vec::new();
    if unresolved.is_empty() {
        return Ok(warnings);
    }
    let setup = scene.setup.clone();
    let of_controller = |it: &Controller| columns::of_readouts(scene, it.info().readouts, &setup.readout_columns(it));
    let columns: Vec<Vec<Column>> = setup.controllers.iter().map(of_controller).collect();
    for UnresolvedMetric { mut metric, toml_path, controller, threshold, limits } in unresolved {
        let at = |param: &Param, name: &str, diagnostic: Diagnostic| {
            let message = format!("`metric.{name}.{}` {}", param.key, diagnostic.message);
            Diagnostic { message, ..diagnostic }.at(toml_path.key(param.key))
        };
        match columns.iter().find_map(|columns| columns::find(columns, &metric.of)).as_deref() {
            Some([column, ..]) => (metric.unit, metric.per_si) = (column.unit, column.per_si),
            // What a script plots is known only once it runs.
            _ if setup.controllers.iter().any(Controller::is_user_defined) => {}
            _ => {
                let names: Vec<_> = columns[0].iter().map(|column| column.name.as_str()).collect();
                let unknown = Diagnostic::new(format!("cannot be \"{}\", which is no column of this scene", metric.of));
                return Err(at(&OF, &metric.name, unknown.help(spelling_hint(&metric.of, &names))));
            }
        }
        check_mode(scene, &metric).map_err(|diagnostic| at(&MODE, &metric.name, diagnostic))?;
        let orbit_period = setup.environment_model.orbit.map(|orbit| orbit.period());
        let doubt_about = |item: &Item, unit| match unit {
            (Unit::RATE, 1.0) if orbit_period.is_some() => doubtful_rate(item),
            (Unit::ANGLE | Unit::FINE_ANGLE, 1.0) => doubtful_angle(item),
            _ => None,
        };
        let mut upper_limit = f64::INFINITY;
        if let Some((param, item)) = threshold {
            let value =
                number(&item, (metric.unit, metric.per_si), orbit_period).map_err(|it| at(param, &metric.name, it))?;
            let doubt = doubt_about(&item, (metric.unit, metric.per_si));
            warnings.extend(doubt.map(|it| at(param, &metric.name, it)));
            metric.statistic = if param == &ABOVE { Statistic::TimeAbove(value) } else { Statistic::Settles(value) };
        }
        for (param, item) in
            [&AT_MOST, &AT_LEAST].into_iter().zip(limits).filter_map(|(param, item)| Some((param, item?)))
        {
            let value = number(&item, metric.value_unit(), orbit_period).map_err(|it| at(param, &metric.name, it))?;
            let doubt = doubt_about(&item, metric.value_unit());
            warnings.extend(doubt.map(|it| at(param, &metric.name, it)));
            if value > std::mem::replace(&mut upper_limit, value) {
                return Err(at(param, &metric.name, Diagnostic::new("is above `at_most`, so no run can meet both")));
            }
            let limit = if param == &AT_MOST { Limit::AtMost(value) } else { Limit::AtLeast(value) };
            scene.goals.push(Goal { controller, requirement: Requirement::User(scene.metrics.len(), limit) });
        }
        scene.metrics.push(metric);
    }
    Ok(warnings)
}

fn check_mode(scene: &Scene, metric: &UserMetric) -> Result<(), Diagnostic> {
    let Some(wanted) = &metric.mode else { return Ok(()) };
    let names = scene.mode_names();
    if names.contains(&wanted.as_str()) {
        return Ok(());
    }
    let help = if names.is_empty() { "the scene has no modes".to_owned() } else { spelling_hint(wanted, &names) };
    Err(Diagnostic::new(format!("cannot be \"{wanted}\"")).help(help))
}

/// Reads a number in a column's unit. A bare one is in that unit already, and one with a unit is converted.
fn number(item: &Item, (unit, per_si): (Unit, f64), orbit_period: Option<f64>) -> Result<f64, Diagnostic> {
    let bare = NumberReader::new(Unit::NONE, None).number(item);
    bare.or_else(|_| Ok(per_si * NumberReader::new(unit, orbit_period).number(item)?))
}
