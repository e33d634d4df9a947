//! `slewlab list`: prints the names and titles of the built-in scenes.

use super::{CliError, Outcome, SetFlags, output};
use crate::report::table;
use crate::scene::builtin;

pub fn run(changes: &SetFlags) -> Result<Outcome, CliError> {
    if !changes.set.is_empty() {
        output::eprint("note: --set is not used, since `list` reads no scene of yours");
    }
    let rows = builtin::all().map(|file| Ok([file.name.clone(), file.read()?.title]));
    output::print(&table(&rows.collect::<Result<Vec<_>, CliError>>()?))?;
    Ok(Outcome::Success)
}
