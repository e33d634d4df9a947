//! Reads `[assignment]`: the keys that a student may change.

use crate::quantity::{Param, Referent};
use crate::scene::AssignmentConfig;
use crate::scene::syntax::without_alias;
use crate::scene::table::Table;

/// A graded key is never dropped, since the student may put its controller back.
const KEYS: Param = Param::new(
    "keys",
    "graded keys",
    "The keys that a student may change, as `--set` names them. For a script, name its `source` and its `params`.",
)
.names(Referent::LastingKey);
const STUDENT: Param = Param::new("student", "student", "The student whose copy this is. `slewlab assign` writes it.");

/// Reads the table. Its keys are checked only when the assignment is set or graded, so that a student's copy opens
/// whatever they have removed.
pub fn read(mut table: Table) -> AssignmentConfig {
    let keys = table.strings(&KEYS, |key| Ok(without_alias(key.trim()))).unwrap_or_default();
    AssignmentConfig { keys, student: table.text(&STUDENT, "") }
}
