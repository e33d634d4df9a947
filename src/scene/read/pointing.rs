//! Reads two kinds of reference attitude: `align` (two-vector pointing) and `modes` (a schedule of pointing modes).

use std::f64::consts::PI;

use super::environment_model::{DirectionScope, needs_orbit};
use super::reference::{self, Scope};
use crate::attitude::Vector;
use crate::guidance::{Align, Mode, ModeCondition, Modes};
use crate::plant::{Direction, NamedDirection};
use crate::quantity::{KeyReader, Param, Referent, Unit};
use crate::scene::error::Diagnostic;
use crate::scene::table::{Table, index_of_name};

const PRIMARY_AXIS: Param = Param::new(
    "axis",
    "primary axis",
    "The body direction that is pointed exactly. Unless given, it is the boresight.",
);
const PRIMARY_AT: Param = Param::new("at", "points at", "The direction that the primary axis points at.").direction();
const SECONDARY_AXIS: Param =
    Param::new("axis", "secondary axis", "The body direction that sets the roll about the primary axis.");
const SECONDARY_AT: Param =
    Param::new("at", "constrained towards", "The direction that the secondary axis is brought as close to as possible. With no orbit, the default is inertial z.")
        .direction();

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

pub fn align(table: &mut Table, directions: DirectionScope, boresight: Vector) -> Option<Align> {
    let mut primary = table.table("primary");
    let first = primary.direction(&PRIMARY_AXIS, boresight);
    let at = directions.read(&mut primary, &PRIMARY_AT, Direction::SUN);
    let mut secondary = table.table("secondary");
    let second = secondary.direction(&SECONDARY_AXIS, Vector::ith(first.iamin(), 1.0));
    let default_direction = directions
        .environment_model
        .orbit
        .map_or(Direction::Inertial(Vector::z()), |_| Direction::Named(NamedDirection::OrbitNormal));
    let align = Align::new([first, second], [at, directions.read(&mut secondary, &SECONDARY_AT, default_direction)]);
    if align.is_none() {
        let diagnostic = Diagnostic::new("is along the primary axis, so it cannot set the roll about it");
        secondary.error(&SECONDARY_AXIS, diagnostic.help("choose an axis across the primary axis"));
    }
    align
}

pub fn modes(table: &mut Table, scope: &Scope) -> Result<Modes, Diagnostic> {
    let mut modes = Vec::new();
    let tables = table.tables("mode");
    let count = tables.len();
    for (index, mut own) in tables.into_iter().enumerate() {
        let name = own.name(&NAME, &format!("mode {}", index + 1));
        let when = when(&mut own, scope.directions);
        if index + 1 == count && when != ModeCondition::Always {
            let diagnostic = Diagnostic::new("has no effect, since the last mode is also used when no mode holds");
            own.warn(&WHEN, diagnostic.help("end with a mode that has no `when`").mark_as_advice());
        } else if index + 1 < count && when == ModeCondition::Always {
            let diagnostic =
                Diagnostic::new("is not given, so this mode always holds, and those after it are never used");
            own.warn(&WHEN, diagnostic.help("give it one, or put it last").mark_as_advice());
        }
        modes.push(Mode { name, table: own.dotted_key.clone(), when, reference: reference::of_mode(own, scope) });
    }
    let none =
        || Diagnostic::new("is \"modes\", and there are none").help(format!("add [[{}.mode]]", table.dotted_key));
    if modes.is_empty() { Err(none()) } else { Ok(Modes(modes)) }
}

fn when(table: &mut Table, directions: DirectionScope) -> ModeCondition {
    let Some(item) = table.untyped(&WHEN) else { return ModeCondition::Always };
    let wrong = |diagnostic: Diagnostic| {
        diagnostic
            .help("write \"sunlit\", \"day-side\", { visible = \"site\" } or { near = \"relay\", within = \"35 deg\" }")
    };
    let found = match item.as_str() {
        _ if directions.environment_model.orbit.is_none() => Err(needs_orbit()),
        Some(word) => index_of_name(word, &["sunlit", "day-side"])
            .map(|at| [ModeCondition::Sunlit, ModeCondition::DaySide][at].clone())
            .map_err(wrong),
        None if item.get(NEAR.key).is_some() => {
            let mut own = table.table(WHEN.key);
            let target = directions.target(&mut own, &NEAR);
            let within = own.number(&WITHIN, 30f64.to_radians());
            Ok(target.map_or(ModeCondition::Sunlit, |target| ModeCondition::Near(target, within)))
        }
        None if item.get(VISIBLE.key).is_some() => Ok(directions
            .target(&mut table.table(WHEN.key), &VISIBLE)
            .map_or(ModeCondition::Sunlit, ModeCondition::Visible)),
        None => Err(wrong(Diagnostic::new("is not a condition"))),
    };
    found.map_err(|diagnostic| table.error(&WHEN, diagnostic)).unwrap_or(ModeCondition::Sunlit)
}
