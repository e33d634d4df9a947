//! `slewlab list`

use super::{Changes, Failure, Outcome, output};
use crate::report::table;
use crate::scene::builtin;

pub fn run(changes: &Changes) -> Result<Outcome, Failure> {
    if !changes.set.is_empty() {
        output::tell("note: --set is not used, since `list` reads no scene of yours");
    }
    let rows = builtin::all().map(|file| Ok([file.name.clone(), file.read()?.title]));
    output::print(&table(&rows.collect::<Result<Vec<_>, Failure>>()?))?;
    Ok(Outcome::Done)
}
