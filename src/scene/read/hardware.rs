//! Reads `[actuator]`, `[unloading]`, and the tables of moving parts, such as `[[rotor]]` and `[damper]`.

use crate::devices::{ActuatorKind, PartKind, UnloadingKind};
use crate::plant::device::{AnyDevice, AnyUnloader, MAX_PER_KIND};
use crate::quantity::{Choice, KeyReader, Param, TypicalScales, Unit};
use crate::scene::error::Diagnostic;
use crate::scene::setup::ActuatorConfig;
use crate::scene::table::Table;

const ACTUATOR: Param = Param::new(
    "kind",
    "actuator",
    "The kind of actuator. The first two are ideal: an external torque, and a momentum exchange device.",
)
.fixed();
const UNLOADING: Param =
    Param::new("kind", "unloading", "The method of momentum unloading, also called desaturation.").fixed();
/// Declared only so that its use with `kind = "torque"` gets a helpful error.
const MAX_MOMENTUM: Param = Param::new("max_momentum", "", "");
const NOISE: Param = Param::new(
    "noise",
    "actuator noise",
    "Torque noise, uniform within ± this on each axis, drawn each control period, so a shorter step or period averages more of it away. Raise it for more jitter.",
)
.non_negative(Unit::TORQUE)
.per_sample();

pub fn actuator(mut table: Table, scales: &TypicalScales) -> ActuatorConfig {
    let kind = table.choice(&ACTUATOR, ActuatorKind::Torque);
    if kind == ActuatorKind::Torque && table.raw_item(MAX_MOMENTUM.key).is_some() {
        let diagnostic = Diagnostic::new("needs an actuator that stores momentum").help("add `kind = \"momentum\"`");
        table.error(&MAX_MOMENTUM, diagnostic);
    }
    let device = kind.read(&table.dotted_key.clone(), &mut table, scales);
    ActuatorConfig { device, noise: table.number_or_zero(&NOISE, 0.05 * scales.torque()) }
}

/// Reads a desaturation device. `stores_momentum` is whether any actuator that it would serve stores momentum.
pub fn unloading(mut table: Table, stores_momentum: bool, scales: &TypicalScales) -> Option<Box<AnyUnloader>> {
    let kind: UnloadingKind = Some(&mut table).filter(|table| table.exists())?.kind(&UNLOADING, None)?;
    if !stores_momentum {
        let help = "make the actuator's `kind` \"wheels\", \"cmgs\" or \"momentum\"";
        table.error(&UNLOADING, Diagnostic::new("needs an actuator that stores momentum").help(help));
    }
    Some(kind.read(&table.dotted_key.clone(), &mut table, scales))
}

pub fn parts(root: &mut Table, scales: &TypicalScales) -> Vec<Box<AnyDevice>> {
    let mut parts = Vec::new();
    for kind in PartKind::ALL {
        let tables = if kind.info().is_repeatable {
            root.list(kind.name(), MAX_PER_KIND)
        } else {
            vec![root.table(kind.name())]
        };
        for mut table in tables.into_iter().filter(Table::exists) {
            parts.push(kind.read(&table.dotted_key.clone(), &mut table, scales));
        }
    }
    parts
}
