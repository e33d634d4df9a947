//! `[tune]`

use crate::quantity::{Keys, Param};
use crate::scene::error::{Mistake, nearest};
use crate::scene::table::{Findings, Table};
use crate::scene::{Setting, Setup, Tune};

const ALLOWED: Param = Param::new(
    "allowed",
    "tuning allowed",
    "Without it the Tune button is off and `slewlab tune` refuses, as an assignment may want. In a lesson it is off unless it is stated.",
);
const KEYS: Param = Param::new(
    "keys",
    "keys to tune",
    "Keys of controllers, as `--set` names them, such as a notch's frequency. Unless given, they are each law's gains that are above zero.",
);

pub fn read(mut table: Table, setup: &Setup, findings: &Findings) -> Tune {
    let is_allowed = Some(table.flag(&ALLOWED, true)).filter(|_| table.has(&ALLOWED));
    let keys = table.words(&KEYS, |key| Ok(key.trim().to_owned())).unwrap_or_default();
    if !keys.is_empty() {
        let is_own = |it: &&Setting| setup.controllers.iter().any(|controller| controller.owns(&it.table));
        let known: Vec<_> = findings.settings.borrow().iter().filter(is_own).map(Setting::key).collect();
        let known: Vec<_> = known.iter().map(String::as_str).collect();
        for unknown in keys.iter().filter(|key| !known.contains(&key.as_str())) {
            let help = nearest(unknown, &known).map(|key| format!("did you mean `{key}`?"));
            table.warn(&KEYS, Mistake { help, ..Mistake::new(format!("names `{unknown}`, which no controller has")) });
        }
    }
    Tune { is_allowed, keys }
}
