//! Reads `[tune]`: what automatic tuning may change.

use crate::quantity::{KeyReader, Param, Referent};
use crate::scene::error::unknown_key;
use crate::scene::table::{ParseContext, Table};
use crate::scene::{Setting, Setup, Tune};

const ALLOWED: Param = Param::new(
    "allowed",
    "tuning allowed",
    "Whether automatic tuning is allowed. If not, the Tune button is off and `slewlab tune` refuses, as an assignment may want. In a lesson it is off unless it is stated.",
);
const KEYS: Param = Param::new(
    "keys",
    "keys to tune",
    "The controller keys to tune, as `--set` names them, such as a notch's frequency. Unless given, they are each law's gains that are above zero.",
).names(Referent::Key);

pub fn read(mut table: Table, setup: &Setup, context: &ParseContext) -> Tune {
    let is_allowed = Some(table.flag(&ALLOWED, true)).filter(|_| table.has(&ALLOWED));
    let keys = table.strings(&KEYS, |key| Ok(key.trim().into())).unwrap_or_default();
    if !keys.is_empty() {
        let is_own = |it: &&Setting| setup.controllers.iter().any(|controller| setup.is_tunable(controller, &it.table));
        let known: Vec<_> = context.settings.borrow().iter().filter(is_own).map(Setting::key).collect();
        for warning in keys.iter().filter_map(|key| unknown_key(key, &known, "no controller has")) {
            table.warn(&KEYS, warning);
        }
    }
    Tune { is_allowed, keys }
}
