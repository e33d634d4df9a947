//! `slewlab list`

use super::{Failure, Outcome, output};
use crate::scene::builtin;

pub fn run() -> Result<Outcome, Failure> {
    let rows = builtin::all().map(|file| Ok([file.name.clone(), file.read()?.title]));
    output::print(&output::table(&rows.collect::<Result<Vec<_>, Failure>>()?))?;
    Ok(Outcome::Done)
}
