//! Reads a reference of `kind = "modes"`: each mode's conditions, its reference and any control law of its own.

use std::f64::consts::PI;

use super::environment_model::{needs_orbit, unmet_need};
use super::reference::{self, Scope};
use crate::control::LawKind;
use crate::guidance::{MeasuredCondition, Mode, ModeCondition, Modes};
use crate::quantity::{Choice, KeyReader, Param, Referent, Unit};
use crate::scene::error::Diagnostic;
use crate::scene::numbers::doubtful_rate;
use crate::scene::table::{Table, index_of_name};

const NAME: Param = Param::new("name", "mode's name", "The mode's name in the timeline, `--set` and events.").common();
const WHEN: Param = Param::new(
    "when",
    "when",
    "The condition for this mode. The first mode whose condition holds is active. With no `when`, it always holds.",
)
.common();
const NEAR: Param = Param::new("near", "near", "The name of a target that the spacecraft must be near.")
    .names(Referent::Entry("target"));
const WITHIN: Param = Param::new(
    "within",
    "within",
    "The largest angle between the spacecraft and that target, as seen from the planet's centre.",
)
.within(0.0, PI, Unit::ANGLE);
const VISIBLE: Param = Param::new("visible", "visible", "The name of a target that the planet must not hide.")
    .names(Referent::Entry("target"));
const UNTIL: Param = Param::new(
    "until",
    "until",
    "The condition on which the mode is left. With it, the mode stays active although `when` has ceased to hold.",
)
.common();
const RATE_ABOVE: Param =
    Param::new("rate_above", "rate above", "What the measured body rate must be above.").non_negative(Unit::RATE);
const RATE_BELOW: Param = Param::new("rate_below", "rate below", "What the measured body rate must be below.")
    .positive(Unit::RATE)
    .upper_limit();
const MOMENTUM_ABOVE: Param =
    Param::new("momentum_above", "momentum above", "What the actuator's stored momentum must be above.")
        .non_negative(Unit::MOMENTUM);
const MOMENTUM_BELOW: Param =
    Param::new("momentum_below", "momentum below", "What the actuator's stored momentum must be below.")
        .positive(Unit::MOMENTUM)
        .upper_limit();
const LOST: Param = Param::new(
    "lost",
    "lost sensor",
    "A sensor that must be blind or have failed: `star_tracker`, or the name of a vector sensor.",
);
const ACQUIRED: Param = Param::new("acquired", "acquired sensor", "A sensor that must have a measurement.");
const AFTER: Param =
    Param::new("after", "time in the mode", "How long the active mode must have lasted.").non_negative(Unit::SECOND);
const MEASURED: [&Param; 7] = [&RATE_ABOVE, &RATE_BELOW, &MOMENTUM_ABOVE, &MOMENTUM_BELOW, &LOST, &ACQUIRED, &AFTER];
const LAW: Param = Param::new(
    "law",
    "mode's law",
    "The control law that runs in this mode in place of the controller's. Its own keys stand beside this one.",
)
.common();

pub fn read(table: &mut Table, scope: &Scope) -> Result<Modes, Diagnostic> {
    let mut modes = Vec::new();
    let tables = table.tables("mode");
    let count = tables.len();
    for (index, mut own) in tables.into_iter().enumerate() {
        let name = own.name(&NAME, &format!("mode {}", index + 1));
        let when = condition(&mut own, &WHEN, scope).unwrap_or(ModeCondition::Always);
        let until = condition(&mut own, &UNTIL, scope);
        if index + 1 == count && (when != ModeCondition::Always || until.is_some()) {
            let diagnostic = Diagnostic::new("has no effect, since the last mode is also used when no mode holds");
            let param = if until.is_some() { &UNTIL } else { &WHEN };
            own.warn(param, diagnostic.help(format!("end with a mode that has no `{}`", param.key)).mark_as_advice());
        } else if index + 1 < count && when == ModeCondition::Always && until.is_none() {
            let diagnostic =
                Diagnostic::new("is not given, so this mode always holds, and those after it are never used");
            own.warn(&WHEN, diagnostic.help("give it one, or put it last").mark_as_advice());
        }
        read_law(&mut own, scope);
        modes.push(Mode {
            name,
            table: own.dotted_key.clone(),
            when,
            until,
            reference: reference::of_mode(own, scope),
        });
    }
    let none =
        || Diagnostic::new("is \"modes\", and there are none").help(format!("add [[{}.mode]]", table.dotted_key));
    if modes.is_empty() { Err(none()) } else { Ok(Modes(modes)) }
}

/// Adds the mode's own law, if it has one, to those of the scope.
fn read_law(mode: &mut Table, scope: &Scope) {
    let Some(mut table) = Some(mode.table("control")).filter(Table::exists) else { return };
    let Some(kind) = table.kind::<LawKind>(&LAW, None) else { return };
    if !kind.can_run_in_mode() {
        let diagnostic = Diagnostic::new(format!("cannot be \"{}\" in a mode", kind.name()));
        table.error(&LAW, diagnostic.help("make it the controller's law, which can read the mode's name as `m.mode`"));
        return table.ignore_unknown_keys();
    }
    if let Some(diagnostic) = unmet_need(scope.directions.environment_model, kind.info().needs) {
        table.error(&LAW, diagnostic);
    }
    let law = kind.read(&mut table, &scope.scales.at_period(scope.mode_period.get()));
    scope.mode_laws.borrow_mut().push((mode.dotted_key.clone(), law));
}

fn condition(table: &mut Table, param: &'static Param, scope: &Scope) -> Option<ModeCondition> {
    let (item, directions) = (table.untyped(param)?, scope.directions);
    let wrong = |diagnostic: Diagnostic| {
        diagnostic.help(
            "write \"sunlit\", \"day-side\", { visible = \"site\" }, { near = \"relay\", within = \"35 deg\" } or { rate_above = \"2 deg/s\" }",
        )
    };
    let found = match item.as_str() {
        None if item.is_table_like() && [NEAR.key, VISIBLE.key].iter().all(|key| item.get(key).is_none()) => {
            let measured = measured(table.table(param.key), scope);
            let is_stated = MEASURED.iter().any(|param| item.get(param.key).is_some());
            is_stated
                .then_some(ModeCondition::Measured(measured))
                .ok_or_else(|| wrong(Diagnostic::new("is not a condition")))
        }
        _ if directions.environment_model.orbit.is_none() => Err(needs_orbit()),
        Some(word) => index_of_name(word, &["sunlit", "day-side"])
            .map(|at| [ModeCondition::Sunlit, ModeCondition::DaySide][at].clone())
            .map_err(wrong),
        None if item.get(NEAR.key).is_some() => {
            let mut own = table.table(param.key);
            let target = directions.target(&mut own, &NEAR);
            let within = own.number(&WITHIN, 30f64.to_radians());
            Ok(target.map_or(ModeCondition::Sunlit, |target| ModeCondition::Near(target, within)))
        }
        None if item.get(VISIBLE.key).is_some() => Ok(directions
            .target(&mut table.table(param.key), &VISIBLE)
            .map_or(ModeCondition::Sunlit, ModeCondition::Visible)),
        None => Err(wrong(Diagnostic::new("is not a condition"))),
    };
    Some(found.map_err(|diagnostic| table.error(param, diagnostic)).unwrap_or(ModeCondition::Sunlit))
}

fn measured(mut table: Table, scope: &Scope) -> MeasuredCondition {
    let scales = &scope.scales;
    let rate = [&RATE_ABOVE, &RATE_BELOW].map(|param| table.optional(param, 0.2 * scales.bandwidth));
    for param in [&RATE_ABOVE, &RATE_BELOW].into_iter().filter(|_| scope.directions.environment_model.orbit.is_some()) {
        if let Some(doubt) = table.peek(param.key).and_then(doubtful_rate) {
            table.warn(param, doubt);
        }
    }
    let momentum = [&MOMENTUM_ABOVE, &MOMENTUM_BELOW].map(|param| table.optional(param, 0.2 * scales.damping()));
    let after = table.optional(&AFTER, 0.2 * scope.timing.duration());
    let names: Vec<_> = scope.sensors.sampled.iter().map(|sensor| sensor.table.last()).collect();
    let [lost, acquired] = [&LOST, &ACQUIRED].map(|param| {
        let name = Some(table.text(param, "")).filter(|name| !name.is_empty())?;
        let explained = |diagnostic: Diagnostic| {
            if names.is_empty() { diagnostic.help("the scene has no such sensor") } else { diagnostic }
        };
        let index =
            index_of_name(&name, &names).map_err(|diagnostic| table.error(param, explained(diagnostic))).ok()?;
        Some(scope.sensors.sampled[index].slot())
    });
    MeasuredCondition { rate, momentum, lost, acquired, after }
}
